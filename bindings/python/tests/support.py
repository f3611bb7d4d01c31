"""What the tests share."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st

import minplus

ROOT = Path(__file__).resolve().parents[3]
TOWN = ROOT / "examples" / "town.csv"
VILLAGE = ROOT / "examples" / "village.osm"
INF = np.inf

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)


def lacking(what):
    pytest.skip(f"{what} is not set")


def command(*arguments):
    """Runs the `minplus` command, and returns its output."""
    program = os.environ.get("MINPLUS_COMMAND") or lacking("MINPLUS_COMMAND")
    return subprocess.check_output([program, *map(str, arguments)], text=True)


def graph_of(edges, **options):
    """From text such as "a>b 4, b>c 0.5"."""
    rows = [edge.replace(">", " ").split() for edge in edges.split(",")]
    tails, heads, weights = zip(*rows, strict=True)
    weights = [int(weight) if weight.isdigit() else float(weight) for weight in weights]
    return minplus.Graph.from_frame(
        {"source": tails, "target": heads, "weight": weights}, **options
    )


def random_graph(vertices, degree=5, **options):
    random = np.random.default_rng(1)
    tails = np.repeat(np.arange(vertices), degree)
    heads, weights = random.integers(0, vertices, len(tails)), random.integers(1, 100, len(tails))
    return minplus.Graph(tails, heads, weights, **options)


WHOLE = st.integers(0, 4) | st.integers(0, 2**40)
FLOATS = st.just(0.0) | st.floats(0.001, 1000)


@st.composite
def edge_lists(draw, weights=WHOLE):
    """A vertex count and edges, with zeros, ties, loops, parallel edges and lone vertices."""
    count = draw(st.integers(1, 12))
    vertex = st.integers(0, count - 1)
    return count, draw(st.lists(st.tuples(vertex, vertex, weights), max_size=40))


def vertex_lists(count, least=0):
    return st.lists(st.integers(0, count - 1), min_size=least, max_size=6)
