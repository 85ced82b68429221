"""An example strategy, with stretch 3 and six words per vertex per source.

When the tree edge above b fails, go to b by its best detour, then follow the tree down to v.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ftoracle import Graph
from ftoracle.plugin import Answers, BuildContext, Parts, Shape, Strategy, Trees, hookimpl


class SwapEdge(Strategy):
    """Stretch 3: one detour per tree edge."""

    name = "swap-edge"
    stretch = 3.0

    def build(self, context: BuildContext, parts: Parts) -> dict[str, NDArray]:
        trees = Trees.of_sources(context)
        context.reserve(16 * trees.dist.size, "the detours")
        rows = range(len(context.sources))
        extra = context.map("detours", lambda row: extra_distances(context, trees, row), rows)
        return {**trees.tables(), "extra": np.array(extra)}

    def open(
        self, tables: Mapping[str, NDArray], graph: Graph, sources: NDArray, parts: Parts
    ) -> Answers:
        return SwapAnswers(Trees(graph, tables), tables["extra"])

    def size_bound(self, shape: Shape, parts: Parts) -> dict[str, float]:
        return {**Trees.size_bound(shape.n, shape.sources), "extra": shape.n * shape.sources}


class SwapAnswers(Answers):
    """Adds the cost of the detour to the intact distance."""

    def __init__(self, trees: Trees, extra: NDArray) -> None:
        self.trees, self.extra = trees, extra

    def distances(self, source: NDArray, target: NDArray, failed: NDArray) -> NDArray:
        found = self.trees.locate(source, target, failed)  # found.cut is b, or -1 off the route
        return found.dist + np.where(found.cut >= 0, self.extra[source, found.cut], 0.0)


def extra_distances(context: BuildContext, trees: Trees, row: int) -> NDArray:
    """Return how much farther each vertex is from one source once its parent edge fails."""
    graph, dist = context.graph, trees.dist[row].astype(float)
    _, _, parent_edge, depth = trees.records[row].T
    parent, extra = trees.parents(row), np.full(graph.n, np.inf)
    for edge in np.setdiff1d(np.flatnonzero(depth[graph.ends[:, 0]] >= 0), parent_edge):
        context.checkpoint()
        x, y = graph.ends[edge]
        cycle = dist[x] + graph.weights[edge] + dist[y]
        while x != y:  # this edge is a detour for every tree edge between its ends
            if depth[x] < depth[y]:
                x, y = y, x
            extra[x] = min(extra[x], cycle - 2 * dist[x])
            x = parent[x]
    return extra


@hookimpl
def ftoracle_strategies() -> list[type[Strategy]]:
    return [SwapEdge]
