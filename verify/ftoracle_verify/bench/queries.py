"""The part `queries`: every oracle and rival on the same single failures."""

from collections.abc import Callable, Iterator
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

import ftoracle
from ftoracle.cli.kit import note
from ftoracle.host.registry import default_registry
from ftoracle_verify.bench.contenders import Workloads, measure_oracle, measure_rival
from ftoracle_verify.bench.results import Contender, Run
from ftoracle_verify.bench.rivals.base import Rival, Unsuited, require
from ftoracle_verify.bench.rivals.cch import Cch
from ftoracle_verify.bench.rivals.searches import Igraph, NetworKit, Scipy
from ftoracle_verify.bench.setting import GraphSetting
from ftoracle_verify.bench.targets import add_ratios
from ftoracle_verify.measuring.recompute import Recomputer
from ftoracle_verify.measuring.timing import isolated, timed, wall
from ftoracle_verify.measuring.workload import anywhere, on_route, small_like

RIVALS: tuple[type[Rival], ...] = (Scipy, Igraph, NetworKit, Cch)


def measure(setting: GraphSetting) -> Iterator[Run]:
    """Measure the contenders one after another, and compare their answers."""
    graph, sources, rng = setting.graph, setting.sources, setting.rng()
    workloads = {"on_route": on_route(graph, sources, setting.queries, rng)}
    workloads["random"] = anywhere(graph, sources, setting.queries, rng)
    run = Run.on("queries", setting, Recomputer(graph).unit(workloads["on_route"].source))
    run.brief = setting.brief
    if setting.read_seconds is not None:
        run.seconds["read"] = setting.read_seconds
    for plugins in setting.oracles:
        if graph.directed and not default_registry().get("strategy", plugins[0]).supports_direction:
            run.skipped.append(f"{'/'.join(plugins)}: it needs an undirected graph")
        else:
            _enter(run, "/".join(plugins), measure_oracle, setting, workloads, plugins)
    for rival in RIVALS if setting.rivals and not setting.brief else [Scipy]:
        _enter(run, rival.name, _installed_rival, setting, workloads, rival)
    if not setting.brief and run.find("exact"):
        ftoracle.impact(small_like(graph), [0])
        ranking = partial(ftoracle.impact, graph, setting.names, jobs=setting.jobs)
        run.seconds["impact"] = timed(ranking, wall)[0]
    cross_check(run)
    if not setting.brief:
        add_ratios(run, graph.directed)
    yield run


def cross_check(run: Run) -> None:
    """Hold every contender to its stretch against each exact one, on the queries they share."""
    for judge in (each for each in run.contenders if each.stretch == 1):
        for each in run.contenders:
            for name, answers in each.answers.items():
                load = name.removesuffix("_single").removesuffix("_threads")
                if answers is not (truth := judge.answers[load]):
                    who = f"on {name} queries, {each.name} and {judge.name}"
                    run.check(who, answers, truth, each.stretch)


def _installed_rival(setting: GraphSetting, workloads: Workloads, kind: type[Rival]) -> Contender:
    require(kind.module)
    return measure_rival(setting, workloads, kind)


def _enter(run: Run, name: str, measuring: Callable[..., Contender], *arguments: Any) -> None:
    note(f"  {name}")
    try:
        run.contenders.append(isolated(measuring, *arguments))
    except (Unsuited, ftoracle.MemoryBudgetError, BrokenProcessPool) as reason:
        run.skipped.append(f"{name}: {reason}")
