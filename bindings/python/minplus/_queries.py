"""Queries for costs and paths."""

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _costs, _native
from ._backends import usable
from ._costs import Request
from ._ids import Vertices
from ._pickling import Parts
from ._progress import Progress, Report, reporter
from ._results import Nearest, Path, Paths, Summaries
from ._sharing import Loan, Pool

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_BATCH_BYTES = 128 << 20
# The most sources that a thread searches at once.
_LANES = 64


class Queries:
    """The base of `Graph`: its parts, the networks made from them, and what they are asked."""

    _networks: Pool

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._ids.count

    @property
    def vertices(self) -> NDArray[Any]:
        """The ids, in the order of a full matrix's rows and columns."""
        return self._ids.array

    def costs(
        self,
        sources: Any = None,
        targets: Any = None,
        *,
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> NDArray[Any]:
        """The cost from each source to each target. A single id leaves its axis out.

        Raises `MemoryError`, before any search, if the array would not fit.
        """
        source, target = self._one(sources), self._one(targets)
        if source is not None and target is not None and not progress:
            units, name = self._cutoff(cutoff), self._dtype(dtype)
            with self._network() as network:
                cost: NDArray[Any] = np.frombuffer(
                    network.cost((source, target), units, name), name
                )[0]
            return cost
        request, dtype = self._request(sources, targets, cutoff), self._dtype(dtype)
        with reporter(progress) as report:
            costs = self._dense(request, dtype, report)
        selected: NDArray[Any] = costs[self._axis(sources), self._axis(targets)]
        return selected

    def batches(
        self,
        sources: Any = None,
        targets: Any = None,
        *,
        size: int | None = None,
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """The matrix in order, as `(source ids, costs)` for `size` sources at a time.

        By default a batch is about 128 MB.
        """
        request, name = self._request(sources, targets, cutoff), self._dtype(dtype)
        rows = self._batch_size(request, name, size)

        def each() -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
            with reporter(progress) as report:
                for start in range(0, len(request.sources), rows):
                    batch = request.sources[start : start + rows]
                    costs = self._dense(request._replace(sources=batch), name)
                    if report:
                        report(start + len(batch), len(request.sources))
                    yield self.vertices[batch], costs

        return each()

    def pairs(
        self,
        sources: Any,
        targets: Any,
        *,
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> NDArray[Any]:
        """The cost from `sources[i]` to `targets[i]`, without the matrix that holds them all."""
        ends = self._ends(sources, targets)
        units, dtype = self._cutoff(cutoff), self._dtype(dtype)
        costs, room = _costs.allocate(ends[0].shape, dtype)
        with reporter(progress) as report, self._network() as network:
            network.pairs(ends, units, dtype, room, report)
        return costs

    def within(
        self,
        sources: Any = None,
        targets: Any = None,
        *,
        cutoff: float,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> "csr_array":
        """The costs up to `cutoff` as a SciPy `csr_array`, in which a cost of 0 is stored too."""
        from scipy.sparse import csr_array

        request, dtype = self._request(sources, targets, cutoff), self._dtype(dtype)
        with reporter(progress) as report, self._network() as network:
            offsets, columns, costs = network.within(request, dtype, report)
        shape = self._shape(request)
        if max(len(columns), *shape) < 2**31:
            return csr_array(
                (costs.view(dtype), columns.view(np.int32), offsets.astype(np.int32)), shape
            )
        return csr_array((costs.view(dtype), columns.astype(np.int64), offsets), shape)

    def nearest(
        self,
        sources: Any,
        targets: Any = None,
        *,
        k: int | None = None,
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> Nearest:
        """For each target, the nearest of the sources. It takes one search.

        With `k`, a last axis has that many, the nearest first, and a single target leaves its own
        axis out. A source that is listed twice counts once.
        """
        if k is not None and operator.index(k) < 1:
            raise ValueError(f"k must be 1 or more, not {k}")
        request, dtype = self._request(sources, targets, cutoff), self._dtype(dtype)
        shape = self._shape(request)[1:] + (() if k is None else (operator.index(k),))
        costs, room = _costs.allocate(shape, dtype)
        with reporter(progress) as report, self._network() as network:
            nearest = network.nearest(request, k, dtype, room, report).reshape(shape)
        if k is not None:
            nearest, costs = nearest[self._axis(targets)], costs[self._axis(targets)]
        # Each table has a last entry for the -1 of "none".
        distinct, first = np.unique(request.sources, return_index=True)
        positions = np.full(self.vertex_count + 1, -1, np.int64)
        positions[distinct] = first
        ids = np.full(len(request.sources) + 1, None, object)
        ids[:-1] = self.vertices[request.sources]
        index = positions[nearest]
        return Nearest(source=ids[index], index=index, cost=costs)

    def path(self, source: Any, target: Any) -> Path | None:
        """A cheapest path, or None if there is none."""
        start, end = self._ids.find(source), self._ids.find(target)
        with self._network() as network:
            steps = network.path(start, end)
        return None if steps is None else self._path(*steps)

    def paths(
        self,
        sources: Any,
        targets: Any,
        *,
        dtype: DTypeLike = np.float64,
        progress: Progress = None,
    ) -> Paths:
        """The `path` from `sources[i]` to `targets[i]`, on all threads and at 4 bytes an edge."""
        ends, dtype = self._ends(sources, targets), self._dtype(dtype)
        costs, room = _costs.allocate(ends[0].shape, dtype)
        with reporter(progress, "pair") as report, self._network() as network:
            found = network.paths(ends, dtype, room, report)
        return Paths(cost=costs, _found=found, _make_path=self._path)

    def summaries(
        self,
        sources: Any = None,
        targets: Any = None,
        *,
        cutoff: float | None = None,
        progress: Progress = None,
    ) -> Summaries:
        """For each source, how many targets it reaches, their total cost and the largest.

        This is quicker than summing a matrix, and holds none.
        """
        request = self._request(sources, targets, cutoff)
        with reporter(progress) as report, self._network() as network:
            reached, high, low, farthest = network.summaries(request, report)
        totals = (high.astype(object) << 64 | low.astype(object)) if high.any() else low
        return Summaries(
            reached=reached,
            total=_costs.exact_array(self._scale, totals.tolist()),
            farthest=_costs.exact_array(self._scale, farthest.tolist()),
        )

    def verify(
        self,
        costs: ArrayLike,
        sources: Any = None,
        targets: Any = None,
        *,
        cutoff: float | None = None,
        progress: Progress = None,
    ) -> None:
        """Raises `VerificationError` unless `costs` is the matrix for these sources and targets.

        It may come from any tool. Each row is compared with one that the checker has passed.
        Whole costs must be equal, and others may be off by the error of a sum of floats.
        """
        request, claimed = self._request(sources, targets, cutoff), np.asarray(costs)
        lengths = zip(self._shape(request), (sources, targets), strict=True)
        shape = tuple(length for length, ids in lengths if self._axis(ids) != 0)
        if claimed.shape != shape:
            raise ValueError(
                f"these sources and targets make the shape {shape}, not {claimed.shape}"
            )
        claimed = claimed.reshape(self._shape(request))
        if claimed.dtype.kind not in "iuf":
            raise TypeError(f"costs must be integers or floats, not {claimed.dtype}")
        tolerance = float(np.finfo(claimed.dtype).eps) if claimed.dtype.kind == "f" else 0.0
        rows = self._batch_size(request, "float64")
        with reporter(progress) as report:
            for start in range(0, len(claimed), rows):
                batch = request._replace(sources=request.sources[start : start + rows])
                with self._network() as network:
                    network.verify(batch, _costs.widened(claimed[start : start + rows]), tolerance)
                if report:
                    report(start + len(batch.sources), len(claimed))

    def _hold(self, parts: Parts, networks: Pool | None = None) -> Self:
        self._parts, self._networks = parts, networks or Pool()
        self._edges, self._ids, self._settings = parts.edges, parts.ids, parts.settings
        self._scale, self._of_penalties = parts.edges.cost_scale()
        return self

    def _network(self) -> Loan:
        return Loan(self._networks, self._prepare)

    def _prepare(self) -> _native.Network:
        return _native.Network(self._edges, usable(self._settings), self._ids.name)

    def _one(self, id: Any) -> int | None:
        return None if id is None else self._ids.get(id)

    def _ends(self, sources: Any, targets: Any) -> tuple[Vertices, Vertices]:
        ends = self._ids.find_all(sources), self._ids.find_all(targets)
        if len(ends[0]) != len(ends[1]):
            raise ValueError(f"sources and targets differ in length: {list(map(len, ends))}")
        return ends

    def _path(self, vertices: Vertices, edges: NDArray[Any], costs: NDArray[Any]) -> Path:
        keys, positions = self._parts.edge_keys, edges.tolist()
        return Path(
            vertices=self._ids.ids_of(vertices),
            edges=positions if keys is None else [keys[edge] for edge in positions],
            costs=costs.tolist(),
        )

    def _request(self, sources: Any, targets: Any, cutoff: float | None) -> Request:
        return Request(
            self._ids.find_all(sources),
            None if targets is None else self._ids.find_all(targets),
            self._cutoff(cutoff),
        )

    def _cutoff(self, cutoff: float | None) -> int | None:
        return _costs.cutoff_units(self._scale, cutoff)

    def _dtype(self, dtype: DTypeLike) -> str:
        return _costs.dtype_name(self._scale, dtype)

    def _shape(self, request: Request) -> tuple[int, int]:
        columns = self.vertex_count if request.targets is None else len(request.targets)
        return len(request.sources), columns

    def _axis(self, ids: Any) -> int | slice:
        return 0 if ids is not None and self._ids.is_one(ids) else slice(None)

    def _batch_size(self, request: Request, dtype: str, size: int | None = None) -> int:
        if size is not None:
            if operator.index(size) < 1:
                raise ValueError(f"a batch needs 1 source or more, not {size}")
            return operator.index(size)
        rows = _BATCH_BYTES // max(1, self._shape(request)[1] * np.dtype(dtype).itemsize)
        return rows // _LANES * _LANES or max(1, rows)

    def _dense(self, request: Request, dtype: str, report: Report | None = None) -> NDArray[Any]:
        costs, room = _costs.allocate(self._shape(request), dtype)
        with self._network() as network:
            network.costs(request, dtype, room, report)
        return costs
