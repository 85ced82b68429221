"""Where the links of a graph run."""

from typing import NamedTuple

import numpy as np

from ftoracle.graph.model import Graph
from ftoracle.support.arrays import Array, Floats, offsets


class Lines(NamedTuple):
    """Line i runs along `points[starts[i]:starts[i + 1]]`. An unknown line has no points."""

    points: Floats
    starts: Array

    @property
    def counts(self) -> Array:
        """The number of points in each line."""
        return np.diff(self.starts)

    @property
    def owners(self) -> Array:
        """The line of each point."""
        return np.repeat(np.arange(len(self.starts) - 1), self.counts)


def is_placed(graph: Graph) -> bool:
    """Say whether any part of the graph has a position."""
    return graph.coordinates is not None and bool(np.isfinite(graph.coordinates).all(axis=1).any())


def places_of(graph: Graph, vertices: Array) -> Floats:
    """Return x and y of some vertices, NaN where unknown."""
    known = graph.coordinates
    return np.full((*vertices.shape, 2), np.nan) if known is None else known[vertices]


def lines_of(graph: Graph, edges: Array) -> Lines:
    """Return each link from its first end to its second: as the input drew it, or else straight."""
    ends, details = places_of(graph, graph.ends[edges]), graph.details
    points, first = ends.reshape(-1, 2), 2 * np.arange(len(edges))
    counts = np.where(np.isfinite(ends).all(axis=(1, 2)), 2, 0)
    backwards = np.zeros(len(edges), bool)
    if details.points is not None and details.starts is not None:
        drawn = np.flatnonzero(details.starts[edges + 1] - details.starts[edges] > 1)
        start, stop = details.starts[edges[drawn]], details.starts[edges[drawn] + 1]
        gaps = np.linalg.norm(ends[drawn] - details.points[start, None], axis=2)
        backwards[drawn] = gaps[:, 1] < gaps[:, 0]
        first[drawn], counts[drawn] = start + len(points), stop - start
        points = np.concatenate([points, details.points])
    starts, line = offsets(counts), np.repeat(np.arange(len(edges)), counts)
    along = np.arange(starts[-1]) - starts[line]
    return Lines(
        points[first[line] + np.where(backwards[line], counts[line] - 1 - along, along)], starts
    )
