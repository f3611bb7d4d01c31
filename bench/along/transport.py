"""Skims and flows on TNTP networks, against AequilibraE."""

import re
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from aequilibrae_peer import HEAPS, Floats, Peer
from timing import Run, header, in_turns, quickest, ratio, row, timed

import minplus

COLUMNS = ["a_node", "b_node", "capacity", "length", "time", "b", "power"]
# The peer adds floats, in an order of its own.
TOLERANCE = 1e-9
# Among equally fast paths the peer may take another, which has another length.
LEAST_ALIKE = 0.5


class Roads:
    """A network's table of links, which both sides start from."""

    def __init__(self, file: Path, cores: int) -> None:
        tags, body = file.read_text().split("<END OF METADATA>")
        counts = {tag: int(count) for tag, count in re.findall(r"<([A-Z ]+)>\s*(\d+)", tags)}
        lines = [line.replace(";", " ") for line in body.splitlines()[1:]]
        table = np.loadtxt(lines, comments="~", usecols=range(len(COLUMNS)))
        self.links = pd.DataFrame(table, columns=COLUMNS).astype({"a_node": int, "b_node": int})
        self.zones = np.arange(1, counts["NUMBER OF ZONES"] + 1)
        self.are_blocked = counts.get("FIRST THRU NODE", 1) > 1
        self.cores, self.peer = cores, Peer(self.links, self.zones, self.are_blocked, cores)
        self.title = f"{file.stem.removesuffix('_net')}, {len(self.zones):,} zones"

    def graph(self) -> minplus.Graph:
        tails, heads, times = self.links.a_node, self.links.b_node, self.links.time
        zones = self.zones if self.are_blocked else ()
        return minplus.Graph(tails, heads, times, zones=zones, threads=self.cores)


def skims(roads: Roads) -> tuple[Run, Run, str]:
    """The time and the length of each fastest path, with all preparation counted."""

    def skim() -> tuple[Floats, Floats]:
        found = roads.graph().skims(roads.zones, roads.zones, {"length": roads.links.length})
        return found["cost"], found["length"]

    heap = quickest({heap: partial(roads.peer.skims, heap) for heap in HEAPS})
    ours, theirs = in_turns(partial(timed, skim), partial(timed, partial(roads.peer.skims, heap)))
    np.testing.assert_allclose(ours.answer[0], theirs.answer[0], rtol=TOLERANCE)
    alike = np.isclose(ours.answer[1], theirs.answer[1], rtol=TOLERANCE).mean()
    assert alike > LEAST_ALIKE, f"only {alike:.1%} of the lengths agree"
    return ours, theirs, f"every time, {alike:.1%} of lengths"


def flows(roads: Roads) -> tuple[Run, Run, str]:
    """One iteration of an assignment: congested times, and every trip on its fastest path."""
    links, zones, random = roads.links, roads.zones, np.random.default_rng(1)
    graph = roads.graph().prepare()
    trips = random.exponential(size=(len(zones), len(zones)))
    trips[np.isinf(graph.costs(zones, zones))] = 0
    saturation = random.uniform(0, 1.5, len(links))
    times = (links.time * (1 + links.b * saturation**links.power)).to_numpy()

    def load() -> Floats:
        return graph.with_weights(times).flows(zones, zones, trips)

    loads = {heap: partial(roads.peer.loader(trips, heap), times) for heap in HEAPS}
    ours, theirs = in_turns(partial(timed, load), partial(timed, loads[quickest(loads)]))
    np.testing.assert_allclose(ours.answer @ times, theirs.answer @ times, rtol=TOLERANCE)
    alike = np.isclose(ours.answer, theirs.answer, rtol=TOLERANCE).mean()
    assert alike > LEAST_ALIKE, f"only {alike:.1%} of the flows agree"
    return ours, theirs, f"the total time, {alike:.1%} of flows"


JOBS = {"skims": ("Time and length skims", skims), "flows": ("New weights, then flows", flows)}


def measure(files: list[Path], jobs: list[str], cores: int) -> None:
    peer = f"AequilibraE {version('aequilibrae')}"
    header("Network", "Job", "minplus (CPU)", f"{peer} (CPU)", "Ratio", "Both agree on")
    for file in files:
        roads = Roads(file, cores)
        for title, job in map(JOBS.__getitem__, jobs):
            ours, theirs, agreement = job(roads)
            row(roads.title, title, ours, theirs, ratio(ours, theirs), agreement)
