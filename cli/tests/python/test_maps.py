"""Real extracts from the folder MINPLUS_DATA, as pyosmium and OSMnx read them.

Tags mean here what the OpenStreetMap wiki says. Nothing is shared with the command's reader.
"""

import csv
import heapq
import json
import math
import os
import random
import subprocess
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
import pytest
from osmium.osm import mutable

DATA = os.environ.get("MINPLUS_DATA")
pytestmark = pytest.mark.skipif(not DATA, reason="MINPLUS_DATA names no folder of real graphs")

ANDORRA, HELSINKI, MOSCOW = "andorra.osm.pbf", "Helsinki.osm.pbf", "moscow.osm.gz"
# From the most specific.
MODES = {"car": ["motorcar", "motor_vehicle", "vehicle"], "bike": ["bicycle", "vehicle"]}
STOPS = {"car": {"block", "bollard", "chain"}, "bike": set()}
TIMES = {"time", "day_on", "hour_on"}
# Orders (`only_*`) that nobody could follow. The command says that it does not obey them.
WAIVED = {
    68861: ["car"],  # Into a street that is closed to cars.
    83670: ["car", "bike"],  # Against a one-way street.
}


class Node(NamedTuple):
    place: tuple
    tags: dict


class Way(NamedTuple):
    nodes: list
    tags: dict


class Restriction(NamedTuple):
    members: list
    tags: dict

    def refs(self, role, kind):
        return [member[1] for member in self.members if member[::2] == (kind, role)]


class Map(NamedTuple):
    nodes: dict
    ways: dict
    restrictions: dict

    def segments(self, way):
        """Those with both ends in the extract."""
        pairs = pairwise(self.ways[way].nodes)
        return [(a, b) for a, b in pairs if a != b and a in self.nodes and b in self.nodes]

    def write(self, file):
        with osmium.SimpleWriter(file) as writer:
            for id, node in self.nodes.items():
                writer.add_node(mutable.Node(id=id, location=node.place, tags=node.tags))
            for id, way in self.ways.items():
                writer.add_way(mutable.Way(id=id, **way._asdict()))
            for id, restriction in self.restrictions.items():
                writer.add_relation(mutable.Relation(id=id, **restriction._asdict()))
        return file


class Arc(NamedTuple):
    """One way along an edge."""

    edge: int
    way: int
    tail: int
    head: int


def extract(name):
    return Path(DATA, "osm", name)


@cache
def read(name):
    """The highways, their nodes and the turn restrictions."""
    ways, restrictions = {}, {}
    for item in osmium.FileProcessor(extract(name), osmium.osm.WAY | osmium.osm.RELATION):
        if item.is_way() and "highway" in item.tags:
            ways[item.id] = Way([node.ref for node in item.nodes], dict(item.tags))
        elif item.is_relation() and item.tags.get("type") == "restriction":
            members = [(member.type, member.ref, member.role) for member in item.members]
            restrictions[item.id] = Restriction(members, dict(item.tags))
    used = osmium.filter.IdFilter(node for way in ways.values() for node in way.nodes)
    nodes = {
        node.id: Node((node.lon, node.lat), dict(node.tags) if node.tags else {})
        for node in osmium.FileProcessor(extract(name), osmium.osm.NODE).with_filter(used)
    }
    return Map(nodes, ways, restrictions)


def minplus(line):
    """Not the fixture, so that what it finds can be kept from test to test."""
    subprocess.run(["minplus", *line.split()], check=True)


def features(file):
    return json.loads(Path(file).read_text())["features"]


def write_lines(file, lines):
    Path(file).write_text("".join(f"{line}\n" for line in lines))


def write_pairs(pairs):
    write_lines("pairs.csv", ["source,target", *(f"{a},{b}" for a, b in pairs)])


def centimetres(metres):
    return round(100 * float(metres))


def costs(graph, pairs):
    """In centimetres, for the pairs that have a path."""
    write_pairs(pairs)
    minplus(f"costs {graph} --pairs pairs.csv -o costs.csv")
    with open("costs.csv") as file:
        return {
            (int(row["source"]), int(row["target"])): centimetres(row["cost"])
            for row in csv.DictReader(file)
            if row["cost"] not in ("", "inf")
        }


def by_length(file, profile):
    return f"{file} --profile {profile} --weight-column length"


