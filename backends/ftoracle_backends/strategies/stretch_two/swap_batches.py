"""The batch query of `stretch-two`."""

from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import AHEAD, helper, kernel, wide
from ftoracle.paths.trees.locate import field_in
from ftoracle.paths.trees.lookups import DEPTH, Located, Queries
from ftoracle.plugin import Array
from ftoracle_backends.strategies.stretch_two import minima
from ftoracle_backends.strategies.stretch_two.swap_tables import LabelledTrees

_least_in = helper(minima.least_in)


@kernel
def add_extras(tables: LabelledTrees, queries: Queries, located: Located, on: Array) -> None:
    """Add the extra distance to the queries `on`, whose paths are cut, as `estimate` does."""
    trees, source, dist, cut = tables.trees, queries.source, located.dist, located.cut
    for k, i in enumerate(on):
        later = on[min(k + AHEAD, len(on) - 1)]
        prefetch(tables.swap, source[later] * trees.n + cut[later])
        extra = 0.0 + tables.swap[source[i] * trees.n + cut[i]]
        if extra > dist[i] and _at_most_doubles(tables, queries, i, wide(cut[i])):
            extra = dist[i]
        dist[i] += extra


@helper
def _at_most_doubles(tables: LabelledTrees, queries: Queries, i: int, cut: int) -> bool:
    """Whether a label between the failed edge and the target of query i reaches that edge."""
    trees, source, failed = tables.trees, queries.source[i], queries.failed[i]
    row, above = source * trees.n, trees.ends[2 * failed] ^ trees.ends[2 * failed + 1] ^ cut
    one, other = wide(tables.rank[row + queries.target[i]]), wide(tables.rank[row + above])
    if one == other:
        return False
    label = _least_in(tables.gaps, min(one, other), max(one, other) - 1)
    return label <= field_in(trees, source, cut, DEPTH)
