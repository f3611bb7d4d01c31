"""Edges and their numbers, from arrays, sparse matrices, frames and NetworkX graphs."""

import operator
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import warn
from ._ids import Ids, column_of, is_missing, narrowed, number, warn_of_twins
from ._native import Edges

# What the native module takes as it is.
_NATIVE = frozenset(map(np.dtype, (np.int32, np.int64, np.uint64, np.float64)))
# As for a file. Every vertex costs memory, so a few edges must not imply billions.
_SPARE_VERTICES = 50_000_000
_OSMNX_ENDS = ("u", "v")
# Names of columns that say which ways a row goes.
_TWO_WAY = re.compile(
    r"(is_?)?(directed|one_?way|two_?way)|rev(erse)?_?cost.*|.+_ba", re.IGNORECASE
)
_DIRECTION = re.compile(r"dir(ection)?", re.IGNORECASE)
_SIGNS = {"-1", "0", "1", "-1.0", "0.0", "1.0"}

Namer = Callable[[int], str]


def of_arrays(
    tails: Any, heads: Any, weights: Any, vertex_count: int | None, directed: bool
) -> Edges:
    tails, heads = _indices(tails, "tails"), _indices(heads, "heads")
    if vertex_count is None:
        vertex_count = max(int(ends.max(initial=0)) + bool(len(ends)) for ends in (tails, heads))
        if vertex_count > 2 * len(tails) + _SPARE_VERTICES:
            raise ValueError(
                f"the vertex {vertex_count - 1} looks like an id, not an index: "
                "use Graph.from_frame, or give vertex_count"
            )
    elif not 0 <= operator.index(vertex_count) < 2**32 - 1:
        raise ValueError(f"vertex_count must be from 0 to 2**32 - 2, not {vertex_count}")
    return _edges(tails, heads, weights, vertex_count, directed, "edge {}".format)


def of_sparse(matrix: Any, directed: bool) -> Edges:
    """An edge for each stored entry, with none summed."""
    if not hasattr(matrix, "tocoo"):
        raise TypeError(f"expected a SciPy sparse matrix, not {type(matrix).__name__}")
    if matrix.format == "csr":
        return of_csr(matrix, matrix.data, directed)
    vertex_count, entries = _order_of(matrix), matrix.tocoo(copy=False)
    # These two formats pad with zeros, which cannot be told from edges.
    if matrix.format == "dia" and entries.nnz < matrix.nnz:
        warn("the zeros in a DIA matrix were taken for padding; use COO or CSR for edges of 0")
    if matrix.format == "bsr" and matrix.blocksize != (1, 1) and not entries.data.all():
        warn("the zeros in a BSR matrix's blocks were taken for edges of weight 0")

    def name(edge: int) -> str:
        return f"the entry ({entries.row[edge]}, {entries.col[edge]})"

    return _edges(entries.row, entries.col, entries.data, vertex_count, directed, name)


def of_csr(matrix: Any, weights: NDArray[Any] | None, directed: bool) -> Edges:
    vertex_count, offsets, heads = _order_of(matrix), matrix.indptr, matrix.indices
    # SciPy allows spare room after the last entry.
    if len(offsets) and offsets[-1] < len(heads):
        heads, weights = heads[: offsets[-1]], None if weights is None else weights[: offsets[-1]]

    def name(edge: int) -> str:
        return f"the entry ({np.searchsorted(offsets, edge, 'right') - 1}, {heads[edge]})"

    return _edges(offsets, heads, weights, vertex_count, directed, name, compressed=True)


def of_frame(
    frame: Any,
    columns: tuple[Hashable, Hashable, Hashable | None],
    vertices: Iterable[Any] | None,
    directed: bool,
) -> tuple[Edges, Ids]:
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    source, target, weight = columns
    if (source, target) == ("source", "target") and not {source, target} & set(_names(frame)):
        source, target = _OSMNX_ENDS if set(_OSMNX_ENDS) <= set(_names(frame)) else (source, target)
    tails, heads = _column(frame, source), _column(frame, target)
    _check_lengths(tails, heads)
    if directed:
        _warn_of_directions(frame, (source, target, weight))
    ids, tails, heads = number(tails, heads)
    if vertices is not None:
        named, ids = ids, Ids.of(vertices)
        ids.check_distinct()
        places = ids.find_all(named.array)
        tails, heads = places[tails], places[heads]
    weights = None if weight is None else _column(frame, weight)
    return _edges(tails, heads, weights, ids.count, directed, "row {}".format), ids