def edges_of(graph):
    """Each edge, with its shape."""
    minplus(f"betweenness {graph} --edges --cutoff 0 -o edges.geojson")
    return {
        Arc(*(int(edge["properties"][key]) for key in ("edge", "way", "source", "target"))): [
            tuple(place) for place in edge["geometry"]["coordinates"]
        ]
        for edge in features("edges.geojson")
    }


def forest_among(edges):
    parents, forest = {}, []

    def root(vertex):
        while vertex in parents:
            parents[vertex] = parents.get(parents[vertex], parents[vertex])
            vertex = parents[vertex]
        return vertex

    for edge in edges:
        if root(edge.tail) != root(edge.head):
            parents[root(edge.tail)] = root(edge.head)
            forest.append(edge)
    return forest


def lengths_of(graph, edges):
    """Each open arc's, loops aside. With only a forest open, an edge is the one path of its ends."""
    lengths, left = {}, set(edges)
    while forest := forest_among(sorted(left)):
        left -= set(forest)
        write_lines("closed", (edge.edge for edge in edges.keys() - forest))
        arcs = forest + [edge._replace(tail=edge.head, head=edge.tail) for edge in forest]
        found = costs(f"{graph} --close-file closed", [arc[2:] for arc in arcs])
        lengths |= {arc: found[arc[2:]] for arc in arcs if arc[2:] in found}
    return lengths


@cache
def graph_of(name, profile):
    graph = by_length(extract(name), profile)
    edges = edges_of(graph)
    return edges, lengths_of(graph, edges)


def osmnx_lengths(osm):
    """Metres, by the places of a segment's ends."""
    import osmnx  # Slow to import, and not needed when the tests are skipped.

    # It refuses a way that names a missing node, so such a way goes as its segments.
    ways = []
    for id, way in osm.ways.items():
        ways += [way.nodes] if osm.nodes.keys() >= set(way.nodes) else osm.segments(id)
    trimmed = {id: Way(list(nodes), {"oneway": "yes"}) for id, nodes in enumerate(ways, 1)}
    file = Map(osm.nodes, trimmed, {}).write("trimmed.osm")
    graph = osmnx.graph_from_xml(file, simplify=False, retain_all=True)
    return {
        frozenset((osm.nodes[a].place, osm.nodes[b].place)): length
        for a, b, length in graph.edges(data="length")
    }


@pytest.mark.parametrize(
    ("name", "profiles"), [(ANDORRA, "bike"), (HELSINKI, "car bike foot"), (MOSCOW, "car bike")]
)
def test_shapes_are_the_ways_and_lengths_are_osmnxs(name, profiles):
    osm = read(name)
    theirs = osmnx_lengths(osm)
    for profile in profiles.split():
        edges, lengths = graph_of(name, profile)
        assert len(edges) > 800

        segments, seen = defaultdict(Counter), set()
        for edge, shape in edges.items():
            assert (shape[0], shape[-1]) == (osm.nodes[edge.tail].place, osm.nodes[edge.head].place)
            # A street with a speed for each direction is two edges.
            if (edge.way, *reversed(shape)) not in seen:
                segments[edge.way].update(map(frozenset, pairwise(shape)))
            seen.add((edge.way, *shape))
        # So a way's edges are all of it, and their lengths add up to its own.
        for way, ours in segments.items():
            ends = ((osm.nodes[a].place, osm.nodes[b].place) for a, b in osm.segments(way))
            assert ours == Counter(map(frozenset, ends)), way

        for edge, shape in edges.items():
            if edge.tail != edge.head:
                metres = sum(theirs[frozenset(ends)] for ends in pairwise(shape))
                back = edge._replace(tail=edge.head, head=edge.tail)
                assert lengths[edge] / 100 == pytest.approx(metres, abs=0.01), edge
                assert lengths.get(back, lengths[edge]) == lengths[edge], edge


