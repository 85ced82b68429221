"""The built oracle: checks and translates queries, then lets the strategy or the search answer."""

from __future__ import annotations

import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.closure import Closed, Closure, resolve
from ftoracle.graph.facing import facing
from ftoracle.graph.names import Name
from ftoracle.graph.route import Route, Walk, route_of
from ftoracle.host.contracts import Answers, Parts
from ftoracle.host.options import Recipe
from ftoracle.oracle.queries import Failure, as_closed, broadcast, edge_ids, one_failure, vertex_ids
from ftoracle.oracle.saving import write_oracle
from ftoracle.paths.searcher import Searcher
from ftoracle.support.arrays import Array, Floats, Indices, Tables
from ftoracle.support.threads import thread_count

SETTINGS = ("paths", "towards", "nearest", "vertex_failures")

_CHUNK = 16_384  # queries per call of a plugin: its temporaries then stay in cache
_CHUNKS_PER_THREAD = 4  # the least that is worth starting a thread for


class Oracle:
    """Answers how far a vertex is from a source when something fails.

    One failed edge is looked up in the strategy's tables, and so is one failed vertex if they
    cover that. Any other failure is answered exactly, by searching what it affects.

    Get one from `build` or `load`. It is immutable, and any number of threads may query it.
    """

    def __init__(
        self, graph: Graph, sources: Indices, recipe: Recipe, tables: Tables, facts: dict[str, Any]
    ) -> None:
        self.graph = graph
        self.sources = graph.names.take(sources)
        self.stretch = float(recipe.strategy.stretch)
        self._tables = tables
        self._recipe, self._facts, self._source_indices = recipe, facts, sources
        self._paths, self._towards, self._nearest, self._vertex_tables = (
            bool(facts.get(setting)) for setting in SETTINGS
        )
        self._roots = sources.reshape((1, -1) if self._nearest else (-1, 1))
        self._slots: dict[Name | None, int] = (
            {None: 0} if self._nearest else {name: slot for slot, name in enumerate(self.sources)}
        )
        self._vertex, self._find, self._edge_count = graph.names.index, graph.names.find, graph.m
        self._searcher = Searcher.of(facing(graph, self._towards))
        self._answers = self._open()

    def _open(self) -> Answers:
        graph, parts = facing(self.graph, self._towards), Parts(backend=self._recipe.parts.backend)
        return self._recipe.strategy.open(self._tables, graph, self._source_indices, parts)

    def __repr__(self) -> str:
        name, count = self._recipe.strategy.name, len(self.sources)
        sources = f"{'towards ' * self._towards}{'the nearest of ' * self._nearest}{count} sources"
        return f"<Oracle: {name}, stretch {self.stretch:g}, {sources}, {self.graph!r}>"

    @property
    def tables(self) -> Tables:
        """The strategy's read-only arrays, by name. Their layout is the strategy's own."""
        return self._tables

    @property
    def nbytes(self) -> int:
        """The bytes in the oracle's tables. The graph, which a saved file also holds, is extra."""
        return sum(table.nbytes for table in self.tables.values())

    def info(self) -> dict[str, Any]:
        """Return how the oracle was built and how large it is, as JSON data."""
        plugins = self._facts["plugins"]
        kinds = ("strategy", "sampler", "backend")
        return {
            **{kind: plugins.get(kind, {}).get("name") for kind in kinds},
            "options": {
                f"{kind}.{name}": value
                for kind, plugin in plugins.items()
                for name, value in plugin["options"].items()
            },
            "stretch": self.stretch,
            "seed": self._facts["seed"],
            **{setting: bool(self._facts.get(setting)) for setting in SETTINGS},
            "directed": self.graph.directed,
            "vertices": self.graph.n,
            "edges": self.graph.m,
            "sources": list(self.sources),
            "landmarks": [
                len(level) for level in self._recipe.strategy.landmark_sets(self._tables)
            ],
            "nbytes": self.nbytes,
        }

    def distance(
        self,
        source: Name | None,
        target: Name,
        failed: Failure = None,
        failed_vertex: Name | None = None,
    ) -> float:
        """Return the distance, at most `stretch` times too long, or `math.inf` when cut off.

        `source` is None if the oracle was built with `nearest`. `failed` is an edge id, a label
        as text, a pair of vertices, a `Closure` or None. A pair names the edge that
        `Graph.edge_id` finds, and is no failure if there is none.
        """
        if (
            type(failed) is type(target) is int
            and (type(source) is int or source is None)
            and failed_vertex is None
            and -1 <= failed < self._edge_count
        ):
            slot, vertex = self._slots.get(source, -1), self._find(target)
            if slot >= 0 and vertex >= 0:  # the checks below would take longer than the answer
                return self._answers.distance(slot, vertex, failed)
        slot, vertex = self._slot(source), self._vertex(target)
        failure, closed_vertex = self._failure(failed, failed_vertex)
        if isinstance(failure, Closed):
            return self._searcher.distance(self._roots[slot], failure, vertex)
        if closed_vertex >= 0:
            return self._answers.distance_without(slot, vertex, closed_vertex)
        return self._answers.distance(slot, vertex, failure)

    def distances(
        self,
        sources: Any,
        targets: Any,
        failed: Any = None,
        *,
        failed_vertex: Any = None,
        jobs: int | None = None,
    ) -> Floats:
        """Answer arrays of queries, broadcast together.

        `failed` holds edge ids, with -1, None or a mask for none, or is one `Closure` for all.
        `failed_vertex` holds names, with None or a mask for none. Large batches run on `jobs`
        threads, by default all cores.
        """
        shape, columns = self._columns(sources, targets, failed, failed_vertex)
        threads = thread_count(jobs)
        if isinstance(failed, Closure):
            return self._search(self._roots, failed, *self._translate(*columns))[0].reshape(shape)
        result = np.empty(math.prod(shape))

        def answer(start: int) -> None:
            chunk = slice(start, start + _CHUNK)
            *queries, vertices = self._translate(*(column[chunk] for column in columns))
            if failed_vertex is None:
                result[chunk] = self._answers.distances(*queries)
            else:
                result[chunk] = self._without_vertices(queries, vertices)

        starts = range(0, len(result), _CHUNK)
        threads = min(threads, len(starts) // _CHUNKS_PER_THREAD)
        if threads > 1:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(answer, starts))
        else:
            for start in starts:
                answer(start)
        return result.reshape(shape)

    def nearest(self, target: Any, failed: Any = None, failed_vertex: Any = None) -> Any:
        """Return the source that is truly nearest, or None when the target is cut off from all.

        A list or array of targets gives a list, with the failures as `distances` takes them.
        """
        roots = self._source_indices[None]
        if not isinstance(target, list | range) and not getattr(target, "shape", ()):
            failure, vertex = self._failure(failed, failed_vertex)
            query = np.zeros(1, np.int32), np.array([self._vertex(target)])
            [site] = self._searcher.under(as_closed(failure, vertex), roots, *query)[1]
            return None if site < 0 else self.graph.names[site]
        any_source = None if self._nearest else self.sources[0]
        shape, columns = self._columns(any_source, target, failed, failed_vertex)
        sites = self._search(roots, failed, *self._translate(*columns))[1]
        names = np.array(self.graph.names.take(sites), object)
        names[sites < 0] = None
        return names.reshape(shape).tolist()

    def path(
        self,
        source: Name | None,
        target: Name,
        failed: Failure = None,
        failed_vertex: Name | None = None,
    ) -> Route | None:
        """Return a walk in travel order that avoids the failure and weighs `distance`.

        It is None when the target is cut off. What the tables answer needs `paths=True`.
        """
        slot, vertex = self._slot(source), self._vertex(target)
        failure, closed_vertex = self._failure(failed, failed_vertex)
        walk = self._walk(slot, vertex, failure, closed_vertex)
        closed = failure if isinstance(failure, Closed) else None
        return walk and route_of(self.graph, vertex, walk, self._towards, closed)

    def cases(self, sources: Any, targets: Any, failed: Any = None) -> dict[str, Array]:
        """Return, for each branch that the strategy names, a mask of the queries that take it."""
        if isinstance(failed, Closure):
            raise InputError("a Closure takes none of the strategy's branches; pass edge ids")
        shape, columns = self._columns(sources, targets, failed, None)
        masks = self._answers.cases(*self._translate(*columns)[:3])
        return {name: mask.reshape(shape) for name, mask in masks.items()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained file. An earlier file stays whole until this one is."""
        write_oracle(path, self.graph, self._source_indices, self.tables, self._facts)

    def _failure(self, failed: Any, failed_vertex: Any) -> tuple[int | Closed, int]:
        """Return an edge or a vertex, where the tables cover the failure, or else a closure."""
        failure = one_failure(self.graph, failed)
        if failed_vertex is None:
            return failure, -1
        vertex = self._vertex(failed_vertex)
        if self._vertex_tables and isinstance(failure, int) and failure < 0:
            return failure, vertex
        return as_closed(failure, vertex), -1

    def _walk(self, slot: int, target: int, failure: int | Closed, vertex: int) -> Walk | None:
        if not self._paths and not isinstance(failure, Closed) and vertex < 0:
            raise InputError("this oracle has no paths; build it with paths=True or --paths")
        # Where sites tie, an exact route must start at the one that `nearest` names.
        if isinstance(failure, Closed) or not self._paths or (self._nearest and self.stretch == 1):
            return self._searcher.walk(self._roots[slot], as_closed(failure, vertex), target)
        answers = self._answers
        if vertex >= 0:
            reached = answers.distance_without(slot, target, vertex) < math.inf
            return answers.walk_without(slot, target, vertex) if reached else None
        reached = answers.distance(slot, target, failure) < math.inf
        return answers.walk(slot, target, failure) if reached else None

    def _without_vertices(self, queries: list[Indices], vertices: Indices) -> Floats:
        slots, targets, edges = queries
        plain = vertices < 0
        tabled = ~plain & (edges < 0) & self._vertex_tables
        if tabled.all():
            return self._answers.distances_without(slots, targets, np.array(vertices))
        result, rest = np.empty(len(slots)), ~(plain | tabled)
        if plain.any():
            result[plain] = self._answers.distances(slots[plain], targets[plain], edges[plain])
        if tabled.any():
            some = slots[tabled], targets[tabled], vertices[tabled]
            result[tabled] = self._answers.distances_without(*some)
        others = (column[rest] for column in (slots, targets, edges, vertices))
        result[rest] = self._searcher.distances(self._roots, *others)[0]
        return result

    def _search(self, roots: Indices, failed: Any, *queries: Indices) -> tuple[Floats, Indices]:
        slots, targets, _, vertices = queries
        if not isinstance(failed, Closure):
            return self._searcher.distances(roots, *queries)
        closed = resolve(failed, self.graph)
        dist, site = np.empty(len(slots)), np.empty(len(slots), np.int32)
        for vertex in np.unique(vertices).tolist():
            some = vertices == vertex
            query = as_closed(closed, vertex), roots, slots[some], targets[some]
            dist[some], site[some] = self._searcher.under(*query)
        return dist, site

    def _slot(self, source: Any) -> int:
        plain = type(source) is int or type(source) is str or source is None
        slot = self._slots.get(source) if plain else None
        if slot is None:
            self._check_kind_of_source(source)
            slot = int(self._slot_of_vertex[self._vertex(source)])
            if slot < 0:
                raise self._not_a_source(self._vertex(source))
        return slot

    @cached_property
    def _slot_of_vertex(self) -> Indices:
        slots = np.full(self.graph.n, -1, np.int32)
        slots[self._source_indices] = np.arange(len(self.sources))
        return slots

    def _check_kind_of_source(self, source: Any) -> None:
        if self._nearest and source is not None:
            raise InputError(
                "this oracle answers only for the nearest site; pass None as the source "
                "(the word `nearest` on the command line), or build it without nearest"
            )
        if source is None and not self._nearest:
            raise InputError("the source is None; name one, or build the oracle with nearest=True")

    def _not_a_source(self, vertex: int) -> InputError:
        known = ", ".join(map(repr, self.sources[:8])) + (", ..." if self.sources[8:] else "")
        return InputError(
            f"{self.graph.names[vertex]!r} is not a source of this oracle; "
            f"use one of {known}, or build again with it"
        )

    def _columns(
        self, sources: Any, targets: Any, failed: Any, failed_vertex: Any
    ) -> tuple[tuple[int, ...], list[Array]]:
        if self._nearest and np.all(np.equal(np.asarray(sources, object), np.array(None))):
            sources = np.zeros(np.shape(sources), np.int32)
        else:
            self._check_kind_of_source(sources)
        return broadcast(
            sources=self.graph.names.array(sources),
            targets=self.graph.names.array(targets),
            failed=edge_ids(self.graph, None if isinstance(failed, Closure) else failed),
            failed_vertex=vertex_ids(self.graph, failed_vertex),
        )

    def _translate(
        self, sources: Array, targets: Array, failed: Array, failed_vertex: Indices
    ) -> tuple[Indices, Indices, Indices, Indices]:
        if self._nearest:
            slots = np.zeros(len(sources), np.int32)
        else:
            vertices = self.graph.names.indices(sources)
            slots = self._slot_of_vertex.take(vertices)
            if slots.min(initial=0) < 0:
                raise self._not_a_source(int(vertices[slots.argmin()]))
        for extreme in (failed.min(initial=-1), failed.max(initial=-1)):
            one_failure(self.graph, int(extreme))
        return slots, self.graph.names.indices(targets), failed.astype(np.int32), failed_vertex
