"""A graph's pickled state. It holds the edges, and nothing that was prepared from them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._columns import Columns
from ._ids import Ids
from ._native import Column, Edges, Scale
from ._settings import Options, Settings

_VERSION = 2


class Parts(NamedTuple):
    """All that defines a graph."""

    edges: Edges
    ids: Ids
    settings: Settings = Settings()
    edge_keys: list[Any] | None = None
    """NetworkX's name for each edge."""
    lacks_closed_edges: bool = False
    """Version 1 kept the positions of closed edges, but not their ends."""
    columns: Columns = Columns()

    def with_options(self, options: Options) -> "Parts":
        parts = self._replace(settings=self.settings.updated(options, self.ids))
        if options.get("zones") is not None and parts.settings.zones:
            return parts._replace(edges=self.edges.without_centroids())
        return parts


def state_of(parts: Parts) -> dict[str, Any]:
    edges = parts.edges
    tails, heads, weights, back_weights, ways = edges.arrays()
    return {
        "version": _VERSION,
        "tails": _narrow(tails),
        "heads": _narrow(heads),
        "weights": _narrow(weights),
        "back_weights": None if back_weights is None else _narrow(back_weights),
        # Most graphs have the same ways for every edge.
        "ways": ways[:1] if (ways == ways[:1]).all() else ways,
        "unit": edges.scale.unit,
        "precision": edges.scale.precision,
        "given_weights": edges.given_weights(),
        "extras": edges.extras(),
        "columns": list(map(_state_of_column, parts.columns.kept)),
        "format": parts.columns.format,
        "centroid_count": edges.centroid_count,
        "vertex_count": edges.vertex_count,
        "ids": parts.ids.listed,
        "edge_keys": parts.edge_keys,
        "lacks_closed_edges": parts.lacks_closed_edges,
        "settings": parts.settings._asdict(),
    }


def parts_of(state: dict[str, Any]) -> Parts:
    version = state["version"]
    if version not in _READERS:
        raise ValueError(
            f"the graph was pickled in format {version}, and this minplus reads up to {_VERSION}"
        )
    try:
        edges, lacks_closed_edges = _READERS[version](state)
        ids, settings = Ids(edges.vertex_count, state["ids"]), Settings(**state["settings"])
        columns = Columns()
        if version > 1:
            columns = Columns(map(_column_of, state["columns"]), state["format"])
        return Parts(edges, ids, settings, state["edge_keys"], lacks_closed_edges, columns)
    except KeyError as key:
        raise ValueError(f"the graph was pickled in format {version}, but lacks {key}") from None


def _read_version_2(state: dict[str, Any]) -> tuple[Edges, bool]:
    arrays, back = _wide(state), state["back_weights"]
    back = arrays[2] if back is None else back.astype(np.uint64)
    ways = np.broadcast_to(state["ways"], len(back)).astype(np.uint8, order="C")
    scale, given = Scale(state["unit"], state["precision"]), state["given_weights"]
    counts = state["vertex_count"], state["centroid_count"]
    # A copy is aligned, wherever the pickle's buffer lay.
    edges = Edges.restore(
        arrays, back, ways, scale, counts, None if given is None else given.copy()
    )
    if state["extras"] is not None:
        edges = edges.with_extras(state["extras"])
    return edges, state["lacks_closed_edges"]


def _state_of_column(column: Column) -> dict[str, Any]:
    units, is_finite = column.arrays()
    return {
        "heading": column.heading,
        "units": _narrow(units),
        "infinite": _narrow(np.flatnonzero(~is_finite)),
        "unit": column.scale.unit,
        "precision": column.scale.precision,
    }


def _column_of(state: dict[str, Any]) -> Column:
    units, is_finite = state["units"].astype(np.uint64), np.ones(len(state["units"]), bool)
    is_finite[state["infinite"]] = False
    scale = Scale(state["unit"], state["precision"])
    return Column.restore(state["heading"], units, is_finite, scale)


def _read_version_1(state: dict[str, Any]) -> tuple[Edges, bool]:
    positions = None if state["positions"] is None else state["positions"].astype(np.uint32)
    unit, count = state["unit"], state["vertex_count"]
    # Some pickles of this version lack the key.
    scale = Scale(unit, (state["rounded"] > 0, state.get("approximate", unit[0] is None)))
    edges = Edges.restore_open(_wide(state), positions, scale, count, state["undirected"])
    return edges, edges.edge_count < edges.position_count


_READERS = {1: _read_version_1, 2: _read_version_2}


def _wide(state: dict[str, Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    tails, heads, weights = state["tails"], state["heads"], state["weights"]
    return tails.astype(np.uint32), heads.astype(np.uint32), weights.astype(np.uint64)


def _narrow(array: NDArray[Any]) -> NDArray[Any]:
    return array.astype(np.min_scalar_type(array.max(initial=0)), copy=False)
