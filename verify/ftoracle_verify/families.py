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
THOROUGH = Effort((16, 48, 100, 160), 4, 10, 150, (64, 150, 340, 780, 1800, 4096), 10_000_000)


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


def detour_trap(k: int) -> Instance:
    """Return a graph where failing a-v makes one layer answer 5k, and two 9k - 4, for k + 2.

    The landmark x is just nearer to v than s is, and the upper landmark y just nearer to x.
    """
    return _gadget({"sa": k, "av": 1, "ax": k - 1, "sv": k + 2, "xy": 2 * k - 2})


def _tight() -> Iterator[Instance]:
    yield _gadget({"sa": 1000, "av": 1, "ay": 999, "sv": 1002})
    yield detour_trap(1000)
    yield detour_trap(100_000)
    # Case 6 of the two-layer proof, the rarest: a-v lies on v-x and y-s, but not on x-y.
    yield _gadget({"sa": 10, "av": 1, "ax": 2, "sv": 30, "xy": 7, "vy": 5})
    # Case 5, which the proof takes to be impossible: a-b lies on x-y and y-s, but not on v-x.
    yield _gadget({"sa": 10, "ab": 1, "bv": 5, "by": 1, "ax": 3, "vx": 4})


def _gadget(edges: dict[str, int]) -> Instance:
    """Return a graph on letters, with the source s, the landmark x and the upper landmark y."""
    letters = list(dict.fromkeys("".join(edges)))
    ends = [[letters.index(letter) for letter in edge] for edge in edges]
    instance = Instance.of(numbered(len(letters), ends, list(edges.values())), [letters.index("s")])
    return instance.placed(np.equal(letters, "x"), np.equal(letters, "y"))
