"""A Dask cluster gives the answers of this machine."""

import os
import signal
from dataclasses import replace

import numpy as np
import pytest

import ftoracle
from ftoracle import Closure
from ftoracle.graph.details import Details
from reference import random_graph
from streets import random_closure, street_graph, true_distances

GRAPH, SOURCES = street_graph(1, 120, "zones"), [9, 2, 77, 40, 5, 61, 100]
GRAPH = replace(GRAPH, details=Details(labels=np.arange(GRAPH.m) + 700))


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as local, local.get_client() as client:
        yield client


RNG = np.random.default_rng(0)
STUDIES = {
    "edges": {"sources": SOURCES},
    "vertices": {"sources": SOURCES, "of": "vertices", "towards": True},
    "nearest": {"sources": SOURCES, "demand": {3: 2, 50: 7}, "nearest": True},
    "trips": {"trips": tuple(RNG.integers(0, GRAPH.n, (3, 12)))},
    "labels": {"sources": SOURCES, "of": {"works": Closure(edges=["703", "740", "777"])}},
    "closures": {"sources": [9, 2], "of": {i: random_closure(RNG, GRAPH) for i in range(260)}},
}


@pytest.mark.parametrize("study", STUDIES)
def test_impact_on_a_cluster(client, study):
    local, remote = (ftoracle.impact(GRAPH, client=c, **STUDIES[study]) for c in (None, client))
    assert local.total.any()
    for figure in ("total", "worst", "cut_off", "cut_demand"):
        np.testing.assert_array_equal(getattr(remote, figure), getattr(local, figure))


@pytest.mark.parametrize("nearest", [False, True])
def test_shards_from_a_cluster_and_the_oracle_sent_back_to_it(client, nearest, tmp_path):
    how = {"towards": True, "nearest": nearest}
    oracle = ftoracle.build_shards(
        GRAPH, SOURCES, tmp_path, 3, vertex_failures=True, client=client, **how
    )
    truth = true_distances(GRAPH, SOURCES, Closure(vertices=[7]), **how)
    query = [[None]] if nearest else np.array(SOURCES)[:, None], np.arange(GRAPH.n)
    assert (oracle.distances(*query, failed_vertex=7) == truth).all()
    for sent in oracle, client.scatter(oracle):
        found = client.submit(ftoracle.Oracle.distances, sent, *query, failed_vertex=7)
        assert (found.result() == truth).all()


def test_the_command_line_on_a_cluster(client, cli, tmp_path):
    (tmp_path / "g.csv").write_text("u,v,weight\na,b,1\nb,c,2\na,c,5\n")
    on_cluster = ["g.csv", "-s", "a", "-s", "b", "--scheduler", client.scheduler.address]
    cli("build", *on_cluster, "--strategy", "exact", "--shards", 2, "-o", "shards")
    assert cli("query", "shards", "b", "c", "--fail", "b", "c").out == "6\n"
    assert cli("impact", *on_cluster, "--csv").out == cli("impact", *on_cluster[:5], "--csv").out


def test_an_error_on_a_worker_comes_back_as_itself(client, tmp_path):
    with pytest.raises(ftoracle.MemoryBudgetError):
        ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 2, memory=100, client=client)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_shards_survive_a_worker_killed_midway(client, tmp_path):
    graph, sources = random_graph(2, 20_000), list(range(12))
    pids, killed = client.run(os.getpid), []

    def kill_a_busy_worker(stage, done, total):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if done and busy and not killed:
            killed.append(pids[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    sharded = ftoracle.build_shards(
        graph, sources, tmp_path, 12, client=client, progress=kill_a_busy_worker
    )
    assert killed
    queries = np.array(sources)[:, None], np.arange(0, graph.n, 199)[:, None, None], range(2000)
    local = ftoracle.build(graph, sources)
    np.testing.assert_array_equal(sharded.distances(*queries), local.distances(*queries))
