"""The compiled parts of building the `bilo` tables."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.dijkstra import Adjacency
from ftoracle.paths.heap import ZERO, Heap, pop, push
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.preorder import Preorder
from ftoracle.plugin import Array

_SETTLED_PER_CALL = 2_000_000
_VISIT = np.dtype([("extra", "f8"), ("row", "i8")], align=True)
_LEVEL = np.dtype(
    [
        ("extra", "f8"),  # the best way around the edge above this node, so far
        ("needed", "f8"),  # the greatest `extra` from this level up
        ("position", "i4"),
        ("end", "i4"),
        ("edge", "i4"),
    ],
    align=True,
)


class Segments(NamedTuple):
    """Row r starts at `upper[r]`, follows `edges[first_edge[r]:]`, and is stored at `starts[r]`."""

    upper: Array
    first_edge: Array
    starts: Array
    edges: Array


class Scratch(NamedTuple):
    """`visits` by vertex, valid when stamped with the row; `levels` along the path upwards."""

    visits: Array
    levels: Array
    heap: Heap


def new_scratch(n: int, heap: Heap) -> Scratch:
    """Return scratch space around the heap of a finished search."""
    return Scratch(np.zeros(n, _VISIT), np.empty(n, _LEVEL), heap)


@kernel
def place_nodes(nodes: Array, is_separator: Array, rank: Array, upper: Array, place: Array) -> None:
    """Find, for each node, how many separators lie above it and the lowest of them, or the root."""
    rank[0] = upper[0] = 0
    for position in range(1, len(nodes)):
        node = nodes[position]
        parent = node["parent"]
        if parent > 0 and is_separator[nodes[parent]["vertex"]]:
            rank[position], upper[position] = rank[parent] + 1, parent
        else:
            rank[position], upper[position] = rank[parent], upper[parent]
        place[node["vertex"], 0] = rank[position]
        place[node["vertex"], 1] = node["depth"] - nodes[upper[position]]["depth"] - 1


@kernel
def first_edges(
    graph: Adjacency,
    tree: Preorder,
    scratch: Scratch,
    rows: Segments,
    span: tuple[int, int],
    is_bridge: Array,
    out: Array,
) -> int:
    """Fill rows with the extra distances to the tree's root; return the first row not done."""
    row, work, levels = span[0], 0, scratch.levels
    while row < span[1] and work < _SETTLED_PER_CALL:
        start, length = rows.starts[row], rows.starts[row + 1] - rows.starts[row]
        edges = rows.edges[rows.first_edge[row] : rows.first_edge[row] + length]
        position = tree.position[rows.upper[row]]
        height = _levels_for(tree.nodes, position, edges, is_bridge, levels)
        work += _search(graph, tree, scratch, rows.upper[row], height, row + 1)
        for i in range(length):
            level = _level_of_edge(levels, height, edges[i], i)
            if is_bridge[edges[i]]:
                out[start + i] = np.inf
            elif level >= 0:
                out[start + i] = levels[level]["extra"]
        row += 1
    return row


@helper
def _levels_for(nodes: Array, position: int, edges: Array, is_bridge: Array, levels: Array) -> int:
    """List the path upwards as far as it can hold `edges`; return the number of levels.

    The tie rule makes the path start with exactly these edges. Should it ever not, the whole
    path is listed, so that the values are right regardless.
    """
    height, agree = 0, True
    while nodes[position]["parent"] >= 0 and not (agree and height == len(edges)):
        node, level = nodes[position], levels[height]
        agree = agree and node["edge"] == edges[height]
        level["position"], level["end"], level["edge"] = position, node["end"], node["edge"]
        level["extra"] = 0.0 if is_bridge[node["edge"]] else np.inf
        height, position = height + 1, node["parent"]
    _update_needs(levels, height)
    return height


@helper
def _level_of_edge(levels: Array, height: int, edge: int, guess: int) -> int:
    if guess < height and levels[guess]["edge"] == edge:
        return guess
    for level in range(height):
        if levels[level]["edge"] == edge:
            return level
    return -1


@helper
def _search(
    graph: Adjacency, tree: Preorder, scratch: Scratch, start: int, height: int, stamp: int
) -> int:
    """Search in reduced costs from `start`; return the number of vertices settled.

    An arc from level i to a higher level j, other than the path's own, leads around each of the
    edges i..j-1, and from its head the tree path to the root is intact.
    """
    visits, levels, heap = scratch
    visits[start]["extra"], visits[start]["row"] = 0.0, stamp
    size, settled = push(heap, ZERO, 0.0, wide(start)), 0
    while height and size and heap.keys[0] < levels[0]["needed"]:
        extra, vertex, level = heap.keys[0], heap.items[0] & 0xFFFFFFFF, heap.items[0] >> 32
        size = pop(heap, size)
        if extra > visits[vertex]["extra"] or extra >= levels[level]["needed"]:
            continue
        settled += 1
        dist = tree.nodes[tree.position[vertex]]["dist"]
        for i in range(graph.first[vertex], graph.first[vertex + 1]):
            arc = graph.arcs[i]
            position, visit = tree.position[arc["head"]], visits[arc["head"]]
            cost = extra + max(arc["weight"] + (tree.nodes[position]["dist"] - dist), 0.0)
            reached = _level_of_node(levels, height, position, level)
            if reached > level and arc["id"] >> 1 != levels[level]["edge"]:
                _lead_around(levels, height, level, reached, cost)
            if reached == height or cost >= levels[reached]["needed"]:
                continue
            if visit["row"] != stamp or cost < visit["extra"]:
                visit["extra"], visit["row"] = cost, stamp
                size = push(heap, size, cost, (reached << 32) | arc["head"])
    return settled


@helper
def _level_of_node(levels: Array, height: int, position: int, level: int) -> int:
    """Return the lowest level whose subtree holds `position`, or `height`, from a nearby guess."""
    while level and levels[level - 1]["position"] <= position < levels[level - 1]["end"]:
        level -= 1
    while level < height and not levels[level]["position"] <= position < levels[level]["end"]:
        level += 1
    return level


@helper
def _lead_around(levels: Array, height: int, low: int, high: int, cost: float) -> None:
    improved = False
    for level in range(low, high):
        if cost < levels[level]["extra"]:
            levels[level]["extra"], improved = cost, True
    if improved:
        _update_needs(levels, height)


@helper
def _update_needs(levels: Array, height: int) -> None:
    needed = 0.0
    for level in range(height - 1, -1, -1):
        needed = max(needed, levels[level]["extra"])
        levels[level]["needed"] = needed
