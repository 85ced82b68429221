"""The lookups of `Trees` for kernels to call, and the batch form of `Trees.cut`."""

from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import AHEAD, helper, kernel
from ftoracle.paths.trees import lookups
from ftoracle.paths.trees.lookups import END, POSITION, FlatTrees, Located, Queries

cut_in = helper(lookups.cut_in)
distance_in = helper(lookups.distance_in)
field_in = helper(lookups.field_in)


@kernel
def locate(trees: FlatTrees, queries: Queries, out: Located) -> None:
    """Fill `out`.

    The edge's ends are fetched two strides ahead and the three records one stride ahead, so
    that many cache misses are under way at once.
    """
    tree, vertex, failed = queries
    ends, records, count = trees.ends, trees.records, len(tree)
    for i in range(count):
        if i + 2 * AHEAD < count:
            prefetch(ends, 2 * failed[i + 2 * AHEAD])
        if i + AHEAD < count:
            row, edge = tree[i + AHEAD] * trees.n, failed[i + AHEAD]
            prefetch(trees.dist, row + vertex[i + AHEAD])
            prefetch(records, 4 * (row + vertex[i + AHEAD]))
            if edge >= 0:
                prefetch(records, 4 * (row + ends[2 * edge]))
                prefetch(records, 4 * (row + ends[2 * edge + 1]))
        cut = cut_in(trees, tree[i], vertex[i], failed[i])
        out.dist[i], out.cut[i] = distance_in(trees, tree[i], vertex[i]), cut
        out.position[i] = field_in(trees, tree[i], vertex[i], POSITION)
        at = 4 * (tree[i] * trees.n + cut) * (cut >= 0)
        out.below[i, 0], out.below[i, 1] = records[at + POSITION], records[at + END]


@helper
def is_below(located: Located, query: int, position: int) -> bool:
    """Whether the edge that cuts a located query also cuts the path to another position."""
    first, stop = located.below[query, 0], located.below[query, 1]
    return bool((first <= position) & (position < stop))
