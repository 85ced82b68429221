"""The query of the `bilo` backend."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ftoracle.paths import as_indices
from ftoracle.paths.trees.lookups import (
    DEPTH,
    FlatTrees,
    Located,
    LookedUp,
    Lookup,
    cut_in,
    field_in,
    flattened,
)
from ftoracle.plugin import Array, Indices, Tables, Trees
from ftoracle_backends.st.bilo.intervals import FIRST, HOPS, Scale, interval_at
from ftoracle_backends.st.bilo.slots import Index, Slots, Values
from ftoracle_backends.st.pair_answers import PairAnswers


class _Tables(NamedTuple):
    trees: FlatTrees
    where: Index
    values: Values


class ThreeCases(PairAnswers):
    """Adds the least of three values, wherever a subclass finds them."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        super().__init__(trees, targets)
        self._values = Values(*(tables[name] for name in Values._fields))

    @abstractmethod
    def _slots(self, source: Indices, target: Indices, located: Located) -> Slots:
        """Give each query that is cut its intact distance to `target`, and find the slots."""

    def redirect(self, source: Indices, target: Indices, located: Located) -> None:
        from ftoracle_backends.st.bilo.slot_kernels import add_least

        add_least(self._values, self._slots(source, target, located), located.dist)

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        """Name the case that gives the least value; of equal ones, the first."""
        source, target = as_indices(source), as_indices(target)
        located = self._trees.locate(source, self._targets.take(target), failed)
        slots, winner = self._slots(source, target, located), np.full(len(source), -1)
        winner[slots.query] = self._winners(source, target, slots)
        return {f"bilo case {case + 1}": winner == case for case in range(3)}

    def _winners(self, source: Indices, target: Indices, slots: Slots) -> Array:
        at = slots.upper, slots.lower, slots.interval
        return np.asarray(np.argmin(list(map(np.take, self._values, at)), 0))


class BiloAnswers(LookedUp, ThreeCases, redirects=True):
    """The failed edge's depth and the path's hops give the interval, and the edge's index in it."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        super().__init__(tables, trees, targets)
        scale = Scale(*tables["scale"].tolist())
        index = Index(scale, targets, tables["pairs"], tables["dist"], tables["rows"])
        self._index = flattened(index)
        self.lookup = Lookup(_distance, _Tables(trees.arrays, index, self._values))

    def _slots(self, source: Indices, target: Indices, located: Located) -> Slots:
        from ftoracle_backends.st.bilo.slot_kernels import find_slots

        room = np.empty((4, len(source)), np.int64)
        count = find_slots(self._flat_trees, self._index, source, target, located, Slots(*room))
        return Slots(*room[:, :count])

    def _winners(self, source: Indices, target: Indices, slots: Slots) -> Array:
        """Count a pair's own row as case 1 where the interval starts at the source, as l = s."""
        none, winners = 1 << self._index.scale.high, super()._winners(source, target, slots)
        pair = source[slots.query].astype(np.int64) * len(self._targets) + target[slots.query]
        winners[slots.upper < none] = 1
        winners[slots.interval == self._index.pairs[3 * pair + FIRST]] = 0
        winners[slots.lower < none] = 2
        return winners


def _distance(tables: _Tables, source: int, target: int, failed: int) -> float:
    trees, index, values = tables
    pair = source * len(index.targets) + target
    dist: float = index.dist[pair]
    cut = cut_in(trees, source, index.targets[target], failed)
    if cut >= 0:
        hops = index.pairs[3 * pair + HOPS]
        edge = field_in(trees, source, cut, DEPTH) - 1 if hops else 0
        slot, level = interval_at(index.scale, hops, edge)
        interval, inside = index.pairs[3 * pair + FIRST] + slot, edge & ((1 << level) - 1)
        upper, lower = index.rows[2 * interval] + inside, index.rows[2 * interval + 1] + inside
        dist += min(values.from_upper[upper], values.to_lower[lower], values.worst[interval])
    return dist
