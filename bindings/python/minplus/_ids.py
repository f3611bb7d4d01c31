"""Users' ids for vertices, and the numbers that stand for them below."""

import operator
import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import UnknownVertexError, warn
from ._results import Snap

Vertices = NDArray[np.uint32]

# Among more ids, looking for a misspelt one would hold the error up.
_MOST_TO_COMPARE = 10_000
# A whole number as it is printed, within the 128 bits that a file's ids have.
_PLAIN = re.compile(r"0|-?[1-9][0-9]{0,37}")


class Ids:
    """The id of each vertex. Without a list, a vertex is its own number."""

    def __init__(self, count: int, listed: NDArray[Any] | None = None) -> None:
        self.count = count
        self.listed = listed

    @classmethod
    def of(cls, ids: Iterable[Any]) -> "Ids":
        """In the order given."""
        listed = narrowed(column_of(ids)).copy()
        if listed.dtype.kind in "iu" and np.array_equal(listed, np.arange(len(listed))):
            return cls(len(listed))
        return cls(len(listed), listed)

    @classmethod
    def of_file(cls, ids: NDArray[np.int64] | list[Any]) -> "Ids":
        """An image has whole numbers as text, unless they ascend."""
        return cls.of(_parsed(ids) if isinstance(ids, list) else ids)

    def spelled(self) -> list[str] | None:
        """As text, unless a vertex is its own number."""
        return None if self.listed is None else list(map(str, self.listed.tolist()))

    def for_file(self) -> list[str] | None:
        """As `spelled`, if `of_file` would give the same ids back."""
        texts = self.spelled()
        if texts is None or self.array.dtype != object:
            return texts
        ids = self.array.tolist()
        for id, read in zip(ids, _parsed(texts), strict=True):
            if not (isinstance(id, Integral if isinstance(read, int) else str) and id == read):
                raise ValueError(
                    f"the id {id!r} would come back from an image as {read!r}, since its ids are "
                    "whole numbers if all are spelled so, and otherwise text; pickle the graph"
                )
        return texts

    @cached_property
    def array(self) -> NDArray[Any]:
        view = np.arange(self.count) if self.listed is None else self.listed.view()
        view.flags.writeable = False
        return view

    @cached_property
    def _index(self) -> dict[Any, int]:
        return dict(zip(self.array.tolist(), range(self.count), strict=True))

    @cached_property
    def _sorted(self) -> tuple[NDArray[Any], Vertices]:
        order = np.argsort(self.array, kind="stable")
        return self.array[order], order.astype(np.uint32)

    def id_of(self, vertex: int) -> Any:
        return vertex if self.listed is None else self.listed.item(vertex)

    def ids_of(self, vertices: Vertices) -> list[Any]:
        ids: list[Any] = (vertices if self.listed is None else self.listed.take(vertices)).tolist()
        return ids

    def name(self, vertex: int) -> str:
        """What a message calls the vertex."""
        return repr(self.id_of(vertex))

    def check_distinct(self) -> None:
        if self.listed is not None and len(self._index) < self.count:
            repeated = next(v for v in range(self.count) if self._index[self.id_of(v)] != v)
            raise ValueError(f"the vertex {self.name(repeated)} is listed twice")

    def get(self, id: Any) -> int | None:
        if self.listed is not None:
            try:
                return self._index.get(id)
            except TypeError:
                return None
        # Asking `Integral` takes as long as a short route.
        if type(id) is int:
            return id if 0 <= id < self.count else None
        if isinstance(id, float | np.floating) and float(id).is_integer():
            id = int(id)
        if not isinstance(id, Integral):
            return None
        return operator.index(id) if 0 <= operator.index(id) < self.count else None

    def find(self, id: Any) -> int:
        vertex = self.get(id)
        if vertex is None:
            raise self._unknown(id)
        return vertex

    def is_one(self, ids: Any) -> bool:
        """Whether `ids` is a single id. A tuple is one if the graph has such a vertex."""
        if isinstance(ids, np.ndarray):
            return ids.ndim == 0
        is_collection = isinstance(ids, Iterable) and not isinstance(ids, str | bytes)
        return not is_collection or self.get(ids) is not None

    def find_all(self, ids: Any) -> Vertices:
        """The vertices for one id or many, or all of them for None."""
        if ids is None:
            return np.arange(self.count, dtype=np.uint32)
        if isinstance(ids, Snap):
            raise TypeError("give the vertices of a snap, which are its `.vertex`")
        if self.is_one(ids):
            return np.array([self.find(ids[()] if isinstance(ids, np.ndarray) else ids)], np.uint32)
        asked = column_of(ids)
        is_mask = len(asked) > 0 and isinstance(asked[0], bool | np.bool_)
        if is_mask and not (self.count and isinstance(self.id_of(0), bool)):
            raise TypeError("give vertices by id, not by a mask; try graph.vertices[mask]")
        if asked.dtype.kind in "iu" and self.listed is None:
            vertices, is_known = asked, (asked >= 0) & (asked < self.count)
        elif asked.dtype.kind in "iu" and asked.dtype.kind == self.array.dtype.kind:
            known, order = self._sorted
            at = np.searchsorted(known, asked).clip(max=self.count - 1)
            vertices, is_known = order[at], known[at] == asked
        else:
            return np.fromiter(map(self.find, asked.tolist()), np.uint32, len(asked))
        if not is_known.all():
            raise self._unknown(asked[is_known.argmin()])
        return vertices.astype(np.uint32)

    def _unknown(self, id: Any) -> UnknownVertexError:
        id = id.item() if isinstance(id, np.generic) else id
        hint = ""
        if self.listed is None:
            hint = f"; its {self.count} vertices are numbered from 0"
        retyped = int(id) if isinstance(id, str) and id.isdecimal() and len(id) < 40 else str(id)
        if self.get(retyped) is not None:
            hint = f"; it has {retyped!r}"
        elif isinstance(id, str) and self.count <= _MOST_TO_COMPARE:
            texts = [known for known in self.array.tolist() if isinstance(known, str)]
            hint += "".join(f"; it has {near!r}" for near in get_close_matches(id, texts, 1))
        return UnknownVertexError(f"the graph has no vertex {id!r}{hint}")


