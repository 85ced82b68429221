"""Checks of an ST backend on its own, where a strategy's stretch cannot hide an error."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ftoracle.host.contracts import STBackend
from ftoracle.host.trees import Trees
from ftoracle.support.arrays import Array, frozen
from ftoracle_verify.checks.answers import check_distances, check_single_calls
from ftoracle_verify.checks.landmarks import context_of
from ftoracle_verify.checks.size import check_size, shape_of
from ftoracle_verify.findings import Trial
from ftoracle_verify.truth import Truth

_ALL_TARGETS_UP_TO = 100


def check_backend(trial: Trial, truth: Truth, backend: STBackend) -> None:
    """Check that a backend is exact for a set of targets, and within its size bound."""
    instance = truth.instance
    targets = _targets(truth)
    context = context_of(instance)
    trees = Trees.of_sources(context)
    tables = {name: frozen(table) for name, table in backend.build(context, trees, targets).items()}
    check_size(trial, tables, backend.size_bound(shape_of(instance), len(targets)))

    rows = np.isin(truth.target, targets)
    columns = ("source", "target", "failed", "distance", "on_route")
    asked = replace(truth, **{name: getattr(truth, name)[rows] for name in columns})
    slots = np.searchsorted(instance.sources, asked.source), np.searchsorted(targets, asked.target)
    queries = np.array([*slots, asked.failed], np.int32)
    opened = backend.open(tables, trees, targets)
    answers = np.asarray(opened.distances(*queries), float)
    check_distances(trial, asked, answers, 1.0)
    check_single_calls(trial, asked, answers, lambda r: opened.distance(*queries[:, r].tolist()))
    trial.counts = type(trial.counts)(backend_queries=len(asked))


def _targets(truth: Truth) -> Array:
    """Return all vertices of a small graph, or else the sources and some 4√n others."""
    n = truth.reference.n
    count = n if n <= _ALL_TARGETS_UP_TO else 4 * math.isqrt(n)
    drawn = np.random.default_rng(truth.instance.seed).choice(n, count, replace=False)
    return frozen(np.union1d(drawn, truth.instance.sources).astype(np.int32))
