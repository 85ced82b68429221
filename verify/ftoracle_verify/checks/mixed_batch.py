"""Checks a batch whose rows fail different kinds of things, and that is cut into many pieces."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ftoracle import Oracle
from ftoracle.support.thresholds import lowered_thresholds
from ftoracle_verify.checks.findings import Trial
from ftoracle_verify.checks.searched import site_index
from ftoracle_verify.truth.expected import Expected
from ftoracle_verify.truth.reference import Outage

_ROWS = 4600  # two of the host's spans, each of several chunks, once thresholds are lowered
_EDGES = 4
_SITES = 6


class _Failure(NamedTuple):
    """What fails in some rows, and how `failed` and `failed_vertex` say so."""

    outage: Outage
    failed: Any
    vertex: Any


def check_mixed_batch(trial: Trial, expected: Expected, oracle: Oracle) -> None:
    """Check an exact oracle on edges, closures and nothing, each with and without a vertex."""
    instance, rng = expected.instance, expected.instance.rng("mixed batch")
    failures = _failures(expected, rng)
    sizes = len(failures), len(expected.roots), instance.graph.n
    which, root, target = rng.integers(sizes, size=(_ROWS, 3)).T
    true = np.array([expected.under(each.outage) for each in failures])[which, root, target]
    outages, failed, vertices = map(list, zip(*(failures[at] for at in which), strict=True))
    sources, targets = instance.source_names(expected.roots[root]), instance.names[target]
    with lowered_thresholds():
        given = oracle.distances(sources, targets, failed, failed_vertex=vertices)
        sites = oracle.nearest(targets, failed, vertices)

    def describe(row: int) -> str:
        journey = instance.journey_text(expected.roots[root[row]], target[row])
        return f"{journey} under {expected.text(outages[row])}, as row {row} of a mixed batch"

    trial.forbid(
        "mixed-batch",
        expected.reference.differs(given, true),
        lambda row: f"{describe(row)}: the answer is {given[row]} and the distance is {true[row]}",
    )
    for row in range(_ROWS - _SITES, _ROWS):
        if not expected.is_nearest(site_index(expected, sites[row]), target[row], outages[row]):
            trial.fail("mixed-batch", f"{describe(row)}: {sites[row]!r} is not the nearest source")


def _failures(expected: Expected, rng: np.random.Generator) -> list[_Failure]:
    """Return no failure, edges on routes and closures; and each of those with a vertex as well."""
    truth, instance = expected.truth, expected.instance
    edges = {-1, *truth.failed[truth.some_rows(_EDGES)].tolist()}
    # Twins that differ only in their factors show whether closures are told apart.
    twins = [
        each._replace(slower=tuple((edge, 2 * factor) for edge, factor in each.slower))
        for each in expected.mixed
        if each.slower
    ]
    alone = [_Failure(Outage.of(edge), edge if edge >= 0 else None, None) for edge in sorted(edges)]
    alone += [_Failure(each, expected.closure(each), None) for each in expected.mixed + twins[:1]]
    vertices = rng.integers(instance.graph.n, size=len(alone)).tolist()
    return alone + [
        _Failure(each.outage.joined(Outage(vertices=(v,))), each.failed, instance.name_list[v])
        for each, v in zip(alone, vertices, strict=True)
    ]
