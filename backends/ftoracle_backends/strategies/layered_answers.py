"""The query of the layered strategies."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ftoracle.arrays import Array, Floats, Indices
from ftoracle.plugin import Answers, Trees, Walk
from ftoracle_backends.strategies.layer import Layer

if TYPE_CHECKING:
    from ftoracle_backends.strategies.legs import LegFinder

# The cases of the paper's stretch proofs, by which legs hold the failed edge, from v to s.
_PROOF_CASES: dict[int, dict[tuple[int, ...], int]] = {
    1: {(1, 1): 1, (0, 1): 2, (1, 0): 3, (0, 0): 4},
    2: {
        (0, 0, 0): 1,
        (0, 0, 1): 2,
        (0, 1, 0): 3,
        (1, 0, 0): 4,
        (0, 1, 1): 5,
        (1, 0, 1): 6,
        (1, 1, 0): 7,
        (1, 1, 1): 8,
    },
}
_INFEASIBLE = {(1, 1), (0, 1, 1)}


class LayeredAnswers(Answers):
    """The intact distance if f is off the path, else the sum of one exact distance per leg."""

    def __init__(
        self, name: str, trees: Trees, sources: Indices, layers: list[Layer], backend: Answers
    ) -> None:
        self._name, self._trees, self._sources = name, trees, sources
        self._layers, self._backend = layers, backend

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        dist, cut, _ = self._trees.locate(source, target, failed)
        on = np.flatnonzero(cut >= 0)
        source, vertex, failed = source.take(on), target.take(on), failed.take(on)
        total = np.zeros(len(on))
        for layer in self._layers:
            leg, _, nearest = layer.distances(vertex, failed)
            total += leg
            vertex = layer.targets.take(nearest)
        dist[on] = total + self._backend.distances(source, nearest, failed)
        return dist

    def distance(self, source: int, target: int, failed: int) -> float:
        if self._trees.cut(source, target, failed) < 0:
            return self._trees.distance(source, target)
        total = 0.0
        for layer in self._layers:
            leg, nearest = layer.distance(target, failed)
            total += leg
            target = layer.target_view[nearest]
        return total + self._backend.distance(source, nearest, failed)

    def walk(self, source: int, target: int, failed: int) -> Walk:
        if self._trees.cut(source, target, failed) < 0:
            edges = self._trees.edges_up(source, target)[::-1]
            return Walk(edges, [(len(edges), -1)])
        legs = []
        for layer in self._layers:
            landmark = layer.target_view[layer.nearest[target]]
            legs.append(self._legs.from_root(layer.forest, 0, landmark, target, failed))
            target = landmark
        root = int(self._sources[source])
        legs.append(self._legs.from_root(self._trees, source, root, target, failed))
        legs.reverse()
        edges = [edge for leg, _ in legs for edge in leg]
        return Walk(edges, [(len(leg), middle) for leg, middle in legs])

    @cached_property
    def _legs(self) -> "LegFinder":
        from ftoracle_backends.strategies.legs import LegFinder

        return LegFinder(self._trees.graph)

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        on = np.flatnonzero(self._trees.locate(source, target, failed).cut >= 0)
        source, vertex, failed = source[on], target[on], failed[on]
        masks, holds_failure = {}, []
        for number, layer in enumerate(self._layers, 1):
            _, hit, nearest = layer.distances(vertex, failed)
            holds_failure.append(np.isin(np.arange(len(on)), hit))
            masks[f"layer {number}"] = layer.targets[nearest] != vertex
            vertex = layer.targets[nearest]
        holds_failure.append(self._trees.locate(source, vertex, failed).cut >= 0)
        for pattern, number in _PROOF_CASES[len(self._layers)].items():
            mask = (np.transpose(holds_failure) == pattern).all(axis=1)
            if pattern not in _INFEASIBLE or mask.any():
                masks[f"{self._name} case {number}"] = mask
        masks |= self._backend.cases(source, nearest, failed)
        everywhere = np.zeros((len(masks), len(target)), bool)
        everywhere[:, on] = list(masks.values())
        return dict(zip(masks, everywhere, strict=True))
