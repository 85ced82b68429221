"""The sweep of `steps` for exact distances alone, which reuses each search for the next failure.

Most seeds of one failure are seeds of the next one down, at the same extra distance. So this
sweep takes one heavy path at a time, top down, and searches only for what changes.
"""

import numpy as np

from ftoracle.paths import bitset
from ftoracle.paths.crossings import BRIDGE, Crossings, arcs_from, leaving
from ftoracle.paths.failures import Plan
from ftoracle.paths.front import Front, advance, begin, is_cluttered, offer, owner_at, reach
from ftoracle.paths.heap import ZERO
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.steps import WORK_PER_BATCH, Steps, heavy_child, sole_heir
from ftoracle.support.arrays import Array


@kernel
def sweep(
    nodes: Array, crossings: Crossings, front: Front, plan: Plan, out: Steps, position: int
) -> tuple[int, int]:
    """Fill one batch, from the path that starts at `position`, as `steps.sweep` does.

    The state's `next` is the node at which to go on along that path, or 0 to begin it.
    """
    state, chains, used = front.state[0], 0, ZERO
    limit = state["work"] + WORK_PER_BATCH
    while position < len(nodes) and 3 * used <= len(out.start) and state["work"] <= limit:
        top, end = max(state["next"], position), wide(nodes[position]["end"])
        low, fresh = top + plan.vertices, top == position
        passed = fresh and not _starts_path(nodes, top, plan.vertices)
        if passed or low >= end or not plan.wanted[top]:
            position, state["next"] = position + 1, 0
            continue
        if fresh or is_cluttered(front):
            _enter(nodes, crossings, front, top, low)
        chain = out.chains[chains]
        chain["top"], chain["first"] = top, used
        root = low
        while root < end:
            if crossings.climbs[root]["kind"] != BRIDGE:
                reach(nodes, crossings, front, root)
            used = _write_steps(nodes, front, root, out, chain["first"], used)
            root = wide(nodes[root]["end"])
        bottom = _descend(nodes, crossings, front, top, plan.vertices)
        heir = sole_heir(nodes, crossings, bottom) if plan.vertices else 0
        chain["bottom"], chain["stop"], chain["kept"] = bottom, used, heir or bottom + plan.vertices
        chains += 1
        if state["next"] == end:
            position, state["next"] = position + 1, 0
    return position, chains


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
        crossings, arcs_from(crossings, low, end), (top, end), np.inf, front.found, ZERO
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
        count = leaving(crossings, arcs, (node, child), np.inf, front.found, ZERO)
        if count or (vertices and not _both_pass(nodes, crossings, node, child)):
            break
        node = child
    advance(front, child, child + vertices)
    for i in range(count):
        arc = front.found[i]
        offer(nodes, front, wide(crossings.heads[arc]), crossings.arcs[arc]["out"], end)
    return node


@helper
def _both_pass(nodes: Array, crossings: Crossings, node: int, child: int) -> bool:
    return sole_heir(nodes, crossings, node) > 0 and sole_heir(nodes, crossings, child) > 0


@helper
def _write_steps(nodes: Array, front: Front, root: int, out: Steps, first: int, used: int) -> int:
    """Append the runs of a subtree, capped by its root's extra distance, to a list."""
    start, end, owner = root, wide(nodes[root]["end"]), owner_at(front, root)
    ceiling, before, runs = front.extra[root], used, 0
    last = out.extra[used - 1] if used > first else -1.0
    while start < end:
        extra = min(front.extra[owner], ceiling)
        out.start[used], out.extra[used] = start, extra
        used, last, runs = used + (extra != last), extra, runs + 1
        start = bitset.next_member(front.runs, start + 1, end)
        owner = wide(front.owner[start])
    front.state[0]["credit"] -= runs - (used - before)
    front.state[0]["work"] += runs
    return used
