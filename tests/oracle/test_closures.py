"""Closures and failed vertices, which the host answers by searching."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ftoracle
from ftoracle import Closure, Graph, InputError
from ftoracle.graph.details import Details
from ftoracle.graph.roads import road_like
from reference import WEIGHTS
from streets import KINDS, assert_route, random_closure, street_graph, true_distances

ROOT = Path(__file__).parent.parent


@pytest.fixture
def ring():
    graph = Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20])
    details = Details(labels=np.array(["north", "east", "east", 9], object))
    return ftoracle.build(Graph(graph.names, graph.ends, graph.weights, details=details), [1])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_mixed_closures(kind, weights):
    for seed in range(8):
        graph, sites = street_graph(seed, 30, kind, weights), [5, 0, 21]
        towards, nearest, rng = bool(seed & 1), bool(seed & 2), np.random.default_rng(seed)
        oracle = ftoracle.build(graph, sites, "search", towards=towards, nearest=nearest)
        asked, everyone = [None] if nearest else sites, np.arange(graph.n)
        for _ in range(12):
            closure = random_closure(rng, graph)
            each = true_distances(graph, sites, closure, towards)
            truth = each.min(axis=0, keepdims=True) if nearest else each
            answers = oracle.distances(np.array(asked)[:, None], everyone, closure)
            np.testing.assert_allclose(answers, truth, 1e-9)
            served_by = oracle.nearest(everyone, closure)
            found = [
                math.inf if s is None else each[sites.index(s), v] for v, s in enumerate(served_by)
            ]
            np.testing.assert_allclose(found, each.min(axis=0), 1e-9)
            for target in rng.choice(graph.n, 4).tolist():
                assert oracle.distance(asked[0], target, closure) == answers[0, target]
                assert oracle.nearest(target, closure) == served_by[target]
                route, site = oracle.path(asked[0], target, closure), asked[0] or served_by[target]
                assert (route is None) == (truth[0, target] == math.inf)
                if route:
                    ends = (target, site) if towards else (site, target)
                    assert_route(graph, route, closure, *ends, truth[0, target])


@pytest.mark.parametrize("strategy", ["one-layer", "exact"])
def test_failed_vertices_alone_and_with_an_edge(strategy):
    graph = street_graph(1, 24, "undirected")
    oracle, everyone = ftoracle.build(graph, [3], strategy), np.arange(graph.n)
    for edge in (-1, 5):
        closures = [Closure(edges=[5] * (edge > 0), vertices=[x]) for x in everyone]
        truth = np.concatenate([true_distances(graph, [3], closure) for closure in closures])
        assert (oracle.distances(3, everyone, edge, failed_vertex=everyone[:, None]) == truth).all()
        assert [oracle.distance(3, 8, edge, failed_vertex=x) for x in everyone] == list(truth[:, 8])
    both = oracle.distances(3, everyone, Closure(edges=[5]), failed_vertex=everyone[:, None])
    assert (both == truth).all()


def test_large_closures_cross_many_words_and_blocks():
    graph, rng = road_like(9000, 1, directed=True), np.random.default_rng(0)
    oracle = ftoracle.build(graph, [4500], "search")
    for count in (2, 20, 200):
        slower = dict.fromkeys(rng.choice(graph.m, count).tolist(), 3)
        edges, vertices = rng.choice(graph.m, count).tolist(), rng.choice(graph.n, count).tolist()
        closure = Closure(edges=edges, vertices=vertices, slower=slower)
        truth = true_distances(graph, [4500], closure)[0]
        assert (oracle.distances(4500, np.arange(graph.n), closure) == truth).all()


@pytest.mark.parametrize("name", ["exact.fto", "two-layer.fto", "shards"])
def test_files_of_format_1(name):
    oracle = ftoracle.load(ROOT / "format1" / name)
    names, graph = list(oracle.graph.names), oracle.graph
    numbered = Graph.from_edges(*graph.ends.T, graph.weights, vertices=range(graph.n))
    closure, source = Closure(edges=[0, 3], slower={1: 2}), oracle.sources[-1]
    truth = true_distances(numbered, [names.index(source)], closure)[0]
    np.testing.assert_allclose(oracle.distances(source, names, closure), truth)


def test_threads_under_a_budget_that_holds_few_trees(tmp_path):
    graph, sites = road_like(200, 2, directed=True), list(range(12))
    ftoracle.build(graph, sites, "search").save(tmp_path / "o.fto")
    oracle, rng = ftoracle.load(tmp_path / "o.fto", memory="200kB"), np.random.default_rng(1)
    work = [(site, random_closure(rng, graph)) for site in sites * 4]
    with ThreadPoolExecutor(6) as pool:
        answers = pool.map(lambda job: oracle.distances(job[0], range(200), job[1]), work)
    for (site, closure), answer in zip(work, answers, strict=True):
        assert (answer == true_distances(graph, [site], closure)[0]).all()
    assert 1 <= len(oracle._searcher._kept) < 6


def test_labels_name_links(ring):
    assert ring.distance(1, 2, Closure(edges=["north"])) == 28
    assert ring.distance(1, 3, "east") == math.inf
    assert ring.distance(1, 4, Closure(links=[9], slower={"east": 2})) == 20
    assert ring.distances(1, 2, ["north", -1]).tolist()[1] == 4
    with pytest.raises(InputError, match=r"names 2 edges.*Closure"):
        ring.distances(1, 2, ["east"])


@pytest.mark.parametrize(
    ("parts", "named"),
    [
        ({"edges": [4]}, "id 4"),
        ({"edges": np.array([0, -1])}, "id -1"),
        ({"edges": [10**30]}, "id 1000"),
        ({"edges": [1.5]}, "1.5"),
        ({"edges": [True]}, "True"),
        ({"edges": ["west"]}, "west"),
        ({"edges": [(1, 7)]}, "vertex 7"),
        ({"edges": 3}, r"edges=\[3\]"),
        ({"vertices": "ab"}, "pass a list"),
        ({"vertices": [8]}, "vertex 8"),
        ({"arcs": [1, 2]}, "not a pair"),
        ({"slower": {0: 0.5}}, "0.5"),
        ({"slower": {0: math.nan}}, "nan"),
        ({"slower": {0: 1e308}}, "overflow"),
        ({"slower": [0]}, "dict"),
    ],
)
def test_bad_closures_are_named(ring, parts, named):
    with pytest.raises(InputError, match=named):
        ring.distance(1, 2, Closure(**parts))


def test_a_pair_that_is_no_edge_warns(ring):
    with pytest.warns(UserWarning, match="no edge between 1 and 3"):
        assert ring.distance(1, 3, Closure(edges=[(1, 3)])) == 7


def test_a_closure_is_a_value():
    edges = np.array([2, 1])
    closure = Closure(edges=edges, slower={(1, 2): 2})
    edges[0] = 0
    assert {pickle.loads(pickle.dumps(closure))} == {Closure([1, 2], slower={(1, 2): 2.0})}


def test_gaps_in_a_batch_are_no_failure():
    graph = Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20])
    oracle = ftoracle.build(graph, [1], "exact")
    for failed in (
        np.ma.array([0, 0], mask=[0, 1]),
        [0, None],
        pd.Series([0, None], dtype="Int64"),
    ):
        assert oracle.distances(1, 2, failed).tolist() == [28, 4]
    for vertex in (np.ma.array([2, 2], mask=[0, 1]), [2, None]):
        assert oracle.distances(1, 3, failed_vertex=vertex).tolist() == [25, 7]
    assert (oracle.distance(1, 2, np.array(0)), oracle.distance(1, 2, np.ma.masked)) == (28, 4)
    with pytest.warns(UserWarning, match="edge_ids"):
        assert oracle.distances(1, 2, [(0, 1)]).tolist() == [[28, 4]]
