"""Copies, for each failed link, the part of the graph in which a second failure can matter.

The *excerpt* of a tree link holds its own subtree, and each smaller subtree beside it that a new
route could cross into or out of. Every pair that departs from its plain cost lies in the excerpt
of its larger link. All else keeps its distance when both fail, so one root stands for it.

The copy lacks the failed link, and weighs each arc by its reduced cost. Its distances are thus
the extra distances of the first failure, and an ordinary sweep of it tries every second failure.
Many excerpts are copied side by side, to be grown and swept as one forest.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.repair.closing import Tree
from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.bitset import Bitset
from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.jit import helper, kernel, wide
from ftoracle.paths.trees.crossings import ANY_ARC, BRIDGE, arcs_from, leaving
from ftoracle.paths.trees.dijkstra import ARC, Adjacency
from ftoracle.support.arrays import Array, Floats, Indices


class Singles(NamedTuple):
    """A tree, and by position what the failure of the link above each node does alone."""

    tree: Tree
    weights: Floats  # the demand of the node itself
    figures: Floats  # a row of `tally`
    ceiling: Floats  # no new route of demand below it is longer by more; -1 without such demand


class Excerpts(NamedTuple):
    """The copies, and scratch space. Each ends with its root; its arcs keep their ids."""

    graph: Adjacency
    position: Indices  # by copied vertex: the node that it copies, or -1 for a root
    failed: Indices  # by copied vertex: the node below the failed link
    tops: Bitset  # scratch: where the subtrees of one excerpt start
    local: Indices  # scratch: the copy of each node in that excerpt, else -1
    found: Array  # scratch: crossings


def new_excerpts(tree: Tree, vertices: int, arcs: int) -> Excerpts:
    """Return room for copies of so many vertices and arcs in all."""
    n = len(tree.nodes)
    graph = Adjacency(np.zeros(vertices + 1, np.uint32), np.empty(arcs, ARC), np.empty(arcs))
    position, failed = np.empty((2, vertices), np.int32)
    found = np.empty(tree.crossings.first[n] + 1, np.uint32)
    return Excerpts(graph, position, failed, bitset.new_bitset(n), np.full(n, -1, np.int32), found)


@kernel
def measure(singles: Singles, out: Excerpts, first: int, sizes: Array) -> None:
    """Bound the vertices and arcs in the excerpts of the nodes from `first` on, a row for each."""
    nodes, crossings = singles.tree.nodes, singles.tree.crossings
    for row in range(len(sizes)):
        sizes[row, 0] = sizes[row, 1] = 0
        if _choose(singles, out, first + row):
            sizes[row, 0], top = 1, bitset.next_member(out.tops, ZERO, len(nodes))
            while top < len(nodes):
                end = wide(nodes[top]["end"])
                low, high = arcs_from(crossings, top, end)
                sizes[row, 0] += end - top
                sizes[row, 1] += 2 * (end - top + high - low)
                top = bitset.next_member(out.tops, end, len(nodes))
            bitset.clear(out.tops, ZERO, len(nodes))


@kernel
def copy(singles: Singles, failures: Indices, out: Excerpts) -> int:
    """Copy the excerpts of some nodes, which `out` has room for; return the number of vertices."""
    count = used = ZERO
    for failed in failures:
        if not _choose(singles, out, wide(failed)):
            continue
        root = _number(singles, out, count)
        for vertex in range(count, root):
            used = _copy_arcs(singles, out, vertex, (wide(failed), root), used)
            out.graph.first[vertex + 1] = used
        used = _mirror_entries(out.graph, count, root)
        out.graph.first[root + 1], out.position[root] = used, -1
        for vertex in range(count, root):
            out.local[out.position[vertex]] = -1
        out.failed[count : root + 1] = failed
        count = root + 1
    return count


@helper
def _choose(singles: Singles, out: Excerpts, failed: int) -> bool:
    """Put the subtrees of a node's excerpt in `tops`, unless no pair there can depart."""
    nodes, crossings = singles.tree.nodes, singles.tree.crossings
    if crossings.climbs[failed]["kind"] == BRIDGE:
        return False
    end, needed = wide(nodes[failed]["end"]), bool(singles.ceiling[failed] >= 0)
    arcs = arcs_from(crossings, failed, end)
    for i in range(leaving(crossings, arcs, (failed, end), ANY_ARC, out.found, ZERO)):
        arc, node, top = crossings.arcs[out.found[i]], wide(crossings.heads[out.found[i]]), -1
        way_in = arc["back"] <= singles.ceiling[failed]
        while nodes[node]["parent"] >= 0 and _is_smaller(nodes, node, failed):
            if way_in or arc["out"] <= singles.ceiling[node]:
                top = node
            node = wide(nodes[node]["parent"])
        if top >= 0:
            bitset.add(out.tops, top)
            needed = True
    if needed:
        bitset.add(out.tops, failed)
    return needed


