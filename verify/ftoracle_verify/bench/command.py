"""The `bench` command."""

import dataclasses
import itertools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from ftoracle import InputError
from ftoracle.cli.kit import GraphOptions, choices, note, out, with_flag_groups
from ftoracle.graph.roads import road_like
from ftoracle.host.registry import default_registry
from ftoracle.oracle.building import source_indices
from ftoracle.plugin import hookimpl
from ftoracle.support.exports import json_text
from ftoracle.support.threads import thread_count
from ftoracle_verify.comparison.command import compare

_DEFAULT_SOURCES = 16
_KINDS = ("strategy", "sampler", "backend")


@hookimpl
def ftoracle_commands() -> list[Callable[..., None]]:
    return [bench, compare]


@with_flag_groups
def bench(
    graph_file: Annotated[Path | None, typer.Argument(metavar="GRAPH")] = None,
    road: Annotated[
        list[int] | None,
        typer.Option(min=10, metavar="N", help="Generate the graph; repeat to measure growth."),
    ] = None,
    source: choices.Sources = None,
    sources_file: choices.SourcesFile = None,
    random_sources: Annotated[
        list[int] | None,
        typer.Option(min=1, metavar="K", help="By default 16; repeat to measure growth."),
    ] = None,
    strategy: Annotated[
        list[str] | None,
        typer.Option(help="STRATEGY[/SAMPLER/BACKEND], or all; repeatable. By default each."),
    ] = None,
    coordinates: Annotated[
        Path | None, typer.Option(help="Coordinates, for CCH's vertex order.")
    ] = None,
    rivals: Annotated[bool, typer.Option(help="Without them, only scipy checks answers.")] = True,
    queries: Annotated[int, typer.Option(min=10, help="The size of a batch.")] = 1_000_000,
    seconds: Annotated[float, typer.Option(min=0, help="For each series of single calls.")] = 4,
    seed: choices.Seed = 0,
    jobs: choices.Jobs = None,
    as_json: choices.AsJson = False,
    *,
    reading: GraphOptions,
) -> None:
    """Time the oracles against scipy, igraph, NetworKit and CCH, on the same queries."""
    from ftoracle.readers.side_files import read_coordinates
    from ftoracle_verify.bench import report
    from ftoracle_verify.bench.measure import Setting
    from ftoracle_verify.bench.rivals import RIVALS, Scipy
    from ftoracle_verify.bench.run import run_benchmark
    from ftoracle_verify.bench.workload import make_workloads

    if (graph_file is None) == (not road):
        raise InputError("give either a GRAPH file or --road N")
    oracles, runs = _oracles(strategy), []
    growth = len(road or ()) > 1 or len(random_sources or ()) > 1
    for size in road or [0]:
        started = time.perf_counter()
        graph = reading.load(graph_file) if graph_file else road_like(size, seed)
        read = {"read": time.perf_counter() - started} if graph_file else {}
        if coordinates:
            places = read_coordinates(coordinates, graph, reading.encoding)
            graph = dataclasses.replace(graph, coordinates=places)
        default = 0 if source or sources_file else min(_DEFAULT_SOURCES, graph.n)
        for count in random_sources or [default]:
            names = choices.pick_sources(graph, source, sources_file, count, seed, reading.encoding)
            sources = source_indices(graph, names)
            note(f"Measuring on {graph.n:,} vertices with {len(sources):,} sources:")
            workloads = make_workloads(graph, sources, queries, seed)
            threads = thread_count(jobs)
            setting = Setting(graph, sources, workloads, seed, threads, seconds, not growth)
            against = RIVALS if rivals and not growth else [Scipy]
            runs.append(run_benchmark(setting, oracles, against, lambda name: note(f"  {name}")))
            runs[-1].seconds |= read
    if as_json:
        print(json_text([run.as_json() for run in runs], indent=2))
    else:
        for part in [report.growth_report(runs)] if growth else report.report(runs[0]):
            out.print(part)
            out.print()
    for reason in (reason for run in runs for reason in run.skipped):
        note(reason, "skipped")
    if wrong := [fault for run in runs for fault in run.wrong]:
        for fault in wrong:
            note(fault, "wrong", "bold red")
        raise typer.Exit(1)
    note("Cross-check passed: every answer is within its stretch of every exact one.")


def _oracles(given: list[str] | None) -> list[tuple[str, ...]]:
    """Return the plugins' names for each oracle to measure."""
    registry = default_registry()
    strategies, *parts = ([entry.name for entry in registry.entries(kind)] for kind in _KINDS)
    chosen: list[tuple[str, ...]] = []
    for text in given or strategies:
        if text != "all":
            chosen.append(tuple(text.split("/", 2)))
            for kind, name in zip(_KINDS, chosen[-1], strict=False):
                registry.get(kind, name)
            continue
        for name in strategies:
            plugin = registry.get("strategy", name)
            varied = parts if plugin.uses_sampler or plugin.uses_backend else []
            chosen += itertools.product([name], *varied)
    return chosen
