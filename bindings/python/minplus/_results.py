"""What the queries return, other than arrays."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from . import _native


class Edges(NamedTuple):
    """A graph's edges by position, closed ones too."""

    tails: NDArray[Any]
    """The id of the vertex that each leaves."""
    heads: NDArray[Any]
    """The id of the vertex that each enters."""
    weights: NDArray[Any]
    """Integers if all are whole and open. Otherwise floats, with `inf` for a closed edge."""


class Snap(NamedTuple):
    """The vertices that points were moved to. Each field has the shape of the coordinates."""

    vertex: Any
    """The id of the nearest."""
    distance: Any
    """How far away it is: in metres, or in the unit of coordinates that are not degrees."""


class Trips(NamedTuple):
    """A trip table, as `Graph.flows` takes it: `graph.flows(*trips)`."""

    sources: NDArray[Any]
    """The ids of the vertices where some start, in the graph's order."""
    targets: NDArray[Any]
    """Likewise, where some end."""
    demand: Any
    """A SciPy `csr_array` of the amount from each source to each target."""


@dataclass(frozen=True, kw_only=True, slots=True)
class Path:
    """A cheapest path. Among equally cheap ones it is the same on every run and back end."""

    vertices: list[Any]
    """The ids, from the source to the target."""
    edges: list[Any]
    """The edges taken: positions in the input, from 0, or NetworkX's tuples."""
    costs: list[float]
    """The cost so far at each vertex. They are `int`s if the weights are whole."""

    @property
    def cost(self) -> float:
        """The sum of the weights."""
        return self.costs[-1]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Paths(Sequence[Path | None]):
    """The paths of a list of pairs. Item `i` is a `Path`, or None if that pair has none."""

    cost: NDArray[Any]
    """Each pair's cost, as `Graph.pairs` gives it."""
    _found: _native.Paths
    _make_path: Callable[..., Path]

    @property
    def edges(self) -> NDArray[np.uint32]:
        """The positions of the edges of one path after another."""
        return self._flat[0]

    @property
    def offsets(self) -> NDArray[np.int64]:
        """Path `i` takes `edges[offsets[i] : offsets[i + 1]]`."""
        return self._flat[1]

    @cached_property
    def _flat(self) -> tuple[NDArray[np.uint32], NDArray[np.int64]]:
        return self._found.flat()

    def __len__(self) -> int:
        return len(self.cost)

    @overload
    def __getitem__(self, at: int) -> Path | None: ...
    @overload
    def __getitem__(self, at: slice) -> list[Path | None]: ...
    def __getitem__(self, at: int | slice) -> Path | list[Path | None] | None:
        if isinstance(at, slice):
            return [self[pair] for pair in range(len(self))[at]]
        if not -len(self) <= operator.index(at) < len(self):
            raise IndexError(f"there is no pair {at} among {len(self)}")
        steps = self._found.path(operator.index(at) % len(self))
        return None if steps is None else self._make_path(*steps)

    def __repr__(self) -> str:
        return f"<minplus.Paths of {len(self)} pairs>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("Paths does not pickle; its cost, edges, offsets and items do")


@dataclass(frozen=True, kw_only=True, slots=True, eq=False)
class Nearest:
    """For each target, the nearest source, or along a last axis the `k` nearest. Among equally
    near ones the first listed comes first."""

    source: NDArray[np.object_]
    """Its id, or None where no source, or no other, reaches the target."""
    index: NDArray[np.int64]
    """Its position among the sources, or -1."""
    cost: NDArray[Any]
    """The cost from it."""


@dataclass(frozen=True, kw_only=True, slots=True, eq=False)
class Summaries:
    """For each source, figures over the targets that it reaches, itself included.

    With whole weights they are exact: int64, or Python's `int`s if one needs more bits.
    """

    reached: NDArray[np.int64]
    """How many there are."""
    total: NDArray[Any]
    """The sum of their costs."""
    farthest: NDArray[Any]
    """The largest of their costs."""
