"""The part of a network that places should be joined to."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ftoracle.graph.components import components
from ftoracle.support.arrays import Array, Floats

if TYPE_CHECKING:
    from ftoracle.graph.model import Graph


def main_part(graph: Graph, placed: Array, lengths: Floats) -> Array:
    """Say which of the `placed` vertices are in the longest strongly connected part.

    Parts go by the `lengths` of their links, since a car park may have more junctions than a
    district's roads. Where links seldom form cycles, as in a feeder network, the strongly
    connected part is a poor stand-in for the whole, and the weakly connected one takes its place.
    """
    arcs = np.concatenate([graph.ends, graph.ends[graph.reverse_weights < np.inf, ::-1]])

    def longest(strong: bool) -> tuple[Array, float]:
        parts = components(graph.n, arcs[:, 0], arcs[:, 1], strong)
        count, (tails, heads) = parts.max() + 1, parts[graph.ends.T]
        sizes = np.bincount(tails, np.where(tails == heads, lengths, 0), count)
        length = float(sizes[parts[placed]].max())
        if not length:
            sizes = np.bincount(parts[placed], minlength=count)
        return placed & (sizes[parts] >= sizes[parts[placed]].max() * (1 - 1e-9)), length

    strong, strong_length = longest(strong=True)
    if not graph.directed:
        return strong
    weak, weak_length = longest(strong=False)
    stands_in = 2 * strong_length >= weak_length or 2 * strong.sum() >= weak.sum()
    return strong if strong_length and stands_in else weak
