"""The links outside a shortest-path tree, indexed to list those that leave a subtree.

A link is listed at both of its ends with the reduced cost of each direction, which is infinite
where it cannot be travelled. So one index gives the arcs that enter and those that leave.
"""

import sys
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.instructions import choose, prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.trees.dijkstra import Adjacency, weight_back
from ftoracle.paths.trees.preorder import Preorder
from ftoracle.support.arrays import Array, copied

CROSSING = np.dtype([("out", "f8"), ("back", "f8"), ("tail", "u4"), ("id", "u4")], align=True)
"""`out` is the reduced cost d(tail) + w - d(head), and `back` that of the opposite arc."""

CLIMB = np.dtype([("cost", "f8"), ("id", "u4"), ("kind", "u1")], align=True)
"""The arc from a node up to its parent, its reduced cost, and what kind of edge that is."""

BRIDGE = 0  # no link leaves the subtree
OPEN = 1
CHAIN = 2  # the links that leave the subtree are exactly those that leave one child's

_BLOCK = np.dtype([("least", "u4"), ("greatest", "u4"), ("cheapest", "f8")], align=True)
_FINE, _COARSE, _VAST = 3, 6, 11  # blocks of 8, 64 and 2,048 arcs
_AHEAD = 8  # nodes between starting to load their arcs and reading them
_FINITE = sys.float_info.max

Limits: TypeAlias = tuple[int, int, float]
"""Which arcs matter: those whose head is in a range, and whose `back` is under a ceiling."""

ANY_ARC: Limits = (0, 2**32, np.inf)


@bundle
class Crossings(NamedTuple):
    """Arcs sorted by the position of their tail. `first` and `climbs` are indexed by position."""

    first: Array
    heads: Array
    arcs: Array
    fine: Array  # the least and greatest head in each block, and its cheapest `back`
    coarse: Array
    vast: Array
    climbs: Array

    def trimmed(self, nodes: int) -> "Crossings":
        """Return a copy of the part that a tree of so many nodes has filled."""
        arcs = int(self.first[nodes])
        sizes = nodes + 1, arcs, arcs, *_block_counts(arcs), nodes
        return Crossings(*(copied(array[:size]) for array, size in zip(self, sizes, strict=True)))


def new_crossings(n: int, arcs: int) -> Crossings:
    """Return room for a graph of this size."""
    fine, coarse, vast = (np.empty(count, _BLOCK) for count in _block_counts(arcs))
    first, heads = np.empty(n + 1, np.uint32), np.empty(arcs, np.uint32)
    return Crossings(first, heads, np.empty(arcs, CROSSING), fine, coarse, vast, np.empty(n, CLIMB))


def _block_counts(arcs: int) -> list[int]:
    return [(arcs >> shift) + 1 for shift in (_FINE, _COARSE, _VAST)]


@kernel
def index_crossings(graph: Adjacency, tree: Preorder, out: Crossings, reach: Array) -> None:
    """Index the links between the nodes of a numbered tree.

    `reach` is scratch, by position: the least and greatest head below, and the open children.
    """
    nodes, count, total = tree.nodes, tree.size[0], ZERO
    for position in range(count):
        prefetch(graph.first, nodes[min(position + 2 * _AHEAD, count - 1)]["vertex"])
        soon = nodes[min(position + _AHEAD, count - 1)]["vertex"]
        prefetch(graph.arcs, graph.first[soon])
        prefetch(graph.arcs, graph.first[soon + 1] - 1)
        prefetch(tree.position, soon)
        out.first[position] = total
        total = _list_arcs(graph, tree, position, out, total)
        reach[position, 0], reach[position, 1], reach[position, 2] = position, position, 0
    out.first[count] = total
    for i in range(total):
        tail, head = out.arcs[i]["tail"], out.heads[i]
        reach[tail, 0], reach[tail, 1] = min(reach[tail, 0], head), max(reach[tail, 1], head)
    _summarize(out, total)
    _classify(nodes, count, out, reach)


@helper
def _list_arcs(graph: Adjacency, tree: Preorder, position: int, out: Crossings, total: int) -> int:
    """Write a node's climb and append its arcs outside the tree.

    The processor cannot predict which those are. So every arc is written, and the next overwrites
    one that does not count.
    """
    node, up = tree.nodes[position], ZERO
    for i in range(wide(graph.first[node["vertex"]]), wide(graph.first[node["vertex"] + 1])):
        arc = graph.arcs[i]
        head, edge = wide(tree.position[arc["head"]]), arc["id"] >> 1
        if head >= 0:
            other, crossing = tree.nodes[head], out.arcs[total]
            crossing["out"] = _reduced(graph, arc["weight"], node, other)
            crossing["back"] = _reduced(graph, weight_back(graph, i), other, node)
            crossing["tail"], crossing["id"], out.heads[total] = position, arc["id"], head
            total += (edge != node["edge"]) & (edge != other["edge"])
            up = choose(edge == node["edge"], i, up)
    if node["parent"] >= 0:
        arc, climb = graph.arcs[up], out.climbs[position]
        climb["cost"] = _reduced(graph, arc["weight"], node, tree.nodes[node["parent"]])
        climb["id"] = arc["id"]
    return total


