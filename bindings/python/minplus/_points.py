"""Points that are to be moved to vertices."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _inputs
from ._errors import warn

# So many are named in a warning, and the rest are counted.
_NAMED = 5


def of(lon: Any, lat: Any) -> NDArray[np.float64]:
    """In the shape of both, with a last axis of the longitude and the latitude."""
    axes = [_axis(lon, "longitude"), _axis(lat, "latitude")]
    if axes[0].shape != axes[1].shape:
        raise ValueError(f"lon and lat differ in shape: {axes[0].shape} and {axes[1].shape}")
    return np.stack(axes, axis=-1, dtype=np.float64)


def _axis(given: Any, what: str) -> NDArray[Any]:
    _inputs.require_order(given, what)
    shape = np.shape(given)
    flat = given if len(shape) == 1 else np.ravel(given)
    return _inputs.reals(flat, "point {}".format, what).reshape(shape)


def warn_of_doubts(
    distances: NDArray[np.float64], is_far: NDArray[np.bool_], is_swapped: NDArray[np.bool_]
) -> None:
    """Names the farthest of each kind, by position."""
    for is_so, fault in (
        (is_swapped, "with longitude and latitude swapped, it seems"),
        (is_far & ~is_swapped, "far from any junction of the connected roads"),
    ):
        found = np.flatnonzero(is_so)
        if count := len(found):
            farthest = found[np.argsort(-distances[found], kind="stable")[:_NAMED]]
            named = ", ".join(f"point {at} ({distances[at]:,.0f} away)" for at in farthest)
            more = f", and {count - _NAMED} more" if count > _NAMED else ""
            warn(f"{count} point{'s' * (count > 1)} {fault}: {named}{more}")
