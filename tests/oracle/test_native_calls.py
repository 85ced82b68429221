"""Single calls in machine code: the same answers and the same errors as those in Python."""

import gc
import inspect
import pickle
import subprocess
import sys
import weakref
from functools import partial

import numpy as np
import pytest

import ftoracle
from ftoracle import Closure, Graph, InputError, Oracle
from ftoracle.paths.runtime import native as runtime
from ftoracle.paths.trees.lookups import compiled_at_once
from ftoracle_backends.strategies.exact.step_answers import SteppedAnswers
from reference import assert_within, random_graph, without

NAMINGS = {
    "from 0": np.arange(40),
    "below 0": np.arange(40) - 25,
    "with gaps": np.arange(40) ** 2 * 10**9,
    "the least": np.arange(40) + -(2**63),
    "the greatest": 2**63 - 1 - np.arange(40)[::-1],
    "both ends": np.array([-(2**63), *range(38), 2**63 - 1]),
}


def native(oracle):
    with compiled_at_once():
        method = oracle.distance
    assert inspect.isbuiltin(method)
    return method


def square(**options):
    graph = Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 4], [4, 3, 5, 20])
    return ftoracle.build(graph, [1], "exact", **options)


def outcome(method, *arguments, **keywords):
    try:
        return method(*arguments, **keywords)
    except (InputError, TypeError) as error:
        return type(error), str(error)


@pytest.mark.parametrize("names", NAMINGS.values(), ids=NAMINGS)
@pytest.mark.parametrize(
    ("strategy", "weights"),
    [("exact", "integers"), ("exact", "decimals"), ("stretch-two", "decimals")],
)
def test_every_query_is_right_whatever_the_names(strategy, weights, names):
    plain, sources = random_graph(3, 40, weights), [0, 17, 39]
    graph = Graph.from_edges(*names[plain.ends].T, plain.weights, vertices=names)
    oracle = ftoracle.build(graph, names[sources], strategy)
    ask = native(oracle)
    for edge in range(-1, graph.m):
        found = [[ask(s, t, edge) for t in names.tolist()] for s in names[sources].tolist()]
        truth = without(plain, edge).distances(sources, weights="weight")
        assert_within(np.array(found), np.array(truth), oracle.stretch)
    for stranger in {2**63, -(2**63) - 1, 2**64, 2**64 + 1, 77, -77} - set(names.tolist()):
        with pytest.raises(InputError, match=f"no vertex {stranger}"):
            ask(int(names[0]), stranger, 0)


def test_the_usual_calls_run_no_python():
    ask, nearest, frames = native(square()), native(square(nearest=True)), []
    one, three, edge = np.int64(1), np.int32(3), np.int64(0)
    sys.setprofile(lambda frame, event, _: frames.append(frame) if event == "call" else None)
    try:
        found = [ask(1, 3), ask(1, 3, None), ask(1, 3, -1), ask(1, 3, 0), ask(1, 3, failed=0)]
        found += [ask(one, three, edge), nearest(None, 3, 0)]
    finally:
        sys.setprofile(None)
    assert found == [7, 7, 7, 25, 25, 25, 25]
    assert {type(each) for each in found} == {float}
    assert frames == []


def test_other_calls_keep_their_meaning():
    ask = native(square())
    assert ask(1, 3, (1, 2)) == ask("1", 3.0, Closure(edges=[0])) == 25
    assert ask(1, 3, failed_vertex=2) == ask(1, 3, None, 2) == ask(1, target=3, failed=0) == 25
    assert ask(1, 3, failed=3, failed_vertex=2) == np.inf
    assert ask(1, 3, **{"".join(["fai", "led"]): 0}) == 25  # a keyword that is not interned


