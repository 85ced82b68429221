"""One benchmark run: every contender on the same queries, with the answers cross-checked."""

import importlib.util
import statistics
from collections.abc import Callable, Sequence
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import ftoracle
from ftoracle_verify.bench.measure import (
    Measured,
    Setting,
    isolated,
    measure_oracle,
    measure_rival,
    timed,
)
from ftoracle_verify.bench.rivals import Rival, Scipy, Unsuited

_TOLERANCE = 1e-9
_DIJKSTRAS = 9


@dataclass
class Run:
    """The raw results. `dijkstra` is the unit D, in seconds."""

    vertices: int
    edges: int
    sources: int
    jobs: int
    dijkstra: float
    contenders: list[Measured] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)  # of reading, and of `impact`
    skipped: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)

    def find(self, name: str) -> Measured | None:
        """Return the contender of that name, if it ran."""
        return next((each for each in self.contenders if each.name == name), None)

    def as_json(self) -> dict[str, Any]:
        """Return everything but the answers, of which only the counts are kept."""
        contenders = [
            vars(each) | {"answers": {name: len(values) for name, values in each.answers.items()}}
            for each in self.contenders
        ]
        return vars(self) | {"contenders": contenders}


def run_benchmark(
    setting: Setting,
    oracles: Sequence[tuple[str, ...]],
    rivals: Sequence[type[Rival]],
    announce: Callable[[str], None],
) -> Run:
    """Measure the contenders one after another."""
    graph, sources = setting.graph, setting.sources
    search = Scipy(graph, sources)
    starts = np.resize(setting.workloads["on_route"].source, _DIJKSTRAS).tolist()
    unit = statistics.median(timed(partial(search.intact, start), 3)[0] for start in starts)
    run = Run(graph.n, graph.m, len(sources), setting.jobs, unit)
    entries: list[tuple[str, Callable[..., Measured], Any]] = [
        ("/".join(plugins), measure_oracle, plugins) for plugins in oracles
    ]
    for rival in rivals:
        if importlib.util.find_spec(rival.module):
            entries.append((rival.name, measure_rival, rival))
        else:
            run.skipped.append(f"{rival.name}: not installed; it comes with the extra `bench`")
    for name, measure, what in entries:
        announce(name)
        try:
            run.contenders.append(isolated(measure, setting, what))
        except (Unsuited, ftoracle.MemoryBudgetError, BrokenProcessPool) as reason:
            run.skipped.append(f"{name}: {reason}")
    if setting.thorough and run.find("exact"):
        announce("impact")
        names = graph.names.take(sources)
        ftoracle.impact(graph, names[:1])
        run.seconds["impact"] = timed(partial(ftoracle.impact, graph, names, jobs=setting.jobs))[0]
    run.wrong = disagreements(run.contenders)
    return run


def disagreements(contenders: Sequence[Measured]) -> list[str]:
    """Hold every contender to its stretch against each exact one, on the queries they share."""
    found = []
    for judge in (each for each in contenders if each.stretch == 1):
        for contender in contenders:
            for name, answers in contender.answers.items():
                truth = judge.answers[name.removesuffix("_single")][: len(answers)]
                shared = answers[: len(truth)]
                low, high = truth * (1 - _TOLERANCE), truth * contender.stretch * (1 + _TOLERANCE)
                if (bad := np.flatnonzero(~((low <= shared) & (shared <= high)))).size:
                    found.append(
                        f"{contender.name} and {judge.name} disagree on {len(bad):,} of "
                        f"{len(truth):,} {name} queries, first {shared[bad[0]]} against "
                        f"{truth[bad[0]]}"
                    )
    return found
