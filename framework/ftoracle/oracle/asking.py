"""The built oracle: checks and translates queries, then lets the strategy answer."""

from __future__ import annotations

import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.model import Graph, no_such_edge
from ftoracle.graph.names import Name, name_array
from ftoracle.graph.route import Route, route_of
from ftoracle.host.contracts import Answers, Parts
from ftoracle.host.options import Recipe
from ftoracle.oracle.saving import write_oracle
from ftoracle.support.arrays import Array, Floats, Indices, Tables
from ftoracle.support.threads import thread_count

Failure: TypeAlias = tuple[Name, Name] | int | None

_CHUNK = 16_384  # queries per call of a plugin: its temporaries then stay in cache
_CHUNKS_PER_THREAD = 4  # the least that is worth starting a thread for


class Oracle:
    """Answers how far a vertex is from a source when one edge fails.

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
        self._slots = {name: slot for slot, name in enumerate(self.sources)}
        self._vertex, self._find, self._edge_count = graph.names.index, graph.names.find, graph.m
        self._answers = self._open()

    def _open(self) -> Answers:
        parts = Parts(backend=self._recipe.parts.backend)
        return self._recipe.strategy.open(self._tables, self.graph, self._source_indices, parts)

    def __repr__(self) -> str:
        name, count = self._recipe.strategy.name, len(self.sources)
        return f"<Oracle: {name}, stretch {self.stretch:g}, {count} sources, {self.graph!r}>"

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
            "paths": self._facts["paths"],
            "vertices": self.graph.n,
            "edges": self.graph.m,
            "sources": list(self.sources),
            "landmarks": [
                len(level) for level in self._recipe.strategy.landmark_sets(self._tables)
            ],
            "nbytes": self.nbytes,
        }

    def distance(self, source: Name, target: Name, failed: Failure = None) -> float:
        """Return the distance, at most `stretch` times too long, or `math.inf` when cut off.

        `failed` is an edge id, None, or a pair of vertices. A pair names the lightest edge
        between them, and is no failure if there is none.
        """
        if type(source) is type(target) is type(failed) is int and -1 <= failed < self._edge_count:
            slot, vertex = self._slots.get(source, -1), self._find(target)
            if slot >= 0 and vertex >= 0:  # the checks below would take longer than the answer
                return self._answers.distance(slot, vertex, failed)
        return self._answers.distance(self._slot(source), self._vertex(target), self._edge(failed))

    def distances(
        self, sources: Any, targets: Any, failed: Any = None, *, jobs: int | None = None
    ) -> Floats:
        """Answer arrays of queries, broadcast together. `failed` holds edge ids, -1 for none.

        Large batches run on `jobs` threads, by default all cores.
        """
        shape, columns = self._broadcast(sources, targets, failed)
        result = np.empty(math.prod(shape))

        def answer(start: int) -> None:
            chunk = slice(start, start + _CHUNK)
            queries = self._translate(*(column[chunk] for column in columns))
            result[chunk] = self._answers.distances(*queries)

        starts = range(0, len(result), _CHUNK)
        threads = min(thread_count(jobs), len(starts) // _CHUNKS_PER_THREAD)
        if threads > 1:
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(answer, starts))
        else:
            for start in starts:
                answer(start)
        return result.reshape(shape)

    def path(self, source: Name, target: Name, failed: Failure = None) -> Route | None:
        """Return a walk that avoids `failed` and weighs `distance`, or None when cut off."""
        if not self._facts["paths"]:
            raise InputError("this oracle has no paths; build it with paths=True or --paths")
        query = self._slot(source), self._vertex(target), self._edge(failed)
        if self._answers.distance(*query) == math.inf:
            return None
        return route_of(self.graph, int(self._source_indices[query[0]]), self._answers.walk(*query))

    def cases(self, sources: Any, targets: Any, failed: Any = None) -> dict[str, Array]:
        """Return, for each branch that the strategy names, a mask of the queries that take it."""
        shape, columns = self._broadcast(sources, targets, failed)
        masks = self._answers.cases(*self._translate(*columns))
        return {name: mask.reshape(shape) for name, mask in masks.items()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained file. An earlier file stays whole until this one is."""
        write_oracle(path, self.graph, self._source_indices, self.tables, self._facts)

    def _slot(self, source: Name) -> int:
        slot = self._slots.get(source) if type(source) is int or type(source) is str else None
        if slot is None:
            slot = int(self._slot_of_vertex[self._vertex(source)])
            if slot < 0:
                raise self._not_a_source(self._vertex(source))
        return slot

    def _edge(self, failed: Any) -> int:
        if type(failed) is not int:
            if failed is None:
                return -1
            if isinstance(failed, tuple | list | np.ndarray) and len(failed) == 2:
                return self.graph.edge_id(failed[0], failed[1])
            if not isinstance(failed, np.integer):
                raise InputError(
                    f"failed is {failed!r}; pass one edge, as a pair of vertices or an id, or None"
                )
            failed = int(failed)
        if not -1 <= failed < self._edge_count:
            raise no_such_edge(self.graph, failed)
        return failed  # type: ignore[no-any-return]

    @cached_property
    def _slot_of_vertex(self) -> Indices:
        slots = np.full(self.graph.n, -1, np.int32)
        slots[self._source_indices] = np.arange(len(self.sources))
        return slots

    def _not_a_source(self, vertex: int) -> InputError:
        known = ", ".join(map(repr, self.sources[:8])) + (", ..." if self.sources[8:] else "")
        return InputError(
            f"{self.graph.names[vertex]!r} is not a source of this oracle; "
            f"use one of {known}, or build again with it"
        )

    def _broadcast(
        self, sources: Any, targets: Any, failed: Any
    ) -> tuple[tuple[int, ...], list[Array]]:
        columns = [name_array(sources), name_array(targets), _edge_ids(failed)]
        try:
            shape = np.broadcast_shapes(*(column.shape for column in columns))
        except ValueError:
            shapes = ", ".join(str(column.shape) for column in columns)
            raise InputError(
                f"sources, targets and failed have the shapes {shapes}; give them one length"
            ) from None
        return shape, [np.broadcast_to(column, shape).reshape(-1) for column in columns]

    def _translate(
        self, sources: Array, targets: Array, failed: Array
    ) -> tuple[Indices, Indices, Indices]:
        vertices = self.graph.names.indices(sources)
        slots = self._slot_of_vertex.take(vertices)
        if slots.min(initial=0) < 0:
            raise self._not_a_source(int(vertices[slots.argmin()]))
        for extreme in (failed.min(initial=-1), failed.max(initial=-1)):
            self._edge(int(extreme))
        return slots, self.graph.names.indices(targets), failed.astype(np.int32)


def _edge_ids(failed: Any) -> Array:
    if isinstance(failed, tuple) and len(failed) == 2:  # as ids, it would be a silent misread
        raise InputError(
            f"failed is the pair {failed!r}, but a batch takes edge ids; "
            "pass graph.edge_id(u, v), or a list of ids"
        )
    if not hasattr(failed, "__array__"):
        given = np.array(failed, object)
        failed = np.array(np.where(np.equal(given, np.array(None)), -1, given).tolist(), object)
    try:
        ids = name_array(failed)
    except InputError:
        ids = None
    if ids is None or ids.dtype == object:
        raise InputError(
            "failed must hold edge ids, with -1 for none; graph.edge_id(u, v) finds an id"
        )
    return ids
