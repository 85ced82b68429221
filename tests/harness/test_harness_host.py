"""`verify` fails when the host is at fault, whichever way of asking shows it."""

import harness_host_faults as seeded
import pytest
from harness_running import faults, faults_on, installed_plan

import ftoracle
from ftoracle import Graph, Oracle
from ftoracle.graph.names import IntegerNames
from ftoracle.oracle import batches, pickling, queries, storage
from ftoracle.oracle.chosen_targets import Targets
from ftoracle.oracle.shards import splitting
from ftoracle.oracle.sources import Sources
from ftoracle.paths.runtime import dealing, jit, native
from ftoracle_verify.cases.replay import decode
from ftoracle_verify.run.counterexamples import counterexamples
from ftoracle_verify.run.runner import run_instances


@pytest.mark.parametrize(
    ("owner", "name", "fault", "family", "check"),
    [
        (IntegerNames, "find_all", seeded.names_as_indices, "multigraph", "answers"),
        (jit, "entry_point", seeded.compiled_ignores_the_failure, "multigraph", "answers"),
        (native, "native_method", seeded.native_ignores_keywords, "grid", "answers"),
        (dealing, "dealt", seeded.deals_the_edges_askew, "grid", "mixed-batch"),
        (Oracle, "distances", seeded.loses_the_last_chunk, "crowded", "large-batch"),
        (Graph, "edge_id", seeded.heaviest_edge, "multigraph", "spelling"),
        (Oracle, "distances", seeded.forgets_pairs_of_edges, "pairs", "host-closure"),
        (Oracle, "nearest", seeded.intact_nearest, "multigraph", "host-closure"),
        (Oracle, "path", seeded.breaks_ties_by_direction, "grid", "ties"),
        (ftoracle, "impact", seeded.dropping("demand"), "multigraph", "impact"),
        (ftoracle, "impact", seeded.doubles_trips, "multigraph", "impact"),
        (ftoracle, "whatif", seeded.keeps_the_old_sites, "multigraph", "whatif"),
        (ftoracle, "route_prices", seeded.prices_without_the_weight, "multigraph", "prices"),
        (ftoracle, "detours", seeded.ignores_direction, "multigraph", "detours"),
        (ftoracle, "build_shards", seeded.shards_in_another_order, "multigraph", "shards"),
        (batches, "broadcast", seeded.flattens_in_memory_order, "corners", "layouts"),
        (IntegerNames, "first_of_run", seeded.takes_one_gap_for_a_run, "corners", "answers"),
        (storage, "configure", seeded.loses_the_options, "corners", "echo"),
        (storage, "configure", seeded.loses_false_options, "corners", "echo"),
        (Graph, "tables", seeded.loses_a_lone_zone, "corners", "save-load"),
        (IntegerNames, "find", seeded.finds_the_name_before, "corners", "refusals"),
        (Sources, "slots_of", seeded.answers_for_any_source, "corners", "refusals"),
        (batches.Batch, "looked_up", seeded.forgets_where_a_chunk_starts, "grid", "mixed-batch"),
        (queries, "resolve", seeded.slows_both_ways, "grid", "host-closure"),
        (splitting, "_fingerprint", seeded.ignores_the_weights, "corners", "echo"),
        (ftoracle, "impact", seeded.rounds_the_demand, "corners", "impact"),
        (ftoracle, "impact", seeded.changing("unreached", lambda u, _: 2 * u), "corners", "impact"),
        (ftoracle, "impact", seeded.changing("flow", lambda flow, _: flow / 2), "tree", "impact"),
        (
            ftoracle,
            "impact",
            seeded.changing("flow", seeded.counts_ties_as_no_flow),
            "grid",
            "impact",
        ),
        (
            ftoracle,
            "impact",
            seeded.changing("beyond", lambda b, r: b - r.cut_demand),
            "tree",
            "impact",
        ),
        (ftoracle, "impact", seeded.excludes_the_limit, "ring", "impact"),
        (Oracle, "distances", seeded.gives_all_rows_the_first_closure, "grid", "closure"),
    ],
)
def test_a_fault_fails_its_check(monkeypatch, owner, name, fault, family, check):
    true = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **keywords: fault(true, *given, **keywords))
    assert next(faults(installed_plan(check, strategy="exact"), family), None)


@pytest.mark.parametrize("check", ["echo", "shards"])
def test_a_pickled_sharded_oracle_that_repeats_a_shard(monkeypatch, check):
    true = pickling.ShardFiles

    def repeating(path, listed, contents):
        return true(path, listed, [contents[0], *contents[:-1]])

    monkeypatch.setattr(pickling, "ShardFiles", repeating)
    assert next(faults(installed_plan(check, strategy="exact"), "corners"), None)


def test_an_oracle_for_some_targets_must_refuse_the_others(monkeypatch):
    plan, true = installed_plan("targets", strategy="st", backend="naive"), Targets.__init__
    assert not list(faults(plan, "ring"))
    monkeypatch.setattr(
        Targets, "__init__", lambda *given: seeded.answers_for_any_target(true, *given)
    )
    assert "which is no target" in next(faults(plan, "ring")).message


def test_the_host_is_blamed_with_a_small_directed_graph_that_replays(monkeypatch):
    true = ftoracle.detours
    monkeypatch.setattr(
        ftoracle, "detours", lambda g, **more: seeded.ignores_direction(true, g, **more)
    )
    given = decode(
        '{"edges":[["a","b",1],["b","c",2],["a","c",4],["c","d",1]],"reverse":[1,null,4,1],'
        '"sources":["d","a"],"nearest":true}'
    )
    plan = installed_plan("detours", strategy="exact")
    [found] = counterexamples(run_instances(plan, "replay", [given]), plan.checks, None)
    assert found.lines()[0] == "FAILED detours: the host"
    again = decode(found.command.split("--replay ")[1].strip("'"))
    assert (again.graph.m, again.graph.directed, again.question.nearest) == (2, True, False)
    assert [(each.kind, each.check) for each in faults_on(plan, again)] == [("host", "detours")]
