"""The one search for every kind of failure: the extra distances below a set of cuts.

A *cut* is a node whose tree arc is closed or slower. In reduced costs, going down the tree is
free. So settling a node settles what is left of its subtree, short of other cuts. Such a node is
a *seed*: every other node has the extra distance of its nearest seed above. The search visits
seeds only, and keeps the preorder divided into runs that have one *owner* each.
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
from ftoracle.paths.trees.crossings import ANY_ARC, Crossings, arcs_from, leaving
from ftoracle.support.arrays import Array

OFFER = np.dtype(
    [
        ("extra", "f8"),  # infinite between searches
        ("via", "u4"),  # the last arc of the detour before it climbs to this node
        ("origin", "i4"),  # the owner of that arc's tail
        ("entry", "i4"),  # the last unaffected node of the detour
        ("kept", "?"),
    ],
    align=True,
)
_STATE = np.dtype([(name, "i8") for name in ("heap", "touched", "open", "low", "high", "work")])

UNAFFECTED = -1
"""An owner. A seed owns by its position, and a cut that is still unsettled by `waiting`."""


@bundle
class Detours(NamedTuple):
    """Scratch space and result of one search. `offers` and `owner` are indexed by position."""

    offers: Array
    runs: Bitset  # where each run starts
    owner: Array  # valid where a run starts
    touched: Array  # the positions that have an offer
    found: Array
    heap: Heap
    state: Array  # one record; all that is affected lies in low..high-1


class Obstacles(NamedTuple):
    """What a closure adds to the search. Where one edge or vertex fails, `tolls` is empty."""

    tolls: Array  # by arc: the weight that it gains
    cuts: Bitset


class Way(NamedTuple):
    """An `OFFER` that is yet to be made."""

    extra: float
    via: int
    origin: int
    entry: int


def new_detours(n: int, arcs: int) -> Detours:
    """Return room for a graph of this size."""
    offers, (owner, touched) = np.zeros(n, OFFER), np.empty((2, n + 1), np.int32)
    offers["extra"] = np.inf
    runs, found = bitset.new_bitset(n), np.empty(arcs + 1, np.uint32)
    return Detours(offers, runs, owner, touched, found, new_heap(3 * n + arcs), np.zeros(1, _STATE))


def no_obstacles() -> Obstacles:
    """Return the obstacles of a search below one failed edge or vertex."""
    return Obstacles(np.zeros(0), bitset.new_bitset(0))


@helper
def waiting(cut: int) -> int:
    """Return the owner that stands for an unsettled cut, or the cut of such an owner."""
    return -2 - cut


@helper
def owner_at(detours: Detours, position: int) -> int:
    """Return the owner of any position."""
    state = detours.state[0]
    if not state["low"] <= position < state["high"]:
        return UNAFFECTED
    return wide(detours.owner[bitset.last_member(detours.runs, position)])


@helper
def extra_of(detours: Detours, owner: int) -> float:
    """Return the extra distance of an owner's nodes, once the search has ended."""
    if owner >= 0:
        return detours.offers[owner]["extra"]  # type: ignore[no-any-return]
    return 0.0 if owner == UNAFFECTED else np.inf


@helper
def begin(detours: Detours, low: int, high: int) -> None:
    """Forget the last search, in time proportional to it. The next lies in low..high-1."""
    state = detours.state[0]
    for i in range(state["touched"]):
        detours.offers[detours.touched[i]]["extra"] = np.inf
    bitset.clear(detours.runs, state["low"], state["high"])
    state["heap"] = state["touched"] = state["open"] = 0
    state["low"], state["high"] = low, high
    bitset.add(detours.runs, low)
    detours.owner[low] = UNAFFECTED


@helper
def mark(nodes: Array, detours: Detours, root: int, failed: bool) -> None:
    """Make a node a cut, or a failed vertex: a seed at an infinite distance. Go in preorder."""
    _split(nodes, detours, root)
    detours.owner[root] = root if failed else waiting(root)
    detours.state[0]["open"] += not failed


@helper
def _split(nodes: Array, detours: Detours, root: int) -> None:
    """Start a run at a node and another after its subtree."""
    end = wide(nodes[root]["end"])
    detours.owner[end] = detours.owner[bitset.last_member(detours.runs, end)]
    bitset.add(detours.runs, end)
    bitset.add(detours.runs, root)


@helper
def record(detours: Detours, position: int, way: Way) -> None:
    """Note a finite way to a node."""
    best, state = detours.offers[position], detours.state[0]
    detours.touched[state["touched"]] = position
    state["touched"] += best["extra"] == np.inf
    best["extra"], best["via"], best["origin"], best["entry"] = way


