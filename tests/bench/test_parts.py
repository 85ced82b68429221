"""Each part runs, checks answers, and notices wrong ones. Nothing here depends on a time."""

import dataclasses
import importlib
import json
import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import ftoracle
from ftoracle_bench.catalogue import PARTS
from ftoracle_bench.parts import closure_sizes, slow_shapes, startup
from ftoracle_bench.rivals.planning import AequilibraE, Gravel
from ftoracle_bench.stage import GraphSetting
from ftoracle_verify.measuring.timing import Effort
from reference import brute_force, random_graph
from streets import KINDS, street_graph, true_distances

SOURCES = np.array([0, 8, 17], np.int32)


def measured(part, kind="undirected", **changes):
    setting = GraphSetting(
        file=None,
        oracles=[("exact",)],
        rivals=False,
        source_count=2,
        queries=20,
        effort=Effort(),
        seed=0,
        jobs=1,
        largest=400,
        against=None,
        graph=street_graph(1, 60, kind, "decimals", chords=1.5),
        sources=SOURCES,
    )
    module = importlib.import_module(f"ftoracle_bench.parts.{PARTS[part].module}")
    [run] = module.measure(dataclasses.replace(setting, **changes))
    return run


def test_every_listed_part_exists():
    for name in PARTS:
        assert callable(
            importlib.import_module(f"ftoracle_bench.parts.{PARTS[name].module}").measure
        )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("part", ["direction", "ranking", "trips", "closures", "detours", "tables"])
def test_a_part_has_figures_and_checks_its_answers(part, kind):
    run = measured(part, kind)
    assert (run.wrong, run.checked > 0, len(run.figures) > 0) == ([], True, True)


@pytest.mark.parametrize("part", ["ranking", "trips", "closures"])
@pytest.mark.parametrize("column", ["total", "cut_off"])
def test_a_wrong_ranking_is_noticed(part, column, monkeypatch):
    def wrong(*arguments, right=ftoracle.impact, **keywords):
        result = right(*arguments, **keywords)
        return dataclasses.replace(result, **{column: getattr(result, column) + 1})

    monkeypatch.setattr(ftoracle, "impact", wrong)
    assert "impact and scipy disagree" in measured(part).wrong[0]


def test_an_absent_rival_is_skipped_with_its_mend(monkeypatch):
    monkeypatch.setitem(sys.modules, "gravel", None)
    [reason] = measured("detours", rivals=True).skipped
    assert reason == "gravel: not installed; pip install gravel-fragility"


@pytest.mark.parametrize("installed", [False, True])
def test_a_rival_of_another_version_is_skipped_like_an_absent_one(monkeypatch, installed):
    package = ModuleType("aequilibrae")
    package.__path__ = []
    monkeypatch.setitem(sys.modules, "aequilibrae", package if installed else None)
    monkeypatch.delitem(sys.modules, "aequilibrae.paths", raising=False)
    assert 'pip install "aequilibrae<2"' in measured("trips", rivals=True).skipped[0]


@pytest.mark.parametrize("kind", ["undirected", "one-way"])
def test_aequilibrae_is_exact(kind):
    pytest.importorskip(AequilibraE.module)
    graph = street_graph(1, 30, kind)
    rival = AequilibraE(graph, SOURCES)
    for edge in range(graph.m):
        answers = [[rival.distance(s, t, edge) for t in (0, 8, 17)] for s in (0, 8, 17)]
        truth = true_distances(graph, SOURCES, ftoracle.Closure(edges=[edge]))
        np.testing.assert_allclose(answers, truth[:, SOURCES])


def test_gravel_is_exact_where_it_answers():
    pytest.importorskip("gravel")
    graph = random_graph(1, 30, chords=1)
    truth, gravel = brute_force(graph, range(graph.n)), Gravel(graph)
    *_, edges, distances = gravel.detours()
    known = ~np.isnan(distances)
    assert 0 < known.sum() < len(known)
    np.testing.assert_allclose(distances[known], truth[edges, *graph.ends[edges].T][known])


