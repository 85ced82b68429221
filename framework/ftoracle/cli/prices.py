"""The `prices` command."""

import dataclasses
import sys
from typing import Annotated

import typer

from ftoracle.analysis.prices import EdgePrice, route_prices
from ftoracle.cli import choices
from ftoracle.cli.console import note, out
from ftoracle.cli.graph_input import GraphOptions
from ftoracle.cli.groups import with_flag_groups
from ftoracle.cli.sites import SideFlags
from ftoracle.cli.tables import figure, table
from ftoracle.errors import InputError
from ftoracle.readers.side.typed import typed_vertex
from ftoracle.support.exports import json_text, write_csv


@with_flag_groups
def prices(
    graph_file: choices.GraphFile,
    source: Annotated[str, typer.Argument(help="Where the route starts: a vertex, or LON,LAT.")],
    target: Annotated[str, typer.Argument(help="Where it ends.")],
    as_json: choices.AsJson = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    *,
    places: SideFlags,
    reading: GraphOptions,
) -> None:
    """List each edge of one route with its replacement distance and Vickrey price."""
    if as_json and as_csv:
        raise InputError("--json and --csv both print to standard output; give one")
    side = places.beside(reading.load(graph_file), reading.encoding)
    route = route_prices(side.graph, typed_vertex(source, side), typed_vertex(target, side))
    if route is None:
        note(f"{target} cannot be reached from {source}, so there is no route", "warning")
    details = side.graph.details
    columns = {"label": details.labels, "street": details.streets}
    about = {name: column for name, column in columns.items() if column is not None}
    headers = [*(field.name for field in dataclasses.fields(EdgePrice)), *about]
    rows = [
        [*dataclasses.astuple(edge), *(column.item(edge.edge) for column in about.values())]
        for edge in route or ()
    ]
    if as_json:
        print(json_text(route and [dict(zip(headers, row, strict=True)) for row in rows], indent=2))
    elif as_csv:
        write_csv(sys.stdout, [headers, *rows])
    elif route is not None:
        distance = f"{figure(sum(edge.weight for edge in route))} {details.unit or ''}".strip()
        headers, *rows = ([*row[:3], *row[6:], *row[3:6]] for row in (headers, *rows))
        out.print(
            table(f"{source} to {target}: distance {distance}", headers, rows, 3 + len(about))
        )
