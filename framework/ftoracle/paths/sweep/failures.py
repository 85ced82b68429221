"""Starts the search below one failed tree edge or one failed vertex."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.repair.rerouting import (
    UNAFFECTED,
    Detours,
    Obstacles,
    Way,
    begin,
    mark,
    offer,
    record,
    spread,
)
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import ZERO, push
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper
from ftoracle.paths.trees.crossings import BRIDGE, Crossings, arcs_from, leaving
from ftoracle.support.arrays import Array

_MANY_ARCS, _GLANCE = 512, 8


@bundle
class Plan(NamedTuple):
    """What to sweep. `wanted[p]` says whether to search the chain that starts at position p."""

    wanted: Array
    slack: float
    paths: bool
    vertices: bool
    directed: bool
    obstacles: Obstacles


@helper
def find_seeds(
    nodes: Array, crossings: Crossings, detours: Detours, plan: Plan, root: int, vertex: bool
) -> None:
    """Search below the failure of the edge above `root`, or of that `vertex` itself."""
    end = wide(nodes[root]["end"])
    begin(detours, root, end)
    mark(nodes, detours, root, vertex)
    cut = root + 1
    while vertex and cut < end:
        if crossings.climbs[cut]["kind"] != BRIDGE:
            mark(nodes, detours, cut, False)
        cut = wide(nodes[cut]["end"])
    slack = plan.slack if detours.state[0]["open"] == 1 else 0.0
    cut = root + vertex
    while cut < end:
        if crossings.climbs[cut]["kind"] != BRIDGE:
            _enter(nodes, crossings, detours, cut, plan.directed, slack)
        cut = wide(nodes[cut]["end"])
    spread(nodes, crossings, detours, plan.obstacles, slack, ZERO - 1)


@helper
def _enter(
    nodes: Array, crossings: Crossings, detours: Detours, cut: int, directed: bool, slack: float
) -> None:
    """Offer the arcs that enter a cut's subtree from the unaffected nodes.

    Without direction, every one of them leads up to the cut, which gives a ceiling at once. In a
    large subtree a glance at the first few finds one early, so that dearer blocks are skipped.
    """
    state, found = detours.state[0], detours.found
    first, stop = arcs_from(crossings, cut, wide(nodes[cut]["end"]))
    glance = first + _GLANCE * (stop - first > _MANY_ARCS)
    ceiling, swap, count = np.inf, ZERO, ZERO
    for arcs in ((first, glance), (glance, stop)):
        before, limits = count, (ZERO, len(nodes), ceiling)
        count = leaving(crossings, arcs, (state["low"], state["high"]), limits, found, count)
        for i in range(before, count):
            arc = crossings.arcs[found[i]]
            extra = arc["back"] + 2 * (nodes[arc["tail"]]["dist"] - nodes[cut]["dist"])
            if extra < ceiling and (not directed or arc["tail"] == cut):
                ceiling, swap = extra, wide(found[i])
    state["work"] += count
    if ceiling < np.inf:
        record(detours, cut, _way_in(crossings, swap, ceiling))
        state["heap"] = push(detours.heap, state["heap"], ceiling, cut)
    for i in range(count):
        arc = crossings.arcs[found[i]]
        way = _way_in(crossings, wide(found[i]), arc["back"])
        offer(nodes, detours, wide(arc["tail"]), cut, way, slack)


@helper
def _way_in(crossings: Crossings, index: int, extra: float) -> Way:
    via = wide(crossings.arcs[index]["id"]) ^ 1
    return Way(extra, via, ZERO + UNAFFECTED, wide(crossings.heads[index]))
