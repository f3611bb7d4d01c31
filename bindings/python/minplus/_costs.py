"""Costs between the user's numbers and the whole units that are searched."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._ids import Vertices

_LARGEST = 2**64 - 1
# `dtype.name` takes microseconds.
_NAMES = {np.dtype(name): name for name in _native.DTYPES}


class Request(NamedTuple):
    """A query as the native module takes it."""

    sources: Vertices
    targets: Vertices | None
    cutoff: int | None


def cutoff_units(edges: _native.Edges, cutoff: float | None) -> int | None:
    if cutoff is None or cutoff == math.inf:
        return None
    if not cutoff >= 0:
        raise ValueError(f"the cutoff must be 0 or more, not {cutoff}")
    decimals = edges.unit[0]
    if decimals is not None and isinstance(cutoff, Integral):
        units: int = int(cutoff) * 10**decimals
    else:
        units = edges.within(float(cutoff))
    return units if units < _LARGEST else None


def exact_array(edges: _native.Edges, costs: Sequence[int]) -> NDArray[Any]:
    """Exact integers if the weights are whole, and otherwise the nearest floats."""
    decimals, unit = edges.unit
    if decimals == 0:
        return np.array(costs, np.int64 if max(costs, default=0) < 2**63 else object)
    floats = [cost * unit if decimals is None else cost / 10**decimals for cost in costs]
    return np.array(floats, np.float64)


def weights(edges: _native.Edges, units: NDArray[np.uint64], is_open: NDArray[Any]) -> NDArray[Any]:
    """Integers if all are whole and open, and otherwise floats."""
    if edges.unit[0] == 0 and is_open.all():
        return units.view(np.int64) if units.max(initial=0) < 2**63 else units
    return np.where(is_open, edges.floats(units), math.inf)


def dtype_name(edges: _native.Edges, dtype: DTypeLike) -> str:
    name = _NAMES.get(np.dtype(dtype))
    if name is None:
        raise ValueError(f"dtype must be one of {_native.DTYPES}, not {np.dtype(dtype)}")
    if edges.unit[0] is None and not name.startswith("float"):
        raise ValueError(f"the weights are not whole numbers of 53 bits, so costs cannot be {name}")
    return name


def reserve(shape: tuple[int, ...], cell_bytes: int) -> None:
    """Refuses what would not fit. NumPy would take it, and the system would end the process."""
    size = math.prod(shape) * cell_bytes
    if size >= 1 << 20:
        _native.check_memory(f"a result of {' × '.join(map(str, shape))} costs", size)


def allocate(shape: tuple[int, ...], dtype: str) -> tuple[NDArray[Any], NDArray[np.uint8]]:
    """An array for costs, and its bytes."""
    reserve(shape, np.dtype(dtype).itemsize)
    array = np.empty(shape, dtype)
    return array, array.ravel().view(np.uint8)


def widened(costs: NDArray[Any]) -> NDArray[Any]:
    """Flat, and in the widest type of its kind, with that type's mark for no path."""
    wide = np.require(costs, f"{costs.dtype.kind}8", ["C", "A"])
    if costs.dtype.kind != "f" and costs.itemsize < wide.itemsize:
        wide[costs == np.iinfo(costs.dtype).max] = np.iinfo(wide.dtype).max
    return wide.ravel()
