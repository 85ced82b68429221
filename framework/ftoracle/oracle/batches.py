"""Answers arrays of queries: from the tables in chunks and on threads, and the rest by search."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ftoracle.graph import Graph
from ftoracle.graph.names import IntegerNames
from ftoracle.host.contracts import Answers
from ftoracle.oracle.chosen_targets import Targets
from ftoracle.oracle.queries import (
    FIRST_CLOSURE,
    as_closed,
    broadcast,
    failures_of,
    one_failure,
    vertex_ids,
)
from ftoracle.oracle.sources import Sources
from ftoracle.paths.repair.scenarios import Asked, Scenarios, distinct_pairs
from ftoracle.support.arrays import Array, Floats, Indices, as_indices
from ftoracle.support.threads import run_each
from ftoracle.support.thresholds import threshold

if TYPE_CHECKING:
    from ftoracle.paths.runtime.dealing import Dealt

_LONG_RUN = 1024  # queries of one source in a row, which need no grouping
_CHUNKS_PER_THREAD = 4  # the least that is worth starting a thread for


class Translated(NamedTuple):
    """Checked queries, in the terms of `Answers`. -1 is no failed edge or vertex.

    An edge from `FIRST_CLOSURE` down stands for one of the batch's closures.
    """

    slots: Indices
    targets: Indices
    edges: Indices
    vertices: Indices

    def where(self, some: slice | Array) -> Translated:
        """Return some of the queries."""
        return Translated(*(column[some] for column in self))


class Batch:
    """The arguments of one call, broadcast together. Results have their common `shape`."""

    def __init__(
        self, graph: Graph, known: Sources, allowed: Targets, given: tuple[Any, Any, Any, Any]
    ) -> None:
        sources, targets, failed, vertex = given
        self._graph, self._any_vertex, self._known = graph, vertex is not None, known
        sources, targets = known.column(sources), graph.names.array(targets)
        as_given = _are_integers(graph, sources) and _are_integers(graph, targets)
        self._first_name = allowed.first_name if as_given else None
        sources, self._to_slots = _early_if_slow(graph, sources, known.slots_of)
        targets, self._to_targets = _early_if_slow(graph, targets, allowed.indices)
        edges, self.closures = failures_of(graph, failed)
        self._one_closure = bool(self.closures) and not edges.ndim
        self.shape, self._columns = broadcast(
            sources=sources,
            targets=targets,
            failed=edges,
            failed_vertex=vertex_ids(graph, vertex),
        )
        self.size = math.prod(self.shape)

    def translated(self, some: slice | Array = slice(None)) -> Translated:
        """Check and translate some of the queries."""
        sources, targets, edges, vertices = (column[some] for column in self._columns)
        slots = self._to_slots(sources)
        if len(edges) and not self.closures:
            for extreme in (edges.min(), edges.max()):
                one_failure(self._graph, int(extreme))
        return Translated(slots, self._to_targets(targets), edges.astype(np.int32), vertices)

    def for_search(self, some: slice | Array = slice(None)) -> Asked:
        """Return some of the queries as the search takes them."""
        slots, targets, edges, vertices = self.translated(some)
        if not self.closures or not len(slots):
            return Asked.of_failures(slots, targets, edges, vertices)
        first, which = distinct_pairs(edges, vertices)
        closed = [
            as_closed(edge if edge > FIRST_CLOSURE else self.closures[FIRST_CLOSURE - edge], vertex)
            for edge, vertex in zip(edges[first].tolist(), vertices[first].tolist(), strict=True)
        ]
        return Asked(slots, targets, which, Scenarios.of(closed))

    def looked_up(
        self, answers: Answers, has_vertices: bool, threads: int, by_source: bool
    ) -> tuple[Floats, Array]:
        """Return the distances that the tables hold, and the places of the rest, left unfilled.

        With `by_source`, the queries of one source are asked together.
        """
        result = np.empty(self.size)
        if self._one_closure:
            return result, np.arange(self.size)
        left = [np.empty(0, np.intp)]
        ask = partial(self._ask, answers, has_vertices, threads)
        # Spans are for the sake of grouping, which then takes little memory.
        for span in _pieces(slice(0, self.size), threshold(2**22, lowered=4000)):
            if by_source and self._is_worth_grouping(span):
                left.append(self._ask_by_source(ask, span, result))
            else:
                left.append(ask(self.translated, span, result))
        return result, np.sort(np.concatenate(left), kind="stable")

    def _ask(
        self,
        answers: Answers,
        has_vertices: bool,
        threads: int,
        fetch: Callable[[slice], Translated],
        span: slice,
        out: Floats,
    ) -> Array:
        """Fill a span of `out` where the tables can; return the places where they cannot."""
        left = [np.empty(0, np.intp)]

        def answer(chunk: slice) -> None:
            queries = fetch(chunk)
            if self._any_vertex or self.closures:
                out[chunk], rest = _look_up(queries, answers, has_vertices)
                left.append(chunk.start + rest)
            else:
                out[chunk] = answers.distances(queries.slots, queries.targets, queries.edges)

        # Chunks are small, so that a plugin's temporaries stay in the cache.
        chunks = _pieces(span, threshold(16_384, lowered=500))
        run_each(answer, chunks, min(threads, len(chunks) // _CHUNKS_PER_THREAD))
        return np.concatenate(left)

    def _is_worth_grouping(self, span: slice) -> bool:
        """Whether a span is long, and its first queries mix their sources."""
        if span.stop - span.start <= threshold(2**16, lowered=500):
            return False
        sources = self._columns[0][span][: 16 * _LONG_RUN]
        return int(np.count_nonzero(sources[1:] != sources[:-1])) > len(sources) // _LONG_RUN

    def _ask_by_source(self, ask: Callable[..., Array], span: slice, out: Floats) -> Array:
        """Do as `ask` does, with the span's queries in the order of their slots."""
        from ftoracle.paths.runtime.dealing import collect

        queries, vertices = self._dealt(span, out[span]), self._columns[3][span]
        if self._any_vertex:
            given, vertices = vertices, np.empty(len(vertices), np.int32)
            vertices[queries.places] = given
        in_order = Translated(queries.slots, queries.targets, queries.edges, vertices)
        rest = ask(in_order.where, slice(0, len(vertices)), queries.answers)
        collect(queries.answers, queries.places, out[span])
        return span.start + np.flatnonzero(np.isin(queries.places, rest)) if len(rest) else rest

    def _dealt(self, span: slice, spare: Floats) -> Dealt:
        """Deal out the queries as they were given if that can be done, and else translated."""
        from ftoracle.paths.runtime.dealing import Numbering, dealt

        graph, slots = self._graph, np.arange(len(self._known.roots), dtype=np.int32)
        indices = Numbering(0, graph.n, slots, len(slots), -1 - len(self.closures), graph.m)
        queries = None
        if self._first_name is not None:
            names = indices._replace(first_name=self._first_name, slot_of=self._known.by_vertex)
            queries = dealt([column[span] for column in self._columns[:3]], names, spare)
        queries = queries or dealt(self.translated(span)[:3], indices, spare)
        assert queries
        return queries


