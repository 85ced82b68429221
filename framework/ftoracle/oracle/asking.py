"""The built oracle: checks and translates queries, then lets the strategy or the search answer."""

from __future__ import annotations

import math
import os
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.closure import Closed
from ftoracle.graph.facing import facing
from ftoracle.graph.names import Name
from ftoracle.graph.route import Route, Walk, route_of
from ftoracle.host.contracts import Answers, Parts
from ftoracle.host.options import Recipe
from ftoracle.oracle.batches import Batch
from ftoracle.oracle.chosen_targets import Targets
from ftoracle.oracle.queries import Failure, as_closed, one_failure
from ftoracle.oracle.saving import write_oracle
from ftoracle.oracle.shortcut import shortened
from ftoracle.oracle.sources import Sources
from ftoracle.paths.repair.guidance import Guide
from ftoracle.paths.repair.searcher import Asked, Searcher
from ftoracle.support.arrays import Array, Floats, Indices, Tables
from ftoracle.support.threads import thread_count
from ftoracle.support.thresholds import threshold

SETTINGS = ("paths", "towards", "nearest", "vertex_failures")


class Oracle:
    """Answers how far a vertex is from a source when something fails.

    One failed edge is looked up in the strategy's tables, and so is one failed vertex if they
    cover that. Any other failure is answered exactly, by searching what it affects.

    Get one from `build` or `load`. It is immutable, and any number of threads may query it.
    `targets` lists the vertices that it answers for, or is None if it answers for all.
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
        self._known = Sources(graph.names, sources, self._nearest)
        self._roots, self._slots = self._known.roots, self._known.slots
        self._targets = Targets(graph.names, recipe.strategy.target_set(tables))
        self.targets = self._targets.listed
        self._target, self._find = self._targets.index, self._targets.find
        first = self._targets.first_name
        self._first_name, self._run = (0, 0) if first is None else (first, graph.n)
        self._edge_count = graph.m
        self._searcher = Searcher.of(facing(graph, self._towards))
        self._answers = self._open()

    def _open(self) -> Answers:
        graph, parts = facing(self.graph, self._towards), Parts(backend=self._recipe.parts.backend)
        return self._recipe.strategy.open(self._tables, graph, self._source_indices, parts)

    def __repr__(self) -> str:
        name, count = self._recipe.strategy.name, len(self.sources)
        sources = f"{count} sources"
        if self._nearest:
            sources = f"the nearest of {sources}"
        if self._towards:
            sources = f"towards {sources}"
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
        facts = {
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
        if self.targets is not None:
            facts["targets"] = list(self.targets)
        return facts

    @shortened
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
            slot, vertex = self._slots.get(source, -1), target - self._first_name
            # The checks below would take longer than the answer.
            if slot >= 0 and (0 <= vertex < self._run or (vertex := self._find(target)) >= 0):
                return self._answers.distance(slot, vertex, failed)
        slot, vertex = self._known.slot(source), self._target(target)
        failure, closed_vertex = self._failure(failed, failed_vertex)
        if isinstance(failure, Closed):
            return self._searcher.distance(self._roots[slot], failure, vertex, self._guide(slot))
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

        `failed` holds edge ids, with -1, None or a mask for none. It may also hold a `Closure` for
        each row, or be one for all. `failed_vertex` holds names, with None or a mask for none.
        Large batches run on `jobs` threads, by default all cores.
        """
        batch = self._batch(sources, targets, failed, failed_vertex)
        threads = thread_count(jobs)
        # In tables this large, even the system's map of their pages falls out of the caches.
        by_source = batch.size > 1 and self.nbytes > threshold(2**26, lowered=0)
        result, rest = batch.looked_up(self._answers, self._vertex_tables, threads, by_source)
        if len(rest):
            asked = batch.for_search(rest)
            result[rest] = self._searcher.distances(self._roots, asked, self._guide, threads)
        return result.reshape(batch.shape)

    def nearest(self, target: Any, failed: Any = None, failed_vertex: Any = None) -> Any:
        """Return the source that is truly nearest, or None when the target is cut off from all.

        A list or array of targets gives a list, with the failures as `distances` takes them.
        """
        roots = self._source_indices[None]
        if not isinstance(target, list | range) and not getattr(target, "shape", ()):
            failure, vertex = self._failure(failed, failed_vertex)
            query = np.zeros(1, np.int32), np.array([self._target(target)])
            [site] = self._searcher.sites(roots, Asked.under(as_closed(failure, vertex), *query))
            return None if site < 0 else self.graph.names[site]
        any_source = None if self._nearest else self.sources[0]
        batch = self._batch(any_source, target, failed, failed_vertex)
        sites = self._searcher.sites(roots, batch.for_search())
        names = np.array(self.graph.names.take(sites), object)
        names[sites < 0] = None
        return names.reshape(batch.shape).tolist()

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
        slot, vertex = self._known.slot(source), self._target(target)
        failure, closed_vertex = self._failure(failed, failed_vertex)
        walk = self._walk(slot, vertex, failure, closed_vertex)
        closed = failure if isinstance(failure, Closed) else None
        return walk and route_of(self.graph, vertex, walk, self._towards, closed)

    def cases(self, sources: Any, targets: Any, failed: Any = None) -> dict[str, Array]:
        """Return, for each branch that the strategy names, a mask of the queries that take it."""
        batch = self._batch(sources, targets, failed, None)
        if batch.closures:
            raise InputError("a Closure takes none of the strategy's branches; pass edge ids")
        masks = self._answers.cases(*batch.translated()[:3])
        return {name: mask.reshape(batch.shape) for name, mask in masks.items()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained file. An earlier file stays whole until this one is."""
        write_oracle(path, self.graph, self._source_indices, self.tables, self._facts, self._recipe)

    def _batch(self, sources: Any, targets: Any, failed: Any, failed_vertex: Any) -> Batch:
        return Batch(
            self.graph, self._known, self._targets, (sources, targets, failed, failed_vertex)
        )

    def _guide(self, slot: int) -> Guide | None:
        """Return what the tables can tell the search about one source. Few strategies have that."""
        guide_of = getattr(self._answers, "guide", None)
        return guide_of(slot) if guide_of else None

    def _failure(self, failed: Any, failed_vertex: Any) -> tuple[int | Closed, int]:
        """Return an edge or a vertex, where the tables cover the failure, or else a closure."""
        failure = one_failure(self.graph, failed)
        if failed_vertex is None:
            return failure, -1
        vertex = self.graph.names.index(failed_vertex)
        if self._vertex_tables and isinstance(failure, int) and failure < 0:
            return failure, vertex
        return as_closed(failure, vertex), -1

    def _walk(self, slot: int, target: int, failure: int | Closed, vertex: int) -> Walk | None:
        if not self._paths and not isinstance(failure, Closed) and vertex < 0:
            raise InputError("this oracle has no paths; build it with `paths=True`")
        # Where sites tie, an exact route must start at the one that `nearest` names.
        if isinstance(failure, Closed) or not self._paths or (self._nearest and self.stretch == 1):
            return self._searcher.walk(self._roots[slot], as_closed(failure, vertex), target)
        answers = self._answers
        if vertex >= 0:
            reached = answers.distance_without(slot, target, vertex) < math.inf
            return answers.walk_without(slot, target, vertex) if reached else None
        reached = answers.distance(slot, target, failure) < math.inf
        return answers.walk(slot, target, failure) if reached else None
