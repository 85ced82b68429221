"""A layer as lookups and kernels read it, and the single query of one."""

from typing import NamedTuple

from ftoracle.paths.runtime.sharing import shared
from ftoracle.paths.trees.lookups import DEPTH, FlatTrees, cut_in, distance_in, field_in
from ftoracle.support.arrays import Array, Indices


class LayerTables(NamedTuple):
    """The paths from each vertex v to its nearest target, and the paper's table `Dist`.

    `nearest[v]` is a position in `targets`. If the edge at depth i of a client's path fails, the
    way to its target grows by `extra[first[v] + i - 1]`.
    """

    forest: FlatTrees
    targets: Indices
    nearest: Indices
    first: Array
    extra: Array


class Entrance(NamedTuple):
    """What a query reads first: the sources' trees, and then the lowest layer."""

    trees: FlatTrees
    layer: LayerTables


def first_leg(tables: Entrance, source: int, target: int, failed: int) -> tuple[float, int]:
    """Return the lowest layer's leg, and the position of its end among that layer's targets.

    Where the failure is off the route, return the intact distance and -1.
    """
    if cut_in(tables.trees, source, target, failed) < 0:
        return distance_in(tables.trees, source, target), -1
    layer = tables.layer
    length = distance_in(layer.forest, 0, target) + _extra_distance(layer, target, failed)
    return length, layer.nearest[target]


class Stair(NamedTuple):
    """A higher layer, and its clients: the targets of the layer below."""

    clients: Indices
    layer: LayerTables


def next_leg(tables: Stair, position: int, failed: int, _: int) -> tuple[float, float, int]:
    """Return a client's intact and extra distance to its nearest target, and that one's position.

    The two distances stay apart, so that they can be added in the order that a batch adds them.
    """
    client, layer = tables.clients[position], tables.layer
    intact = distance_in(layer.forest, 0, client)
    return intact, _extra_distance(layer, client, failed), layer.nearest[client]


@shared
def _extra_distance(layer: LayerTables, client: int, failed: int) -> float:
    forest, extra = layer.forest, 0.0
    if layer.nearest[forest.ends[2 * failed]] == layer.nearest[client]:
        cut = cut_in(forest, 0, client, failed)
        if cut >= 0:
            extra += layer.extra[layer.first[client] + field_in(forest, 0, cut, DEPTH) - 1]
    return extra
