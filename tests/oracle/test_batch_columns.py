"""What `distances` takes as columns."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ftoracle
from ftoracle import Graph, InputError
from ftoracle.support.thresholds import lowered_thresholds
from reference import random_graph, without


def arrow(values):
    return pytest.importorskip("pyarrow").array(values)


def chunked(values):
    return pytest.importorskip("pyarrow").chunked_array([arrow(values)[:1], arrow(values)[1:]])


def polars(values):
    return pytest.importorskip("polars").Series(values)


def nullable(values):
    return pd.Series(pd.array(values))


def arrow_backed(values):
    return pd.Series(pd.arrays.ArrowExtensionArray(arrow(values)))


def masked(values):
    filled = [values[0] if value is None else value for value in values]
    return np.ma.array(filled, mask=[value is None for value in values])


COLUMNS = [list, arrow, chunked, polars, nullable, arrow_backed, masked]


@pytest.mark.parametrize("names", [[1, 2, 3, 4], list("abcd"), [2**60 + i for i in range(4)]])
@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: column.__name__)
def test_columns_of_any_library_with_gaps_for_no_failure(column, names):
    a, b, c, d = names
    graph = Graph.from_edges([a, b, c, a], [b, c, d, d], [4, 3, 5, 20])
    oracle = ftoracle.build(graph, [a], "exact", vertex_failures=True)
    asked = column([a, a, a]), column([b, c, c])
    assert oracle.distances(*asked, column([0, 1, 3])).tolist() == [28, 25, 7]
    assert oracle.distances(*asked, column([0, None, 0])).tolist() == [28, 7, 25]
    assert oracle.distances(*asked, failed_vertex=column([b, None, b])).tolist() == [np.inf, 7, 25]
    with pytest.raises(InputError):
        oracle.distances(a, column([b, None]))


def test_tuple_nodes():
    graph = Graph.from_networkx(nx.grid_2d_graph(2, 3))
    oracle = ftoracle.build(graph, [(0, 0), (1, 2)], "exact")
    targets, edge = [(0, 1), (0, 2)], graph.edge_id((0, 0), (0, 1))
    assert oracle.distances((0, 0), targets, edge).tolist() == [3, 4]
    assert oracle.distances([(0, 0), (1, 2)], (0, 1), edge).tolist() == [3, 2]
    assert oracle.distances((0, 0), targets, failed_vertex=(0, 1)).tolist() == [np.inf, 4]
    assert oracle.distances((0, 0), (0, 2), failed_vertex=[(0, 1), None]).tolist() == [4, 2]
    assert oracle.distance((0, 0), (0, 1), ((0, 0), (0, 1))) == 3
    assert oracle.nearest((0, 2)) == oracle.nearest(targets)[1] == "(1, 2)"


def test_failed_may_have_no_dimensions_and_pairs_warn_at_the_caller():
    oracle = ftoracle.build(
        Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20]), [1], "exact"
    )
    assert oracle.distances(1, [2, 3], np.array(0)).tolist() == [28, 25]
    assert oracle.distances(1, [2, 3], np.ma.masked).tolist() == [4, 7]
    with pytest.warns(UserWarning, match="edge_ids") as caught:
        oracle.distances(1, 2, [(0, 1)])
    assert caught[0].filename == __file__


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_that_is_grouped_by_source_keeps_its_order(jobs):
    graph, rng = random_graph(0, 300), np.random.default_rng(0)
    sources, edges = list(range(260)), np.array([-1, 5, 17, 40])
    truth = np.array([without(graph, edge).distances(sources, weights="weight") for edge in edges])
    which, source, target = rng.integers([4, 260, 300], size=(9000, 3)).T
    oracle, failed = ftoracle.build(graph, sources, "exact"), edges[which]
    mixed = [ftoracle.Closure(edges=[17]) if edge == 17 else edge for edge in failed[:4500]]
    with lowered_thresholds():
        found = oracle.distances(source, target, failed, jobs=jobs)
        partly_searched = oracle.distances(source[:4500], target[:4500], mixed, jobs=jobs)
    np.testing.assert_array_equal(found, truth[which, source, target])
    np.testing.assert_array_equal(partly_searched, found[:4500])


@pytest.mark.parametrize("name", [lambda v: v - 7, lambda v: 3 * v, lambda v: f"v{v}"])
def test_a_grouped_batch_takes_any_names_and_failed_vertices(name):
    plain, rng = random_graph(1, 30), np.random.default_rng(1)
    names = np.array([name(vertex) for vertex in range(30)])
    graph = Graph.from_edges(*names[plain.ends].T, plain.weights, vertices=names)
    oracle = ftoracle.build(graph, names[:5], "exact", vertex_failures=True)
    source, target, edge = rng.integers([5, 29, graph.m], size=(2000, 3)).T
    edge[::2] = -1
    closed = rng.random(2000) < 0.5  # the last vertex: alone it is looked up, and else searched
    truth = np.empty(2000)
    for row in range(2000):
        rest = without(plain, edge[row])
        rest.delete_edges(rest.incident(29) if closed[row] else [])
        [[truth[row]]] = rest.distances(source[row], target[row], weights="weight")
    vertex = [name(29) if each else None for each in closed]
    with lowered_thresholds():
        found = oracle.distances(names[source], names[target], edge, failed_vertex=vertex)
    np.testing.assert_array_equal(found, truth)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        (0, 3, "3 is not a source"),
        *((c, v, f"no vertex {v}") for c in (0, 1) for v in (0, 5, 2**32 + 1, -(2**63))),
        *((2, v, f"no edge with id {v}") for v in (-2, 4, 2**32)),
    ],
)
def test_a_grouped_batch_refuses_what_does_not_exist(column, value, message):
    graph = Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20])
    oracle, queries = ftoracle.build(graph, [1, 2], "exact"), np.tile([1, 2], (3, 400))
    queries[column, 777] = value
    with lowered_thresholds(), pytest.raises(InputError, match=message):
        oracle.distances(*queries)
