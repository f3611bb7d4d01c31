"""OSMnx with pandana as a peer: from a map in XML and two tables of points to an array."""

import contextlib
import gc
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import osmnx
import pandana
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from timing import timed

# In km/h, where a way has no `maxspeed`.
SPEEDS = {
    "motorway": 100,
    "trunk": 80,
    "primary": 60,
    "secondary": 50,
    "tertiary": 40,
    "motorway_link": 50,
    "trunk_link": 40,
    "primary_link": 40,
    "secondary_link": 30,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 25,
    "living_street": 10,
    "service": 15,
    "road": 25,
}
ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")
# In seconds. It counts in thousandths, in 32 bits.
FAR = 1_000_000

osmnx.settings.useful_tags_node = []
osmnx.settings.useful_tags_way = ["highway", "oneway", "junction", "maxspeed", *ACCESS]

# From a network, and the positions of sources and of targets among its vertices, to their table.
Method = Callable[[Any, Any, Any], Any]


def drivable(tags: Mapping[str, str]) -> bool:
    access = next((tags[key] for key in ACCESS if key in tags), "yes")
    return tags.get("highway") in SPEEDS and access not in ("no", "private")


@contextlib.contextmanager
def at_its_best() -> Iterator[None]:
    """With no pauses to collect garbage, and without pandana's reports of progress."""
    sys.stdout.flush()
    screen = os.dup(1)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        os.dup2(screen, 1)
        os.close(screen)


def roads_in(xml: Path) -> Any:
    graph = osmnx.graph_from_xml(xml, simplify=False, retain_all=True)
    edges = graph.edges(keys=True, data=True)
    graph.remove_edges_from([edge[:3] for edge in edges if not drivable(edge[3])])
    graph.remove_nodes_from([node for node, degree in graph.degree if degree == 0])
    return graph


def hierarchy_of(roads: Any, simplify: bool, turned: bool) -> Any:
    """On the largest strong component, so that no point lands on an island."""
    graph = osmnx.simplify_graph(roads) if simplify else roads
    osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph, hwy_speeds=SPEEDS))
    nodes = pd.DataFrame(
        [(node["x"], node["y"]) for node in graph.nodes.values()], list(graph), ["x", "y"]
    )
    edges = pd.DataFrame(list(graph.edges(data="travel_time")), columns=["u", "v", "time"])
    tails, heads = nodes.index.get_indexer(edges.u), nodes.index.get_indexer(edges.v)
    links = coo_array((np.ones(len(edges)), (tails, heads)), shape=(len(nodes), len(nodes)))
    _, parts = connected_components(links, connection="strong")
    kept = parts == np.bincount(parts).argmax()
    inside = kept[tails] & kept[heads]
    position = np.cumsum(kept) - 1
    ends = [position[tails[inside]], position[heads[inside]]]
    nodes = nodes[kept].reset_index(drop=True)
    times = edges.loc[inside, ["time"]].reset_index(drop=True)
    return pandana.Network(nodes.x, nodes.y, *(ends[::-1] if turned else ends), times, False)


# These call its compiled core, so that its tables in pandas do not count against it.
def by_pairs(network: Any, sources: Any, targets: Any) -> Any:
    pairs = np.repeat(sources, len(targets)), np.tile(targets, len(sources))
    return np.reshape(network.net.shortest_path_distances(*pairs, 0), (len(sources), -1))


def by_nearest(network: Any, sources: Any, targets: Any) -> Any:
    network.net.initialize_category(FAR, len(targets), b"targets", targets)
    costs, which = network.net.find_all_nearest_pois(FAR, len(targets), b"targets", 0)
    table = np.empty((len(sources), len(targets)))
    np.put_along_axis(table, which[sources], costs[sources], axis=1)
    return table


def by_range(network: Any, sources: Any, targets: Any) -> Any:
    """A full search from each target, so the network's edges must be turned round."""
    vertices = network.node_ids.to_numpy()
    table = np.empty((len(targets), len(vertices)))
    for row, reached in zip(table, network.net.nodes_in_range(targets, FAR, 0, vertices)):
        found = np.fromiter(reached, [("vertex", np.int64), ("cost", np.float64)], len(reached))
        row[found["vertex"]] = found["cost"]
    return table[:, sources].T


def table_on(network: Any, method: Method, points: tuple[Path, Path]) -> Any:
    """Points that share a vertex are solved once."""
    (sources, rows), (targets, columns) = (
        np.unique(network.get_node_ids(table.lon, table.lat), return_inverse=True)
        for table in map(pd.read_csv, points)
    )
    return method(network, sources, targets)[:, columns][rows]


def best_settings(xml: Path, points: tuple[Path, Path]) -> tuple[bool, Method]:
    """Whether to simplify, and how to fill the table, from one run of each."""
    seconds: dict[tuple[bool, Method], float] = {}
    with at_its_best():
        roads = roads_in(xml)
        for simplify in (True, False):
            built = timed(partial(hierarchy_of, roads, simplify, False))
            # Turning the edges round changes the answers of `by_range`, but not its time.
            for method in (by_pairs, by_nearest, by_range):
                filled = timed(partial(table_on, built.answer, method, points))
                seconds[simplify, method] = built.wall + filled.wall
    return min(seconds, key=seconds.__getitem__)


def table(xml: Path, points: tuple[Path, Path], simplify: bool, method: Method) -> Any:
    with at_its_best():
        network = hierarchy_of(roads_in(xml), simplify, method is by_range)
        return table_on(network, method, points)
