"""The graph and its queries."""

import operator
import os
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _costs, _inputs, _native, _pickling
from ._backends import usable
from ._costs import Request
from ._errors import in_keywords, warn
from ._ids import Ids, Vertices
from ._pickling import Parts
from ._progress import Progress, Report, reporter
from ._results import Edges, Nearest, Path, Paths, Summaries
from ._settings import Options, Settings, thread_count
from ._sharing import Loan, Pool

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_BATCH_BYTES = 128 << 20
# The most sources that a thread searches at once.
_LANES = 64


class Graph:
    """A graph to query often, from any number of threads. It never changes, and it pickles.

    Edge `i` leads from `tails[i]` to `heads[i]`, and vertices are numbered from 0. The `from_`
    methods take other inputs. Weights are 0 or more, and 1 if none are given; `inf` closes an
    edge. Of parallel edges the cheapest counts.

    Every way of making a graph takes these options:

    - `backend`: one of `minplus.backends()`. All give the same bits.
    - `threads`: the most to use, or None for all cores.
    - `verify`: have the checker pass every row before it is used.
    - `reverse`: turn every edge round, so that a source's row has the costs *to* it.
    - `zones`: vertices that may start or end a path but not be passed through.

    In queries, `sources` and `targets` are one id, a collection of ids, or None for all vertices.
    Their order and repeats are kept. `cutoff` is the largest cost wanted, inclusive. Where no path
    leads a float is `inf`, and an integer `dtype` has its largest value; a cost that `dtype`
    cannot hold raises `OverflowError`. `progress` is True for a bar, or a function that is called
    with `(done, total)` now and then, and stops the query if it raises.

    >>> Graph([0, 1, 0], [1, 2, 2], [4, 3, 9]).costs([0, 2], [1, 2])
    array([[ 4.,  7.],
           [inf,  0.]])
    """

    __module__ = "minplus"
    _networks: Pool

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        vertex_count: int | None = None,
        directed: bool = True,
        **options: Unpack[Options],
    ) -> None:
        edges = _inputs.of_arrays(tails, heads, weights, vertex_count, directed)
        self._start(edges, Ids(edges.vertex_count), options)

    @classmethod
    def from_scipy(cls, matrix: Any, *, directed: bool = True, **options: Unpack[Options]) -> Self:
        """From a sparse matrix. Each stored entry is an edge, zeros and duplicates included."""
        edges = _inputs.of_sparse(matrix, directed)
        return cls.__new__(cls)._start(edges, Ids(edges.vertex_count), options)

    @classmethod
    def from_frame(
        cls,
        frame: Any,
        source: Hashable = "source",
        target: Hashable = "target",
        weight: Hashable | None = "weight",
        *,
        vertices: Iterable[Any] | None = None,
        directed: bool = True,
        **options: Unpack[Options],
    ) -> Self:
        """From a pandas or Polars frame, or a dict of columns, with an edge in each row.

        A level of a pandas index counts as a column, so OSMnx's frame of edges is read as it is.
        With `weight=None` every edge weighs 1. `vertices` gives their order, and may add some that
        have no edges. Otherwise they ascend if every id is a whole number, and else are in order
        of first appearance.
        """
        edges, ids = _inputs.of_frame(frame, (source, target, weight), vertices, directed)
        return cls.__new__(cls)._start(edges, ids, options)

    @classmethod
    def from_networkx(
        cls, graph: Any, weight: Hashable | None = "weight", **options: Unpack[Options]
    ) -> Self:
        """From any kind of NetworkX graph, such as OSMnx's, with its nodes in their order.

        `weight` names an edge attribute. An edge without it weighs 1, as all do with None.
        """
        edges, ids, keys = _inputs.of_networkx(graph, weight)
        return cls.__new__(cls)._start(edges, ids, options, keys)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        source: str | int | None = None,
        target: str | int | None = None,
        weight: str | int | None = None,
        reverse_weight: str | int | None = None,
        direction: str | int | None = None,
        directed: bool | None = None,
        unweighted: bool = False,
        decimals: int | None = None,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Self:
        """From an image or any other file that the command reads, with the keywords for its flags.

        `source`, `target`, `weight`, `reverse_weight` and `direction` are columns, by name or by
        position from 1. Ids are `int`s if all are plain whole numbers, and otherwise text. What
        the command would note is an `InputWarning`.
        """
        if decimals is not None and operator.index(decimals) < 0:
            raise ValueError(f"decimals must be 0 or more, not {decimals}")
        reading = {
            "format": format,
            "source": None if source is None else str(source),
            "target": None if target is None else str(target),
            "weight": None if weight is None else str(weight),
            "reverse_weight": None if reverse_weight is None else str(reverse_weight),
            "direction": None if direction is None else str(direction),
            "directed": directed,
            "unweighted": bool(unweighted),
            "decimals": decimals,
            "threads": thread_count(options.get("threads")),
        }
        with reporter(progress, "B") as report:
            try:
                edges, listed, zones = _native.read(os.fsdecode(path), reading, report)
            except ValueError as error:
                error.args = (in_keywords(str(error)),)
                raise
        for notice in edges.notices:
            warn(in_keywords(notice))
        ids = Ids.of_file(listed)
        if options.get("zones") is None:
            options["zones"] = ids.array[zones] if len(zones) else ()
        return cls.__new__(cls)._start(edges, ids, options)

    def with_options(self, **options: Unpack[Options]) -> Self:
        """The same edges with other options. It shares nothing that this graph has prepared."""
        settings = self._settings.updated(options, self._ids)
        return self.__new__(type(self))._hold(self._parts._replace(settings=settings))

    def with_weights(self, weights: ArrayLike, reverse_weights: ArrayLike | None = None) -> Self:
        """The same edges with these weights, by position. `inf` closes one, and any other opens it.

        An edge that goes both ways takes its weight for both, unless `reverse_weights` has those
        from head to tail. An edge that goes one way stays so.

        The new graph shares the part of the preparation that takes longest, and prepares the rest
        as its queries gain by it, or at `prepare`. This graph carries on as it was.
        """
        self._require_closed_edges()
        columns = (weights,) if reverse_weights is None else (weights, reverse_weights)
        joined = _inputs.new_weights(self._edges.position_count, *columns)
        with self._network() as network:
            graph = self._derive(network.with_weights(joined, reverse_weights is not None))
        for notice in graph._edges.notices:
            warn(notice)
        return graph

    def without(self, edges: Any) -> Self:
        """As `with_weights`, with these edges closed both ways and the others as they are.

        They are one position or many, or NetworkX's tuples. Every edge keeps its position.
        """
        positions = _inputs.positions(edges, self._edges, self._parts.edge_keys)
        with self._network() as network:
            return self._derive(network.without(positions))

    def prepare(self) -> Self:
        """Prepares now all that queries would gain by, and returns this graph.

        No query on the CPU then stops to prepare more. Without this call, queries prepare what
        they need as they come. The answers are the same either way.
        """
        if not self._networks.is_prepared:
            with self._network() as network:
                network.prepare()
                self._networks = Pool(network.clone(), self._networks, is_prepared=True)
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        """Prepares this graph, and writes an image, which `from_file` and the command open.

        It keeps the ids, the zones, and the edges as they are searched, so turned round with
        `reverse`. The ids must be all whole numbers, or all text that is not all such numbers.
        """
        self._require_closed_edges()
        name, ids = os.fsdecode(path), self._ids.for_file()
        with self.prepare()._network() as network:
            network.save(name, ids)

    @property
    def vertices(self) -> NDArray[Any]:
        """The ids, in the order of a full matrix's rows and columns."""
        return self._ids.array

    @cached_property
    def edges(self) -> Edges:
        """The tails, heads and weights by position, with closed edges too."""
        self._require_closed_edges()
        tails, heads, units, _, ways = self._edges.arrays()
        weights = _costs.weights(self._edges, units, ways & _native.OPEN)
        return Edges(*map(_read_only, (self.vertices[tails], self.vertices[heads], weights)))

    @cached_property
    def reverse_weights(self) -> NDArray[Any]:
        """By position, the weight from head to tail, or `inf` if the edge does not go that way."""
        self._require_closed_edges()
        *_, forward, back, ways = self._edges.arrays()
        units = forward if back is None else back
        return _read_only(_costs.weights(self._edges, units, ways & _native.BACK_OPEN))

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._ids.count

    @property
    def edge_count(self) -> int:
        """The number of open edges. One that goes both ways counts once."""
        return self._edges.edge_count

    @property
    def rounding(self) -> float:
        """How much a weight may have changed in being scaled, or 0 if none did.

        A cost is off the exact sum by less than this for each edge of its path.
        """
        return self._edges.rounding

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
            units, name = _costs.cutoff_units(self._edges, cutoff), self._dtype(dtype)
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
        units, dtype = _costs.cutoff_units(self._edges, cutoff), self._dtype(dtype)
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
        cutoff: float | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Nearest:
        """For each target, the nearest of the sources. It takes one search."""
        request, dtype = self._request(sources, targets, cutoff), self._dtype(dtype)
        costs, room = _costs.allocate(self._shape(request)[1:], dtype)
        with self._network() as network:
            nearest = network.nearest(request, dtype, room)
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
            total=_costs.exact_array(self._edges, totals.tolist()),
            farthest=_costs.exact_array(self._edges, farthest.tolist()),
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

    def __contains__(self, id: object) -> bool:
        return self._ids.get(id) is not None

    def __repr__(self) -> str:
        return f"<minplus.Graph of {self.vertex_count} vertices and {self.edge_count} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.state_of(self._parts)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._hold(_pickling.parts_of(state))

    def _hold(self, parts: Parts, networks: Pool | None = None) -> Self:
        self._parts, self._networks = parts, networks or Pool()
        self._edges, self._ids, self._settings = parts.edges, parts.ids, parts.settings
        return self

    def _start(
        self, edges: _native.Edges, ids: Ids, options: Options, edge_keys: list[Any] | None = None
    ) -> Self:
        with self._hold(Parts(edges, ids, Settings().updated(options, ids), edge_keys))._network():
            return self

    def _derive(self, network: _native.Network) -> Self:
        parts = self._parts._replace(edges=network.edges)
        return self.__new__(type(self))._hold(parts, Pool(network, self._networks))

    def _require_closed_edges(self) -> None:
        if self._parts.lacks_closed_edges:
            raise ValueError(
                "the graph comes from a pickle of format 1, which left out its closed edges; "
                "make it again from its input"
            )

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
            _costs.cutoff_units(self._edges, cutoff),
        )

    def _dtype(self, dtype: DTypeLike) -> str:
        return _costs.dtype_name(self._edges, dtype)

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


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
