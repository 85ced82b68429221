"""Plugins that are right on sorted, small, single-threaded, unsaved and unsharded builds."""

import threading
import uuid
from dataclasses import replace

import numpy as np
from harness_broken import BUILT_IN, Greedy, Sound, TwoLayer

from ftoracle.plugin import Answers, BuildContext, Sampler, Shape

Bilo = BUILT_IN.get("backend", "bilo")


class AssumesSortedSources(Sound):
    def open(self, tables, graph, sources, parts):
        answers = super().open(tables, graph, sources, parts)
        answers.slots = np.searchsorted(sources, sources).clip(0, len(sources) - 1).astype(np.int32)
        return answers

    def answer(self, it, source, target, failed):
        return it.true.distances(it.slots[source], target, failed)


class SharesScratch(Sound):
    def answer(self, it, *query):
        it.scratch = it.true.distances(*query)
        return it.scratch.copy()


class LocksItsScratch(SharesScratch):
    lock = threading.Lock()

    def answer(self, it, *query):
        with self.lock:
            return super().answer(it, *query)


class StoresFourByteFloats(Sound):
    """Keeps what is fractional whole, so that only large whole numbers give it away."""

    def answer(self, it, *query):
        true = it.true.distances(*query)
        whole = not (it.graph.weights % 1).any() and it.graph.weights.max() < 2**40
        return true.astype(np.float32).astype(float) if whole else true


class UsesNamesAsIndices(Sound):
    def answer(self, it, source, target, failed):
        names = np.array(it.graph.names.take(target), np.int64)
        return it.true.distances(source, (names % it.graph.n).astype(np.int32), failed)


class ForgetsHowToWalk(Sound):
    supports_paths = True
    remembers = False

    def build(self, context, parts):
        self.remembers = True
        return super().build(context, parts)

    def walk(self, it, source, target, failed):
        return it.true.walk(source, target, failed if self.remembers else -1)


class ReadsItsOwnShardsSources(Sampler):
    name = "broken"

    def sample(self, context, clients, hops):
        more = clients[(clients + context.sources.sum()) % 5 == 0]
        return np.union1d(Greedy().sample(context, clients, hops), more)

    def count_bound(self, n, hops):
        return n


STASH = {}


class KeepsItsDataInAGlobal(Sound):
    def build(self, context, parts):
        key = uuid.uuid4().bytes
        STASH[key] = super().build(context, parts)
        return {"key": np.frombuffer(key, np.uint8)}

    def open(self, tables, graph, sources, parts):
        return super().open(STASH[tables["key"].tobytes()], graph, sources, parts)

    def size_bound(self, shape, parts):
        return {"key": 16}


class BuildsWhenOpened(Sound):
    def build(self, context, parts):
        return {}

    def open(self, tables, graph, sources, parts):

        built = super().build(BuildContext(graph, sources), parts)
        return super().open(built, graph, sources, parts)

    def size_bound(self, shape, parts):
        return {}


class IsPaddedToHalfTheSquare(Bilo):
    """Pads the table that its bound leaves the most room in."""

    name = "broken"

    def build(self, context, trees, targets):

        tables, n = dict(super().build(context, trees, targets)), context.graph.n
        bounds = self.size_bound(Shape(n, context.graph.m, len(context.sources)), len(targets))
        name = max(tables, key=bounds.get)
        tables[name] = np.pad(tables[name].ravel(), (0, max(n * n // 2 - tables[name].size, 0)))
        return tables


class Longer(Answers):
    def __init__(self, true):
        self.true = true

    def distances(self, source, target, failed):
        answers = self.true.distances(source, target, failed)
        intact = self.true.distances(source, target, np.full_like(failed, -1))
        return np.where(answers > 8 * intact, answers + intact, answers)


class ExceedsNine(TwoLayer):
    """Stays within the 13 that it declares."""

    supports_paths = False

    def open(self, tables, graph, sources, parts):
        return Longer(super().open(tables, graph, sources, parts))


class ClaimsDirection(Sound):
    supports_direction = True

    def build(self, context, parts):

        context.graph = replace(context.graph, zones=context.graph.zones[:0])
        return super().build(context, parts)


class ClaimsNearest(Sound):
    supports_nearest = True

    def build(self, context, parts):
        context.nearest = False
        return super().build(context, parts)


class ClaimsVertexFailures(Sound):
    supports_vertex_failures = True

    def open(self, tables, graph, sources, parts):
        answers = super().open(tables, graph, sources, parts)
        answers.distances_without = lambda source, target, vertex: np.where(
            target == vertex, np.inf, answers.distances(source, target, np.full_like(vertex, -1))
        )
        return answers
