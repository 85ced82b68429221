"""The query side of the stepped strategies."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from ftoracle import Graph
from ftoracle.paths import as_indices, flat_view
from ftoracle.paths.repair.guidance import Guide, new_floors
from ftoracle.paths.trees.lookups import LookedUp, Lookup, Queries, flattened
from ftoracle.plugin import Answers, Array, Floats, Indices, Tables, Walk
from ftoracle_backends.strategies.exact import records as layout
from ftoracle_backends.strategies.exact.records import AT, HIGH, LOW, SHAPE, Cuts


class SteppedAnswers(LookedUp, Answers):
    """The intact distance, plus the extra distance of the step that holds the target."""

    def __init__(self, graph: Graph, tables: Tables, exact: bool) -> None:
        self._edges = _Failures(graph, tables, vertices=False)
        self.lookup = self._edges.lookup
        self._places, self._exact, self._guides = tables["places"], exact, dict[int, _Guide]()
        if "vertex_cuts" in tables:
            self._vertices = _Failures(graph, tables, vertices=True)

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        return self._edges.distances(source, target, failed)

    def walk(self, source: int, target: int, failed: int) -> Walk:
        return self._edges.walk(source, target, failed)

    def distances_without(self, source: Indices, target: Indices, vertex: Indices) -> Floats:
        return self._vertices.distances(source, target, vertex)

    def distance_without(self, source: int, target: int, vertex: int) -> float:
        return self._vertices.lookup.call(source, target, vertex)  # type: ignore[no-any-return]

    def walk_without(self, source: int, target: int, vertex: int) -> Walk:
        return self._vertices.walk(source, target, vertex)

    def guide(self, source: int) -> Guide | None:
        """Return a source's steps as a guide for closures. Inexact ones would mislead it."""
        if self._exact and source not in self._guides:
            self._guides[source] = _Guide(self._edges, source, self._places[source, :, 1])
        return self._guides.get(source)


class _Failures:
    """Answers for failed edges, or for failed vertices."""

    def __init__(self, graph: Graph, tables: Tables, vertices: bool) -> None:
        cuts = layout.cuts_of(tables, vertices)
        self.lookup, self._flat = Lookup(layout.distance, cuts), flattened(cuts)
        self._views = Cuts._make(flat_view(it) if isinstance(it, np.ndarray) else it for it in cuts)
        self._ends = flat_view(graph.ends)
        self._parent_edges = flat_view(tables.get("parent_edges", np.empty(0)))

    def distances(self, *queries: Indices) -> Floats:
        from ftoracle_backends.strategies.exact.batch_kernels import COLUMNS, distances

        out = np.empty(len(queries[0]))
        distances(self._flat, Queries(*map(as_indices, queries)), np.empty(1, COLUMNS), out)
        return out

    @cached_property
    def fill_floors(self) -> Any:
        """The kernel of that name, with these tables as its first argument."""
        from ftoracle.paths.runtime.jit import unchecked
        from ftoracle.paths.runtime.pinning import Pinned
        from ftoracle_backends.strategies.exact.floor_kernels import fill_floors

        cuts = Pinned(self._flat)
        return partial(unchecked(fill_floors, (cuts, Pinned(new_floors(0)), 0, 0, 0)), cuts)

    def walk(self, source: int, target: int, failed: int) -> Walk:
        """Go backwards: up to the step's seed, down to where its detour came in, and across."""
        cuts, edges = self._views, []
        record = layout.record_of(cuts, source, failed)
        low, high, at, shape = (cuts.records[record + field] for field in (LOW, HIGH, AT, SHAPE))
        at += cuts.base[source]
        while low <= (position := int(cuts.places[2 * (source * cuts.n + target) + 1])) < high:
            slot = layout.slot_of(cuts, at, shape, position)
            way = layout.way_index(at - layout.blocks_in(shape), slot)
            seed, via = cuts.words[way], cuts.words[way + 1]
            edges += self._edges_up(source, target, seed)
            edges += [*reversed(self._edges_up(source, self._ends[via], seed)), via >> 1]
            target = self._ends[via ^ 1]
        return Walk((edges + self._edges_up(source, target, -1))[::-1])

    def _edges_up(self, source: int, vertex: int, ancestor: int) -> list[int]:
        edges, row, ends = [], source * self._views.n, self._ends
        while vertex != ancestor and (edge := self._parent_edges[row + vertex]) >= 0:
            edges.append(edge)
            vertex ^= ends[2 * edge] ^ ends[2 * edge + 1]
        return edges


class _Guide:
    """The `Guide` of one source."""

    def __init__(self, failures: _Failures, source: int, positions: Array) -> None:
        self._failures, self._source, self._positions = failures, source, positions
        self._fits: bool | None = None  # a source's tree is the same each time that it is grown

    def fits(self, position: Indices) -> bool:
        if self._fits is None:
            self._fits = np.array_equal(self._positions, position)
        return self._fits

    def fill(self, floors: Any, edges: int, target: int) -> None:
        self._failures.fill_floors(floors, self._source, edges, target)
