"""Impact and Vickrey prices against brute force."""

import math

import numpy as np
import pytest

import ftoracle
from reference import WEIGHTS, brute_force, random_graph


@pytest.mark.parametrize("weights", ["unit", "integers", "decimals", "zeros", "distinct"])
@pytest.mark.parametrize("with_demand", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_impact_equals_brute_force(seed, with_demand, weights):
    graph, sources = random_graph(seed, 90, weights, chords=0.25), [0, 7, 30]
    demand = np.random.default_rng(seed).integers(0, 3, 90) / 2 if with_demand else np.ones(90)
    given = {v: amount for v, amount in enumerate(demand) if amount} if with_demand else None
    result = ftoracle.impact(graph, sources, given)
    dist = brute_force(graph, sources)
    counted = np.isfinite(dist[-1]) & (demand > 0)
    cut = np.isinf(dist[:-1]) & counted
    with np.errstate(invalid="ignore"):
        extra = np.where(counted & ~cut, dist[:-1] - dist[-1], 0)
    np.testing.assert_allclose(result.total, (extra * demand).sum(axis=(1, 2)), atol=1e-9)
    np.testing.assert_allclose(result.worst, extra.max(axis=(1, 2)), atol=1e-9)
    np.testing.assert_array_equal(result.cut_off, cut.sum(axis=(1, 2)))
    np.testing.assert_array_equal(result.cut_demand, (cut * demand).sum(axis=(1, 2)))


def test_a_small_demand_survives_beside_a_huge_one():
    graph = ftoracle.Graph.from_edges([0, 0, 2], [1, 2, 3])
    assert ftoracle.impact(graph, [0], {1: 1e18, 3: 0.25}).cut_demand.tolist() == [1e18, 0.25, 0.25]


def test_impact_is_the_same_on_any_number_of_threads():
    graph = random_graph(1, 3000, "heavy")
    one, many = (ftoracle.impact(graph, range(12), jobs=jobs).total for jobs in (1, 4))
    np.testing.assert_array_equal(one, many)


def test_ranking():
    graph = ftoracle.Graph.from_edges(list("abac"), list("bccd"), [1, 2, 5, 1])
    result = ftoracle.impact(graph, ["a"])
    assert result.ranking().tolist() == [0, 1, 3, 2]
    assert result.ranking("cut_off").tolist() == [3, 0, 1, 2]
    with pytest.raises(ftoracle.InputError, match="choose total"):
        result.ranking("best")


@pytest.mark.parametrize("demand", [{1: -1}, {1: math.nan}, {1: "many"}, {9: 1}, [1, 2]])
def test_bad_demand_is_refused(demand):
    with pytest.raises(ftoracle.InputError, match=r"demand|no vertex 9"):
        ftoracle.impact(ftoracle.Graph.from_edges([1], [2]), [1], demand)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_prices_equal_brute_force(weights):
    graph = random_graph(0, 70, weights)
    dist = brute_force(graph, [0])[:, 0]
    for target in range(graph.n):
        route = ftoracle.route_prices(graph, 0, target)
        assert (route is None) == math.isinf(dist[-1, target])
        if route is None:
            continue
        assert [0, *(edge.v for edge in route)] == [*(edge.u for edge in route), target]
        assert sum(edge.weight for edge in route) == pytest.approx(dist[-1, target], 1e-9, 0)
        for edge in route:
            after = dist[edge.edge, target]
            assert edge.replacement == pytest.approx(after, rel=1e-9, abs=0)
            price = edge.weight + after - dist[-1, target]
            assert edge.price == pytest.approx(price, 1e-9, 1e-9 * dist[-1, target])
