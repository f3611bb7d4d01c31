"""Many paths, new weights, closed edges and images."""

import csv
import io
import multiprocessing
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import INF, TOWN, command, edge_lists, graph_of, seeded

import minplus
from minplus import Graph, InputWarning

TIES = st.integers(0, 2)
TWO_WAYS = "source,target,cost,reverse_cost\n1,2,5,7\n2,3,4,-1\n3,4,-1,2\n4,1,-1,-1\n1,3,6,6\n"


def first_cheapest_path(edges, source, target, directed):
    """The cost and the edges, by trying every simple path in the order of the edges."""
    best = (INF, None)

    def walk(vertex, cost, seen, taken):
        nonlocal best
        if cost >= best[0]:
            return
        if vertex == target:
            best = cost, taken
            return
        for position, (tail, head, weight) in enumerate(edges):
            for start, end in [(tail, head)] if directed else [(tail, head), (head, tail)]:
                if start == vertex and end not in seen:
                    walk(end, cost + weight, seen | {end}, [*taken, position])

    walk(source, 0, {source}, [])
    return best


def assert_routes(graph, edges, directed):
    sources, targets = zip(*product(range(graph.vertex_count), repeat=2), strict=True)
    paths = graph.paths(sources, targets)
    for at, pair in enumerate(zip(sources, targets, strict=True)):
        cost, taken = first_cheapest_path(edges, *pair, directed)
        assert paths.cost[at] == graph.costs(*pair) == cost
        assert paths.edges[paths.offsets[at] : paths.offsets[at + 1]].tolist() == (taken or [])
        assert paths[at] == graph.path(*pair)
        assert (paths[at] and paths[at].edges) == taken


@settings(seeded, max_examples=40)
@given(edge_lists(TIES), st.booleans(), st.sampled_from(list(minplus.backends())), st.data())
def test_paths_follow_the_tie_rule_after_new_weights_and_saving(
    tmp_path_factory, listed, directed, backend, data
):
    count, edges = listed[0], listed[1][:16]
    ends = [edge[:2] for edge in edges]
    tails, heads, weights = np.array(edges, np.int64).reshape(-1, 3).T
    options = {"backend": backend, "verify": data.draw(st.booleans())}
    graph = Graph(tails, heads, weights, vertex_count=count, directed=directed, **options)
    if data.draw(st.booleans()):
        graph.prepare()
    new = data.draw(st.lists(TIES | st.just(INF), min_size=len(edges), max_size=len(edges)))
    closed = [at for at in range(len(edges)) if data.draw(st.integers(0, 4)) == 0]
    changed = graph.with_weights(new).without(closed)
    left = [(*end, INF if at in closed else new[at]) for at, end in enumerate(ends)]
    file = tmp_path_factory.mktemp("images") / "graph.minplus"

    assert_routes(changed, left, directed)
    changed.save(file)
    for twin in (Graph.from_file(file, **options), pickle.loads(pickle.dumps(changed))):
        assert list(zip(*twin.edges, strict=True)) == left
        assert_routes(twin, left, directed)
        assert_routes(twin.with_weights(weights), edges, directed)
    assert_routes(graph, edges, directed)


def grid(side=30, **options):
    vertices = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([vertices[:-1].ravel(), vertices[:, :-1].ravel()])
    heads = np.concatenate([vertices[1:].ravel(), vertices[:, 1:].ravel()])
    weights = np.random.default_rng(1).integers(0, 4, len(tails))
    return Graph(tails, heads, weights, directed=False, **options)


def test_paths_on_an_image_are_the_commands_on_the_file(tmp_path):
    graph, (sources, targets) = grid(), np.random.default_rng(2).integers(0, 900, (2, 600))
    rush = graph.prepare().with_weights(graph.edges.weights[::-1] / 4).without(range(0, 900, 7))
    file, pairs, image = (tmp_path / name for name in ("grid.csv", "pairs.csv", "grid.minplus"))
    np.savetxt(file, np.transpose(rush.edges), "%g", ",", header="u,v,weight", comments="")
    np.savetxt(pairs, np.c_[sources, targets], "%d", ",", header="source,target", comments="")
    rush.save(image)
    output = command("path", file, "--undirected", "--pairs", pairs)
    assert command("path", image, "--pairs", pairs) == output

    rows = list(csv.DictReader(io.StringIO(output)))
    paths = Graph.from_file(image).paths(sources, targets)
    assert paths.edges.tolist() == [int(row["edge"]) - 1 for row in rows if row["edge"]]
    costs = [cost for path in paths for cost in (path.costs if path else [INF])]
    assert costs == [float(row["cost"]) for row in rows]


