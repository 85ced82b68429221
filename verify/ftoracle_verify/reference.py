"""Distances by igraph on the graph with an edge deleted. No oracle code is used here."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import igraph
import numpy as np

from ftoracle import Graph
from ftoracle.support.arrays import Array, Floats

RELATIVE_ERROR = 1e-9
_EXACT_TOTAL = 2.0**53 / 16  # whole weights add up exactly, even along a stretched walk


class Reference:
    """One graph in igraph. Vertices are indices, and a failure is an edge id or -1."""

    def __init__(self, n: int, ends: Array, weights: Floats) -> None:
        self.n, self.ends, self.weights = n, ends, weights
        self._graph = igraph.Graph(n, ends.tolist())
        self._weights = weights.tolist()

    @classmethod
    def of(cls, graph: Graph) -> Reference:
        """Copy the edge list of a graph."""
        return cls(graph.n, graph.ends, graph.weights)

    @cached_property
    def tolerance(self) -> float:
        """The relative error that an answer may have: none with whole weights."""
        whole = (self.weights % 1 == 0).all() and self.weights.sum() < _EXACT_TOTAL
        return 0.0 if whole else RELATIVE_ERROR

    @cached_property
    def components(self) -> Array:
        """A label for the component of each vertex."""
        return np.array(self._graph.connected_components().membership)

    def reached(self, sources: Any) -> Array:
        """Return a mask of the vertices that can reach a source."""
        return np.isin(self.components, self.components[sources])

    def distances(self, sources: Any, failed: int = -1) -> Floats:
        """Return one row of distances for each source."""
        graph, weights = self._without(failed)
        return np.array(graph.distances(np.asarray(sources).tolist(), weights=weights), float)

    def distance(self, source: int, target: int, failed: int = -1) -> float:
        """Return one distance."""
        if source == target:
            return 0.0
        graph, weights = self._without(failed)
        return float(graph.distances(source, target, weights=weights)[0][0])

    def equal(self, value: float, truth: float) -> bool:
        """Whether a value is right, within the tolerance."""
        return math.isclose(value, truth, rel_tol=self.tolerance)

    def on_route(self, intact: Floats, edges: Array) -> Array:
        """Return, by edge, source and target, whether the edge is on some shortest route.

        `intact` is `distances(sources)`. Round-off and zero weights can only add edges.
        """
        vertices, position = np.unique(self.ends[edges], return_inverse=True)
        onward = self.distances(vertices).reshape(-1, self.n)[position.reshape(-1, 2)]
        inward = intact.T[self.ends[edges]] + self.weights[edges, None, None]
        through = (inward[:, :, :, None] + onward[:, ::-1, None, :]).min(axis=1)
        proper = self.ends[edges, 0] != self.ends[edges, 1]
        tight = (through <= intact * (1 + self.tolerance)) & np.isfinite(intact)
        return np.asarray(tight & proper[:, None, None])

    def route_failures(
        self, sources: Array, count: int, rng: np.random.Generator
    ) -> list[tuple[int, int]]:
        """Draw pairs of a source and a random edge on its route to a random vertex."""
        sizes = np.bincount(self.components)[self.components[sources]]
        drawn = rng.choice(sources[sizes > 1], count) if (sizes > 1).any() else sources[:0]
        pairs = []
        for source, times in zip(*np.unique(drawn, return_counts=True), strict=True):
            others = np.flatnonzero(self.reached([source]) & (np.arange(self.n) != source))
            targets = rng.choice(others, times).tolist()
            routes = self._graph.get_shortest_paths(
                int(source), targets, weights=self._weights, output="epath"
            )
            pairs += [(int(source), route[rng.integers(len(route))]) for route in routes]
        return pairs

    def hops_to_nearest(self, targets: Array) -> Floats:
        """Return each vertex's fewest hops on a shortest route to a nearest target."""
        hub = [(self.n, target) for target in targets.tolist()]
        joined = igraph.Graph(self.n + 1, self.ends.tolist() + hub)
        nearest = joined.distances(self.n, weights=self._weights + [0.0] * len(hub))[0]
        arcs = self.tight_arcs(np.array(nearest, float)).tolist()
        forest = igraph.Graph(self.n + 1, arcs + hub, directed=True)
        hops: Floats = np.array(forest.distances(self.n, mode="out")[0][: self.n], float)
        return hops - 1

    def tight_arcs(self, distance: Floats) -> Array:
        """Return the (tail, head) of every arc that lies on a shortest route with these labels."""
        arcs = np.concatenate([self.ends, self.ends[:, ::-1]])
        through = distance[arcs[:, 0]] + np.tile(self.weights, 2)
        tight = np.isfinite(through) & (through <= distance[arcs[:, 1]] * (1 + self.tolerance))
        return np.asarray(arcs[tight])

    def _without(self, failed: int) -> tuple[Any, list[float] | None]:
        if failed < 0:
            return self._graph, self._weights or None
        graph = self._graph.copy()
        graph.delete_edges(failed)
        return graph, self._weights[:failed] + self._weights[failed + 1 :] or None