class Streets:
    """The command's arcs, under turn rules that are read here."""

    def __init__(self, name, profile):
        self.profile = profile
        edges, lengths = graph_of(name, profile)
        # A loop can be the way round a ban.
        loops = {arc: great_circle(shape) for arc, shape in edges.items() if arc.tail == arc.head}
        self.lengths = lengths | loops
        self.leaving, self.entering = defaultdict(list), defaultdict(list)
        for arc in self.lengths:
            self.leaving[arc.tail].append(arc)
            self.entering[arc.head].append(arc)
        self.vertices = sorted(self.leaving.keys() | self.entering.keys())

    def along(self, osm, way, start):
        """The arcs from one end of a way to its other, or none if it cannot be taken so."""
        nodes = osm.ways[way].nodes
        if start not in (nodes[0], nodes[-1]):
            return []
        arcs = []
        for node in nodes[1:] if start == nodes[0] else nodes[-2::-1]:
            if node in self.leaving or node in self.entering:
                step = [a for a in self.leaving.get(start, []) if (a.way, a.head) == (way, node)]
                if not step:
                    return []
                arcs.append(step[0])
                start = node
        return arcs

    def binds(self, restriction):
        excepted = set(restriction.tags.get("except", "").split(";"))
        return not (TIMES & restriction.tags.keys() or excepted & set(MODES[self.profile]))

    def approaches(self, osm, restriction):
        """Each run of arcs that enters from the way `from` and ends where `to` should begin."""
        (source,), ways = restriction.refs("from", "w"), restriction.refs("via", "w")
        for node in restriction.refs("via", "n") or osm.ways[source].nodes:
            for first in self.entering.get(node, []):
                run = [first]
                for way in ways:
                    arcs = run and self.along(osm, way, run[-1].head)
                    run = arcs and run + arcs
                if run and first.way == source:
                    yield tuple(run)

    def banned_by(self, osm, restriction):
        """Runs of arcs that no route may hold."""
        (target,) = restriction.refs("to", "w")
        for run in self.approaches(osm, restriction):
            onward = self.leaving.get(run[-1].head, [])
            if restriction.tags["restriction"].startswith("no_"):
                yield from ((*run, arc) for arc in onward if arc.way == target)
            else:
                yield from ((*run, arc) for arc in onward if arc.way != target)
                for i in range(1, len(run)):
                    yield from ((*run[:i], a) for a in self.leaving[run[i].tail] if a != run[i])

    def stopped_by(self, tags):
        if "barrier" not in tags:
            return False
        for key in (*MODES[self.profile], "access"):
            if key in tags and not tags[key].startswith("conditional"):
                return tags[key] in ("no", "private")
        return tags["barrier"] in STOPS[self.profile]

    def bans(self, osm):
        """Each banned run of arcs, with what bans it."""
        bans = {
            (arc, onward): f"node {node}"
            for node in self.vertices
            if self.stopped_by(osm.nodes[node].tags)
            for arc in self.entering.get(node, [])
            for onward in self.leaving.get(node, [])
            if onward.edge != arc.edge
        }
        for id, restriction in osm.restrictions.items():
            if self.binds(restriction) and self.profile not in WAIVED.get(id, []):
                bans |= dict.fromkeys(self.banned_by(osm, restriction), f"relation {id}")
        return bans

    def costs(self, bans, sources):
        """Dijkstra. A state is the last arc, or as many of the last as could still become a ban."""
        begun = {ban[:i] for ban in bans for i in range(2, len(ban))}

        @cache
        def moves(state):
            found = []
            for arc in self.leaving.get(state[-1].head, []):
                tails = [(*state[i:], arc) for i in range(len(state))]
                if not any(tail in bans for tail in tails):
                    after = next((tail for tail in tails if tail in begun), (arc,))
                    found.append((self.lengths[arc], after))
            return found

        found = {}
        for source in sources:
            found[source, source] = 0
            queue = sorted((self.lengths[arc], (arc,)) for arc in self.leaving.get(source, []))
            settled = set()
            while queue:
                cost, state = heapq.heappop(queue)
                if state not in settled:
                    settled.add(state)
                    found.setdefault((source, state[-1].head), cost)
                    for length, after in moves(state):
                        heapq.heappush(queue, (cost + length, after))
        return found


def great_circle(shape):
    radians = 0
    for (x0, y0), (x1, y1) in pairwise(tuple(map(math.radians, place)) for place in shape):
        across = math.cos(y0) * math.cos(y1) * math.sin((x1 - x0) / 2) ** 2
        radians += 2 * math.asin(math.sqrt(math.sin((y1 - y0) / 2) ** 2 + across))
    return centimetres(6_371_009 * radians)


