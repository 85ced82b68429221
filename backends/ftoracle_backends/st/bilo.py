"""The three-case ST oracle of Bilò et al., as Dey and Kavitha sketch it.

Separators (the paper's second set of landmarks) cut every S × T path into short intervals. For
a failed edge f between the separators l and l', the extra distance from s to t is the least of

1. the extra distance from l to t                       (table `from_upper`),
2. the extra distance from s to l'                      (table `to_lower`),
3. the greatest extra distance from s to t in l..l'     (table `worst`).
"""

import math
from dataclasses import dataclass

import numpy as np

from ftoracle import InputError
from ftoracle.arrays import Array, Floats, Indices, Tables, flat_view
from ftoracle.plugin import Answers, BuildContext, Shape, STBackend, Trees
from ftoracle.trees import DEPTH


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


class BiloAnswers(Answers):
    """`place[s, b]` gives the interval of the edge above b, and the edge's index in it."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        self._trees, self._targets, self._n = trees, targets, trees.graph.n
        names = ("place", "first", "rows", "from_upper", "to_lower", "worst")
        self._tables = tuple(tables[name] for name in names)
        self._views = tuple(map(flat_view, (targets, *self._tables)))

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        dist, on, (upper, lower, worst) = self._three_cases(source, target, failed)
        dist[on] += np.minimum(np.minimum(upper, lower), worst)
        return dist

    def distance(self, source: int, target: int, failed: int) -> float:
        targets, place, first, rows, from_upper, to_lower, worst = self._views
        dist = self._trees.distance(source, targets[target])
        cut = self._trees.cut(source, targets[target], failed)
        if cut >= 0:
            at = 2 * (source * self._n + cut)
            interval, index = first[source * len(targets) + target] + place[at], place[at + 1]
            dist += min(
                from_upper[rows[2 * interval] + index],
                to_lower[rows[2 * interval + 1] + index],
                worst[interval],
            )
        return dist

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        """Name the case that gives the least value; of equal ones, the first."""
        _, on, values = self._three_cases(source, target, failed)
        winner = np.full(len(source), -1)
        winner[on] = np.argmin(values, axis=0)
        return {f"bilo case {case + 1}": winner == case for case in range(3)}

    def _three_cases(
        self, source: Indices, target: Indices, failed: Indices
    ) -> tuple[Floats, Array, tuple[Array, Array, Array]]:
        """Return intact distances, the queries whose path fails, and their three candidates."""
        place, first, rows, from_upper, to_lower, worst = self._tables
        dist, cut, _ = self._trees.locate(source, self._targets.take(target), failed)
        on = np.flatnonzero(cut >= 0)
        row = source.take(on).astype(np.intp)
        rank, index = place.reshape(-1, 2).take(row * self._n + cut.take(on), axis=0).T
        interval = first.take(row * len(self._targets) + target.take(on)) + rank
        upper, lower = rows.take(interval, axis=0).T
        values = from_upper.take(upper + index), to_lower.take(lower + index), worst.take(interval)
        return dist, on, values
