"""One thread's scratch space, and the order in which the path kernels run on it."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ftoracle.graph import Graph
from ftoracle.paths.repair import closing, rerouting
from ftoracle.paths.sweep import failures, front, sliding, steps
from ftoracle.paths.trees import crossings, dijkstra, preorder
from ftoracle.support.arrays import Array
from ftoracle.support.thresholds import threshold

_LITTLE_WORK = 30_000_000
_USUAL_GROWTH = 4 / 3  # a sweep of roads or grids does less work than this power of their size
_QUADRATIC = (
    "in this graph many failures each give many vertices a detour of their own, so the time may "
    "grow with the square of its size; the strategy `search` builds in linear time, and "
    "`impact` can take chosen closures"
)


class Workspace:
    """Grows one shortest-path tree at a time, then fails its edges.

    Arrays that it returns are views of its scratch space, valid until the next search.
    """

    def __init__(self, graph: dijkstra.Adjacency, checkpoint: Callable[[], None]) -> None:
        self.graph, self._checkpoint = graph, checkpoint
        self._n, self._arcs = len(graph.first) - 1, len(graph.arcs)
        self.search = dijkstra.new_search(self._n, self._arcs)
        self.tree = preorder.new_preorder(self._n)
        self.work = 0  # the seeds, arcs and runs that the current sweep has visited

    @staticmethod
    def nbytes(graph: Graph) -> int:
        """Estimate the memory in use. Pages of the heaps that are never touched cost nothing."""
        return 280 * graph.n + 60 * max(graph.m - graph.n // 2, 0)

    @property
    def settled(self) -> Array:
        """The vertices that the search has settled, in that order."""
        return self.search.order[: self.search.counts[0]]

    @property
    def nodes(self) -> Array:
        """The numbered tree, by position."""
        return self.tree.nodes[: self.search.counts[0]]

    def explore(self, roots: Any) -> Array:
        """Search from distinct roots to the end; return the labels by vertex."""
        dijkstra.restart(self.search, np.array(roots, np.int32))
        self.extend(math.inf, self._n + 1)
        return self.search.labels

    def grow(self, roots: Any) -> Array:
        """Explore from the roots and number the result; return the nodes."""
        self.explore(roots)
        return self.number()

    def adopt(self, vertices: Array, labels: Array) -> None:
        """Start a search whose first vertices are settled already, parents before children."""
        dijkstra.restart(self.search, np.empty(0, np.int32))
        labels["rank"] = np.arange(len(vertices))
        self.search.labels[vertices] = labels
        self.search.order[: len(vertices)] = vertices
        self.search.counts[0] = len(vertices)
        dijkstra.advance(self.graph, self.search, len(vertices), 0.0, 0)

    def extend(self, radius: float, limit: int) -> float:
        """Settle up to `radius`, or `limit` vertices in all; no other is nearer than the result."""
        per_call = threshold(500_000, lowered=16)  # vertices between two checkpoints
        while True:
            self._checkpoint()
            stop = min(limit, int(self.search.counts[0]) + per_call)
            bound = dijkstra.advance(self.graph, self.search, 0, radius, stop)
            if bound >= radius or stop == limit:
                return bound

    def number(self) -> Array:
        """Number what is settled in preorder; return the nodes."""
        preorder.number(self.search, self.tree)
        return self.nodes

    def bridges(self) -> Array:
        """Return the ids of the bridges in the numbered tree."""
        nodes = self.nodes
        kind = self._index().climbs["kind"][: len(nodes)]
        return np.asarray(nodes["edge"][(kind == crossings.BRIDGE) & (nodes["parent"] >= 0)])

    def indexed(self) -> closing.Tree:
        """Return the numbered tree with its index, for a sweep or the search of closures."""
        return closing.Tree(self.nodes, self.tree.position, self._index())

    def snapshot(self) -> closing.Tree:
        """Return a copy of `indexed`, which later searches leave alone."""
        return self.indexed().copy()

    def sweep(
        self,
        wanted: Array | None = None,
        slack: float = 0.0,
        paths: bool = False,
        vertices: bool = False,
        alone: bool = False,
        warn: bool = True,
        tree: closing.Tree | None = None,
    ) -> Iterator[steps.Steps]:
        """Fail each edge of a tree in turn, and yield the extra distances in batches.

        Each batch overwrites the last. Detours stay within the tree's vertices. A failure always
        comes after those above it.

        Args:
            wanted: Positions. Only the edges above them fail; by default all do.
            slack: Lets each distance be up to 1 + `slack` times too long.
            paths: Also fills `seed` and `via`, and gives the failures in preorder.
            vertices: The nodes fail, in place of the edges above them.
            alone: Leaves out the ancestors of `wanted`: only chains that start there are searched.
            warn: Whether to warn once the work grows faster than it does on roads.
            tree: A tree of the same graph; by default the one that was numbered last.
        """
        nodes, index = (self.nodes, self._index()) if tree is None else (tree.nodes, tree.crossings)
        batch = self._batch
        one_by_one = paths or alone
        kernel: Any = steps.sweep if one_by_one else sliding.sweep
        scratch = self._detours if one_by_one else self._front
        directed, obstacles = len(self.graph.back) > 0, rerouting.no_obstacles()
        chosen = np.ones(len(nodes), bool)
        if wanted is not None:
            before = _count_before(wanted, nodes)
            chosen = (before[1:] if alone else before[nodes["end"]]) > before[:-1]
        plan = failures.Plan(chosen, float(slack), paths, vertices, directed, obstacles)
        position = self.work = scratch.state["work"] = 0
        if not one_by_one:
            scratch.state["next"] = 0
        usual = max((self._n + self._arcs) ** _USUAL_GROWTH, _LITTLE_WORK)
        while position < len(nodes):
            self._checkpoint()
            position, chains = kernel(nodes, index, scratch, plan, batch, position)
            self.work = int(scratch.state["work"][0])
            if warn and self.work > usual and position < len(nodes):
                usual = sys.maxsize
                warnings.warn(_QUADRATIC, stacklevel=1)
            if chains:
                yield batch._replace(chains=batch.chains[:chains])

    def like(self, graph: dijkstra.Adjacency) -> Workspace:
        """Return a workspace for another graph, which is interrupted along with this one."""
        return Workspace(graph, self._checkpoint)

    def count_before(self, positions: Array) -> Array:
        """Return, for each position and one past the last, how many of `positions` precede it."""
        return _count_before(positions, self.nodes)

    def _index(self) -> crossings.Crossings:
        crossings.index_crossings(self.graph, self.tree, self._crossings, self._reach)
        return self._crossings

    @cached_property
    def _crossings(self) -> crossings.Crossings:
        return crossings.new_crossings(self._n, self._arcs)

    @cached_property
    def _reach(self) -> Array:
        return np.empty((self._n, 3), np.uint32)

    @cached_property
    def _detours(self) -> rerouting.Detours:
        return rerouting.new_detours(self._n, self._arcs)

    @cached_property
    def _front(self) -> front.Front:
        return front.new_front(self._n, self._arcs)

    @cached_property
    def _batch(self) -> steps.Steps:
        return steps.new_steps(self._n)


def _count_before(positions: Array, nodes: Array) -> Array:
    return np.cumsum(np.bincount(positions + 1, minlength=len(nodes) + 1))
