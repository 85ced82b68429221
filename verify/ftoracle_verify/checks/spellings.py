"""Checks that each way of writing a query means the same."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ftoracle import Closure, Oracle
from ftoracle_verify.checks.closures import check_journey, site_index
from ftoracle_verify.checks.paths import Journey
from ftoracle_verify.expected import Expected
from ftoracle_verify.findings import Trial
from ftoracle_verify.reference import Outage

_ROWS = 12
_MOST_ARCS = 300


def check_pairs(trial: Trial, expected: Expected) -> None:
    """Check which edge a pair of vertices names, alone and in a batch."""
    instance, reference = expected.instance, expected.reference
    arcs = instance.rng("pairs").permutation(len(reference.tails))[:_MOST_ARCS]
    tails, heads = reference.tails[arcs], reference.heads[arcs]
    us, vs = instance.names[tails], instance.names[heads]
    named = np.array([arc // 2 for arc in map(reference.named_arc, tails, heads)], int)
    singly = np.array(list(map(instance.graph.edge_id, us.tolist(), vs.tolist())), int)
    for given in (singly, instance.graph.edge_ids(us, vs)):
        if (wrong := np.flatnonzero(given != named)).size:
            at = wrong[0]
            pair = instance.name_list[tails[at]], instance.name_list[heads[at]]
            trial.fail("pair", f"{pair} names edge {given[at]}, but the lightest is {named[at]}")


def check_spellings(trial: Trial, expected: Expected, oracle: Oracle) -> None:
    """Check an exact oracle under one edge, one vertex or both, singly and in mixed batches."""
    instance, truth = expected.instance, expected.truth
    rng, names = instance.rng("spellings"), instance.name_list
    journeys = []
    for number, row in enumerate(rng.permutation(truth.some_rows(_ROWS)).tolist()):
        source, target, edge = truth.query(row)
        near = expected.reference.ends[edge] if edge >= 0 else [target]
        vertex = int(rng.choice(near) if number % 3 == 1 else rng.integers(instance.graph.n))
        edges = (edge,) * (edge >= 0 and number % 3 != 1)
        outage = Outage(edges, vertices=(vertex,) * (number % 3 > 0))
        journeys.append(Journey(source, target, outage, expected.under(outage, source)[0, target]))
        spellings = list(_spellings(expected, outage))
        check_journey(
            trial, expected, oracle, journeys[-1], spellings[number // 3 % len(spellings)]
        )

    sources, targets = np.array([journey[:2] for journey in journeys]).T
    ids = np.array([(*journey.outage.edges, -1)[0] for journey in journeys])
    vertices = [names[(*journey.outage.vertices, -1)[0]] for journey in journeys]
    ends = instance.source_names(sources), instance.names[targets].tolist()
    listed = [None if edge < 0 else edge for edge in ids.tolist()]
    for failed in (ids, listed, np.ma.array(ids.clip(0), mask=ids < 0)):
        given = oracle.distances(*ends, failed, failed_vertex=vertices)
        sites = oracle.nearest(ends[1], failed, vertices)
        for (source, target, outage, length), value, site in zip(
            journeys, given, sites, strict=True
        ):
            nearest = expected.is_nearest(site_index(expected, site), target, outage)
            if not (nearest and expected.reference.equal(value, length)):
                trial.fail(
                    "batch",
                    f"{instance.journey_text(source, target)} under {expected.text(outage)}: a "
                    f"batch with a {type(failed).__name__} of edges gives {value} and the nearest "
                    f"source {site!r}; the distance is {length}",
                )


def _spellings(expected: Expected, outage: Outage) -> Iterator[dict[str, Any]]:
    instance, reference = expected.instance, expected.reference
    names, labels = instance.name_list, instance.graph.labels
    vertex = {"failed_vertex": names[outage.vertices[0]]} if outage.vertices else {}
    yield {"failed": Closure(edges=outage.edges), **vertex}
    if not outage.edges:
        yield vertex
    for edge in outage.edges:
        for arc in (2 * edge, 2 * edge + 1):
            tail, head = reference.tails[arc], reference.heads[arc]
            if arc % 2 == instance.seed % 2 and reference.named_arc(tail, head) == arc:
                yield {"failed": (names[tail], names[head]), **vertex}
        if (
            labels is not None
            and np.count_nonzero(labels == labels[edge]) == 1
            and labels[edge] != ""
        ):
            yield {"failed": str(labels[edge]), **vertex}
        yield {"failed": np.int64(edge), **vertex}