def test_a_disc_holds_the_links_among_neighbouring_vertices():
    line = slow_shapes.path(1000)
    mapped = dataclasses.replace(line, coordinates=np.arange(2000.0).reshape(-1, 2))
    for graph in (line, mapped):
        for disc in closure_sizes._discs(graph, 5, np.random.default_rng(0)):
            assert disc.tolist() == list(range(disc[0], disc[0] + 11))


def test_the_shapes():
    degrees = {
        slow_shapes.path: [1, 1, 2, 2, 2, 2],
        slow_shapes.ring: [2] * 6,
        slow_shapes.ladder: [2, 2, 2, 2, 3, 3],
        slow_shapes.wheel: [3, 3, 3, 3, 3, 5],
    }
    for shape, expected in degrees.items():
        assert sorted(np.bincount(shape(6).ends.ravel())) == expected
    run = measured("shapes")
    assert (len(run.figures), run.wrong, run.checked) == (16, [], 60)


def test_the_bound_is_the_ratio_of_its_two_sizes():
    small, large, growth = (figure.median for figure in measured("bound").figures)
    assert growth == large / small


def test_a_continent_is_checked():
    run = measured("continent", largest=2000)
    assert (run.vertices, run.wrong, run.checked > 0) == (2000, [], True)


def test_a_release_is_as_large_as_itself(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    run = measured("release", against=Path(sys.executable))
    assert (run.figures[-1].samples, run.wrong, run.checked) == ([1], [], 20)
    assert "cannot run" in measured("release", against=Path("no-python")).skipped[0]


def test_a_command_is_timed_cold_and_warm_against_another_installation(monkeypatch):
    calls = []
    monkeypatch.setattr(startup, "run_python", lambda *words, **cache: calls.append((words, cache)))
    run = measured("startup", against=Path("other"), command="impact 'a b.csv'")
    assert [figure.at_least for figure in run.figures] == [None, 2, None, 2]
    assert [words for words, _ in calls[:2]] == [
        (python, "-m", "ftoracle", "impact", "a b.csv") for python in (None, Path("other"))
    ]
    assert calls[:2] == calls[2:]
    assert calls[0][1] != calls[1][1]
    with pytest.raises(ftoracle.InputError, match="cannot read the command"):
        measured("startup", command="impact 'a")


def test_compare_takes_every_strategy_that_fits(cli, tmp_path):
    (tmp_path / "g.csv").write_text("from,to,weight\na,b,1\nb,c,1\na,c,5\nc,a,2\n")
    quick = "compare", "g.csv", "-s", "a", "--failures", 2, "--json"
    rows = json.loads(cli(*quick, "--directed").out)
    directed = {"exact", "near-exact", "search", "st", "dijkstra"}
    assert {row["strategy"] for row in rows} == directed
    [row, _] = json.loads(cli(*quick, "--strategy", "stretch-two").out)
    assert (row["stretch"], row["error"]) == (2, None)


def test_the_duel_compares_both_forms_of_query_with_cch(monkeypatch):
    pytest.importorskip("routingkit_cch")
    run = measured("duel", rivals=True)
    assert (run.wrong, run.checked > 0, len(run.figures)) == ([], True, 5)
    monkeypatch.setattr(ftoracle.Oracle, "distance", lambda *query: 0.5)
    assert "single calls and CCH disagree" in measured("duel", rivals=True).wrong[0]
    assert measured("duel").skipped == ["CCH: rivals are left out"]


def test_closures_take_turns_with_cch(monkeypatch):
    pytest.importorskip("routingkit_cch")
    run = measured("closures", rivals=True)
    assert (run.wrong, sum("× CCH" in figure.what for figure in run.figures)) == ([], 2)
    monkeypatch.setattr(ftoracle.Oracle, "distance", lambda *query: 0.5)
    assert any("distance and CCH" in each for each in measured("closures", rivals=True).wrong)
