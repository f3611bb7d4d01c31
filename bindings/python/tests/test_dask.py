"""The lazy array and the store, on a local cluster of two worker processes."""

import contextlib
import itertools
import math
import os
import shutil
import signal
from functools import partial
from types import SimpleNamespace

import cloudpickle
import dask
import distributed
import numpy as np
import pandas as pd
import pytest
import zarr
from support import TOWN, VILLAGE, command, random_graph

import minplus
import minplus.dask


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["local_directory"] = tmp_path_factory.mktemp("dask")
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def files_of(store):
    return {f.relative_to(store): f.read_bytes() for f in store.rglob("*") if f.is_file()}


def test_the_lazy_array_is_the_matrix():
    graph = minplus.Graph.from_file(TOWN)
    asked = {"sources": ["Quay", "Mill", "Quay"], "targets": ["Depot", "Bridge"], "cutoff": 9}
    lazy = minplus.dask.costs(graph, **asked, size=2)
    assert lazy.chunks == ((2, 1), (2,))
    assert lazy.compute().tolist() == graph.costs(**asked).tolist()
    assert minplus.dask.costs(graph, []).compute().shape == (0, graph.vertex_count)


def test_arrays_may_arrive_unaligned():
    lazy = minplus.dask.costs(minplus.Graph([0], [1], [5]), [0, 1], [1, 0], size=1)
    buffers = []
    sent = cloudpickle.dumps(lazy, 5, buffer_callback=buffers.append)
    shifted = [memoryview(b"?" + buffer.raw())[1:] for buffer in buffers]
    assert cloudpickle.loads(sent, buffers=shifted).compute().tolist() == [[5, 0], [0, math.inf]]


def test_a_panic_in_a_task_is_an_error(monkeypatch):
    class PanicException(BaseException):
        pass

    def panic(*_):
        raise PanicException("out of bounds")

    monkeypatch.setattr(minplus.Graph, "_dense", panic)
    with pytest.raises(RuntimeError, match="a fault in minplus: out of bounds"):
        minplus.dask.costs(minplus.Graph([0], [1])).compute(scheduler="sync")


def test_only_the_blocks_that_are_used_are_made():
    lazy = minplus.dask.costs(minplus.Graph([0], [999_999], [5]), dtype="uint16")
    assert (lazy.nbytes, lazy[0, -1].compute()) == (2 * 10**12, 5)


def test_workers_get_new_weights_and_a_store_tells_them_from_the_old(client, tmp_path):
    graph = random_graph(300).prepare()
    rush = graph.with_weights(graph.edges.weights[::-1] / 2).without(range(100))
    expected = minplus.Graph(*rush.edges).costs()
    assert (client.compute(minplus.dask.costs(rush)).result(timeout=120) == expected).all()
    assert minplus.dask.to_zarr(rush, tmp_path / "costs.zarr") == 300
    assert minplus.dask.to_zarr(minplus.Graph(*rush.edges), tmp_path / "costs.zarr") == 0
    with pytest.raises(FileExistsError):
        minplus.dask.to_zarr(graph, tmp_path / "costs.zarr")


def test_workers_obey_turn_rules_and_their_store_is_the_commands(client, tmp_path):
    ours, theirs, turns = tmp_path / "ours.zarr", tmp_path / "theirs.zarr", tmp_path / "turns.csv"
    turns.write_text("from,via,to,penalty\n1,2,3,0.0001\n")
    command("costs", VILLAGE, "--profile", "car", "--turns", turns, "--all", "-o", theirs)
    graph = minplus.Graph.from_file(VILLAGE, profile="car", turns=turns)
    client.compute(minplus.dask.to_zarr(graph, ours, compute=False)).result(timeout=120)
    assert files_of(ours) == files_of(theirs)


def test_a_worker_prepares_the_graph_once(client):
    def count_preparations():
        prepare = minplus.Graph._prepare
        minplus.Graph.preparations = 0

        def counted(graph):
            minplus.Graph.preparations += 1
            return prepare(graph)

        minplus.Graph._prepare = counted

    client.run(count_preparations)
    graph = random_graph(2000)
    lazy = minplus.dask.costs(graph, size=50, dtype="uint16")
    assert (client.compute(lazy).result(timeout=120) == graph.costs(dtype="uint16")).all()
    assert max(client.run(lambda: minplus.Graph.preparations).values()) == 1


