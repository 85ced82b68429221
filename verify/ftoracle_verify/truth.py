"""The queries of an instance, each with its true answer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ftoracle.support.arrays import Array, Floats
from ftoracle_verify.instances import Instance
from ftoracle_verify.reference import Reference

_LEAST_FAILURES = 24


@dataclass(frozen=True)
class Truth:
    """Columns with one row per query. `sampled` says that they are not all the queries."""

    instance: Instance
    reference: Reference
    sampled: bool
    source: Array
    target: Array
    failed: Array
    distance: Floats
    on_route: Array

    def __len__(self) -> int:
        return len(self.distance)

    def query(self, row: int) -> tuple[int, int, int]:
        """Return the source, target and failed edge of one row."""
        return int(self.source[row]), int(self.target[row]), int(self.failed[row])

    def text(self, row: int) -> str:
        """Describe one row."""
        return self.instance.query_text(*self.query(row))

    def some_rows(self, count: int) -> list[int]:
        """Return up to `count` seeded rows, three in four of them on a route."""
        rng = np.random.default_rng(self.instance.seed)
        return list(_favouring(self.on_route, count, rng).tolist())


def truth_of(instance: Instance, limit: int) -> Truth:
    """Return every (s, v, f) of each piece, or about `limit` of them where it has more."""
    reference = Reference.of(instance.graph)
    rng = np.random.default_rng(instance.seed)
    blocks, sampled = [], False
    for piece in np.unique(instance.piece[instance.sources]):
        vertices = np.flatnonzero(instance.piece == piece)
        edges = np.flatnonzero(instance.piece[reference.ends[:, 0]] == piece)
        ends = np.searchsorted(vertices, reference.ends[edges])
        whole = len(vertices) == reference.n
        local = reference if whole else Reference(len(vertices), ends, reference.weights[edges])
        sources = np.flatnonzero(instance.is_source[vertices])
        if len(sources) * len(vertices) * (len(edges) + 1) <= limit:
            found = [_rows(local, sources, np.arange(len(edges)))]
        else:
            found, sampled = _sampled_rows(local, sources, limit, rng), True
        edge_ids = np.append(edges, -1)
        blocks += [(vertices[s], vertices[v], edge_ids[f], d, on) for s, v, f, d, on in found]
    return Truth(instance, reference, sampled, *map(np.concatenate, zip(*blocks, strict=True)))


def _rows(reference: Reference, sources: Array, edges: Array) -> list[Array]:
    """Return the columns for all targets, first with no failure and then with each edge."""
    failures = np.append(-1, edges)
    distance = np.array([reference.distances(sources, f) for f in failures.tolist()])
    on_route = np.zeros(distance.shape, bool)
    if edges.size:
        on_route[1:] = reference.on_route(distance[0], edges)
    failure, source, target = np.indices(distance.shape).reshape(3, -1)
    return [sources[source], target, failures[failure], distance.ravel(), on_route.ravel()]


def _sampled_rows(
    reference: Reference, sources: Array, limit: int, rng: np.random.Generator
) -> list[list[Array]]:
    pairs = reference.route_failures(sources, max(_LEAST_FAILURES, limit // reference.n), rng)
    failures: dict[int, set[int]] = {} if pairs else {int(sources[0]): set()}
    for source, edge in pairs:
        failures.setdefault(source, set()).add(edge)
    blocks = []
    for source, edges in failures.items():
        columns = _rows(reference, np.array([source]), np.array(sorted(edges), int))
        kept = _favouring(columns[-1], max(1, limit // len(failures)), rng)
        blocks.append([column[kept] for column in columns])
    return blocks


def _favouring(mask: Array, count: int, rng: np.random.Generator) -> Array:
    """Return up to `count` positions, three in four of them within the mask if it allows."""
    inside, outside = np.flatnonzero(mask), np.flatnonzero(~mask)
    many = min(len(inside), max(count * 3 // 4, count - len(outside)))
    few = min(len(outside), count - many)
    drawn = [rng.choice(inside, many, replace=False), rng.choice(outside, few, replace=False)]
    return np.sort(np.concatenate(drawn))