@helper
def _reduced(graph: Adjacency, weight: float, tail: Any, head: Any) -> float:
    """Return the reduced cost of an arc between two nodes. None leaves a zone, but for a root."""
    if len(graph.zones) > 0 and graph.zones[tail["vertex"]] and tail["edge"] >= 0:
        return np.inf
    cost: float = max(weight - (head["dist"] - tail["dist"]), 0.0)
    return cost


@helper
def _summarize(out: Crossings, total: int) -> None:
    """Fill the fine blocks from the arcs, and each larger kind from the one before."""
    for start in range(0, total, 1 << _FINE):
        least = greatest = wide(out.heads[start])
        cheapest = _FINITE
        for i in range(start, min(start + (1 << _FINE), total)):
            least, greatest = min(least, wide(out.heads[i])), max(greatest, wide(out.heads[i]))
            cheapest = min(cheapest, out.arcs[i]["back"])
        block = out.fine[start >> _FINE]
        block["least"], block["greatest"], block["cheapest"] = least, greatest, cheapest
    _merge(out.fine, ((total - 1) >> _FINE) + 1, ZERO + _COARSE - _FINE, out.coarse)
    _merge(out.coarse, ((total - 1) >> _COARSE) + 1, ZERO + _VAST - _COARSE, out.vast)


@helper
def _merge(parts: Array, count: int, shift: int, blocks: Array) -> None:
    for start in range(0, count, 1 << shift):
        least, greatest, cheapest = wide(parts[start]["least"]), ZERO, _FINITE
        for i in range(start, min(start + (1 << shift), count)):
            least = min(least, wide(parts[i]["least"]))
            greatest = max(greatest, wide(parts[i]["greatest"]))
            cheapest = min(cheapest, parts[i]["cheapest"])
        block = blocks[start >> shift]
        block["least"], block["greatest"], block["cheapest"] = least, greatest, cheapest


@helper
def _classify(nodes: Array, count: int, out: Crossings, reach: Array) -> None:
    for position in range(count - 1, -1, -1):
        node, least, greatest = nodes[position], reach[position, 0], reach[position, 1]
        parent = wide(node["parent"])
        is_open = (parent >= 0) & ((least < position) | (greatest >= node["end"]))
        is_chain = (out.first[position] == out.first[position + 1]) & (reach[position, 2] == 1)
        out.climbs[position]["kind"] = choose(is_open, choose(is_chain, CHAIN, OPEN), BRIDGE)
        if parent >= 0:
            reach[parent, 0] = min(reach[parent, 0], least)
            reach[parent, 1] = max(reach[parent, 1], greatest)
            reach[parent, 2] += is_open


@helper
def leaving(
    crossings: Crossings,
    arcs: tuple[int, int],
    inner: tuple[int, int],
    limits: Limits,
    found: Array,
    count: int,
) -> int:
    """Append those of a range of arcs that lead out of a range of positions; return the count.

    An arc with its head outside the `limits` is left out. One above their ceiling may be.
    """
    i, stop = arcs
    if stop - i <= 2 << _FINE:
        return _sift(crossings.heads, arcs, inner, limits, found, count)
    while i < stop:
        if _is_dull(crossings.coarse, i >> _COARSE, inner, limits):
            shift = _VAST if _is_dull(crossings.vast, i >> _VAST, inner, limits) else _COARSE
            i = ((i >> shift) + 1) << shift
            continue
        coarse_stop = min(((i >> _COARSE) + 1) << _COARSE, stop)
        while i < coarse_stop:
            fine_stop = min(((i >> _FINE) + 1) << _FINE, stop)
            if not _is_dull(crossings.fine, i >> _FINE, inner, limits):
                count = _sift(crossings.heads, (i, fine_stop), inner, limits, found, count)
            i = fine_stop
    return count


@helper
def _sift(
    heads: Array,
    arcs: tuple[int, int],
    inner: tuple[int, int],
    limits: Limits,
    found: Array,
    count: int,
) -> int:
    """Do the work of `leaving` by reading every arc."""
    (start, stop), (low, high), (first, last, _) = arcs, inner, limits
    for arc in range(start, stop):
        found[count], head = arc, heads[arc]
        count += ((head < low) | (head >= high)) & (first <= head) & (head < last)
    return count


@helper
def _is_dull(blocks: Array, index: int, inner: tuple[int, int], limits: Limits) -> bool:
    block, (low, high), (first, last, ceiling) = blocks[index], inner, limits
    inside = (block["least"] >= low) & (block["greatest"] < high)
    beyond = (block["greatest"] < first) | (block["least"] >= last)
    return bool(inside | beyond | (block["cheapest"] >= ceiling))


@helper
def arcs_from(crossings: Crossings, start: int, stop: int) -> tuple[int, int]:
    """Return the range of arcs whose tails are at the positions start..stop-1."""
    return wide(crossings.first[start]), wide(crossings.first[stop])
