"""The generated roads look like real ones, and take little memory to make."""

import tracemalloc

import igraph
import numpy as np
import pytest

from ftoracle import InputError
from ftoracle.graph.roads import road_like


def test_direction_changes_only_the_way_back_and_strands_few():
    plain, directed = road_like(20_000, 4), road_like(20_000, 4, directed=True)
    assert (np.sort(directed.ends) == plain.ends).all()
    assert (directed.weights == plain.weights).all()
    two_way = np.isfinite(directed.reverse_weights)
    assert 0.10 < 1 - two_way.mean() < 0.12
    assert 0.01 < (directed.reverse_weights > directed.weights)[two_way].mean() < 0.03
    arcs = np.concatenate([directed.ends, directed.ends[two_way, ::-1]])
    parts = igraph.Graph(directed.n, arcs.tolist(), directed=True).connected_components()
    assert 0.95 < max(parts.sizes()) / directed.n < 1


def test_weights_follow_the_lengths():
    graph = road_like(60_000)
    lengths = np.linalg.norm(np.diff(graph.coordinates[graph.ends], axis=1)[:, 0], axis=1)
    assert ((0.5 * lengths <= graph.weights) & (graph.weights < 1.3 * lengths + 1)).all()


def test_the_peak_is_under_twice_the_graph():
    tracemalloc.start()
    try:
        graph = road_like(200_000, directed=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * sum(table.nbytes for table in graph.tables().values())


def test_the_least_and_greatest_sizes():
    assert [road_like(n, directed=True).n for n in range(1, 6)] == [1, 2, 3, 4, 5]
    for n in (0, 10**12):
        with pytest.raises(InputError, match="from 1 to 500,000,000"):
            road_like(n)
