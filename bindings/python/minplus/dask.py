"""Cost matrices that outgrow one machine. This needs the extra `minplus[dask]`.

The graph is one key of the Dask computation, so a worker receives and prepares it once, however
many blocks it makes. Dask does the scheduling, and makes again what a lost worker had begun.
"""

import contextlib
import os
import uuid
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._costs import Request
from ._errors import warn
from ._graph import Graph
from ._ids import Vertices
from ._sharing import Lazy

try:
    import dask
    import dask.array
    import distributed
except ImportError as error:
    raise ImportError("minplus.dask needs Dask: install minplus with its extra [dask]") from error

__all__ = ["costs", "to_zarr"]

# A task of this many vertices and edges, over all its searches, takes some seconds.
_TASK_WORK = 1 << 32
# Enough sources to fill the vector lanes of a few threads.
_LEAST_TASK_ROWS = 256
# Enough tasks to keep a small cluster busy, however small the job.
_LEAST_TASKS = 64


def costs(
    graph: Graph,
    sources: Any = None,
    targets: Any = None,
    *,
    size: int | None = None,
    cutoff: float | None = None,
    dtype: DTypeLike = np.float64,
) -> Any:
    """`graph.costs(...)` as a lazy, two-dimensional Dask array, in blocks of `size` sources.

    By default a block is about 128 MB.
    """
    request, dtype = graph._request(sources, targets, cutoff), graph._dtype(dtype)
    rows = graph._batch_size(request, dtype, size)
    if size is None:
        rows = min(rows, _task_rows(graph))
    vertices = dask.array.from_array(request.sources, chunks=rows)
    return dask.array.map_blocks(
        _block,
        vertices,
        _shared(_Rows(graph, request, dtype)),
        token="minplus-costs",
        new_axis=1,
        chunks=(vertices.chunks[0], graph._shape(request)[1:]),
        meta=np.empty((0, 0), dtype),
    )


def to_zarr(
    graph: Graph,
    path: str | os.PathLike[str],
    sources: Any = None,
    targets: Any = None,
    *,
    size: int | None = None,
    cutoff: float | None = None,
    dtype: DTypeLike = np.float64,
    compute: bool = True,
) -> Any:
    """Writes the Zarr store that `minplus costs -o PATH` does, or the blocks that it still lacks.

    Every worker must see `path` under the same name. A task makes about `size` sources. Returns
    the number of rows written, or with `compute=False` a `Delayed` that writes them and gives it.
    Raises `FileExistsError` if `path` holds anything else, such as another graph's store.
    What is damaged in the store is made again, with a warning.
    """
    path = os.fsdecode(path)
    if "://" in path:
        raise ValueError(f"{path} is a URL; a store is a folder that every worker can write to")
    request, dtype = graph._request(sources, targets, cutoff), graph._dtype(dtype)
    size = None if size is None else graph._batch_size(request, dtype, size)
    job = _Blocks(graph, request, dtype, os.path.abspath(path))
    store = job.open(create=True)
    (missing, damage), block_rows = store.survey(), store.rows_per_block()
    if damage:
        warn(damage)
    if size is None:
        size = max(
            min(_task_rows(graph), len(missing) * block_rows // _LEAST_TASKS), _LEAST_TASK_ROWS
        )
    step = max(1, size // block_rows)

    shared, fill = _shared(job), dask.delayed(_fill, name="minplus-fill")
    tasks = [fill(shared, missing[at : at + step]) for at in range(0, len(missing), step)]
    written = dask.delayed(sum)(tasks)
    return written.compute() if compute else written


class _Rows:
    """What a worker needs to make any block of the lazy array."""

    def __init__(self, graph: Graph, request: Request, dtype: str) -> None:
        self.graph, self.dtype = graph, dtype
        self.request = request._replace(sources=request.sources[:0])
        self.local: Lazy[Graph] = Lazy()


class _Blocks:
    """What a worker needs to fill any block of the store."""

    def __init__(self, graph: Graph, request: Request, dtype: str, path: str) -> None:
        self.graph, self.request, self.dtype, self.path = graph, request, dtype, path
        self.local: Lazy[_native.Store] = Lazy()

    def open(self, create: bool = False) -> _native.Store:
        graph = _for_worker(self.graph)
        ids = graph._ids.spelled()
        return _native.Store(graph._prepare(), ids, self.path, self.request, self.dtype, create)


@contextlib.contextmanager
def _panics_as_errors() -> Iterator[None]:
    """A Rust panic is no `Exception` and does not pickle, so the client would wait for ever."""
    try:
        yield
    except BaseException as error:
        if type(error).__name__ != "PanicException":
            raise
        raise RuntimeError(f"a fault in minplus: {error}") from None


def _block(sources: Vertices, job: _Rows) -> NDArray[Any]:
    with _panics_as_errors(), job.local.lock:
        graph = job.local.get(lambda: _for_worker(job.graph))
        return graph._dense(job.request._replace(sources=sources), job.dtype)


def _fill(job: _Blocks, blocks: list[int]) -> int:
    with _panics_as_errors(), job.local.lock:
        return job.local.get(job.open).fill(blocks)


def _shared(job: object) -> Any:
    return dask.delayed(job, name=f"minplus-graph-{uuid.uuid4().hex}", traverse=False)


def _for_worker(graph: Graph) -> Graph:
    """A worker's tasks take turns at the graph, and each uses as many threads as the worker has."""
    try:
        worker = distributed.get_worker()
    except ValueError:
        return graph
    return graph.with_options(threads=graph._settings.threads or worker.state.nthreads)


def _task_rows(graph: Graph) -> int:
    rows = _TASK_WORK // (graph.vertex_count + graph.edge_count + 1)
    return max(1, rows // _LEAST_TASK_ROWS) * _LEAST_TASK_ROWS
