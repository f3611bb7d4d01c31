"""A file's columns, and the values that a skim sums."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from numpy.typing import NDArray

from . import _costs, _inputs
from ._errors import warn
from ._native import Column

# What the skims call their matrix of costs.
COST = "cost"


class Columns(Mapping[str, NDArray[Any]]):
    """Arrays by edge. A key may be spelled in any way that `from_file` takes for a column."""

    def __init__(self, kept: Iterable[Column] = (), format: str = "csv") -> None:
        self.kept, self.format = list(kept), format

    def find(self, name: str | int) -> Column:
        if not self.kept:
            raise ValueError(
                f"there is no column {name!r}: a graph has only those of a file in which every "
                "cell is a number of 0 or more"
            )
        return self.kept[Column.find(self.kept, self.format, str(name))]

    def __getitem__(self, name: str | int) -> NDArray[Any]:
        try:
            column = self.find(name)
        except ValueError as error:
            raise KeyError(*error.args) from None
        return _costs.numbers(column.scale, *column.arrays())

    def __iter__(self) -> Iterator[str]:
        """The names, with its position for a column that has none of its own."""
        headings = [column.heading for column in self.kept]
        names = [name for name, _ in headings]
        for name, position in headings:
            is_own = name and not name.isdecimal() and names.count(name) == 1
            yield str(name if is_own else position)

    def __len__(self) -> int:
        return len(self.kept)

    def __repr__(self) -> str:
        return f"<columns {list(self)}>"


def along(given: Any, columns: Columns, edge_count: int, vertex_count: int) -> dict[Any, Column]:
    """What a skim is to sum, by name: values by position, or a file's columns."""
    if hasattr(given, "items"):
        named = dict(given.items())
    else:
        names = [given] if isinstance(given, str) else list(given)
        if not all(isinstance(name, str) for name in names):
            raise TypeError("along must be a dict of names and values, or a list of columns' names")
        named = dict(zip(names, names, strict=True))
    if COST in named:
        raise ValueError(
            f"{COST!r} names the matrix of costs; for a column of that name, try "
            f"along={{'other': {COST!r}}}"
        )

    def column(name: Hashable, values: Any) -> Column:
        if isinstance(values, str):
            return columns.find(values)
        try:
            scaled, notice = Column.of(_inputs.values(edge_count, values), vertex_count)
        except (TypeError, ValueError) as error:
            raise type(error)(f"along {name!r}: {error}") from None
        if notice:
            warn(f"along {name!r}: {notice}")
        return scaled

    return {name: column(name, values) for name, values in named.items()}
