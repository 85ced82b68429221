"""Graphs with long routes and long detours. Names are indices."""

import numpy as np

import ftoracle
from reference import WEIGHTS


def ring(n):
    return np.arange(n), np.roll(np.arange(n), -1), np.ones(n)


def ladder(n):
    a = np.arange(n)
    return np.r_[a[:-2], a[::2]], np.r_[a[2:], a[1::2]], np.ones(n - 2 + n // 2)


def wheel(n):
    u, v, w = ring(n - 1)
    return np.r_[u, u], np.r_[v, np.full(n - 1, n - 1)], np.r_[w, np.full(n - 1, n // 6)]


def necklace(n):
    """A ring with chords of every length, a doubled edge and a tail."""
    rng, (u, v, w) = np.random.default_rng(n), ring(n - 5)
    start, span = rng.integers(0, n - 5, n // 12), 2 ** rng.integers(0, 6, n // 12)
    tail = np.arange(n - 6, n - 1)
    return (
        np.r_[u, start, tail],
        np.r_[v, (start + span) % (n - 5), tail + 1],
        np.r_[w, span + 1, np.ones(5)],
    )


def meshes(n):
    """A ring of complete graphs on five vertices."""
    first, (a, b) = np.arange(0, n, 5), np.triu_indices(5, 1)
    u, v = np.r_[np.add.outer(first, a).ravel(), first + 4], np.add.outer(first, b).ravel()
    return u, np.r_[v, (first + 5) % n], np.ones(len(u))


SHAPES = [ring, ladder, wheel, necklace]


def thin_graph(shape, n, weights="integers"):
    u, v, scale = shape(n)
    w = scale * WEIGHTS[weights](np.random.default_rng(n), len(u))
    return ftoracle.Graph.from_edges(u, v, w, vertices=range(n))
