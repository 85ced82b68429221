"""Sums steps against demand, without visiting the vertices that they cover."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.dijkstra import exact_sum
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.steps import Steps, step_at
from ftoracle.support.arrays import Array


class Demand(NamedTuple):
    """Before each position: how many nodes have demand, and its sum in two floats."""

    counts: Array
    sums: Array


@kernel
def running_sums(demand: Array, sums: Array) -> None:
    """Fill `sums`. The second float keeps a small demand from vanishing beside a large one."""
    for i in range(len(demand)):
        sums[i + 1, 0], sums[i + 1, 1] = exact_sum(sums[i, 0], sums[i, 1], demand[i])


@kernel
def tally(nodes: Array, steps: Steps, demand: Demand, out: Array) -> None:
    """Write the total, worst, pairs cut off and demand cut off of each edge in a batch."""
    for chain in steps.chains:
        node, first, stop = wide(chain["bottom"]), chain["first"], chain["stop"]
        low, high = node, wide(nodes[node]["end"])
        if steps.extra[first] == np.inf:
            out[node, 2] = demand.counts[high] - demand.counts[low]
            out[node, 3] = _between(demand, low, high)
            continue
        sums = 0.0, 0.0
        for step in range(step_at(steps.start, first, stop, low), stop):
            end = min(steps.start[step + 1], high) if step + 1 < stop else high
            sums = _add(sums, demand, steps.extra[step], max(steps.start[step], low), end)
        out[node, 0], out[node, 1] = sums
        while node != chain["top"]:  # each node of the chain adds itself and what hangs from it
            node = wide(nodes[node]["parent"])
            extra = steps.extra[step_at(steps.start, first, stop, node)]
            sums = _add(sums, demand, extra, node, low)
            sums = _add(sums, demand, extra, high, wide(nodes[node]["end"]))
            low, high = node, wide(nodes[node]["end"])
            out[node, 0], out[node, 1] = sums


@helper
def _add(
    sums: tuple[float, float], demand: Demand, extra: float, low: int, high: int
) -> tuple[float, float]:
    if demand.counts[high] <= demand.counts[low]:
        return sums
    return sums[0] + extra * _between(demand, low, high), max(sums[1], extra)


@helper
def _between(demand: Demand, low: int, high: int) -> float:
    sums = demand.sums
    return float((sums[high, 0] - sums[low, 0]) + (sums[high, 1] - sums[low, 1]))
