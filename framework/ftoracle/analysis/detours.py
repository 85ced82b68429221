"""The way around every link."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ftoracle.analysis.result import Result, refuse_by
from ftoracle.analysis.views.ways_round import DetourView
from ftoracle.graph import Graph
from ftoracle.graph.components import components
from ftoracle.host.context import BuildContext
from ftoracle.oracle.building import advice_on_memory, check_graph
from ftoracle.output.view import Showing, View
from ftoracle.support.arrays import Array, Floats
from ftoracle.support.threads import Progress
from ftoracle.support.thresholds import threshold

_USUAL_WORK, _LITTLE_WORK = 2000, 2e9  # arcs scanned: per edge, and in all
_QUADRATIC = (
    "in this graph the way around a link often crosses much of it, so the time may grow with the "
    "square of its size; `whatif` answers for chosen links"
)


@dataclass(frozen=True, eq=False, repr=False)
class Detours(Result):
    """The way around every link. It indexes, and numpy takes it, as the array `detour`."""

    graph: Graph
    detour: Floats
    """By edge id: the distance from its first end to its second without it."""
    showing: Showing = field(default=Showing(), kw_only=True)

    @property
    def extra(self) -> Floats:
        """By edge id: the detour less the link's own weight."""
        return self.detour - self.graph.weights

    @property
    def summary(self) -> dict[str, Any]:
        """The number of links, of those with no way around, and the greatest extra distance."""
        passable = np.isfinite(self.detour)
        return {
            "links": self.graph.m,
            "cut_off": int(np.count_nonzero(~passable)),
            "worst": float(self.extra.max(initial=0, where=passable)),
        }

    def __len__(self) -> int:
        return len(self.detour)

    def __getitem__(self, edges: Any) -> Any:
        return self.detour[edges]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.detour, dtype, copy=copy)

    def _view(self, by: str | None, top: int | None) -> View:
        refuse_by(by, "link")
        return DetourView(self.graph, self.detour)


def detours(
    graph: Graph,
    *,
    jobs: int | None = None,
    memory: int | str | None = None,
    progress: Progress | None = None,
) -> Floats:
    """Return, by edge id, the distance from each edge's first end to its second without it.

    It is infinite where there is no other way, and zero for a loop.

    >>> graph = Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> detours(graph).tolist()
    [7.0, 6.0, 3.0, inf]
    """
    check_graph(graph)
    context = BuildContext(
        graph, np.empty(0, np.int32), jobs=jobs, memory=memory, progress=progress
    )
    result = np.where(np.equal(*graph.ends.T), 0.0, np.inf)
    with advice_on_memory(context, []):
        context.reserve(90 * graph.m + 24 * graph.n * context.jobs, "the way around each link")
        kept = np.flatnonzero(~context.run(lambda: _bridges(context)) & (result > 0))
        result[kept] = context.run(lambda: _around(context, _with_edges(graph, kept)))
    return result


def _with_edges(graph: Graph, edges: Array) -> Graph:
    back = None if graph.backward is None else graph.backward[edges]
    return Graph(
        graph.names, graph.ends[edges], graph.weights[edges], backward=back, zones=graph.zones
    )


def _bridges(context: BuildContext) -> Array:
    """Mark the edges without which, whatever their direction, a part falls in two."""
    from ftoracle.paths.trees.dijkstra import adjacency_of
    from ftoracle.paths.workspace import Workspace

    graph = replace(context.graph, backward=None, zones=np.empty(0, np.int32))
    _, roots = np.unique(components(graph.n, graph.ends[:, 0], graph.ends[:, 1]), return_index=True)
    is_bridge = np.zeros(graph.m, bool)
    with context.budget.borrowed(Workspace.nbytes(graph), "the search for bridges"):
        space = Workspace(adjacency_of(graph), context.checkpoint)
        space.grow(roots)
        is_bridge[space.bridges()] = True
    return is_bridge


def _around(context: BuildContext, graph: Graph) -> Floats:
    """Search a graph that has neither bridges nor loops."""
    from ftoracle.paths.replacement.around import Chains, Front, find_chains, new_front, ways_around
    from ftoracle.paths.trees.dijkstra import adjacency_of

    adjacency, m = adjacency_of(graph), graph.m
    inner = np.diff(adjacency.first) == 2
    inner[graph.ends[np.isin(graph.ends, graph.zones).any(axis=1)]] = False
    tasks, run = np.empty((m, 3), np.int32), np.empty(m, np.int64)
    chains = Chains(np.full(m, -1, np.int32), np.zeros(m), tasks, run)
    count = find_chains(adjacency, inner, chains)
    found, idle = np.zeros(count + 1), list[tuple[Front, Front]]()

    step = threshold(512, lowered=8)  # tasks between two checkpoints

    def search(start: int) -> None:
        try:
            fronts = idle.pop()
        except IndexError:
            fronts = new_front(graph.n, 2 * m), new_front(graph.n, 2 * m)
        some = slice(start, min(start + step, count))
        work = ways_around(adjacency, fronts, tasks[some], found[some])
        idle.append(fronts)
        if start == 0 and work / some.stop * count > max(_USUAL_WORK * m, _LITTLE_WORK):
            warnings.warn(_QUADRATIC, stacklevel=1)

    context.map("links", search, range(0, count, step))
    return chains.along + found[chains.task]
