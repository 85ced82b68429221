"""The queries that every contender answers."""

from typing import NamedTuple

import numpy as np

from ftoracle import Graph, InputError
from ftoracle.paths.lookups import DEPTH, EDGE, POSITION
from ftoracle.plugin import BuildContext, Trees
from ftoracle.support.arrays import Array, Indices


class Queries(NamedTuple):
    """Vertex indices and edge ids."""

    source: Array
    target: Array
    failed: Array


def make_workloads(graph: Graph, sources: Indices, count: int, seed: int) -> dict[str, Queries]:
    """Return queries whose failed edge is on the route, and queries that are uniformly random."""
    rng = np.random.default_rng(seed)
    records = Trees.of_sources(BuildContext(graph, sources)).records
    useful = np.flatnonzero(records[:, :, DEPTH].max(axis=1) > 0)
    if not useful.size:
        raise InputError("no source has an edge to fail; choose other sources")
    row = rng.choice(useful, count)
    target, failed = np.empty((2, count), np.int64)
    for tree in useful:
        mine = np.flatnonzero(row == tree)
        target[mine], failed[mine] = _on_route(records[tree], len(mine), rng)
    anywhere = rng.integers(graph.n, size=count), rng.integers(graph.m, size=count)
    return {
        "on_route": Queries(sources[row], target, failed),
        "random": Queries(rng.choice(sources, count), *anywhere),
    }


def _on_route(records: Array, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw a reachable vertex, then one edge of its path, both uniformly.

    The ancestor at some depth is the last vertex of that depth up to it in preorder.
    """
    below = np.flatnonzero(records[:, DEPTH] > 0)
    target = rng.choice(below, count)
    depth = rng.integers(1, records[target, DEPTH].astype(np.int64) + 1)
    keys = records[below, DEPTH].astype(np.int64) * len(records) + records[below, POSITION]
    order = np.argsort(keys)
    wanted = depth * len(records) + records[target, POSITION]
    ancestor = below[order[np.searchsorted(keys[order], wanted, "right") - 1]]
    return target, records[ancestor, EDGE]
