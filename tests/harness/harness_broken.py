"""Plugins with one defect each."""

import math
from dataclasses import dataclass

import numpy as np

import ftoracle_backends
from ftoracle.plugin import Answers, BuildContext, Registry, Sampler, Trees, Walk

BUILT_IN = Registry()  # not the default one, which is still loading when these are installed
BUILT_IN.register(ftoracle_backends)
Exact = BUILT_IN.get("strategy", "exact")
TwoLayer = BUILT_IN.get("strategy", "two-layer")
Greedy = BUILT_IN.get("sampler", "greedy")
Naive = BUILT_IN.get("backend", "naive")


class Altered(Answers):
    def __init__(self, plugin, true, graph, sources):
        self.plugin, self.true, self.graph, self.sources = plugin, true, graph, sources

    def distances(self, source, target, failed):
        return self.plugin.answer(self, source, target, failed)

    def walk(self, source, target, failed):
        return self.plugin.walk(self, source, target, failed)


class Sound(Exact):
    """The exact strategy, with places to put a defect."""

    name = "sound"
    supports_paths = False

    def build(self, context, parts):
        return Exact().build(context, parts)  # exact, whatever stretch a subclass declares

    def open(self, tables, graph, sources, parts):
        return Altered(self, super().open(tables, graph, sources, parts), graph, sources)

    def answer(self, it, source, target, failed):
        return it.true.distances(source, target, failed)


def both(it, source, target, failed):
    """Return the intact distance and the true one."""
    none = np.full_like(failed, -1)
    return it.true.distances(source, target, none), it.true.distances(source, target, failed)


class Underestimates(Sound):
    def answer(self, it, *query):
        return it.true.distances(*query) * (1 - 1e-8)


class IsOneUlpLong(Sound):
    def answer(self, it, *query):
        true = it.true.distances(*query)
        return np.where(true > 0, np.nextafter(true, np.inf), true)


class IgnoresTheFailure(Sound):
    name = "ignores-the-failure"

    def answer(self, it, *query):
        return both(it, *query)[0]


class IsOffByOneEdge(Sound):
    def answer(self, it, source, target, failed):
        return it.true.distances(source, target, np.where(failed > 0, failed - 1, failed))


class IsWrongOnTies(Sound):
    """Takes an equally short detour for a longer one."""

    def answer(self, it, source, target, failed):
        intact, true = both(it, source, target, failed)
        trees = Trees.of_sources(BuildContext(it.graph, it.sources))
        hit = trees.locate(source, target, failed).cut >= 0
        return true + (hit & (true == intact))


class ExceedsItsStretch(Sound):
    stretch = 2.0

    def answer(self, it, *query):
        intact, true = both(it, *query)
        return np.where(true > intact, 2.001 * true, true)


class ApproximatesOffTheRoute(Sound):
    stretch = 2.0

    def answer(self, it, source, target, failed):
        return it.true.distances(source, target, failed) * np.where(failed >= 0, 1.5, 1)


class NeverCutsOff(Sound):
    def answer(self, it, *query):
        return np.minimum(it.true.distances(*query), 1e300)


class AnswersNan(Sound):
    def answer(self, it, *query):
        true = it.true.distances(*query)
        return np.where(np.isinf(true), np.nan, true)


class DiffersOnSingleCalls(Sound):
    def answer(self, it, source, target, failed):
        return it.true.distances(source, target, failed) + (len(source) == 1)


class KeepsStateOutsideItsTables(Sound):
    offset = 1

    def build(self, context, parts):
        self.offset = 0
        return super().build(context, parts)

    def answer(self, it, *query):
        return it.true.distances(*query) + self.offset


class Raises(Sound):
    def answer(self, it, *query):
        raise ZeroDivisionError("[red]boom")


class IsOversized(Sound):
    def build(self, context, parts):
        return {**super().build(context, parts), "extras": np.zeros(context.graph.n + 1)}

    def size_bound(self, shape, parts):
        return {**super().size_bound(shape, parts), "extras": shape.n}


class HidesATable(IsOversized):
    def size_bound(self, shape, parts):
        return Sound.size_bound(self, shape, parts)


class HidesGrowthInAConstant(Sound):
    def size_bound(self, shape, parts):
        return dict.fromkeys(super().size_bound(shape, parts), 1e9 * math.sqrt(shape.n))


class WalksThroughTheFailure(Sound):
    supports_paths = True

    def walk(self, it, source, target, failed):
        return it.true.walk(source, target, -1)


class StopsShort(WalksThroughTheFailure):
    def walk(self, it, *query):
        return Walk(list(it.true.walk(*query).edges)[:-1])


class WalksBackwards(WalksThroughTheFailure):
    def walk(self, it, *query):
        return Walk(list(it.true.walk(*query).edges)[::-1])


class WalksToAndFro(WalksThroughTheFailure):
    def walk(self, it, *query):
        edges = list(it.true.walk(*query).edges)
        return Walk(edges + 2 * edges[-1:])


class CallsADetourShortest(WalksThroughTheFailure):
    def walk(self, it, *query):
        edges = it.true.walk(*query).edges
        return Walk(edges, [(len(edges), -1)])


class DoesNotNest(TwoLayer):
    name = "does-not-nest"

    def landmark_sets(self, tables):
        return super().landmark_sets(tables)[::-1]


class NeverApproximates(Sound):
    """Claims landmarks and a stretch, but has an exact table."""

    stretch = 5.0
    uses_sampler = True


class SkipsTheHopBound(Greedy):
    name = "broken"

    def sample(self, context, clients, hops):
        return clients[:1]


class PicksTooMany(Greedy):
    name = "broken"

    def count_bound(self, n, hops):
        return 1


class IgnoresTheSeed(Sampler):
    name = "broken"

    def sample(self, context, clients, hops):
        return np.random.default_rng().permutation(clients)

    def count_bound(self, n, hops):
        return n


class ClaimsTheProposition(Greedy):
    name = "broken"

    def hits_every_path(self, n, hops):
        return True


class LongAnswers(Answers):
    def __init__(self, true):
        self.true = true

    def distances(self, source, target, failed):
        return self.true.distances(source, target, failed) * np.where(failed < 0, 1, 1 + 1e-6)


class IsSlightlyLong(Naive):
    """An error that the stretch of a layered strategy would hide."""

    name = "broken"

    def open(self, tables, trees, targets):
        return LongAnswers(super().open(tables, trees, targets))


@dataclass(frozen=True)
class Scaled(Sound):
    name = "scaled"
    factor: float = 1.0

    def answer(self, it, *query):
        return it.true.distances(*query) * self.factor
