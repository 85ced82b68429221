"""The sweep behind `exact`, and the packing of its steps."""

import numpy as np
import pytest
from thin_graphs import SHAPES, ladder, ring, thin_graph, wheel

import ftoracle
from ftoracle import Closure, Graph
from ftoracle.paths.trees.lookups import compiled_at_once, flattened, uncompiled
from ftoracle.plugin import BuildContext
from ftoracle_backends.strategies.exact import records
from reference import STEPPED, assert_within, brute_force, every_query, without
from streets import assert_route, true_distances


def path(n):
    return tuple(column[:-1] for column in ring(n))


def comb(n):
    """A ring with a spur at each vertex."""
    u, v, _ = ring(n // 2)
    return np.r_[u, u], np.r_[v, u + n // 2], np.ones(n)


def grid(seed, side, highest):
    """Streets with gaps, one-way links and a few dear ones, so that the ways around vary widely."""
    rng, at = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    u, v = np.r_[at[:, :-1].ravel(), at[:-1].ravel()], np.r_[at[:, 1:].ravel(), at[1:].ravel()]
    there, back = rng.integers(0, highest, (2, len(u))) * rng.choice(
        [1.0, 20], len(u), p=[0.9, 0.1]
    )
    back = np.where(rng.random(len(u)) < 0.15, np.inf, back) if seed % 2 else there
    kept = rng.random(len(u)) < 0.85
    return Graph.from_edges(
        u[kept], v[kept], there[kept], vertices=range(at.size), reverse=back[kept]
    )


@pytest.mark.parametrize("highest", [2, 3, 1000])
@pytest.mark.parametrize("seed", range(2))
def test_every_failure_on_a_grid(seed, highest):
    graph, sites = grid(seed, 12, highest), [0, 13, 77]
    oracles = [ftoracle.build(graph, sites, **choice, vertex_failures=True) for choice in STEPPED]
    asked = np.array(sites)[:, None], np.arange(graph.n)
    for edge in range(graph.m):
        truth = true_distances(graph, sites, Closure(edges=[edge]))
        for oracle in oracles:
            assert_within(oracle.distances(*asked, edge), truth, oracle.stretch)
    for vertex in range(graph.n):
        truth = true_distances(graph, sites, Closure(vertices=[vertex]))
        for oracle in oracles:
            assert_within(oracle.distances(*asked, failed_vertex=vertex), truth, oracle.stretch)


@pytest.mark.parametrize("paths", [False, True])
@pytest.mark.parametrize("shape", [*SHAPES, path, comb], ids=lambda shape: shape.__name__)
def test_long_chains(shape, paths):
    graph, everyone = thin_graph(shape, 60), np.arange(60)
    oracle = ftoracle.build(graph, [0], "exact", vertex_failures=True, paths=paths)
    assert_within(oracle.distances(*every_query(graph, [0])), brute_force(graph, [0]), 1)
    result = ftoracle.impact(graph, [0], of="vertices")
    for vertex in everyone.tolist():
        closure = Closure(vertices=[vertex])
        [truth] = true_distances(graph, [0], closure)
        assert oracle.distances(0, everyone, failed_vertex=vertex).tolist() == truth.tolist()
        assert [oracle.distance(0, v, failed_vertex=vertex) for v in everyone] == truth.tolist()
        delays = (truth - oracle.distances(0, everyone))[truth < np.inf]
        assert (result.total[vertex], result.cut_off[vertex]) == (delays.sum(), 60 - len(delays))
        if paths and truth[50] < np.inf:
            assert_route(graph, oracle.path(0, 50, None, vertex), closure, 0, 50, truth[50])


@pytest.mark.parametrize("extra", [0, 65_534, 65_535, 65_536, 0.5, 2**24, 2**24 + 1, 0.1, 1e300])
def test_an_extra_distance_survives_its_narrowing(extra):
    oracle = ftoracle.build(Graph.from_edges([0, 0, 1], [1, 1, 2], [0, extra, 0]), [0], "exact")
    assert oracle.distances(0, 2, [0, 1, 2]).tolist() == [extra, 0, np.inf]
    assert [oracle.distance(0, 2, edge) for edge in range(3)] == [extra, 0, np.inf]


@pytest.mark.parametrize("gap", [65_534, 65_535, 65_536])
def test_steps_that_are_too_far_apart_for_two_bytes(gap):
    """A road of which two far vertices can also be reached from its start."""
    n = 2 * gap + 70_000
    u, v, w = path(n)
    far = [1 + gap, 1 + 2 * gap]
    graph = Graph.from_edges(
        np.r_[u, 0, 0], np.r_[v, far], np.r_[w, far[0] + 9, far[1] + 5], directed=True
    )
    oracle = ftoracle.build(graph, [0], "exact")
    truth = np.arange(n) + np.repeat([0, np.inf, 9, 5], np.diff([0, 1, *far, n]))
    np.testing.assert_array_equal(oracle.distances(0, np.arange(n), 0), truth)
    for vertex in (1, gap, gap + 1, 2 * gap, 2 * gap + 1, n - 1):
        assert oracle.distance(0, vertex, 0) == truth[vertex]


@pytest.mark.parametrize("n", [17, 257, 258, 514, 3000])
@pytest.mark.parametrize("unit", [1, 0.5, 0.5 + 2**-30])
def test_every_step_of_a_long_list_is_found(n, unit):
    """Without its first edge, each vertex of a ring has an extra distance of its own."""
    u, v, _ = path(n)
    graph = Graph.from_edges(np.r_[u, 0], np.r_[v, n - 1], np.r_[np.full(n - 1, unit), n + 0.0])
    oracle, targets = ftoracle.build(graph, [0], "exact"), range(1, n)
    truth = [n + unit * (n - 1 - target) for target in targets]
    assert oracle.distances(0, targets, 0).tolist() == truth
    for form in (uncompiled, compiled_at_once):
        with form():
            assert [oracle.distance(0, target, 0) for target in targets] == truth


@pytest.mark.parametrize("side", [2, 12, 40])
def test_the_outline_brackets_every_record(side):
    """A wrong outline would change no answer, but single calls would load the wrong memory."""
    graph, sites = grid(0, side, 9), [0, 1, 3]
    oracle = ftoracle.build(graph, sites, "exact")
    cuts = flattened(records.cuts_of(oracle.tables, vertices=False))
    views = records.Cuts(*(it.tolist() if isinstance(it, np.ndarray) else it for it in cuts))
    bracketed = 0
    for source in range(len(sites)):
        for edge in range(-1, graph.m):
            section = (32 * source * cuts.groups + edge + 1) // 256
            first, last = cuts.outline[section], cuts.outline[section + 1]
            if record := records.record_of(views, source, edge) // 4:
                bracketed += first < record <= last
    assert bracketed == np.isfinite(true_distances(graph, sites, Closure())).sum() - len(sites)


def test_a_dense_graph_costs_no_record_per_edge():
    u, v = np.triu_indices(200, 1)
    graph = Graph.from_edges(u, v)
    oracle = ftoracle.build(graph, [0], "exact")
    assert oracle.nbytes < graph.m
    assert oracle.distances(0, range(200), 5).tolist() == without(graph, 5).distances(0)[0]


@pytest.mark.parametrize("vertices", [False, True])
@pytest.mark.parametrize("shape", [ring, ladder, path, comb], ids=lambda shape: shape.__name__)
def test_the_sweep_is_linear_on_thin_graphs(shape, vertices):
    def effort(n):
        with BuildContext(Graph.from_edges(*shape(n)), np.array([0])).workspace() as space:
            space.grow([0])
            batches = space.sweep(vertices=vertices)
            return sum(batch.chains["stop"][-1] for batch in batches) + space.work

    assert effort(32_000) <= 4.5 * effort(8000)


def test_a_quadratic_sweep_warns_early_and_says_what_to_use():
    graph = Graph.from_edges(*wheel(60_000))  # it would take 400 MB
    with (
        pytest.warns(UserWarning, match="square of its size.*`search`"),
        pytest.raises(ftoracle.MemoryBudgetError),
    ):
        ftoracle.build(graph, [0], "exact", memory="220MB")
