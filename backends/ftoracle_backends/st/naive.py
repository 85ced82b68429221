"""One table per pair."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths import joined, narrowed, offsets
from ftoracle.paths.trees.lookups import (
    DEPTH,
    POSITION,
    FlatTrees,
    Located,
    LookedUp,
    Lookup,
    cut_in,
    distance_in,
    field_in,
)
from ftoracle.plugin import (
    Answers,
    Array,
    BuildContext,
    Indices,
    Shape,
    STBackend,
    Tables,
    Trees,
)
from ftoracle_backends.st.pair_answers import PairAnswers


class NaiveBackend(STBackend):
    """Store, for each source and target, the extra distance for every edge of their path."""

    name = "naive"
    supports_direction = True

    def build(self, context: BuildContext, trees: Trees, targets: Indices) -> Tables:
        from ftoracle.paths.replacement.along import fill_paths

        hops = np.maximum(trees.records[:, targets, DEPTH], 0)
        context.reserve(
            12 * hops.sum(dtype=np.int64), "the naive tables (the backend bilo shares them)"
        )

        def fill(source: int) -> Array:
            starts, reached = offsets(hops[source]), hops[source] > 0
            extra = np.zeros(starts[-1])
            with context.workspace() as space:
                space.grow([context.sources[source]])
                positions = trees.records[source, targets[reached], POSITION]
                fill_paths(space, positions, starts[:-1][reached], extra)
            return narrowed(extra)

        extra = joined(context.map("replacement paths", fill, range(len(hops))))
        return {"first": offsets(hops.ravel())[:-1].reshape(hops.shape), "extra": extra}

    def open(self, tables: Tables, trees: Trees, targets: Indices) -> Answers:
        return NaiveAnswers(tables, trees, targets)

    def size_bound(self, shape: Shape, targets: int) -> dict[str, float]:
        pairs = shape.sources * targets
        return {"first": pairs, "extra": pairs * (shape.n - 1)}


class _Tables(NamedTuple):
    trees: FlatTrees
    targets: Indices
    first: Array
    extra: Array


class NaiveAnswers(LookedUp, PairAnswers, redirects=True):
    """The depth of the failed edge is its index in the pair's table."""

    def __init__(self, tables: Tables, trees: Trees, targets: Indices) -> None:
        super().__init__(trees, targets)
        self._first, self._extra = tables["first"], tables["extra"]
        self.lookup = Lookup(_distance, _Tables(trees.arrays, targets, self._first, self._extra))
        self._n = trees.graph.n

    def redirect(self, source: Indices, target: Indices, located: Located) -> None:
        on = self._relocate(source, target, located)
        source = source.take(on).astype(np.intp)
        depth = self._trees.records.take(4 * (source * self._n + located.cut.take(on)) + DEPTH)
        first = self._first.take(source * len(self._targets) + target.take(on))
        located.dist[on] += self._extra.take(first + depth - 1)


def _distance(tables: _Tables, source: int, target: int, failed: int) -> float:
    trees, targets, first, extra = tables
    dist = distance_in(trees, source, targets[target])
    cut = cut_in(trees, source, targets[target], failed)
    if cut >= 0:
        depth = field_in(trees, source, cut, DEPTH)
        dist += extra[first[source * len(targets) + target] + depth - 1]
    return dist
