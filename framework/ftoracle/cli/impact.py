"""The `impact` command."""

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Annotated, Any, Literal

import numpy as np
import typer

from ftoracle.analysis import impacts, maps
from ftoracle.cli import choices
from ftoracle.cli.console import note, out
from ftoracle.cli.graph_input import GraphOptions
from ftoracle.cli.groups import with_flag_groups
from ftoracle.cli.progress import progress_bars
from ftoracle.cli.tables import table
from ftoracle.errors import InputError
from ftoracle.support.arrays import Array
from ftoracle.support.cluster import connected
from ftoracle.support.exports import json_text, write_csv
from ftoracle.support.files import check_writable, replacing

_FIELDS = ("edge", "u", "v", "weight", "total", "worst", "cut_off", "cut_demand")
_SHOWN = 10
_ROWS_AT_ONCE = 65_536


@with_flag_groups
def impact(
    graph_file: choices.GraphFile,
    source: choices.Sources = None,
    sources_file: choices.SourcesFile = None,
    random_sources: choices.RandomSources = None,
    demand: Annotated[
        Path | None, typer.Option(help="A CSV of vertex and demand; others have none.")
    ] = None,
    rank: Annotated[Literal["total", "worst", "cut_off"], typer.Option(help="Rank by.")] = "total",
    top: Annotated[
        int | None, typer.Option(min=1, help="Edges to list; by default 10, or all in CSV or JSON.")
    ] = None,
    as_json: choices.AsJson = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write a .csv or .json file.")
    ] = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="Draw a map: .png, .svg or .pdf.")
    ] = None,
    coordinates: Annotated[
        Path | None, typer.Option(help="For the map: a DIMACS .co file, or a CSV of vertex, x, y.")
    ] = None,
    seed: choices.Seed = 0,
    jobs: choices.Jobs = None,
    memory: choices.Memory = None,
    scheduler: choices.Scheduler = None,
    *,
    reading: GraphOptions,
) -> None:
    """Rank every edge by what its failure costs, over all sources and vertices."""
    from ftoracle.readers.side_files import read_coordinates, read_demand

    if as_json and as_csv:
        raise InputError("--json and --csv choose different formats; give one")
    if coordinates and not map_file:
        raise InputError("--coordinates are only for a map; add --map FILE.png")
    for path in filter(None, (output, map_file)):
        check_writable(path, graph_file, sources_file, demand, coordinates)
    graph, encoding = reading.load(graph_file), reading.encoding
    sources = choices.pick_sources(graph, source, sources_file, random_sources, seed, encoding)
    demands = read_demand(demand, graph, encoding) if demand else None
    places = read_coordinates(coordinates, graph, encoding) if coordinates else graph.coordinates
    if map_file:
        maps.check_drawable(map_file, places)
    with progress_bars() as progress, connected(scheduler) as client:
        result = impacts.impact(
            graph, sources, demands, jobs=jobs, memory=memory, progress=progress, client=client
        )
    if output or as_json or as_csv:
        json_file = output is not None and output.suffix.lower() == ".json" and not as_csv
        with replacing(output, text=True) if output else nullcontext(sys.stdout) as file:
            _export(file, _rows(result, result.ranking(rank)[:top]), as_json or json_file)
    if output or not (as_json or as_csv):
        _show(result, rank, top or _SHOWN, demands is not None)
    if map_file and places is not None:
        if missing := maps.draw_impact(result, places, map_file, rank):
            note(f"{missing:,} edges lack coordinates and are not on the map", "warning")
        note(f"Saved the map as {map_file}.")


def _rows(result: impacts.Impact, edges: Array) -> Iterator[tuple[Any, ...]]:
    graph = result.graph
    for start in range(0, len(edges), _ROWS_AT_ONCE):
        some = edges[start : start + _ROWS_AT_ONCE]
        figures = (graph.weights, *(getattr(result, field) for field in _FIELDS[4:]))
        u, v = map(graph.names.take, graph.ends[some].T)
        yield from zip(some.tolist(), u, v, *(x[some].tolist() for x in figures), strict=True)


def _export(file: IO[str], rows: Iterator[tuple[Any, ...]], as_json: bool) -> None:
    if not as_json:
        write_csv(file, [_FIELDS])
        write_csv(file, rows)
        return
    file.write("[")
    for number, row in enumerate(rows):
        file.write(("," if number else "") + "\n" + json_text(dict(zip(_FIELDS, row, strict=True))))
    file.write("\n]\n")


def _show(result: impacts.Impact, rank: str, top: int, with_demand: bool) -> None:
    """Show detours and bridges apart: a bridge has no extra distance, yet may matter most."""
    ranked = result.ranking("total" if rank == "cut_off" else rank)
    detours = _rows(result, ranked[result.total[ranked] > 0][:top])
    headers = ["edge", "u", "v", "weight", "total extra", "worst extra"]
    tables = [table("Costliest detours", headers, [row[:6] for row in detours], left=3)]
    bridges = _rows(result, result.ranking("cut_off")[: min(top, np.count_nonzero(result.cut_off))])
    headers = ["edge", "u", "v", "weight", "pairs cut off", "demand cut off"][: 5 + with_demand]
    rows = [(*row[:4], float(row[6]), row[7])[: len(headers)] for row in bridges]
    tables.append(table("Edges with no way around", headers, rows, left=3))
    shown = [each for each in tables[:: -1 if rank == "cut_off" else 1] if each.row_count]
    for each in shown:
        out.print(each, "")
    if not shown:
        out.print("No single failure changes any of these distances.")
