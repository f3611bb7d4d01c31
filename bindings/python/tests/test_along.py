"""Trees, skims, flows and the k nearest against `path`, and betweenness against igraph."""

import math
import pickle
import warnings
from fractions import Fraction
from itertools import product

import igraph
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from support import INF, ROOT, edge_lists, graph_of, random_graph, seeded, vertex_lists

import minplus
from minplus import Graph, InputWarning, UnassignedWarning

BRAESS = ROOT / "examples" / "braess_net.tntp"
CUTOFFS = st.just(INF) | st.integers(0, 6)


@st.composite
def graphs(draw):
    """With ties, free cycles, closed edges, zones and reversal."""
    count, edges = draw(edge_lists(st.integers(0, 2) | st.sampled_from([0.5, 1, 2, INF])))
    graph = Graph(
        *([edge[field] for edge in edges] for field in range(3)),
        vertex_count=count,
        directed=draw(st.booleans()),
        reverse=draw(st.booleans()),
        zones=draw(vertex_lists(count))[:2],
        backend=draw(st.sampled_from(list(minplus.backends()))),
    )
    return graph.prepare() if draw(st.booleans()) else graph


def path_within(graph, source, target, cutoff):
    path = graph.path(source, target)
    return path if path and path.cost <= cutoff else None


