"""The maps and points that both sides read. None of this is timed."""

import itertools
import random
from pathlib import Path

import osmium
from osmium.osm import mutable
from osmnx_peer import drivable

BLOCKS = 200
# In degrees, at a latitude of 50: about 100 m.
WIDE, HIGH = 0.0014, 0.0009


def generate_city(file: Path) -> None:
    """A grid with three bends in each street, gaps, one-way streets and fast roads."""
    rng = random.Random(1)
    places: list[tuple[float, float]] = []

    def node(x: float, y: float, sway: float) -> int:
        x, y = x + rng.uniform(-sway, sway), y + rng.uniform(-sway, sway)
        places.append((10 + x * WIDE, 50 + y * HIGH))
        return len(places)

    junctions = {(x, y): node(x, y, 0.1) for x in range(BLOCKS + 1) for y in range(BLOCKS + 1)}
    ways = []
    for line, start, (dx, dy) in itertools.product(
        range(BLOCKS + 1), range(0, BLOCKS, 2), ((1, 0), (0, 1))
    ):
        if line % 16 == 0:
            tags = {"highway": "primary", "maxspeed": "70"}
        elif rng.random() < 0.2:
            continue
        else:
            oneway = rng.choices(("no", "yes", "-1"), (8, 1, 1))[0]
            tags = {"highway": "residential", "maxspeed": "30", "oneway": oneway}
        x, y = (start, line) if dx else (line, start)
        nodes = [
            junctions[x + dx * i // 4, y + dy * i // 4]
            if i % 4 == 0
            else node(x + dx * i / 4, y + dy * i / 4, 0.05)
            for i in range(9)
        ]
        ways.append((nodes, tags))
    with osmium.SimpleWriter(file) as writer:
        for id, place in enumerate(places, 1):
            writer.add_node(mutable.Node(id=id, location=place))
        for id, (nodes, tags) in enumerate(ways, 1):
            writer.add_way(mutable.Way(id=id, nodes=nodes, tags=tags))


def convert(extract: Path, file: Path, roads_only: bool = False) -> int:
    """Returns the number of nodes. OSMnx refuses a cut way, so that keeps its longest piece."""
    present = {node.id for node in osmium.FileProcessor(extract, osmium.osm.NODE)}
    ways = []
    for way in osmium.FileProcessor(extract, osmium.osm.WAY):
        runs = itertools.groupby((node.ref for node in way.nodes), present.__contains__)
        nodes = max((list(run) for inside, run in runs if inside), key=len, default=[])
        if len(nodes) > 1 and (not roads_only or drivable(way.tags)):
            ways.append((way.id, nodes, dict(way.tags)))
    kept = {node for _, nodes, _ in ways for node in nodes} if roads_only else present
    with osmium.SimpleWriter(file) as writer:
        for node in osmium.FileProcessor(extract, osmium.osm.NODE):
            if node.id in kept:
                writer.add_node(node)
        for id, nodes, tags in ways:
            writer.add_way(mutable.Way(id=id, nodes=nodes, tags=tags))
        for relation in osmium.FileProcessor(extract, osmium.osm.RELATION):
            if not roads_only or relation.tags.get("type") == "restriction":
                writer.add_relation(relation)
    return len(kept)


def draw_points(roads: Path, counts: dict[Path, int]) -> None:
    """Each within about 50 m of a road's node, as homes are."""
    rng = random.Random(1)
    places = [(node.lon, node.lat) for node in osmium.FileProcessor(roads, osmium.osm.NODE)]
    for file, count in counts.items():
        lines = [
            f"p{i},{x + rng.uniform(-0.5, 0.5) * WIDE:.7f},{y + rng.uniform(-0.5, 0.5) * HIGH:.7f}\n"
            for i, (x, y) in enumerate(rng.choices(places, k=count))
        ]
        file.write_text("id,lon,lat\n" + "".join(lines))
