"""The instances of each family. They depend only on the family, the effort and the seed."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import igraph
import numpy as np
from numpy.random import Generator

from ftoracle import Graph, InputError
from ftoracle_verify.generators import TOPOLOGIES, WEIGHTS, generate, weighted
from ftoracle_verify.instances import Instance, numbered, packed

FAMILIES = (*TOPOLOGIES, "atlas", "tight", "search", "growth")

_ATLAS_SIZE = 1253  # the first has no vertex
_ATLAS_PACK = 63


@dataclass(frozen=True)
class Effort:
    """How much a run does."""

    sizes: tuple[int, ...]
    """The vertex counts at which each topology meets each kind of weight."""
    sources: int
    atlas_rounds: int
    generations: int
    growth_sizes: tuple[int, ...]
    query_limit: int
    """The most queries on one graph; beyond it, failures are sampled."""


DEFAULT = Effort((48,), 3, 1, 16, (48, 150, 480, 1500), 2_000_000)
THOROUGH = Effort((16, 48, 100, 220), 4, 15, 200, (64, 150, 340, 780, 1800, 4096), 10_000_000)


def checked_families(names: list[str]) -> list[str]:
    """Return the named families without repeats, or all of them."""
    for name in names:
        if name not in FAMILIES:
            raise InputError(f"unknown family {name!r}; known: {', '.join(FAMILIES)}")
    return list(dict.fromkeys(names or FAMILIES))


def family_rng(family: str, seed: int) -> Generator:
    """Return a stream of its own, so that a family is the same in every selection."""
    return np.random.default_rng([seed, zlib.crc32(family.encode())])


def instances_of(family: str, effort: Effort, rng: Generator) -> Iterator[Instance]:
    """Yield the instances of a topology, of the atlas or of the tight family."""
    if family == "tight":
        yield from _tight()
    elif family == "atlas":
        yield from _atlas(effort.atlas_rounds, rng)
    else:
        for n in effort.sizes:
            for weights in WEIGHTS:
                yield with_sources(generate(family, n, weights, rng), effort.sources, rng)


def with_sources(graph: Graph, count: int, rng: Generator) -> Instance:
    """Return an instance with random sources and a random seed for its builds."""
    sources = rng.choice(graph.n, min(count, graph.n), replace=False)
    return Instance.of(graph, sources, int(rng.integers(10_000)))


def with_landmarks(instance: Instance, rng: Generator) -> Instance:
    """Place one landmark of each layer, away from the sources where there is room."""
    order = np.argsort(rng.random(instance.graph.n) + instance.is_source)
    return instance.placed(order[1:2], order[:1])


def _atlas(rounds: int, rng: Generator) -> Iterator[Instance]:
    """Yield the whole atlas once a round, in packs.

    Samplers give such small graphs few landmarks, so two packs in three get placed ones.
    """
    shapes = [igraph.Graph.Atlas(number) for number in range(1, _ATLAS_SIZE)]
    kinds = list(WEIGHTS)
    for turn in range(rounds):
        for number, start in enumerate(range(0, len(shapes), _ATLAS_PACK)):
            weights = kinds[(number + turn) % len(kinds)]
            graphs = [weighted(shape, weights, rng) for shape in shapes[start:][:_ATLAS_PACK]]
            parts = [with_sources(graph, 1, rng) for graph in graphs]
            placed = (number + turn) % 3
            yield packed([with_landmarks(part, rng) for part in parts] if placed else parts)


def _tight() -> Iterator[Instance]:
    """Yield graphs where failing a-v makes one layer answer 5k, and two layers 9k - 4, for k + 2.

    The landmark x is just nearer to v than s is, and the upper landmark y just nearer to x.
    """
    s, a, v, x, y = range(5)
    edges = [(s, a), (a, v), (a, x), (s, v), (x, y)]
    yield Instance.of(numbered(4, edges[:4], [1000, 1, 999, 1002]), [s]).placed([], [x])
    for k in (1000, 100_000):
        graph = numbered(5, edges, [k, 1, k - 1, k + 2, 2 * k - 2])
        yield Instance.of(graph, [s]).placed([x], [y])
    # The rarest case of the two-layer proof: a-v lies on v-x and on y-s, but not on x-y.
    graph = numbered(5, [*edges, (v, y)], [10, 1, 2, 30, 7, 5])
    yield Instance.of(graph, [s]).placed([x], [y])
    # The case that the proof takes to be impossible: a-b lies on x-y and y-s, but not on v-x.
    b = 5
    edges = [(s, a), (a, b), (b, v), (b, y), (a, x), (v, x)]
    yield Instance.of(numbered(6, edges, [10, 1, 5, 1, 3, 4]), [s]).placed([x], [y])
