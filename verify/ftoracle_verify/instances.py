"""A graph with its sources: the input of every check."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ftoracle import Graph, InputError
from ftoracle.graph.names import name_array
from ftoracle.support.arrays import Array, offsets
from ftoracle.support.units import number_text


@dataclass(frozen=True, eq=False)
class Instance:
    """A graph in which every vertex has a role.

    `level` is 0 for a plain vertex, 1 for a placed landmark and 2 for one that is also in the
    upper layer; where all are 0, the sampler picks. `piece` numbers the graphs that were packed
    into this one. A query stays within a piece.
    """

    graph: Graph
    is_source: Array
    level: Array
    piece: Array
    seed: int

    @classmethod
    def of(cls, graph: Graph, sources: Any, seed: int = 0) -> Instance:
        """Return one piece without placed landmarks. `sources` are vertex indices."""
        is_source = np.isin(np.arange(graph.n), sources)
        return cls(graph, is_source, np.zeros(graph.n, int), np.zeros(graph.n, int), seed)

    @cached_property
    def sources(self) -> Array:
        """The indices of the sources."""
        return np.flatnonzero(self.is_source).astype(np.int32)

    @cached_property
    def names(self) -> Array:
        """The name of each vertex."""
        return name_array(list(self.graph.names))

    def placed(self, lower: Any, upper: Any) -> Instance:
        """Return a copy with landmarks at these indices. The upper ones are in both layers."""
        level = np.zeros(self.graph.n, int)
        level[lower], level[upper] = 1, 2
        return replace(self, level=level)

    def restricted(self, vertices: Array, edges: Array | None = None) -> Instance:
        """Return what is left when only the vertices and edges in these masks are kept."""
        kept = vertices[self.graph.ends].all(axis=1) & (True if edges is None else edges)
        u, v = self.names[self.graph.ends[kept]].T
        graph = Graph.from_edges(u, v, self.graph.weights[kept], vertices=self.names[vertices])
        old = self.graph.names.indices(list(graph.names))
        return Instance(graph, self.is_source[old], self.level[old], self.piece[old], self.seed)

    def query_text(self, source: int, target: int, failed: int) -> str:
        """Describe a query, given by indices, in the names of the graph."""
        ends = f"from {self.graph.names[source]!r} to {self.graph.names[target]!r}"
        if failed < 0:
            return f"{ends} with no failure"
        u, v, weight = self.graph.edge(failed)
        return f"{ends} without edge {failed} ({u!r} - {v!r}, weight {number_text(weight)})"

    def encode(self) -> str:
        """Return the JSON that `decode` reads."""
        edges = map(self.graph.edge, range(self.graph.m))
        data = {
            "vertices": self.names.tolist(),
            "edges": [[u, v, int(w) if w.is_integer() and w < 1e16 else w] for u, v, w in edges],
            "sources": self.names[self.is_source].tolist(),
            "landmarks": self.names[self.level > 0].tolist(),
            "upper_landmarks": self.names[self.level > 1].tolist(),
            "seed": self.seed,
        }
        return json.dumps({k: v for k, v in data.items() if v != []}, separators=(",", ":"))

    @classmethod
    def decode(cls, text: str) -> Instance:
        """Read the argument of `--replay`."""
        try:
            data = json.loads(text)
            u, v, w = list(zip(*data.get("edges", []), strict=True)) or ((), (), ())
            graph = Graph.from_edges(u, v, w, vertices=data.get("vertices", ()))
            sources, lower, upper = (
                graph.names.indices(data.get(key, []))
                for key in ("sources", "landmarks", "upper_landmarks")
            )
            seed = int(data.get("seed", 0))
            if not sources.size or seed < 0:
                raise ValueError("it needs a source, and a seed of 0 or more")
        except (AttributeError, OverflowError, TypeError, ValueError) as error:
            raise InputError(
                f"cannot replay that text ({error}); copy it whole from the report of a failure"
            ) from None
        return cls.of(graph, sources, seed).placed(lower, upper)


def numbered(n: int, ends: Any, weights: Any) -> Graph:
    """Return the graph on the vertices 0..n-1, whose names equal their indices."""
    u, v = np.array(ends, np.int64).reshape(-1, 2).T
    return Graph.from_edges(u, v, np.asarray(weights, float), vertices=np.arange(n))


def packed(parts: Sequence[Instance]) -> Instance:
    """Return the disjoint union, so that one build serves many small graphs."""
    sizes = np.array([part.graph.n for part in parts])
    first = offsets(sizes)
    ends = np.concatenate([part.graph.ends + at for part, at in zip(parts, first, strict=False)])
    return Instance(
        numbered(int(first[-1]), ends, np.concatenate([part.graph.weights for part in parts])),
        np.concatenate([part.is_source for part in parts]),
        np.concatenate([part.level for part in parts]),
        np.repeat(np.arange(len(parts)), sizes),
        parts[0].seed,
    )
