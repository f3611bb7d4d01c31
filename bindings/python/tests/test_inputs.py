"""The ways to make a graph."""

import copy
import io
import math
import pickle
from datetime import date
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from support import INF, TOWN, command, graph_of

from minplus import Graph, InputWarning, UnknownVertexError

FRAMES = [dict, pd.DataFrame, pl.DataFrame, pl.LazyFrame]


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "lil", "dok"])
@pytest.mark.parametrize("kind", [scipy.sparse.coo_array, scipy.sparse.coo_matrix])
def test_stored_zeros_stay_edges(kind, layout):
    matrix = kind(([0, 4, 6], ([0, 1, 0], [1, 2, 2])), shape=(4, 4)).asformat(layout)
    assert Graph.from_scipy(matrix).costs(0).tolist() == [0, 0, 4, INF]


def test_duplicates_keep_the_cheapest_and_the_matrix_is_untouched():
    matrix = scipy.sparse.coo_array(([7, 2, 11], ([0, 0, 0], [1, 1, 1])), shape=(2, 2))
    path = Graph.from_scipy(matrix).path(0, 1)
    assert (path.cost, path.edges, matrix.data.tolist()) == (2, [1], [7, 2, 11])
    by_column = scipy.sparse.csc_array(([7, 2], [0, 0], [0, 0, 2]), shape=(2, 2))
    assert Graph.from_scipy(by_column).costs(0, 1) == 2


def test_zeros_that_may_be_padding_get_a_warning():
    matrix = scipy.sparse.csr_array([[0, 3, 0, 0], [0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    with pytest.warns(InputWarning, match="DIA"):
        assert Graph.from_scipy(matrix.todia()).costs(0).tolist() == [0, 3, INF, INF]
    with pytest.warns(InputWarning, match="BSR"):
        assert Graph.from_scipy(matrix.tobsr((2, 2))).costs(1, 0) == 0
    assert Graph.from_scipy(matrix.tobsr((1, 1))).edge_count == 2


@pytest.mark.parametrize("offsets", [[0, 2, 1], [1, 1, 2], [0, 1, 3], [0, 2], [0, -1, 2]])
def test_a_broken_matrix_is_refused(offsets):
    matrix = scipy.sparse.csr_array([[0, 1], [1, 0]])
    matrix.indptr = np.array(offsets)
    with pytest.raises(ValueError, match="indptr"):
        Graph.from_scipy(matrix)


def test_arrays_may_be_strided_or_floats():
    table = np.array([[0, 1, 0.5], [1, 2, 2]])
    assert Graph(*table.T).costs(0).tolist() == [0, 0.5, 2.5]
    assert Graph([0, 1], [1, 2], directed=False).costs(2).tolist() == [2, 1, 0]
    assert Graph([0], [1], [Decimal("0.1")]).costs(0, 1) == 0.1


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([0, 1], [1, 0], [1, -4]), ValueError, "edge 1 has the negative weight -4"),
        (([0, 1], [1, 0], [1, -INF]), ValueError, "edge 1 has the negative weight"),
        (([0, 1], [1, 0], [1, np.nan]), ValueError, "edge 1 has a weight that is missing or NaN"),
        (([0, 1], [1, 0], [1, None]), ValueError, "edge 1 has no weight"),
        (([0], [1], np.ma.masked_all(1)), ValueError, "edge 0 has no weight"),
        (([0], [1], ["5"]), TypeError, "edge 0 has the weight '5'"),
        (([0], [1], np.array([1j])), TypeError, "not a real number"),
        (([0], [1], np.array([1], "m8[s]")), TypeError, "not a real number"),
        (([0, -1], [1, 0]), ValueError, "edge 1 has the vertex -1"),
        (([0], [2**32]), ValueError, "4294967296 looks like an id"),
        (([0.5], [1]), TypeError, "whole numbers"),
        (([0, 1], [1]), ValueError, r"differ in length: \[2, 1"),
    ],
)
def test_bad_edges_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        Graph(*arguments)


