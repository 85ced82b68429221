"""Several failures at once: as users name them, and as indices into one graph."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.link_names import Tell, find_labels, find_links
from ftoracle.graph.model import Graph, no_such_edge
from ftoracle.graph.slowing import Slow, link_factors
from ftoracle.graph.water import Water, combined
from ftoracle.support.arrays import Array, Floats, Indices

_NOTHING = np.empty(0, np.int32)


class Closed(NamedTuple):
    """A closure in one graph. Arc 2e + i is the direction of edge e towards `ends[e, i]`.

    Each listed arc weighs its factor times as much; infinity closes it. Entries may repeat, and
    then the greatest factor counts.
    """

    arcs: Indices
    factors: Floats
    vertices: Indices

    @classmethod
    def of_edges(cls, edges: Any) -> Closed:
        """Close both directions of these edge ids."""
        arcs = _both_ways(edges)
        return cls(arcs, np.full(len(arcs), np.inf), _NOTHING)

    def without_vertices(self, vertices: Any) -> Closed:
        """Close these vertex indices as well."""
        return self._replace(vertices=np.append(self.vertices, vertices).astype(np.int32))


@dataclass(frozen=True, eq=False)
class Closure:
    """Links, directions and vertices that are closed together, and links that are slower.

    A link is an edge id, a pair of vertices, or text, which is one of `Graph.labels`.

    >>> from ftoracle import build
    >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5])
    >>> works = Closure(edges=[("a", "b")], slower={2: 1.5})
    >>> build(graph, ["a"]).distance("a", "b", failed=works)
    9.5
    """

    edges: Any = ()
    """Links that are closed in both directions."""
    arcs: Any = ()
    """Pairs of vertices: only the direction from the first to the second is closed."""
    vertices: Any = ()
    """Vertices that are cut off from everything."""
    slower: Any = field(default_factory=dict)
    """A factor of 1 or more by link. Where a link is named twice, the greater factor counts."""
    links: Any = ()
    """Labels of links that are closed in both directions. Here a number is a label too."""
    slower_arcs: Mapping[int, float] = field(default_factory=dict, kw_only=True, repr=False)
    """Factors for one direction alone, by the arc ids of `Closed`. Slow water makes these."""
    water: Water | None = field(default=None, kw_only=True, repr=False)
    """The depths behind a closure that `Study.closure` made from a hazard or an area."""

    def __post_init__(self) -> None:
        for name in ("edges", "arcs", "vertices", "links"):
            object.__setattr__(self, name, _listed(name, getattr(self, name)))
        if not hasattr(self.slower, "items"):
            raise InputError(f"slower is {self.slower!r}; pass a dict such as {{7: 2.5}}")
        factors = {link: checked_factor(link, factor) for link, factor in self.slower.items()}
        object.__setattr__(self, "slower", factors)
        for arc in self.arcs:
            if not _is_pair(arc):
                raise InputError(f"the arc {arc!r} is not a pair; write arcs=[(from, to), ...]")

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"slower_arcs": {}} | state)  # older pickles lack it

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Closure) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[frozenset[Any], ...]:
        factors = self.slower.items(), self.slower_arcs.items()
        return tuple(map(frozenset, (self.edges, self.arcs, self.vertices, self.links, *factors)))


def together(closures: Sequence[Closure]) -> Closure:
    """Return all that several closures do. Of two factors for one link, the greater counts."""
    if len(closures) == 1:
        return closures[0]
    lists = {
        name: list(dict.fromkeys(item for each in closures for item in _plain(getattr(each, name))))
        for name in ("edges", "arcs", "vertices", "links")
    }
    return Closure(
        **lists,
        slower=_greatest(each.slower for each in closures),
        slower_arcs=_greatest(each.slower_arcs for each in closures),
        water=combined([each.water for each in closures if each.water is not None]),
    )


def _plain(items: Any) -> Any:
    return items.tolist() if isinstance(items, np.ndarray) else items


def _greatest(factors: Iterable[Mapping[Any, float]]) -> dict[Any, float]:
    greatest: dict[Any, float] = {}
    for some in factors:
        for link, factor in some.items():
            greatest[link] = max(factor, greatest.get(link, 1.0))
    return greatest


def resolve(closure: Closure, graph: Graph) -> Closed:
    """Find a closure's links and vertices in a graph."""
    edges = _edge_ids(graph, closure.edges)
    if closure.links:
        named = [find_links(graph, label, as_label=True) for label in closure.links]
        edges = np.concatenate([edges, *named])
    closed = Closed.of_edges(edges)
    if closure.arcs or closure.slower or closure.slower_arcs:
        arcs = [arc for pair in closure.arcs for arc in _arc_ids(graph, *pair)]
        slow, factors = _slower(graph, closure.slower)
        one_way = dict(closure.slower_arcs) | dict.fromkeys(arcs, math.inf)
        closed = Closed(
            np.concatenate([closed.arcs, np.fromiter(one_way, np.int32), _both_ways(slow)]),
            np.concatenate([closed.factors, list(one_way.values()), np.repeat(factors, 2)]),
            _NOTHING,
        )
    if len(closure.vertices):
        closed = closed._replace(vertices=graph.names.indices(closure.vertices))
    return closed


