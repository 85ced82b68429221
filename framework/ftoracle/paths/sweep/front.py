"""A search for extra distances that goes on while the failure moves down a heavy path.

The largest child is numbered last, so all subtrees along such a path end at one position, `high`,
and a deeper failure only raises `low`. What drops below `low` is unaffected, and its arcs become
new ways in. Every way found so far stays good, except through a *heavy* seed, one on the path
itself, that the failure has passed. So what a heavy seed outbids is *parked* until then.

Seeds, runs and owners are those of `detours`. Only distances are kept, not the ways to them.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.runtime import bitset
from ftoracle.paths.runtime.bitset import Bitset
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO, Heap, new_heap, pop, push
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper
from ftoracle.paths.sweep.failures import Plan
from ftoracle.paths.trees.crossings import Crossings, arcs_from, leaving
from ftoracle.support.arrays import Array

_STATE = np.dtype(
    [
        ("heap", "i8"),  # its size
        ("begun", "i8"),  # the first `low`
        ("low", "i8"),
        ("high", "i8"),
        ("next", "i8"),  # for the sweep: where it is on the path
        ("changed", "i8"),  # whether any run has, since the sweep last wrote them
        ("credit", "i8"),  # how many needless runs it may yet read
        ("work", "i8"),
    ]
)
_CREDIT = 16  # runs that can be read in the time that it takes to queue and settle one seed


@bundle
class Front(NamedTuple):
    """The state of the search, by position. The last position owns what no seed does."""

    extra: Array  # the least offered so far
    spread: Array  # whether that has been offered onwards
    runs: Bitset
    owner: Array
    parked: Bitset
    found: Array
    heap: Heap
    state: Array  # one record


def new_front(n: int, arcs: int) -> Front:
    """Return room for a graph of this size."""
    return Front(
        extra=np.full(n + 1, np.inf),
        spread=np.zeros(n, bool),
        runs=bitset.new_bitset(n),
        owner=np.empty(n + 1, np.int32),
        parked=bitset.new_bitset(n),
        found=np.empty(arcs + 1, np.uint32),
        heap=new_heap(3 * (n + arcs)),
        state=np.zeros(1, _STATE),
    )


@helper
def begin(front: Front, low: int, high: int) -> None:
    """Forget all that was found, and search low..high-1 from now on."""
    state = front.state[0]
    bitset.clear(front.runs, state["begun"], state["high"])
    bitset.clear(front.parked, state["begun"], state["high"])
    for position in range(low, high):
        front.extra[position] = np.inf
    state["heap"], state["changed"], state["credit"] = 0, True, high - low
    state["begun"], state["low"], state["high"] = low, low, high
    bitset.add(front.runs, low)
    front.owner[low] = _nobody(front)


@helper
def is_cluttered(front: Front) -> bool:
    """Whether to begin again: old seeds have cost more than they saved, or the heap is filling."""
    state = front.state[0]
    return bool(state["credit"] < 0 or 3 * state["heap"] > len(front.heap.keys))


@helper
def advance(nodes: Array, front: Front, node: int, low: int) -> None:
    """Move the failure down to a node of the path, and queue what the seeds above `low` parked."""
    state = front.state[0]
    state["low"], high = low, state["high"]
    start = bitset.last_member(front.runs, node)
    if front.owner[start] >= low:
        return
    state["changed"] = True
    while start < high:
        owner = front.owner[start]
        if owner == start and start >= low:  # a seed that stays: nothing below it has changed
            start = wide(nodes[start]["end"])
            continue
        stop = bitset.next_member(front.runs, start + 1, high)
        if owner < low:
            front.owner[start] = _nobody(front)
            parked = bitset.next_member(front.parked, max(start, low), stop)
            while parked < stop:
                bitset.remove(front.parked, parked)
                state["heap"] = push(front.heap, state["heap"], front.extra[parked], parked)
                parked = bitset.next_member(front.parked, parked + 1, stop)
        start = stop


@helper
def owner_at(front: Front, position: int) -> int:
    """Return the owner of an affected position."""
    return wide(front.owner[bitset.last_member(front.runs, position)])


@helper
def offer(nodes: Array, front: Front, position: int, extra: float, origin: int) -> None:
    """Queue an extra distance from the seed `origin`, which is `high` for the unaffected nodes.

    An offer that a heavy seed outbids is kept, unless its origin lies above that seed and so will
    make a better one, as an unaffected node, by the time that the failure has passed. A node
    above all the affected ones is not queued: it is their ceiling, and the next to be passed.
    """
    state = front.state[0]
    if state["low"] <= position < state["high"] and extra < front.extra[position]:
        owner = owner_at(front, position)
        if extra < front.extra[owner] or (owner <= origin and _is_heavy(nodes, front, owner)):
            front.extra[position], front.spread[position] = extra, False
            state["credit"] += _CREDIT
            if position > state["low"] or not _is_heavy(nodes, front, position):
                state["heap"] = push(front.heap, state["heap"], extra, position)


@helper
def reach(nodes: Array, crossings: Crossings, front: Front, plan: Plan, root: int) -> None:
    """Settle seeds until the extra distance of `root`, which caps its subtree, suits the rest.

    Whatever is not exact by then is truly at least the next key, for which the cap is within the
    slack. Without direction, any seed can climb to the root, which with slack ends the search long
    before it gets there.
    """
    state, heap, above = front.state[0], front.heap, nodes[root]
    while state["heap"]:
        seed, extra = heap.items[0], heap.keys[0]
        if extra + plan.slack * (above["dist"] + extra) >= front.extra[root]:
            return
        state["heap"] = pop(heap, state["heap"])
        prefetch(nodes, heap.items[0])
        prefetch(crossings.climbs, seed)
        prefetch(crossings.first, heap.items[0])
        prefetch(crossings.arcs, crossings.first[seed])
        if seed < state["low"] or extra > front.extra[seed]:
            continue
        owner = owner_at(front, seed)
        if owner != seed and front.extra[owner] <= extra:
            if _is_heavy(nodes, front, owner):
                bitset.add(front.parked, seed)
            continue
        count = _settle(nodes, crossings, front, seed)
        if plan.slack > 0 and not plan.directed and root < seed < above["end"]:
            offer(nodes, front, root, extra + 2 * (nodes[seed]["dist"] - above["dist"]), seed)
        state["changed"], state["work"] = True, state["work"] + count + 8
        if not front.spread[seed]:
            front.spread[seed] = True
            climbed = extra + crossings.climbs[seed]["cost"]
            offer(nodes, front, wide(nodes[seed]["parent"]), climbed, seed)
            for i in range(count):
                arc = front.found[i]
                crossed = extra + crossings.arcs[arc]["out"]
                offer(nodes, front, wide(crossings.heads[arc]), crossed, seed)


@helper
def _settle(nodes: Array, crossings: Crossings, front: Front, seed: int) -> int:
    """Give a seed the dearer runs of its subtree; return how many arcs it has yet to follow."""
    start, end, count, state = seed, wide(nodes[seed]["end"]), ZERO, front.state[0]
    affected = (state["low"], state["high"], np.inf)
    front.owner[end] = owner_at(front, end)
    bitset.add(front.runs, end)
    bitset.add(front.runs, seed)
    front.owner[seed] = seed
    while start < end:
        stop = start
        while stop < end and _outbids(front, seed, wide(front.owner[stop])):
            if stop > seed and front.owner[stop] == stop and end == state["high"]:
                bitset.add(front.parked, stop)
            if stop > start:
                bitset.remove(front.runs, stop)
            stop = bitset.next_member(front.runs, stop + 1, end)
        if stop > start:
            front.owner[start] = seed
            if not front.spread[seed]:
                arcs = arcs_from(crossings, start, stop)
                count = leaving(crossings, arcs, (seed, end), affected, front.found, count)
        start = wide(nodes[stop]["end"]) if stop < end else end
    return count


@helper
def _outbids(front: Front, seed: int, owner: int) -> bool:
    return bool(owner == seed or front.extra[owner] > front.extra[seed])


@helper
def _is_heavy(nodes: Array, front: Front, seed: int) -> bool:
    return bool(nodes[seed]["end"] == front.state[0]["high"])


@helper
def _nobody(front: Front) -> int:
    return len(front.extra) - 1