def test_a_closed_edge_keeps_its_position():
    graph = Graph([0, 0, 1], [2, 1, 2], [INF, 1, 2])
    assert (graph.edge_count, graph.path(0, 2).edges) == (2, [1, 2])


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frame_keeps_its_ids(frame):
    named = Graph.from_frame(
        frame({"u": ["b", "007"], "v": ["007", "7"], "m": [1.5, 2.0]}), "u", "v", "m"
    )
    assert named.vertices.tolist() == ["b", "007", "7"]
    assert named.path("b", "7").costs == [0, 1.5, 3.5]
    big = 2**62 + 1
    numbered = Graph.from_frame(frame({"source": [big, -5], "target": [-5, 30]}), weight=None)
    assert numbered.vertices.tolist() == [-5, 30, big]
    assert numbered.costs(np.array([big, 30]), [30]).tolist() == [[2], [0]]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frame_with_gaps_is_refused(frame):
    for ids in (["a", None], [1, None]):
        with pytest.raises(ValueError, match="row 1 has no target"):
            Graph.from_frame(frame({"source": ids[:1] * 2, "target": ids}), weight=None)
    with pytest.raises(ValueError, match="row 1 has"):
        Graph.from_frame(frame({"source": [1, 2], "target": [2, 3], "weight": [1, None]}))
    with pytest.raises(
        ValueError, match=r"no column 'weight'; the columns are \['source', 'target'\]"
    ):
        Graph.from_frame(frame({"source": [1], "target": [2]}))


def test_columns_of_other_types():
    frame = pd.DataFrame(
        {"source": np.array([2**63 + 1], np.uint64), "target": [-1], "weight": [3]}
    )
    assert Graph.from_frame(frame.convert_dtypes()).costs(2**63 + 1, -1) == 3
    frame = pd.DataFrame({"source": ["x"], "target": ["y"], "weight": [3]}).astype("category")
    assert Graph.from_frame(frame).costs(frame["source"], "y").tolist() == [3]
    listed = Graph.from_frame(frame, vertices=["lone", "y", "x"])
    assert listed.costs("x").tolist() == [INF, 3, 0]
    with pytest.raises(UnknownVertexError, match="'y'"):
        Graph.from_frame(frame, vertices=["x"])
    with pytest.raises(ValueError, match="'x' is listed twice"):
        Graph.from_frame(frame, vertices=["x", "y", "x"])


@pytest.mark.parametrize("frame", FRAMES)
def test_dates_and_odd_text_are_ids_like_any_other(frame):
    for ids in ([date(2020, 1, 1), date(2020, 1, 2)], ["a\0", "a"]):
        graph = Graph.from_frame(frame({"source": ids[:1], "target": ids[1:]}), weight=None)
        assert graph.path(*ids).vertices == ids


def test_a_multigraph_like_those_of_osmnx():
    streets = nx.MultiDiGraph()
    streets.add_edge(9_000_000_001, 42, length=80.125, osmid=[1, 2])
    streets.add_edge(9_000_000_001, 42, length=np.float64(61.5))
    streets.add_node(7)
    graph = Graph.from_networkx(streets, "length")
    assert graph.vertices.tolist() == [9_000_000_001, 42, 7]
    assert graph.costs(np.array([42, 9_000_000_001]), 42).tolist() == [0, 61.5]
    assert graph.path(9_000_000_001, 42).edges == [(9_000_000_001, 42, 1)]
    with pytest.raises(ValueError, match="no edge has the attribute 'travel_time'"):
        Graph.from_networkx(streets, "travel_time")
    streets.add_edge(42, 7)
    with pytest.warns(InputWarning, match="1 of 3 edges lack 'length'"):
        assert Graph.from_networkx(streets, "length").costs(42, 7) == 1


def test_hops_for_want_of_the_default_weight_get_a_warning():
    streets = nx.DiGraph([(0, 1, {"name": "High St", "lit": True}), (1, 2, {})])
    assert Graph.from_networkx(streets).costs(0, 2) == 2
    streets.edges[1, 2].update(length=80.5, minutes="2.5")
    with pytest.warns(InputWarning, match=r"hops; choose weight= from \['length', 'minutes'\]"):
        assert Graph.from_networkx(streets).costs(0, 2) == 2
    assert Graph.from_networkx(streets, None).costs(0, 2) == 2


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    ("tails", "heads", "twins"),
    [
        ([1, 2], ["2", "3"], "2 and '2'"),
        ([1, 2], ["2.0", "3"], "2 and '2.0'"),
        ([0.5, 2.0], ["2", "3"], "2.0 and '2'"),
        ([b"a", b"b"], ["b", "c"], "b'b' and 'b'"),
        ([date(2020, 1, 1), date(2020, 1, 2)], ["2020-01-02", "x"], "and '2020-01-02'"),
    ],
)
def test_ids_that_differ_only_in_type_get_a_warning(frame, tails, heads, twins):
    with pytest.warns(InputWarning, match=f"{twins} are different vertices"):
        graph = Graph.from_frame(frame({"u": tails, "v": heads}), "u", "v", None)
    assert graph.costs(tails[0], heads[1]) == INF


