"""The commands `verify` and `compare`. Every `ftoracle` call loads this, so imports wait."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ftoracle import Graph, InputError
from ftoracle.cli.kit import GraphOptions, choices, with_flag_groups
from ftoracle.host.hookspecs import hookimpl
from ftoracle.host.registry import default_registry
from ftoracle.support.files import check_writable
from ftoracle_verify.combinations import Combination, select
from ftoracle_verify.instances import Instance

_FAILED = 1
_DEFAULT_SOURCES = 4
_DEFAULT_VERTICES = 10_000


def _repeatable(what: str) -> Any:
    return typer.Option(metavar="NAME", help=f"Only this {what}; repeat for more.")


@with_flag_groups
def verify(
    strategy: Annotated[list[str] | None, _repeatable("strategy")] = None,
    sampler: Annotated[list[str] | None, _repeatable("sampler")] = None,
    backend: Annotated[list[str] | None, _repeatable("backend")] = None,
    option: choices.Options = None,
    family: Annotated[list[str] | None, _repeatable("family, such as grid or atlas")] = None,
    graph: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check on this graph, not on all families.")
    ] = None,
    source: choices.Sources = None,
    sources_file: choices.SourcesFile = None,
    random_sources: choices.RandomSources = None,
    replay: Annotated[
        str | None, typer.Option(metavar="JSON", help="Check one printed counterexample.")
    ] = None,
    thorough: Annotated[bool, typer.Option("--thorough", help="More and larger graphs.")] = False,
    seed: choices.Seed = 0,
    as_json: choices.AsJson = False,
    *,
    reading: GraphOptions,
) -> None:
    """Check the installed plugins against igraph. Exits 1 if a check fails."""
    from ftoracle_verify.families import checked_families
    from ftoracle_verify.verification import run_verification

    combinations = _select(strategy, sampler, backend, option)
    families = checked_families(family or []) if family or (graph, replay) == (None, None) else []
    given = {} if replay is None else {"replay": Instance.decode(replay)}
    if graph is not None:
        loaded = reading.load(graph)
        given["graph"] = _instance(loaded, source, sources_file, random_sources, seed, reading)
    elif source or sources_file or random_sources or reading != GraphOptions():
        raise InputError("sources and the flags for reading a graph need --graph FILE")
    if not run_verification(combinations, families, given, seed, thorough, as_json):
        raise typer.Exit(_FAILED)


@with_flag_groups
def compare(
    graph: Annotated[
        Path | None, typer.Argument(metavar="[GRAPH]", help="A graph file; else one is generated.")
    ] = None,
    strategy: Annotated[list[str] | None, _repeatable("strategy")] = None,
    sampler: Annotated[list[str] | None, _repeatable("sampler")] = None,
    backend: Annotated[list[str] | None, _repeatable("backend")] = None,
    option: choices.Options = None,
    source: choices.Sources = None,
    sources_file: choices.SourcesFile = None,
    random_sources: choices.RandomSources = None,
    family: Annotated[
        str | None, typer.Option(metavar="NAME", help="What to generate; by default road.")
    ] = None,
    vertices: Annotated[
        int | None, typer.Option(min=10, metavar="N", help="How large; by default 10,000.")
    ] = None,
    failures: Annotated[
        int, typer.Option(min=1, metavar="K", help="Failures to draw; each gives 20 queries.")
    ] = 200,
    seed: choices.Seed = 0,
    jobs: choices.Jobs = None,
    as_json: choices.AsJson = False,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write CSV.")] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a page with plots.")
    ] = None,
    *,
    reading: GraphOptions,
) -> None:
    """Measure the time, size and stretch of every combination on one graph."""
    from ftoracle_verify.comparison.run import Outputs, generated_graph, run_comparison

    combinations = _select(strategy, sampler, backend, option)
    for output in filter(None, (csv, html)):
        check_writable(output, graph, sources_file)
    if csv and html and csv.resolve() == html.resolve():
        raise InputError(f"--csv and --html both name {csv}; give each a file of its own")
    if graph is None:
        name = family or "road"
        loaded = generated_graph(name, vertices or _DEFAULT_VERTICES, seed)
    elif family or vertices:
        raise InputError("--family and --vertices generate a graph; leave them or GRAPH out")
    else:
        name, loaded = graph.name, reading.load(graph)
    instance = _instance(loaded, source, sources_file, random_sources, seed, reading)
    outputs = Outputs(as_json, csv, html)
    if not run_comparison(combinations, name, instance, failures, jobs, outputs):
        raise typer.Exit(_FAILED)


@hookimpl
def ftoracle_commands() -> list[Callable[..., None]]:
    return [verify, compare]


def _select(
    strategy: list[str] | None,
    sampler: list[str] | None,
    backend: list[str] | None,
    option: list[str] | None,
) -> list[Combination]:
    wanted = {"strategy": strategy or [], "sampler": sampler or [], "backend": backend or []}
    return select(default_registry(), wanted, choices.parse_options(option))


def _instance(
    graph: Graph,
    names: list[str] | None,
    file: Path | None,
    count: int | None,
    seed: int,
    reading: GraphOptions,
) -> Instance:
    """Return the graph with the sources asked for, or else with a few at random."""
    if not (names or file or count):
        count = max(1, min(_DEFAULT_SOURCES, graph.n // 8))
    sources = choices.pick_sources(graph, names, file, count, seed, reading.encoding)
    return Instance.of(graph, graph.names.indices(sources), seed)
