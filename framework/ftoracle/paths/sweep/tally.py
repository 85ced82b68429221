"""Sums steps against demand, without visiting the vertices that they cover."""

from typing import Any, NamedTuple

import numpy as np

from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.sweep.margins import Margins, margins_of, no_margins, pushed_out
from ftoracle.paths.sweep.steps import Steps, step_at
from ftoracle.paths.trees.dijkstra import exact_sum
from ftoracle.support.arrays import Array, offsets

TOTAL, WORST, CUT_OFF, CUT_DEMAND, BEYOND, FLOW = range(6)
FIGURES = 6
"""The columns of a row of figures. Kernels check no index, so every `out` must have them all."""


@bundle
class Demand(NamedTuple):
    """Before each position: how many nodes have demand, and its sum in two floats."""

    counts: Array
    sums: Array
    margins: Margins


def demand_of(weights: Array, dist: Array | None = None, limit: float | None = None) -> Demand:
    """Return the running sums of a demand by position. `BEYOND` needs the last two arguments."""
    margins = no_margins() if dist is None or limit is None else margins_of(dist, weights, limit)
    demand = Demand(offsets(weights > 0), np.zeros((len(weights) + 1, 2)), margins)
    _running_sums(weights, demand.sums)
    return demand


@kernel
def _running_sums(demand: Array, sums: Array) -> None:
    """The second float keeps a small demand from vanishing beside a large one."""
    for i in range(len(demand)):
        sums[i + 1, 0], sums[i + 1, 1] = exact_sum(sums[i, 0], sums[i, 1], demand[i])


@kernel
def tally(nodes: Array, steps: Steps, demand: Demand, vertices: bool, out: Array) -> None:
    """Fill the row of each failure in a batch, but for `FLOW` and a failed vertex's own demand."""
    for chain in steps.chains:
        node = below = wide(chain["bottom"])
        low = high = added = chain["kept"]
        while node >= chain["top"]:  # each node adds what the one below it did not affect
            for figure in range(FLOW):
                out[node, figure] = out[below, figure] if node != below else 0.0
            for span in ((added, low), (high, wide(nodes[node]["end"]))):
                _add_steps(out, node, demand, steps, chain, span)
            below, node = node, wide(nodes[node]["parent"])
            low, high, added = added, wide(nodes[below]["end"]), below if vertices else node
        node, low = wide(chain["bottom"]), chain["kept"]
        while vertices and node >= chain["top"]:
            add_run(out, node, demand, np.inf, node + 1, low)
            node, low = wide(nodes[node]["parent"]), node


@helper
def _add_steps(
    out: Array, row: int, demand: Demand, steps: Steps, chain: Any, span: tuple[int, int]
) -> None:
    """Count a chain's steps for a range of positions."""
    (low, high), stop = span, chain["stop"]
    step = step_at(steps.start, chain["first"], stop, low) if low < high else stop
    while low < high:
        end = min(wide(steps.start[step + 1]), high) if step + 1 < stop else high
        add_run(out, row, demand, steps.extra[step], low, end)
        low, step = end, step + 1


@helper
def amount_in(demand: Demand, low: int, high: int) -> float:
    """Return the demand at the positions low..high-1."""
    sums = demand.sums
    amount: float = (sums[high, 0] - sums[low, 0]) + (sums[high, 1] - sums[low, 1])
    return amount


def flows(nodes: Array, demand: Demand) -> Array:
    """Return, by position, the demand of each node's subtree."""
    parts = demand.sums.take(nodes["end"], axis=0) - demand.sums[:-1]
    return np.asarray(parts[:, 0] + parts[:, 1])


@helper
def add_run(out: Array, row: int, demand: Demand, extra: float, low: int, high: int) -> None:
    """Count an extra distance for the positions low..high-1 in a row of figures."""
    count = demand.counts[high] - demand.counts[low]
    if count <= 0:
        return
    amount = amount_in(demand, low, high)
    if len(demand.margins.dist) and extra > 0:
        out[row, BEYOND] += pushed_out(demand.margins, extra, low, high)
    if extra == np.inf:
        out[row, CUT_OFF] += count
        out[row, CUT_DEMAND] += amount
    else:
        out[row, TOTAL] += extra * amount
        out[row, WORST] = max(out[row, WORST], extra)


@kernel
def add_rows(keys: Array, figures: Array, sums: Array) -> None:
    """Count each row of `figures` in the row of `sums` that its key names, unless that is -1."""
    for row in range(len(keys)):
        key = keys[row]
        if key >= 0:
            worst = max(sums[key, WORST], figures[row, WORST])
            for figure in range(FIGURES):
                sums[key, figure] += figures[row, figure]
            sums[key, WORST] = worst
