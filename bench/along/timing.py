"""Alternating runs, and the rows of a table of them."""

import statistics
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

ROUNDS = 3

T = TypeVar("T")


class Run(NamedTuple):
    """Seconds on the clock and on all cores together, and what was found."""

    wall: float
    cpu: float
    answer: Any = None

    def times(self, factor: float) -> "Run":
        return Run(self.wall * factor, self.cpu * factor, self.answer)

    def __str__(self) -> str:
        return f"{self.wall:.3g} s ({self.cpu:.3g} s)"


def timed(work: Callable[[], Any]) -> Run:
    wall, cpu = time.perf_counter(), time.process_time()
    answer = work()
    return Run(time.perf_counter() - wall, time.process_time() - cpu, answer)


def in_turns(*sides: Callable[[], Run]) -> list[Run]:
    """Each side's median times, with its last answer."""
    rounds = [[side() for side in sides] for _ in range(ROUNDS)]
    return [
        Run(
            statistics.median(run.wall for run in runs),
            statistics.median(run.cpu for run in runs),
            runs[-1].answer,
        )
        for runs in zip(*rounds, strict=True)
    ]


def quickest(settings: Mapping[T, Callable[[], Any]]) -> T:
    """The setting whose work takes the least time, in one run of each."""
    return min(settings, key=lambda setting: timed(settings[setting]).wall)


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def ratio(ours: Run, *peers: Run) -> str:
    return f"{min(peer.wall for peer in peers) / ours.wall:.1f}×"
