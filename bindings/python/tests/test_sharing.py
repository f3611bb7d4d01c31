"""Many threads on one graph, and too little memory or no thread to be had."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import minplus

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

THREADS = 8
# So that the C library gives freed memory back at once, and reserves none for each thread.
PLAIN_MALLOC = {"MALLOC_MMAP_THRESHOLD_": "65536", "MALLOC_ARENA_MAX": "1"}


def in_child(*arguments, **variables):
    """The output of another Python, which must end well."""
    environment = os.environ | PLAIN_MALLOC | variables
    child = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True, check=False
    )
    assert child.returncode == 0, child.stderr
    return child.stdout


class Enough(Exception):
    pass


@pytest.mark.parametrize("is_prepared", [False, True])
def test_eight_threads_search_at_once(is_prepared):
    count = 30_000
    graph = minplus.Graph(np.arange(count), np.roll(np.arange(count), -1), threads=1)
    assert not is_prepared or graph.prepare() is graph
    is_under_way = [False] * THREADS
    all_under_way = threading.Event()

    def search(thread):
        def watch(done, total):
            is_under_way[thread] = 0 < done < total
            if all(is_under_way):
                all_under_way.set()
            if all_under_way.is_set():
                raise Enough

        with pytest.raises(Enough):
            graph.summaries(np.arange(500_000) % count, progress=watch)
        return graph.path(thread, 2 * thread).cost

    with ThreadPoolExecutor(THREADS) as pool:
        assert list(pool.map(search, range(THREADS))) == list(range(THREADS))


ONE_COPY = """
import threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np, minplus

def resident():
    return int(open("/proc/self/statm").read().split()[1])

random = np.random.default_rng(1)
(tails, heads), weights = random.integers(0, 1000, (2, 1_000_000)), random.random(1_000_000)
first = minplus.Graph(tails, heads, weights, threads=1)
expected, before = first.costs(range(8)), resident()
graph = first.with_options().prepare()
one_copy, sizes = resident() - before, []
together = threading.Barrier(8, lambda: sizes.append(resident()), timeout=120)

def row(source):
    has_met = []
    def meet(done, total):
        if done == total > 0 and not has_met:
            has_met.append(together.wait())
    return graph.costs(source, progress=meet)

with ThreadPoolExecutor(8) as pool:
    assert (np.array(list(pool.map(row, range(8)))) == expected).all()
print(one_copy, sizes[0] - before - one_copy)
"""


def test_eight_threads_share_one_copy_of_the_graph():
    one_copy, for_the_threads = map(int, in_child("-c", ONE_COPY).split())
    assert for_the_threads < one_copy / 2


def test_a_prepared_graph_answers_as_before():
    side = 40
    grid = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([grid[:-1].ravel(), grid[:, :-1].ravel()])
    heads = np.concatenate([grid[1:].ravel(), grid[:, 1:].ravel()])
    weights = np.random.default_rng(1).random(len(tails))
    graph = minplus.Graph(tails, heads, weights, directed=False, zones=[45])
    costs, path = graph.costs(range(100)), graph.path(0, grid.size - 1)
    assert graph.prepare().prepare() is graph
    assert (graph.costs(range(100)) == costs).all() and graph.path(0, grid.size - 1) == path


CALLS = (
    "arrays file frame pickle zones dijkstra prepare costs pairs within nearest path summaries "
    "paths weights trees skims flows betweenness image verify store"
)


@pytest.mark.parametrize("call", CALLS.split())
def test_memory_that_runs_out_is_an_error_and_the_next_call_works(call):
    script = os.path.join(os.path.dirname(__file__), "short_of_memory.py")
    assert int(in_child(script, call)) > 0


BILLION = """
import resource, minplus, pytest
resource.setrlimit(resource.RLIMIT_AS, (2_000_000 << 10,) * 2)
with pytest.raises(MemoryError):
    minplus.Graph([0], [1], vertex_count=10**9).costs(0, 1)
print(minplus.Graph([0], [1]).costs(0, 1))
"""


def test_a_billion_vertices_under_a_limit_are_an_error():
    assert in_child("-c", BILLION, OPENBLAS_NUM_THREADS="1") == "1.0\n"


NO_THREADS = """
import sys, numpy as np, minplus, minplus.dask
ring, calls = minplus.Graph(np.arange(3000), np.roll(np.arange(3000), -1), threads=4), []
print(ring.summaries(range(400), progress=lambda *call: calls.append(call)).farthest.max(), calls)
print(ring.prepare().costs(5, 4), minplus.Graph.from_file(sys.argv[1]).costs("a", "b"))
print(minplus.dask.to_zarr(ring, sys.argv[2], range(300), compute=False).compute(scheduler="sync"))
"""


def test_work_is_done_on_the_calling_thread_if_no_other_can_be_started(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("from,to,minutes\n" + "a,b,4\n" * 200_000)
    # No system can give a thread such a stack.
    output = in_child("-c", NO_THREADS, file, tmp_path / "costs.zarr", RUST_MIN_STACK=str(2**60))
    assert output == "2999 [(400, 400)]\n2999.0 4.0\n300\n"


ONLY_A_STACK = """
import os, resource, minplus
graph = minplus.Graph([0], [1])
for room in range(2_000_000, 2_400_000, 4096):
    if not (child := os.fork()):
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + room,) * 2)
        os._exit(int(graph.costs(0, 1, progress=lambda done, total: None)))
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


def test_no_thread_is_started_where_there_is_room_for_its_stack_alone():
    output = in_child("-c", ONLY_A_STACK, MALLOC_ARENA_MAX="8", OPENBLAS_NUM_THREADS="1")
    assert set(output.split()) == {"1"}
