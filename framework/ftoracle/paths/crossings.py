"""The non-tree arcs of a shortest-path tree, indexed to list those that leave a subtree."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.dijkstra import Adjacency, Search
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.preorder import Preorder
from ftoracle.support.arrays import Array

CROSSING = np.dtype([("out", "f8"), ("back", "f8"), ("tail", "u4"), ("id", "u4")], align=True)
"""`out` is the reduced cost d(tail) + w - d(head), and `back` that of the opposite arc."""

# What the edge above a node is.
BRIDGE = 0  # no arc leaves the subtree
OPEN = 1
CHAIN = 2  # the arcs that leave the subtree are exactly those that leave one child's

_FINE, _COARSE = 3, 6  # blocks of 8 and of 64 arcs


class Crossings(NamedTuple):
    """Arcs sorted by the position of their tail; `first` is indexed by position."""

    first: Array
    heads: Array
    arcs: Array
    fine: Array  # the least and greatest head in each block
    coarse: Array
    kind: Array
    reach: Array  # scratch, by position: least and greatest head below, and open children


def new_crossings(n: int, arcs: int) -> Crossings:
    """Return room for a graph of this size."""
    return Crossings(
        np.empty(n + 1, np.uint32),
        np.empty(arcs, np.uint32),
        np.empty(arcs, CROSSING),
        np.empty(((arcs >> _FINE) + 1, 2), np.uint32),
        np.empty(((arcs >> _COARSE) + 1, 2), np.uint32),
        np.empty(n, np.uint8),
        np.empty((n, 3), np.uint32),
    )


@kernel
def index_crossings(graph: Adjacency, search: Search, tree: Preorder, out: Crossings) -> None:
    """Index the non-tree arcs between the settled vertices of a numbered search."""
    count, total = search.counts[0], 0
    for position in range(count):
        node = tree.nodes[position]
        out.first[position] = total
        least = greatest = position
        for i in range(graph.first[node["vertex"]], graph.first[node["vertex"] + 1]):
            arc = graph.arcs[i]
            there, edge = search.labels[arc["head"]], arc["id"] >> 1
            if there["rank"] < 0 or edge == node["edge"] or edge == there["edge"]:
                continue
            head, rise = tree.position[arc["head"]], there["dist"] - node["dist"]
            crossing = out.arcs[total]
            crossing["out"] = max(arc["weight"] - rise, 0.0)
            crossing["back"] = max(arc["weight"] + rise, 0.0)
            crossing["tail"], crossing["id"], out.heads[total] = position, arc["id"], head
            least, greatest, total = min(least, head), max(greatest, head), total + 1
        out.reach[position, 0], out.reach[position, 1], out.reach[position, 2] = least, greatest, 0
    out.first[count] = total
    _summarize(out.heads, total, _FINE, out.fine)
    _summarize(out.heads, total, _COARSE, out.coarse)
    _classify(tree.nodes, count, out)


@helper
def _summarize(heads: Array, total: int, shift: int, blocks: Array) -> None:
    for start in range(0, total, 1 << shift):
        least = greatest = heads[start]
        for i in range(start, min(start + (1 << shift), total)):
            least, greatest = min(least, heads[i]), max(greatest, heads[i])
        blocks[start >> shift, 0], blocks[start >> shift, 1] = least, greatest


@helper
def _classify(nodes: Array, count: int, out: Crossings) -> None:
    reach = out.reach
    for position in range(count - 1, -1, -1):
        parent = nodes[position]["parent"]
        inside = reach[position, 0] >= position and reach[position, 1] < nodes[position]["end"]
        if inside or parent < 0:
            out.kind[position] = BRIDGE
            continue
        bare = out.first[position] == out.first[position + 1]
        out.kind[position] = CHAIN if bare and reach[position, 2] == 1 else OPEN
        reach[parent, 0] = min(reach[parent, 0], reach[position, 0])
        reach[parent, 1] = max(reach[parent, 1], reach[position, 1])
        reach[parent, 2] += 1


@helper
def leaving(
    crossings: Crossings, tails: tuple[int, int], subtree: tuple[int, int], found: Array, count: int
) -> int:
    """Append the arcs from one range of positions that leave another; return the new count."""
    low, high = subtree
    i, stop = wide(crossings.first[tails[0]]), wide(crossings.first[tails[1]])
    while i < stop:
        block = i >> _COARSE
        if (crossings.coarse[block, 0] >= low) & (crossings.coarse[block, 1] < high):
            i = (block + 1) << _COARSE
            continue
        coarse_stop = min((block + 1) << _COARSE, stop)
        while i < coarse_stop:
            block = i >> _FINE
            fine_stop = min((block + 1) << _FINE, stop)
            if (crossings.fine[block, 0] < low) | (crossings.fine[block, 1] >= high):
                for arc in range(i, fine_stop):
                    found[count] = arc
                    count += (crossings.heads[arc] < low) | (crossings.heads[arc] >= high)
            i = fine_stop
    return count