def _warn_of_directions(frame: Any, used: tuple[Hashable, ...]) -> None:
    names = _names(frame)
    # OSMnx marks a two-way street, but also lists it once for each way.
    if {*_OSMNX_ENDS, "key"} <= set(names):
        return
    for name in (name for name in names if isinstance(name, str) and name not in used):
        # A direction may as well be a bearing.
        is_sign = _DIRECTION.fullmatch(name) and set(map(str, _column(frame, name))) <= _SIGNS
        if is_sign or _TWO_WAY.fullmatch(name):
            warn(
                f"each row is one edge from source to target despite the column {name!r}; give "
                "each way a row and leave that column out, or see Graph.from_file's direction= "
                "and reverse_weight="
            )
            return


def of_networkx(graph: Any, weight: Hashable | None) -> tuple[Edges, Ids, list[Any]]:
    """The edges, the nodes, and each edge as NetworkX names it."""
    if not hasattr(graph, "is_multigraph"):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    if callable(weight):
        raise TypeError("weight must be the name of an edge attribute, not a function")
    listed = list(
        graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    )
    keys = [edge[:-1] for edge in listed]
    index = {node: vertex for vertex, node in enumerate(graph)}
    warn_of_twins(index)
    tails, heads = (np.fromiter((index[key[end]] for key in keys), np.int64) for end in (0, 1))
    weights = None
    if weight is not None:
        weights = [edge[-1].get(weight, 1) for edge in listed]
        lacking = sum(weight not in edge[-1] for edge in listed)
        if lacking == len(listed) > 0:
            if weight != "weight":
                raise ValueError(
                    f"no edge has the attribute {weight!r}; the first has {list(listed[0][-1])}"
                )
            if others := _numeric_attributes(edge[-1] for edge in listed):
                warn(
                    f"no edge has the attribute 'weight', so costs count hops; "
                    f"choose weight= from {others}, or pass weight=None"
                )
        if 0 < lacking < len(listed):
            warn(f"{lacking} of {len(listed)} edges lack {weight!r} and weigh 1, as in NetworkX")

    def name(edge: int) -> str:
        return f"the edge {keys[edge]!r}"

    return _edges(tails, heads, weights, len(index), graph.is_directed(), name), Ids.of(index), keys


def _numeric_attributes(attributes: Iterable[Mapping[Hashable, Any]]) -> list[Hashable]:
    """The names of those that could be weights. GraphML often holds numbers as text."""
    found: dict[Hashable, None] = {}
    for name, value in chain.from_iterable(edge.items() for edge in attributes):
        if name not in found and not isinstance(value, bool | np.bool_):
            is_numeral = isinstance(value, str) and value.replace(".", "", 1).isdecimal()
            if is_numeral or _is_number(type(value)):
                found[name] = None
    return list(found)


def new_weights(count: int, *columns: Any) -> NDArray[Any]:
    """The weights of `count` edges, and then any for their ways back, as one array."""
    names = "edge {}".format, "the way back of edge {}".format
    arrays = [
        _by_edge(count, column, name, "weight")
        for column, name in zip(columns, names, strict=False)
    ]
    if len(arrays) == 1:
        return arrays[0]
    # NumPy would join these as floats. A negative weight must stay, to be refused.
    kinds = {array.dtype.kind for array in arrays}
    if kinds == {"i", "u"} and all(array.min(initial=0) >= 0 for array in arrays):
        arrays = [array.astype(np.uint64) for array in arrays]
    return np.concatenate(arrays)


def values(count: int, given: Any) -> NDArray[Any]:
    """A value for each of `count` edges."""
    return _by_edge(count, given, "edge {}".format, "value")


def amounts(given: NDArray[Any], name: Namer) -> NDArray[Any]:
    numbers = reals(given, name, "amount")
    return (
        np.require(numbers, None, ["C", "A"]) if numbers.dtype == np.float32 else _native(numbers)
    )


def _by_edge(count: int, given: Any, name: Namer, what: str) -> NDArray[Any]:
    array = reals(given, name, what)
    if len(array) != count:
        raise ValueError(f"there are {len(array)} {what}s for {count} edges, closed ones too")
    return _native(array)


def require_order(given: Any, what: str) -> None:
    """Refuses what has no positions. Iterating over a dict would give its keys for its values."""
    if isinstance(given, Mapping | set | frozenset):
        raise TypeError(
            f"each {what} goes by its position, so give an array or a list, "
            f"not a {type(given).__name__}"
        )


