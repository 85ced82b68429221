"""Times and sizes each combination on one instance, and measures its stretch."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from time import perf_counter
from typing import Any

import numpy as np

from ftoracle import Oracle
from ftoracle.support.arrays import Floats
from ftoracle_verify.checks.answers import ask, check_distances, stretches
from ftoracle_verify.combinations import Combination
from ftoracle_verify.comparison.dijkstra import Recomputer
from ftoracle_verify.findings import Trial, error_text
from ftoracle_verify.truth import Truth

_TIMED_QUERIES = 200_000
_TIMING_SECONDS = 0.25
_RECOMPUTED_QUERIES = 20


@dataclass
class Measurement:
    """One row of the comparison. What could not be measured is None."""

    strategy: str | None
    sampler: str | None = None
    backend: str | None = None
    build_seconds: float | None = None
    nbytes: int | None = None
    landmarks: int | None = None
    queries_per_second: float | None = None
    stretch: float | None = None
    mean_stretch: float | None = None
    p99_stretch: float | None = None
    max_stretch: float | None = None
    queries: int = 0
    error: str | None = None
    stretches: Floats = field(default_factory=lambda: np.empty(0), repr=False)

    @property
    def label(self) -> str:
        """The names, for people."""
        return " / ".join(filter(None, (self.strategy, self.sampler, self.backend)))

    def as_json(self) -> dict[str, Any]:
        """Return the record for JSON and CSV."""
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}

    def summarise(self, answers: Floats, distance: Floats) -> None:
        """Record the stretch of the queries that are not cut off."""
        self.queries = len(answers)
        self.stretches = np.sort(stretches(answers, distance)[np.isfinite(distance)])
        if self.stretches.size:
            self.mean_stretch = float(self.stretches.mean())
            self.p99_stretch = float(np.quantile(self.stretches, 0.99))
            self.max_stretch = float(self.stretches[-1])


def measure(
    combination: Combination, workload: Truth, warm_up: Truth, jobs: int | None
) -> Measurement:
    """Measure one combination. The small `warm_up` keeps loading code out of the times."""
    row = Measurement(*combination.columns().values())  # type: ignore[arg-type]
    try:
        if combination.samples(workload.instance):  # given landmarks may not be in `warm_up`
            ask(combination.build(warm_up.instance), warm_up)
        start = perf_counter()
        oracle = combination.build(workload.instance, jobs=jobs)
        row.build_seconds = perf_counter() - start
        row.nbytes, row.stretch = oracle.nbytes, oracle.stretch
        row.landmarks = next(iter(oracle.info()["landmarks"]), None)
        answers, trial = ask(oracle, workload), Trial()
        check_distances(trial, workload, answers, oracle.stretch)
        row.error = next((f"wrong answer {f.message}" for f in trial.faults.values()), None)
        row.summarise(answers, workload.distance)
        row.queries_per_second = _query_rate(oracle, workload)
    except Exception as error:
        row.error = error_text(error)
    return row


def measure_baseline(workload: Truth) -> Measurement:
    """Measure recomputing, on a few of the queries. It stores nothing but the graph."""
    start = perf_counter()
    recomputer = Recomputer(workload.instance.graph)
    row = Measurement("dijkstra", build_seconds=perf_counter() - start, nbytes=0, stretch=1.0)
    rows = workload.some_rows(_RECOMPUTED_QUERIES)
    start = perf_counter()
    answers = [recomputer.distance(*workload.query(at)) for at in rows]
    row.queries_per_second = len(rows) / (perf_counter() - start)
    row.summarise(np.array(answers), workload.distance[rows])
    return row


def _query_rate(oracle: Oracle, workload: Truth) -> float:
    """Return the best rate of one thread over shuffled batches, which grow while time allows."""
    names, rng = workload.instance.names, np.random.default_rng(0)
    best, spent, size = 0.0, 0.0, 1000
    while spent < _TIMING_SECONDS:
        rows = rng.integers(len(workload), size=size)
        columns = names[workload.source[rows]], names[workload.target[rows]], workload.failed[rows]
        start = perf_counter()
        oracle.distances(*columns, jobs=1)
        seconds = perf_counter() - start
        best, spent, size = (
            max(best, size / seconds),
            spent + seconds,
            min(4 * size, _TIMED_QUERIES),
        )
    return best