@helper
def offer(nodes: Array, detours: Detours, position: int, cut: int, way: Way, slack: float) -> None:
    """Queue a way to an unsettled node below `cut`, unless it is of no use.

    No extra distance below a cut exceeds the cut's own, the ceiling. A way is dropped once the
    ceiling is within a factor 1 + slack of its length. Below a single cut, the same then holds
    wherever it leads.
    """
    gain = detours.offers[cut]["extra"] - way.extra
    if not gain > 0 or way.extra >= detours.offers[position]["extra"]:
        return
    if slack == 0 or gain > slack * (nodes[position]["dist"] + way.extra):
        record(detours, position, way)
        state = detours.state[0]
        state["heap"] = push(detours.heap, state["heap"], way.extra, position)


@helper
def toll(obstacles: Obstacles, arc: int) -> float:
    """Return the weight that an arc gains."""
    return obstacles.tolls[arc] if len(obstacles.tolls) else 0.0


@helper
def spread(
    nodes: Array,
    crossings: Crossings,
    detours: Detours,
    obstacles: Obstacles,
    slack: float,
    target: int,
) -> None:
    """Settle seeds until nothing more can be, or the position `target` is; -1 is none."""
    state, heap = detours.state[0], detours.heap
    while state["heap"] and state["open"]:
        seed = heap.items[0]
        state["heap"] = pop(heap, state["heap"])
        upcoming = heap.items[0]
        prefetch(nodes, upcoming)
        prefetch(crossings.first, upcoming)
        prefetch(crossings.climbs, upcoming)
        prefetch(crossings.heads, crossings.first[seed])
        prefetch(crossings.arcs, crossings.first[seed])
        cut = waiting(owner_at(detours, seed))
        if cut < 0:
            continue
        state["open"] -= seed == cut
        count = _settle(nodes, crossings, detours, obstacles, seed, cut)
        if state["open"] == 0 or (target >= seed and owner_at(detours, target) == seed):
            break
        state["work"] += count + 8
        best, climb = detours.offers[seed], crossings.climbs[seed]
        extra, entry = best["extra"], wide(best["entry"])
        cost = climb["cost"] + toll(obstacles, wide(climb["id"]))
        way = Way(extra + cost, wide(best["via"]), wide(best["origin"]), entry)
        relax(nodes, detours, wide(nodes[seed]["parent"]), way, slack)
        for i in range(count):
            arc = crossings.arcs[detours.found[i]]
            cost = arc["out"] + toll(obstacles, wide(arc["id"]))
            way = Way(extra + cost, wide(arc["id"]), seed, entry)
            relax(nodes, detours, wide(crossings.heads[detours.found[i]]), way, slack)


@helper
def relax(nodes: Array, detours: Detours, position: int, way: Way, slack: float) -> None:
    """Offer a way to any node, if that is still unsettled."""
    cut = waiting(owner_at(detours, position))
    if cut >= 0:
        offer(nodes, detours, position, cut, way, slack)


@helper
def _settle(
    nodes: Array, crossings: Crossings, detours: Detours, obstacles: Obstacles, seed: int, cut: int
) -> int:
    """Give a seed the runs of its subtree that wait with it; return how many arcs leave them."""
    start, end, count = seed, wide(nodes[seed]["end"]), ZERO
    _split(nodes, detours, seed)
    nested = len(obstacles.tolls) > 0 and bitset.next_member(obstacles.cuts, seed + 1, end) < end
    while start < end:
        if start == seed or detours.owner[start] == waiting(cut):
            detours.owner[start] = seed
            stop = bitset.next_member(detours.runs, start + 1, end)
            if detours.state[0]["open"]:
                arcs, inner = (
                    arcs_from(crossings, start, stop),
                    (start, stop) if nested else (seed, end),
                )
                count = leaving(crossings, arcs, inner, ANY_ARC, detours.found, count)
            start = stop
        else:  # an earlier seed or another cut, with all that lies below it
            if nested and detours.owner[start] == waiting(start):
                descend(nodes, crossings, detours, obstacles, start, seed)
            start = wide(nodes[start]["end"])
    return count


@helper
def descend(
    nodes: Array, crossings: Crossings, detours: Detours, obstacles: Obstacles, cut: int, owner: int
) -> None:
    """Offer a cut its own tree arc, at the toll, from a parent that belongs to `owner`."""
    arc = wide(crossings.climbs[cut]["id"]) ^ 1
    entry = wide(nodes[cut]["parent"] if owner == UNAFFECTED else detours.offers[owner]["entry"])
    way = Way(extra_of(detours, owner) + toll(obstacles, arc), arc, owner, entry)
    offer(nodes, detours, cut, cut, way, 0.0)
