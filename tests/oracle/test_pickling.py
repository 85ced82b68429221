"""An oracle travels to other processes, whole."""

import copy
import multiprocessing
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import ftoracle
from ftoracle import Closure, Oracle
from outsiders import Rounded
from reference import brute_force, every_query, random_graph
from streets import street_graph, true_distances

GRAPH, SOURCES = random_graph(1, 40), [9, 2, 30]
QUERIES, TRUTH = every_query(GRAPH, SOURCES), brute_force(GRAPH, SOURCES)


def sent(oracle, protocol=pickle.DEFAULT_PROTOCOL):
    return pickle.loads(pickle.dumps(oracle, protocol))


@pytest.mark.parametrize("strategy", ["exact", "two-layer", "stretch-two", "search"])
def test_built_loaded_and_sharded_oracles_need_no_files(strategy, tmp_path):
    built = ftoracle.build(GRAPH, SOURCES, strategy)
    sharded = ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 2, strategy)
    built.save(tmp_path / "a.fto")
    originals = [built, ftoracle.load(tmp_path / "a.fto"), sharded]
    pickles = [(each, pickle.dumps(each, protocol)) for each in originals for protocol in (2, 5)]
    shutil.rmtree(tmp_path, ignore_errors=True)
    for original, data in pickles:
        again = copy.deepcopy(pickle.loads(data))
        assert again.info() == original.info()
        np.testing.assert_array_equal(again.distances(*QUERIES), built.distances(*QUERIES))


def test_the_settings_travel_too():
    graph, how = street_graph(2, 40, "zones"), {"towards": True, "nearest": True}
    built = ftoracle.build(graph, SOURCES, paths=True, vertex_failures=True, **how)
    again, works = sent(built), Closure(edges=[3, 4], vertices=[7])
    truth = true_distances(graph, SOURCES, works, **how)[0]
    assert (again.distances(None, range(40), works) == truth).all()
    assert again.path(None, 20, failed_vertex=7) == built.path(None, 20, failed_vertex=7)


@pytest.mark.parametrize("name", ["exact.fto", "two-layer.fto", "shards"])
def test_oracles_from_files_of_format_1(name):
    oracle = ftoracle.load(Path(__file__).parent.parent / "format1" / name)
    queries = oracle.sources[1], list(oracle.graph.names), np.arange(oracle.graph.m)[:, None]
    np.testing.assert_array_equal(sent(oracle).distances(*queries), oracle.distances(*queries))


def test_only_a_plugin_that_is_not_installed_goes_as_a_class():
    again = sent(sent(ftoracle.build(GRAPH, SOURCES, Rounded, step=3)))
    assert (again.distances(*QUERIES) == np.ceil(TRUTH / 3) * 3).all()
    assert b"ftoracle_backends" not in pickle.dumps(ftoracle.build(GRAPH, SOURCES))


def test_a_damaged_pickle_is_refused_and_misaligned_buffers_are_not():
    oracle, buffers = ftoracle.build(GRAPH, SOURCES, "exact"), []
    data = pickle.dumps(oracle, 5, buffer_callback=buffers.append)
    shifted = np.frombuffer(bytearray(b"x" + buffers[0].raw()), np.uint8)[1:]
    again = pickle.loads(data, buffers=[shifted])
    assert all(table.flags.aligned for table in again.tables.values())
    assert (again.distances(*QUERIES) == TRUTH).all()
    shifted[-20] ^= 1
    with pytest.raises(ftoracle.OracleFileError, match="the pickled oracle is damaged"):
        pickle.loads(data, buffers=[shifted])


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("way", ["spawn", "fork", "joblib"])
def test_other_processes_answer(way, tmp_path):
    oracles = [
        ftoracle.build(GRAPH, SOURCES, "exact"),
        ftoracle.build_shards(GRAPH, SOURCES, tmp_path, 2, "exact"),
        ftoracle.build(GRAPH, SOURCES, Rounded, step=1),
    ]
    assert (oracles[0].distances(*QUERIES) == TRUTH).all()
    calls = [(oracle, *QUERIES) for oracle in oracles]
    if way == "joblib":
        joblib = pytest.importorskip("joblib")
        with joblib.parallel_config("loky", n_jobs=2, max_nbytes=1000):  # so it maps the bytes
            found = joblib.Parallel()(joblib.delayed(Oracle.distances)(*call) for call in calls)
    elif way in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(way).Pool(1) as pool:
            found = pool.starmap_async(Oracle.distances, calls).get(300)
    else:
        pytest.skip(f"this system cannot {way}")
    assert [(each == TRUTH).all() for each in found] == [True] * 3
