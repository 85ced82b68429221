"""The less usual forms of Pajek, METIS, Chaco, DIMACS, Matrix Market, networkx and SNDlib."""

from math import pi

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from read_support import SAMPLES, both_ways, distance, edges, links, read, refusal

from ftoracle import read_graph

PATH = [(1, 2, 4), (2, 3, 3)]
NETWORK = "*Vertices 3 / *Edges / 1 2 4 / 2 3 3"
PROJECT = (
    f"*Partition early / *Vertices 3 / 1 / 1 / 2 / *Network roads [2-Mode] / {NETWORK} / "
    "*Vector sizes / *Vertices 3 / 0.5 / 1 / 2 / *Cluster some / 1 / 3 / "
    "*Network rails / *Vertices 2 / *Edges / 1 2 9"
)


def lines(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.net", "*Vertices 3 / *Matrix / 0.0e+00 4.0e+00 -0 / 4 0E0 3 / +0.00 3 .0"),
        ("g.net", "*Vertices 3 / *Matrix / 0,0 4,0 0,0 / 4,0 0,0 3,0 / 0,0 3,0 0,0"),
        ("g.net", "*Vertices 3 / *Edges / 10: 1 2 4 / 7:2 3 3"),
        ("g.net", '*Vertices 3 / *Edges :1 "a: b" / 1 2 4 / *Edges:2 / 2 3 3'),
        ("g.net", f"Roads, by the county / 3 towns / *Description none / {NETWORK}"),
        ("g.paj", PROJECT),
        ("g.graph", "3 2 001 0 / 2 4 / 1 4 3 3 / 2 3"),
        ("g.graph", "3 2 011 0 / 9 2 4 / 9 1 4 3 3 / 9 2 3"),
        ("g.graph", "3 2 101 / 3 2 4 / 2 1 4 3 3 / 1 2 3"),
        ("g.graph", "3 2 101 / 1 2 4 / 1 1 4 3 3 / 1 2 3"),
        ("g.chaco", "3 2 101 / 1 2 4 / 2 1 4 / 2 3 3 / 3 2 3"),
        ("g.chaco", "3 2 111 / 1 9 2 4 / 2 9 1 4 / % more / 2 3 3 /  / 3 9 2 3"),
        ("g.chaco", "3 2 101 / 2 1 4 3 3 / 1 2 4 / 3 2 3"),
        ("g.col", "p edge 3 2 / n 1 70 / n 2 80 / e 1 2 4 / e 2 3 3 / n 3 90"),
        ("g.min", "p min 3 4 / n 1 -5 / a 1 2 0 9 4 / a 2 1 0 9 4 / a 2 3 0 9 3 / a 3 2 1 8 3"),
        ("g.gr", "p sp 3 4 / n 1 / a 1 2 4 / a 2 1 4 / a 2 3 3 / a 3 2 3"),
    ],
)
def test_a_path_in_each_dialect(tmp_path, name, text):
    graph = read(tmp_path, lines(text), name)
    assert (graph.n, links(graph), graph.directed) == (3, PATH, False)


def test_a_capacity_is_a_weight_only_on_request(tmp_path):
    text = lines("p max 3 2 / n 1 s / n 3 t / a 1 2 4 / a 2 3 3")
    assert edges(read(tmp_path, text)) == [(1, 2, 1), (2, 3, 1)]
    assert edges(read(tmp_path, text, weight="capacity")) == PATH


def test_a_two_mode_matrix_joins_its_rows_to_its_columns(tmp_path):
    graph = read(tmp_path, lines("*Vertices 5 2 / *Matrix / 1 0 2 / 0 3 4"), "g.net")
    assert both_ways(graph) == [(1, 3, 1, 1), (1, 5, 2, 2), (2, 4, 3, 3), (2, 5, 4, 4)]
    assert "1 of 2 rows" in refusal(tmp_path, lines("*Vertices 5 2 / *Matrix / 1 0 2"), "g.net")


def test_a_project_names_its_other_networks(tmp_path):
    assert "'rails'" in " ".join(read(tmp_path, lines(PROJECT), "g.paj").notes)
    for layer, expected in (("rails", [(1, 2, 9)]), ("2", [(1, 2, 9)]), ("roads", PATH)):
        assert edges(read(tmp_path, lines(PROJECT), "g.paj", layer=layer)) == expected
    assert "choose among" in refusal(tmp_path, lines(PROJECT), "g.paj", layer="air")


@pytest.mark.parametrize("kind", [np.uint8, np.uint32, np.uint64])
def test_unsigned_matrices_from_scipy(tmp_path, kind):
    matrix = scipy.sparse.coo_array(np.array([[0, 4, 0], [4, 0, 3], [0, 3, 0]], kind))
    scipy.io.mmwrite(tmp_path / "g.mtx", matrix)
    assert links(read_graph(tmp_path / "g.mtx")) == PATH


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist])
@pytest.mark.parametrize("delimiter", [",", ";", "|", "\t", ":", ", ", " | "])
def test_networkx_lists_with_any_delimiter(tmp_path, write, delimiter):
    rows = [("New York", "Los Angeles", 4), ("Los Angeles", "Reno", 3), ("Reno", "Salem", 2.5)]
    peer = nx.Graph()
    peer.add_weighted_edges_from(rows)
    write(peer, tmp_path / "g", delimiter=delimiter)
    assert edges(read_graph(tmp_path / "g")) == rows


@pytest.mark.parametrize("delimiter", [" ", ",", ";"])
def test_a_networkx_list_of_tuples(tmp_path, delimiter):
    nx.write_edgelist(nx.grid_2d_graph(2, 3), tmp_path / "g", delimiter=delimiter)
    assert distance(read_graph(tmp_path / "g"), (0, 0), (1, 2)) == 3


@pytest.mark.parametrize("name", ["sndlib.txt", "sndlib.xml"])
def test_sndlib_has_link_ids_places_and_a_choice_of_weights(tmp_path, name):
    graph = read(tmp_path, SAMPLES[name], name, weight="length")
    assert (graph.labels.tolist(), graph.details.crs) == (["L12", "L23", "L13"], "EPSG:4326")
    assert graph.coordinates.tolist() == [[0, 0], [90, 0], [0, 90]]
    np.testing.assert_allclose(graph.weights, pi / 2 * 6_371_008.8)
    assert read(tmp_path, SAMPLES[name], name, weight="module_cost").weights.tolist() == [7] * 3
    flat = SAMPLES[name].replace("90", "900")
    assert read(tmp_path, flat, name).details.crs is None
    assert "longitudes" in refusal(tmp_path, flat, name, weight="length")


def test_sndlib_without_routing_costs_counts_hops(tmp_path):
    text = "NODES ( / a / b / ) / LINKS ( / L ( a b ) 0.00 0.00 0.00 156.00 ( ) / )"
    graph = read(tmp_path, lines(text))
    assert (edges(graph), "setup_cost" in " ".join(graph.notes)) == ([("a", "b", 1)], True)
    assert "does not end" in refusal(tmp_path, lines(text[:-4]))