def edges_touched(graph: Graph, closures: list[Closure]) -> list[Array]:
    """Return, for each closure, the ids of the links that it closes or slows, in any direction."""
    with warnings.catch_warnings(action="ignore"):  # they were given when it was first resolved
        resolved = [resolve(closure, graph) for closure in closures]
    failed = np.concatenate([_NOTHING, *(closed.vertices for closed in resolved)])
    meeting: dict[int, list[int]] = {}
    for end in np.flatnonzero(np.isin(graph.ends.ravel(), failed)).tolist():
        meeting.setdefault(int(graph.ends.flat[end]), []).append(end >> 1)
    return [
        np.union1d(
            closed.arcs >> 1,
            np.array([e for x in closed.vertices.tolist() for e in meeting.get(x, ())], np.int32),
        )
        for closed in resolved
    ]


def link_states(closure: Closure, graph: Graph) -> dict[str, Array]:
    """Return, by edge id, each link's `state`, the `factor` on its weight, and any water on it."""
    with warnings.catch_warnings(action="ignore"):  # they were given when it was first resolved
        closed = resolve(closure, graph)
    factor = np.ones(graph.m)
    np.maximum.at(factor, closed.arcs >> 1, closed.factors)
    factor[np.isin(graph.ends, closed.vertices).any(axis=1)] = np.inf
    water = closure.water
    state = np.full(graph.m, "open", object) if water is None else water.state()
    state[factor > 1] = "slowed"
    state[np.isinf(factor)] = "closed"
    if water is None:
        return {"state": state, "factor": factor}
    return {"depth": water.depth, "wet_length": water.wet_length, "state": state, "factor": factor}


def _listed(name: str, items: Any) -> Any:
    """Return a tuple, or a read-only copy of a flat array of integers."""
    if type(items) is tuple and not items:  # the default, which should not slow a single query
        return items
    if isinstance(items, str | bytes | Mapping) or not np.iterable(items):
        raise InputError(f"{name} is {items!r}; pass a list, such as {name}=[{items!r}]")
    if hasattr(items, "__array__"):
        array = np.ma.asarray(items).compressed() if np.ma.is_masked(items) else np.array(items)
        if array.ndim == 1 and array.dtype.kind in "iu" and name in ("edges", "vertices"):
            array.flags.writeable = False
            return array
        items = array.tolist()
    return tuple(tuple(item) if isinstance(item, list | np.ndarray) else item for item in items)


def checked_factor(link: Any, factor: Any) -> float:
    if isinstance(factor, bool) or not isinstance(factor, Real) or not float(factor) >= 1:
        raise InputError(
            f"the factor of the link {link!r} is {factor!r}; it must be a number, 1 or more, "
            "since a closure never makes a link quicker"
        )
    return float(factor)


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2


def _both_ways(edges: Any) -> Indices:
    arcs: Indices = (2 * np.asarray(edges, np.int32)).repeat(2)
    arcs[1::2] += 1
    return arcs


def _edge_ids(graph: Graph, links: Any) -> Array:
    if not isinstance(links, np.ndarray) and set(map(type, links)) != {int}:
        return np.array([edge for link in links for edge in find_links(graph, link)], np.int32)
    least, greatest = (np.min, np.max) if isinstance(links, np.ndarray) else (min, max)
    if len(links) and not 0 <= least(links) <= greatest(links) < graph.m:
        raise no_such_edge(graph, next(edge for edge in links if not 0 <= edge < graph.m))
    return np.asarray(links)


def _arc_ids(graph: Graph, u: Any, v: Any) -> list[int]:
    edge = graph.edge_id(u, v)
    forward = edge >= 0 and bool(graph.ends[edge, 0] == graph.names.index(u))
    if edge < 0 or not (forward or graph.reverse_weights[edge] < math.inf):
        warnings.warn(f"no edge leads from {u!r} to {v!r}, so nothing fails there", stacklevel=2)
        return []
    return [2 * edge + forward]


def slow_link(graph: Graph, link: Any, factor: float, tell: Tell | None = None) -> Slow:
    """Return a link that is slower. One that is named by a label is slower only along that part."""
    labels = find_labels(graph, link) if isinstance(link, str) else []
    return Slow(find_links(graph, link, tell=tell), factor, labels)


def _slower(graph: Graph, slower: Mapping[Any, float]) -> tuple[Array, Floats]:
    named = [slow_link(graph, link, factor) for link, factor in slower.items()]
    found = link_factors(graph.details, named)
    edges, factors = np.fromiter(found, np.int32), np.fromiter(found.values(), np.float64)
    back = graph.reverse_weights[edges]
    heavier = np.maximum(graph.weights[edges], np.where(back < np.inf, back, 0))
    if (heavier / 1e306 * np.where(factors < np.inf, factors, 0)).sum() > 1:
        raise InputError("the factors make the weights overflow; close those links instead")
    return edges, factors
