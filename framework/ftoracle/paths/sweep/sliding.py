"""The sweep of `steps` for distances alone, which reuses each search for the next failure.

Most seeds of one failure are seeds of the next one down, at the same extra distance. So this
sweep takes one heavy path at a time, top down, and searches only for what changes. Where
nothing does, the failures form a chain.
"""

import numpy as np

from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.sweep.failures import Plan
from ftoracle.paths.sweep.front import Front, advance, begin, is_cluttered, offer, owner_at, reach
from ftoracle.paths.sweep.steps import WORK_PER_BATCH, Steps, heavy_child, sole_heir
from ftoracle.paths.trees.crossings import ANY_ARC, BRIDGE, Crossings, arcs_from, leaving
from ftoracle.support.arrays import Array


@kernel
def sweep(
    nodes: Array, crossings: Crossings, front: Front, plan: Plan, out: Steps, position: int
) -> tuple[int, int]:
    """Fill one batch, from the path that starts at `position`, as `steps.sweep` does.

    The state's `next` is the node at which to go on along that path, or 0 to begin it.
    """
    state, chains, used = front.state[0], 0, ZERO
    limit, last_ceiling = state["work"] + WORK_PER_BATCH, -1.0
    while position < len(nodes) and 3 * used <= len(out.start) and state["work"] <= limit:
        top, end = max(state["next"], position), wide(nodes[position]["end"])
        low, fresh = top + plan.vertices, top == position
        passed = fresh and not _starts_path(nodes, top, plan.vertices)
        if passed or low >= end or not plan.wanted[top]:
            position, state["next"] = position + 1, 0
            continue
        if fresh or is_cluttered(front):
            _enter(nodes, crossings, front, top, low)
        ceiling = _search(nodes, crossings, front, plan)
        may_share = not plan.vertices or _is_lone(nodes, crossings, top)
        if state["changed"] or ceiling != last_ceiling or not may_share:
            out.chains[chains]["top"], out.chains[chains]["first"] = top, used
            while low < end:
                used = _write_steps(nodes, front, low, plan.slack, out, used)
                low = wide(nodes[low]["end"])
            state["changed"], last_ceiling = not may_share, ceiling
            chains += 1
        bottom, chain = (
            _descend(nodes, crossings, front, top, plan.vertices),
            out.chains[chains - 1],
        )
        heir = sole_heir(nodes, crossings, bottom) if plan.vertices else 0
        chain["bottom"], chain["stop"], chain["kept"] = bottom, used, heir or bottom + plan.vertices
        if state["next"] == end:
            position, state["next"] = position + 1, 0
    return position, chains


@helper
def _search(nodes: Array, crossings: Crossings, front: Front, plan: Plan) -> float:
    """Reach each affected subtree; return the ceiling of the last."""
    root, end = front.state[0]["low"], front.state[0]["high"]
    ceiling = np.inf
    while root < end:
        if crossings.climbs[root]["kind"] != BRIDGE:
            reach(nodes, crossings, front, plan, root)
        ceiling, root = front.extra[root], wide(nodes[root]["end"])
    return ceiling


@helper
def _starts_path(nodes: Array, node: int, vertices: bool) -> bool:
    """Whether a node is the first failure of its heavy path. A root has no edge to fail."""
    parent = nodes[node]["parent"]
    if parent < 0:
        return vertices
    light = nodes[parent]["end"] != nodes[node]["end"]
    return bool(light or (not vertices and nodes[parent]["parent"] < 0))


@helper
def _enter(nodes: Array, crossings: Crossings, front: Front, top: int, low: int) -> None:
    """Begin a search with the arcs that enter a subtree."""
    end = wide(nodes[top]["end"])
    begin(front, low, end)
    count = leaving(
        crossings, arcs_from(crossings, low, end), (top, end), ANY_ARC, front.found, ZERO
    )
    front.state[0]["work"] += count
    for i in range(count):
        arc = crossings.arcs[front.found[i]]
        offer(nodes, front, wide(arc["tail"]), arc["back"], end)


@helper
def _descend(nodes: Array, crossings: Crossings, front: Front, node: int, vertices: bool) -> int:
    """Move to the next failure that needs steps of its own; return the last that shares these.

    It shares them if no link leaves what the failure passes on the way.
    """
    end = wide(nodes[node]["end"])
    while True:
        front.state[0]["next"] = child = heavy_child(nodes, node)
        if child == end:
            return node
        arcs = arcs_from(crossings, node, child)
        count = leaving(crossings, arcs, (node, child), ANY_ARC, front.found, ZERO)
        heir = sole_heir(nodes, crossings, child) if vertices else 0
        if count or (vertices and not (heir and _is_lone(nodes, crossings, node))):
            break
        node = child
    advance(nodes, front, child, child + vertices)
    for i in range(count):
        arc = front.found[i]
        offer(nodes, front, wide(crossings.heads[arc]), crossings.arcs[arc]["out"], end)
    return node


@helper
def _is_lone(nodes: Array, crossings: Crossings, node: int) -> bool:
    """Whether a failed vertex may be in a chain: it surely cuts off all children but one."""
    child = heavy_child(nodes, node)
    return node + 1 == child < nodes[node]["end"] or sole_heir(nodes, crossings, node) > 0


@helper
def _write_steps(nodes: Array, front: Front, root: int, slack: float, out: Steps, used: int) -> int:
    """Append the runs of a subtree, capped by its root's extra distance.

    Neighbours share a step for as long as their greatest extra distance is within the slack for
    each of them. That holds for a run that is not exact too: `reach` leaves the cap close enough.
    """
    ceiling, state = front.extra[root], front.state[0]
    start, end, owner = root, wide(nodes[root]["end"]), owner_at(front, root)
    last = greatest = allowed = -1.0
    runs = needless = 0
    later = bitset.later_in_word(front.runs, start)
    while start < end:
        extra = most = min(front.extra[owner], ceiling)
        if slack > 0:
            most += slack * (nodes[owner if owner < end else root]["dist"] + extra)
        fits = max(greatest, extra) <= min(allowed, most)
        greatest, allowed = (max(greatest, extra), min(allowed, most)) if fits else (extra, most)
        out.start[used] = start
        used += not fits
        out.extra[used - 1] = greatest
        last, runs, needless = extra, runs + 1, needless + (extra == last)
        start, later = bitset.following(front.runs, start, later, end)
        owner = wide(front.owner[start])
    state["credit"], state["work"] = state["credit"] - needless, state["work"] + runs
    return used
