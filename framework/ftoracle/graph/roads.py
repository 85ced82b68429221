"""Generated road-like graphs, for the demo and for measuring growth."""

import dataclasses
import math

import numpy as np

from ftoracle.graph.model import Graph

_STREET_SHARE = 0.64  # of the minor streets exist, which gives a mean degree near 2.8
_BLOCK = 100.0  # the spacing of the lattice
_ARTERIES = ((8, 0.7), (64, 0.5))  # every so many lines is unbroken, and costs this much less


def road_like(n: int, seed: int = 0) -> Graph:
    """Return a jittered lattice of n vertices with missing streets and faster arteries.

    It has whole-number weights, coordinates, dead ends and a few small islands.
    """
    rng = np.random.default_rng(seed)
    side = math.isqrt(n - 1) + 1
    vertex = np.arange(n)
    row, column = np.divmod(vertex, side)
    place = _BLOCK * (np.stack([column, row], axis=1) + rng.uniform(-0.35, 0.35, (n, 2)))
    across, down = vertex[:-1][column[:-1] < side - 1], vertex[: max(n - side, 0)]
    u, v = np.concatenate([across, down]), np.concatenate([across + 1, down + side])
    line = np.concatenate([row[across], column[down]])
    pace = rng.uniform(1, 1.3, len(u))
    for spacing, cost in _ARTERIES:
        pace[line % spacing == 0] = cost
    kept = (pace < 1) | (rng.random(len(u)) < _STREET_SHARE)
    u, v = u[kept], v[kept]
    weights = np.ceil(np.hypot(*(place[u] - place[v]).T) * pace[kept])
    return dataclasses.replace(Graph.from_edges(u, v, weights, vertices=vertex), coordinates=place)
