"""Skims, flows and betweenness against their peers, as Markdown tables.

Each time is the median of alternating runs, on the clock and, in brackets, on all cores together.
Reading a file counts on neither side. The answers are compared afterwards.
"""

import argparse
import os
from pathlib import Path

import centrality
import transport


def main() -> None:
    data = Path(os.environ["MINPLUS_DATA"]) if os.environ.get("MINPLUS_DATA") else None
    jobs = [*transport.JOBS, "betweenness"]
    parser = argparse.ArgumentParser("scripts/bench along", description=__doc__)
    parser.add_argument(
        "networks", nargs="*", type=Path, help="TNTP networks; else MINPLUS_DATA/tntp/*_net.tntp"
    )
    parser.add_argument(
        "--graph",
        type=Path,
        default=data and data / "dimacs" / "bremen_dist.gr.gz",
        help="a directed graph for betweenness; else bremen in MINPLUS_DATA",
    )
    parser.add_argument("--only", action="append", choices=jobs, help="a job to run; else all")
    parser.add_argument("--sources", type=int, help="how many for betweenness; else all")
    parser.add_argument("--cores", type=int, default=os.cpu_count() or 1, help="for every side")
    asked = parser.parse_args()
    jobs = asked.only or jobs

    if on_networks := [job for job in jobs if job in transport.JOBS]:
        if networks := asked.networks or (data and sorted(data.glob("tntp/*_net.tntp"))):
            transport.measure(networks, on_networks, asked.cores)
        else:
            print("Skipped skims and flows: name a TNTP network.")
        print()
    if "betweenness" in jobs:
        if asked.graph:
            centrality.measure(asked.graph, asked.sources, asked.cores)
        else:
            print("Skipped betweenness: set MINPLUS_DATA, or give --graph.")


if __name__ == "__main__":
    main()
