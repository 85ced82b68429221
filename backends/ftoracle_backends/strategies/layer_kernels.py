"""The batch query of one layer."""

from typing import Any

from ftoracle.paths.jit import AHEAD, helper, kernel, prefetch
from ftoracle.paths.lookups import DEPTH, EDGE, END, POSITION
from ftoracle.plugin import Floats, Indices


@kernel
def add_legs(
    layer: tuple[Any, ...], queries: tuple[Indices, Indices, Indices], total: Floats, out: Indices
) -> None:
    """Where `cut` names an end of the failed edge, add the client's distance to `total`.

    The rows of `out` get its nearest target, that target's index, and scratch. Most failed edges
    lie in another cell; the others wait for a second pass, so that their cache misses overlap.
    """
    (_, _, dist, _), targets, nearest, _, _ = layer
    client, _, cut = queries
    waiting = 0
    for i in range(len(client)):
        if i + AHEAD < len(client) and cut[i + AHEAD] >= 0:
            prefetch(nearest, cut[i + AHEAD])
            prefetch(nearest, client[i + AHEAD])
            prefetch(dist, client[i + AHEAD])
        if cut[i] >= 0:
            cell = nearest[client[i]]
            total[i] += dist[0, client[i]]
            out[0, i], out[1, i], out[2, waiting] = targets[cell], cell, i
            waiting += nearest[cut[i]] == cell
    _add_extras(layer, queries, total, out[2, :waiting])


@helper
def _add_extras(
    layer: tuple[Any, ...], queries: tuple[Indices, Indices, Indices], total: Floats, some: Indices
) -> None:
    (ends, records, _, _), _, _, first, extra = layer
    client, failed, cut = queries
    for k, i in enumerate(some):
        if k + AHEAD < len(some):
            later = some[k + AHEAD]
            prefetch(ends, 2 * failed[later])
            prefetch(records, 4 * cut[later])
            prefetch(records, 4 * client[later])
            prefetch(first, client[later])
        if k + AHEAD // 2 < len(some):
            later = some[k + AHEAD // 2]
            prefetch(records, 4 * (ends[failed[later], 0] ^ ends[failed[later], 1] ^ cut[later]))
            prefetch(extra, first[client[later]] + records[0, cut[later], DEPTH])
        vertex, edge = client[i], failed[i]
        lower = ends[edge, 0 + (records[0, ends[edge, 1], EDGE] == edge)]
        low, high = records[0, lower, POSITION], records[0, lower, END]
        if records[0, lower, EDGE] == edge and low <= records[0, vertex, POSITION] < high:
            total[i] += extra[first[vertex] + records[0, lower, DEPTH] - 1]
