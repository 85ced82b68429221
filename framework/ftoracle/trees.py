"""Stored shortest-path trees, and the one test that all queries start with: is f on the path?"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ftoracle.arrays import Array, Floats, Indices, Tables, flat_view, frozen, narrowed
from ftoracle.graph import Graph

if TYPE_CHECKING:
    from ftoracle.context import BuildContext

POSITION, END, EDGE, DEPTH = range(4)


class Located(NamedTuple):
    """For each query: the intact distance, `Trees.cut`, and the vertex's preorder position."""

    dist: Floats
    cut: Indices
    position: Indices


class Trees:
    """One shortest-path tree, or forest, per row.

    `dist[t, v]` is the distance from the root. `records[t, v]` holds, in one cache line, the
    vertex's preorder position, the end of its subtree, the edge to its parent and its depth.
    An unreachable vertex has an infinite distance and -1 in all four.
    """

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self.graph = graph
        self.records, self.dist = frozen(tables["records"]), frozen(tables["dist"])
        self._n = graph.n
        self._ends, self._records, self._dist = map(
            flat_view, (graph.ends, self.records, self.dist)
        )

    @classmethod
    def of_sources(cls, context: BuildContext) -> Trees:
        """Build the tree of each source."""
        tables = TreeTables(context, len(context.sources))

        def grow(row: int) -> None:
            with context.workspace() as space:
                tables.put(row, space.grow([context.sources[row]]))

        context.map("source trees", grow, range(len(context.sources)))
        return cls(context.graph, tables.finished())

    @staticmethod
    def size_bound(n: int, rows: int) -> dict[str, float]:
        """Return the words in each table."""
        return {"records": 4 * n * rows, "dist": n * rows}

    def tables(self) -> dict[str, Array]:
        """Return the arrays that the constructor takes."""
        return {"records": self.records, "dist": self.dist}

    def distance(self, tree: int, vertex: int) -> float:
        """Return the intact distance."""
        return self._dist[tree * self._n + vertex]  # type: ignore[no-any-return]

    def cut(self, tree: int, vertex: int, failed: int) -> int:
        """Return the lower end of `failed` if that edge is on the path to `vertex`, else -1."""
        if failed < 0:
            return -1
        records, row = self._records, tree * self._n
        lower: int = self._ends[2 * failed]
        at = 4 * (row + lower)
        if records[at + EDGE] != failed:
            lower = self._ends[2 * failed + 1]
            at = 4 * (row + lower)
            if records[at + EDGE] != failed:
                return -1
        return lower if records[at] <= records[4 * (row + vertex)] < records[at + END] else -1

    def locate(self, tree: Indices, vertex: Indices, failed: Indices) -> Located:
        """Run `distance` and `cut` on arrays of valid indices."""
        from ftoracle.kernels.locate import locate

        out = np.empty(len(tree)), np.empty(len(tree), np.int32), np.empty(len(tree), np.int32)
        tree, vertex, failed = (np.require(x, np.int32, ["C", "W"]) for x in (tree, vertex, failed))
        locate(self.records, self.dist, self.graph.ends, (tree, vertex, failed), out)
        return Located(*out)

    def edges_up(self, tree: int, vertex: int, ancestor: int = -1) -> list[int]:
        """Return the edges from `vertex` up to `ancestor`, by default the root."""
        edges, row = [], tree * self._n
        while vertex != ancestor and (edge := self._records[4 * (row + vertex) + EDGE]) >= 0:
            edges.append(edge)
            vertex ^= self._ends[2 * edge] ^ self._ends[2 * edge + 1]
        return edges

    def parents(self, tree: int) -> Indices:
        """Return the parent of every vertex, or -1."""
        edges = self.records[tree, :, EDGE]
        parents = np.full(self._n, -1, np.int32)
        children = np.flatnonzero(edges >= 0)
        parents[children] = np.bitwise_xor(*self.graph.ends[edges[children]].T) ^ children
        return parents


class TreeTables:
    """The tables of `Trees` while they are filled, a row at a time and from any thread."""

    def __init__(self, context: BuildContext, rows: int) -> None:
        n = context.graph.n
        context.reserve(28 * n * rows, f"{rows:,} shortest-path trees")
        self._records, self._dist = np.empty((rows, n, 4), np.int32), np.empty((rows, n))

    def put(self, row: int, nodes: Array) -> None:
        """Store the nodes of a numbered search."""
        from ftoracle.kernels.preorder import export

        self._records[row], self._dist[row] = -1, np.inf
        export(nodes, self._records[row], self._dist[row])

    def finished(self) -> dict[str, Array]:
        """Return the tables, with 4-byte distances if those are exact."""
        return {"records": self._records, "dist": narrowed(self._dist)}
