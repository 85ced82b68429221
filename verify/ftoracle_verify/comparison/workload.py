"""Queries whose failure lies on the route, with their true answers."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ftoracle import InputError
from ftoracle_verify.instances import Instance
from ftoracle_verify.reference import Reference
from ftoracle_verify.truth import Truth

_TARGETS_PER_FAILURE = 20


def route_workload(instance: Instance, failures: int) -> Truth:
    """Fail a random edge of a random route, and ask for random targets whose routes use it."""
    reference, rng = Reference.of(instance.graph), np.random.default_rng(instance.seed)
    pairs = reference.route_failures(instance.sources, failures, rng)
    if not pairs:
        raise InputError("no source has a route to another vertex; choose other sources")
    blocks, intact, last = [], np.empty(0), -1
    for (source, edge), times in sorted(Counter(pairs).items()):
        if source != last:
            intact, last = reference.distances([source]), source
        affected = np.flatnonzero(reference.on_route(intact, np.array([edge])))
        targets = rng.choice(affected, times * _TARGETS_PER_FAILURE)
        distance = reference.distances([source], edge)[0, targets]
        blocks.append(np.broadcast_arrays(source, targets, edge, distance, True))
    return Truth(instance, reference, True, *map(np.concatenate, zip(*blocks, strict=True)))
