"""Generated road-like graphs, for the demo and for measuring growth."""

import dataclasses
import math

import numpy as np

from ftoracle.graph.model import Graph

_STREET_SHARE = 0.64  # of the minor streets exist, which gives a mean degree near 2.8
_BLOCK = 100.0  # the spacing of the lattice
_ARTERIES = ((8, 0.7), (64, 0.5))  # every so many lines is unbroken, and costs this much less
_ONE_WAY, _UNEQUAL = 0.15, 0.02  # shares of the links of a directed graph


def road_like(n: int, seed: int = 0, directed: bool = False) -> Graph:
    """Return a jittered lattice of n vertices with missing streets and faster arteries.

    It has whole-number weights, coordinates, dead ends and a few small islands. If it is
    `directed`, some minor streets are one-way and a few links are slower in one direction.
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
    back = None
    if directed:
        draw, flipped = rng.random(len(u)), rng.random(len(u)) < 0.5
        degree = np.bincount(np.append(u, v), minlength=n)
        minor = (pace[kept] >= 1) & (degree[u] > 2) & (degree[v] > 2)  # no one-way dead ends
        back = np.where(draw > 1 - _UNEQUAL, np.ceil(1.3 * weights), weights)
        back[minor & (draw * minor.sum() < _ONE_WAY * len(u))] = np.inf
        u, v = np.where(flipped, v, u), np.where(flipped, u, v)
    graph = Graph.from_edges(u, v, weights, vertices=vertex, reverse=back)
    return dataclasses.replace(graph, coordinates=place)