@helper
def _is_smaller(nodes: Array, node: int, other: int) -> bool:
    """Order the subtrees by size, and those of one size by position."""
    size, other_size = nodes[node]["end"] - node, nodes[other]["end"] - other
    return bool(size < other_size or (size == other_size and node < other))


@helper
def _number(singles: Singles, out: Excerpts, count: int) -> int:
    """Number the chosen nodes from `count` on, but for dead ends without demand; empty `tops`."""
    nodes, climbs = singles.tree.nodes, singles.tree.crossings.climbs
    node = bitset.next_member(out.tops, ZERO, len(nodes))
    while node < len(nodes):
        end = wide(nodes[node]["end"])
        while node < end:
            if singles.ceiling[node] < 0 and climbs[node]["kind"] == BRIDGE:
                node = wide(nodes[node]["end"])
            else:
                out.local[node], out.position[count] = count, node
                node, count = node + 1, count + 1
        node = bitset.next_member(out.tops, end, len(nodes))
    bitset.clear(out.tops, ZERO, len(nodes))
    return count


@helper
def _copy_arcs(
    singles: Singles, out: Excerpts, vertex: int, excerpt: tuple[int, int], used: int
) -> int:
    """List the links of one copied vertex. `excerpt` is the failed node and the copy's root."""
    nodes, crossings = singles.tree.nodes, singles.tree.crossings
    (failed, root), node = excerpt, wide(out.position[vertex])
    if node != failed:
        climb, head = crossings.climbs[node], wide(out.local[nodes[node]["parent"]])
        used = _link(out.graph, used, (head, root), wide(climb["id"]), (climb["cost"], 0.0))
    child = node + 1
    while child < nodes[node]["end"]:
        climb, head = crossings.climbs[child], wide(out.local[child])
        if head >= 0:
            used = _link(out.graph, used, (head, root), wide(climb["id"]) ^ 1, (0.0, climb["cost"]))
        child = wide(nodes[child]["end"])
    for i in range(crossings.first[node], crossings.first[node + 1]):
        arc, head = crossings.arcs[i], wide(out.local[crossings.heads[i]])
        used = _link(out.graph, used, (head, root), wide(arc["id"]), (arc["out"], arc["back"]))
    return used


@helper
def _link(
    graph: Adjacency, used: int, to: tuple[int, int], arc: int, weights: tuple[float, float]
) -> int:
    """Append a link to `to[0]`, or where that is -1, one that leads only from the root `to[1]`."""
    (head, root), (weight, back) = to, weights
    if head < 0:
        head, weight = root, np.inf
    if weight == np.inf and back == np.inf:
        return used
    record = graph.arcs[used]
    record["weight"], record["head"], record["id"], graph.back[used] = weight, head, arc, back
    return used + 1


@helper
def _mirror_entries(graph: Adjacency, start: int, root: int) -> int:
    """List at the root the links that the vertices from `start` on have to it."""
    used = wide(graph.first[root])
    for vertex in range(start, root):
        for i in range(graph.first[vertex], graph.first[vertex + 1]):
            if graph.arcs[i]["head"] == root:
                arc = wide(graph.arcs[i]["id"]) ^ 1
                used = _link(graph, used, (vertex, root), arc, (graph.back[i], np.inf))
    return used
