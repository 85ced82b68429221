"""The recomputing and the workloads that `bench` and `compare` share."""

import numpy as np
import pytest

from ftoracle import Closure, Graph, InputError
from ftoracle_verify.measuring.recompute import Recomputer, disagreement
from ftoracle_verify.measuring.timing import Effort, time_batches, time_calls
from ftoracle_verify.measuring.workload import Tree, behind_failures, on_route
from reference import brute_force, random_graph
from streets import KINDS, street_graph, true_distances

SOURCES = np.array([0, 8], np.int32)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_recomputing_agrees_with_igraph(kind, seed):
    graph, rng = street_graph(seed, 25, kind, "zeros"), np.random.default_rng(seed)
    search = Recomputer(graph)
    for count in [1, 3] * 10:
        sites, edges = rng.choice(graph.n, count, replace=False), rng.choice(graph.m, 2)
        vertices = rng.choice(graph.n, rng.integers(2))
        closure = Closure(edges=edges.tolist(), vertices=vertices.tolist())
        truth = true_distances(graph, sites, closure, nearest=True)[0]
        np.testing.assert_allclose(search.distances(sites, edges, vertices), truth)


def test_failures_on_a_unique_route_lengthen_it():
    graph, rng = random_graph(0, 80, "distinct"), np.random.default_rng(0)
    truth = brute_force(graph, range(graph.n))
    drawn = on_route(graph, SOURCES, 2000, rng), behind_failures(graph, SOURCES, 50, 5, rng)
    for source, target, failed in drawn:
        assert (truth[failed, source, target] > truth[-1, source, target]).all()
    assert set(drawn[0].failed) == set(np.nonzero(truth[:-1, SOURCES] > truth[-1, SOURCES])[0])
    tree = Tree(graph, SOURCES[:1])
    for target in tree.below:
        longer = truth[:-1, 0, target] > truth[-1, 0, target]
        assert sorted(tree.route(target)) == np.flatnonzero(longer).tolist()


def test_a_source_that_cannot_be_left_has_no_workload():
    graph = Graph.from_edges([0, 1], [1, 1], directed=True)
    with pytest.raises(InputError, match="other sources"):
        on_route(graph, np.array([1], np.int32), 10, np.random.default_rng(0))


@pytest.mark.parametrize("time", [time_calls, time_batches])
def test_an_answer_of_nan_is_not_taken_for_one_that_was_never_asked(time):
    truth = np.arange(10.0)
    assert not disagreement(time(lambda x: x, [truth], Effort(2)).answers, truth)
    assert disagreement(time(lambda x: x * np.nan, [truth], Effort(2)).answers, truth)
