"""Checks of how the host answers by itself, whatever the plugins."""

from __future__ import annotations

from functools import lru_cache

import ftoracle
from ftoracle import Oracle
from ftoracle.paths.trees.lookups import compiled_at_once
from ftoracle_verify.checks.concurrency import check_shared_search
from ftoracle_verify.checks.findings import Trial
from ftoracle_verify.checks.layouts import check_layouts
from ftoracle_verify.checks.mixed_batch import check_mixed_batch
from ftoracle_verify.checks.paths import check_ties
from ftoracle_verify.checks.refusals import check_bad_queries
from ftoracle_verify.checks.searched import check_closure, check_few_targets
from ftoracle_verify.checks.spellings import check_pairs, check_spellings
from ftoracle_verify.truth.expected import Expected


@lru_cache(maxsize=1)
def searching_oracle(expected: Expected) -> Oracle:
    """Return an oracle of `search`, the strategy that adds the least to the host."""
    return _oracle_of(expected, "search", paths=True)


def _oracle_of(expected: Expected, strategy: str, paths: bool) -> Oracle:
    instance = expected.instance
    sources, question = instance.names[instance.sources].tolist(), instance.question._asdict()
    return ftoracle.build(instance.graph, sources, strategy, paths=paths, **question)


def check_closures(trial: Trial, expected: Expected) -> None:
    """Distances, paths and nearest sites are right under closures of every kind."""
    for outage in expected.mixed + expected.pairs:
        check_closure(trial, expected, searching_oracle(expected), outage)
    check_few_targets(trial, expected, searching_oracle(expected))
    trial.count("pairs_of_failures", len(expected.pairs))


def check_each_spelling(trial: Trial, expected: Expected) -> None:
    """Each way of writing a query means the same."""
    check_pairs(trial, expected)
    check_spellings(trial, expected, searching_oracle(expected))


def check_each_layout(trial: Trial, expected: Expected) -> None:
    """A batch means the same however its arrays lie in memory."""
    check_layouts(trial, expected, searching_oracle(expected))


def check_each_kind_of_row(trial: Trial, expected: Expected) -> None:
    """A batch is right whatever its rows fail, and however it is cut into pieces."""
    check_mixed_batch(trial, expected, searching_oracle(expected))


def check_refused_queries(trial: Trial, expected: Expected) -> None:
    """A source, a vertex or an edge id that does not exist is refused."""
    check_bad_queries(trial, expected, searching_oracle(expected))
    with compiled_at_once():  # the host then reads the calls of `exact` in machine code
        check_bad_queries(trial, expected, _oracle_of(expected, "exact", paths=False))


def check_tied_routes(trial: Trial, expected: Expected) -> None:
    """On an undirected graph, two sources choose the same route between them."""
    if expected.instance.plain:
        check_ties(trial, searching_oracle(expected), expected.source_list)
    else:
        trial.skip()


def check_searching_threads(trial: Trial, expected: Expected) -> None:
    """Two threads that search under closures do not disturb each other."""
    check_shared_search(trial, expected, searching_oracle(expected))
