"""What a route costs from Python, on a prepared graph. The argument is the graph's file."""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

import minplus

PAIRS = 20_000
RUNS = 3


def main() -> None:
    graph = minplus.Graph.from_file(sys.argv[1], threads=1).prepare()
    sources, targets = np.random.default_rng(1).choice(np.unique(graph.edges.tails), (2, PAIRS))
    pairs = list(zip(sources.tolist(), targets.tolist(), strict=True))

    def loop(call: Callable[[int, int], object]) -> None:
        for source, target in pairs:
            call(source, target)

    calls: dict[str, Callable[[], object]] = {
        "`costs(a, b)` in a loop": lambda: loop(graph.costs),
        "`pairs`": lambda: graph.pairs(sources, targets),
        "`path(a, b)` in a loop": lambda: loop(graph.path),
        "`paths`, with its `edges`": lambda: graph.paths(sources, targets).edges,
    }
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(RUNS):
        for name, call in calls.items():
            began = time.perf_counter()
            call()
            seconds[name].append(time.perf_counter() - began)
    print("| Call, on one thread | Microseconds a pair |\n| --- | --- |")
    for name, runs in seconds.items():
        print(f"| {name} | {statistics.median(runs) / PAIRS * 1e6:.1f} |")


if __name__ == "__main__":
    main()
