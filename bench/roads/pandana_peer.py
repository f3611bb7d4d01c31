"""pandana as a peer. bench/common/src/program.rs describes what it reads and prints."""

import ctypes
import os
import sys
import time
from typing import Any

import numpy as np

# Its compiled core, so that neither its tables in pandas nor its k-d tree count against it.
from pandana.cyaccess import cyaccess
from threadpoolctl import threadpool_limits

# It counts in thousandths, in 32 bits.
UNIT = 1000
ITS_NO_PATH = 2**32 - 1
NO_PATH = 2**64 - 1


class HeapInfo(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = (("fields", ctypes.c_size_t * 10),)


def heap_bytes_in_use() -> int:
    mallinfo2 = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if mallinfo2 is None:
        return 0
    mallinfo2.restype = HeapInfo
    fields = mallinfo2().fields
    mapped, allocated = fields[4], fields[7]
    return int(mapped + allocated)


def prepare(path: str) -> tuple[int, Any]:
    words = np.fromfile(path, dtype=np.uint32).astype(np.int64)
    vertex_count, edge_count = words[:2]
    offsets, heads, weights = np.split(words[2:], [vertex_count + 1, vertex_count + 1 + edge_count])
    vertices, places = np.arange(vertex_count), np.zeros((vertex_count, 2))
    edges = np.column_stack([np.repeat(vertices, np.diff(offsets)), heads])
    # It rounds down.
    impedances = (weights[np.newaxis] + 0.5) / UNIT
    began = time.perf_counter_ns()
    network = cyaccess(vertices, places, edges, impedances, False)
    return time.perf_counter_ns() - began, network


def routes(network: Any, sources: Any, targets: Any, unpack: bool) -> list[int]:
    solve = network.shortest_paths if unpack else network.shortest_path_distances
    began = time.perf_counter_ns()
    solve(sources, targets, 0)
    took = time.perf_counter_ns() - began
    costs = (round(cost * UNIT) for cost in network.shortest_path_distances(sources, targets, 0))
    return [took, *(NO_PATH if cost == ITS_NO_PATH else cost for cost in costs)]


def main() -> None:
    # It reports its progress on standard output.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    print("ready", file=answers, flush=True)
    network = None
    while request := sys.stdin.readline().strip():
        verb, argument = request.split(" ", 1)
        sources = np.array(sys.stdin.readline().split(), dtype=np.int64)
        targets = np.array(sys.stdin.readline().split(), dtype=np.int64)
        answer = []
        if verb == "prepare":
            network = None
            before = heap_bytes_in_use()
            took, network = prepare(argument)
            answer = [took, max(heap_bytes_in_use() - before, 0)]
        elif verb in ("costs", "paths"):
            with threadpool_limits(int(argument)):
                answer = routes(network, sources, targets, verb == "paths")
        print(*answer, file=answers, flush=True)


if __name__ == "__main__":
    main()