def unassigned_by(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = call()
    return result, [(w.message.pairs, w.message.amount, w.message.first) for w in caught]


@settings(seeded, max_examples=60)
@given(graphs(), CUTOFFS, st.data())
def test_trees_and_skims_follow_path(graph, cutoff, data):
    count, edge_count = graph.vertex_count, len(graph.edges.tails)
    sources, targets = data.draw(vertex_lists(count)), data.draw(vertex_lists(count))
    cents = data.draw(st.lists(st.integers(0, 999), min_size=edge_count, max_size=edge_count))
    bans = np.where(np.array(cents) % 5, 0, INF)
    along = {"cents": cents, "euros": np.array(cents) / 100, "bans": bans}
    skims = graph.skims(sources, targets, along, cutoff=cutoff)
    trees = graph.trees(sources, cutoff=cutoff)

    assert list(skims) == ["cost", *along] and trees.shape == (len(sources), count)
    assert_array_equal(skims["cost"], graph.costs(sources, targets, cutoff=cutoff))
    for row, source in enumerate(sources):
        paths = [path_within(graph, source, vertex, cutoff) for vertex in range(count)]
        assert trees[row].tolist() == [p.edges[-1] if p and p.edges else -1 for p in paths]
        for column, path in enumerate(map(paths.__getitem__, targets)):
            total = sum(cents[edge] for edge in path.edges) if path else INF
            expected = [total, total / 100, bans[path.edges].sum() if path else INF]
            assert [skims[name][row, column] for name in along] == expected


@settings(seeded, max_examples=60)
@given(graphs(), CUTOFFS, st.sampled_from([np.asarray, scipy.sparse.csr_array]), st.data())
def test_flows_follow_path(graph, cutoff, kind, data):
    count, (tails, heads, _) = graph.vertex_count, graph.edges
    starts = heads if graph._settings.reverse else tails
    sources, targets = data.draw(vertex_lists(count, 1)), data.draw(vertex_lists(count, 1))
    pairs = list(product(sources, targets))
    amounts = data.draw(st.lists(st.integers(0, 9), min_size=len(pairs), max_size=len(pairs)))
    expected, left = np.zeros((2, len(tails)), int), []
    for pair, amount in zip(pairs, amounts, strict=True):
        if path := path_within(graph, *pair, cutoff):
            for vertex, edge in zip(path.vertices, path.edges, strict=False):
                expected[int(vertex != starts[edge]), edge] += amount
        elif amount:
            left.append((pair, amount))

    def load(divisor=None, **keywords):
        demand = np.reshape(amounts, (len(sources), -1))
        demand = kind(demand if divisor is None else demand / divisor)
        return unassigned_by(
            lambda: graph.flows(sources, targets, demand, cutoff=cutoff, **keywords)
        )

    def warned(divisor):
        return (
            [(len(left), sum(amount for _, amount in left) / divisor, left[0][0])] if left else []
        )

    flows, warning = load(each_way=True)
    assert (flows.tolist(), flows.dtype, warning) == (expected.tolist(), np.int64, warned(1))
    flows, warning = load(10)
    assert (flows.tolist(), warning) == ((expected.sum(0) / 10).tolist(), warned(10))


@settings(seeded, max_examples=40)
@given(graphs(), CUTOFFS, st.integers(1, 4), st.data())
def test_the_k_nearest_are_the_least_of_the_matrix(graph, cutoff, k, data):
    sources, targets = (data.draw(vertex_lists(graph.vertex_count)) for _ in range(2))
    found = graph.nearest(sources, targets, k=k, cutoff=cutoff)
    assert found.index.shape == found.cost.shape == found.source.shape == (len(targets), k)
    for column, costs in enumerate(graph.costs(sources, targets, cutoff=cutoff).T):
        reached = {(cost, sources.index(s), s) for s, cost in zip(sources, costs) if cost < INF}
        expected = [*sorted(reached), *[(INF, -1, None)] * k][:k]
        assert list(zip(found.cost[column], found.index[column], found.source[column])) == expected


@seeded
@given(
    edge_lists(st.integers(1, 3)), st.booleans(), st.sampled_from(["all", "some", "cut"]), st.data()
)
def test_betweenness_is_igraphs(listed, directed, extent, data):
    count, edges = listed
    tails, heads, weights = np.array(edges, np.int64).reshape(-1, 3).T
    graph = Graph(tails, heads, weights, vertex_count=count, directed=directed)
    theirs = igraph.Graph(count, [edge[:2] for edge in edges], directed=directed)
    some = st.lists(st.integers(0, count - 1), min_size=1, unique=True)
    asked = {}
    if extent == "some":
        asked = {"sources": data.draw(some), "targets": data.draw(st.none() | some)}
    elif extent == "cut":
        asked = {"cutoff": data.draw(st.integers(1, 6))}
    weighed = {"weights": weights.tolist() or None, **asked}
    assert_allclose(graph.betweenness(**asked), theirs.betweenness(**weighed), atol=1e-9)
    assert_allclose(
        graph.betweenness(edges=True, **asked), theirs.edge_betweenness(**weighed), atol=1e-9
    )


def test_a_cycle_of_zero_cost_has_no_betweenness():
    with pytest.raises(ValueError, match=r"edge [12], from '[bc]' to '[bc]', is on a cycle"):
        graph_of("a>b 1, b>c 0, c>b 0").betweenness()
    with pytest.raises(TypeError, match="targets by keyword"):
        graph_of("a>b 1").betweenness("a", ["b"])


def test_float_flows_are_within_their_bound_and_alike_on_any_threads():
    graph, ends = random_graph(600, degree=12, threads=1), np.arange(600)
    demand = np.random.default_rng(1).exponential(size=(600, 600))
    flows = graph.flows(ends, ends, demand)
    for threads, laid_out in [(3, demand), (2, np.asfortranarray(demand))]:
        assert_array_equal(graph.with_options(threads=threads).flows(ends, ends, laid_out), flows)
    total = math.fsum((demand * graph.costs()).ravel())
    assert math.fsum(flows * graph.edges.weights) == pytest.approx(total, rel=1e-13)

    thirds = [1 / 3, 1e-9 / 3, 1e6 / 3]
    flow = graph_of("a>b 1").flows("a", ["b"] * 3, thirds)[0]
    assert flow == float(sum(map(Fraction, thirds)))


def test_a_single_id_leaves_its_axis_out():
    graph = graph_of("a>b 4, b>c 3, a>c 9")
    assert graph.trees("a").tolist() == [-1, 0, 1]
    assert graph.skims("a", "c", {"km": [1, 2, 5]}) == {"cost": 7, "km": 3}
    assert graph.skims(None, "c", dtype="uint16")["cost"].tolist() == [7, 3, 0]
    assert graph.nearest(["a", "b"], "c", k=3).source.tolist() == ["b", "a", None]
    assert graph.nearest(["a", "b"], "c").source.tolist() == ["b"]
    assert graph.betweenness("a").tolist() == [0, 1, 0]
    for sources, targets, demand in [("a", "c", 2), ("a", None, [0, 0, 2]), (["a"], "c", [[2]])]:
        assert graph.flows(sources, targets, demand).tolist() == [2, 2, 0]
    assert graph.flows([], None, np.zeros((0, 3))).tolist() == [0, 0, 0]
    assert graph.skims("a", [], {"km": [1, 2, 5]})["km"].shape == (0,)


DEMAND = np.array([[1, 2], [0, 4]])
FRAME = pd.DataFrame(DEMAND, list("ab"), list("bc"))


@pytest.mark.parametrize(
    "demand",
    [
        *(DEMAND.astype(dtype) for dtype in ("u1", ">i4", "u8", "f2", "f4", ">f4", object)),
        np.repeat(DEMAND, 2, 1)[:, ::2],
        np.ma.array(DEMAND),
        scipy.sparse.csc_matrix(DEMAND),
        scipy.sparse.dok_array(DEMAND),
        scipy.sparse.coo_array(([1, 2, 3, 1], ([0, 0, 1, 1], [0, 1, 1, 1]))),
        FRAME,
        FRAME.iloc[::-1, ::-1].astype("Int64"),
    ],
)
def test_demand_of_any_kind(demand):
    assert graph_of("a>b 4, b>c 3").flows(["a", "b"], ["b", "c"], demand).tolist() == [3, 6]


def test_pandas_labels_are_ids():
    graph = graph_of("a>b 4, b>c 3")
    assert graph.flows(None, None, FRAME).tolist() == [3, 6]
    assert graph.flows("a", ["c", "b"], FRAME.loc["a"]).tolist() == [3, 2]
    assert graph.flows(None, "c", FRAME["c"]).tolist() == [2, 6]
    with pytest.raises(ValueError, match="'a' is among only one of the targets"):
        graph.flows(["a", "b"], ["a", "b"], FRAME)
    with pytest.raises(minplus.UnknownVertexError, match="no vertex 0.*to_numpy"):
        graph.flows(["a", "b"], ["b", "c"], pd.DataFrame(DEMAND))


@pytest.mark.parametrize(
    ("demand", "error", "message"),
    [
        ([[1, 2], [-3, 4]], ValueError, "from 'b' to 'b' is -3"),
        ([[1, np.nan], [3, 4]], ValueError, "from 'a' to 'c' is missing"),
        ([[1, 2], [3, INF]], ValueError, "from 'b' to 'c' is inf"),
        ([[1, None], [3, 4]], ValueError, "from 'a' to 'c' has no amount"),
        (np.ma.masked_equal(DEMAND, 2), ValueError, "from 'a' to 'c' has no amount"),
        (scipy.sparse.csr_array([[0, 0], [0, -1.5]]), ValueError, "from 'b' to 'c' is -1.5"),
        ([[1, "2"], [3, 4]], TypeError, "from 'a' to 'c' has the amount '2'"),
        ([1, 2], ValueError, r"shape \(2, 2\), not \(2,\)"),
        ({("a", "b"): 1}, TypeError, "not a dict"),
        ([[2**63 - 1] * 2] * 2, OverflowError, "does not fit 64 bits"),
    ],
)
def test_a_bad_demand_is_refused(demand, error, message):
    with pytest.raises(error, match=message):
        graph_of("a>b 4, b>c 3").flows(["a", "b"], ["b", "c"], demand)


def test_a_set_gives_a_demand_no_order():
    with pytest.raises(TypeError, match="targets are a set"):
        graph_of("a>b 4, b>c 3").flows("a", {"b", "c"}, [1, 2])


def test_trips_with_no_path_are_warned_of_however_small():
    with pytest.warns(UnassignedWarning, match="from 'b' to 'a' and for 1 more") as caught:
        graph_of("a>b 4").flows(["b", "b", "a"], "a", [1e-300, 1e-300, np.pi])
    assert caught[0].filename == __file__
    assert pickle.loads(pickle.dumps(caught[0].message)).pairs == 2


@pytest.mark.parametrize(
    ("along", "error", "message"),
    [
        ({"cost": [1, 2]}, ValueError, "names the matrix of costs"),
        ({"km": [1]}, ValueError, "'km': there are 1 values for 2 edges"),
        ({"km": [1, -2]}, ValueError, "'km': edge 1 has the negative value -2"),
        ({"km": [np.nan, 2]}, ValueError, "'km': edge 0 has a value that is missing"),
        ({"km": {0: 5, 1: 7}}, TypeError, "'km': .* not a dict"),
        ({"km": [0.5, 1e20]}, OverflowError, "from 'a' to 'c'"),
        ([1, 2], TypeError, "a dict of names and values"),
        (["km"], ValueError, "no column 'km'"),
    ],
)
def test_bad_values_to_sum_are_refused(along, error, message):
    with pytest.raises(error, match=message):
        graph_of("a>b 4, b>c 3").skims("a", None, along)


def test_a_sum_must_fit_its_dtype():
    with pytest.raises(OverflowError, match="sum of 'km' from 'a' to 'b' is 0.5, which int32"):
        graph_of("a>b 4").skims(along={"km": [0.5]}, dtype="int32")


def test_a_files_columns_and_zones_last(tmp_path):
    read, image = Graph.from_file(BRAESS), tmp_path / "braess.minplus"
    changed = read.with_weights([9, 1, 1, 1, 1]).without(4).with_options(zones=[])
    restored = pickle.loads(pickle.dumps(changed))
    restored.save(image)
    for graph in (changed, restored, Graph.from_file(image)):
        assert list(graph.columns) == ["capacity", "length", "free_flow_time", "b", "power"]
        assert graph.columns["Free Flow Time"].tolist() == [5, 50, 50, 5, 10]
        assert graph.centroids.tolist() == [1, 2]
        assert graph.skims(1, 2, ["length", "5"]) == {"cost": 2, "length": 58, "5": 55}
    assert read.skims(1, 2, {"time": "free_flow_time"}) == {"cost": 20, "time": 20}
    assert "toll" not in read.columns and not Graph.from_file(BRAESS, columns=False).columns
    with pytest.raises(ValueError, match='no column "toll".*"capacity"'):
        read.skims(along=["toll"])
    assert graph_of("a>b 1, b>c 1", zones=["c", "a"]).centroids.tolist() == ["a", "c"]


def test_columns_have_a_number_for_closed_edges_too(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("u,v,weight,km,slope,name\n1,2,inf,0.5,-1,a\n2,3,4,inf,2,b\n")
    columns = pickle.loads(pickle.dumps(Graph.from_file(file, weight="weight"))).columns
    assert {name: array.tolist() for name, array in columns.items()} == {
        "weight": [INF, 4],
        "km": [0.5, INF],
    }


def test_a_trip_table_is_read(tmp_path):
    graph, file = graph_of("a>b 4, b>c 3"), tmp_path / "trips.csv"
    file.write_text("source,target,trips\nb,c,0.1\na,c,0.2\na,b,2\n")
    trips = graph.read_trips(file)
    assert (trips.sources.tolist(), trips.targets.tolist()) == (["a", "b"], ["b", "c"])
    assert graph.flows(*trips).tolist() == [2.2, 0.3]
    file.write_text("source,target,trips\nb,c,0.1\nb,c,0.2\na,b,100000.1\n")
    assert graph.flows(*graph.read_trips(file)).tolist() == [100000.1, 0.3]
    file.write_text("source,target,cars,vans\na,c,1,2\n")
    assert graph.flows(*graph.read_trips(file, amount="vans")).tolist() == [2, 2]
    with pytest.raises(ValueError, match="amount="):
        graph.read_trips(file)
    file.write_text("source,target,trips\n0,1,3\n0,2,1\n")
    with pytest.raises(minplus.UnknownVertexError, match="line 3"):
        Graph([0], [1]).read_trips(file)


QUERIES = {
    "trees": lambda graph, ids, **keywords: graph.trees(ids, **keywords),
    "skims": lambda graph, ids, **keywords: graph.skims(ids, None, {"w": [1] * 2500}, **keywords),
    "flows": lambda graph, ids, **keywords: graph.flows(ids, ids, np.eye(len(ids)), **keywords),
    "betweenness": lambda graph, ids, **keywords: graph.betweenness(ids, **keywords),
    "nearest": lambda graph, ids, **keywords: graph.nearest(ids, k=2, **keywords),
}


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_progress_is_reported_and_may_raise(query):
    graph, calls = random_graph(500), []
    with pytest.raises(ZeroDivisionError):
        query(graph, range(100), progress=lambda done, total: done / 0)
    query(graph, range(100), progress=lambda *call: calls.append(call))
    assert calls[-1][0] == calls[-1][1] > 0


def test_values_that_were_rounded_are_warned_of():
    values = [np.pi * 1e-9, np.pi * 1e-9, np.pi * 1e5]
    with pytest.warns(InputWarning, match="along 'km': the values span too wide"):
        Graph([0, 1, 2], [1, 2, 3]).skims(0, 3, {"km": values})
