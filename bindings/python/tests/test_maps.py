"""Maps, turn rules and points, and all that makes one such graph from another."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from support import INF, ROOT, TOWN, VILLAGE, command

from minplus import Graph, InputWarning, UnknownVertexError

pytestmark = pytest.mark.filterwarnings("error")

WEST_END, HILL_TOP = (-30.0203, 45.0002), (-30.0078, 45.0043)


@pytest.fixture
def village():
    return Graph.from_file(VILLAGE, profile="car")


def with_turns(folder, edges, turns, **keywords):
    (folder / "roads.csv").write_text("from,to,minutes\n" + edges.replace(" ", "\n"))
    (folder / "turns.csv").write_text("from,via,to,penalty\n" + turns.replace(" ", "\n"))
    return Graph.from_file(folder / "roads.csv", turns=folder / "turns.csv", **keywords)


def reopened(graph, folder):
    graph.save(folder / "graph.minplus")
    return Graph.from_file(folder / "graph.minplus")


def pickled(graph):
    return pickle.loads(pickle.dumps(graph))


TWINS = {
    "pickled": lambda graph, _: pickled(graph),
    "copied": lambda graph, _: copy.deepcopy(graph),
    "saved": reopened,
    "pickled and saved": lambda graph, folder: reopened(pickled(graph), folder),
    "weighed": lambda graph, _: graph.with_weights(graph.edges.weights, graph.reverse_weights),
    "none closed": lambda graph, _: graph.without([]),
    "verified": lambda graph, _: graph.with_options(verify=True),
    "reversed twice": lambda graph, folder: reopened(
        graph.with_options(reverse=True), folder
    ).with_options(reverse=True),
}


@pytest.mark.parametrize("profile", ["car", "bike", "foot"])
def test_a_map_has_the_commands_costs(profile):
    rows = command("costs", VILLAGE, "--profile", profile, "--all").splitlines()[1:]
    costs = Graph.from_file(VILLAGE, profile=profile).costs()
    assert costs.ravel().tolist() == [float(row.split(",")[-1]) for row in rows]


@pytest.mark.parametrize("twin", TWINS)
def test_a_map_keeps_its_bans_labels_places_and_shapes(village, twin, tmp_path):
    graph = TWINS[twin](village, tmp_path)
    assert graph.costs().tolist() == village.costs().tolist()
    assert set(graph.labels[graph.path(1, 6).edges]) == {103}
    assert graph.labels[graph.path(3, 6).edges].tolist() == [102, 104]
    assert graph.snap(*HILL_TOP) == village.snap(*HILL_TOP)

    graph.save(tmp_path / "kept.minplus")
    command("path", tmp_path / "kept.minplus", 1, 2, "-o", tmp_path / "path.geojson")
    line = json.loads((tmp_path / "path.geojson").read_text())["features"][0]["geometry"]
    assert [-30.017, 45.0006] in line["coordinates"]


def test_a_ban_holds_with_zones_and_closed_edges(village):
    hill_lane = np.flatnonzero(village.labels == 103)
    for graph in (village.without(hill_lane), village.with_options(zones=[7]).without(hill_lane)):
        for twin in (graph, pickled(graph)):
            assert twin.path(1, 6).vertices.count(2) == 2


@pytest.mark.parametrize("twin", TWINS)
def test_a_penalty_may_have_more_decimals_than_the_weights(twin, tmp_path):
    graph = with_turns(tmp_path, "a,b,1 b,c,2 b,d,3", "a,b,c,0.25 a,b,d,inf")
    graph = TWINS[twin](graph, tmp_path)
    assert graph.costs("a").tolist() == [0, 1, 3.25, INF]
    assert graph.edges.weights.tolist() == [1, 2, 3]
    assert graph.path("a", "c").costs == [0, 1, 3.25]
    assert [graph.costs("a", "c", cutoff=most) for most in (3, 3.25, 4)] == [INF, 3.25, 3.25]
    assert graph.summaries("a").total.tolist() == [4.25]
    assert graph.skims("a", "c", {"hops": [1, 1, 1]}) == {"cost": 3.25, "hops": 2}
    assert graph.with_weights([0.001, 10, 1]).costs("a").tolist() == [0, 0.001, 10.251, INF]


def test_a_cutoff_holds_once_a_huge_weight_is_closed(tmp_path):
    with pytest.warns(InputWarning, match="turn penalties are rounded"):
        graph = with_turns(tmp_path, f"a,b,1 b,c,2 c,d,{2**62}", "a,b,c,0.25")
    assert graph.costs("a", "c") == 3
    for twin in (graph.without(2), pickled(graph.without(2))):
        assert [twin.costs("a", "c", cutoff=most) for most in (3, 4)] == [INF, 3.25]


def test_labels_are_integers_only_if_all_are_spelled_so(tmp_path):
    file = tmp_path / "link.csv"
    for second, labels in ("8", [7, 8]), ("08", ["7", "08"]):
        file.write_text(f"link_id,from_node_id,to_node_id,length\n7,1,2,inf\n{second},2,3,4\n")
        assert Graph.from_file(file, weight="length").labels.tolist() == labels
    assert Graph.from_file(TOWN).labels is None


def test_points_snap_in_the_shape_that_they_come(village):
    vertex, distance = village.snap(*WEST_END)
    assert (type(vertex), vertex, round(distance)) == (int, 1, 32)
    lon, lat = np.transpose([WEST_END, HILL_TOP])
    for kind in (list, pd.Series, np.float32, lambda axis: axis.reshape(2, 1)):
        snapped = village.snap(kind(lon), kind(lat))
        assert snapped.vertex.shape == snapped.distance.shape == np.shape(kind(lon))
        assert snapped.vertex.ravel().tolist() == [1, 7]
    assert village.snap([], []).vertex.shape == (0,)
    # The lighthouse's drive joins no other road.
    assert village.snap(-30, 45.005).vertex not in (14, 15)


def test_any_file_may_be_given_coordinates():
    places = ROOT / "examples" / "town-places.csv"
    assert Graph.from_file(TOWN, coordinates=places).snap(-30.02, 45) == ("Depot", 0)
    with pytest.raises(ValueError, match="no coordinates.*coordinates="):
        Graph.from_file(TOWN).snap(-30.02, 45)


def test_far_and_swapped_points_are_named(village):
    with pytest.warns(InputWarning) as caught:
        village.snap([-30.02, 45, *[-30.02] * 6], [45, -30.02, *np.arange(46, 52)])
    swapped, far = (str(warning.message) for warning in caught)
    assert swapped.startswith("1 point with longitude and latitude swapped, it seems: point 1 (")
    assert far.startswith(
        "6 points far from any junction of the connected roads: point 7 ("
    ) and far.endswith(" km), and 1 more")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("lon", "lat", "error", "words"),
    [
        ([-30, np.nan], [45, 45], ValueError, "point 1 has the coordinates NaN"),
        ([-30, -30], [45, None], ValueError, "point 1 has no latitude"),
        (np.ma.array([-30, -30], mask=[0, 1]), [45, 45], ValueError, "point 1 has no longitude"),
        (35, 139, ValueError, "may be swapped"),
        ([-30, -30], [45], ValueError, r"differ in shape: \(2,\) and \(1,\)"),
        ("-30", 45, TypeError, "not a real number"),
    ],
)
def test_bad_points_are_refused(village, lon, lat, error, words):
    with pytest.raises(error, match=words):
        village.snap(lon, lat)


def test_messages_name_keywords(village, tmp_path):
    with pytest.warns(InputWarning, match="read for a car; profile= chooses"):
        Graph.from_file(VILLAGE)
    with pytest.raises(ValueError, match=": profile= is for OpenStreetMap"):
        Graph.from_file(TOWN, profile="car")
    with pytest.raises(ValueError, match="boat"):
        Graph.from_file(VILLAGE, profile="boat")
    with pytest.raises(UnknownVertexError, match="turns.csv.*line 2"):
        with_turns(tmp_path, "a,b,1 b,c,2", "c,b,a,1")
    with pytest.raises(FileNotFoundError, match="none.csv"):
        Graph.from_file(TOWN, turns=tmp_path / "none.csv")


def test_a_pickle_with_another_graphs_turns_is_refused(village):
    state = Graph([0], [1]).__getstate__() | {"extras": village.__getstate__()["extras"]}
    with pytest.raises(ValueError, match="another graph's"):
        Graph.__new__(Graph).__setstate__(state)


def test_a_path_has_a_line_and_the_vertices_have_coordinates(village):
    road = [[-30.002, 45], [-30.005, 44.9992], [-30.008, 45], [-30.014, 45]]
    assert village.line(village.path(4, 2)).tolist() == road
    assert village.line(village.path(2, 4)).tolist() == road[::-1]
    assert village.line(village.path(4, 4)).tolist() == road[:1]
    assert village.coordinates[village.vertices == 4].tolist() == road[:1]
    plain = Graph([0], [1])
    assert plain.coordinates is None
    with pytest.raises(ValueError, match="no coordinates"):
        plain.line(plain.path(0, 1))
    with pytest.raises(TypeError, match=r"\.vertex"):
        village.costs(village.snap(-30.002, 45))


def test_zones_that_are_given_are_the_centroids():
    file = ROOT / "examples" / "valley_net.tntp"
    valley = Graph.from_file(file)
    assert valley.centroids.tolist() == [1, 2, 3]
    assert valley.with_options(zones=(), threads=1).centroids.tolist() == [1, 2, 3]
    assert valley.with_options(zones=[4]).centroids.tolist() == [4]
    assert Graph.from_file(file, zones=[4]).centroids.tolist() == [4]
