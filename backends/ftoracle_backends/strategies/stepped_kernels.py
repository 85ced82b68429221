"""The compiled parts of storing and searching steps."""

from ftoracle.arrays import Array, Floats, Indices
from ftoracle.kernels.jit import AHEAD, kernel, prefetch

GROUP = 128
"""How many binary searches advance in turn."""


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
    tables: tuple[Array, Array, Array, Array],
    source: Indices,
    located: tuple[Floats, Indices, Indices],
    searches: Array,
) -> None:
    """Add the extra distance to each query whose path fails.

    A lone binary search waits for memory at every probe. So a group of them takes one probe
    each in turn, and each prefetches its next one.
    """
    base, span, start, extra = tables
    dist, cut, position = located
    query, first, length = searches[0], searches[1], searches[2]
    i, count, n = 0, len(source), span.shape[1]
    while i < count:
        size = longest = 0
        while i < count and size < GROUP:
            if i + AHEAD < count:
                prefetch(span, 2 * (source[i + AHEAD] * n + cut[i + AHEAD]))
            if cut[i] >= 0:
                low, high = span[source[i], cut[i], 0], span[source[i], cut[i], 1]
                query[size], first[size], length[size] = i, base[source[i]] + low, high - low
                prefetch(start, first[size] + (length[size] >> 1))
                longest = max(longest, length[size])
                size += 1
            i += 1
        while longest > 1:
            longest -= longest >> 1
            for k in range(size):
                half = length[k] >> 1
                first[k] += half * (start[first[k] + half] <= position[query[k]])
                length[k] -= half
                prefetch(start, first[k] + (length[k] >> 1))
        for k in range(size):
            prefetch(extra, first[k])
        for k in range(size):
            dist[query[k]] += extra[first[k]]
