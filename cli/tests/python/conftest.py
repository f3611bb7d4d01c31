"""The command as Python's libraries, a terminal and a small disk meet it."""

import os
import subprocess
from pathlib import Path

import pytest

TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[3] / "target"))


@pytest.fixture(autouse=True)
def in_a_folder_with_the_command(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str((TARGET / "debug").resolve()), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def minplus():
    return lambda line: subprocess.run(["minplus", *line.split()], check=True)
