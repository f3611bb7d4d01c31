"""Runs `minplus costs --summary` on the paper's graphs, and prints its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

# Vertices, edges from each, and the numbers of sources.
SIZES = [
    (100_000, 5, [100_000]),
    (100_000, 10, [100]),
    (100_000, 100, [100]),
    (1_000_000, 10, [100, 200, 400, 800]),
]
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


def measure(command: list[str]) -> tuple[float, float]:
    """The seconds spent after reading, and the peak resident megabytes."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        assert child.stderr is not None
        messages = child.stderr.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(messages)
    timings = json.loads(messages.splitlines()[-1])
    return timings["prepare_s"] + timings["solve_s"], usage.ru_maxrss * MAXRSS_BYTES / 1e6


def main(minplus: str, folder: Path) -> None:
    graph, sources = folder / "graph.gr", folder / "sources.txt"
    print("| Vertices | Edges | Sources | Seconds | Peak memory, MB |")
    print("| --- | --- | --- | --- | --- |")
    for vertices, degree, counts in SIZES:
        shape = ["--vertices", str(vertices), "--degree", str(degree), "--seed", "1"]
        subprocess.run([minplus, "generate", "paper", *shape, "-o", graph], check=True)
        for count in counts:
            sources.write_text("".join(f"{source + 1}\n" for source in range(count)))
            query = ["--from-file", str(sources), "--summary", "--timings"]
            seconds, megabytes = measure([minplus, "costs", str(graph), *query])
            sizes = f"{vertices:,} | {vertices * degree:,} | {count:,}"
            print(f"| {sizes} | {seconds:.2f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
