"""Brute force by igraph, and seeded graphs to run it on."""

import itertools

import igraph
import numpy as np

import ftoracle

LAYERED = [
    {"strategy": strategy, "sampler": sampler, "backend": backend}
    for strategy, sampler, backend in itertools.product(
        ["one-layer", "two-layer"], ["random", "greedy"], ["bilo", "naive"]
    )
]
STEPPED = [
    {"strategy": "exact"},
    {"strategy": "near-exact"},
    {"strategy": "near-exact", "stretch": 1.3},
]
EVERY = LAYERED + STEPPED

WEIGHTS = {
    "unit": lambda rng, m: np.ones(m),
    "integers": lambda rng, m: rng.integers(1, 6, m),
    "decimals": lambda rng, m: rng.integers(1, 6, m) / 10,
    "zeros": lambda rng, m: rng.integers(0, 3, m) / 10,
    "distinct": lambda rng, m: rng.integers(1, 10**9, m),
    "heavy": lambda rng, m: 10 ** rng.uniform(-20, 20, m),
}


def label(choice):
    return "/".join(map(str, choice.values()))


def random_graph(seed, n, weights="integers", chords=0.4):
    """A deep tree with chords, loops and parallel edges, missing a few edges. Names are indices."""
    rng = np.random.default_rng(seed)
    child = np.arange(1, n)
    parent = np.maximum(child - rng.integers(1, 4, n - 1), 0)
    near = rng.integers(0, n, int(chords * n))
    far = (near + rng.integers(0, rng.choice([4, 8, n + 1]), len(near))) % n
    u, v = np.concatenate([child, near]), np.concatenate([parent, far])
    kept = rng.permutation(np.flatnonzero(rng.random(len(u)) > 0.02))
    shuffle = rng.permutation(n)
    w = WEIGHTS[weights](rng, len(kept))
    return ftoracle.Graph.from_edges(shuffle[u[kept]], shuffle[v[kept]], w, vertices=range(n))


def without(graph, failed):
    """Return the igraph graph with one edge deleted, or none for -1."""
    kept = np.arange(graph.m) != failed
    weights = {"weight": graph.weights[kept].tolist()}
    return igraph.Graph(graph.n, graph.ends[kept].tolist(), edge_attrs=weights)


def brute_force(graph, sources):
    """Return distances by [failed, source, vertex]. The last row, -1, has no failure."""
    rows = [without(graph, f).distances(sources, weights="weight") for f in [*range(graph.m), -1]]
    return np.array(rows, float)


def every_query(graph, sources):
    """Return sources, targets and failures that broadcast to the shape of `brute_force`."""
    failed = np.append(np.arange(graph.m), -1)
    return np.array(sources)[:, None], np.arange(graph.n), failed[:, None, None]


def assert_within(answers, truth, stretch):
    np.testing.assert_array_equal(np.isinf(answers), np.isinf(truth))
    assert (answers >= truth * (1 - 1e-9)).all()
    assert (answers <= truth * stretch * (1 + 1e-9)).all()
