"""Fast, exact shortest-path cost matrices.

>>> import minplus
>>> minplus.Graph([0, 1, 0], [1, 2, 2], [4, 3, 9]).costs(0)
array([0., 4., 7.])

`minplus.csgraph` stands in for SciPy's functions, and `minplus.dask` uses a cluster.
"""

from . import csgraph
from ._backends import backends
from ._errors import InputWarning, UnassignedWarning, UnknownVertexError, VerificationError
from ._graph import Graph
from ._native import __version__
from ._results import Edges, Nearest, Path, Paths, Snap, Summaries, Trips

__all__ = [
    "Edges",
    "Graph",
    "InputWarning",
    "Nearest",
    "Path",
    "Paths",
    "Snap",
    "Summaries",
    "Trips",
    "UnassignedWarning",
    "UnknownVertexError",
    "VerificationError",
    "__version__",
    "backends",
    "csgraph",
]
