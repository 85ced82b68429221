"""The batch query of one layer."""

from typing import NamedTuple

from ftoracle.host.layers.layer_tables import LayerTables
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import AHEAD, helper, kernel
from ftoracle.paths.trees.locate import cut_in, field_in
from ftoracle.paths.trees.lookups import DEPTH
from ftoracle.support.arrays import Floats, Indices


class Climb(NamedTuple):
    """A batch on its way up the layers. Only the queries that have a `cut` take part."""

    vertex: Indices  # where each query stands
    failed: Indices
    cut: Indices  # an end of the failed edge, or -1 if it is off the route
    total: Floats  # the legs so far


class Arrival(NamedTuple):
    """Where one layer takes each query."""

    vertex: Indices  # the nearest target
    target: Indices  # its index among the layer's targets
    waiting: Indices  # scratch: the queries whose failed edge touches the client's cell


@kernel
def add_legs(layer: LayerTables, climb: Climb, out: Arrival) -> None:
    """Add each client's distance to its nearest target to `climb.total`.

    Most failed edges lie in another cell; the others wait for a second pass, so that their
    cache misses overlap.
    """
    client, cut, nearest, dist = climb.vertex, climb.cut, layer.nearest, layer.forest.dist
    waiting = 0
    for i in range(len(client)):
        if i + AHEAD < len(client) and cut[i + AHEAD] >= 0:
            prefetch(nearest, cut[i + AHEAD])
            prefetch(nearest, client[i + AHEAD])
            prefetch(dist, client[i + AHEAD])
        if cut[i] >= 0:
            cell = nearest[client[i]]
            climb.total[i] += dist[client[i]]
            out.vertex[i], out.target[i], out.waiting[waiting] = layer.targets[cell], cell, i
            waiting += nearest[cut[i]] == cell
    _add_extras(layer, climb, out.waiting[:waiting])


@helper
def _add_extras(layer: LayerTables, climb: Climb, some: Indices) -> None:
    client, failed, cut, total = climb
    forest, ends, records = layer.forest, layer.forest.ends, layer.forest.records
    for k, i in enumerate(some):
        if k + AHEAD < len(some):
            later = some[k + AHEAD]
            prefetch(ends, 2 * failed[later])
            prefetch(records, 4 * cut[later])
            prefetch(records, 4 * client[later])
            prefetch(layer.first, client[later])
        if k + AHEAD // 2 < len(some):
            later = some[k + AHEAD // 2]
            other_end = ends[2 * failed[later]] ^ ends[2 * failed[later] + 1] ^ cut[later]
            prefetch(records, 4 * other_end)
            prefetch(layer.extra, layer.first[client[later]] + records[4 * cut[later] + DEPTH])
        lower = cut_in(forest, 0, client[i], failed[i])
        if lower >= 0:
            total[i] += layer.extra[layer.first[client[i]] + field_in(forest, 0, lower, DEPTH) - 1]
