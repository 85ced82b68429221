"""Fails every tree edge, or every vertex, in turn and writes the extra distances as step functions.

Along a subtree's preorder the extra distance is constant between seeds. A chain of edges that
the same arcs cross shares one search and one list of steps.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.repair.rerouting import Detours, Way, record, waiting
from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.sweep.failures import Plan, find_seeds
from ftoracle.paths.trees.crossings import BRIDGE, CHAIN, Crossings
from ftoracle.support.arrays import Array

CHAIN_STEPS = np.dtype(
    [("top", "i4"), ("bottom", "i4"), ("first", "i8"), ("stop", "i8"), ("kept", "i8")]
)
"""Steps first..stop-1 serve the edges above the nodes from `bottom` up to `top`.

In a sweep of vertices they serve those nodes themselves, and leaves are left out. They then hold
for the positions from `kept` on under `bottom`, and for the subtree of the chain's next node
under each of the others. The rest of a failed vertex's subtree is cut off.
"""

WORK_PER_BATCH = 10_000_000  # seeds and arcs: under a second


@bundle
class Steps(NamedTuple):
    """One batch. Step i gives `extra[i]` to the positions from `start[i]` up to the next step."""

    chains: Array
    start: Array
    extra: Array
    seed: Array  # the vertex where the detour turns downwards; -1 where there is none
    via: Array  # its last non-tree arc
    order: Array  # scratch: seeds in preorder
    stack: Array  # scratch: seeds above the current one


def new_steps(n: int) -> Steps:
    """Return room for a batch: one failure gives fewer than 2n steps."""
    start, seed, via = np.empty((3, 3 * n), np.int32)
    order, stack = np.empty((2, n + 1), np.int32)
    return Steps(np.empty(n, CHAIN_STEPS), start, np.empty(3 * n), seed, via, order, stack)


@kernel
def sweep(
    nodes: Array, crossings: Crossings, detours: Detours, plan: Plan, out: Steps, position: int
) -> tuple[int, int]:
    """Fill one batch from `position` on; return where to go on, and the number of chains."""
    chains = used = 0
    limit = detours.state[0]["work"] + WORK_PER_BATCH
    while position < len(nodes) and 3 * used <= len(out.start):
        if detours.state[0]["work"] > limit:
            break
        bottom = position
        position += 1
        top = _top_of_chain(nodes, crossings, bottom, plan.vertices)
        if top < 0 or not plan.wanted[top]:
            continue
        chain = out.chains[chains]
        chain["top"], chain["bottom"], chain["first"] = top, bottom, used
        child = sole_heir(nodes, crossings, bottom) if plan.vertices else 0
        chain["kept"] = child or bottom + plan.vertices
        if not plan.vertices and crossings.climbs[bottom]["kind"] == BRIDGE:
            out.start[used], out.extra[used], out.seed[used], out.via[used] = top, np.inf, -1, -1
            used += 1
        else:
            root = child or bottom  # such a vertex fails as the edge to that child does
            find_seeds(nodes, crossings, detours, plan, root, plan.vertices and not child)
            count = _list_seeds(nodes, crossings, detours, top, root, out.order)
            if plan.slack > 0:
                count = _thin(nodes, detours.offers, plan, out, root, count)
            used = _write_steps(nodes, detours.offers, plan.paths, out, count, used)
        chain["stop"] = used
        chains += 1
    return position, chains


@helper
def heavy_child(nodes: Array, node: int) -> int:
    """Return a node's last and largest child, or for a leaf the end of its subtree."""
    child, end = node + 1, nodes[node]["end"]
    while child < end and nodes[child]["end"] < end:
        child = wide(nodes[child]["end"])
    return child


@helper
def sole_heir(nodes: Array, crossings: Crossings, node: int) -> int:
    """Return a node's heavy child if all links that leave its subtree do so from there, or 0."""
    child = heavy_child(nodes, node) if crossings.climbs[node]["kind"] == CHAIN else 0
    return child if child and crossings.climbs[child]["kind"] != BRIDGE else 0


