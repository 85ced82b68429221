"""The compiled parts of storing and searching steps."""

from typing import TYPE_CHECKING

from ftoracle.paths.jit import AHEAD, kernel, prefetch
from ftoracle.paths.lanes import LANES, greater_lanes, last_at_most
from ftoracle.paths.lookups import Located
from ftoracle.plugin import Array, Indices

if TYPE_CHECKING:
    from ftoracle_backends.strategies.stepped_answers import StepTables


@kernel
def record_spans(nodes: Array, chains: Array, earlier: int, span: Array) -> None:
    """Point the vertex below each edge of a batch at its steps, after `earlier` others."""
    for chain in chains:
        node = chain["bottom"]
        while node >= chain["top"]:
            vertex = nodes[node]["vertex"]
            span[vertex, 0], span[vertex, 1] = earlier + chain["first"], earlier + chain["stop"]
            node = nodes[node]["parent"]


@kernel
def add_extras(
    steps: "StepTables", source: Indices, located: Located, on: Array, ranges: Array
) -> None:
    """Add the extra distance to the queries `on`, narrowing each one's range of steps to one.

    Each pass reads one table, so that it can prefetch for the queries ahead.
    """
    base, span, fence, start, extra = steps
    dist, cut, position = located.dist, located.cut, located.position
    count, n = len(on), span.shape[1]
    for k, i in enumerate(on):
        later = on[min(k + AHEAD, count - 1)]
        prefetch(span, 2 * (source[later] * n + cut[later]))
        ranges[k, 0] = base[source[i]] + span[source[i], cut[i], 0]
        ranges[k, 1] = base[source[i]] + span[source[i], cut[i], 1] - 1
    for k, i in enumerate(on):
        later = min(k + AHEAD, count - 1)
        first, last = ranges[later, 0] // LANES, ranges[later, 1] // LANES
        prefetch(fence, first)
        prefetch(fence, first + LANES - 1)
        prefetch(fence, first + (2 * LANES - 1) * (last - first >= LANES))
        first, last = ranges[k, 0] // LANES, ranges[k, 1] // LANES
        while last - first >= 2 * LANES:
            middle = (first + last + 1) >> 1
            first, last = (middle, last) if fence[middle] <= position[i] else (first, middle - 1)
        greater = greater_lanes(fence, first, position[i])
        second = first + LANES * (last - first >= LANES)  # no further line unless it is needed
        greater |= greater_lanes(fence, second, position[i]) << LANES
        ranges[k, 2] = LANES * last_at_most(greater, first, first, last)
    for k, i in enumerate(on):
        prefetch(start, ranges[min(k + AHEAD, count - 1), 2])
        block = ranges[k, 2]
        first, last = max(ranges[k, 0], block), min(ranges[k, 1], block + LANES - 1)
        ranges[k, 0] = last_at_most(greater_lanes(start, block, position[i]), block, first, last)
    for k, i in enumerate(on):
        prefetch(extra, ranges[min(k + AHEAD, count - 1), 0])
        dist[i] += extra[ranges[k, 0]]
