"""The part `tables`: queries on `exact` as its tables grow, beside plain reads of the same memory.

A query reads four places that no cache holds, so such reads are its limit. A batch can overlap
them. In a single call, each waits for the one before.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import ftoracle
from ftoracle.cli.kit import note
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import kernel
from ftoracle.support.arrays import Array, Indices
from ftoracle_bench.measures import Run, ratios
from ftoracle_bench.rivals.rival import skipping
from ftoracle_bench.stage import GraphSetting
from ftoracle_verify.measuring.recompute import Recomputer
from ftoracle_verify.measuring.timing import timed
from ftoracle_verify.measuring.workload import on_route, with_routes

_GROWTH, _TARGET = 16, 2  # so many times the sources may take so many times as long
_AHEAD = 64
_CALLS, _CHECKED_QUERIES = 50_000, 10

Timer = Callable[[], float]
"""Returns the seconds for one query or read."""


def measure(setting: GraphSetting) -> Iterator[Run]:
    """Time the sources that were given, and 16 times as many, in turn."""
    graph, few = setting.graph, setting.sources
    run = Run.on("tables", setting, Recomputer(graph).unit(with_routes(graph, few)))
    others = setting.rng().permutation(np.setdiff1d(np.arange(graph.n, dtype=np.int32), few))
    many = np.append(few, others[: (_GROWTH - 1) * len(few)])
    timers = {}
    for sources in (few, many):
        with skipping(f"tables for {len(sources):,} sources", run.skipped):
            note(f"  {len(sources):,} sources")
            timers[len(sources)] = _timers(run, setting, sources)
    turns = [
        [[timer() for timer in some] for some in timers.values()]
        for _ in range(1 + setting.effort.repeats)
    ]
    # The first turn only loads code. The rest are sorted by oracle, by timer and then by turn.
    seconds = [np.transpose(mine) for mine in zip(*turns[1:], strict=True)]
    for count, (batch, read, call, wait) in zip(timers, seconds, strict=True):
        run.add(f"{count:,} sources: a query in a batch, ns", batch * 1e9)
        run.add(f"{count:,} sources: a random read, ns", read * 1e9)
        run.add(f"{count:,} sources: a query in a batch, × a random read", ratios(batch, read))
        run.add(f"{count:,} sources: one call, ns", call * 1e9)
        run.add(f"{count:,} sources: a read that waits for the last, ns", wait * 1e9)
    if len(timers) == 2:
        what = f"a batch with {len(many):,} sources, × the time with {len(few):,}"
        run.add(what, ratios(seconds[1][0], seconds[0][0]), at_most=_TARGET)
    yield run


def _timers(run: Run, setting: GraphSetting, sources: Indices) -> list[Timer]:
    """Build an oracle and check it; return timers for a batch, a read, a call and a slow read."""
    graph, rng = setting.graph, setting.rng()
    oracle = ftoracle.build(graph, graph.names.take(sources), "exact", jobs=setting.jobs)
    queries = on_route(graph, sources, setting.queries, rng)
    named = queries.named(graph)
    batch = partial(oracle.distances, *named, jobs=1)
    truth = list(map(Recomputer(graph).distance, *queries.take(slice(_CHECKED_QUERIES))))
    run.check("exact and scipy", batch()[:_CHECKED_QUERIES], truth)
    memory = oracle.tables["lists"]

    def per_read(read: Callable[[Array], object]) -> float:
        places = rng.integers(len(memory), size=setting.queries)
        return timed(partial(read, places))[0] / len(places)

    def per_call() -> float:
        some = named.take(rng.integers(setting.queries, size=min(_CALLS, setting.queries)))
        calls = map(oracle.distance, *(column.tolist() for column in some))
        return timed(partial(list, calls))[0] / len(some.source)

    return [
        lambda: timed(batch)[0] / setting.queries,
        partial(per_read, partial(_read_at_once, memory)),
        per_call,
        partial(per_read, partial(_read_in_turn, memory)),
    ]


@kernel
def _read_at_once(memory: Array, places: Array) -> int:
    """Read at each place, having started to load it well before."""
    total = 0
    for i in range(len(places)):
        prefetch(memory, places[min(i + _AHEAD, len(places) - 1)])
        total += memory[places[i]]
    return total


@kernel
def _read_in_turn(memory: Array, places: Array) -> int:
    """Read at each place, or next to it, as the value that was read before decides."""
    value = 0
    for place in places:
        value = memory[max(place - (value & 1), 0)]
    return value
