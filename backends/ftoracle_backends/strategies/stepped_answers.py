"""The query of the stepped strategies: an interval test and a binary search."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ftoracle import Graph
from ftoracle.paths import flat_view
from ftoracle.paths.lookups import (
    END,
    POSITION,
    FlatTrees,
    Lookup,
    cut_in,
    distance_in,
    field_in,
    shared,
)
from ftoracle.plugin import Answers, Array, Floats, Indices, Tables, Trees, Walk, section

BLOCK = 16
"""Steps per fence: one cache line of `start`, and the kernel's `LANES`. Saved files rely on it."""


class StepTables(NamedTuple):
    """The steps for the edge above b are `base[s] + span[s, b, 0]` up to `span[s, b, 1]`.

    `fence` repeats the first `start` of each block, so that a search reads few cache lines.
    Vector loads overrun, so `start` is padded to whole blocks, and `fence` by two blocks.
    """

    base: Array
    span: Array
    fence: Array
    start: Array
    extra: Array


class _Tables(NamedTuple):
    trees: FlatTrees
    steps: StepTables


class SteppedAnswers(Answers):
    """The intact distance, plus the extra distance of the step that holds the target."""

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self._trees, self._tables = Trees(graph, section("trees", tables)), tables
        self._steps = StepTables(*(tables[name] for name in StepTables._fields))
        self._views = StepTables(*map(flat_view, self._steps))
        self._lookup = Lookup(_distance, _Tables(self._trees.arrays, self._steps))
        if "vertex_span" in tables:
            self._vertex_steps = self._steps._replace(span=tables["vertex_span"])
            self._vertex_views = StepTables(*map(flat_view, self._vertex_steps))
            self._without = Lookup(_without, _Tables(self._trees.arrays, self._vertex_steps))

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        from ftoracle_backends.strategies.stepped_kernels import add_extras

        located = self._trees.locate(source, target, failed)
        on = np.flatnonzero(located.cut >= 0)
        add_extras(self._steps, source, located, on, np.empty((len(on), 3), np.int64))
        return located.dist

    def distance(self, source: int, target: int, failed: int) -> float:
        return self._lookup.call(source, target, failed)  # type: ignore[no-any-return]

    def distances_without(self, source: Indices, target: Indices, vertex: Indices) -> Floats:
        from ftoracle_backends.strategies.stepped_kernels import add_extras

        located = self._trees.locate(source, target, np.full(len(source), -1))
        start, end = self._trees.records[source, vertex, :2].T
        on = np.flatnonzero((start < located.position) & (located.position < end))
        located.cut[:] = vertex
        add_extras(self._vertex_steps, source, located, on, np.empty((len(on), 3), np.int64))
        located.dist[target == vertex] = np.inf
        return located.dist

    def distance_without(self, source: int, target: int, vertex: int) -> float:
        return self._without.call(source, target, vertex)  # type: ignore[no-any-return]

    def walk(self, source: int, target: int, failed: int) -> Walk:
        return self._walk(self._views, source, target, lambda v: self._trees.cut(source, v, failed))

    def walk_without(self, source: int, target: int, vertex: int) -> Walk:
        def cut(v: int) -> int:
            return vertex if _is_below(self._trees.flat, source, v, vertex) else -1

        return self._walk(self._vertex_views, source, target, cut)

    def _walk(
        self, steps: StepTables, source: int, target: int, cut_above: Callable[[int], int]
    ) -> Walk:
        """Go backwards: up to the step's seed, down to where its detour came in, and across."""
        trees, edges = self._trees, []
        while (cut := cut_above(target)) >= 0:
            step = _step(trees.flat, steps, source, cut, target)
            seed = int(self._tables["seed"][step])
            edge, side = divmod(int(self._tables["via"][step]), 2)
            ends = trees.graph.ends[edge].tolist()
            edges += trees.edges_up(source, target, seed)
            edges += [*reversed(trees.edges_up(source, ends[side], seed)), edge]
            target = ends[1 - side]
        return Walk((edges + trees.edges_up(source, target))[::-1])


def _distance(tables: _Tables, source: int, target: int, failed: int) -> float:
    trees, steps = tables
    dist = distance_in(trees, source, target)
    cut = cut_in(trees, source, target, failed)
    if cut >= 0:
        dist += steps.extra[_step(trees, steps, source, cut, target)]
    return dist


def _without(tables: _Tables, source: int, target: int, vertex: int) -> float:
    trees, steps = tables
    dist = math.inf if target == vertex else distance_in(trees, source, target)
    if _is_below(trees, source, target, vertex):
        dist += steps.extra[_step(trees, steps, source, vertex, target)]
    return dist


@shared
def _is_below(trees: FlatTrees, source: int, target: int, vertex: int) -> bool:
    start, end = field_in(trees, source, vertex, POSITION), field_in(trees, source, vertex, END)
    return start < field_in(trees, source, target, POSITION) < end


@shared
def _step(trees: FlatTrees, steps: StepTables, source: int, cut: int, target: int) -> int:
    position, at = field_in(trees, source, target, POSITION), 2 * (source * trees.n + cut)
    first, last = steps.base[source] + steps.span[at], steps.base[source] + steps.span[at + 1] - 1
    block = BLOCK * _search(steps.fence, first // BLOCK, last // BLOCK, position)
    return _search(steps.start, max(first, block), min(last, block + BLOCK - 1), position)


@shared
def _search(values: Any, first: int, last: int, wanted: int) -> int:
    """Return the last of some sorted values that is at most `wanted`, or the first."""
    while first < last:
        middle = (first + last + 1) >> 1
        if values[middle] <= wanted:
            first = middle
        else:
            last = middle - 1
    return first
