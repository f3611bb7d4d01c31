"""The exceptions and the warning that Python has no name for."""

import os
import sys
import warnings


class UnknownVertexError(KeyError, ValueError):
    """An id names no vertex of the graph."""

    __module__ = "minplus"
    # KeyError would put the message in quotes.
    __str__ = ValueError.__str__


class VerificationError(Exception):
    """A cost is wrong."""

    __module__ = "minplus"


class InputWarning(UserWarning):
    """The input was taken in a way that you may not expect."""

    __module__ = "minplus"


def warn(message: str) -> None:
    """Warns at the caller's own line."""
    package, frame, level = os.path.dirname(__file__), sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
