"""The part of a batch query that the built-in backends share."""

from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import AHEAD, kernel
from ftoracle.paths.trees.locate import distance_in, field_in, is_below
from ftoracle.paths.trees.lookups import POSITION, FlatTrees, Located
from ftoracle.plugin import Indices


@kernel
def relocate(
    trees: FlatTrees, targets: Indices, source: Indices, target: Indices, located: Located
) -> None:
    """Make `dist` and `cut` hold for `target`, in each query that is cut."""
    cut = located.cut
    for i in range(len(cut)):
        if i + AHEAD < len(cut) and cut[i + AHEAD] >= 0:
            at = source[i + AHEAD] * trees.n + targets[target[i + AHEAD]]
            prefetch(trees.dist, at)
            prefetch(trees.records, 4 * at)
        if cut[i] >= 0:
            located.dist[i] = distance_in(trees, source[i], targets[target[i]])
            at = field_in(trees, source[i], targets[target[i]], POSITION)
            cut[i] = (cut[i] + 1) * is_below(located, i, at) - 1
