"""The exceptions and the warnings that Python has no name for."""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class UnknownVertexError(KeyError, ValueError):
    """An id names no vertex of the graph."""

    __module__ = "minplus"
    # KeyError would put the message in quotes.
    __str__ = ValueError.__str__


class VerificationError(Exception):
    """A cost or a path is wrong."""

    __module__ = "minplus"


class InputWarning(UserWarning):
    """The input was taken in a way that you may not expect."""

    __module__ = "minplus"


class UnassignedWarning(InputWarning):
    """Some trips have no path, or none within the cutoff, and so are on no edge."""

    __module__ = "minplus"

    pairs: int
    """How many pairs of a source and a target have such trips."""
    amount: float
    """Their total."""
    first: tuple[Any, Any]
    """The ids of the first such pair."""

    def __init__(self, pairs: int, amount: float, first: tuple[Any, Any], is_cut: bool) -> None:
        super().__init__(pairs, amount, first, is_cut)
        self.pairs, self.amount, self.first = pairs, amount, first

    def __str__(self) -> str:
        pairs, amount, (source, target), is_cut = self.args
        return (
            f"trips with no path{' within the cutoff' if is_cut else ''} were left out: {amount} "
            f"in all, from {source!r} to {target!r}"
            + (f" and for {pairs - 1} more of the pairs" if pairs > 1 else "")
        )


_KEYWORDS = {
    "--source-column": "source=",
    "--target-column": "target=",
    "--weight-column": "weight=",
    "--reverse-weight-column": "reverse_weight=",
    "--direction-column": "direction=",
    "--amount-column": "amount=",
    "--format matrix": 'format="matrix"',
    "--format": "format=",
    "--profile": "profile=",
    "--close": "without()",
    "--directed": "directed=True",
    "--unweighted": "unweighted=True",
    "--undirected": "directed=False",
    "--decimals": "decimals=",
}


def in_keywords(message: str) -> str:
    """A reader's message, with Python's keywords for the command's flags. Quotations stay."""
    quotation_or_flag = r'"(?:[^"\\]|\\.)*"|(?<= )--(?:format matrix|[a-z-]+)'
    return re.sub(quotation_or_flag, lambda found: _KEYWORDS.get(found[0], found[0]), message)


@contextmanager
def errors_in_keywords() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        error.args = (in_keywords(str(error)),)
        raise


def warn(message: str | InputWarning) -> None:
    """Warns at the caller's own line."""
    package, frame, level = os.path.dirname(__file__), sys._getframe(), 1
    while frame.f_back and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