@helper
def _top_of_chain(nodes: Array, crossings: Crossings, bottom: int, vertices: bool) -> int:
    """Return the top of the chain of failures that ends at `bottom`, or -1 if none does."""
    top, kind = bottom, crossings.climbs[bottom]["kind"]
    if not vertices:
        if kind == CHAIN or nodes[bottom]["parent"] < 0:
            return -1
        while kind != BRIDGE and crossings.climbs[nodes[top]["parent"]]["kind"] == CHAIN:
            top = wide(nodes[top]["parent"])
    elif sole_heir(nodes, crossings, bottom):
        if sole_heir(nodes, crossings, heavy_child(nodes, bottom)):
            return -1
        parent = wide(nodes[top]["parent"])
        while parent >= 0 and sole_heir(nodes, crossings, parent) == top:
            top, parent = parent, wide(nodes[parent]["parent"])
    elif nodes[bottom]["end"] == bottom + 1:
        return -1
    return top


@helper
def _list_seeds(
    nodes: Array, crossings: Crossings, detours: Detours, top: int, root: int, order: Array
) -> int:
    """List in preorder the chain's nodes, reached by climbing from `root`, then seeds and cuts."""
    count = wide(nodes[root]["depth"] - nodes[top]["depth"])
    lowest, node = detours.offers[root], root
    extra, via, origin = lowest["extra"], wide(lowest["via"]), wide(lowest["origin"])
    for slot in range(count - 1, -1, -1):
        extra += crossings.climbs[node]["cost"]
        order[slot] = node = wide(nodes[node]["parent"])
        if extra < np.inf:
            record(detours, node, Way(extra, via, origin, wide(lowest["entry"])))
    start, end = root, wide(nodes[root]["end"])
    while start < end:
        order[count], owner = start, detours.owner[start]
        count += (owner == start) | (owner == waiting(start))
        start = bitset.next_member(detours.runs, start + 1, end)
    return count


@helper
def _thin(nodes: Array, offers: Array, plan: Plan, out: Steps, bottom: int, count: int) -> int:
    """Drop each seed for which the seed above is within the slack; return how many remain."""
    height = 0
    for i in range(count):
        offers[out.order[i]]["kept"] = False
    for i in range(count):
        seed = out.order[i]
        while height and nodes[out.stack[height - 1]]["end"] <= seed:
            height -= 1
        if seed > bottom and not offers[seed]["kept"]:
            extra = offers[seed]["extra"]
            error = offers[out.stack[height - 1]]["extra"] - extra
            if error <= plan.slack * (nodes[seed]["dist"] + extra):
                continue
        out.stack[height], offers[seed]["kept"] = seed, True
        height += 1
        origin = offers[seed]["origin"] if offers[seed]["extra"] < np.inf else -1
        while plan.paths and origin >= 0 and not offers[origin]["kept"]:
            offers[origin]["kept"] = True  # the detour to `seed` is rebuilt through it
            origin = offers[origin]["origin"]
    kept = 0
    for i in range(count):
        out.order[kept] = out.order[i]
        kept += offers[out.order[i]]["kept"]
    return kept


@helper
def _write_steps(
    nodes: Array, offers: Array, paths: bool, out: Steps, count: int, used: int
) -> int:
    """Write a step where each seed's subtree starts, and where the seed above it resumes."""
    first, end, height, i = used, wide(nodes[out.order[0]]["end"]), 0, 0
    while True:
        upcoming = out.order[i] if i < count else end
        if height and nodes[out.stack[height - 1]]["end"] <= upcoming:
            height -= 1
            start = wide(nodes[out.stack[height]]["end"])
            if start == end:
                return used
        else:
            out.stack[height] = start = upcoming
            height, i = height + 1, i + 1
        seed = out.stack[height - 1]
        if used > first and out.start[used - 1] == start:
            used -= 1
        if paths or used == first or out.extra[used - 1] != offers[seed]["extra"]:
            out.start[used], out.extra[used] = start, offers[seed]["extra"]
            out.seed[used], out.via[used] = nodes[seed]["vertex"], offers[seed]["via"]
            if out.extra[used] == np.inf:
                out.seed[used] = out.via[used] = -1
            used += 1


@helper
def step_at(start: Array, first: int, stop: int, position: int) -> int:
    """Return the step among first..stop-1 that covers `position`."""
    length = stop - first
    while length > 1:
        half = length >> 1
        first += half * (start[first + half] <= position)
        length -= half
    return first
