"""`impact` of every kind of failure and for trips, and `detours`."""

import numpy as np
import pytest

import ftoracle
from ftoracle import Closure, Graph, InputError
from reference import WEIGHTS
from streets import KINDS, random_closure, street_graph, true_distances


def assert_figures(result, graph, sites, closures, demand, **facing):
    before = true_distances(graph, sites, Closure(), **facing)
    counted = np.isfinite(before) & (demand > 0)
    weights, figures = np.broadcast_to(demand, before.shape)[counted], []
    for closure in closures:
        extra = true_distances(graph, sites, closure, **facing)[counted] - before[counted]
        cut = np.isinf(extra)
        total, worst = extra[~cut] @ weights[~cut], extra[~cut].max(initial=0)
        figures.append([total, worst, cut.sum(), weights[cut].sum()])
    found = np.stack([result.total, result.worst, result.cut_off, result.cut_demand], axis=1)
    np.testing.assert_allclose(found, figures, 1e-9, 1e-9)


@pytest.mark.parametrize("of", ["edges", "vertices", "closures"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", ["unit", "integers", "zeros"])
def test_impact(of, kind, weights):
    for seed in range(8):
        graph = street_graph(seed, 28, kind, weights, chords=0.2 if seed & 4 else 0.7)
        rng, sites = np.random.default_rng(seed), [3, 11, 12]
        facing = {"towards": bool(seed & 1), "nearest": bool(seed & 2)}
        demand = rng.integers(0, 4, graph.n)
        closures = {
            "edges": {edge: Closure(edges=[edge]) for edge in range(graph.m)},
            "vertices": {vertex: Closure(vertices=[vertex]) for vertex in range(graph.n)},
            "closures": {f"case {i}": random_closure(rng, graph) for i in range(20)},
        }[of]
        failing = closures if of == "closures" else of
        result = ftoracle.impact(graph, sites, dict(enumerate(demand)), of=failing, **facing)
        assert result.keys == list(closures)
        assert_figures(result, graph, sites, closures.values(), demand, **facing)


@pytest.mark.parametrize("seed", range(4))
def test_trips(seed):
    graph, rng = street_graph(seed, 20, "zones"), np.random.default_rng(seed)
    trips = rng.choice([9, 2, 14], 40), rng.integers(0, 20, 40), rng.integers(0, 5, 40)
    matrix = np.zeros((20, 20))
    np.add.at(matrix, trips[:2], trips[2])
    result = ftoracle.impact(graph, trips=trips)
    assert result.sources == list(dict.fromkeys(trips[0].tolist()))
    closures = [Closure(edges=[edge]) for edge in range(graph.m)]
    assert_figures(result, graph, result.sources, closures, matrix[result.sources])


def test_threads_and_a_cluster_share_the_closures():
    distributed = pytest.importorskip("distributed")
    graph, rng = street_graph(0, 16), np.random.default_rng(0)
    closures = {i: random_closure(rng, graph) for i in range(400)}
    local = {"processes": False, "protocol": "tcp", "n_workers": 1, "dashboard_address": None}
    with distributed.Client(**local, host="127.0.0.1") as client:
        for how in ({"jobs": 3}, {"client": client}):
            result = ftoracle.impact(graph, [1, 5], of=closures, nearest=True, **how)
            assert_figures(result, graph, [1, 5], closures.values(), np.ones(16), nearest=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sources": [0], "demand": {1: 1e308}}, "larger unit"),
        ({"sources": [0], "of": "links"}, "'edges', 'vertices'"),
        ({"sources": [0], "of": {"flood": [1]}}, "'flood'.*Closure"),
        ({"sources": [0], "of": {"flood": Closure(edges=[9])}}, "'flood'.*id 9"),
        ({"sources": [0], "trips": ([0], [1], [1])}, "leave out sources"),
        ({"trips": ([0], [1, 2], [1])}, "one of each"),
        ({"trips": ([0], [1], [-2])}, "from 0 to 1 is -2"),
        ({}, "no sources"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        ftoracle.impact(Graph.from_edges([0, 1], [1, 2]), **arguments)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_detours(kind, weights):
    for seed in range(6):
        graph = street_graph(seed, 30, kind, weights, chords=[0.1, 0.3, 0.9][seed % 3])
        truth = [
            true_distances(graph, [u], Closure(edges=[edge]))[0, v]
            for edge, (u, v) in enumerate(graph.ends.tolist())
        ]
        np.testing.assert_allclose(ftoracle.detours(graph), truth, 1e-9)


def test_detours_on_a_ring_and_without_edges():
    ring = Graph.from_edges([0, 2, 2], [1, 1, 0], [1, 2, 4], reverse=[8, 16, 32])
    assert ftoracle.detours(ring).tolist() == [32 + 2, 4 + 1, 2 + 8]
    assert ftoracle.detours(Graph.from_edges([], [], vertices=[1])).tolist() == []
