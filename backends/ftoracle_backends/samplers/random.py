"""Landmarks by independent sampling."""

import math
from dataclasses import dataclass

import numpy as np

from ftoracle import InputError
from ftoracle.plugin import Array, BuildContext, Indices, Sampler

_GROWTH = 1.25
_TRIES_AT_PAPER_RATE = 30


@dataclass(frozen=True)
class RandomSampler(Sampler):
    """Sample independently, and again more densely until the count and hop bound hold.

    With `rate="sparse"` the expected count starts at n/h. With `rate="paper"` it is the paper's
    3 ln n times that, which makes every vertex of a small graph a landmark.
    """

    name = "random"
    rate: str = "sparse"

    def __post_init__(self) -> None:
        if self.rate not in ("sparse", "paper"):
            raise InputError(f"the sampler's rate is {self.rate!r}; choose sparse or paper")

    def sample(self, context: BuildContext, clients: Indices, hops: int) -> Array:
        n = context.graph.n
        paper = _paper_count(n, hops)
        expected, tries = paper if self.rate == "paper" else min(n / hops, paper), 0
        with context.workspace() as space:
            while True:
                picked = clients[context.rng.random(len(clients)) * len(clients) < expected]
                labels = space.explore(np.union1d(picked, context.all_sources))
                if len(picked) <= 2 * expected and labels["hops"][clients].max(initial=0) <= hops:
                    return picked
                tries += expected >= paper
                expected *= _GROWTH
                if tries < _TRIES_AT_PAPER_RATE:
                    expected = min(expected, paper)

    def count_bound(self, n: int, hops: int) -> float:
        return min(n, 2 * _paper_count(n, hops))

    def hits_every_path(self, n: int, hops: int) -> bool:
        return self.rate == "paper"


def _paper_count(n: int, hops: int) -> float:
    return max(3 * math.log(n) * n / hops, 1)
