"""`dijkstra` and `shortest_path`, with the arguments and results of `scipy.sparse.csgraph`'s.

Each call prepares the graph anew. To ask one graph many things, make a `minplus.Graph`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _costs, _inputs, _native
from ._backends import usable
from ._errors import warn
from ._ids import Vertices
from ._settings import Settings

__all__ = ["dijkstra", "shortest_path"]

# SciPy's mark for "no predecessor" and "no source".
_NONE = -9999
_METHODS = ("auto", "D", "FW", "BF", "J")
_SETTINGS = Settings()


def dijkstra(
    csgraph: Any,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = np.inf,
    min_only: bool = False,
) -> Any:
    """The costs from `indices`, or from every vertex, as `scipy.sparse.csgraph.dijkstra` has them.

    Returns the float64 costs; with `return_predecessors`, those and the int32 predecessors; and
    with `min_only` as well, also each vertex's nearest source. A negative weight raises
    `ValueError`.
    """
    if not limit >= 0:
        raise ValueError("limit must be >= 0")
    matrix = _csr_of(csgraph, unweighted)
    weights = None if unweighted else matrix.data
    if weights is not None and weights.dtype.kind in "biu":
        weights = weights.astype(np.float64)
    edges = _inputs.of_csr(matrix, weights, directed)
    count = edges.vertex_count
    if return_predecessors and count >= 2**31:
        raise ValueError(f"int32 predecessors cannot name {count} vertices")
    sources, shape = _sources(indices, count)
    shape = (count,) if min_only else (*shape, count)

    if return_predecessors:
        _costs.reserve(shape, 8 + 4)
    costs, room = _costs.allocate(shape, "float64")
    request = sources, None, _costs.cutoff_units(edges.scale, limit)
    network = _native.Network(edges, usable(_SETTINGS), str)
    if not return_predecessors:
        network.trees(request, bool(min_only), room, None)
        return costs
    predecessors = np.empty(shape, np.int32)
    network.trees(request, bool(min_only), room, predecessors.ravel().view(np.uint32))
    if min_only:
        return costs, predecessors, _roots(predecessors, sources)
    return costs, predecessors


def shortest_path(
    csgraph: Any,
    method: str = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: ArrayLike | None = None,
) -> Any:
    """As `scipy.sparse.csgraph.shortest_path`.

    Every `method` gives what `dijkstra` does, so a negative weight raises `ValueError`. The input
    is never overwritten.
    """
    if method not in _METHODS:
        raise ValueError(f"unrecognized method {method!r}")
    if method == "FW" and indices is not None:
        raise ValueError("Cannot specify indices with method == 'FW'.")
    return dijkstra(csgraph, directed, indices, return_predecessors, unweighted)


def _csr_of(graph: Any, unweighted: bool) -> Any:
    """By SciPy's own conversions, so that the matrix means what it means to SciPy."""
    if hasattr(graph, "to_scipy_sparse"):
        graph = graph.to_scipy_sparse()
    if not hasattr(graph, "tocsr"):
        from scipy.sparse.csgraph import csgraph_from_dense, csgraph_from_masked

        if not np.ma.isMA(graph):
            return csgraph_from_dense(graph)
        # Where nothing is masked, the mask may be a single False, which SciPy trips over.
        return csgraph_from_masked(np.ma.array(graph.data, mask=np.ma.getmaskarray(graph)))
    matrix = graph.tocsr()
    stored = graph.nnz if graph.format == "coo" else matrix.nnz
    if matrix.dtype != np.float64 and not unweighted:
        matrix = _summed(matrix)
    if matrix.nnz < stored:
        warn("duplicate entries were summed, as in SciPy; Graph.from_scipy keeps the cheapest")
    return matrix


def _summed(matrix: Any) -> Any:
    """SciPy sums duplicates wherever it has to convert the weights to float64."""
    # Its routines do not take every unsigned index.
    if matrix.indptr.dtype.kind == matrix.indices.dtype.kind == "i" and matrix.has_canonical_format:
        return matrix
    # This refuses broken offsets, which SciPy would follow out of the arrays.
    _inputs.of_csr(matrix, None, directed=True)
    indices = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    summed = type(matrix)((matrix.data.astype(np.float64), *indices), matrix.shape)
    summed.sum_duplicates()
    return summed if summed.nnz < matrix.nnz else matrix


def _sources(indices: ArrayLike | None, count: int) -> tuple[Vertices, tuple[int, ...]]:
    """The vertices, and the shape that they were given in. Negative ones count from the end."""
    if indices is None:
        return np.arange(count, dtype=np.uint32), (count,)
    if type(indices) is int and 0 <= indices < count:
        return np.array([indices], np.uint32), ()
    given = np.asarray(indices)
    given = given if given.dtype.kind in "uO" else given.astype(np.int64)
    if given.size and not -count <= int(given.min()) <= int(given.max()) < count:
        raise ValueError("indices out of range 0...N")
    return (given.astype(np.int64).ravel() % max(count, 1)).astype(np.uint32), given.shape


def _roots(predecessors: NDArray[np.int32], sources: Vertices) -> NDArray[np.int32]:
    """The source at the root of each vertex's tree. Each round doubles how far up it has got."""
    is_root = predecessors == _NONE
    above = np.where(is_root, np.arange(len(predecessors), dtype=np.int32), predecessors)
    while not is_root[above].all():
        above = above[above]
    labels = np.full(len(predecessors), _NONE, np.int32)
    labels[sources] = sources
    return labels[above]