def test_other_doubtful_ids_get_a_warning_and_two_kinds_of_vertex_none():
    with pytest.warns(InputWarning, match="2 and '2'"):
        Graph.from_networkx(nx.Graph([(1, 2), ("2", 3)]))
    with pytest.warns(InputWarning, match="9007199254740992 are float64, and may have lost"):
        Graph.from_frame({"source": [2**53 + 1], "target": np.array([2.0**53])}, weight=None)
    assert Graph.from_frame({"source": [1, 2], "target": ["a", "a"]}, weight=None).vertex_count == 3


def test_a_frame_of_edges_like_those_of_osmnx():
    rows = {"u": [7, 7, 42], "v": [42, 42, 7], "key": [0, 1, 0], "oneway": [False, True, False]}
    frame = pd.DataFrame(rows | {"length": [80.5, 61.5, 80.5]}).set_index(["u", "v", "key"])
    for ends in [("u", "v"), ()]:
        graph = Graph.from_frame(frame, *ends, weight="length")
        assert (graph.costs().tolist(), graph.path(7, 42).edges) == ([[0, 61.5], [80.5, 0]], [1])
    with pytest.raises(ValueError, match=r"no column 'weight'.*'length', 'u', 'v', 'key'"):
        Graph.from_frame(frame)


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frames_column_of_directions_gets_a_warning(frame):
    road = {"source": [1], "target": [2], "weight": [20]}
    for name, cell in [("direction", -1), ("oneway", False), ("reverse_cost", 5), ("time_ba", 5)]:
        with pytest.warns(InputWarning, match=f"despite the column '{name}'"):
            assert Graph.from_frame(frame(road | {name: [cell]})).costs(2, 1) == INF
    assert Graph.from_frame(frame(road | {"direction": [270]})).costs(1, 2) == 20
    assert Graph.from_frame(frame(road | {"oneway": [False]}), directed=False).costs(2, 1) == 20


def test_a_tuple_is_one_vertex_if_the_graph_has_it():
    grid = Graph.from_networkx(nx.grid_2d_graph(3, 3))
    assert grid.costs((0, 0), (2, 2)) == 4
    assert grid.costs(((0, 0), (1, 1)), [(2, 2)]).tolist() == [[4], [2]]
    assert grid.nearest([(0, 0), (2, 1)], (2, 2)).source.tolist() == [(2, 1)]


def test_a_file_gives_what_the_command_does():
    town = Graph.from_file(TOWN)
    table = pd.read_csv(io.StringIO(command("costs", TOWN, "--all", "--matrix")), index_col=0)
    assert (town.vertices.tolist(), town.costs().tolist()) == (list(table), table.values.tolist())
    framed = Graph.from_frame(pd.read_csv(TOWN), "from", "to", "minutes")
    assert framed.costs().tolist() == town.costs().tolist()


