"""A terminal, Ctrl-C and a disk that is too small."""

import os
import pty
import re
import select
import signal
import subprocess
import termios
from pathlib import Path

import pytest

PATIENCE_S = 120


def watch_until(terminal, pattern):
    shown = b""
    while not re.search(pattern, shown):
        assert select.select([terminal], [], [], PATIENCE_S)[0], shown
        shown += os.read(terminal, 4096)


def test_long_work_shows_a_bar_on_a_terminal_and_stops_at_ctrl_c():
    Path("ring").write_text("".join(f"{i} {(i + 1) % 100_000}\n" for i in range(100_000)))
    terminal, screen = pty.openpty()
    termios.tcsetwinsize(screen, (24, 80))
    # A shell's background jobs ignore Ctrl-C, and their children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    job = subprocess.Popen(
        ["minplus", "costs", "ring", "--all", "--summary", "--verify", "-o", "c.csv"],
        stderr=screen,
        env={**os.environ, "TERM": "xterm"},
    )
    os.close(screen)
    try:
        watch_until(terminal, rb"Searching .* [\d,]+ of 100,000 sources")
        job.send_signal(signal.SIGINT)
        assert job.wait(PATIENCE_S) == -signal.SIGINT
    finally:
        job.kill()
        os.close(terminal)
    assert not Path("c.csv").exists()


def on_small_disk(options, script):
    """Runs a script in the folder `disk`, a file system that no other process sees."""
    Path("disk").mkdir(exist_ok=True)
    shell = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o {options} tmpfs disk"
    try:
        subprocess.run([*shell, mount], check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this system lets no user mount a disk of their own")
    script = f"{mount} && cd disk && {{ {script}; }} 2>&1"
    return subprocess.run([*shell, script], capture_output=True, text=True, check=False).stdout


@pytest.fixture
def graph(minplus):
    minplus("generate paper --vertices 1200 --degree 4 -o g.gr")
    return "../g.gr"


@pytest.mark.parametrize(
    ("file", "size"), [("c.npy", "at least 11.5 MB"), ("c.csv", "at least"), ("c.zarr", "about")]
)
def test_what_cannot_fit_is_refused_before_it_is_begun(graph, file, size):
    said = on_small_disk("size=512k", f"minplus costs {graph} --all -o {file}; echo $?; ls -A")
    assert re.fullmatch(f"error: {file} needs {size}.* and 524.3 kB is free\n2\n", said)


def test_a_store_need_only_fit_once_it_is_compressed(graph):
    assert on_small_disk("size=6m", f"minplus costs {graph} --all -o c.zarr; echo $?") == "0\n"


def test_a_disk_that_fills_up_keeps_the_older_file(graph):
    script = f"echo old >c.csv; minplus costs {graph} --all --cutoff 900 -o c.csv; ls -A; cat c.csv"
    said = on_small_disk("size=512k", script)
    assert said == "error: cannot write c.csv: the disk is full (no space left)\nc.csv\nold\n"


def test_a_store_goes_on_once_there_is_room(graph):
    job = f"minplus costs {graph} --all --threads 1 -o c.zarr"
    said = on_small_disk("nr_inodes=18", f"{job}; cp -r c.zarr ..; cd ..; {job.replace('../', '')}")
    assert re.fullmatch(
        r"error: cannot write c.zarr/costs/c/.*: the disk is full \(no space left\)\n"
        r"note: c.zarr already has \d+ of its 1200 sources\n",
        said,
    )