def test_the_store_is_the_commands_though_a_worker_is_killed(client, tmp_path):
    file, ours, theirs = tmp_path / "graph.gr", tmp_path / "ours.zarr", tmp_path / "theirs.zarr"
    command("generate", "paper", "--vertices", 3000, "--degree", 5, "--seed", 1, "-o", file)
    command("costs", file, "--all", "--dtype", "uint16", "-o", theirs)
    graph, victim = minplus.Graph.from_file(file), tmp_path / "victim"

    def kill_one_worker_in_its_second_task():
        open_store, tasks = minplus.dask._Blocks.open, itertools.count()

        def fill(store, blocks):
            if next(tasks) == 1:
                with contextlib.suppress(FileExistsError):
                    victim.mkdir()
                    store.fill(blocks[:1])
                    os.kill(os.getpid(), signal.SIGKILL)
            return store.fill(blocks)

        minplus.dask._Blocks.open = lambda job: SimpleNamespace(fill=partial(fill, open_store(job)))

    client.run(kill_one_worker_in_its_second_task)
    processes = set(client.run(os.getpid).values())
    job = minplus.dask.to_zarr(graph, ours, dtype="uint16", size=512, compute=False)
    assert client.compute(job).result(timeout=120) == 3000
    assert len(processes - set(client.run(os.getpid).values())) == 1
    assert files_of(ours) == files_of(theirs)


def test_a_damaged_store_is_mended_with_a_warning(tmp_path):
    graph, store = minplus.Graph.from_file(TOWN), tmp_path / "costs.zarr"
    with dask.config.set(scheduler="sync"):
        minplus.dask.to_zarr(graph, store)
        sound = files_of(store)
        os.truncate(store / "costs/c/0/0", 20)
        shutil.rmtree(store / "source/c")
        with pytest.warns(UserWarning, match="was damaged, so costs/c/0/0 and 1 other file"):
            assert minplus.dask.to_zarr(graph, store) == graph.vertex_count
    assert files_of(store) == sound


def test_each_resumes_what_the_other_began(tmp_path):
    file, store = tmp_path / "graph.csv", tmp_path / "costs.zarr"
    ends = np.random.default_rng(1).integers(0, 600, (2, 5000))
    frame = pd.DataFrame({"source": ends[0], "target": ends[1], "weight": ends.sum(0) / 100})
    frame.to_csv(file, index=False)
    graph, job = (
        minplus.Graph.from_frame(frame),
        ("costs", file, "--all", "--cutoff", 12.5, "-o", store),
    )

    command(*job)
    whole = files_of(store)
    assert minplus.dask.to_zarr(graph, store, cutoff=12.5) == 0
    shutil.rmtree(store / "costs" / "c" / "1")
    assert minplus.dask.to_zarr(graph, store, cutoff=12.5) == 256
    assert files_of(store) == whole

    shutil.rmtree(store)
    minplus.dask.to_zarr(graph, store, cutoff=12.5, compute=False)
    command(*job)
    assert files_of(store) == whole


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_a_store_of_float_weights_holds_the_same_costs(tmp_path, dtype):
    columns = {"source": ["a", "b"], "target": ["b", "c"], "weight": np.array([math.pi, math.e])}
    graph = minplus.Graph.from_frame(columns)
    minplus.dask.to_zarr(graph, tmp_path, ["b", "a"], dtype=dtype)
    group = zarr.open_group(tmp_path, mode="r")
    assert group["source"][:].tolist() == ["b", "a"]
    assert group["costs"][:].tolist() == graph.costs(["b", "a"], dtype=dtype).tolist()

    # The same whole numbers, of another unit.
    doubled = minplus.Graph.from_frame(columns | {"weight": columns["weight"] * 2})
    before = files_of(tmp_path)
    with pytest.raises(FileExistsError, match="another graph"):
        minplus.dask.to_zarr(doubled, tmp_path, ["b", "a"], dtype=dtype)
    assert files_of(tmp_path) == before


def test_a_store_that_a_worker_cannot_see_is_an_error(tmp_path):
    job = minplus.dask.to_zarr(random_graph(10), tmp_path / "costs.zarr", compute=False)
    shutil.rmtree(tmp_path / "costs.zarr")
    with pytest.raises(FileNotFoundError, match=r"costs\.zarr"):
        dask.compute(job)
