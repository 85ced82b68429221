"""The project's speed and size targets, as ratios within one run.

They are set for the New York road graph with 16 sources on two cores.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ftoracle_verify.bench.measure import Measured
from ftoracle_verify.bench.run import Run

_BUILD = {"exact": 20, "near-exact": 20, "one-layer": 40, "two-layer": 40}  # D per source
_BYTES = {"exact": 110, "near-exact": 64}  # per vertex per source
_OTHER_BUILD, _OTHER_BYTES = 100, 80


class Target(NamedTuple):
    """A measured ratio and the bound that it should respect."""

    what: str
    value: float
    bound: float
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.bound if self.at_least else self.value <= self.bound


def targets_of(run: Run, oracle: Measured) -> Iterator[Target]:
    """Yield the targets of one oracle that this run can judge."""
    seconds, unit, name = oracle.seconds, run.dijkstra, oracle.name
    yield Target("answers per D", unit / seconds["on_route_batch"], 100_000, True)
    if cch := run.find("CCH"):
        rival = cch.seconds["on_route_single"]
        yield Target("batch, × CCH", rival / seconds["on_route_batch"], 3000, True)
        yield Target("one call, × CCH", rival / seconds["on_route_single"], 100, True)
    build = seconds["build"] / unit / run.sources
    yield Target("build, D/source", build, _BUILD.get(name, _OTHER_BUILD))
    if run.jobs > 1:
        yield Target("threads, ×", seconds["build_1"] / seconds["build"], 1.7, True)
    size = (oracle.nbytes or 0) / run.vertices / run.sources
    yield Target("B/vertex/source", size, _BYTES.get(name, _OTHER_BYTES))
    yield Target("peak, GB", oracle.peak_bytes / 1e9, 3)
    yield Target("CLI query, D", seconds["process"] / unit, 30)


def other_targets(run: Run) -> Iterator[Target]:
    """Yield the targets that belong to no oracle."""
    if "read" in run.seconds:
        yield Target("reading the graph, D", run.seconds["read"] / run.dijkstra, 20)
    if exact := run.find("exact"):
        yield Target("impact, × exact build", run.seconds["impact"] / exact.seconds["build"], 1.5)
