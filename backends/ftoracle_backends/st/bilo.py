"""The three-case ST oracle of Bilò et al., as Dey and Kavitha sketch it.

Separators (the paper's second set of landmarks) cut every S × T path into short intervals. For
a failed edge f between the separators l and l', the extra distance from s to t is the least of

1. the extra distance from l to t                       (table `from_upper`),
2. the extra distance from s to l'                      (table `to_lower`),
3. the greatest extra distance from s to t in l..l'     (table `worst`).
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ftoracle import InputError
from ftoracle.paths import as_indices
from ftoracle.paths.lookups import DEPTH, Lookup, cut_in, distance_in
from ftoracle.plugin import (
    Answers,
    Array,
    BuildContext,
    Floats,
    Indices,
    Shape,
    STBackend,
    Tables,
    Trees,
)
from ftoracle_backends.st.pairs import PairAnswers


@dataclass(frozen=True)
class BiloBackend(STBackend):
    """Store three tables that pairs share, cutting paths into intervals of `interval` edges."""

    name = "bilo"
    interval: int | None = None

    def __post_init__(self) -> None:
        if self.interval is not None and self.interval < 1:
            raise InputError(f"bilo's interval is {self.interval}; it must be 1 or more")

    def build(self, context: BuildContext, trees: Trees, targets: Indices) -> Tables:
        from ftoracle_backends.st.bilo_build import build_tables

        longest = int(trees.records[:, targets, DEPTH].max(initial=0))
        k = self._interval(context.graph.n, min(len(context.sources), len(targets)), longest)
        return build_tables(context, trees, targets, k)

    def open(self, tables: Tables, trees: Trees, targets: Indices) -> Answers:
        return BiloAnswers(tables, trees, targets)

    def size_bound(self, shape: Shape, targets: int) -> dict[str, float]:
        n, sources, pairs = shape.n, shape.sources, shape.sources * targets
        k = self._interval(n, min(sources, targets), n)
        least_k = self._interval(n, 1, 0)
        # Separators times k is at most `spread`, whatever k is.
        spread = 2 * n * (1 + math.log(sources * n))
        # Either k is at least min(|S|, |T|), or it is `k`, the greatest.
        intervals = pairs + spread * (
            pairs / least_k if self.interval else max(sources, targets, pairs / k)
        )
        return {
            "place": 2 * sources * n,
            "first": pairs,
            "rows": 2 * intervals,
            "worst": intervals,
            "from_upper": targets * spread + pairs * k,
            "to_lower": sources * spread + pairs * k,
        }

    def _interval(self, n: int, fewer: int, longest: int) -> int:
        """Balance rows of k entries against `longest`/k intervals, within the proven range."""
        if self.interval:
            return min(self.interval, n)
        return max(min(math.isqrt(n) + 1, max(fewer, 2 * math.isqrt(longest))), 2)


class BiloAnswers(PairAnswers, redirects=True):
    """`place[s, b]` gives the interval of the edge above b, and the edge's index in it."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        super().__init__(trees, targets)
        self._index = tables["place"], tables["first"], tables["rows"]
        self._values = tables["from_upper"], tables["to_lower"], tables["worst"]
        self._lookup = Lookup(_distance, (trees.arrays, targets, self._index, self._values))

    def add_extras(self, source: Indices, target: Indices, cut: Indices, dist: Floats) -> None:
        from ftoracle_backends.st.pair_kernels import add_least

        add_least(self._values, *self._slots(source, target, cut), dist)

    def distance(self, source: int, target: int, failed: int) -> float:
        return self._lookup.call(source, target, failed)  # type: ignore[no-any-return]

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        """Name the case that gives the least value; of equal ones, the first."""
        cut = self._trees.locate(source, self._targets.take(target), failed).cut
        on, slots = self._slots(as_indices(source), as_indices(target), cut)
        winner = np.full(len(source), -1)
        winner[on] = np.argmin([table[slots[:, i]] for i, table in enumerate(self._values)], 0)
        return {f"bilo case {case + 1}": winner == case for case in range(3)}

    def _slots(self, source: Indices, target: Indices, cut: Indices) -> tuple[Array, Array]:
        from ftoracle_backends.st.pair_kernels import find_slots

        on = np.flatnonzero(cut >= 0)
        slots = np.empty((len(on), 3), np.int64)
        find_slots(self._index, (source, target, cut), on, slots)
        return on, slots


def _distance(tables: tuple[Any, ...], source: int, target: int, failed: int) -> float:
    trees, targets, (place, first, rows), (from_upper, to_lower, worst) = tables
    dist = distance_in(trees, source, targets[target])
    cut = cut_in(trees, source, targets[target], failed)
    if cut >= 0:
        at = 2 * (source * trees.n + cut)
        interval, index = first[source * len(targets) + target] + place[at], place[at + 1]
        upper, lower = rows[2 * interval] + index, rows[2 * interval + 1] + index
        dist += min(from_upper[upper], to_lower[lower], worst[interval])
    return dist
