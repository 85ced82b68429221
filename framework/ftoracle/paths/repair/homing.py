"""The extra distance of one target under a closure, by a search backwards from that target.

The search works in reduced costs, in which going back up the tree is free, so it is A* with the
intact distance as its guide. It ends at an unaffected node, whose tree route does the rest.

`Floors` guide it better. No node's extra distance is less than under one of the closed links alone.
Such a floor is itself a distance in a graph with no fewer arcs, so it is consistent, and a node
leaves the queue with its least way on to the target.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.repair.closing import Scratch, Tree
from ftoracle.paths.repair.guidance import Floors
from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.bitset import Bitset
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO, pop, push
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper
from ftoracle.paths.sweep.steps import step_at
from ftoracle.paths.trees.crossings import BRIDGE, arcs_from
from ftoracle.support.arrays import Array, Indices

GAVE_UP = -1.0

_VISIT = np.dtype(
    [
        ("onward", "f8"),  # the least cost found from here to the target
        ("floor", "f8"),
        ("cost", "f8"),  # of the first arc of that way
        ("next", "i4"),  # the visit that this arc leads to; -1 at the target
        ("position", "i4"),
    ]
)
_STATE = np.dtype(
    [
        ("bounds", "i8"),  # how many there are
        ("visits", "i8"),
        ("stack", "i8"),
        ("heap", "i8"),
        ("work", "i8"),  # arcs tried for the present scenario
        ("key", "f8"),  # onward + floor of the visit in hand: no route costs less
        ("best", "f8"),  # the cheapest whole route so far,
        ("best_cost", "f8"),  # its first arc from an unaffected node,
        ("best_next", "i8"),  # and the visit that this leads to
    ]
)
_VISIT_BITS = 0xFFFFFFFF
_UP, _ASIDE = 0, 1  # a task is twice the index of a visit, plus one of these
_NEARBY = 12  # positions
_ROUND_OFF = 2.0**-48


@bundle
class Homing(NamedTuple):
    """Scratch space. A node has been visited if `visits[visit_of[position]]` names it."""

    bounds: Indices  # 0, and then where each outermost cut's subtree starts and ends
    tolled: Bitset  # the nodes that an arc with a toll enters
    visit_of: Array
    visits: Array
    stack: Array  # the tasks whose key is the present one, which need no heap
    state: Array  # one record


def new_homing(n: int, arcs: int) -> Homing:
    """Return room for a graph of this size."""
    return Homing(
        bounds=np.zeros(2 * n + 1, np.int32),
        tolled=bitset.new_bitset(n),
        visit_of=np.zeros(n, np.uint32),
        visits=np.empty(n, _VISIT),
        stack=np.empty(2 * n + arcs + 4, np.int64),
        state=np.zeros(1, _STATE),
    )


@helper
def is_affected(homing: Homing, position: int) -> bool:
    """Whether a node lies below a cut."""
    return bool(step_at(homing.bounds, ZERO, homing.state[0]["bounds"], position) & 1)


@helper
def home_in(
    tree: Tree, scratch: Scratch, homing: Homing, floors: Floors, target: int, limit: int
) -> float:
    """Return an affected target's extra distance, or `GAVE_UP` once the work passes `limit`."""
    state, heap = homing.state[0], scratch.detours.heap
    state["visits"] = state["stack"] = state["heap"] = 0
    state["key"], state["best"] = 0.0, np.inf
    _reach(tree, scratch, homing, floors, target, (ZERO - 1, 0.0, 0.0))
    while state["stack"] or state["heap"]:
        if state["stack"]:
            state["stack"] -= 1
            task = homing.stack[state["stack"]]
        else:
            key, index = heap.keys[0], heap.items[0] & _VISIT_BITS
            state["heap"] = pop(heap, state["heap"])
            if key > homing.visits[index]["onward"] + homing.visits[index]["floor"]:
                continue
            state["key"], task = _with_round_off(key), 2 * index + _UP
        if state["key"] >= state["best"]:
            break
        if state["work"] > limit:
            return GAVE_UP
        if task & 1 == _UP:
            _go_up(tree, scratch, homing, floors, task >> 1)
        else:
            _go_aside(tree, scratch, homing, floors, task >> 1)
    return _summed_forwards(homing)


@helper
def _with_round_off(key: float) -> float:
    """Return the greatest key that may be this one, summed in another order."""
    return key if key == np.floor(key) else key * (1 + _ROUND_OFF)


