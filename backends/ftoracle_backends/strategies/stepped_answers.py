"""The query of the stepped strategies: an interval test and a binary search."""

from typing import Any

import numpy as np

from ftoracle import Graph
from ftoracle.arrays import Floats, Indices, Tables, flat_view, section
from ftoracle.lookups import POSITION, FlatTrees, Lookup, cut_in, distance_in, shared
from ftoracle.plugin import Answers, Trees, Walk


class SteppedAnswers(Answers):
    """The steps for the edge above b are `base[s] + span[s, b, 0]` up to `span[s, b, 1]`."""

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self._trees, self._tables = Trees(graph, section("trees", tables)), tables
        self._steps = tables["base"], tables["span"], tables["start"], tables["extra"]
        self._views = tuple(map(flat_view, self._steps))
        self._lookup = Lookup(_distance, (self._trees.arrays, self._steps))

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        from ftoracle_backends.strategies.stepped_kernels import GROUP, add_extras

        dist, cut, position, _ = self._trees.locate(source, target, failed)
        add_extras(self._steps, source, (dist, cut, position), np.empty((3, GROUP), np.int64))
        return dist

    def distance(self, source: int, target: int, failed: int) -> float:
        return self._lookup.call(source, target, failed)  # type: ignore[no-any-return]

    def walk(self, source: int, target: int, failed: int) -> Walk:
        """Go backwards: up to the step's seed, down to where its detour came in, and across."""
        trees, edges = self._trees, []
        while (cut := trees.cut(source, target, failed)) >= 0:
            step = _step(trees.flat, self._views, source, cut, target)
            seed = int(self._tables["seed"][step])
            edge, side = divmod(int(self._tables["via"][step]), 2)
            ends = trees.graph.ends[edge].tolist()
            edges += trees.edges_up(source, target, seed)
            edges += [*reversed(trees.edges_up(source, ends[side], seed)), edge]
            target = ends[1 - side]
        return Walk((edges + trees.edges_up(source, target))[::-1])


def _distance(tables: tuple[Any, ...], source: int, target: int, failed: int) -> float:
    trees, steps = tables
    dist = distance_in(trees, source, target)
    cut = cut_in(trees, source, target, failed)
    if cut >= 0:
        dist += steps[3][_step(trees, steps, source, cut, target)]
    return dist


@shared
def _step(trees: FlatTrees, steps: tuple[Any, ...], source: int, cut: int, target: int) -> int:
    (_, records, _, n), (base, span, start, _) = trees, steps
    position, at = records[4 * (source * n + target) + POSITION], 2 * (source * n + cut)
    low: int = base[source] + span[at]
    high = base[source] + span[at + 1]
    while high - low > 1:
        middle = (low + high) >> 1
        if start[middle] <= position:
            low = middle
        else:
            high = middle
    return low
