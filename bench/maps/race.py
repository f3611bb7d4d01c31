"""From an OpenStreetMap extract and points to a table: the table of docs/performance.md."""

import argparse
import gc
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import osmnx_peer
import workloads
from timing import Run, header, in_turns, ratio, row, timed

SOURCES, TARGETS = 20_000, 100
EXTRACTS = {"moscow": "moscow.osm.gz", "helsinki": "Helsinki.osm.pbf", "andorra": "andorra.osm.pbf"}
# The sides differ in their speeds, turn rules and vertices, so the tables are only alike.
LEAST_CORRELATION = 0.6
# A child's peak starts at its parent's size, so a small process is its parent.
PEAK = """
import os, sys
print(os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)[2].ru_maxrss)
"""

Command = list[str | Path]


def run(command: Command) -> str:
    done = subprocess.run(command, capture_output=True, check=False, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def peak_mb(command: Command) -> float:
    peak = int(run([sys.executable, "-S", "-c", PEAK, *command]))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def likeness(ours: Any, theirs: Any) -> str:
    if not ours.shape == theirs.shape == (SOURCES, TARGETS):
        sys.exit(f"the tables have the shapes {ours.shape} and {theirs.shape}")
    both = np.isfinite(ours) & (theirs > 0)
    correlation = np.corrcoef(ours[both], theirs[both])[0, 1]
    if both.mean() < 0.9 or correlation < LEAST_CORRELATION:
        sys.exit(f"the tables are unlike: {both.mean():.0%} in both, correlation {correlation:.2f}")
    return f"{correlation:.3f}, {np.median(ours[both] / theirs[both]):.2f}"


def race(minplus: Path, extract: Path, folder: Path) -> dict[str, str]:
    xml, pbf, roads = folder / "map.osm", folder / "map.osm.pbf", folder / "roads.osm"
    nodes = workloads.convert(extract, xml)
    workloads.convert(extract, pbf)
    workloads.convert(extract, roads, roads_only=True)
    points = folder / "sources.csv", folder / "targets.csv"
    workloads.draw_points(roads, dict(zip(points, (SOURCES, TARGETS), strict=True)))
    settings = osmnx_peer.best_settings(roads, points)

    def command(file: Path, output: str) -> Command:
        ends: Command = ["--from-file", points[0], "--to-file", points[1]]
        return [minplus, "costs", file, "--profile", "car", *ends, "-o", folder / output]

    def ours(file: Path, output: str) -> Callable[[], Run]:
        def side() -> Run:
            (folder / output).unlink(missing_ok=True)
            return timed(partial(run, command(file, output)))

        return side

    def theirs(file: Path) -> Callable[[], Run]:
        def side() -> Run:
            gc.collect()
            return timed(partial(osmnx_peer.table, file, points, *settings))

        return side

    peer, from_xml, from_pbf, to_csv, peer_on_roads, on_roads = in_turns(
        theirs(xml),
        ours(xml, "table.npy"),
        ours(pbf, "from_pbf.npy"),
        ours(xml, "table.csv"),
        theirs(roads),
        ours(roads, "roads.npy"),
    )
    table = np.load(folder / "table.npy")
    if not np.array_equal(table, np.load(folder / "from_pbf.npy")):
        sys.exit("the tables from XML and from PBF differ")

    def against(peer: Run, run: Run) -> str:
        return f"**{ratio(run, peer)}** ({1000 * run.wall:,.0f})"

    simplify, method = settings
    return {
        "Nodes, MB of XML": f"{nodes:,}, {xml.stat().st_size / 1e6:.1f}",
        "OSMnx with pandana, ms": f"{1000 * peer.wall:,.0f}",
        "From XML to `.npy`, ms": against(peer, from_xml),
        "From PBF to `.npy`, ms": against(peer, from_pbf),
        "From XML to CSV, ms": against(peer, to_csv),
        "Both from XML of the roads alone, ms": against(peer_on_roads, on_roads),
        "Our peak memory from XML and from PBF, MB": ", ".join(
            f"{peak_mb(command(file, 'peak.npy')):.0f}" for file in (xml, pbf)
        ),
        "The tables' correlation, and median ratio": likeness(table, peer.answer),
        "The peer's settings": method.__name__.replace("_", " ") + ", simplified" * simplify,
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench maps", description=__doc__)
    parser.add_argument("minplus", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--scratch", type=Path, required=True, help=argparse.SUPPRESS)
    names = [*EXTRACTS, "city"]
    parser.add_argument("--maps", nargs="+", choices=names, default=names, help="default: all")
    arguments = parser.parse_args()

    columns = {}
    for name in arguments.maps:
        with tempfile.TemporaryDirectory(dir=arguments.scratch) as folder:
            if name in EXTRACTS:
                extract = Path(os.environ.get("MINPLUS_DATA", ""), "osm", EXTRACTS[name])
            else:
                workloads.generate_city(extract := Path(folder, "city.osm.pbf"))
            if extract.is_file():
                columns[name] = race(arguments.minplus, extract, Path(folder))
            else:
                print(
                    f"skipped: {name}, as MINPLUS_DATA has no osm/{extract.name}", file=sys.stderr
                )
    header("Job", *columns)
    for title in next(iter(columns.values()), {}):
        row(title, *(column[title] for column in columns.values()))


if __name__ == "__main__":
    main()
