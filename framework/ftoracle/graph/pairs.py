"""Finds the edges between two vertices."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from ftoracle.support.arrays import Array, Floats, Indices, flat_view, offsets


class Pairs:
    """Edges sorted by their two ends, and then in the order in which a pair names them.

    That is by the weight from the first vertex to the second, then the weight back, then the id.
    An undirected graph lists each edge once, from its lower end; a directed one from both.
    """

    def __init__(self, n: int, ends: Indices, weights: Floats, backward: Floats | None) -> None:
        self._n, self._undirected = n, backward is None
        edges = np.arange(len(weights), dtype=np.int32)
        ties: list[Array] = [weights]
        if backward is None:
            tails, heads = np.minimum(*ends.T), np.maximum(*ends.T)
        else:
            proper = np.flatnonzero(np.not_equal(*ends.T)).astype(np.int32)
            tails, heads = np.concatenate([ends, ends[proper, ::-1]]).T
            edges = np.append(edges, proper)
            there, back = np.append(weights, backward[proper]), np.append(backward, weights[proper])
            ties = [edges, back, there]
        order = np.lexsort((*ties, tails.astype(np.int64) * n + heads))
        self._start = offsets(np.bincount(tails, minlength=n))
        self._heads, self._edges = heads[order], edges[order]
        self._views = tuple(map(flat_view, (self._start, self._heads, self._edges)))

    def first(self, a: int, b: int) -> int:
        """Return the edge that the pair of vertex indices names, or -1."""
        if self._undirected and a > b:
            a, b = b, a
        start, heads, edges = self._views
        stop = start[a + 1]
        at = bisect_left(heads, b, start[a], stop)
        return edges[at] if at < stop and heads[at] == b else -1

    def firsts(self, a: Array, b: Array) -> Indices:
        """Return `first` for arrays."""
        if self._undirected:
            a, b = np.minimum(a, b), np.maximum(a, b)
        wanted = a.astype(np.int64) * self._n + b
        at = np.searchsorted(self._keys, wanted)
        edges = self._edges.take(at, mode="clip") if len(self._edges) else -1
        return np.where(self._keys[at] == wanted, edges, -1).astype(np.int32)

    def every(self, a: int, b: int) -> list[int]:
        """Return all edges between the two, starting with `first`."""
        if self._undirected and a > b:
            a, b = b, a
        row = slice(self._start[a], self._start[a + 1])
        return list(self._edges[row][self._heads[row] == b].tolist())

    @cached_property
    def _keys(self) -> Array:
        tails = np.repeat(np.arange(self._n), np.diff(self._start))
        return np.append(tails * self._n + self._heads, self._n**2)
