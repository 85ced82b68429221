"""Sampled failures on routes of real road networks, against igraph."""

import numpy as np
import pytest

import ftoracle
from reference import EVERY, assert_within, label, without


@pytest.fixture(scope="module", params=["DE.gr", "USA-road-d.NY.gr.gz"])
def sampled(request, data):
    """A graph, its sources, and the true distances to all vertices under some failures."""
    graph, rng = ftoracle.read_graph(data / "road" / request.param), np.random.default_rng(0)
    intact, sources, cases = without(graph, -1), [0, graph.n // 2], []
    for source in sources:
        target = rng.choice(intact.subcomponent(source))
        route = intact.get_shortest_path(source, target, "weight", output="epath")
        for failed in rng.choice(route, 6).tolist():
            damaged = intact.copy()
            damaged.delete_edges(failed)
            cases.append(
                (source + 1, failed, np.array(damaged.distances(source, weights="weight")))
            )
    return graph, [source + 1 for source in sources], cases


@pytest.mark.parametrize("choice", EVERY, ids=label)
def test_within_the_stretch(sampled, choice):
    graph, sources, cases = sampled
    oracle = ftoracle.build(graph, sources, **choice)
    for source, failed, truth in cases:
        answers = oracle.distances(source, np.arange(1, graph.n + 1), failed)
        assert_within(answers, truth[0], oracle.stretch)
