"""The baseline: no oracle, and one run of scipy's Dijkstra for every query."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ftoracle import Graph
from ftoracle.support.arrays import offsets


class Recomputer:
    """Keeps both arcs of every edge. The matrix is laid out by hand, or parallel ones add up."""

    def __init__(self, graph: Graph) -> None:
        tails, heads = graph.ends.T.ravel(), graph.ends[:, ::-1].T.ravel()
        order = np.argsort(tails, kind="stable")
        starts = offsets(np.bincount(tails, minlength=graph.n)).astype(np.int32)
        arrays = np.tile(graph.weights, 2)[order], heads[order], starts
        self._matrix = csr_array(arrays, shape=(graph.n, graph.n))
        self._arcs = np.argsort(order).reshape(2, -1).T
        self._weights = graph.weights

    def distance(self, source: int, target: int, failed: int) -> float:
        """Search the graph in which the failed edge is infinitely long."""
        self._matrix.data[self._arcs[failed]] = np.inf
        try:
            return float(dijkstra(self._matrix, indices=source)[target])
        finally:
            self._matrix.data[self._arcs[failed]] = self._weights[failed]
