"""Which graphs have targets, and the ratios of the part `queries` with theirs.

Targets are set for 16 sources and two cores: on the New York road graph, and for directed graphs
on Luxembourg's. Elsewhere a miss would mean nothing, so the figures are shown without them.
"""

from typing import NamedTuple

from ftoracle import Graph
from ftoracle_bench.measures import Contender, Run, ratios

_GRAPHS = {(264_346, False), (76_595, True)}  # their vertices, and whether they are directed
_SOURCES = 16


class Bounds(NamedTuple):
    """One strategy's targets. Builds are in D per source, and sizes per vertex and source."""

    build: float | None = None
    size: float | None = None
    batch_over_cch: float | None = None
    call_over_cch: float | None = None
    batch_over_exact: float | None = None
    answers_per_d: float | None = None
    process: float | None = None
    threads: float | None = None
    peak_gb: float | None = None


_TABLES = Bounds(None, None, 3000, 100, None, answers_per_d=1e5, process=30, threads=1.7, peak_gb=3)
_UNDIRECTED = {
    "exact": _TABLES._replace(build=5, size=64, batch_over_cch=8000, call_over_cch=400),
    "near-exact": _TABLES._replace(build=20, size=64),
    "one-layer": _TABLES._replace(build=8, size=80),
    "two-layer": _TABLES._replace(build=40, size=80),
    "stretch-two": Bounds(build=15, size=48, batch_over_exact=2),
    "search": Bounds(build=4),
}
_DIRECTED = {"exact": Bounds(build=10, size=110)}


def has_targets(graph: Graph, sources: int) -> bool:
    """Whether the targets were set for this graph and so many sources."""
    return (graph.n, graph.directed) in _GRAPHS and sources == _SOURCES


def drop_targets(run: Run) -> None:
    """Keep a run's figures, without their bounds."""
    run.figures = [figure._replace(at_most=None, at_least=None) for figure in run.figures]


def bounds_of(strategy: str, directed: bool) -> Bounds:
    """Return a strategy's targets, of which it may have none."""
    return (_DIRECTED if directed else _UNDIRECTED).get(strategy, Bounds())


def add_ratios(run: Run, directed: bool) -> None:
    """Add the figures that this run's contenders allow."""
    assert run.dijkstra is not None
    for oracle in (each for each in run.contenders if not each.rival):
        _add_oracle(run, oracle, bounds_of(oracle.name, directed))
    if "read" in run.seconds:
        ratio = run.seconds["read"] / run.dijkstra
        run.add("reading the graph, D", ratio, at_most=None if directed else 20)
    if exact := run.find("exact"):
        ratio = run.seconds["impact"] / exact.seconds["build"]
        run.add("impact, × the exact build", ratio, at_most=None if directed else 1.5)


def _add_oracle(run: Run, oracle: Contender, bounds: Bounds) -> None:
    assert run.sources
    assert run.vertices
    name, samples, unit = oracle.name, oracle.samples, oracle.seconds["dijkstra"]
    batch, single = samples["on_route_batch"], samples["on_route_single"]
    if cch := run.find("CCH"):
        own = cch.samples["on_route_single"]
        run.add(f"{name}: batch, × CCH", ratios(own, batch), at_least=bounds.batch_over_cch)
        run.add(f"{name}: one call, × CCH", ratios(own, single), at_least=bounds.call_over_cch)
    if bounds.batch_over_exact and (exact := run.find("exact")):
        slower = ratios(batch, exact.samples["on_route_batch"])
        run.add(f"{name}: batch time, × exact's", slower, at_most=bounds.batch_over_exact)
    run.add(f"{name}: answers per D", ratios([unit], batch), at_least=bounds.answers_per_d)
    build = ratios(samples["build_1"], [unit * run.sources])
    run.add(f"{name}: build, D per source", build, at_most=bounds.build)
    if run.jobs > 1:
        gain = ratios(samples["build_1"], samples["build"])
        run.add(f"{name}: build, gain from threads", gain, at_least=bounds.threads)
    size = (oracle.nbytes or 0) / run.vertices / run.sources
    run.add(f"{name}: bytes per vertex per source", size, at_most=bounds.size)
    run.add(f"{name}: peak memory, GB", oracle.peak_bytes / 1e9, at_most=bounds.peak_gb)
    process = ratios(samples["process"], [unit])
    run.add(f"{name}: `ftoracle query`, D", process, at_most=bounds.process)
