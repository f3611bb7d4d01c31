"""Trips from dense and sparse matrices, and from pandas' labelled ones."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _inputs
from ._ids import Ids, Vertices


class Demand(NamedTuple):
    """Trips as the native module takes them."""

    sources: Vertices
    targets: Vertices
    amounts: NDArray[Any]
    are_pairs: bool
    """Whether there is an amount for each source and its target, or else a matrix, flattened."""


def of(demand: Any, sources: Any, targets: Any, ids: Ids) -> Demand:
    given = {"sources": sources, "targets": targets}
    axes = [name for name, listed in given.items() if listed is None or not ids.is_one(listed)]
    ends = {name: ids.find_all(listed) for name, listed in given.items()}
    if type(demand).__module__.startswith("pandas") and hasattr(demand, "axes"):
        for name, labels in zip(given if demand.ndim == 2 else axes, demand.axes, strict=False):
            ends[name] = _labelled(name, labels, None if given[name] is None else ends[name], ids)
    elif unordered := [name for name in axes if isinstance(given[name], set | frozenset)]:
        raise TypeError(
            f"the {unordered[0]} are a set, which has no order for the demand to follow"
        )
    rows, columns = ends.values()

    is_sparse = hasattr(demand, "tocoo")
    matrix = demand if is_sparse else _dense(demand)
    shape, short = (len(rows), len(columns)), tuple(len(ends[name]) for name in axes)
    if matrix.shape not in (shape, short):
        raise ValueError(
            f"these sources and targets need a demand of the shape {short}, not {matrix.shape}"
        )
    if is_sparse:
        entries = demand.tocoo().reshape(shape)
        rows, columns, matrix = rows[entries.row], columns[entries.col], entries.data

    def name_of(at: int) -> str:
        row, column = (at, at) if is_sparse else divmod(at, shape[1])
        return f"the pair from {ids.name(int(rows[row]))} to {ids.name(int(columns[column]))}"

    return Demand(rows, columns, _inputs.amounts(matrix.ravel(), name_of), is_sparse)


def _dense(demand: Any) -> NDArray[Any]:
    _inputs.require_order(demand, "amount")
    if np.ma.is_masked(demand):
        return np.array(demand.tolist(), object)
    matrix = np.asarray(demand)
    # NumPy would make text of every number, if one cell were text.
    return np.array(demand, object) if matrix.dtype.kind in "SU" else matrix


def _labelled(what: str, labels: Any, given: Vertices | None, ids: Ids) -> Vertices:
    """The labels' vertices, which must be those given, in any order."""
    hint = (
        "the demand's labels are ids, so to go by position pass demand.to_numpy(); "
        "a frame with a row for each trip needs pivot_table(aggfunc='sum', fill_value=0) first"
    )
    try:
        vertices = ids.find_all(labels)
    except ValueError as error:
        raise type(error)(f"{error}; {hint}") from None
    if given is not None and len(others := np.setxor1d(vertices, given)):
        raise ValueError(
            f"{ids.name(int(others[0]))} is among only one of the {what} and their labels; {hint}"
        )
    return vertices
