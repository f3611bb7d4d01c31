"""SciPy's Dijkstra as a peer. src/peers/process.rs describes what it reads and prints."""

import sys
import time

import numpy as np
from scipy.sparse import csr_array  # type: ignore[import-untyped, unused-ignore]
from scipy.sparse.csgraph import dijkstra  # type: ignore[import-untyped, unused-ignore]


def main() -> None:
    words = np.fromfile(sys.argv[1], dtype=np.int32)
    vertex_count, edge_count = words[:2]
    offsets, heads, weights = np.split(words[2:], [vertex_count + 1, vertex_count + 1 + edge_count])
    graph = csr_array((weights.astype(float), heads, offsets), shape=(vertex_count, vertex_count))
    print("ready", flush=True)
    while sources := [int(word) for word in sys.stdin.readline().split()]:
        began = time.perf_counter_ns()
        costs = dijkstra(graph, indices=sources)
        totals = costs.sum(axis=1, where=np.isfinite(costs))
        print(time.perf_counter_ns() - began, *map(int, totals), flush=True)


if __name__ == "__main__":
    main()