@pytest.mark.parametrize("nearest", [False, True])
def test_odd_arguments_end_as_they_do_in_python(nearest):
    oracle = square(nearest=nearest)
    ask, in_python = native(oracle), partial(Oracle.distance, oracle)
    odd = [
        None,
        True,
        0,
        1,
        4,
        5,
        -1,
        -2,
        1.0,
        2**32 + 1,
        2**64 + 1,
        -(2**63),
        "1",
        [],
        np.uint8(1),
    ]
    calls = [(s, t, f) for s in odd for t in odd for f in odd] + [(1,) * n for n in range(6)]
    for call in calls:
        assert outcome(ask, *call) == outcome(in_python, *call), call
    for call in [(1,), (1, 3), (1, 3, 0)]:
        for keywords in [{"failed": 0}, {"fail": 0}, {"failed": 0, "target": 3}]:
            assert outcome(ask, *call, **keywords) == outcome(in_python, *call, **keywords)


def test_calls_neither_keep_nor_drop_references():
    graph = Graph.from_edges([1000, 1001], [1001, 1002], [1, 1])
    ask, source, target = native(ftoracle.build(graph, [1000], "exact")), int("1000"), int("1002")
    before = sys.getrefcount(source), sys.getrefcount(target)
    answers = [ask(source, target, failed) for failed in [-1, (1000, 1001)] * 100]
    assert (sys.getrefcount(source), sys.getrefcount(target)) == before
    assert {sys.getrefcount(answers[i]) for i in range(0, 200, 2)} == {2}  # the list's, and this


@pytest.mark.parametrize("strategy", ["exact", "one-layer"])
def test_the_tables_last_as_long_as_the_method_and_no_longer(strategy):
    oracle = ftoracle.build(Graph.from_edges([1, 2], [2, 3], [4, 3]), [1], strategy)
    with compiled_at_once():
        ask, answers = oracle.distance, weakref.ref(oracle._answers)
    gc.collect()
    gc.disable()
    try:
        del oracle
        assert ask(1, 3) == 7
        del ask
        assert answers() is None
    finally:
        gc.enable()


def test_a_method_keeps_its_code_when_the_cache_does_not(monkeypatch):
    """The cache is emptied at the exit, and overwritten where two threads fill it at once."""
    true, definitions = runtime._compiled.__wrapped__, []

    def uncached(*key):
        definition = true(*key)
        definitions.append(weakref.ref(definition))
        return definition

    monkeypatch.setattr(runtime, "_compiled", uncached)
    ask = native(square())
    gc.collect()
    assert definitions[0]() is not None
    assert ask(1, 3, 0) == 25


def test_it_is_pickled_and_described_as_the_method_is():
    ask = native(square())
    assert pickle.loads(pickle.dumps(ask))(1, 3, 0) == 25
    assert str(inspect.signature(ask)) == "(source, target, failed=None, failed_vertex=None)"
    assert ask.__doc__ == inspect.getdoc(Oracle.distance)


def test_overriding_methods_are_not_bypassed(monkeypatch):
    class Doubling(Oracle):
        def distance(self, *query):
            return 2 * super().distance(*query)

    doubling, other = square(), square()
    doubling.__class__ = Doubling
    with compiled_at_once():
        assert [doubling.distance(1, 3, 0) for _ in range(3)] == [50] * 3
        monkeypatch.setattr(SteppedAnswers, "distance", lambda *query: 99.0)
        assert other.distance(1, 3, 0) == 99


def test_methods_that_other_processes_compiled_are_not_mixed_up(tmp_path, monkeypatch):
    """numba names code by a counter, which runs alike in two processes."""
    script = """if True:
        import sys, ftoracle
        from ftoracle.paths.trees.lookups import compiled_at_once
        with compiled_at_once():
            print(*(ftoracle.load(file).distance(1, 3, 0) for file in sys.argv[1:]))
    """
    files = [tmp_path / "single.fto", tmp_path / "double.fto"]
    for file, first in zip(files, [4, 0.1], strict=True):
        graph = Graph.from_edges([1, 2, 1], [2, 3, 3], [first, 3, 20 + first])
        ftoracle.build(graph, [1], "exact").save(file)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    printed = [
        subprocess.check_output([sys.executable, "-c", script, *some], text=True).split()
        for some in (files[:1], files[1:], files)
    ]
    assert printed == [["24.0"], ["20.1"], ["24.0", "20.1"]]
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 2
