"""Recomputing with scipy: the unit of time D, the plainest rival, and the judge of answers."""

import statistics
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ftoracle import Graph
from ftoracle.support.arrays import Array, Floats, offsets
from ftoracle_verify.measuring.timing import Effort, Result, timed

_TOLERANCE = 1e-9
_DIJKSTRAS = 5


class Arcs(NamedTuple):
    """The directions that can be travelled. `of_edge[e]` has the two of an edge, or one twice."""

    tails: Array
    heads: Array
    weights: Floats
    of_edge: Array

    @classmethod
    def of(cls, graph: Graph) -> "Arcs":
        """List the arcs in the order of their tails."""
        weights = np.stack([graph.weights, graph.reverse_weights], axis=1).ravel()
        tails, heads = graph.ends.ravel(), graph.ends[:, ::-1].ravel()
        kept = np.flatnonzero(np.isfinite(weights))
        kept = kept[np.argsort(tails[kept], kind="stable")]
        place = np.full(2 * graph.m, -1, np.int32)
        place[kept] = np.arange(len(kept))
        of_edge = place.reshape(-1, 2)
        of_edge = np.where(of_edge < 0, of_edge[:, :1], of_edge)
        return cls(tails[kept], heads[kept], weights[kept], of_edge)


class Recomputer:
    """Dijkstra on a sparse matrix whose failed entries are made infinite in place."""

    def __init__(self, graph: Graph) -> None:
        tails, heads, self._weights, self._of_edge = Arcs.of(graph)
        first = offsets(np.bincount(tails, minlength=graph.n)).astype(np.int32)
        # Given in CSR form, so that parallel edges are not summed and zeros stay edges.
        self._matrix = csr_array((self._weights.copy(), heads, first), (graph.n, graph.n))
        self._zones = graph.zones
        self.nbytes = sum(array.nbytes for array in (self._weights, heads, first, self._of_edge))

    def distances(self, roots: Any, edges: Any = (), vertices: Any = ()) -> Floats:
        """Return the distances from one root, or from the nearest of several, without these."""
        roots, vertices = np.atleast_1d(roots), np.asarray(vertices, int)
        stops = np.append(np.setdiff1d(self._zones, roots), vertices).tolist()
        first, data = self._matrix.indptr, self._matrix.data
        leaving = [np.arange(first[stop], first[stop + 1]) for stop in stops]
        closed = np.concatenate([self._of_edge[np.asarray(edges, int)].ravel(), *leaving])
        data[closed] = np.inf
        found: Floats = dijkstra(self._matrix, indices=roots, min_only=len(roots) > 1).ravel()
        data[closed] = self._weights[closed]
        found[vertices] = np.inf
        return found

    def distance(self, source: int, target: int, *edges: int) -> float:
        """Return one distance without these edges."""
        return float(self.distances(source, edges)[target])

    def nearest(self, source: int, count: int) -> Array:
        """Return the vertices nearest to a source: `count` of them, if it reaches as many."""
        limit, whole = max(self._weights.mean(), _TOLERANCE), self._weights.sum()
        while True:
            found = dijkstra(self._matrix, indices=source, limit=limit)
            reached = np.flatnonzero(np.isfinite(found))
            if len(reached) >= count or limit >= whole:
                return np.asarray(reached[np.argsort(found[reached])[:count]])
            limit *= 4

    def unit(self, sources: Array) -> float:
        """Return D: the median seconds of one Dijkstra from some of the sources, as of now."""
        starts = np.resize(sources, _DIJKSTRAS).tolist()
        return statistics.median(
            timed(partial(dijkstra, self._matrix, indices=start))[0] for start in starts
        )

    def in_units(
        self, function: Callable[[], Result], sources: Array, effort: Effort
    ) -> tuple[Floats, Result]:
        """Return each repeat's time in D, which is taken before and after it, and one result."""
        units, results = [self.unit(sources)], list[Result]()

        def measure() -> float:
            results.clear()
            seconds, result = timed(function)
            results.append(result)
            units.append(self.unit(sources))
            return seconds / statistics.mean(units[-2:])

        return np.array(effort.repeat(measure)), results[0]


def disagreement(answers: Floats, truth: Floats, stretch: float = 1) -> str | None:
    """Describe the answers that are outside their stretch, if any. NaN marks what is unknown."""
    shared = ~(np.isnan(answers) | np.isnan(truth))
    low, high = truth * (1 - _TOLERANCE), truth * stretch * (1 + _TOLERANCE)
    bad = np.flatnonzero(shared & ~((low <= answers) & (answers <= high)))
    if not bad.size:
        return None
    first = f"first {answers[bad[0]]} against {truth[bad[0]]}"
    return f"{len(bad):,} of {shared.sum():,} answers, {first}"