def test_paths_are_a_sequence():
    graph, calls = graph_of("a>b 4, b>c 3, a>c 9"), []
    paths = graph.paths(
        list("acb"), list("cab"), dtype="uint16", progress=lambda *c: calls.append(c)
    )
    assert (len(paths), paths.cost.tolist(), calls[-1]) == (3, [7, 65535, 0], (3, 3))
    assert (paths.edges.tolist(), paths.offsets.tolist()) == ([0, 1], [0, 2, 2, 2])
    assert list(paths) == paths[:] == [graph.path("a", "c"), None, graph.path("b", "b")]
    assert paths[-3] == paths[np.int64(0)]
    assert graph.paths([], []).offsets.tolist() == [0]
    with pytest.raises(IndexError):
        paths[3]
    with pytest.raises(ValueError, match="differ in length"):
        graph.paths(["a"], [])
    with pytest.raises(TypeError, match="does not pickle"):
        pickle.dumps(paths)


def test_one_pairs_cost_is_that_of_the_matrix():
    graph = graph_of("a>b 0.5, b>c 70000")
    for pair, keywords in product(["ab", "ac", "ca"], [{}, {"cutoff": 1}, {"dtype": "float32"}]):
        cost, cell = graph.costs(*pair, **keywords), graph.costs(*map(list, pair), **keywords)[0, 0]
        assert (cost, type(cost)) == (cell, type(cell))
    with pytest.raises(OverflowError, match="from 'a' to 'c'"):
        graph.costs("a", "c", dtype="uint16")


def test_edges_are_listed_as_given():
    tails, heads, weights = graph_of("a>b 4, b>c inf, c>a 0.5", reverse=True).edges
    assert (list(tails), list(heads), list(weights)) == (list("abc"), list("bca"), [4, INF, 0.5])
    assert not weights.flags.writeable
    assert Graph([0], [1], [2**63 - 1]).edges.weights.dtype == np.int64
    assert Graph([0], [1], [2**63]).edges.weights.tolist() == [2**63]


