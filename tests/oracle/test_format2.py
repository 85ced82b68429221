"""What format 2 saved still opens, whole. Never write the files in `format2` again."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import ftoracle
from ftoracle import Closure
from reference import assert_within
from streets import assert_route, true_distances

FOLDER = Path(__file__).parent.parent / "format2"

# By file: its number of vertices, and what was true of its build.
SAVED = {
    "exact-integers.fto": (40, "paths"),
    "exact-halves.fto": (40, ""),
    "exact-decimals.fto": (40, "paths"),
    "near-exact.fto": (40, "paths"),
    "search.fto": (40, "paths"),
    "stretch-two.fto": (40, ""),
    "one-layer.fto": (40, "paths"),
    "two-layer.fto": (40, "paths"),
    "naive.fto": (40, "paths"),
    "shared-rows.fto": (120, "paths"),
    "one-way-vertices.fto": (40, "paths vertex_failures directed"),
    "nearest-towards.fto": (40, "nearest towards directed"),
    "shards": (40, "paths vertex_failures directed"),
    "oracle.pickle": (40, "paths vertex_failures directed"),
}


def opened(name):
    path = FOLDER / name
    return pickle.loads(path.read_bytes()) if path.suffix == ".pickle" else ftoracle.load(path)


@pytest.mark.parametrize("name", SAVED)
def test_every_answer_holds(name):
    oracle, (n, flags) = opened(name), SAVED[name]
    graph, sites = oracle.graph, list(oracle.sources)
    assert (graph.n, len(sites), graph.directed) == (n, 3, "directed" in flags)
    question = {"towards": "towards" in flags, "nearest": "nearest" in flags}
    sources = None if "nearest" in flags else np.array(sites)[:, None]
    targets = np.arange(n)[None]
    for edge in range(graph.m):
        truth = true_distances(graph, sites, Closure(edges=[edge]), **question)
        assert_within(oracle.distances(sources, targets, edge), truth, oracle.stretch)
    for vertex in range(0, n, 1 if "vertex_failures" in flags else 7):
        truth = true_distances(graph, sites, Closure(vertices=[vertex]), **question)
        assert_within(oracle.distances(sources, targets, failed_vertex=vertex), truth, 1)


@pytest.mark.parametrize("name", [name for name in SAVED if "paths" in SAVED[name][1]])
def test_paths_avoid_the_failure(name):
    oracle, walked = opened(name), 0
    source = oracle.sources[0]
    for target in range(0, oracle.graph.n, 5):
        intact = oracle.path(source, target)
        for edge in intact.edges if intact else ():
            route, length = oracle.path(source, target, edge), oracle.distance(source, target, edge)
            assert (route is None) == (length == np.inf)
            if route:
                assert_route(oracle.graph, route, Closure(edges=[edge]), source, target, length)
                walked += 1
    assert walked > 5


@pytest.mark.parametrize("name", ["labelled.fto", "graph.pickle"])
def test_labels_and_direction_are_kept(name):
    """The links are w: a-b (4), x: b-c (3), y: c-d (5) and z: d to a (20), one-way."""
    found = opened(name)
    oracle = found if name.endswith(".fto") else ftoracle.build(found, ["b"], "exact")
    assert list(oracle.graph.labels) == ["w", "x", "y", "z"]
    assert (oracle.distance("b", "a", "w"), oracle.distance("b", "d", "y")) == (28, np.inf)


def test_pickled_results():
    """They are for the labelled graph and the source b. The closure is of w."""
    closure, impact, change = opened("results.pickle")
    assert closure == Closure(edges=["w"])
    assert (impact.total.tolist(), impact.cut_off.tolist()) == ([24, 0, 0, 0], [0, 2, 1, 0])
    assert np.ravel(change.after).tolist() == [28, 0, 3, 8]
