import numpy as np
import pytest

import ftoracle
from ftoracle import Closure, Graph, InputError
from streets import KINDS, random_closure, street_graph, true_distances


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("towards", [False, True])
@pytest.mark.parametrize("nearest", [False, True])
def test_whatif_equals_igraph(kind, towards, nearest):
    for seed in range(8):
        graph, rng = street_graph(seed, 24, kind), np.random.default_rng(seed)
        sites, closure = rng.permutation(24)[:3].tolist(), random_closure(rng, graph)
        result = ftoracle.whatif(graph, sites, closure, towards=towards, nearest=nearest)
        states = [
            (Closure(), result.before, result.site_before),
            (closure, result.after, result.site_after),
        ]
        for closed, dist, site in states:
            each = true_distances(graph, sites, closed, towards)
            np.testing.assert_allclose(dist, each.min(axis=0, keepdims=True) if nearest else each)
            assert ((site < 0) == np.isinf(dist)).all()
            np.testing.assert_allclose(each[site, np.arange(24)][site >= 0], dist[site >= 0])


def test_the_summary_of_a_worked_example():
    graph = Graph.from_edges([*"abcdax"], [*"bcdecy"], [1, 1, 1, 1, 6, 1])
    demand = {"b": 1, "c": 3, "d": 0, "e": 10, "y": 50}
    result = ftoracle.whatif(graph, ["a"], Closure(edges=[("a", "b"), ("d", "e")]), demand)
    # b goes from 1 to 7, and c from 2 to 6; y never had a route.
    assert (result.affected_demand, result.cut_demand) == (14, 10)
    assert (result.mean_delay, result.worst_delay) == (4.5, 6)
    frame = result.to_frame().set_index("vertex")
    assert frame.cut_off.to_dict() == {name: name == "e" for name in "abcdexy"}
    assert frame.delay["y"] == 0


def test_whatif_wants_a_closure():
    with pytest.raises(InputError, match="pass Closure"):
        ftoracle.whatif(Graph.from_edges([1], [2]), [1], (1, 2))
