"""Costs between the user's numbers and the whole units that are searched."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._errors import warn
from ._ids import Vertices

_LARGEST = 2**64 - 1
# `dtype.name` takes microseconds.
_NAMES = {np.dtype(name): name for name in _native.DTYPES}


class Request(NamedTuple):
    """A query as the native module takes it."""

    sources: Vertices
    targets: Vertices | None
    cutoff: int | None


def cutoff_units(scale: _native.Scale, cutoff: float | None) -> int | None:
    if cutoff is None or cutoff == math.inf:
        return None
    if not cutoff >= 0:
        raise ValueError(f"the cutoff must be 0 or more, not {cutoff}")
    decimals = scale.unit[0]
    if decimals is not None and isinstance(cutoff, Integral):
        units: int = int(cutoff) * 10**decimals
    else:
        units = scale.within(float(cutoff))
    return units if units < _LARGEST else None


def exact_array(scale: _native.Scale, costs: Sequence[int]) -> NDArray[Any]:
    """Exact integers if the weights are whole, and otherwise the nearest floats."""
    decimals, unit = scale.unit
    if decimals == 0:
        return np.array(costs, np.int64 if max(costs, default=0) < 2**63 else object)
    floats = [cost * unit if decimals is None else cost / 10**decimals for cost in costs]
    return np.array(floats, np.float64)


def numbers(
    scale: _native.Scale,
    units: NDArray[np.uint64],
    is_finite: NDArray[Any],
    given: NDArray[np.float64] | None = None,
) -> NDArray[Any]:
    """Integers if all are whole and finite, and otherwise floats. `given` has those that the units
    were made from, if they are known."""
    is_huge = units == _LARGEST
    if scale.unit[0] == 0 and is_finite.all() and not is_huge.any():
        return read_only(signed(units))
    floats = np.where(is_finite, scale.floats(units), math.inf)
    if is_huge.any():
        if given is None:
            warn(
                f"the file's number for edge {is_huge.argmax()} is too large for 64 bits at the "
                "precision of the others, and was not kept; such numbers are shown as inf"
            )
        floats[is_huge] = math.inf if given is None else given[is_huge]
    return read_only(floats)


def signed(units: NDArray[np.uint64]) -> NDArray[Any]:
    """As int64, if that holds them."""
    return units.view(np.int64) if units.max(initial=0) < 2**63 else units


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def dtype_name(scale: _native.Scale, dtype: DTypeLike, what: str = "the weights") -> str:
    name = _NAMES.get(np.dtype(dtype))
    if name is None:
        raise ValueError(f"dtype must be one of {_native.DTYPES}, not {np.dtype(dtype)}")
    if scale.unit[0] is None and not name.startswith("float"):
        raise ValueError(f"{what} are not whole numbers of 53 bits, so their sums cannot be {name}")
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
