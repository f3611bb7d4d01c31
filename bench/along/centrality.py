"""Weighted betweenness, against NetworKit and igraph.

The peers are timed on a sample of the sources, and scaled up. NetworKit takes no list of sources,
so its time is that of its estimate from as many, which it draws itself. igraph has one thread, so
it gets a process for each core, and nothing is charged for moving data.
"""

import multiprocessing
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import igraph
import networkit
import numpy as np
from numpy.typing import NDArray
from timing import Run, header, in_turns, ratio, row, timed

import minplus

SAMPLE = 256


def by_igraph(edges: minplus.Edges, count: int, sources: NDArray[Any]) -> Run:
    graph = igraph.Graph(count, np.c_[edges.tails, edges.heads].tolist(), directed=True)
    weights = edges.weights.astype(float).tolist()
    return timed(partial(graph.betweenness, weights=weights, sources=sources.tolist()))


def for_networkit(edges: minplus.Edges, count: int) -> Any:
    graph = networkit.Graph(count, weighted=True, directed=True)
    for tail, head, weight in zip(*(column.tolist() for column in edges), strict=True):
        graph.addEdge(tail, head, weight)
    return graph


def measure(file: Path, source_count: int | None, cores: int) -> None:
    read = minplus.Graph.from_file(file)
    count, (tails, heads, weights) = read.vertex_count, read.edges
    # A cycle that costs nothing has no count of cheapest paths.
    weights = np.where(weights == 0, 1, weights)
    tails, heads = np.searchsorted(read.vertices, [tails, heads])
    edges = minplus.Edges(tails, heads, weights)
    shuffled = np.random.default_rng(1).permutation(count)
    sources, sample = np.sort(shuffled[:source_count]), shuffled[:SAMPLE]
    factor = len(sources) / len(sample)
    networkit.setNumberOfThreads(cores)
    networkit.setSeed(1, True)
    theirs = for_networkit(edges, count)

    def ours(sources: NDArray[Any]) -> NDArray[Any]:
        return minplus.Graph(*edges, vertex_count=count, threads=cores).betweenness(sources)

    def with_networkit() -> Run:
        estimate = networkit.centrality.EstimateBetweenness(theirs, len(sample), False, True)
        return timed(estimate.run).times(factor)

    with multiprocessing.get_context("spawn").Pool(cores) as pool:

        def with_igraph() -> Run:
            shares = pool.map(partial(by_igraph, edges, count), np.array_split(sample, cores), 1)
            walls, cpus, answers = zip(*shares, strict=True)
            return Run(max(walls), sum(cpus), np.sum(answers, 0)).times(factor)

        runs = in_turns(partial(timed, partial(ours, sources)), with_networkit, with_igraph)
    np.testing.assert_allclose(ours(sample), runs[2].answer, rtol=1e-9, atol=1e-6)

    peers = f"NetworKit {version('networkit')} (CPU)", f"igraph {version('igraph')} (CPU)"
    header("Weighted betweenness", "minplus (CPU)", *peers, "Ratio")
    row(f"{file.name.split('.')[0]}, {len(sources):,} sources", *runs, ratio(*runs))
