"""Seeded directed graphs and closures, and their true distances by igraph."""

import igraph
import numpy as np

from ftoracle import Closure, Graph
from reference import WEIGHTS, random_graph

KINDS = ["undirected", "one-way", "zones"]


def street_graph(seed, n, kind="one-way", weights="integers", chords=0.7):
    """Like `random_graph`, with one-way links, unequal directions and maybe zones."""
    graph = random_graph(seed, n, weights, chords)
    if kind == "undirected":
        return graph
    rng = np.random.default_rng([seed, 1])
    draw, flipped = rng.random(graph.m), rng.random(graph.m) < 0.5
    back = np.where(draw < 0.3, WEIGHTS[weights](rng, graph.m), graph.weights).astype(float)
    back[draw > 0.8] = np.inf
    u, v = np.where(flipped[:, None], graph.ends, graph.ends[:, ::-1]).T
    zones = rng.choice(n, n // 5) if kind == "zones" else ()
    return Graph.from_edges(u, v, graph.weights, vertices=range(n), reverse=back, no_through=zones)


def random_closure(rng, graph):
    """Return a mixed closure by edge ids, and the ends of arcs that exist."""
    edges = rng.choice(graph.m, rng.integers(0, 4)).tolist()
    arcs = [tuple(graph.ends[e].tolist()) for e in rng.choice(graph.m, rng.integers(0, 3))]
    slow = rng.choice(graph.m, rng.integers(0, 5)).tolist()
    slower = {edge: float(rng.choice([1, 1.5, 2, 10])) for edge in slow}
    vertices = rng.choice(graph.n, rng.choice([0, 0, 1, 2])).tolist()
    return Closure(edges=edges, arcs=arcs, vertices=vertices, slower=slower)


def open_arcs(graph, closure):
    """Return the weight of each (edge, tail, head) that can be travelled."""
    arcs = {}
    for edge, (u, v) in enumerate(graph.ends.tolist()):
        arcs[edge, v, u] = graph.reverse_weights[edge]
        arcs[edge, u, v] = graph.weights[edge]
    closed = {
        min((arc for arc in arcs if arc[1:] == pair), key=lambda arc: _preference(arcs, arc))
        for pair in closure.arcs
    }
    return {
        arc: weight * closure.slower.get(arc[0], 1)
        for arc, weight in arcs.items()
        if weight < np.inf and arc not in closed and arc[0] not in closure.edges
        if not set(arc[1:]) & set(closure.vertices)
    }


def _preference(arcs, arc):
    edge, u, v = arc
    return arcs[arc], arcs[edge, v, u], edge


def true_distances(graph, sites, closure, towards=False, nearest=False):
    """Return distances by [site, vertex]. A zone is left from a copy of it that nothing enters."""
    n, arcs = graph.n, open_arcs(graph, closure)
    start = np.arange(n)
    start[graph.zones] += n
    pairs = [(v, u) if towards else (u, v) for _, u, v in arcs]
    reference = igraph.Graph(2 * n, [(start[u], v) for u, v in pairs], directed=True)
    weights = list(arcs.values()) or None
    dist = np.array(reference.distances(start[sites].tolist(), range(n), weights), float)
    dist[np.arange(len(sites)), sites] = 0
    dist[:, list(closure.vertices)] = np.inf
    return dist.min(axis=0, keepdims=True) if nearest else dist


def assert_route(graph, route, closure, start, end, length):
    arcs = open_arcs(graph, closure)
    assert (route.vertices[0], route.vertices[-1]) == (start, end)
    assert not set(route.vertices[1:-1]) & set(graph.zones.tolist())
    steps = zip(route.edges, route.vertices, route.vertices[1:], strict=False)
    np.testing.assert_allclose([sum(arcs[step] for step in steps), route.length], length, 1e-9)
