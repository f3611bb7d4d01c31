"""Real graphs from the folder MINPLUS_DATA, against SciPy and known answers."""

import os
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse.csgraph
from support import lacking

import minplus


def data(*names):
    return Path(os.environ.get("MINPLUS_DATA") or lacking("MINPLUS_DATA"), *names)


@pytest.mark.filterwarnings("ignore:1 weight rounded")
@pytest.mark.parametrize("name", ["karate", "netscience", "zenios"])
def test_every_way_in_gives_scipys_costs(name):
    file = data("mtx", f"{name}.mtx")
    matrix = scipy.sparse.csr_array(scipy.io.mmread(file))
    expected = scipy.sparse.csgraph.dijkstra(matrix)
    for costs in (
        minplus.csgraph.dijkstra(matrix),
        minplus.Graph.from_scipy(matrix).costs(),
        minplus.Graph.from_file(file).costs(),
    ):
        np.testing.assert_allclose(costs, expected, rtol=1e-12, atol=1e-15)


def test_limas_trips_give_their_known_total():
    graph = minplus.Graph.from_file(data("gmns_lima", "link.csv"), weight="length", directed=True)
    trips, lengths = graph.read_trips(data("gmns_lima", "demand.csv")), graph.columns["length"]
    assert trips.demand.sum() == 32_041
    assert graph.flows(*trips) @ lengths == 701_031_563
    skims = graph.skims(trips.sources, trips.targets, ["length"])
    assert trips.demand.multiply(skims["length"]).sum() == 701_031_563
