"""Shards on disk and on a Dask cluster give the answers of one local build."""

import os
import signal

import numpy as np
import pytest

import ftoracle
from ftoracle import OracleFileError
from ftoracle.oracle.shards import building
from reference import EVERY, every_query, label, random_graph

GRAPH, SOURCES = random_graph(1, 120), [9, 2, 77, 40, 5, 61, 100]
QUERIES = every_query(GRAPH, SOURCES)


def assert_same(sharded, whole):
    assert (sharded.sources, sharded.stretch) == (whole.sources, whole.stretch)
    np.testing.assert_array_equal(sharded.distances(*QUERIES), whole.distances(*QUERIES))


@pytest.mark.parametrize("choice", EVERY, ids=label)
def test_shards_answer_as_one_oracle(choice, tmp_path):
    whole = ftoracle.build(GRAPH, SOURCES, paths=True, seed=3, **choice)
    ftoracle.build_shards(GRAPH, SOURCES, tmp_path / "a", 3, paths=True, seed=3, **choice)
    ftoracle.load(tmp_path / "a").save(tmp_path / "b")
    sharded = ftoracle.load(tmp_path / "b")
    assert_same(sharded, whole)
    assert sharded.nbytes == sum(table.nbytes for table in sharded.tables.values())
    assert sharded.cases(*QUERIES).keys() == whole.cases(*QUERIES).keys()
    for edge in whole.path(100, 3).edges:
        assert sharded.distance(100, 3, edge) == whole.distance(100, 3, edge)
        assert sharded.path(100, 3, edge) == whole.path(100, 3, edge)


def interrupted(folder, after, **keywords):
    def progress(stage, done, total):
        if stage == "shards" and done == after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ftoracle.build_shards(GRAPH, SOURCES, folder, 4, progress=progress, **keywords)


def test_an_interrupted_build_resumes_with_what_is_missing_or_damaged(tmp_path, monkeypatch):
    interrupted(tmp_path, after=2)
    with pytest.raises(OracleFileError, match="run the same"):
        ftoracle.load(tmp_path)
    first, _ = sorted(tmp_path.glob("*.fto"))
    first.write_bytes(first.read_bytes()[:-100])
    built, build = [], building.build_tables

    def spy(context, recipe):
        built.append(context.sources.tolist())
        return build(context, recipe)

    monkeypatch.setattr(building, "build_tables", spy)
    assert_same(ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 4), ftoracle.build(GRAPH, SOURCES))
    assert built == [[9, 2], [5, 61], [100]]


def test_another_build_reuses_nothing_and_replaces_the_first_only_when_done(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 4)
    interrupted(tmp_path, after=3, strategy="exact")
    assert_same(ftoracle.load(tmp_path), ftoracle.build(GRAPH, SOURCES))
    heavier = ftoracle.Graph.from_edges(*GRAPH.ends.T, GRAPH.weights + 1, vertices=range(GRAPH.n))
    sharded = ftoracle.build_shards(heavier, SOURCES, tmp_path, 4, "exact")
    assert_same(sharded, ftoracle.build(heavier, SOURCES, "exact"))
    assert len(list(tmp_path.glob("*.fto"))) == 4
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_foreign_manifest_is_left_alone(tmp_path):
    (tmp_path / "manifest.json").write_text("{}")
    with pytest.raises(OracleFileError, match="another program"):
        ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 2)
    assert (tmp_path / "manifest.json").read_text() == "{}"


@pytest.mark.parametrize("harm", ["missing", "swapped", "flipped", "manifest"])
def test_damaged_folders_are_refused(harm, tmp_path):
    ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 3, "exact")
    _, second, third = sorted(tmp_path.glob("*.fto"))
    manifest, data = tmp_path / "manifest.json", bytearray(third.read_bytes())
    data[-50] ^= 1
    {
        "missing": third.unlink,
        "swapped": lambda: third.write_bytes(second.read_bytes()),
        "flipped": lambda: third.write_bytes(data),
        "manifest": lambda: manifest.write_text(manifest.read_text().replace("[9, 2,", "[2, 9,")),
    }[harm]()
    with pytest.raises(OracleFileError, match=(manifest if harm == "manifest" else third).name):
        ftoracle.load(tmp_path).distances(*QUERIES)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as local, local.get_client() as client:
        yield client


def test_impact_on_a_cluster(client):
    local, remote = (ftoracle.impact(GRAPH, SOURCES, client=each) for each in (None, client))
    for figure in ("total", "worst", "cut_off", "cut_demand"):
        np.testing.assert_array_equal(getattr(remote, figure), getattr(local, figure))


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
