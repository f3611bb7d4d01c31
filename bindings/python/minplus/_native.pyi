from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Vertices: TypeAlias = NDArray[np.uint32]
_Bytes: TypeAlias = NDArray[np.uint8]
_Words: TypeAlias = NDArray[np.uint64]
_Positions: TypeAlias = NDArray[np.uint32]
_Given: TypeAlias = tuple[_Vertices, _Vertices, _Words]
_Heading: TypeAlias = tuple[str | None, int | None]
_Steps: TypeAlias = tuple[_Vertices, _Positions, _Words | NDArray[np.float64]]
_Request: TypeAlias = tuple[_Vertices, _Vertices | None, int | None]
_Settings: TypeAlias = tuple[str, int, bool, bool, tuple[int, ...]]
_Progress: TypeAlias = Callable[[int, int], object] | None

__all__ = [
    "BACKENDS",
    "BACK_OPEN",
    "DTYPES",
    "OPEN",
    "Column",
    "Edges",
    "Network",
    "Paths",
    "Scale",
    "Store",
    "__version__",
    "betweenness",
    "check_memory",
    "describe",
    "flows",
    "read",
    "read_trips",
    "skims",
    "trees",
]
__version__: str
BACKENDS: list[str]
DTYPES: list[str]
OPEN: int
BACK_OPEN: int

def describe(backend: str) -> str | None: ...
def check_memory(what: str, bytes: int) -> None: ...
def read(
    path: str, reading: Mapping[str, object], progress: _Progress
) -> tuple[Edges, NDArray[np.int64] | list[Any], _Vertices]: ...
def read_trips(
    path: str, ids: list[str] | None, vertex_count: int, columns: Sequence[str | None]
) -> tuple[_Vertices, _Vertices, _Words, Scale, list[str]]: ...
def trees(network: Network, request: _Request, progress: _Progress) -> _Positions: ...
def skims(
    network: Network,
    request: _Request,
    along: Sequence[tuple[str, Column]],
    dtype: str,
    matrices: Sequence[_Bytes],
    progress: _Progress,
) -> None: ...
def flows(
    network: Network,
    trips: tuple[_Vertices, _Vertices, NDArray[Any]],
    are_pairs: bool,
    cutoff: int | None,
    threads: int,
    progress: _Progress,
) -> tuple[_Words, Scale, tuple[int, int, tuple[int, int] | None]]: ...
def betweenness(
    network: Network, request: _Request, of_edges: bool, progress: _Progress
) -> NDArray[np.float64]: ...

@final
class Scale:
    def __new__(cls, unit: tuple[int | None, float], precision: tuple[bool, bool]) -> Self: ...
    @property
    def unit(self) -> tuple[int | None, float]: ...
    @property
    def precision(self) -> tuple[bool, bool]: ...
    @property
    def rounding(self) -> float: ...
    def floats(self, units: _Words) -> NDArray[np.float64]: ...
    def within(self, cutoff: float) -> int: ...

@final
class Column:
    @staticmethod
    def of(values: NDArray[Any], vertex_count: int) -> tuple[Column, str | None]: ...
    @staticmethod
    def restore(
        heading: _Heading, units: _Words, is_finite: NDArray[np.bool_], scale: Scale
    ) -> Column: ...
    @staticmethod
    def find(columns: Sequence[Column], format: str, name: str) -> int: ...
    def arrays(self) -> tuple[_Words, NDArray[np.bool_]]: ...
    @property
    def heading(self) -> _Heading: ...
    @property
    def scale(self) -> Scale: ...

