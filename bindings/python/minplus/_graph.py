"""The graph: the ways to make one, to change it and to look at it."""

import operator
import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _costs, _inputs, _native, _pickling, _points
from ._along import Along
from ._columns import Columns
from ._errors import errors_in_keywords, in_keywords, warn
from ._ids import Ids
from ._pickling import Parts
from ._progress import Progress, reporter
from ._results import Edges, Path, Snap, Trips
from ._settings import Options, Settings, thread_count
from ._sharing import Pool


class Graph(Along):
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
        return cls.__new__(cls)._start(edges, ids, options, edge_keys=keys)

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        profile: str | None = None,
        source: str | int | None = None,
        target: str | int | None = None,
        weight: str | int | None = None,
        reverse_weight: str | int | None = None,
        direction: str | int | None = None,
        directed: bool | None = None,
        unweighted: bool = False,
        decimals: int | None = None,
        turns: str | os.PathLike[str] | None = None,
        coordinates: str | os.PathLike[str] | None = None,
        columns: bool = True,
        progress: Progress = None,
        **options: Unpack[Options],
    ) -> Self:
        """From an image or any other file that the command reads, with the keywords for its flags.

        `source`, `target`, `weight`, `reverse_weight` and `direction` are columns, by name or by
        position from 1. Ids are `int`s if all are plain whole numbers, and otherwise text. What
        the command would note is an `InputWarning`. With `columns=False`, a wide table is read
        sooner and takes less memory, but the graph has no `columns`.

        `profile` says who travels on an OpenStreetMap extract: "car", "bike" or "foot". `turns`
        is the path of a table of turn rules, and `coordinates` of one of where the vertices lie.
        """
        if decimals is not None and operator.index(decimals) < 0:
            raise ValueError(f"decimals must be 0 or more, not {decimals}")
        reading = {
            "format": format,
            "profile": profile,
            "turns": None if turns is None else os.fsdecode(turns),
            "coordinates": None if coordinates is None else os.fsdecode(coordinates),
            "source": None if source is None else str(source),
            "target": None if target is None else str(target),
            "weight": None if weight is None else str(weight),
            "reverse_weight": None if reverse_weight is None else str(reverse_weight),
            "direction": None if direction is None else str(direction),
            "directed": directed,
            "unweighted": bool(unweighted),
            "decimals": decimals,
            "columns": bool(columns),
            "threads": thread_count(options.get("threads")),
        }
        with reporter(progress, "B") as report, errors_in_keywords():
            edges, listed, zones = _native.read(os.fsdecode(path), reading, report)
        ids = Ids.of_file(listed)
        kept = Columns(edges.columns() if columns else (), edges.format)
        settings = Settings(zones=tuple(zones.tolist()))
        graph = cls.__new__(cls)._start(edges, ids, options, settings=settings, columns=kept)
        return graph._with_warnings()

    def with_options(self, **options: Unpack[Options]) -> Self:
        """The same edges with other options. It shares nothing that this graph has prepared."""
        return self.__new__(type(self))._hold(self._parts.with_options(options))

    def with_weights(self, weights: ArrayLike, reverse_weights: ArrayLike | None = None) -> Self:
        """The same edges with these weights, by position. `inf` closes one, and any other opens it.

        An edge that goes both ways takes its weight for both, unless `reverse_weights` has those
        from head to tail. An edge that goes one way stays so. An `InputWarning` says if a way back
        loses a weight of its own, or if a finite one is given for a way that is not there.

        The new graph shares the part of the preparation that takes longest, and prepares the rest
        as its queries gain by it, or at `prepare`. This graph carries on as it was.
        """
        self._require_closed_edges()
        columns = (weights,) if reverse_weights is None else (weights, reverse_weights)
        joined = _inputs.new_weights(self._edges.position_count, *columns)
        with self._network() as network:
            graph = self._derive(network.with_weights(joined, reverse_weights is not None))
        return graph._with_warnings()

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

        It keeps the ids, zones, columns, labels, coordinates and turn rules, and the edges as they
        are searched, so turned round with `reverse`. The ids must be all whole numbers, or all
        text that is not all such numbers.
        """
        self._require_closed_edges()
        name, ids = os.fsdecode(path), self._ids.for_file()
        with self.prepare()._network() as network:
            network.save(name, ids, self._parts.columns.kept)

    def read_trips(
        self,
        path: str | os.PathLike[str],
        *,
        source: str | int | None = None,
        target: str | int | None = None,
        amount: str | int | None = None,
    ) -> Trips:
        """The trips between this graph's vertices in a file, as the arguments of `flows`.

        It is a table of source, target and amount, a labelled matrix, or a TNTP trip file. The
        keywords choose a table's columns, by name or by position from 1.
        """
        from scipy.sparse import coo_array

        name, ids = os.fsdecode(path), self._ids.spelled()
        chosen = [None if column is None else str(column) for column in (source, target, amount)]
        with errors_in_keywords():
            *ends, units, scale, notices = _native.read_trips(name, ids, self.vertex_count, chosen)
        for notice in notices:
            warn(in_keywords(notice))
        (sources, rows), (targets, columns) = (np.unique(end, return_inverse=True) for end in ends)
        # Repeats add up as whole units, which is exact.
        demand = coo_array((units, (rows, columns)), (len(sources), len(targets))).tocsr()
        sums = demand.data
        demand.data = _costs.signed(sums) if scale.unit[0] == 0 else scale.floats(sums)
        return Trips(self.vertices[sources], self.vertices[targets], demand)

    def snap(self, lon: ArrayLike, lat: ArrayLike) -> Snap:
        """The `vertex` nearest to a point, or to each of many, and its `distance` in metres.

        Vertices on small islands are passed over. An `InputWarning` names the points that are
        over a kilometre away, and says if their longitude and latitude seem swapped. If the
        graph's coordinates are not degrees, give x and y, and the distance is in their unit.
        """
        points = _points.of(lon, lat)
        with self._network() as network:
            vertices, distances, doubts = network.snap(points.ravel())
        for doubt in doubts:
            warn(doubt)
        if shape := points.shape[:-1]:
            return Snap(self.vertices[vertices].reshape(shape), distances.reshape(shape))
        return Snap(self._ids.id_of(vertices.item()), distances.item())

    def line(self, path: Path) -> NDArray[np.float64]:
        """A row of longitude and latitude, or of x and y, for each point of one of its paths.

        On a map they follow the roads' shapes. `shapely.LineString` takes them.
        """
        vertices = self._ids.find_all(path.vertices).tolist()
        edges = _inputs.positions(path.edges, self._edges, self._parts.edge_keys).tolist()
        with self._network() as network:
            return network.line(vertices, edges).reshape(-1, 2)

    @cached_property
    def coordinates(self) -> NDArray[np.float64] | None:
        """A row of longitude and latitude, or of x and y, for each of `vertices`.

        It is NaN for a vertex with no place. None if the graph has no coordinates.
        """
        with self._network() as network:
            places = network.coordinates()
        return None if places is None else _costs.read_only(places.reshape(-1, 2))

    @cached_property
    def edges(self) -> Edges:
        """The tails, heads and weights by position, with closed edges too."""
        self._require_closed_edges()
        tails, heads, units, _, ways = self._edges.arrays()
        given = self._edges.given_weights()
        given = None if given is None else given[: len(units)]
        weights = _costs.numbers(self._edges.scale, units, ways & _native.OPEN, given)
        tails, heads = (_costs.read_only(self.vertices[ends]) for ends in (tails, heads))
        return Edges(tails, heads, weights)

    @cached_property
    def reverse_weights(self) -> NDArray[Any]:
        """By position, the weight from head to tail, or `inf` if the edge does not go that way."""
        self._require_closed_edges()
        *_, forward, back, ways = self._edges.arrays()
        units = forward if back is None else back
        given = self._edges.given_weights()
        given = None if given is None else given[-len(units) :]
        return _costs.numbers(self._edges.scale, units, ways & _native.BACK_OPEN, given)

    @cached_property
    def labels(self) -> NDArray[Any] | None:
        """By position, the id of each edge's OpenStreetMap way, or its `link_id` in a table.

        They are integers if all are spelled so, and otherwise text. None if the file has none.
        """
        labels = self._edges.labels()
        if labels is None:
            return None
        return _costs.read_only(np.array(labels, object) if isinstance(labels, list) else labels)

    @property
    def columns(self) -> Mapping[str, NDArray[Any]]:
        """By name, the file's columns in which every cell could be a weight, as arrays by position.

        That of the weights is among them. All stay as the file has them when the weights change.
        """
        return self._parts.columns

    @property
    def centroids(self) -> NDArray[Any]:
        """The ids of the vertices where trips start and end, in the order of `vertices`.

        Those are the `zones` that were given. Until any are, they are a TNTP file's, even if they
        may be passed through.
        """
        if count := self._edges.centroid_count:
            return self.vertices[:count]
        return self.vertices[np.unique(np.array(self._settings.zones, np.intp))]

    @property
    def edge_count(self) -> int:
        """The number of open edges. One that goes both ways counts once."""
        return self._edges.edge_count

    @property
    def rounding(self) -> float:
        """How much a weight may have changed in being scaled, or 0 if none did.

        A cost is off the exact sum by less than this for each edge of its path.
        """
        return self._scale.rounding

    def __contains__(self, id: object) -> bool:
        return self._ids.get(id) is not None

    def __repr__(self) -> str:
        return f"<minplus.Graph of {self.vertex_count} vertices and {self.edge_count} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.state_of(self._parts)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._hold(_pickling.parts_of(state))

    def _start(self, edges: _native.Edges, ids: Ids, options: Options, **others: Any) -> Self:
        with self._hold(Parts(edges, ids, **others).with_options(options))._network():
            return self

    def _derive(self, network: _native.Network) -> Self:
        graph = self.__new__(type(self))._hold(self._parts._replace(edges=network.edges))
        # A cutoff's units must suit any network that is made from these edges, as on a worker.
        # Huge weights keep penalties from refining the scale, so closing them can change it.
        if network.scale.unit == graph._scale.unit:
            graph._networks = Pool(network, self._networks)
        return graph

    def _with_warnings(self) -> Self:
        for notice in filter(None, [*self._edges.notices, self._of_penalties]):
            warn(in_keywords(notice))
        return self

    def _require_closed_edges(self) -> None:
        if self._parts.lacks_closed_edges:
            raise ValueError(
                "the graph comes from a pickle of format 1, which left out its closed edges; "
                "make it again from its input"
            )
