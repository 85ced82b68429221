"""What the failure of each edge costs, over all sources and vertices."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.host.context import BuildContext
from ftoracle.oracle.building import advice_on_memory, source_indices
from ftoracle.support import cluster
from ftoracle.support.arrays import Array, Floats, Indices, offsets
from ftoracle.support.threads import Progress

_TASKS_ON_A_CLUSTER = 64


@dataclass(frozen=True, eq=False)
class Impact:
    """Arrays by edge id, over the pairs (source, vertex) that are connected and have demand."""

    graph: Graph
    sources: list[Name]
    total: Floats
    """The sum of demand times extra distance, over the pairs that stay connected."""
    worst: Floats
    """The greatest extra distance of one such pair."""
    cut_off: Array
    """The number of pairs that are cut off."""
    cut_demand: Floats
    """The sum of their demands."""

    def ranking(self, by: str = "total") -> Array:
        """Return all edge ids, the greatest `total`, `worst` or `cut_off` first.

        `cut_off` ranks by the demand that is cut off, which by default is the number of pairs.
        """
        keys = {"worst": self.worst, "cut_off": self.cut_demand, "total": self.total}
        if by not in keys:
            raise InputError(f"edges cannot be ranked by {by!r}; choose total, worst or cut_off")
        return np.lexsort([-key for key in (*keys.values(), keys[by])])


def impact(
    graph: Graph,
    sources: Iterable[Name],
    demand: Mapping[Name, float] | None = None,
    *,
    jobs: int | None = None,
    memory: int | str | None = None,
    progress: Progress | None = None,
    client: Any = None,
) -> Impact:
    """Measure every edge's failure exactly, one source at a time and storing no oracle.

    `demand` weighs each vertex; those that it leaves out have none. By default all have 1.
    With a Dask `client`, its workers share the sources. Other keywords are those of `build`.

    >>> graph = Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> result = impact(graph, ["a"])
    >>> result.total.tolist(), result.cut_off.tolist()
    ([10.0, 4.0, 0.0, 0.0], [0, 0, 0, 1])
    """
    indices = source_indices(graph, sources)
    demands = _demand_by_index(graph, demand)
    if client is None:
        sums = _sum_over(graph, demands, indices, jobs, memory, progress)
    else:
        groups = np.array_split(indices, min(len(indices), _TASKS_ON_A_CLUSTER))
        tasks = [(group, jobs or 1, memory) for group in groups]
        ordered = _OrderedSum(graph.m)
        for index, part in cluster.run(client, _sum_over, (graph, demands), tasks, progress):
            ordered.add(index, slice(None), part)
        sums = ordered.sums
    total, worst, cut_off, cut_demand = sums.T.copy()
    cut_off = cut_off.astype(np.int64)
    return Impact(graph, graph.names.take(indices), total, worst, cut_off, cut_demand)


def _sum_over(
    graph: Graph,
    demand: Floats,
    sources: Indices,
    jobs: int | None,
    memory: int | str | None,
    progress: Progress | None = None,
) -> Floats:
    """Return, by edge, the four figures of `Impact`."""
    from ftoracle.paths.tally import Demand, running_sums, tally

    context = BuildContext(graph, sources, jobs=jobs, memory=memory, progress=progress)
    ordered = _OrderedSum(graph.m)

    def add_source(row: int) -> None:
        with context.workspace() as space:
            nodes = space.grow([sources[row]])
            weights = demand[nodes["vertex"]]
            below = Demand(offsets(weights > 0), np.zeros((len(nodes) + 1, 2)))
            running_sums(weights, below.sums)
            figures = np.zeros((len(nodes), 4))
            for batch in space.sweep(np.flatnonzero(weights)):
                tally(nodes, batch, below, figures)
            ordered.add(row, nodes["edge"][1:].copy(), figures[1:])

    with advice_on_memory(context, []):
        context.reserve(64 * graph.m + 100 * graph.n * context.jobs, "the figures of each edge")
        context.run(lambda: context.map("sources", add_source, range(len(sources))))
    return ordered.sums


class _OrderedSum:
    """Adds parts in the order of their numbers, so that round-off never depends on timing."""

    def __init__(self, m: int) -> None:
        self.sums = np.zeros((m, 4))
        self._lock, self._next = threading.Lock(), 0
        self._waiting: dict[int, tuple[Any, Array]] = {}

    def add(self, number: int, edges: Any, figures: Array) -> None:
        with self._lock:
            self._waiting[number] = edges, figures
            while self._next in self._waiting:
                edges, figures = self._waiting.pop(self._next)
                before = self.sums[edges]
                after = before + figures
                after[:, 1] = np.maximum(before[:, 1], figures[:, 1])
                self.sums[edges] = after
                self._next += 1


def _demand_by_index(graph: Graph, demand: Mapping[Name, float] | None) -> Floats:
    if demand is None:
        return np.ones(graph.n)
    if not hasattr(demand, "items"):
        raise InputError("demand must map vertex names to numbers; pass a dict or a Series")
    demands = np.zeros(graph.n)
    for name, value in demand.items():
        try:
            amount = float(value)
        except (TypeError, ValueError):
            amount = np.nan
        if not 0 <= amount < np.inf:
            raise InputError(
                f"the demand of {name!r} is {value!r}; it must be a finite number, zero or more"
            )
        demands[graph.names.index(name)] += amount
    return demands
