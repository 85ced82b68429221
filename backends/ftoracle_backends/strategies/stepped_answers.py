"""The query of the stepped strategies: an interval test and a binary search."""

from bisect import bisect_right

import numpy as np

from ftoracle import Graph
from ftoracle.arrays import Floats, Indices, Tables, flat_view, section
from ftoracle.plugin import Answers, Trees, Walk


class SteppedAnswers(Answers):
    """The steps for the edge above b are `base[s] + span[s, b, 0]` up to `span[s, b, 1]`."""

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self._trees, self._tables, self._n = Trees(graph, section("trees", tables)), tables, graph.n
        self._steps = tables["base"], tables["span"], tables["start"], tables["extra"]
        self._views = tuple(map(flat_view, (*self._steps[:3], self._trees.records)))
        self._extra = flat_view(tables["extra"])

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        from ftoracle_backends.strategies.stepped_kernels import GROUP, add_extras

        dist, cut, position = self._trees.locate(source, target, failed)
        add_extras(self._steps, source, (dist, cut, position), np.empty((3, GROUP), np.int64))
        return dist

    def distance(self, source: int, target: int, failed: int) -> float:
        dist = self._trees.distance(source, target)
        cut = self._trees.cut(source, target, failed)
        if cut >= 0:
            dist += self._extra[self._step(source, cut, target)]
        return dist

    def walk(self, source: int, target: int, failed: int) -> Walk:
        """Go backwards: up to the step's seed, down to where its detour came in, and across."""
        trees, edges = self._trees, []
        while (cut := trees.cut(source, target, failed)) >= 0:
            step = self._step(source, cut, target)
            seed = int(self._tables["seed"][step])
            edge, side = divmod(int(self._tables["via"][step]), 2)
            ends = trees.graph.ends[edge].tolist()
            edges += trees.edges_up(source, target, seed)
            edges += [*reversed(trees.edges_up(source, ends[side], seed)), edge]
            target = ends[1 - side]
        return Walk((edges + trees.edges_up(source, target))[::-1])

    def _step(self, source: int, cut: int, target: int) -> int:
        base, span, start, records = self._views
        row, earlier = source * self._n, base[source]
        at = 2 * (row + cut)
        position = records[4 * (row + target)]
        return bisect_right(start, position, earlier + span[at], earlier + span[at + 1]) - 1
