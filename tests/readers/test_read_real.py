"""Published graphs, against their published counts and distances."""

import csv

import igraph
import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from ftoracle import read_graph
from ftoracle.readers.side.coordinates import read_coordinates
from ftoracle.readers.side.setting import Side
from ftoracle.readers.side.sites import read_sources

# file: vertices, distinct pairs, and the distance from vertex 1 to the last
FACTS = {
    "road/USA-road-d.NY.gr.gz": (264_346, 365_050, 495_306),
    "road/DE.gr": (49_109, 59_760, 69_204),
    "road/rome99.gr": (3353, 4831, 30_290),
    "networks/as20000102.txt": (6474, 12_572, None),
    "networks/rocketfuel-1239.weights.intra": (315, 972, None),
    "networks/power.graph": (4941, 6594, None),
    "formats/piedmont.graphml": (353, 490, None),
    "formats/Kdl.gml": (754, 895, None),
    "formats/hep-th.graph": (8361, 15_751, None),
    "formats/chesapeake.mtx": (39, 170, None),
    "formats/USAir97.net": (332, 2126, None),
    "formats/transport-relationships.csv": (12, 15, None),
    "expected/undir-input.e": (12, 14, None),
}
ONE_WAY = {"road/rome99.gr": 803, "formats/piedmont.graphml": 44}


def as_igraph(graph):
    return igraph.Graph(graph.n, graph.ends.tolist(), edge_attrs={"weight": graph.weights.tolist()})


def distances_from_one(graph):
    return as_igraph(graph).distances(graph.names.index(1), weights="weight")[0]


@pytest.mark.parametrize("name", FACTS)
def test_counts_and_distances(data, name):
    n, pairs, distance = FACTS[name]
    graph = read_graph(data / name, undirected="min" if name in ONE_WAY else None)
    assert (graph.n, as_igraph(graph).simplify().ecount()) == (n, pairs)
    if distance:
        assert distances_from_one(graph)[graph.names.index(n)] == distance


@pytest.mark.parametrize("name", ONE_WAY)
def test_one_way_arcs_are_counted(data, name):
    graph = read_graph(data / name)
    two_way = {frozenset(ends) for ends in graph.ends[np.isfinite(graph.reverse_weights)].tolist()}
    one_way = graph.ends[np.isinf(graph.reverse_weights)].tolist()
    assert sum(frozenset(ends) not in two_way for ends in one_way) == ONE_WAY[name]


def test_new_york_keeps_parallel_edges_and_has_coordinates(data):
    graph = read_graph(data / "road/USA-road-d.NY.gr.gz")
    places, _ = read_coordinates(data / "road/USA-road-d.NY.co.gz", Side(graph))
    assert graph.m == 366_923
    assert places[0].tolist() == [-73.530767, 41.085396]
    assert np.isfinite(places).all()


def test_components_and_weight_names(data):
    assert len(as_igraph(read_graph(data / "road/DE.gr")).components()) == 82
    assert read_graph(data / "formats/transport-relationships.csv").weight_name == "cost"
    assert read_graph(data / "formats/piedmont.graphml", undirected="min").weight_name == "length"
    assert read_graph(data / "formats/Kdl.gml").weight_name is None


def test_graphalytics_distances(data):
    graph = read_graph(data / "expected/undir-input.e")
    assert read_sources(data / "expected/undir-input.v", Side(graph)) == list(graph.names)
    expected = np.loadtxt(data / "expected/undir-output")[:, 1]
    np.testing.assert_allclose(distances_from_one(graph), expected)


def arcs_of(graph):
    """Return a sparse matrix of the lightest arcs. Its stored zeros are arcs too."""
    ends = np.concatenate([graph.ends, graph.ends[:, ::-1]])
    weights = np.append(graph.weights, graph.reverse_weights)
    order = np.argsort(weights)[: np.isfinite(weights).sum()]
    lightest = order[np.unique(ends[order] @ [graph.n, 1], return_index=True)[1]]
    return coo_array((weights[lightest], ends[lightest].T), shape=(graph.n, graph.n)).tocsr()


def test_luxembourg_has_its_published_directed_distances(data):
    graph = read_graph(data / "road/luxembourg.gr.gz")
    rows = np.genfromtxt(data / "expected/luxembourg-distances.csv", delimiter=",", skip_header=1)
    arcs, rows = arcs_of(graph), rows[::5]
    sources, targets = graph.names.indices(rows[:, :2].T)
    found = [dijkstra(arcs, indices=s)[t] for s, t in zip(sources, targets, strict=True)]
    assert found == np.nan_to_num(rows[:, 2], nan=np.inf, posinf=np.inf).tolist()
    assert np.inf in found


def test_lima_keeps_each_row_as_one_direction_and_is_placed(data):
    graph = read_graph(data / "formats/lima/link.csv")
    with open(data / "formats/lima/link.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (graph.n, graph.m, np.isinf(graph.reverse_weights).sum()) == (2232, 3224, 353)
    for row in rows:
        (edge,) = graph.details.edges_labelled(row["link_id"])
        u, v, there = graph.edge(edge)
        arcs = [(u, v, there), (v, u, graph.reverse_weights[edge])]
        assert (int(row["from_node_id"]), int(row["to_node_id"]), float(row["length"])) in arcs
    assert graph.coordinates[graph.names.index(1)].tolist() == [1523373, 1003235]
    assert graph.details.crs == "EPSG:3735"
