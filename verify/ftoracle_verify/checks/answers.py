"""Checks of the distances that an oracle or a backend gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ftoracle import Oracle
from ftoracle.paths.trees.lookups import compiled_at_once
from ftoracle.support.arrays import Array, Floats
from ftoracle.support.units import number_text
from ftoracle_verify.checks.findings import Trial
from ftoracle_verify.truth.true_answers import Truth

ONE_CALL = 2**16 + 1001
"""The queries in the largest call of a plugin."""

_SINGLE_CALLS = 80
_WAYS_TO_CALL = 4
_NON_EDGE_TRIES = 6
_PRODUCT_ERROR = 1e-15  # of stretch × distance, where the stretch is not a whole number


def ask(oracle: Oracle, truth: Truth) -> Floats:
    """Return the oracle's answer to every query."""
    return oracle.distances(**truth.batch())


def ask_one(oracle: Oracle, truth: Truth, row: int) -> float:
    """Return the oracle's answer to one query.

    The ways to write a call take turns, since the host reads some in machine code and some not.
    """
    source, target, failed, *vertex = call = truth.call(row)
    way = row % _WAYS_TO_CALL
    if way == 0:
        return oracle.distance(*call)
    if vertex:
        return oracle.distance(source, target, failed_vertex=vertex[0])
    if way == 1:
        return oracle.distance(source, target, failed=None if failed < 0 else failed)
    if way == 2:
        return oracle.distance(source, target, failed, failed_vertex=None)
    return oracle.distance(*map(_as_numpy, call if failed >= 0 else call[:2]))


def _as_numpy(value: Any) -> Any:
    return np.int64(value) if isinstance(value, int) and abs(value) < 2**63 else value


def stretches(answers: Floats, distance: Floats) -> Floats:
    """Return each answer over its truth, and 1 where either is not a positive, finite number."""
    usable = np.isfinite(answers) & np.isfinite(distance) & (distance > 0)
    return np.divide(answers, distance, out=np.ones(len(distance)), where=usable)


def check_distances(trial: Trial, truth: Truth, answers: Floats, stretch: float) -> None:
    """Check the answers against the truth and the declared stretch."""

    def describe(row: int) -> str:
        given, true = number_text(float(answers[row])), number_text(float(truth.distance[row]))
        return f"{truth.text(row)}: the answer is {given} and the distance is {true}"

    slack = truth.reference.tolerance
    most = stretch * (1 + (slack or (0 if stretch.is_integer() else _PRODUCT_ERROR)))
    finite = np.isfinite(truth.distance) & np.isfinite(answers)
    cut_off = (truth.distance == np.inf) & (answers == np.inf)
    low = finite & (answers < truth.distance * (1 - slack))
    high = finite & (answers > truth.distance * (1 + slack))
    trial.forbid("cut-off", ~finite & ~cut_off, describe)
    trial.forbid("underestimate", low, describe)
    trial.forbid(
        "stretch",
        high & (answers > most * truth.distance),
        lambda row: f"{describe(row)}, beyond the stretch {stretch:g}",
    )
    trial.forbid(
        "off-route",
        high & ~truth.on_route,
        lambda row: f"{describe(row)}, though no shortest route is affected",
    )
    trial.counts.update(
        queries=len(truth),
        on_route=int(truth.on_route.sum()),
        cut_off=int(cut_off.sum()),
        approximated=int(high.sum()),
    )
    trial.peak("max_stretch", stretches(answers[high], truth.distance[high]).max(initial=1))


def check_single_calls(
    trial: Trial, truth: Truth, answers: Floats, single: Callable[[int], float]
) -> None:
    """Check that `single(row)`, one call of `distance`, repeats the batch's answer.

    Built-in plugins interpret their first calls and compile the later ones, so both are asked.
    """
    rows = truth.some_rows(_SINGLE_CALLS)
    step = 2 if len(rows) == _SINGLE_CALLS else 1
    _repeats(trial, truth, answers, single, rows[::step], "distance")
    with compiled_at_once():
        _repeats(trial, truth, answers, single, rows[::-step], "the compiled distance")


def _repeats(
    trial: Trial,
    truth: Truth,
    answers: Floats,
    single: Callable[[int], float],
    rows: list[int],
    what: str,
) -> None:
    for row in rows:
        if (given := single(row)) != answers[row] and not np.isnan(answers[row]):
            trial.fail(
                "single-call",
                f"{truth.text(row)}: {what} gives {given} but distances gives {answers[row]}",
            )
            return


def check_same(trial: Trial, truth: Truth, answers: Floats, again: Floats) -> None:
    """Check that asking in another way gives the first answers."""
    trial.forbid(
        "same",
        (again != answers) & ~np.isnan(answers),
        lambda row: f"{truth.text(row)}: the answer is {again[row]}, and was {answers[row]}",
    )


def check_non_edges(trial: Trial, truth: Truth, oracle: Oracle) -> None:
    """Check that a pair of vertices without an edge is no failure."""
    rng = np.random.default_rng(truth.instance.seed)
    ends, names = truth.reference.ends, truth.instance.name_list
    for row in rng.permutation(np.flatnonzero(truth.failed < 0))[:_NON_EDGE_TRIES].tolist():
        source, target, _ = truth.query(row)
        other = int(rng.integers(truth.reference.n))
        if other in ends[:, ::-1][ends == target]:
            continue
        given = oracle.distance(names[source], names[target], (names[other], names[target]))
        trial.counts["non_edges"] += 1
        if not truth.reference.equal(given, truth.distance[row]):
            trial.fail(
                "non-edge",
                f"{truth.text(row)} but the non-edge {names[other]!r} - {names[target]!r}: "
                f"the answer is {given} and the distance is {truth.distance[row]}",
            )


def count_cases(trial: Trial, truth: Truth, oracle: Oracle) -> None:
    """Count the branches that the queries with a failure on a route take."""
    rows = truth.on_route
    masks: dict[str, Array] = {}
    if rows.any():
        masks = oracle.cases(**truth.only(rows).batch())
    trial.cases.update({name: int(np.count_nonzero(mask)) for name, mask in masks.items()})
    trial.counts["with_cases"] += int(rows.sum())