def with_via_ways(osm, streets, rng):
    """Neither extract has a restriction whose `via` is ways, so this draws some."""
    restrictions, taken = dict(osm.restrictions), set()
    first_id = max(restrictions) + 1
    while len(restrictions) < len(osm.restrictions) + 40:
        arc = rng.choice(list(streets.lengths))
        ways, node = [arc.way], arc.head
        if node not in (osm.ways[arc.way].nodes[0], osm.ways[arc.way].nodes[-1]):
            continue
        junctions = [node]
        for _ in range(rng.choice((2, 2, 3))):
            runs = [streets.along(osm, a.way, node) for a in streets.leaving.get(node, [])]
            runs = [r for r in runs if r and r[0].way not in ways and r[-1].head not in junctions]
            if not runs:
                break
            run = rng.choice(runs)
            ways.append(run[0].way)
            junctions.append(node := run[-1].head)
        # A ring, or ways that meet twice, would leave the direction in doubt.
        rings = [way for way in ways if len(set(osm.ways[way].nodes)) < len(osm.ways[way].nodes)]
        meetings = [set(osm.ways[a].nodes) & set(osm.ways[b].nodes) for a, b in pairwise(ways)]
        if len(ways) < 3 or ways[0] in taken or rings or any(len(nodes) > 1 for nodes in meetings):
            continue
        taken.add(ways[0])
        roles = ["from", *["via"] * (len(ways) - 2), "to"]
        kind = rng.choice(("no_left_turn", "only_straight_on"))
        restrictions[first_id + len(taken)] = Restriction(
            [("w", way, role) for way, role in zip(ways, roles, strict=True)],
            {"type": "restriction", "restriction": kind},
        )
    return osm._replace(restrictions=restrictions)


def routes(graph, pairs):
    """The cost and the arcs of each pair that has a path."""
    write_pairs(pairs)
    minplus(f"path {graph} --pairs pairs.csv -o routes.geojson")
    found = {}
    for feature in features("routes.geojson"):
        route = feature["properties"]
        if route.get("cost") is not None:
            vertices = list(map(int, route["vertices"]))
            arcs = map(Arc, route["edges"], map(int, route["way"]), vertices, vertices[1:])
            found[vertices[0], vertices[-1]] = centimetres(route["cost"]), tuple(arcs)
    return found


def broken(bans, routes):
    sizes = {len(ban) for ban in bans}
    starts = {ban[0] for ban in bans}
    runs = (
        arcs[i : i + size]
        for _, arcs in routes.values()
        for i, arc in enumerate(arcs)
        if arc in starts
        for size in sizes
    )
    return {bans[run] for run in runs if run in bans}


@pytest.mark.parametrize("via_ways", [False, True], ids=["as it is", "with via ways"])
@pytest.mark.parametrize("profile", ["car", "bike"])
@pytest.mark.parametrize("name", [HELSINKI, MOSCOW])
def test_routes_are_the_cheapest_that_take_no_banned_turn(name, profile, via_ways):
    rng = random.Random(1)
    osm, file, streets = read(name), extract(name), Streets(name, profile)
    if via_ways:
        osm = with_via_ways(osm, streets, rng)
        file = osm.write("more.osm.pbf")
    bans = streets.bans(osm)

    aimed = {(ban[0].tail, ban[-1].head) for ban in bans}
    sources = sorted({source for source, _ in aimed} | set(rng.sample(streets.vertices, 20)))
    drawn = {(source, target) for source in sources for target in rng.sample(streets.vertices, 3)}
    pairs = sorted((a, b) for a, b in aimed | drawn if a != b)
    cheapest = streets.costs(bans, sources)
    expected = {pair: cheapest[pair] for pair in pairs if pair in cheapest}

    minplus(f"prepare {by_length(file, profile)} -o map.minplus")
    write_lines("sources", sources)
    write_lines("targets", streets.vertices)
    table = [[cheapest.get((a, b), math.inf) for b in streets.vertices] for a in sources]
    for graph in (by_length(file, profile), "map.minplus"):
        found = routes(graph, pairs)
        assert broken(bans, found) == set()
        assert {pair: cost for pair, (cost, _) in found.items()} == expected
        minplus(f"costs {graph} --from-file sources --to-file targets -o table.npy")
        np.testing.assert_array_equal(np.round(100 * np.load("table.npy")), table)

    # The check can fail: with no relations in the map, the same pairs' routes break them.
    lawless = osm._replace(restrictions={}).write("lawless.osm.pbf")
    caught = broken(bans, routes(by_length(lawless, profile), pairs))
    assert len(caught) >= (35 if via_ways else 10)
