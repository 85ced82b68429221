"""The batch queries of the built-in backends."""

from typing import Any

from ftoracle.arrays import Array, Floats, Indices
from ftoracle.kernels.jit import AHEAD, kernel, prefetch


@kernel
def relocate(
    pairs: tuple[Array, Array], source: Indices, target: Indices, located: tuple[Array, ...]
) -> None:
    """Make `dist` and `cut` hold for `target`, in each query that is cut."""
    (pair_dist, position), (dist, cut, _, below) = pairs, located
    for i in range(len(cut)):
        if cut[i] >= 0:
            dist[i], at = pair_dist[source[i], target[i]], position[source[i], target[i]]
            cut[i] = (cut[i] + 1) * ((below[i, 0] <= at) & (at < below[i, 1])) - 1


@kernel
def find_slots(tables: tuple[Any, ...], queries: tuple[Indices, ...], slots: Array) -> None:
    """Give each query whose path is cut its slots in `from_upper`, `to_lower` and `worst`."""
    place, first, rows = tables
    source, target, cut = queries
    count, n = len(source), place.shape[1]
    for i in range(count):
        if i + AHEAD < count and cut[i + AHEAD] >= 0:
            prefetch(place, 2 * (source[i + AHEAD] * n + cut[i + AHEAD]))
        if cut[i] >= 0:
            slots[i, 0] = place[source[i], cut[i], 1]
            slots[i, 2] = first[source[i], target[i]] + place[source[i], cut[i], 0]
    for i in range(count):
        if i + AHEAD < count and cut[i + AHEAD] >= 0:
            prefetch(rows, 2 * slots[i + AHEAD, 2])
        if cut[i] >= 0:
            index, interval = slots[i, 0], slots[i, 2]
            slots[i, 0], slots[i, 1] = rows[interval, 0] + index, rows[interval, 1] + index


@kernel
def add_least(values: tuple[Array, Array, Array], cut: Indices, slots: Array, dist: Floats) -> None:
    """Add the least of the three cases to each query whose path is cut."""
    from_upper, to_lower, worst = values
    for i in range(len(cut)):
        if i + AHEAD < len(cut) and cut[i + AHEAD] >= 0:
            prefetch(from_upper, slots[i + AHEAD, 0])
            prefetch(to_lower, slots[i + AHEAD, 1])
            prefetch(worst, slots[i + AHEAD, 2])
        if cut[i] >= 0:
            dist[i] += min(from_upper[slots[i, 0]], to_lower[slots[i, 1]], worst[slots[i, 2]])
