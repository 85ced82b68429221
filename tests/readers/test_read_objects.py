"""Graphs from networkx, igraph and scipy."""

import igraph
import networkx as nx
import numpy as np
import pytest
from read_support import edges
from scipy import sparse

from ftoracle import Graph, InputError


def test_networkx_keeps_names_parallel_edges_and_isolated_nodes():
    given = nx.MultiGraph([("007", 7, {"length": "2.5"}), ("007", 7, {"length": 0})])
    given.add_node((0, 1), pos=(3, 4))
    graph = Graph.from_networkx(given)
    assert list(graph.names) == ["007", 7, "(0, 1)"]
    assert (edges(graph), graph.weight_name) == ([("007", 7, 2.5), ("007", 7, 0)], "length")
    assert graph.coordinates[2].tolist() == [3, 4]
    assert Graph.from_networkx(given, merge_parallel=True).weights.tolist() == [0]


def test_networkx_names_that_collide():
    with pytest.raises(InputError, match="both be named"):
        Graph.from_networkx(nx.Graph([((0, 1), "(0, 1)")]))


@pytest.mark.parametrize("bad", [None, "heavy", True, np.nan, -1, 1j, 10**400], ids=type)
def test_a_bad_attribute_is_never_weight_one(bad):
    given = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": bad})])
    with pytest.raises(InputError, match=r"'weight' is .* the edge '?b'? - '?c"):
        Graph.from_networkx(given)


def test_a_misspelt_attribute():
    with pytest.raises(InputError, match="'wieght'; choose among 'weight'"):
        Graph.from_networkx(nx.Graph([(1, 2, {"weight": 2})]), "wieght")


def test_directed_objects_are_paired_or_stay_directed():
    assert Graph.from_networkx(nx.DiGraph([(1, 2), (2, 1)])).m == 1
    one_way = igraph.Graph([(0, 1)], directed=True)
    assert Graph.from_igraph(one_way).reverse_weights.tolist() == [np.inf]
    assert edges(Graph.from_igraph(one_way, undirected="min")) == [(0, 1, 1)]


def test_igraph_names():
    given = igraph.Graph.TupleList([("a", "b", 3), ("a", "b", 5)], weights=True)
    assert edges(Graph.from_igraph(given)) == [("a", "b", 3), ("a", "b", 5)]
    given.vs["name"] = ["a", "a"]
    with pytest.raises(InputError, match="both be named"):
        Graph.from_igraph(given)


def test_scipy_keeps_zeros_and_repeated_entries():
    matrix = sparse.coo_array(([0, 0, 3, 3], ([0, 1, 0, 1], [1, 0, 1, 0])), shape=(3, 3))
    graph = Graph.from_scipy(matrix)
    assert (graph.n, edges(graph)) == (3, [(0, 1, 0), (0, 1, 3)])


def test_the_filling_of_block_storage_is_not_an_edge():
    matrix = sparse.bsr_array(np.array([[0, 2], [2, 0]]), blocksize=(2, 2))
    assert edges(Graph.from_scipy(matrix)) == [(0, 1, 2)]


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.eye(2), "dense"),
        (sparse.csr_array((2, 3)), "square"),
        (sparse.csr_array(np.array([[1j]])), "complex"),
    ],
)
def test_unusable_matrices(matrix, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_scipy(matrix)