@helper
def _go_up(tree: Tree, scratch: Scratch, homing: Homing, floors: Floors, index: int) -> None:
    """Go back to a visit's parent, and leave its other arcs for when that leads no further.

    With a perfect guide most of them are never tried. An affected root has failed, so every
    visited node has a parent.
    """
    state, visit, crossings = homing.state[0], homing.visits[index], tree.crossings
    here, cost = wide(visit["position"]), 0.0
    homing.stack[state["stack"]] = 2 * index + _ASIDE
    state["stack"], state["work"] = state["stack"] + 1, state["work"] + 1
    prefetch(crossings.arcs, crossings.first[here])
    prefetch(crossings.heads, crossings.first[here])
    if bitset.has(homing.tolled, here):
        cost = scratch.obstacles.tolls[wide(crossings.climbs[here]["id"]) ^ 1]
    parent = wide(tree.nodes[here]["parent"])
    _reach(tree, scratch, homing, floors, parent, (index, cost, visit["onward"] + cost))


@helper
def _go_aside(tree: Tree, scratch: Scratch, homing: Homing, floors: Floors, index: int) -> None:
    """Go back along the arcs that enter a visited node from across the tree and from below."""
    nodes, crossings, tolls = tree.nodes, tree.crossings, scratch.obstacles.tolls
    here, onward = wide(homing.visits[index]["position"]), homing.visits[index]["onward"]
    crossing, last_crossing = arcs_from(crossings, here, here + 1)
    child, end, tolled = here + 1, wide(nodes[here]["end"]), bitset.has(homing.tolled, here)
    while crossing < last_crossing or child < end:
        homing.state[0]["work"] += 1
        if crossing < last_crossing:
            tail, cost = wide(crossings.heads[crossing]), crossings.arcs[crossing]["back"]
            arc, crossing = wide(crossings.arcs[crossing]["id"]) ^ 1, crossing + 1
        else:
            tail, climb, child = child, crossings.climbs[child], wide(nodes[child]["end"])
            if climb["kind"] == BRIDGE:  # a route can get there only through this very node
                continue
            arc, cost = wide(climb["id"]), climb["cost"]
        if tolled:
            cost += tolls[arc]
        _reach(tree, scratch, homing, floors, tail, (index, cost, onward + cost))


@helper
def _reach(
    tree: Tree,
    scratch: Scratch,
    homing: Homing,
    floors: Floors,
    position: int,
    way: tuple[int, float, float],
) -> None:
    """Offer a node a way to the target: the next visit, the first arc's cost and the whole cost."""
    (following, cost, onward), state = way, homing.state[0]
    if onward >= state["best"]:
        return
    index = wide(homing.visit_of[position])
    if index >= state["visits"] or homing.visits[index]["position"] != position:
        if not is_affected(homing, position):
            state["best"], state["best_cost"], state["best_next"] = onward, cost, following
            return
        if bitset.has(scratch.failed, position):
            return
        _prefetch(tree, position)
        homing.visit_of[position] = index = state["visits"]
        homing.visits[index]["position"] = position
        homing.visits[index]["floor"] = _floor(floors, position)
        state["visits"] += 1
    elif onward >= homing.visits[index]["onward"]:
        return
    visit = homing.visits[index]
    visit["onward"], visit["cost"], visit["next"] = onward, cost, following
    key = onward + visit["floor"]
    if key <= state["key"]:
        homing.stack[state["stack"]] = 2 * index + _UP
        state["stack"] += 1
    elif key < state["best"]:
        state["heap"] = push(scratch.detours.heap, state["heap"], key, position << 32 | index)


@helper
def _prefetch(tree: Tree, position: int) -> None:
    """Start loading a node, its first children, and where its next ancestors most likely are."""
    for offset in range(2, -_NEARBY, -2):  # two nodes fill a cache line
        prefetch(tree.nodes, position + offset)
    for offset in range(2, -_NEARBY, -4):
        prefetch(tree.crossings.climbs, position + offset)
    prefetch(tree.crossings.first, position)
    prefetch(tree.crossings.first, position - _NEARBY)


@helper
def _floor(floors: Floors, position: int) -> float:
    greatest = 0.0
    for i in range(floors.lists[0]):
        step = step_at(floors.start, floors.first[i], floors.first[i + 1], position)
        greatest = max(greatest, floors.extra[step])
    return greatest


@helper
def _summed_forwards(homing: Homing) -> float:
    """Add up the best route again from its start, so that it rounds as in the forward search."""
    state = homing.state[0]
    if state["best"] == np.inf:
        return np.inf
    extra, index = state["best_cost"], state["best_next"]
    while index >= 0:
        extra, index = extra + homing.visits[index]["cost"], wide(homing.visits[index]["next"])
    return extra  # type: ignore[no-any-return]
