"""Runs the search for whole closures, and reads distances, walks and sums from its result."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.repair.rerouting import (
    UNAFFECTED,
    Detours,
    Obstacles,
    Way,
    begin,
    descend,
    extra_of,
    mark,
    new_detours,
    owner_at,
    relax,
    spread,
)
from ftoracle.paths.repair.scenarios import Scenarios
from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.bitset import Bitset
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.sweep.tally import FLOW, Demand, add_run, amount_in
from ftoracle.paths.trees.crossings import ANY_ARC, Crossings, arcs_from, leaving
from ftoracle.support.arrays import Array, Floats, Indices, copied


@bundle
class Tree(NamedTuple):
    """A numbered forest with its index. `position` is -1 where a vertex cannot be reached."""

    nodes: Array
    position: Indices
    crossings: Crossings

    @property
    def nbytes(self) -> int:
        """The bytes in its arrays."""
        return sum(array.nbytes for array in (self.nodes, self.position, *self.crossings))

    def copy(self) -> "Tree":
        """Return a tree that shares no memory with the workspace that grew this one."""
        nodes = copied(self.nodes)
        return Tree(nodes, self.position.copy(), self.crossings.trimmed(len(nodes)))


@bundle
class Scratch(NamedTuple):
    """One thread's room for closures, and the graph's arrays."""

    detours: Detours
    obstacles: Obstacles
    failed: Bitset
    ends: Indices  # flat, so that it has the head of each arc
    weights: Floats
    reverse_weights: Floats


def new_scratch(n: int, ends: Indices, weights: Floats, reverse_weights: Floats) -> Scratch:
    """Return room for a graph."""
    obstacles = Obstacles(np.zeros(2 * len(ends) + 1), bitset.new_bitset(n))
    detours = new_detours(n, 2 * len(ends))
    return Scratch(
        detours, obstacles, bitset.new_bitset(n), ends.reshape(-1), weights, reverse_weights
    )


@kernel
def search(tree: Tree, scratch: Scratch, scenarios: Scenarios, which: int, target: int) -> None:
    """Search one scenario to the end, or until the position `target` is settled; -1 is none."""
    close(tree, scratch, scenarios, which)
    search_closed(tree, scratch, target)
    reopen(tree, scratch, scenarios, which)


@helper
def search_closed(tree: Tree, scratch: Scratch, target: int) -> None:
    """Search as `search` does, between `close` and `reopen`."""
    nodes, detours, cuts = tree.nodes, scratch.detours, scratch.obstacles.cuts
    low = cut = high = bitset.next_member(cuts, ZERO, len(nodes))
    affected = target < 0
    while cut < len(nodes):  # the outermost cuts
        high = wide(nodes[cut]["end"])
        affected |= cut <= target < high
        cut = bitset.next_member(cuts, high, len(nodes))
    begin(detours, low, high if affected else low)
    if affected:
        _enter(tree, scratch, low, high)
        spread(nodes, tree.crossings, detours, scratch.obstacles, 0.0, target)


@helper
def reopen(tree: Tree, scratch: Scratch, scenarios: Scenarios, which: int) -> None:
    """Undo `close`. What a search found stays."""
    for i in range(scenarios.first_arc[which], scenarios.first_arc[which + 1]):
        scratch.obstacles.tolls[scenarios.arcs[i]] = 0
    bitset.clear(scratch.obstacles.cuts, ZERO, len(tree.nodes))
    bitset.clear(scratch.failed, ZERO, len(tree.nodes))


@helper
def close(tree: Tree, scratch: Scratch, scenarios: Scenarios, which: int) -> None:
    """Set the tolls, and find the cuts: tree arcs with a toll, failed vertices, their children."""
    nodes, (tolls, cuts) = tree.nodes, scratch.obstacles
    for i in range(scenarios.first_arc[which], scenarios.first_arc[which + 1]):
        arc, factor = scenarios.arcs[i], scenarios.factors[i]
        edge, gain = arc >> 1, np.inf
        if factor < np.inf:
            weight = scratch.weights[edge] if arc & 1 else scratch.reverse_weights[edge]
            gain = weight * (factor - 1)
        if gain > tolls[arc]:
            tolls[arc], head = gain, wide(tree.position[scratch.ends[arc]])
            if head >= 0 and nodes[head]["edge"] == edge:
                bitset.add(cuts, head)
    for i in range(scenarios.first_vertex[which], scenarios.first_vertex[which + 1]):
        failed = wide(tree.position[scenarios.vertices[i]])
        if failed >= 0:
            bitset.add(scratch.failed, failed)
            bitset.add(cuts, failed)
            child = failed + 1
            while child < nodes[failed]["end"]:
                bitset.add(cuts, child)
                child = wide(nodes[child]["end"])


@helper
def _enter(tree: Tree, scratch: Scratch, low: int, high: int) -> None:
    """Mark the cuts, and offer every arc that leads from an unaffected node to one below them."""
    nodes, crossings = tree.nodes, tree.crossings
    detours, obstacles = scratch.detours, scratch.obstacles
    cut = low
    while cut < high:
        mark(nodes, detours, cut, bitset.has(scratch.failed, cut))
        cut = bitset.next_member(obstacles.cuts, cut + 1, high)
    cut = low
    while cut < high:
        end = wide(nodes[cut]["end"])
        if not bitset.has(scratch.failed, cut):
            descend(nodes, crossings, detours, obstacles, cut, ZERO + UNAFFECTED)
        arcs = arcs_from(crossings, cut, end)
        for i in range(leaving(crossings, arcs, (cut, end), ANY_ARC, detours.found, ZERO)):
            arc, outside = crossings.arcs[detours.found[i]], wide(crossings.heads[detours.found[i]])
            tail, via = wide(arc["tail"]), wide(arc["id"]) ^ 1
            if owner_at(detours, outside) == UNAFFECTED:
                way = Way(arc["back"] + obstacles.tolls[via], via, ZERO + UNAFFECTED, outside)
                relax(nodes, detours, tail, way, 0.0)
        cut = bitset.next_member(obstacles.cuts, end, high)


@kernel
def answer(
    tree: Tree,
    scratch: Scratch,
    scenarios: Scenarios,
    queries: tuple[Indices, Indices],
    out: tuple[Floats, Indices],
) -> None:
    """Answer pairs of a scenario and a vertex. Neighbours with one scenario share its search.

    `out` gets the distance, and the position of a node whose root is that of the new route.
    """
    (which, vertices), (dist, entry), detours = queries, out, scratch.detours
    for i in range(len(vertices)):
        target = wide(tree.position[vertices[i]])
        if i == 0 or which[i] != which[i - 1]:
            alone = i + 1 == len(vertices) or which[i + 1] != which[i]
            search(tree, scratch, scenarios, wide(which[i]), max(target, 0) if alone else ZERO - 1)
        dist[i], entry[i] = np.inf, target
        if target >= 0:
            owner = owner_at(detours, target)
            dist[i] = tree.nodes[target]["dist"] + extra_of(detours, owner)
            if owner >= 0:
                entry[i] = detours.offers[owner]["entry"]


@kernel
def trace(tree: Tree, scratch: Scratch, target: int, edges: Indices) -> int:
    """List the edges from a settled position back to a root; return how many there are.

    A route comes down from the node's seed, which it reached by climbing from the head of `via`.
    """
    nodes, count = tree.nodes, 0
    while True:
        seed = owner_at(scratch.detours, target)
        while target != seed and nodes[target]["parent"] >= 0:
            edges[count], target, count = nodes[target]["edge"], nodes[target]["parent"], count + 1
        if seed == UNAFFECTED:
            return count
        via = wide(scratch.detours.offers[seed]["via"])
        node = tree.position[scratch.ends[via]]
        climbed = nodes[node]["depth"] - nodes[seed]["depth"]
        for slot in range(count + climbed - 1, count - 1, -1):
            edges[slot], node = nodes[node]["edge"], nodes[node]["parent"]
        edges[count + climbed] = via >> 1
        count += climbed + 1
        target = wide(tree.position[scratch.ends[via ^ 1]])


@kernel
def tally_closures(
    tree: Tree, scratch: Scratch, scenarios: Scenarios, first: int, demand: Demand, out: Array
) -> None:
    """Add the `FIGURES` to each row of `out`, for the scenarios from `first` on."""
    detours = scratch.detours
    for row in range(len(out)):
        search(tree, scratch, scenarios, first + row, ZERO - 1)
        start, high = detours.state[0]["low"], detours.state[0]["high"]
        while start < high:
            stop = bitset.next_member(detours.runs, start + 1, high)
            owner = wide(detours.owner[start])
            if owner != UNAFFECTED:
                add_run(out, row, demand, extra_of(detours, owner), start, stop)
                out[row, FLOW] += amount_in(demand, start, stop)
            start = stop
