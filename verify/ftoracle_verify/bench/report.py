"""The benchmark's tables."""

import math
from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from ftoracle.cli.kit import table
from ftoracle.support.units import size_text
from ftoracle_verify.bench.measure import Measured
from ftoracle_verify.bench.run import Run
from ftoracle_verify.bench.targets import Target, other_targets, targets_of

_TARGET_COLUMNS = 4


def report(run: Run) -> Iterator[RenderableType]:
    """Yield the tables and remarks of one run."""
    yield f"{run.sources} sources; D, one scipy Dijkstra, is {_time(run.dijkstra)}."
    keys = [f"{load}_{how}" for load in ("on_route", "random") for how in ("batch", "single")]
    headers = ["", *(key.replace("on_", "on ").replace("_", "\n") for key in keys)]
    rows = [
        (_label(each), *(_time(each.seconds.get(key)) for key in (*keys, "on_route_threads")))
        for each in run.contenders
    ]
    yield table("Time per query, on one thread", [*headers, f"on route\n{run.jobs} threads"], rows)
    rivals = [each for each in run.contenders if each.rival]
    by_speed = sorted(rivals, key=lambda each: each.seconds["on_route_batch"])
    baselines = [each for each in rivals if each.name == "scipy" or each is by_speed[0]]
    headers = ["", "build\n1 thread", f"build\n{run.jobs} threads", "size", "peak\nmemory"]
    rows = [
        (
            _label(each),
            _time(each.seconds.get("build_1")),
            _time(each.seconds.get("build")),
            size_text(each.nbytes) if each.nbytes else "",
            size_text(each.peak_bytes),
            *(_payoff(each, rival) for rival in baselines),
        )
        for each in run.contenders
    ]
    against = [f"pays off vs\n{rival.name}" for rival in baselines]
    yield table("Cost, and the on-route queries that repay it", [*headers, *against], rows)
    yield from _target_tables(run)
    yield "\n".join(_rival_wins(run, rivals))


def growth_report(runs: Sequence[Run]) -> RenderableType:
    """Return one row per size and oracle."""
    rows = [
        (
            each.name,
            f"{run.vertices:,}",
            run.sources,
            _time(each.seconds["build"]),
            _ratio(each.seconds["build"] / run.dijkstra / run.sources),
            _ratio((each.nbytes or 0) / run.vertices / run.sources),
            size_text(each.peak_bytes),
            _time(each.seconds["on_route_batch"]),
            _time(each.seconds["on_route_single"]),
        )
        for run in runs
        for each in run.contenders
        if not each.rival
    ]
    headers = ["", "n", "|S|", "build", "D per\nsource", "B per\nn·|S|", "peak", "batch", "single"]
    return table("Growth (on-route queries, one thread)", headers, sorted(rows, key=lambda r: r[0]))


def payoff(oracle: Measured, rival: Measured) -> float:
    """Return the number of on-route queries from which building and querying takes less time."""
    saved = rival.seconds["on_route_batch"] - oracle.seconds["on_route_batch"]
    invested = oracle.seconds["build_1"] - rival.seconds["build_1"]
    return max(math.ceil(invested / saved), 0) if saved > 0 else math.inf


def _label(each: Measured) -> str:
    return each.name.replace("/", " ")  # so that a narrow table breaks it between words


def _payoff(each: Measured, rival: Measured) -> str:
    if each is rival:
        return ""
    return "never" if math.isinf(count := payoff(each, rival)) else f"{count:,}"


def _target_tables(run: Run) -> Iterator[RenderableType]:
    oracles = [each for each in run.contenders if not each.rival]
    title = "Ratios (targets, set for NY with 16 sources on 2 cores; ! marks a miss)"
    for start in range(0, len(oracles), _TARGET_COLUMNS):
        some = oracles[start : start + _TARGET_COLUMNS]
        by_target = zip(*(targets_of(run, each) for each in some), strict=True)
        rows = [(targets[0].what, *map(_judged, targets)) for targets in by_target]
        yield table(title, ["", *(each.name.replace("/", "\n") for each in some)], rows)
    yield "\n".join(f"{target.what}: {_judged(target)}" for target in other_targets(run))


def _rival_wins(run: Run, rivals: list[Measured]) -> Iterator[str]:
    oracles = [each for each in run.contenders if not each.rival]
    for rival in rivals if oracles else ():
        wins = []
        if (count := min(payoff(oracle, rival) for oracle in oracles)) > 0:
            wins.append(f"in total time below {count:,} queries")
        if rival.peak_bytes < min(oracle.peak_bytes for oracle in oracles):
            wins.append("in peak memory")
        if wins:
            yield f"{rival.name} beats every oracle {' and '.join(wins)}."
    yield "The rivals also answer from any source, and under several failures."


def _judged(target: Target) -> str:
    bound = f"{target.bound / 1000:g}k" if target.bound >= 1000 else f"{target.bound:g}"
    return f"{'' if target.met else '! '}{_ratio(target.value)} ({bound})"


def _ratio(value: float) -> str:
    if value >= 1e5:
        return f"{value / 1000:,.0f}k"
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 3 else f"{value:.2f}"


def _time(seconds: float | None) -> str:
    if seconds is None:
        return ""
    unit, scale = next(
        (pair for pair in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= pair[1]),
        ("ns", 1e-9),
    )
    value = seconds / scale
    return f"{value:,.0f} {unit}" if value >= 10 else f"{value:.1f} {unit}"
