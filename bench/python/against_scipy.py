"""Times `dijkstra` from a SciPy matrix to a float64 array, ours and SciPy's in turns.

SciPy's runs on one thread, so for many sources it is also timed with them split among a process
for each core. Its time is that of a sample of the sources, scaled up.
"""

import multiprocessing
import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

import minplus

ROUNDS = 3
SOURCES = 1024
SAMPLE = 32
SMALL_CALLS = 2000


def read_dimacs(path: str) -> Any:
    tails, heads, weights = np.loadtxt(path, np.int32, comments=("c", "p"), usecols=(1, 2, 3)).T
    return matrix_of(tails - 1, heads - 1, weights)


def matrix_of(tails: NDArray[Any], heads: NDArray[Any], weights: NDArray[Any]) -> Any:
    """In the types that SciPy searches, so that it converts nothing."""
    count = int(tails.max()) + 1
    ends = tails.astype(np.int32), heads.astype(np.int32)
    return csr_array((weights.astype(np.float64), ends), (count, count))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def scipy_seconds(matrix: Any, sources: NDArray[Any]) -> float:
    return timed(lambda: csgraph.dijkstra(matrix, indices=sources))[0]


def many_sources(matrix: Any, sources: NDArray[Any]) -> list[float]:
    """The median seconds of ours, SciPy's, and SciPy's on every core."""
    sample, cores = sources[:SAMPLE], os.cpu_count() or 1
    rounds = []
    with multiprocessing.Pool(cores) as pool:
        for _ in range(ROUNDS):
            ours, found = timed(lambda: minplus.csgraph.dijkstra(matrix, indices=sources))
            theirs, expected = timed(lambda: csgraph.dijkstra(matrix, indices=sample))
            np.testing.assert_allclose(found[:SAMPLE], expected, rtol=0, atol=1e-11)
            del found
            # Sending the matrix and the rows between processes is not counted.
            split = max(pool.map(partial(scipy_seconds, matrix), [sample] * cores, 1)) / cores
            rounds.append((ours, theirs * len(sources) / SAMPLE, split * len(sources) / SAMPLE))
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def one_source(matrix: Any) -> list[float]:
    """The median seconds of a call of ours, and of SciPy's."""
    rounds = []
    for call in range(SMALL_CALLS):
        source = call % matrix.shape[0]
        ours, found = timed(partial(minplus.csgraph.dijkstra, matrix, indices=source))
        theirs, expected = timed(partial(csgraph.dijkstra, matrix, indices=source))
        assert np.allclose(found, expected, rtol=0, atol=1e-11)
        rounds.append((ours, theirs))
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def main(paper100k: str) -> None:
    random = np.random.default_rng(1)
    whole = read_dimacs(paper100k)
    floats = whole.copy()
    floats.data = random.random(whole.nnz)
    sources = random.choice(whole.shape[0], SOURCES, replace=False)

    print(f"| Case | minplus | SciPy {scipy.__version__} | Ratio | To SciPy on all cores |")
    print("| --- | --- | --- | --- | --- |")
    for weights, matrix in (("whole", whole), ("float", floats)):
        ours, theirs, split = many_sources(matrix, sources)
        case = f"paper100k, {SOURCES:,} sources, {weights} weights"
        print(
            f"| {case} | {ours:.2f} s | {theirs:.1f} s | {theirs / ours:.0f}× | {split / ours:.0f}× |"
        )

    tails, heads = np.repeat(np.arange(1000), 5), random.integers(0, 1000, 5000)
    for weights, data in (("whole", random.integers(1, 100, 5000)), ("float", random.random(5000))):
        ours, theirs = one_source(matrix_of(tails, heads, data))
        case = f"1,000 vertices, 1 source, {weights} weights"
        print(f"| {case} | {ours * 1e6:.0f} µs | {theirs * 1e6:.0f} µs | {theirs / ours:.1f}× | |")


if __name__ == "__main__":
    main(sys.argv[1])
