"""`stretch-two` against igraph, on graphs where the swap value alone would not do."""

import numpy as np
import pytest

import ftoracle
from ftoracle.paths.workspace import Workspace
from reference import WEIGHTS, assert_within, brute_force, every_query, random_graph


def rings(seed, n, weights):
    """Long cycles through one vertex, with a few chords: detours come in far below the failure."""
    rng = np.random.default_rng(seed)
    back = rng.integers(0, n, 3)
    u = np.concatenate([np.arange(n), back, rng.integers(0, n, seed % 6)])
    v = np.concatenate([(np.arange(n) + 1) % n, 0 * back, rng.integers(0, n, seed % 6)])
    return ftoracle.Graph.from_edges(u, v, WEIGHTS[weights](rng, len(u)), vertices=range(n))


@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_answer_is_within_twice_the_truth(weights):
    doubled = 0
    for seed in range(24):
        graph = (rings, random_graph)[seed % 4 == 0](seed, 8 + 2 * seed, weights)
        sources = [0, 1, graph.n // 2]
        oracle, queries = ftoracle.build(graph, sources, "stretch-two"), every_query(graph, sources)
        answers = oracle.distances(*queries)
        assert_within(answers, brute_force(graph, sources), 2)
        singles = [[oracle.distance(0, v, f) for v in range(graph.n)] for f in range(graph.m)]
        assert singles == answers[:-1, 0].tolist()
        doubled += oracle.cases(*queries)["doubled"].sum()
    assert doubled > 100


def test_a_worked_example():
    """Without 0-1, vertex 3 is 3.5 away. Its swap value, 5.5 to vertex 1 and 2 back, is over 7."""
    graph = ftoracle.Graph.from_edges([0, 1, 2, 0, 3], [1, 2, 3, 3, 4], [1, 1, 1, 3.5, 1])
    oracle = ftoracle.build(graph, [0], "stretch-two")
    assert oracle.distances(0, [1, 2, 3, 4], 0).tolist() == [5.5, 6.5, 6, 8]
    assert oracle.distances(0, [3, 4], 4).tolist() == [3, np.inf]
    assert sum(table.size for table in oracle.tables.values()) == 9 * graph.n


def test_a_search_through_many_labels():
    """Shortcuts of growing length overlap along a path, so its labels all differ."""
    n, rng = 70, np.random.default_rng(0)
    dist, start = np.append(0, 3.0 ** np.arange(n - 1)), np.arange(0, n - 6, 2)
    detours = (dist[start + 6] - dist[start]) * rng.uniform(1.01, 1.9, len(start))
    u, v = np.append(np.arange(n - 1), start), np.append(np.arange(1, n), start + 6)
    graph = ftoracle.Graph.from_edges(u, v, np.append(np.diff(dist), detours))
    oracle = ftoracle.build(graph, [0], "stretch-two")
    assert len(np.unique(oracle.tables["labels"][0, :, 0])) > 15
    assert_within(oracle.distances(*every_query(graph, [0])), brute_force(graph, [0]), 2)


@pytest.mark.parametrize("shape", ["path", "ring", "ladder"])
def test_long_thin_graphs_take_linear_work(shape, monkeypatch):
    n, steps, sweep = 4000, [], Workspace.sweep
    rail, rungs = np.arange(n - 1), np.arange(n)
    u, v = {"path": (rail, rail + 1), "ring": (rungs, (rungs + 1) % n)}.get(
        shape, (np.r_[rail, rail + n, rungs], np.r_[rail + 1, rail + n + 1, rungs + n])
    )
    weights = np.random.default_rng(0).uniform(1, 2, len(u))

    def counted(space, *arguments, **keywords):
        for batch in sweep(space, *arguments, **keywords):
            steps.append(len(batch.chains))
            yield batch

    monkeypatch.setattr(Workspace, "sweep", counted)
    ftoracle.build(ftoracle.Graph.from_edges(u, v, weights), [0], "stretch-two")
    assert sum(steps) < 10


@pytest.mark.parametrize("weights", ["unit", "zeros", "heavy"])
def test_the_nearest_site(weights):
    for seed in range(12):
        graph, sites = rings(seed, 60, weights), [0, 7, 9]
        oracle = ftoracle.build(graph, sites, "stretch-two", nearest=True, towards=seed % 2)
        answers = oracle.distances(None, *every_query(graph, sites)[1:])
        assert_within(answers, brute_force(graph, sites).min(axis=1, keepdims=True), 2)


def test_the_refusal_of_paths_says_what_works():
    with pytest.raises(ftoracle.InputError, match=r"no paths; use one that does \(.*exact"):
        ftoracle.build(rings(0, 9, "unit"), [0], "stretch-two", paths=True)
