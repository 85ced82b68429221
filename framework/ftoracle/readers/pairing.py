"""Arcs to edges: each arc meets at most one opposite arc, so parallel links stay parallel."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ftoracle.support.arrays import Array, Floats, Indices

ROUND_OFF = 1e-9
RULES: dict[str, Callable[[Floats, Floats], Array]] = {
    "min": np.minimum,
    "max": np.maximum,
    "mean": lambda a, b: a + (b - a) / 2,
}


class Pairing(NamedTuple):
    """Positions in the list of arcs. `first[i] < second[i]` are opposite."""

    first: Array
    second: Array
    one_way: Array
    """The arcs without an opposite, in order. Loops are never among them."""


def pair_keys(ends: Indices) -> Array:
    """Return a number for each row that is the same for all rows between two vertices."""
    low, high = np.minimum(*ends.T), np.maximum(*ends.T)
    return np.asarray(low.astype(np.int64) << 32 | high)


def differ(a: Floats, b: Floats) -> Array:
    """Say where two weights differ by more than round-off."""
    return np.asarray(np.abs(a - b) > ROUND_OFF * np.maximum(a, b))


def pair_arcs(ends: Indices, weights: Floats) -> Pairing:
    """Match opposite arcs: those of equal weight first, then the rest from light to heavy."""
    keys = pair_keys(ends)
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sizes = np.diff(starts, append=len(order))
    backward = ends[:, 0] > ends[:, 1]
    loop = ends[:, 0] == ends[:, 1]

    a, b = order[starts[sizes == 2]], order[starts[sizes == 2] + 1]
    opposite = (backward[a] != backward[b]) | (loop[a] & (weights[a] == weights[b]))
    crowded = order[np.repeat(sizes > 2, sizes)]
    crowded = crowded[np.lexsort((weights[crowded], keys[crowded]))]
    more = np.array(list(_crowded_pairs(crowded, keys, weights, backward, loop)), np.int64)
    more = np.sort(more.reshape(-1, 2), axis=1)

    first, second = np.append(a[opposite], more[:, 0]), np.append(b[opposite], more[:, 1])
    alone = ~loop
    alone[first] = alone[second] = False
    return Pairing(first, second, np.flatnonzero(alone))


def _crowded_pairs(
    arcs: Array, keys: Array, weights: Floats, backward: Array, loop: Array
) -> Iterator[tuple[int, int]]:
    """Pair where two vertices have more than two arcs, given by pair and then by weight."""
    sides: dict[int, tuple[list[tuple[float, int]], list[tuple[float, int]]]] = {}
    columns = (column[arcs].tolist() for column in (keys, weights, backward, loop))
    for arc, pair, weight, back, is_loop in zip(arcs.tolist(), *columns, strict=True):
        there, home = sides.setdefault(pair, ([], []))
        # A loop is listed twice by a file that lists every link from both ends.
        back = back or (is_loop and len(there) > len(home))
        (home if back else there).append((weight, arc))
    for there, home in sides.values():
        yield from _match(there, home, unequal_too=not loop[(there or home)[0][1]])


def _match(
    there: list[tuple[float, int]], home: list[tuple[float, int]], unequal_too: bool
) -> Iterator[tuple[int, int]]:
    spare_there, spare_home = [], []
    i = j = 0
    while i < len(there) and j < len(home):
        (x, a), (y, b) = there[i], home[j]
        if abs(x - y) <= ROUND_OFF * max(x, y):
            yield a, b
            i, j = i + 1, j + 1
        elif x < y:
            spare_there.append(there[i])
            i += 1
        else:
            spare_home.append(home[j])
            j += 1
    if unequal_too:
        for (_, a), (_, b) in zip(spare_there + there[i:], spare_home + home[j:], strict=False):
            yield a, b
