"""All checks of a built oracle."""

from __future__ import annotations

from ftoracle import Oracle
from ftoracle.support.arrays import Floats
from ftoracle_verify.checks import answers as checks
from ftoracle_verify.checks.landmarks import check_layers
from ftoracle_verify.checks.paths import check_paths
from ftoracle_verify.checks.size import check_size, shape_of, words
from ftoracle_verify.combinations import Combination
from ftoracle_verify.findings import Trial
from ftoracle_verify.truth import Truth


def check_oracle(trial: Trial, truth: Truth, combination: Combination) -> None:
    """Check a build without paths and one with. The many packs each get one of the two."""
    instance, strategy = truth.instance, combination.recipe().strategy
    first, *others = [False, True] if strategy.supports_paths else [False]
    if others and instance.piece.any():
        first, others = instance.seed % 2 == 1, []
    oracle = combination.build(instance, paths=first)
    answers = _check_build(trial, truth, combination, oracle)
    checks.check_non_edges(trial, truth, oracle)
    checks.count_cases(trial, truth, oracle)
    checks.check_saved(trial, truth, oracle, answers, combination.registry)
    trial.counts["words"] = words(oracle.tables)
    layers, hops = strategy.landmark_sets(oracle.tables), strategy.hop_bounds(instance.graph.n)
    check_layers(trial, truth, layers, hops if combination.samples(instance) else ())
    if combination.samples(instance):
        trial.counts["approximated_when_sampling"] = trial.counts["approximated"]
    if others:
        counted = trial.counts.copy()
        oracle = combination.build(instance, paths=True)
        answers = _check_build(trial, truth, combination, oracle)
        trial.counts = counted  # the same queries again
    if first or others:
        check_paths(trial, truth, oracle, answers, len(layers))


def _check_build(trial: Trial, truth: Truth, combination: Combination, oracle: Oracle) -> Floats:
    answers = checks.ask(oracle, truth)
    checks.check_distances(trial, truth, answers, oracle.stretch)
    names = truth.instance.names.tolist()

    def single(row: int) -> float:
        source, target, failed = truth.query(row)
        return oracle.distance(names[source], names[target], failed)

    checks.check_single_calls(trial, truth, answers, single)
    if combination.samples(truth.instance):
        recipe = combination.recipe()
        bounds = recipe.strategy.size_bound(shape_of(truth.instance), recipe.parts)
        check_size(trial, oracle.tables, bounds)
    return answers
