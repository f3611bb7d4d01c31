"""Times the command on files, and prints the table of docs/results.md."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

RUNS = 5
MOST_STORE_MB = 500
PANDAS = """
import sys, time, pandas
start = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(time.perf_counter() - start)
"""

Command = list[str | Path]


def run(command: Command) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, check=True, text=True)


def wc_seconds(file: Path) -> float:
    """In whichever kind of locale it is faster."""
    times = []
    for locale in ("C", "C.UTF-8"):
        start = time.perf_counter()
        run(["env", f"LC_ALL={locale}", "wc", "-w", file])
        times.append(time.perf_counter() - start)
    return min(times)


def read_seconds(minplus: Path, graph: Path) -> float:
    """Until the graph is in memory, grouped by tail and ready to be searched."""
    timings = run([minplus, "costs", graph, "--from", "1", "--to", "1", "--timings"]).stderr
    return float(json.loads(timings.splitlines()[-1])["read_s"])


def race(job: str, ours: Callable[[], float], peer: str, theirs: Callable[[], float]) -> None:
    # They take turns, after a run that warms the page cache.
    turns = [(ours(), theirs()) for _ in range(RUNS + 1)][1:]
    our_s, their_s = (statistics.median(times) for times in zip(*turns, strict=True))
    ratio = f"{their_s / our_s:.1f}×"
    print(f"| {job} | {our_s:.2f} s | {peer}: {their_s:.2f} s | {ratio} | over 1× |")


def fill_store(minplus: Path, roads: Path, scratch: Path) -> None:
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        store = Path(folder, "costs.zarr")
        start = time.perf_counter()
        job = subprocess.Popen([minplus, "costs", roads, "--all", "-o", store])
        _, status, usage = os.wait4(job.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            sys.exit("the store could not be written")
        rows, columns = json.loads((store / "costs/zarr.json").read_text())["shape"]
        stored = sum(file.stat().st_size for file in store.rglob("*") if file.is_file())
    peak_mb = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    sizes = f"{8 * rows * columns / 1e9:.1f} GB as {stored / 1e9:.1f} GB"
    print(
        f"| All pairs of bremen to Zarr, {sizes} | {seconds:.0f} s | | {peak_mb:.0f} MB of memory "
        f"| under {MOST_STORE_MB} MB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("minplus", "dimacs", "csv", "--roads", "--scratch"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()

    print("| Job | minplus | Peer | Result | Target |\n| --- | --- | --- | --- | --- |")
    race(
        "Read paper1m from DIMACS",
        lambda: read_seconds(args.minplus, args.dimacs),
        "`wc -w`",
        lambda: wc_seconds(args.dimacs),
    )
    race(
        "Read paper1m from CSV",
        lambda: read_seconds(args.minplus, args.csv),
        "`pandas.read_csv`",
        lambda: float(run([sys.executable, "-c", PANDAS, args.csv]).stdout),
    )
    if args.roads:
        fill_store(args.minplus, args.roads, args.scratch)


if __name__ == "__main__":
    main()
