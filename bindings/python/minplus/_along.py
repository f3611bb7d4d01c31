"""What lies along the cheapest paths: trees, skims, flows and betweenness."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _columns, _costs, _demand, _native
from ._errors import UnassignedWarning, warn
from ._progress import Progress, reporter
from ._queries import Queries


class Along(Queries):
    """All of these but `betweenness` follow the paths that `path` gives."""

    def trees(
        self, sources: Any = None, *, cutoff: float | None = None, progress: Progress = None
    ) -> NDArray[Any]:
        """For each source and vertex, the position of the last edge of the path between them.

        It is -1 at the source, and where no path leads. A single id leaves its axis out.
        Under turn rules the edges cannot be followed back, since a path may pass a vertex by
        another edge than that vertex's own path ends with. `paths` gives whole paths.
        """
        request = self._request(sources, None, cutoff)
        with reporter(progress) as report, self._network() as network:
            words = _native.trees(network, request, report).reshape(self._shape(request))
        edges: NDArray[Any] = words.view(np.int32)
        if self._edges.position_count > 2**31:
            edges = np.where(edges == -1, np.int64(-1), words)
        selected: NDArray[Any] = edges[self._axis(sources)]
        return selected

    def skims(
        self,
        sources: Any = None,
        targets: Any = None,
        along: Mapping[Any, ArrayLike] | Iterable[str] = (),
        *,
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> dict[Any, NDArray[Any]]:
        """The matrix of `costs` as `"cost"`, and for each name the sums of its values on the paths.

        `along` maps names to values of 0 or more, by position, or lists some of the `columns`. An
        edge has its value both ways. A sum is `inf` where no path leads, or over a value of `inf`.
        """
        request, name = self._request(sources, targets, cutoff), self._dtype(dtype)
        counts = self._edges.position_count, self.vertex_count
        columns = _columns.along(along, self._parts.columns, *counts)
        for key, column in columns.items():
            _costs.dtype_name(column.scale, dtype, f"the values of {key!r}")
        keys, shape = [_columns.COST, *columns], self._shape(request)
        _costs.reserve((len(keys), *shape), np.dtype(name).itemsize)
        matrices, rooms = zip(*(_costs.allocate(shape, name) for _ in keys), strict=True)
        named = [(repr(key), column) for key, column in columns.items()]
        with reporter(progress) as report, self._network() as network:
            _native.skims(network, request, named, name, rooms, report)
        axes = self._axis(sources), self._axis(targets)
        return {key: matrix[axes] for key, matrix in zip(keys, matrices, strict=True)}

    def flows(
        self,
        sources: Any,
        targets: Any,
        demand: Any,
        *,
        each_way: bool = False,
        cutoff: float | None = None,
        progress: Progress = None,
    ) -> NDArray[Any]:
        """The flow on each edge, by position, when every trip takes its cheapest path.

        `demand` is a dense or sparse matrix of the amount from each source to each target. The
        labels of a pandas frame are ids. Integers give integers, and floats give float64.

        An edge that goes both ways has the sum of both. With `each_way` there are two rows: from
        tail to head, and back. Trips with no path give an `UnassignedWarning`.
        """
        trips, units = _demand.of(demand, sources, targets, self._ids), self._cutoff(cutoff)
        with reporter(progress) as report, self._network() as network:
            ways, scale, (pairs, left, first) = _native.flows(
                network, trips[:3], trips.are_pairs, units, self._settings.threads, report
            )

        def amounts(units: NDArray[np.uint64]) -> NDArray[Any]:
            return scale.floats(units) if trips.amounts.dtype.kind == "f" else _costs.signed(units)

        if first is not None:
            amount = amounts(np.array([left], np.uint64)).item()
            source, target = map(self._ids.id_of, first)
            warn(UnassignedWarning(pairs, amount, (source, target), units is not None))
        if each_way:
            return amounts(ways).reshape(2, -1)
        forward, back = ways.reshape(2, -1)
        return amounts(forward + back)

    def betweenness(
        self,
        sources: Any = None,
        edges: bool = False,
        *,
        targets: Any = None,
        cutoff: float | None = None,
        progress: Progress = None,
    ) -> NDArray[np.float64]:
        """For each vertex, or with `edges` each edge, its share of the cheapest paths of all pairs.

        A pair's cheapest paths share equally, and nothing is normalised, as in igraph. A cycle of
        zero cost is a `ValueError`.
        """
        if not isinstance(edges, bool | np.bool_):
            raise TypeError("edges must be True or False; give targets by keyword")
        request = self._request(sources, targets, cutoff)
        with reporter(progress) as report, self._network() as network:
            return _native.betweenness(network, request, bool(edges), report)
