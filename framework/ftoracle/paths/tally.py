"""Sums steps against demand, without visiting the vertices that they cover."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.dijkstra import exact_sum
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.steps import Steps, step_at
from ftoracle.support.arrays import Array, offsets

TOTAL, WORST, CUT_OFF, CUT_DEMAND = range(4)


class Demand(NamedTuple):
    """Before each position: how many nodes have demand, and its sum in two floats."""

    counts: Array
    sums: Array


def demand_of(weights: Array) -> Demand:
    """Return the running sums of a demand by position."""
    demand = Demand(offsets(weights > 0), np.zeros((len(weights) + 1, 2)))
    _running_sums(weights, demand.sums)
    return demand


@kernel
def _running_sums(demand: Array, sums: Array) -> None:
    """The second float keeps a small demand from vanishing beside a large one."""
    for i in range(len(demand)):
        sums[i + 1, 0], sums[i + 1, 1] = exact_sum(sums[i, 0], sums[i, 1], demand[i])


@kernel
def tally(nodes: Array, steps: Steps, demand: Demand, vertices: bool, out: Array) -> None:
    """Fill the row of each failure in a batch. A failed vertex's own demand is left out."""
    for chain in steps.chains:
        node, first, stop = wide(chain["bottom"]), chain["first"], chain["stop"]
        low, high = chain["kept"], wide(nodes[node]["end"])
        for step in range(step_at(steps.start, first, stop, low), stop):
            end = min(steps.start[step + 1], high) if step + 1 < stop else high
            add_run(out, node, demand, steps.extra[step], max(steps.start[step], low), end)
        while node != chain["top"]:  # each node of the chain adds one more, and what hangs from it
            below, node = node, wide(nodes[node]["parent"])
            for figure in range(4):
                out[node, figure] = out[below, figure]
            added = below if vertices else node
            extra = steps.extra[step_at(steps.start, first, stop, added)]
            add_run(out, node, demand, extra, added, low)
            add_run(out, node, demand, extra, high, wide(nodes[node]["end"]))
            low, high = added, wide(nodes[node]["end"])
        node, low = wide(chain["bottom"]), chain["kept"]
        while vertices and node >= chain["top"]:
            add_run(out, node, demand, np.inf, node + 1, low)
            node, low = wide(nodes[node]["parent"]), node


@helper
def add_run(out: Array, row: int, demand: Demand, extra: float, low: int, high: int) -> None:
    """Count an extra distance for the positions low..high-1 in a row of the four figures."""
    count, sums = demand.counts[high] - demand.counts[low], demand.sums
    if count <= 0:
        return
    amount = (sums[high, 0] - sums[low, 0]) + (sums[high, 1] - sums[low, 1])
    if extra == np.inf:
        out[row, CUT_OFF] += count
        out[row, CUT_DEMAND] += amount
    else:
        out[row, TOTAL] += extra * amount
        out[row, WORST] = max(out[row, WORST], extra)
