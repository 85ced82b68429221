"""The undirected weighted multigraph that everything else works on."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.names import Name, Names, name_array
from ftoracle.support.arrays import (
    Array,
    Floats,
    Indices,
    Tables,
    flat_view,
    frozen,
    offsets,
    prefixed,
    section,
)

MAX_VERTICES = 500_000_000
MAX_EDGES = 1_000_000_000
_MAX_TOTAL_WEIGHT = 1e306  # leaves room for the longest walk that any strategy adds up


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable undirected graph. Make one with `read_graph` or a `from_*` method.

    >>> graph = Graph.from_edges(["a", "b"], ["b", "c"], [2, 0.5])
    >>> graph.n, graph.m, graph.edge_id("c", "b"), graph.edge(1)
    (3, 2, 1, ('b', 'c', 0.5))
    """

    names: Names
    """The vertex names, by index."""
    ends: Indices
    """Shape (m, 2): the indices of the two ends of each edge, by edge id."""
    weights: Floats
    coordinates: Floats | None = None
    """Shape (n, 2): x and y by vertex index, NaN where unknown."""
    weight_name: str | None = None
    """The column or attribute that the weights came from; None when hops are counted."""
    notes: tuple[str, ...] = ()
    """What the reader decided on the user's behalf."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "ends", frozen(self.ends))
        object.__setattr__(self, "weights", frozen(self.weights))

    def __reduce__(self) -> tuple[Any, ...]:
        return Graph.restore, (self.tables(), self.weight_name, self.notes)

    def __repr__(self) -> str:
        return f"<Graph: {self.n:,} vertices, {self.m:,} edges>"

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.names)

    @property
    def m(self) -> int:
        """The number of edges, loops and parallel ones included."""
        return len(self.weights)

    @classmethod
    def from_edges(cls, u: Any, v: Any, w: Any = None, *, vertices: Any = ()) -> Graph:
        """Make edge i join `u[i]` and `v[i]` with weight `w[i]`, or 1 without `w`.

        Lists, arrays and data frame columns all work. `vertices` adds isolated vertices.
        """
        columns = [name_array(column) for column in (u, v, vertices)]
        if any(column.ndim != 1 for column in columns):
            raise InputError("u, v and vertices must each be a flat sequence of vertex names")
        m, listed = len(columns[0]), len(columns[2])
        if len(columns[1]) != m:
            raise InputError(f"u has {m} entries but v has {len(columns[1])}; give one per edge")
        if not m and not listed:
            raise InputError("the graph is empty; give at least one edge or vertex")
        weights = np.ones(m) if w is None else _checked_weights(w, *columns[:2])
        names, found = Names.collect(
            np.concatenate([columns[2], np.stack(columns[:2], axis=1).ravel()])
        )
        if len(names) > MAX_VERTICES or m > MAX_EDGES:
            raise InputError(
                f"the limits are {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges; "
                "split the graph into regions"
            )
        weight_name = None if w is None else str(getattr(w, "name", None) or "weight")
        return cls(names, found[listed:].reshape(m, 2), weights, weight_name=weight_name)

    @classmethod
    def from_igraph(
        cls,
        graph: Any,
        weight: str | None = None,
        *,
        undirected: str | None = None,
        merge_parallel: bool = False,
    ) -> Graph:
        """Convert an igraph graph. The keywords mean what they do in `read_graph`."""
        from ftoracle.readers import objects

        return objects.from_igraph(graph, weight, undirected, merge_parallel)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        weight: str | None = None,
        *,
        undirected: str | None = None,
        merge_parallel: bool = False,
    ) -> Graph:
        """Convert a networkx graph. The keywords mean what they do in `read_graph`."""
        from ftoracle.readers import objects

        return objects.from_networkx(graph, weight, undirected, merge_parallel)

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, undirected: str | None = None, merge_parallel: bool = False
    ) -> Graph:
        """Convert a sparse adjacency matrix. Every stored entry is an arc, zeros included."""
        from ftoracle.readers import objects

        return objects.from_scipy(matrix, undirected, merge_parallel)

    def edge(self, edge_id: int) -> tuple[Name, Name, float]:
        """Return the ends and weight of an edge."""
        if not 0 <= edge_id < self.m:
            raise no_such_edge(self, edge_id)
        u, v = self.names.take(self.ends[edge_id])
        return u, v, float(self.weights[edge_id])

    def edge_id(self, u: Name, v: Name) -> int:
        """Return the id of the lightest edge between two vertices, or -1 if there is none."""
        index = self.names.index
        a, b = index(u), index(v)
        if a > b:
            a, b = b, a
        start, other, edge = self._pair_views
        stop = start[a + 1]
        at = bisect_left(other, b, start[a], stop)
        return edge[at] if at < stop and other[at] == b else -1

    def edges_between(self, u: Name, v: Name) -> list[int]:
        """Return the ids of all edges between two vertices, lightest first."""
        a, b = sorted((self.names.index(u), self.names.index(v)))
        start, other, edge = self._pairs
        row = slice(start[a], start[a + 1])
        return list(edge[row][other[row] == b].tolist())

    @cached_property
    def _pairs(self) -> tuple[Array, Array, Array]:
        """Edges grouped by their lower end, then sorted by higher end, weight and id."""
        low, high = np.minimum(*self.ends.T), np.maximum(*self.ends.T)
        order = np.lexsort((self.weights, low.astype(np.int64) * self.n + high))
        return offsets(np.bincount(low, minlength=self.n)), high[order], order.astype(np.int32)

    @cached_property
    def _pair_views(self) -> tuple[Any, ...]:
        return tuple(map(flat_view, self._pairs))

    def tables(self) -> dict[str, Array]:
        """Return the arrays that `restore` reads."""
        tables: dict[str, Array] = {"ends": self.ends, "weights": self.weights}
        placed = {} if self.coordinates is None else {"coordinates": self.coordinates}
        return {**tables, **placed, **prefixed("names", self.names.tables())}

    @classmethod
    def restore(cls, tables: Tables, weight_name: str | None, notes: Any) -> Graph:
        """Invert `tables`."""
        names = Names.restore(section("names", tables))
        coordinates = tables.get("coordinates")
        return cls(names, tables["ends"], tables["weights"], coordinates, weight_name, tuple(notes))


def no_such_edge(graph: Graph, edge_id: object) -> InputError:
    """Return the error for an edge id that is out of range."""
    known = f"ids run from 0 to {graph.m - 1}" if graph.m else "the graph has no edges"
    return InputError(f"there is no edge with id {edge_id}; {known}")


def _checked_weights(w: Any, u: Array, v: Array) -> Floats:
    def refuse(edge: int, value: object) -> InputError:
        return InputError(
            f"edge {edge} ({u[edge]} - {v[edge]}) has the weight {value!r}; "
            "weights must be finite numbers, zero or more"
        )

    if isinstance(w, str) or not hasattr(w, "__iter__"):
        raise InputError(f"w is {w!r}; pass one weight per edge, such as a data frame column")
    given = np.asarray(w) if hasattr(w, "__array__") else np.array(list(w), object)
    if given.shape != u.shape:
        raise InputError(f"there are {len(u)} edges but {given.size} weights; give one per edge")
    if given.dtype.kind in "cmM":
        raise InputError(f"the weights are of type {given.dtype}; convert them to real numbers")
    weights = np.empty(len(u))
    try:
        weights[:] = given
    except (TypeError, ValueError, OverflowError):
        for edge, value in enumerate(given.tolist()):
            try:
                weights[edge] = value
            except (TypeError, ValueError, OverflowError):
                raise refuse(edge, value) from None
    if np.ma.is_masked(w):
        weights[np.ma.getmaskarray(w)] = np.nan
    bad = np.flatnonzero(~((weights >= 0) & np.isfinite(weights)))
    if bad.size:
        raise refuse(int(bad[0]), float(weights[bad[0]]))
    if (weights / _MAX_TOTAL_WEIGHT).sum() > 1:
        raise InputError(f"the weights add up to more than {_MAX_TOTAL_WEIGHT}; scale them down")
    weights += 0.0  # turns -0.0 into 0.0
    return weights
