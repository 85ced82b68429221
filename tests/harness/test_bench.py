"""The benchmark's rivals, queries and cross-check. Nothing here depends on a time."""

import json

import numpy as np
import pytest

from ftoracle_verify.bench.measure import Measured
from ftoracle_verify.bench.report import payoff
from ftoracle_verify.bench.rivals import RIVALS, Cch, Unsuited
from ftoracle_verify.bench.run import disagreements
from ftoracle_verify.bench.workload import make_workloads
from reference import brute_force, random_graph

SOURCES = np.array([0, 8], np.int32)


@pytest.mark.parametrize("kind", RIVALS, ids=lambda kind: kind.module)
@pytest.mark.parametrize("weights", ["unit", "zeros"])
def test_rivals_are_exact(kind, weights):
    pytest.importorskip(kind.module)
    graph = random_graph(3, 30, weights)
    rival, truth = kind(graph, SOURCES), brute_force(graph, SOURCES)[:-1]
    answers = [rival.distance(int(SOURCES[s]), v, f) for f, s, v in np.ndindex(truth.shape)]
    np.testing.assert_allclose(answers, truth.ravel())


def test_cch_declines_weights_that_it_would_round():
    pytest.importorskip(Cch.module)
    with pytest.raises(Unsuited):
        Cch(random_graph(3, 30, "heavy"), SOURCES)


def test_on_route_failures_lengthen_a_unique_route():
    graph = random_graph(0, 80, "distinct")
    truth = brute_force(graph, range(graph.n))
    source, target, failed = make_workloads(graph, SOURCES, 2000, 0)["on_route"]
    assert (truth[failed, source, target] > truth[-1, source, target]).all()
    assert set(failed) == set(np.nonzero(truth[:-1, SOURCES] > truth[-1, SOURCES])[0])


@pytest.mark.parametrize(
    ("answers", "faults"), [([5, np.inf], 0), ([0.9, np.inf], 1), ([5.1], 1), ([1, 1e30], 1)]
)
def test_the_cross_check_can_fail(answers, faults):
    exact = Measured("exact", 1, True, 0, 0, {}, {"on_route": np.array([1, np.inf])})
    layered = Measured("layered", 5, False, 0, 0, {}, {"on_route": np.array(answers)})
    assert len(disagreements([exact, layered])) == faults


def test_payoff():
    oracle = Measured("oracle", 1, False, 0, 0, {"build_1": 11, "on_route_batch": 0.25})
    rival = Measured("rival", 1, True, 0, 0, {"build_1": 1, "on_route_batch": 0.75})
    assert (payoff(oracle, rival), payoff(rival, oracle)) == (20, np.inf)


def test_the_command(cli):
    quick = "bench", "--road", 300, "--queries", 200, "--strategy", "exact", "--no-rivals"
    shown = cli(*quick)
    assert all(word in shown.out for word in ("scipy", "pays off", "B/vertex/source", "impact"))
    assert "Cross-check passed" in shown.err
    runs = json.loads(cli(*quick, "--random-sources", 1, "--random-sources", 3, "--json").out)
    assert [(run["sources"], run["wrong"]) for run in runs] == [(1, []), (3, [])]
    assert runs[1]["contenders"][0]["nbytes"] > runs[0]["contenders"][0]["nbytes"]