def _parsed(ids: list[Any]) -> list[Any]:
    are_numbers = all(isinstance(id, str) and _PLAIN.fullmatch(id) for id in ids)
    return list(map(int, ids)) if are_numbers else ids


def column_of(values: Any) -> NDArray[Any]:
    """A series, an array or any other collection as an array, with no value retyped."""
    if hasattr(values, "to_numpy"):
        # For np.asarray, Polars pads text to one width.
        is_polars = type(values).__module__.startswith("polars")
        values = values.to_numpy() if is_polars else np.asarray(values)
    if isinstance(values, range):
        return np.arange(values.start, values.stop, values.step)
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            raise ValueError(f"expected one dimension, not the shape {values.shape}")
        if np.ma.is_masked(values):
            return np.fromiter(values.tolist(), object, len(values))
        if values.dtype == "M8[ns]" and (values.astype("M8[us]") == values).all():
            values = values.astype("M8[us]")
        if values.dtype in ("M8[D]", "M8[s]", "M8[ms]", "M8[us]"):
            return np.asarray(values, object)
        # As objects, other times would be bare integers.
        if values.dtype.kind not in "mM":
            return np.asarray(values)
    return np.fromiter(values, object)


def narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """As int64 or uint64 if those hold all the values, and otherwise as objects."""
    if values.dtype.kind == "f" and (np.abs(values) < 2**53).all() and (values % 1 == 0).all():
        return values.astype(np.int64)
    if values.dtype.kind in "iu" or (values.dtype.kind == "O" and _are_integers(values)):
        least, most = (int(values.min()), int(values.max())) if len(values) else (0, 0)
        if least >= -(2**63) and most < 2**63:
            return values.astype(np.int64, copy=False)
        if least >= 0 and most < 2**64:
            return values.astype(np.uint64, copy=False)
    return values.astype(object, copy=False)


def _are_integers(values: Iterable[Any]) -> bool:
    kinds = set(map(type, values)) - {int}
    return np.timedelta64 not in kinds and all(issubclass(kind, np.integer) for kind in kinds)


def number(tails: NDArray[Any], heads: NDArray[Any]) -> tuple[Ids, NDArray[Any], NDArray[Any]]:
    """Numbers the ends of some edges as the command does: in ascending order if every id is a
    whole number, and otherwise in order of first appearance."""
    _warn_of_lost_digits(tails, heads)
    tails, heads = narrowed(tails), narrowed(heads)
    ends = np.empty(2 * len(tails), tails.dtype if tails.dtype == heads.dtype else object)
    ends[0::2], ends[1::2] = tails, heads
    if ends.dtype != object or _are_integers(ends):
        listed, vertices = np.unique(ends, return_inverse=True)
        return Ids.of(listed), vertices[0::2], vertices[1::2]
    index = {id: vertex for vertex, id in enumerate(dict.fromkeys(ends))}
    vertices = np.fromiter(map(index.__getitem__, ends), np.int64, len(ends))
    for id, vertex in index.items():
        if is_missing(id):
            row, end = divmod(int((vertices == vertex).argmax()), 2)
            raise ValueError(f"row {row} has no {('source', 'target')[end]}")
    warn_of_twins(index)
    return Ids.of(index), vertices[0::2], vertices[1::2]


def warn_of_twins(ids: Collection[Any]) -> None:
    """Warns if two ids are spelled alike but differ in type, as 2 and "2" do."""
    if len(set(map(type, ids))) < 2:
        return
    for id in ids:
        if isinstance(id, str):
            continue
        spellings = [id.decode(errors="replace") if isinstance(id, bytes) else str(id)]
        if isinstance(id, Integral) or (isinstance(id, float) and id.is_integer()):
            spellings += [f"{int(id)}", f"{int(id)}.0"]
        for twin in filter(ids.__contains__, spellings):
            plain = id.item() if isinstance(id, np.generic) else id
            warn(f"{plain!r} and {twin!r} are different vertices; give all ids one type")
            return


def _warn_of_lost_digits(*columns: NDArray[Any]) -> None:
    """pandas turns whole numbers into floats where a merge leaves a gap."""
    for ids in columns:
        if ids.dtype.kind == "f":
            large = ids[np.isfinite(ids) & (np.abs(ids) >= 2.0 ** (np.finfo(ids.dtype).nmant + 1))]
            if len(large):
                warn(f"ids such as {large[0]:.0f} are {ids.dtype}, and may have lost digits")
                return


def is_missing(value: Any) -> bool:
    """None, or one of the values that differ from themselves: NaN, NaT and pandas' NA."""
    is_itself = value == value  # noqa: PLR0124
    return value is None or not isinstance(is_itself, bool | np.bool_) or not is_itself