def _pieces(span: slice, size: int) -> list[slice]:
    starts = range(span.start, span.stop, size)
    return [slice(start, min(start + size, span.stop)) for start in starts]


def _look_up(queries: Translated, answers: Answers, has_vertices: bool) -> tuple[Floats, Array]:
    """Answer the single failures that the tables cover; also return the places of the others."""
    slots, targets, edges, vertices = queries
    tabled = (vertices >= 0) & (edges == -1) & has_vertices
    if tabled.all():
        return answers.distances_without(slots, targets, np.array(vertices)), np.empty(0, np.intp)
    out, plain = np.empty(len(slots)), (vertices < 0) & (edges > FIRST_CLOSURE)
    if tabled.any():
        some = queries.where(tabled)
        out[tabled] = answers.distances_without(some.slots, some.targets, some.vertices)
    if plain.any():
        out[plain] = answers.distances(slots[plain], targets[plain], edges[plain])
    return out, np.flatnonzero(~(plain | tabled))


def _are_integers(graph: Graph, names: Array) -> bool:
    return names.dtype != object and isinstance(graph.names, IntegerNames)


def _early_if_slow(
    graph: Graph, names: Array, find: Callable[[Array], Indices]
) -> tuple[Array, Callable[[Array], Indices]]:
    """Return a column of names, or already of indices, and what turns a piece of it into indices.

    Text is slow to look up, so that is done before broadcasting repeats it. Integers are quickest
    looked up a piece at a time, while they are in the cache.
    """
    if _are_integers(graph, names):
        return names, find
    return find(names.ravel()).reshape(names.shape), as_indices
