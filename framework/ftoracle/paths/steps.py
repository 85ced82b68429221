"""Fails every tree edge in turn and writes the extra distances as step functions.

Along a subtree's preorder the extra distance is constant between seeds. A chain of edges that
the same arcs cross shares one search and one list of steps.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.paths import bitset
from ftoracle.paths.crossings import BRIDGE, CHAIN, Crossings
from ftoracle.paths.detours import Detours, find_seeds
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.support.arrays import Array

CHAIN_STEPS = np.dtype([("top", "i4"), ("bottom", "i4"), ("first", "i8"), ("stop", "i8")])
"""Steps first..stop-1 serve the edges above the nodes from `bottom` up to `top`."""

_WORK_PER_BATCH = 100_000_000  # nodes and arcs below the failed edges: under a second


class Steps(NamedTuple):
    """One batch. Step i gives `extra[i]` to the positions from `start[i]` up to the next step."""

    chains: Array
    start: Array
    extra: Array
    seed: Array  # the vertex where the detour turns downwards
    via: Array  # its last non-tree arc
    order: Array  # scratch: seeds in preorder
    stack: Array  # scratch: seeds above the current one


class Plan(NamedTuple):
    """What to sweep. `wanted[p]` counts the nodes of interest before position p."""

    wanted: Array
    slack: float
    paths: bool


def new_steps(n: int) -> Steps:
    """Return room for a batch: one failure gives fewer than 2n steps."""
    start, seed, via = np.empty((3, 3 * n), np.int32)
    order, stack = np.empty((2, n), np.int32)
    return Steps(np.empty(n, CHAIN_STEPS), start, np.empty(3 * n), seed, via, order, stack)


@kernel
def sweep(
    nodes: Array, crossings: Crossings, detours: Detours, plan: Plan, out: Steps, position: int
) -> tuple[int, int]:
    """Fill one batch from `position` on; return where to go on, and the number of chains."""
    chains = used = work = 0
    while position < len(nodes) and 3 * used <= len(out.start) and work < _WORK_PER_BATCH:
        bottom = top = position
        position += 1
        kind = crossings.kind[bottom]
        if kind == CHAIN or nodes[bottom]["parent"] < 0:
            continue
        while kind != BRIDGE and crossings.kind[nodes[top]["parent"]] == CHAIN:
            top = nodes[top]["parent"]
        end = wide(nodes[top]["end"])
        if plan.wanted[end] == plan.wanted[top]:
            continue
        chain = out.chains[chains]
        chain["top"], chain["bottom"], chain["first"] = top, bottom, used
        if kind == BRIDGE:
            out.start[used], out.extra[used], out.seed[used], out.via[used] = top, np.inf, -1, -1
            used += 1
        else:
            find_seeds(nodes, crossings, detours, bottom, plan.slack)
            count = _list_seeds(nodes, detours, top, bottom, out.order)
            if plan.slack > 0:
                count = _thin(nodes, detours.offers, plan, out, bottom, count)
            used = _write_steps(nodes, detours.offers, plan.paths, out, count, used)
            work += end - top + crossings.first[end] - crossings.first[top]
        chain["stop"] = used
        chains += 1
    return position, chains


@helper
def _list_seeds(nodes: Array, detours: Detours, top: int, bottom: int, order: Array) -> int:
    """Add the chain's nodes, reached by climbing from `bottom`, and list all seeds in preorder."""
    lowest, node = detours.offers[bottom], bottom
    while node != top:
        node = nodes[node]["parent"]
        offer = detours.offers[node]
        offer["extra"] = lowest["extra"] + 2 * (nodes[bottom]["dist"] - nodes[node]["dist"])
        offer["via"], offer["origin"], offer["failure"] = lowest["via"], lowest["origin"], bottom
        bitset.add(detours.seeds, node)
    count, seed, end = 0, top, wide(nodes[top]["end"])
    while seed < end:
        order[count], detours.offers[seed]["kept"] = seed, False
        count += 1
        seed = bitset.next_member(detours.seeds, seed + 1, end)
    bitset.clear(detours.seeds, top, end)
    return count


@helper
def _thin(nodes: Array, offers: Array, plan: Plan, out: Steps, bottom: int, count: int) -> int:
    """Drop each seed for which the seed above is within the slack; return how many remain."""
    height = 0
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
        origin = offers[seed]["origin"]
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


class Rows(NamedTuple):
    """Where to put extra distances, for nodes sorted by position.

    When the edge above node b fails, the value for row r goes to `base[r] + column[b]`, provided
    that `column[b] >= least[r]`. A slot that several edges share keeps the greatest value.
    """

    position: Array
    base: Array
    least: Array
    column: Array


@kernel
def fill_rows(nodes: Array, steps: Steps, rows: Rows, before: Array, out: Array) -> None:
    """Copy a batch into `out`. `before[p]` counts the rows before position p."""
    for chain in steps.chains:
        node = chain["bottom"]
        while node >= chain["top"]:
            column = rows.column[node]
            for row in range(before[node], before[nodes[node]["end"]]):
                if column >= rows.least[row]:
                    step = step_at(steps.start, chain["first"], chain["stop"], rows.position[row])
                    slot = rows.base[row] + column
                    out[slot] = max(out[slot], steps.extra[step])
            node = nodes[node]["parent"]
