"""The part `duel`: `exact` and CCH take turns in one process.

The part `queries` times them minutes apart, and a shared machine changes its speed in that time.
Here each ratio comes from two measurements within a second.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

import ftoracle
from ftoracle_bench.goals import bounds_of
from ftoracle_bench.measures import Run, ratios
from ftoracle_bench.rivals.cch import Cch
from ftoracle_bench.rivals.rival import Unsuited, require, skipping
from ftoracle_bench.stage import GraphSetting
from ftoracle_verify.measuring.recompute import Recomputer
from ftoracle_verify.measuring.timing import Effort, time_batches, time_calls
from ftoracle_verify.measuring.workload import Queries, on_route

_TURNS_PER_REPEAT = 5
_RIVAL_CALLS, _CALLS = 1000, 100_000


def measure(setting: GraphSetting) -> Iterator[Run]:
    """Time on-route queries: CCH's own work, a batch of `exact`, and its single calls."""
    queries = on_route(setting.graph, setting.sources, setting.queries, setting.rng())
    run = Run.on("duel", setting, Recomputer(setting.graph).unit(queries.source))
    with skipping(Cch.name, run.skipped):
        if not setting.rivals:
            raise Unsuited("rivals are left out")
        require(Cch.module, Cch.mend)
        _take_turns(run, setting, queries)
    yield run


def _take_turns(run: Run, setting: GraphSetting, queries: Queries) -> None:
    graph, rng, once = setting.graph, setting.rng(), Effort(repeats=1, seconds=2.0)
    rival, named = Cch(graph, setting.sources), queries.named(graph)
    oracle = ftoracle.build(graph, setting.names, "exact", jobs=setting.jobs)
    turns = []
    for _ in range(_TURNS_PER_REPEAT * setting.effort.repeats):
        rows = rng.permutation(setting.queries)[:_CALLS]
        batch = time_batches(partial(oracle.distances, jobs=1), named, once)
        own, _, truth = rival.time(queries.take(rows[:_RIVAL_CALLS]), once)
        calls = time_calls(oracle.distance, named.take(rows), once)
        run.check("a batch and CCH", batch.answers[rows[:_RIVAL_CALLS]], truth)
        run.check("single calls and CCH", calls.answers[:_RIVAL_CALLS], truth)
        turns.append((*own, *batch.seconds, *calls.seconds))
    cch, batched, single = np.transpose(turns)
    bounds = bounds_of("exact", graph.directed)
    run.add("CCH: a query, µs", cch * 1e6)
    run.add("exact: a query in a batch, ns", batched * 1e9)
    run.add("exact: one call, ns", single * 1e9)
    run.add("exact: batch, × CCH", ratios(cch, batched), at_least=bounds.batch_over_cch)
    run.add("exact: one call, × CCH", ratios(cch, single), at_least=bounds.call_over_cch)