@final
class Edges:
    def __new__(
        cls,
        tails: NDArray[Any],
        heads: NDArray[Any],
        weights: NDArray[Any],
        vertex_count: int,
        compressed: bool,
        undirected: bool,
        name: Callable[[int], str],
    ) -> Self: ...
    @staticmethod
    def restore(
        given: _Given,
        reverse_weights: _Words,
        ways: _Bytes,
        scale: Scale,
        counts: tuple[int, int],
        given_weights: NDArray[np.float64] | None,
    ) -> Edges: ...
    @staticmethod
    def restore_open(
        given: _Given,
        positions: _Positions | None,
        scale: Scale,
        vertex_count: int,
        undirected: bool,
    ) -> Edges: ...
    def arrays(self) -> tuple[_Vertices, _Vertices, _Words, _Words | None, _Bytes]: ...
    def given_weights(self) -> NDArray[np.float64] | None: ...
    def extras(self) -> _Bytes | None: ...
    def with_extras(self, extras: _Bytes) -> Edges: ...
    def without_centroids(self) -> Edges: ...
    def labels(self) -> NDArray[np.int64] | list[str] | None: ...
    def cost_scale(self) -> tuple[Scale, str | None]: ...
    def columns(self) -> list[Column]: ...
    @property
    def format(self) -> str: ...
    @property
    def scale(self) -> Scale: ...
    @property
    def centroid_count(self) -> int: ...
    @property
    def notices(self) -> list[str]: ...
    @property
    def vertex_count(self) -> int: ...
    @property
    def edge_count(self) -> int: ...
    @property
    def position_count(self) -> int: ...
    @property
    def undirected(self) -> bool: ...

@final
class Network:
    def __new__(cls, edges: Edges, settings: _Settings, name: Callable[[int], str]) -> Self: ...
    def clone(self) -> Network: ...
    @property
    def edges(self) -> Edges: ...
    @property
    def scale(self) -> Scale: ...
    def with_weights(self, weights: NDArray[Any], each_way: bool) -> Network: ...
    def without(self, positions: _Positions) -> Network: ...
    def save(self, path: str, ids: list[str] | None, columns: Sequence[Column]) -> None: ...
    def snap(
        self, points: NDArray[np.float64]
    ) -> tuple[_Vertices, NDArray[np.float64], list[str]]: ...
    def coordinates(self) -> NDArray[np.float64] | None: ...
    def line(self, vertices: list[int], edges: list[int]) -> NDArray[np.float64]: ...
    def prepare(self) -> None: ...
    def costs(self, request: _Request, dtype: str, costs: _Bytes, progress: _Progress) -> None: ...
    def trees(
        self,
        request: _Request,
        nearest: bool,
        costs: _Bytes,
        predecessors: NDArray[np.uint32] | None,
    ) -> None: ...
    def within(
        self, request: _Request, dtype: str, progress: _Progress
    ) -> tuple[NDArray[np.int64], _Vertices, _Bytes]: ...
    def pairs(
        self,
        ends: tuple[_Vertices, _Vertices],
        cutoff: int | None,
        dtype: str,
        costs: _Bytes,
        progress: _Progress,
    ) -> None: ...
    def nearest(
        self, request: _Request, k: int | None, dtype: str, costs: _Bytes, progress: _Progress
    ) -> NDArray[np.int64]: ...
    def cost(self, pair: tuple[int, int], cutoff: int | None, dtype: str) -> bytes: ...
    def path(self, source: int, target: int) -> _Steps | None: ...
    def paths(
        self, ends: tuple[_Vertices, _Vertices], dtype: str, costs: _Bytes, progress: _Progress
    ) -> Paths: ...
    def summaries(
        self, request: _Request, progress: _Progress
    ) -> tuple[NDArray[np.int64], _Words, _Words, _Words]: ...
    def verify(self, request: _Request, costs: NDArray[Any], tolerance: float) -> None: ...

@final
class Paths:
    def path(self, pair: int) -> _Steps | None: ...
    def flat(self) -> tuple[_Positions, NDArray[np.int64]]: ...

@final
class Store:
    def __new__(
        cls,
        graph: Network,
        ids: list[str] | None,
        path: str,
        request: _Request,
        dtype: str,
        create: bool,
    ) -> Self: ...
    def rows_per_block(self) -> int: ...
    def survey(self) -> tuple[list[int], str | None]: ...
    def fill(self, blocks: list[int]) -> int: ...
