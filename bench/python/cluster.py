"""Writes a sample of paper1m's rows on a local cluster, and sizes all pairs from its rates."""

import os
import pickle
import sys
import tempfile
import time
from pathlib import Path

import distributed
import numpy as np

import minplus
import minplus.dask

WORKERS = min(os.cpu_count() or 1, 2)
SOURCES = 512


def measure(graph: minplus.Graph, dtype: str) -> tuple[float, float]:
    """The core-seconds and the stored bytes of a source, with the workers' start-up counted."""
    sources = np.random.default_rng(1).choice(graph.vertices, SOURCES, replace=False)
    with tempfile.TemporaryDirectory() as store:
        job = minplus.dask.to_zarr(graph, store, sources, dtype=dtype, compute=False)
        start = time.perf_counter()
        assert job.compute() == SOURCES
        seconds = time.perf_counter() - start
        stored = sum(file.stat().st_size for file in Path(store, "costs").rglob("*"))
    return seconds * WORKERS / SOURCES, stored / SOURCES


def main(paper1m: str) -> None:
    graph = minplus.Graph.from_file(paper1m)
    dtypes, count = ("uint16", "float64"), graph.vertex_count
    with (
        distributed.LocalCluster(
            n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster),
    ):
        seconds, stored = np.transpose([measure(graph, dtype) for dtype in dtypes])
    sizes = np.array([np.dtype(dtype).itemsize for dtype in dtypes])
    sent = np.full(len(dtypes), len(pickle.dumps(graph)))

    print("| paper1m | `uint16` | `float64` |\n| --- | --- | --- |")
    for title, values, style in [
        ("Measured: core time a source", seconds * 1e3, "{:.0f} ms"),
        ("Measured: stored a source", stored / 1e6, "{:.2f} MB"),
        ("Measured: graph sent to a worker", sent / 1e6, "{:.0f} MB"),
        ("Estimate: core-hours for all pairs", seconds * count / 3600, "{:.1f}"),
        ("Estimate: matrix before compression", sizes * count**2 / 1e12, "{:.0f} TB"),
        ("Estimate: storage, and traffic to it", stored * count / 1e12, "{:.2f} TB"),
        ("Estimate: time on 64 cores", seconds * count / 64 / 60, "{:.0f} min"),
        ("Estimate: write rate of 64 cores", stored / seconds * 64 * 8 / 1e9, "{:.0f} Gbit/s"),
    ]:
        print(f"| {title} | {' | '.join(map(style.format, values))} |")


if __name__ == "__main__":
    main(sys.argv[1])
