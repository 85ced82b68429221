"""The extra distances below one failed tree edge.

In reduced costs, going down a tree edge is free. So the extra distance never grows on the way
down, and settling a node settles what is left of its subtree. Such a node is a *seed*: every
other node has the extra distance of its nearest seed above. The search visits seeds only.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths import bitset
from ftoracle.paths.crossings import Crossings, leaving
from ftoracle.paths.heap import ZERO, Heap, new_heap, pop, push
from ftoracle.paths.jit import helper, wide
from ftoracle.support.arrays import Array

OFFER = np.dtype(
    [
        ("extra", "f8"),
        ("via", "u4"),  # the last non-tree arc of the detour, which then climbs to this node
        ("origin", "i4"),  # the seed above that arc's tail; -1 if the tail is unaffected
        ("failure", "i4"),  # the search that made this offer; older ones are void
        ("kept", "?"),
    ],
    align=True,
)


class Detours(NamedTuple):
    """Scratch space and result of one search. `offers` is indexed by position."""

    offers: Array
    seeds: Array
    settled: Array
    found: Array
    heap: Heap


def new_detours(n: int, arcs: int) -> Detours:
    """Return room for a graph of this size."""
    return Detours(
        np.empty(n, OFFER),
        bitset.new_bitset(n),
        bitset.new_bitset(n),
        np.empty(arcs + 1, np.uint32),
        new_heap(n + arcs),
    )


@helper
def find_seeds(
    nodes: Array, crossings: Crossings, detours: Detours, below: int, slack: float
) -> None:
    """Mark the seeds for the failure of the edge above `below`, which is not a bridge.

    No extra distance exceeds that of `below`, the ceiling. A detour is dropped once the ceiling
    is within a factor 1 + slack of its length, because the same then holds wherever it leads.
    """
    offers, found, heap = detours.offers, detours.found, detours.heap
    subtree = below, wide(nodes[below]["end"])
    count = leaving(crossings, subtree, subtree, found, ZERO)
    ceiling, swap = np.inf, 0
    for i in range(count):
        arc = crossings.arcs[found[i]]
        extra = arc["back"] + 2 * (nodes[arc["tail"]]["dist"] - nodes[below]["dist"])
        if extra < ceiling:
            ceiling, swap = extra, arc["id"] ^ 1
    size = _offer(detours, ZERO, below, below, (ceiling, swap, -1))
    for i in range(count):
        arc = crossings.arcs[found[i]]
        if _useful(nodes, arc["tail"], arc["back"], ceiling, slack):
            size = _offer(detours, size, below, arc["tail"], (arc["back"], arc["id"] ^ 1, -1))

    while heap.items[0] != below:
        extra, seed = heap.keys[0], heap.items[0]
        size = pop(heap, size)
        if bitset.has(detours.settled, seed):
            continue
        parent = wide(nodes[seed]["parent"])
        climbed = extra + 2 * (nodes[seed]["dist"] - nodes[parent]["dist"])
        if _useful(nodes, parent, climbed, ceiling, slack):
            way = climbed, wide(offers[seed]["via"]), wide(offers[seed]["origin"])
            size = _offer(detours, size, below, parent, way)
        for i in range(_settle(nodes, crossings, detours, seed)):
            head, arc = crossings.heads[found[i]], crossings.arcs[found[i]]
            if (
                below <= head < subtree[1]
                and not bitset.has(detours.settled, head)
                and _useful(nodes, head, extra + arc["out"], ceiling, slack)
            ):
                size = _offer(
                    detours, size, below, head, (extra + arc["out"], wide(arc["id"]), seed)
                )
    bitset.add(detours.seeds, below)
    bitset.clear(detours.settled, below, subtree[1])


@helper
def _useful(nodes: Array, position: int, extra: float, ceiling: float, slack: float) -> bool:
    return extra < ceiling and (
        slack == 0 or ceiling - extra > slack * (nodes[position]["dist"] + extra)
    )


@helper
def _offer(
    detours: Detours, size: int, below: int, position: int, way: tuple[float, int, int]
) -> int:
    offer = detours.offers[position]
    if offer["failure"] == below and offer["extra"] <= way[0]:
        return size
    offer["extra"], offer["via"], offer["origin"] = way
    offer["failure"] = below
    return push(detours.heap, size, way[0], wide(position))


@helper
def _settle(nodes: Array, crossings: Crossings, detours: Detours, seed: int) -> int:
    """Settle the rest of a subtree; return how many arcs from that rest leave the subtree."""
    bitset.add(detours.seeds, seed)
    start, end, count = seed, wide(nodes[seed]["end"]), 0
    while start < end:
        stop = bitset.next_member(detours.settled, start, end)
        if stop > start:
            bitset.add_range(detours.settled, start, stop)
            count = leaving(crossings, (start, stop), (seed, end), detours.found, count)
        start = wide(nodes[stop]["end"]) if stop < end else end
    return count
