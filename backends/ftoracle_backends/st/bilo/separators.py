"""The query of `bilo` tables in files of format 1, which cut paths at separators."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.trees.lookups import FlatTrees, Located, LookedUp, Lookup, cut_in, distance_in
from ftoracle.plugin import Indices, Tables, Trees
from ftoracle_backends.st.bilo.slots import Separators, Slots, Values
from ftoracle_backends.st.bilo.three_cases import ThreeCases


class _Tables(NamedTuple):
    trees: FlatTrees
    targets: Indices
    separators: Separators
    values: Values


class SeparatorAnswers(LookedUp, ThreeCases, redirects=True):
    """Finds the interval by the number of separators above the failed edge."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        super().__init__(tables, trees, targets)
        self._index = Separators(tables["place"], tables["first"], tables["rows"].reshape(-1))
        self.lookup = Lookup(_distance, _Tables(trees.arrays, targets, self._index, self._values))

    def _slots(self, source: Indices, target: Indices, located: Located) -> Slots:
        from ftoracle_backends.st.bilo.slot_kernels import find_separator_slots

        on = self._relocate(source, target, located)
        slots = Slots(on, *np.empty((3, len(on)), np.int64))
        find_separator_slots(self._index, source, target, located.cut, slots)
        return slots


def _distance(tables: _Tables, source: int, target: int, failed: int) -> float:
    trees, targets, (place, first, rows), values = tables
    dist = distance_in(trees, source, targets[target])
    cut = cut_in(trees, source, targets[target], failed)
    if cut >= 0:
        at = 2 * (source * trees.n + cut)
        interval, inside = first[source * len(targets) + target] + place[at], place[at + 1]
        upper, lower = rows[2 * interval] + inside, rows[2 * interval + 1] + inside
        dist += min(values.from_upper[upper], values.to_lower[lower], values.worst[interval])
    return dist