def test_each_way_has_its_own_weight(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text(TWO_WAYS)
    read = Graph.from_file(file, weight="cost", reverse_weight="reverse_cost")
    read.save(tmp_path / "roads.minplus")
    opened = Graph.from_file(tmp_path / "roads.minplus")
    for graph in (read, opened, pickle.loads(pickle.dumps(read))):
        forward, back = graph.edges.weights, graph.reverse_weights
        assert (forward[[0, 1, 3, 4]].tolist(), back[[0, 1, 3, 4]].tolist()) == (
            [5, 4, INF, 6],
            [7, INF, INF, 6],
        )
        assert (graph.with_weights(2 * forward, 2 * back).costs() == 2 * read.costs()).all()
        with pytest.warns(InputWarning, match="a way back had a weight of its own.*: edge 0$"):
            evened = graph.with_weights(forward)
        assert (evened.costs(2, 1), evened.reverse_weights[1]) == (5, INF)
        assert evened.with_weights(forward).costs(2, 1) == 5
        with pytest.warns(InputWarning, match="goes one way stays so.*: edge 1 and 1 more$"):
            assert graph.with_weights([1] * 5, [1] * 5).reverse_weights[1] == INF
        assert graph.without(0).costs(2, 1) == 10


def test_weights_of_two_integer_types_stay_exact():
    graph, odd = Graph([0], [1], directed=False), 2**60 + 1
    for types in (("u8", "i8"), ("i8", "u8")):
        changed = graph.with_weights(*(np.array([odd], type) for type in types))
        assert (changed.path(0, 1).cost, changed.path(1, 0).cost) == (odd, odd)
    with pytest.raises(ValueError, match="way back of edge 0 has the negative"):
        graph.with_weights(np.array([1], "u8"), np.array([-1]))


@pytest.mark.parametrize("small", [0.5, 1, np.pi])
def test_a_huge_weight_is_shown_as_it_was_given(small):
    weights, tails, heads = [small, 2 * small, 1e20, INF], range(4), range(1, 5)
    graph = Graph(tails, heads, weights, directed=False)
    for twin in (graph, graph.without(3), pickle.loads(pickle.dumps(graph))):
        assert twin.edges.weights.tolist() == pytest.approx(weights)
        assert twin.reverse_weights.tolist() == pytest.approx(weights)
    turned = graph.with_weights(weights, weights[::-1])
    assert (turned.edges.weights[2], turned.reverse_weights[1]) == (1e20, 1e20)


def test_a_files_huge_weight_is_not_shown_as_a_smaller_one(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("u,v,weight\n1,2,0.5\n2,3,1.5\n3,4,1e20\n")
    graph = Graph.from_file(file)
    for weights in (lambda: graph.edges.weights, lambda: graph.columns["weight"]):
        with pytest.warns(InputWarning, match="edge 2 is too large"):
            assert weights().tolist() == [0.5, 1.5, INF]


@pytest.mark.parametrize("unordered", [{0: 5, 1: 7}, {0, 1}, frozenset([0, 1])])
def test_what_goes_by_position_is_no_dict_or_set(unordered):
    graph = Graph([0, 1], [1, 2], directed=False)
    for call in (
        lambda: graph.with_weights(unordered),
        lambda: graph.with_weights([1, 2], unordered),
        lambda: Graph([0, 1], [1, 2], unordered),
        lambda: Graph([0, 1], set(unordered)),
        lambda: Graph.from_frame({"source": unordered, "target": [1, 2]}, weight=None),
        lambda: Graph.from_frame({"source": [0, 1], "target": [1, 2], "weight": unordered}),
    ):
        with pytest.raises(TypeError, match="goes by its position"):
            call()
    assert graph.with_weights({0: 5, 1: 7}.values()).costs(0, 2) == 12


def test_new_weights_keep_the_options_and_get_a_scale_of_their_own():
    graph = graph_of("a>b 4, b>c 3, a>c 9, c>d 1", reverse=True, zones=["b"])
    halved = graph.with_weights(graph.edges.weights / 2)
    for twin in (halved, halved.with_options(threads=1), pickle.loads(pickle.dumps(halved))):
        assert twin.path("d", "a").costs == [0, 0.5, 5]
        assert twin.costs("d", "a", cutoff=4.9) == INF
    assert (graph.without([2]).edge_count, graph.without(2).costs("d", "a")) == (3, INF)
    with pytest.warns(InputWarning, match="too wide a range"):
        Graph([0, 1, 2], [1, 2, 3]).with_weights([np.pi * 1e-9, np.pi * 1e-9, np.pi * 1e5])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda graph: graph.with_weights([1]), ValueError, "1 weights for 2 edges"),
        (lambda graph: graph.with_weights([1, -1]), ValueError, "edge 1 has the negative"),
        (lambda graph: graph.with_weights([1, None]), ValueError, "edge 1 has no weight"),
        (lambda graph: graph.with_weights([1, 1], [np.nan, 1]), ValueError, "way back of edge 0"),
        (lambda graph: graph.with_weights(["1", "2"]), TypeError, "not a real number"),
        (lambda graph: graph.without([0, 2]), ValueError, "no edge 2 among 2"),
        (lambda graph: graph.without(-1), ValueError, "no edge -1 among 2"),
        (lambda graph: graph.without(np.array([True, False])), TypeError, "flatnonzero"),
    ],
)
def test_a_bad_change_is_refused(change, error, message):
    with pytest.raises(error, match=message):
        change(Graph([0, 1], [1, 2], [INF, 1]))


def test_networkx_names_the_edges_to_close():
    graph = Graph.from_networkx(nx.cycle_graph(5))
    taken = graph.path(0, 2).edges
    for closed in (taken, taken[0], [(1, 0)], graph.paths([0], [2]).edges):
        assert graph.without(closed).path(0, 2).vertices == [0, 4, 3, 2]
    with pytest.raises(ValueError, match=r"no edge \(0, 2\)"):
        graph.without((0, 2))


