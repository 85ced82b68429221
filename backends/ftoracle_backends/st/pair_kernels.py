"""The batch queries of the built-in backends."""

from typing import Any

from ftoracle.paths.jit import AHEAD, kernel, prefetch
from ftoracle.paths.locate import distance_in, field_in
from ftoracle.paths.lookups import POSITION, FlatTrees, Located
from ftoracle.plugin import Array, Floats, Indices


@kernel
def relocate(
    trees: FlatTrees, targets: Indices, source: Indices, target: Indices, located: Located
) -> None:
    """Make `dist` and `cut` hold for `target`, in each query that is cut."""
    cut, below = located.cut, located.below
    for i in range(len(cut)):
        if i + AHEAD < len(cut) and cut[i + AHEAD] >= 0:
            at = source[i + AHEAD] * trees.n + targets[target[i + AHEAD]]
            prefetch(trees.dist, at)
            prefetch(trees.records, 4 * at)
        if cut[i] >= 0:
            located.dist[i] = distance_in(trees, source[i], targets[target[i]])
            at = field_in(trees, source[i], targets[target[i]], POSITION)
            cut[i] = (cut[i] + 1) * ((below[i, 0] <= at) & (at < below[i, 1])) - 1


@kernel
def find_slots(
    tables: tuple[Any, ...], queries: tuple[Indices, ...], on: Array, slots: Array
) -> None:
    """Give each of the queries `on` its slots in bilo's `from_upper`, `to_lower` and `worst`."""
    place, first, rows = tables
    source, target, cut = queries
    count, n = len(on), place.shape[1]
    for k, i in enumerate(on):
        later = on[min(k + AHEAD, count - 1)]
        prefetch(place, 2 * (source[later] * n + cut[later]))
        slots[k, 0] = place[source[i], cut[i], 1]
        slots[k, 2] = first[source[i], target[i]] + place[source[i], cut[i], 0]
    for k in range(count):
        prefetch(rows, 2 * slots[min(k + AHEAD, count - 1), 2])
        index, interval = slots[k, 0], slots[k, 2]
        slots[k, 0], slots[k, 1] = rows[interval, 0] + index, rows[interval, 1] + index


@kernel
def add_least(values: tuple[Array, Array, Array], on: Array, slots: Array, dist: Floats) -> None:
    """Add the least of bilo's three cases to each of the queries `on`."""
    from_upper, to_lower, worst = values
    for k, i in enumerate(on):
        later = min(k + AHEAD, len(on) - 1)
        prefetch(from_upper, slots[later, 0])
        prefetch(to_lower, slots[later, 1])
        prefetch(worst, slots[later, 2])
        dist[i] += min(from_upper[slots[k, 0]], to_lower[slots[k, 1]], worst[slots[k, 2]])
