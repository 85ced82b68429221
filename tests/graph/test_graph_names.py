"""Vertices are found by whatever a user's library calls them, and known traps are warned of."""

import warnings
from decimal import Decimal
from math import inf

import igraph
import networkx as nx
import numpy as np
import pytest

from ftoracle import Closure, Graph, InputError, build, impact

U, V, W = [1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20]


@pytest.fixture(params=["networkx", "edges", "igraph"])
def grid(request):
    peer = nx.grid_2d_graph(2, 3)
    if request.param == "edges":
        return Graph.from_edges(*zip(*peer.edges, strict=True))
    if request.param == "igraph":
        return Graph.from_igraph(igraph.Graph.from_networkx(peer))
    return Graph.from_networkx(peer)


def test_tuple_nodes_work_wherever_a_vertex_is_named(grid):
    oracle = build(grid, [(0, 0), (1, 2)], "exact")
    targets = [(0, 1), (np.int64(1), np.int64(2))]
    failed = grid.edge_ids([(0, 0)], [(0, 1)])
    assert oracle.distances((0, 0), targets, failed).tolist() == [3, 3]
    assert oracle.distances(((0, 0), (1, 2)), (0, 2)).tolist() == [2, 1]
    assert oracle.distances([[(0, 0)], [(1, 2)]], targets).tolist() == [[1, 3], [2, 0]]
    assert oracle.distances((0, 0), (0, 2), failed_vertex=[(0, 1), None]).tolist() == [4, 2]
    assert oracle.distances((0, 0), [(0, 2)], failed_vertex=(0, 1)).tolist() == [4]
    assert oracle.distance((0, 0), "(0,2)", Closure(vertices=[(0, 1), (1, 1)])) == inf
    assert build(grid, (1, 2), "exact").sources == ["(1, 2)"]
    trips = impact(grid, trips=([(0, 0)], [(0, 1)], [10]))
    assert trips.total[failed[0]] == 20
    with pytest.raises(InputError, match=r"no vertex '\(9, 9\)'"):
        oracle.distances((0, 0), [(0, 1), (9, 9)])


def test_a_tuple_of_vertices_stays_a_sequence():
    graph = Graph.from_edges(["a", "b"], ["b", ("a", "b")], no_through=[("a", "b")])
    assert graph.names.indices(("a", "b")).tolist() == [0, 1]
    assert graph.zones.tolist() == [2]
    assert Graph.from_edges(U, V).names.indices([(1, 2), (3, 4)]).tolist() == [[0, 1], [2, 3]]


def test_igraph_keeps_the_names_that_it_took_from_networkx():
    peer = nx.Graph([(2, 0, {"weight": 1}), (0, 1, {"weight": 5})])
    graph = Graph.from_igraph(igraph.Graph.from_networkx(peer))
    assert build(graph, [2], "exact").distances(2, [0, 1]).tolist() == [1, 6]


@pytest.mark.parametrize("extra", [[], ["x"]])
def test_a_number_finds_its_vertex_however_it_is_written(extra):
    names = Graph.from_edges([1, 11860700000], [100000, 7], vertices=extra).names
    same = ["1.0", "1,00", 1.0, Decimal("1.0"), np.array(1), "1e+05"]
    assert names.take(list(map(names.index, same))) == [1, 1, 1, 1, 1, 100000]
    assert [name for name in ("007", "1.5", "1.000", "1.18607E+10", (1, 7)) if name in names] == []


def test_a_name_beats_a_respelling():
    names = Graph.from_edges(["1.0", "2"], [1, 1]).names
    assert names.take(names.indices(["1.0", "1", "2.0"])) == ["1.0", 1, "2"]


def test_a_masked_name_is_not_read_through_its_mask():
    with pytest.raises(InputError, match="masked"):
        Graph.from_edges(np.ma.array(U, mask=[0, 1, 0, 0]), V)


def test_an_edge_id_may_be_a_whole_float():
    graph = Graph.from_edges(U, V, W)
    assert graph.edge(1.0) == graph.edge(np.array(1)) == (2, 3, 3)
    for bad in (1.5, "1", None, (1, 2), np.nan, True):
        with pytest.raises(InputError, match="no edge id"):
            graph.edge(bad)


@pytest.mark.parametrize("kind", ["array", "chunked", "dictionary", "polars"])
@pytest.mark.parametrize("name", [int, "v{}".format])
def test_arrow_and_polars_columns(kind, name):
    if kind == "polars":
        column = pytest.importorskip("polars").Series
    else:
        arrow = pytest.importorskip("pyarrow")
        column = {
            "array": arrow.array,
            "chunked": lambda cells: arrow.chunked_array([(a := arrow.array(cells))[:1], a[1:]]),
            "dictionary": lambda cells: arrow.array(cells).dictionary_encode(),
        }[kind]

    def named(*vertices):
        return column(list(map(name, vertices)))

    graph = Graph.from_edges(named(*U), named(*V), column(W), vertices=named(9))
    oracle = build(graph, named(1), "exact")
    assert oracle.distances(named(1), named(2, 3), column([0, 3])).tolist() == [28, 7]
    assert oracle.distance(named(1)[0], named(4)[0], Closure(vertices=named(2))) == 20
    assert graph.edge_ids(named(2, 1), named(3, 3)).tolist() == [1, -1]
    assert impact(graph, trips=(named(1), named(2), column([2]))).total[0] == 48
    with pytest.raises(InputError, match="cannot name a vertex"):
        Graph.from_edges(column([name(1), None]), named(2, 3))
    with pytest.raises(InputError, match="edge 1"):
        Graph.from_edges(named(1, 2), named(2, 3), column([1.5, None]))


def test_rows_that_all_have_a_mirror_stay_doubled_with_a_warning():
    with pytest.warns(UserWarning, match="doubled.*keep one row") as caught:
        graph = Graph.from_edges([*U, *V, 1], [*V, *U, 1])
    assert (graph.m, caught[0].filename) == (9, __file__)


def test_a_number_and_its_text_stay_apart_with_a_warning():
    with pytest.warns(UserWarning, match="2 and '2' are two vertices.*one type"):
        assert Graph.from_edges([1, "2"], [2, "3"]).n == 4


def test_sound_rows_give_no_warning():
    with warnings.catch_warnings(action="error"):
        assert Graph.from_edges(U + V, V + U, directed=True).m == 8
        assert Graph.from_edges([1, 2, 1, 4], [2, 1, 3, 1]).m == 4
        assert Graph.from_edges([1, "x"], [1, "x"]).m == 2
        assert Graph.from_networkx(nx.DiGraph([(2, "2"), ("2", 2)])).m == 1