@pytest.mark.parametrize(
    "ids",
    [[0, 1, 2], [5, 6, 7], [9, -4, 2**40], [2**70, 1, 0], ["b", "a,\n", "7"], ["07", "1", "2"]],
)
def test_an_image_keeps_the_ids_and_zones(ids, tmp_path):
    columns = {"source": ids[:2], "target": ids[1:], "weight": [0.1, np.pi]}
    graph = Graph.from_frame(columns, vertices=ids, zones=[ids[1]])
    graph.save(tmp_path / "graph.minplus")
    opened = Graph.from_file(tmp_path / "graph.minplus")
    assert (opened.vertices.tolist(), opened.rounding) == (ids, graph.rounding)
    assert (opened.costs() == graph.costs()).all() and opened.costs(ids[0], ids[2]) == INF
    assert opened.with_options(zones=[]).path(ids[0], ids[2]).vertices == ids


@pytest.mark.parametrize("ids", [["1", "2"], [1, "b"], [(0, 0), (0, 1)], [0.5, 1.5], [True, False]])
def test_ids_that_an_image_would_change_are_refused(ids, tmp_path):
    with pytest.raises(ValueError, match="would come back from an image"):
        Graph.from_networkx(nx.path_graph(ids)).save(tmp_path / "graph.minplus")
    assert not list(tmp_path.iterdir())


def test_images_are_the_commands(tmp_path):
    image, town = tmp_path / "town.minplus", Graph.from_file(TOWN)
    command("prepare", TOWN, "-o", image)
    assert Graph.from_file(image).path("Depot", "Quay") == town.path("Depot", "Quay")
    town.with_options(reverse=True).save(image)
    assert (Graph.from_file(image).costs() == town.costs().T).all()
    image.write_bytes(image.read_bytes()[:-1])
    with pytest.raises(ValueError, match="truncated"):
        Graph.from_file(image)
    with pytest.raises(OSError, match="missing"):
        town.save(tmp_path / "missing" / "town.minplus")


def test_the_closed_edges_of_the_first_pickle_format_cannot_be_opened(tmp_path):
    old = pickle.loads(Path(__file__).with_name("graph-version-1.pickle").read_bytes())
    graph = pickle.loads(pickle.dumps(old.without(2)))
    assert graph.costs("a").tolist() == [0, 0.25, INF, INF]
    for call in (
        lambda: graph.edges,
        lambda: graph.with_weights([1] * 4),
        lambda: graph.save(tmp_path),
    ):
        with pytest.raises(ValueError, match="left out its closed edges"):
            call()


def test_threads_change_weights_and_route_at_once():
    graph, targets = grid(threads=1), np.arange(900)
    expected = graph.with_options().costs(0)

    def scaled(factor):
        return graph.with_weights(graph.edges.weights * factor).paths([0] * 900, targets).cost

    with ThreadPoolExecutor(4) as pool:
        for factor, costs in enumerate(pool.map(scaled, range(8))):
            assert (costs == expected * factor).all()


def test_paths_can_be_stopped():
    graph, ends = grid(verify=True, threads=1), np.arange(400_000) % 900
    calls = []

    def stop(done, total):
        calls.append(done / total if total else 0)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        graph.paths(ends, ends[::-1], progress=stop)
    assert len(calls) == 1 and calls[0] < 1
    assert graph.paths([0], [899]).cost == graph.costs([0], 899)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_routes_on_new_weights_if_it_was_forked_during_a_query_on_the_old():
    graph, has_begun, may_end = grid(100), threading.Event(), threading.Event()
    doubled = graph.with_weights(graph.edges.weights * 2)
    expected = 2 * graph.with_options().costs(0, 9999)

    def hold(done, total):
        has_begun.set()
        may_end.wait()

    def check():
        assert doubled.prepare().path(0, 9999).cost == expected

    with ThreadPoolExecutor(1) as pool:
        pool.submit(graph.paths, range(2000), range(8000, 10_000), progress=hold)
        try:
            assert has_begun.wait(60)
            child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
            child.start()
            child.join(60)
        finally:
            may_end.set()
    assert child.exitcode == 0
