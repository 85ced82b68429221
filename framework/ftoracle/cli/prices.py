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
from ftoracle.cli.tables import figure, table
from ftoracle.errors import InputError
from ftoracle.support.exports import json_text, write_csv


@with_flag_groups
def prices(
    graph_file: choices.GraphFile,
    source: Annotated[str, typer.Argument(help="Where the route starts.")],
    target: Annotated[str, typer.Argument(help="Where it ends.")],
    as_json: choices.AsJson = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    *,
    reading: GraphOptions,
) -> None:
    """List each edge of one route with its replacement distance and Vickrey price."""
    if as_json and as_csv:
        raise InputError("--json and --csv both print to standard output; give one")
    route = route_prices(reading.load(graph_file), source, target)
    if route is None:
        note(f"{target} cannot be reached from {source}, so there is no route", "warning")
    rows = [dataclasses.astuple(edge) for edge in route or ()]
    headers = [field.name for field in dataclasses.fields(EdgePrice)]
    if as_json:
        print(json_text(route and [dataclasses.asdict(edge) for edge in route], indent=2))
    elif as_csv:
        write_csv(sys.stdout, [headers, *rows])
    elif route is not None:
        title = f"{source} to {target}: distance {figure(sum(edge.weight for edge in route))}"
        out.print(table(title, headers, rows, left=3))
