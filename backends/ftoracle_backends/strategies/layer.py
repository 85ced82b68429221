"""One layer: each client's exact distance to its nearest target, under any failure."""

import numpy as np

from ftoracle.arrays import Array, Floats, Indices, Tables, flat_view, section
from ftoracle.graph import Graph
from ftoracle.plugin import Trees
from ftoracle.trees import DEPTH


class Layer:
    """The paths v → t_v as one forest, and the paper's `Dist` as one ragged array.

    `nearest[v]` indexes `targets`. The extra distance for the edge at depth i of a client's path
    is `extra[first[v] + i - 1]`.
    """

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self.forest = Trees(graph, section("forest", tables))
        self.targets, self.nearest = tables["targets"], tables["nearest"]
        self._first, self._extra = tables["first"], tables["extra"]
        self._views = tuple(
            map(flat_view, (self.nearest, self._first, self._extra, self.forest.records))
        )
        self.target_view = flat_view(self.targets)

    @staticmethod
    def size_bound(n: int, landmarks: float, targets: float, entries: float) -> dict[str, float]:
        """Return the most words in each table."""
        forest = {f"forest.{name}": words for name, words in Trees.size_bound(n, 1).items()}
        rest = {"landmarks": landmarks, "targets": targets, "nearest": n, "first": n}
        return {**forest, **rest, "extra": entries}

    def distances(self, client: Indices, failed: Indices) -> tuple[Floats, Array, Indices]:
        """Return each distance, the queries whose path fails, and each client's `nearest`."""
        dist, cut, _ = self.forest.locate(np.zeros_like(client), client, failed)
        on = np.flatnonzero(cut >= 0)
        depth = self.forest.records[0, cut.take(on), DEPTH]
        dist[on] += self._extra.take(self._first.take(client.take(on)) + depth - 1)
        return dist, on, self.nearest.take(client)

    def distance(self, client: int, failed: int) -> tuple[float, int]:
        """Return one distance and the client's `nearest`."""
        nearest, first, extra, records = self._views
        dist = self.forest.distance(0, client)
        cut = self.forest.cut(0, client, failed)
        if cut >= 0:
            dist += extra[first[client] + records[4 * cut + DEPTH] - 1]
        return dist, nearest[client]
