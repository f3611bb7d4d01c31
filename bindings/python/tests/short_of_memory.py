"""Makes one kind of call with less and less memory withheld, until it succeeds.

Each attempt must give the right answer or `MemoryError`, and the next call must work. The exit
status tells whether they did, and the output how many attempts were refused.
"""

import gc
import pickle
import resource
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import astuple
from pathlib import Path

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph

import minplus
from minplus import Graph

COUNT = 60_000
TAILS, HEADS, WEIGHTS = np.arange(COUNT - 1), np.arange(1, COUNT), np.arange(COUNT - 1) % 7 / 4
MATRIX = scipy.sparse.csr_array((WEIGHTS, (TAILS, HEADS)), (COUNT, COUNT))
ROW = np.cumsum([0, *WEIGHTS])
SOURCES = np.arange(3)


def chain(**options):
    return Graph(TAILS, HEADS, WEIGHTS, threads=2, **options)


def from_file(_):
    return Graph.from_file(FILE, threads=2).costs("v0")


def in_a_store(graph):
    with tempfile.TemporaryDirectory() as folder:
        return minplus.dask.to_zarr(graph, folder, SOURCES, compute=False).compute(scheduler="sync")


def from_image(graph):
    graph.save(FILE.with_suffix(".minplus"))
    return Graph.from_file(FILE.with_suffix(".minplus"), threads=2).costs(0)


CALLS = {
    "arrays": lambda _: Graph(TAILS, HEADS, np.where(TAILS == 9, np.inf, WEIGHTS / 3)).costs(0),
    "file": from_file,
    "frame": lambda _: Graph.from_frame({"u": TAILS * 2, "v": HEADS * 2}, weight=None).costs(0),
    "pickle": lambda graph: pickle.loads(pickle.dumps(graph)).costs(0),
    "zones": lambda graph: graph.with_options(zones=HEADS[100:], verify=True).costs(0),
    "dijkstra": lambda _: minplus.csgraph.dijkstra(MATRIX, False, SOURCES, True),
    "prepare": lambda graph: graph.prepare().costs(0),
    "costs": lambda graph: graph.costs(SOURCES),
    "pairs": lambda graph: graph.pairs(TAILS % 3, HEADS),
    "within": lambda graph: graph.within(SOURCES, cutoff=np.inf).data,
    "nearest": lambda graph: graph.nearest(SOURCES).index,
    "path": lambda graph: graph.path(0, COUNT - 1).costs,
    "paths": lambda graph: graph.paths(SOURCES, HEADS[-3:]).edges,
    "weights": lambda graph: graph.with_weights(graph.edges.weights * 3).without(9).costs(0),
    "trees": lambda graph: graph.trees(SOURCES),
    "skims": lambda graph: graph.skims(SOURCES, None, {"tails": TAILS})["tails"],
    "flows": lambda graph: graph.flows(SOURCES, SOURCES, np.eye(len(SOURCES)) / 3),
    "betweenness": lambda graph: graph.betweenness(SOURCES, edges=True),
    "image": from_image,
    "summaries": lambda graph: astuple(graph.summaries(TAILS[:20_000], cutoff=0)),
    "verify": lambda graph: graph.verify(ROW, 0),
    "store": in_a_store,
}


# `ulimit -v` and `ulimit -d`, each with the field of /proc/self/statm that counts against it.
LIMITS = [(resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)]


@contextmanager
def room_for(size, limit, field):
    gc.collect()
    used = int(Path("/proc/self/statm").read_text().split()[field]) * resource.getpagesize()
    limits = resource.getrlimit(limit)
    resource.setrlimit(limit, (used + size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(limit, limits)


def refusals(call):
    expected, room, count = call(chain()), 200_000, 0
    while True:
        graph = chain()
        try:
            with room_for(room, *LIMITS[count % 2]):
                found = call(graph)
        except MemoryError:
            assert graph.costs(0, 5) == ROW[5]
            room, count = room * 4 // 3, count + 1
        else:
            np.testing.assert_array_equal(found, expected)
            return count


if __name__ == "__main__":
    if sys.argv[1] == "store":
        import minplus.dask
    with tempfile.TemporaryDirectory() as folder:
        FILE = Path(folder, "chain.csv")
        rows = (f"v{tail},v{tail + 1},{weight}\n" for tail, weight in enumerate(WEIGHTS))
        FILE.write_text("from,to,weight\n" + "".join(rows))
        print(refusals(CALLS[sys.argv[1]]))
