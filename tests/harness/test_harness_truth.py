"""The truth and the families, against values worked out by hand."""

import math

import numpy as np
import pytest

from ftoracle import Graph
from ftoracle.host.registry import default_registry
from ftoracle_verify.combinations import select
from ftoracle_verify.families import DEFAULT, THOROUGH, family_rng, instances_of
from ftoracle_verify.generators import TOPOLOGIES, generate
from ftoracle_verify.instances import Instance, numbered, packed
from ftoracle_verify.reference import Reference
from ftoracle_verify.replay import decode, encode
from ftoracle_verify.runner import run_families
from ftoracle_verify.truth import truth_of

# A triangle with a tie from 0 to 2, a bridge to 3, a loop, and the isolated vertex 4.
KITE = Instance.of(numbered(5, [(0, 1), (1, 2), (0, 2), (2, 3), (1, 1)], [1, 2, 3, 5, 0]), [0])


def test_distances_and_routes_of_every_query():
    truth = truth_of(KITE, 100)
    inf = math.inf
    assert not truth.sampled
    assert truth.failed[::5].tolist() == [-1, 0, 1, 2, 3, 4]
    assert truth.distance.reshape(6, 5).tolist() == [
        [0, 1, 3, 8, inf],
        [0, 5, 3, 8, inf],
        [0, 1, 3, 8, inf],
        [0, 1, 3, 8, inf],
        [0, 1, 3, inf, inf],
        [0, 1, 3, 8, inf],
    ]
    on_route = [np.flatnonzero(row).tolist() for row in truth.on_route.reshape(6, 5)]
    assert on_route == [[], [1, 2, 3], [2, 3], [2, 3], [3], []]


def test_a_pack_has_the_queries_of_its_pieces():
    alone, twice = truth_of(KITE, 100), truth_of(packed([KITE, KITE]), 100)
    assert twice.distance.tolist() == 2 * alone.distance.tolist()
    assert twice.query(len(alone) + 8) == (5, 8, 5)


def test_a_large_graph_gets_failures_on_routes():
    graph = generate("grid", 400, "integers", np.random.default_rng(0))
    truth = truth_of(Instance.of(graph, [0, 9]), 5000)
    assert truth.sampled
    assert 2500 < len(truth) <= 5000
    assert set(truth.failed[truth.on_route]) == set(truth.failed) - {-1}


def test_hops_count_the_nearest_target_and_then_the_fewest_edges():
    graph = numbered(5, [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)], [1, 1, 2, 1, 9])
    assert Reference.of(graph).hops_to_nearest(np.array([0, 4])).tolist() == [0, 1, 1, 2, 0]


@pytest.mark.parametrize("family", TOPOLOGIES)
def test_a_family_depends_only_on_its_seed(family):
    def texts(seed):
        return [encode(each) for each in instances_of(family, DEFAULT, family_rng(family, seed))]

    assert texts(1) == texts(1) != texts(2)


def test_the_atlas_is_whole():
    packs = instances_of("atlas", DEFAULT, family_rng("atlas", 0))
    packs = [pack for pack in packs if not pack.graph.directed]
    sizes = np.concatenate([np.bincount(pack.piece) for pack in packs])
    assert np.bincount(sizes).tolist() == [0, 1, 2, 4, 11, 34, 156, 1044]


@pytest.mark.parametrize("effort", [DEFAULT, THOROUGH])
def test_growth_spans_a_thirtyfold_range(effort):
    assert max(effort.growth_sizes) >= 30 * min(effort.growth_sizes)


def test_an_instance_survives_its_replay_text():
    graph = Graph.from_edges(["b", 10**30], [10**30, "'\n"], [0.1, 2], vertices=["alone"])
    instance = Instance.of(graph, [1], seed=7).placed([2], [3])
    again = decode(encode(instance))
    assert again.names.tolist() == instance.names.tolist()
    assert again.graph.edge(0) == ("b", 10**30, 0.1)
    assert (again.sources.tolist(), again.level.tolist(), again.seed) == ([1], [0, 0, 1, 2], 7)


@pytest.mark.parametrize(("strategy", "least"), [("one-layer", 4.99), ("two-layer", 8.99)])
def test_the_tight_family_nears_the_worst_case(strategy, least):
    combinations = select(default_registry(), {"strategy": [strategy]}, {})
    for record in run_families(combinations, ["tight"], DEFAULT, seed=0):
        assert not record.findings.faults
        assert least <= record.findings.max_stretch < least + 0.01
        assert record.findings.counts["legs"] > record.findings.counts["paths"] > 0


def test_the_tight_family_has_the_rare_cases_of_two_layers():
    combinations = select(default_registry(), {"strategy": ["two-layer"]}, {})
    [record] = run_families(combinations[:1], ["tight"], DEFAULT, seed=0)
    assert record.findings.cases["two-layer case 5"] > 0
    assert record.findings.cases["two-layer case 6"] > 0


def test_the_proposition_is_checked_where_the_papers_rate_is_below_one():
    wanted = {"strategy": ["one-layer"], "sampler": ["random"], "backend": ["naive"]}
    combinations = select(default_registry(), wanted, {})
    small, large = run_families(combinations, ["tight", "growth"], DEFAULT, seed=0)
    assert small.findings.counts["propositions"] == 0 < large.findings.counts["propositions"]
    assert not large.findings.faults
