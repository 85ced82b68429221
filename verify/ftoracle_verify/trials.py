"""Runs the checks that apply to a combination on one instance."""

from __future__ import annotations

from collections.abc import Sequence

from ftoracle.host.options import configure
from ftoracle_verify.checks.backend import check_backend
from ftoracle_verify.checks.landmarks import check_sampler
from ftoracle_verify.checks.oracle import check_oracle
from ftoracle_verify.combinations import Combination
from ftoracle_verify.findings import Findings, Trial
from ftoracle_verify.truth import Truth


def run_trial(combination: Combination, kind: str, truth: Truth) -> Trial:
    """Check the sampler alone, the backend alone, or with "strategy" the whole oracle."""
    trial = Trial(kind=kind, instance=truth.instance)
    with trial.guarded():
        if kind == "strategy":
            check_oracle(trial, truth, combination)
        else:
            options = {
                key.removeprefix(f"{kind}."): value
                for key, value in combination.options.items()
                if key.startswith(f"{kind}.")
            }
            plugin = configure(combination.registry.get(kind, combination.names[kind]), options)
            (check_sampler if kind == "sampler" else check_backend)(trial, truth, plugin)
    return trial


def examine(combinations: Sequence[Combination], truth: Truth) -> list[Findings]:
    """Return the findings for each combination. A part that several share is checked once."""
    trials: dict[tuple[str, str], Trial] = {}
    results = []
    for combination in combinations:
        findings = Findings()
        findings.counts.update(graphs=len(set(truth.instance.piece.tolist())))
        findings.counts.update(sampled_graphs=int(truth.sampled))
        for kind, name in combination.names.items():
            if kind == "strategy" or (kind, name) not in trials:
                trials[kind, name] = run_trial(combination, kind, truth)
            findings.merge(trials[kind, name])
        results.append(findings)
    return results
