"""AequilibraE 2 at its quickest: links contracted, dead ends removed, and every core."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from aequilibrae.matrix import from_dict
from aequilibrae.routing import Network, NetworkSkimming, available_heaps
from aequilibrae.traffic.assignment_context import AssignmentInputs
from numpy.typing import NDArray

HEAPS: list[str] = available_heaps()

Floats = NDArray[np.float64]


class Peer:
    """A table of one-way links, with `a_node`, `b_node`, `time` and `length`."""

    def __init__(
        self, links: pd.DataFrame, zones: NDArray[Any], are_blocked: bool, cores: int
    ) -> None:
        self.links = links.assign(link_id=np.arange(1, len(links) + 1), direction=1)
        self.zones, self.are_blocked, self.cores = zones, are_blocked, cores

    def skims(self, heap: str) -> tuple[Floats, Floats]:
        """The time and the length of the fastest path between all zones, from the table."""
        skimming = NetworkSkimming(self._graph("time", "length"))
        skimming.set_cores(self.cores)
        skimming.results.set_heap(heap)
        skimming.execute()
        return skimming.results.skims["time"], skimming.results.skims["length"]

    def loader(self, trips: Floats, heap: str) -> Callable[[Floats], Floats]:
        """From times to flows, by the step that its own assignment repeats. The trips are checked
        and packed here, once."""
        demand = from_dict({"trips": trips}, index=self.zones)
        step = AssignmentInputs(
            self._graph(), demand, "time", {}, self.cores, field_values=None, heap=heap
        )
        state, tolls = step.make_state(1, 0), np.zeros(len(self.links))

        def load(times: Floats) -> Floats:
            step.update_costs(times, tolls)
            step.driver.run(state.output)
            state.update_totals()
            flows: Floats = state.total_link_loads
            return flows

        return load

    def _graph(self, *skims: str) -> Any:
        return Network(self.links, centroids=self.zones).build_graph(
            "c",
            "time",
            skimming=skims,
            compact=True,
            remove_dead_ends=True,
            block_centroid_flows=self.are_blocked,
        )
