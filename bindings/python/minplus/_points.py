"""Points that are to be moved to vertices."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _inputs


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