def test_a_file_with_options(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("u,v,length,time,directed\n5,6,inf,1,true\n5,6,9,1.26,false\n6,7,2,4,true\n")
    graph = Graph.from_file(file, weight="length")
    assert (graph.edge_count, graph.path(6, 5).edges, graph.path(7, 6)) == (2, [1], None)
    assert Graph.from_file(file, weight=3, zones=6).costs(5).tolist() == [0, 9, INF]
    assert Graph.from_file(file, unweighted=True, directed=False).costs(7, 5) == 2
    with pytest.warns(InputWarning, match="round"):
        rounded = Graph.from_file(file, weight="time", decimals=1)
    assert (rounded.costs(6, 5), rounded.rounding, graph.rounding) == (1.3, 0.1, 0)
    with pytest.raises(FileNotFoundError, match="absent"):
        Graph.from_file(tmp_path / "absent")
    file.write_text("source,target,weight\na,b,2\na,c,5\nc,b,-4\n")
    with pytest.raises(ValueError, match="line 4"):
        Graph.from_file(file)


def test_a_files_messages_name_keywords_and_not_flags(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("from,to,length,time\na,b,1,2\n")
    with pytest.raises(ValueError, match="choose with weight=, or pass unweighted=True"):
        Graph.from_file(file)
    file.write_text("from,to,length,a --unweighted\na,b,1,2\n")
    with pytest.warns(InputWarning, match='weight= chooses another, such as "a --unweighted"'):
        Graph.from_file(file)


def test_a_file_may_be_a_matrix(tmp_path):
    file = tmp_path / "costs.csv"
    file.write_text("0,4,9\n4,0,3\n9,3,0\n")
    with pytest.warns(InputWarning, match='format="matrix"'):
        Graph.from_file(file)
    assert Graph.from_file(file, format="matrix").costs()[0].tolist() == [0, 4, 7]


def test_a_file_with_directions_or_reverse_weights(tmp_path):
    file = tmp_path / "roads.csv"
    file.write_text("a_node,b_node,direction,distance\n1,2,-1,20\n2,3,0,4\n")
    with pytest.warns(InputWarning, match="direction= obeys it"):
        assert Graph.from_file(file, weight="distance").costs(1, 2) == 20
    signed = Graph.from_file(file, direction="direction")
    file.write_text("source,target,cost,reverse_cost\n1,2,-1,5\n1,3,-1,-1\n2,3,4,6\n")
    with pytest.raises(ValueError, match="reverse_weight= takes"):
        Graph.from_file(file, weight="cost")
    weighed = Graph.from_file(file, weight="cost", reverse_weight="reverse_cost")
    for graph, cost, edges in [(signed, 24, [1, 0]), (weighed, 11, [2, 0])]:
        for twin in (graph, pickle.loads(pickle.dumps(graph))):
            assert (twin.costs(1, 2), twin.costs(3, 1), twin.costs(2, 3)) == (INF, cost, 4)
            assert (twin.path(3, 1).edges, twin.edge_count) == (edges, 2)


def test_float32_rounds_the_costs_of_long_floats_from_a_file_too(tmp_path):
    file, weights = tmp_path / "roads.csv", [1234.5678901234567, 0.1 + 0.2]
    file.write_text("u,v,length\n0,1,{}\n1,2,{}\n".format(*weights))
    with pytest.warns(InputWarning, match="rounded"):
        read = Graph.from_file(file)
    expected = np.cumsum([0, *weights]).astype(np.float32).tolist()
    for graph in (Graph([0, 1], [1, 2], weights), read, pickle.loads(pickle.dumps(read))):
        assert graph.costs(0, dtype="float32").tolist() == expected
    file.write_text("u,v,length\n0,1,1234.56789\n")
    with pytest.raises(OverflowError, match="float32 cannot hold"):
        Graph.from_file(file).costs(0, dtype="float32")


def test_a_files_zones_are_kept(tmp_path):
    file = tmp_path / "net.tntp"
    header = "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
    file.write_text(header + "2 1 9 1 1 ;\n1 3 9 1 1 ;\n")
    assert Graph.from_file(file, unweighted=True).costs(2).tolist() == [1, 0, INF]
    assert Graph.from_file(file, unweighted=True, zones=[]).costs(2).tolist() == [1, 0, 2]


def test_rounded_weights_stay_within_a_cutoff_of_their_own():
    count = 100_000
    chain = Graph(np.arange(count - 1), np.arange(1, count), np.full(count - 1, math.sqrt(2)))
    assert 0 < chain.rounding < count * math.sqrt(2) * 2**-62.9
    assert chain.within(0, cutoff=2 * math.sqrt(2)).nnz == 3
    assert 0 <= (count - 1) * math.sqrt(2) - chain.costs(0, count - 1) < count * chain.rounding


def test_a_weight_too_small_for_the_rest_gets_a_warning():
    with pytest.warns(InputWarning, match="too wide a range"):
        assert Graph([0, 1], [1, 2], [1e-30, 1.0]).costs(0).tolist() == [0, 0, 1]
    assert Graph([0, 1], [1, 2], [5e-324, 1e-323]).costs(0, 2) == 1.5e-323


@pytest.mark.parametrize("weight", [7, 0.25, math.pi])
def test_a_graph_pickles(weight):
    graph = graph_of(f"a>b inf, a>b {weight}, b>c 1, c>d 1", directed=False, zones=["c"])
    for twin in (pickle.loads(pickle.dumps(graph)), copy.deepcopy(graph)):
        assert twin.costs().tolist() == graph.costs().tolist()
        assert (twin.path("c", "a"), twin.rounding) == (graph.path("c", "a"), graph.rounding)


@pytest.mark.parametrize("version", [1, 2])
def test_every_pickle_format_is_still_read(version):
    graph = pickle.loads(Path(__file__).with_name(f"graph-version-{version}.pickle").read_bytes())
    assert graph.costs("a").tolist() == [0, 0.25, 1.25, INF]
    assert graph.path("c", "a").edges == [2, 1]
    if version > 1:
        assert graph.columns["km"].tolist() == [1, 2, INF, 0.5]
        assert graph.labels.tolist() == [11, 12, 13, 14]
        assert graph.snap(10, 50) == ("a", 0)
        assert graph.with_options(zones=[]).costs("a", "d") == 2.375
    with pytest.raises(ValueError, match="pickled in format 3"):
        Graph.__new__(Graph).__setstate__({"version": 3})
