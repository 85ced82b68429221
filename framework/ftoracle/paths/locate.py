"""The batch form of `Trees.cut`."""

from ftoracle.paths.jit import AHEAD, kernel, prefetch
from ftoracle.support.arrays import Array, Indices


@kernel
def locate(
    records: Array,
    dists: Array,
    ends: Array,
    queries: tuple[Indices, Indices, Indices],
    out: tuple[Array, ...],
) -> None:
    """Fill the arrays of a `Located`.

    The edge's ends are fetched two strides ahead and the three records one stride ahead, so
    that many cache misses are under way at once.
    """
    tree, vertex, failed = queries
    dist, cut, position, below = out
    count, n = len(tree), records.shape[1]
    for i in range(count):
        if i + 2 * AHEAD < count:
            prefetch(ends, 2 * failed[i + 2 * AHEAD])
        if i + AHEAD < count:
            row, edge = tree[i + AHEAD] * n, failed[i + AHEAD]
            prefetch(dists, row + vertex[i + AHEAD])
            prefetch(records, 4 * (row + vertex[i + AHEAD]))
            if edge >= 0:
                prefetch(records, 4 * (row + ends[edge, 0]))
                prefetch(records, 4 * (row + ends[edge, 1]))
        t, edge = tree[i], failed[i]
        dist[i], position[i], cut[i] = dists[t, vertex[i]], records[t, vertex[i], 0], -1
        if edge >= 0:
            lower = ends[edge, 0 + (records[t, ends[edge, 1], 2] == edge)]
            below[i, 0], below[i, 1] = low, high = records[t, lower, 0], records[t, lower, 1]
            inside = (low <= position[i]) & (position[i] < high)
            cut[i] = (lower + 1) * (inside & (records[t, lower, 2] == edge)) - 1