def positions(given: Any, edges: Edges, keys: list[Any] | None) -> NDArray[np.uint32]:
    """Those of one edge or many, given by position or as NetworkX names them."""
    if np.ndim(given) == 0 if isinstance(given, np.ndarray) else not isinstance(given, Iterable):
        given = [given[()] if isinstance(given, np.ndarray) else given]
    if keys is not None:
        given = _of_keys(given, keys, edges.undirected)
    found = narrowed(column_of(given))
    if found.dtype == object:
        raise TypeError("give edges by position; for a mask, try np.flatnonzero(mask)")
    is_known = (found >= 0) & (found < edges.position_count)
    if not is_known.all():
        raise ValueError(
            f"there is no edge {found[is_known.argmin()]} among {edges.position_count}, "
            "numbered from 0"
        )
    return found.astype(np.uint32)


def _of_keys(given: Any, keys: list[Any], undirected: bool) -> list[Any]:
    index = {key: position for position, key in enumerate(keys)}
    if undirected:
        index |= {(v, u, *rest): position for (u, v, *rest), position in index.items()}
    if isinstance(given, tuple) and (given in index or not all(type(e) is tuple for e in given)):
        given = [given]
    try:
        return [index[edge] if isinstance(edge, tuple) else edge for edge in given]
    except KeyError as edge:
        raise ValueError(f"the graph has no edge {edge}") from None


def _edges(
    tails: NDArray[Any],
    heads: NDArray[Any],
    weights: Any,
    vertex_count: int,
    directed: bool,
    name: Namer,
    compressed: bool = False,
) -> Edges:
    weights = np.ones(len(heads), np.int32) if weights is None else reals(weights, name, "weight")
    if not compressed:
        _check_lengths(tails, heads, weights)
    arrays = _native(tails), _native(heads), _native(weights)
    edges = Edges(*arrays, vertex_count, compressed, not directed, name)
    for notice in edges.notices:
        warn(notice)
    return edges


def _native(array: NDArray[Any]) -> NDArray[Any]:
    flags, dtype = array.flags, array.dtype
    if dtype in _NATIVE and flags.c_contiguous and flags.aligned:
        return array
    wide = np.float64 if dtype.kind == "f" else np.uint64 if dtype.kind == "u" else np.int64
    return array.astype(wide, order="C")


def _indices(values: Any, what: str) -> NDArray[Any]:
    # A dict's keys are in order, and may well be the tails of its values.
    if not isinstance(values, Mapping):
        require_order(values, f"of the {what}")
    indices = column_of(values)
    if indices.dtype.kind not in "iu":
        indices = narrowed(indices)
    if indices.dtype == object:
        raise TypeError(f"{what} must be whole numbers; Graph.from_frame takes ids of any kind")
    return indices


def reals(given: Any, name: Namer, what: str) -> NDArray[Any]:
    if type(given) is np.ndarray and given.ndim == 1:
        numbers = given
    else:
        require_order(given, what)
        numbers = column_of(given)
    if numbers.dtype.kind in "biuf":
        return numbers
    numbers = narrowed(numbers)
    if numbers.dtype != object:
        return numbers
    if all(map(_is_number, set(map(type, numbers)))):
        return numbers.astype(np.float64)
    at = next(at for at, number in enumerate(numbers) if not _is_number(type(number)))
    if np.ndim(numbers[at]) == 0 and is_missing(numbers[at]):
        hint = "; use inf to close an edge" if what == "weight" else ""
        raise ValueError(f"{name(at)} has no {what}{hint}")
    raise TypeError(f"{name(at)} has the {what} {numbers[at]!r}, which is not a real number")


def _is_number(kind: type) -> bool:
    # NumPy counts a duration as an integer, whatever its unit.
    return kind is not np.timedelta64 and issubclass(kind, Real | Decimal | np.bool_)


def _columns(frame: Any) -> list[Hashable]:
    return list(getattr(frame, "column_names", None) or getattr(frame, "columns", frame))


def _names(frame: Any) -> list[Hashable]:
    """Those of the columns, and of the levels of a pandas index, where OSMnx keeps the ends."""
    levels = getattr(getattr(frame, "index", None), "names", ())
    return [*_columns(frame), *(level for level in levels if level is not None)]


def _column(frame: Any, name: Hashable) -> NDArray[Any]:
    if name not in _names(frame):
        raise ValueError(f"there is no column {name!r}; the columns are {_names(frame)}")
    column = frame[name] if name in _columns(frame) else frame.index.get_level_values(name)
    require_order(column, f"cell of the column {name!r}")
    return column_of(column)


def _order_of(matrix: Any) -> int:
    shape: tuple[int, ...] = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"a graph's matrix must be square, not of shape {shape}")
    return shape[0]


def _check_lengths(*columns: NDArray[Any]) -> None:
    lengths = [len(column) for column in columns]
    if len(set(lengths)) > 1:
        raise ValueError(f"the edges' arrays differ in length: {lengths}")
