"""Checks of the walks that `Oracle.path` gives."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ftoracle import Oracle
from ftoracle.graph.route import Leg, Route
from ftoracle.support.arrays import Floats
from ftoracle_verify.findings import Trial
from ftoracle_verify.truth import Truth

_MOST_WALKS, _LEAST_WALKS = 16, 4
_EDGE_BUDGET = 20_000  # each walk costs a few searches, so large graphs get fewer


def check_paths(trial: Trial, truth: Truth, oracle: Oracle, answers: Floats, layers: int) -> None:
    """Check a sample of walks. With layers, each leg must be a shortest replacement path."""
    graph = truth.instance.graph
    count = min(_MOST_WALKS, max(_LEAST_WALKS, _EDGE_BUDGET // (graph.m + 1)))
    for number, row in enumerate(truth.some_rows(count)):
        source, target, failed = truth.query(row)
        route = oracle.path(graph.names[source], graph.names[target], failed)
        if route is None:
            continue  # the host saw an infinite distance, which other checks judge
        faults = list(_walk_faults(truth, row, route, float(answers[row])))
        if not faults and route.legs:
            faults = list(_leg_faults(truth, failed, route, layers))
        for check, what in faults:
            trial.fail(check, f"{truth.text(row)}: the walk along edges {route.edges} {what}")
        trial.counts.update(paths=1, legs=len(route.legs))
        if number % 4 == 0:
            _check_off_reported_route(trial, truth, oracle, answers, source, target)


def _walk_faults(truth: Truth, row: int, route: Route, answer: float) -> Iterator[tuple[str, str]]:
    graph = truth.instance.graph
    _, target, failed = truth.query(row)
    visited = list(map(graph.names.index, route.vertices))
    steps = [sorted(step) for step in pairwise(visited)]
    if min(route.edges, default=0) < 0 or np.sort(graph.ends[route.edges]).tolist() != steps:
        yield "path-continuity", "does not lead from the source edge by edge"
    elif visited[-1] != target:
        yield "path-ends", f"ends at {route.vertices[-1]!r}"
    if failed >= 0 and failed in route.edges:
        yield "path-avoidance", "uses the failed edge"
    weight = math.fsum(graph.weights[route.edges].tolist())
    if not truth.reference.equal(weight, answer):
        yield "path-weight", f"weighs {weight} but the answer is {answer}"


def _leg_faults(truth: Truth, failed: int, route: Route, layers: int) -> Iterator[tuple[str, str]]:
    reference, index = truth.reference, truth.instance.graph.names.index
    stops = [route.vertices[0], *(leg.end for leg in route.legs)]
    total = math.fsum(leg.length for leg in route.legs)
    if stops[-1] != route.vertices[-1] or not reference.equal(total, route.length):
        yield "path-legs", "is not covered by its legs"
    if layers and len(route.legs) > layers + 1:
        yield "path-legs", f"has {len(route.legs)} legs for {layers} layers"
    for leg in route.legs:
        if not reference.equal(leg.length, _decomposed_length(truth, leg)):
            yield "path-legs", f"has {leg}, which is not two shortest paths around an edge"
        elif layers:
            shortest = reference.distance(index(leg.start), index(leg.end), failed)
            if not reference.equal(leg.length, shortest):
                yield "path-legs", f"has {leg}, but its replacement path weighs {shortest}"


def _decomposed_length(truth: Truth, leg: Leg) -> float:
    """Return what a leg weighs if both of its parts are shortest in the intact graph."""
    start, x, y, end = map(truth.instance.graph.names.index, (leg.start, leg.x, leg.y, leg.end))
    middle = 0.0 if leg.edge is None else float(truth.reference.weights[leg.edge])
    return truth.reference.distance(start, x) + middle + truth.reference.distance(y, end)


def _check_off_reported_route(
    trial: Trial, truth: Truth, oracle: Oracle, answers: Floats, source: int, target: int
) -> None:
    """Among tied routes, only failures on the one that `path` reports may be approximated."""
    names = truth.instance.graph.names
    route = oracle.path(names[source], names[target])
    if route is None:
        return
    rows = np.flatnonzero((truth.target == target) & (truth.source == source))
    rows = rows[~np.isin(truth.failed[rows], route.edges)]
    trial.forbid(
        "off-route",
        answers[rows] > truth.distance[rows] * (1 + truth.reference.tolerance),
        lambda at: (
            f"{truth.text(rows[at])}: the answer is {answers[rows[at]]} and the distance is "
            f"{truth.distance[rows[at]]}, though the reported route {route.edges} is intact"
        ),
    )
