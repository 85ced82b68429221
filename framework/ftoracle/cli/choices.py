"""Flags that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from ftoracle.cli.console import note
from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.readers.side.setting import Side

GraphFile = Annotated[
    Path, typer.Argument(metavar="GRAPH", help="A graph file, or - for standard input.")
]
OracleFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="A saved oracle, or a folder of shards.")
]
Sources = Annotated[
    list[str] | None,
    typer.Option("--source", "-s", help="A vertex, or a place as LON,LAT; repeat for more."),
]
SourcesFile = Annotated[Path | None, typer.Option(help="A list, table or layer of sources.")]
RandomSources = Annotated[
    int | None, typer.Option(min=1, metavar="K", help="Add K sources drawn at random.")
]
Towards = Annotated[
    bool, typer.Option("--towards", help="Measure from each vertex to the source, not from it.")
]
Nearest = Annotated[
    bool, typer.Option("--nearest", help="Measure to whichever source is nearest at the time.")
]
Seed = Annotated[int, typer.Option(min=0, help="The seed of all random choices.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Threads; by default all cores.")]
Options = Annotated[
    list[str] | None,
    typer.Option(
        "--option", "-O", metavar="KEY=VALUE", help="A plugin's option; see `ftoracle plugins`."
    ),
]
Memory = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="The memory budget, such as 4GB; by default what is free."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def parse_options(pairs: list[str] | None) -> dict[str, Any]:
    """Split `KEY=VALUE` flags. The plugin's own types decide how each value is read."""
    options: dict[str, Any] = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        if not key or not equals:
            raise InputError(f"the option {pair!r} has no value; write it as KEY=VALUE")
        if options.setdefault(key.strip(), value) != value:
            raise InputError(f"the option {key.strip()!r} is given two values; keep one")
    return options


def pick_sources(
    graph: Graph,
    names: list[str] | None,
    sources_file: Path | None,
    random_count: int | None,
    seed: int,
    encoding: str | None = None,
) -> list[Name]:
    """Return the sources that the three flags give together, without repeats."""
    return gather_sources(
        Side(graph, encoding, tell=note), names, sources_file, None, random_count, seed
    )


def gather_sources(
    side: Side,
    names: list[str] | None,
    sources_file: Path | None,
    column: str | None,
    random_count: int | None,
    seed: int,
) -> list[Name]:
    """Do `pick_sources` with every setting for side files."""
    from ftoracle.readers.side.sites import read_sources
    from ftoracle.readers.side.typed import typed_vertex

    graph, given = side.graph, [typed_vertex(name, side) for name in names or ()]
    given += read_sources(sources_file, side, column) if sources_file else []
    indices = list(dict.fromkeys(map(graph.names.index, given)))
    if random_count:
        others = np.delete(np.arange(graph.n), indices)
        if random_count > len(others):
            raise InputError(
                f"--random-sources is {random_count}, but only {len(others)} vertices are left "
                "to draw; ask for fewer"
            )
        indices += np.random.default_rng(seed).choice(others, random_count, replace=False).tolist()
    if not indices:
        raise InputError("there are no sources; give -s VERTEX, --sources-file or --random-sources")
    return graph.names.take(indices)
