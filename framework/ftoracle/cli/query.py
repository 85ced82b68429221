"""The `query` command."""

import dataclasses
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from ftoracle.cli import choices
from ftoracle.cli.console import note, printable
from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.route import Route
from ftoracle.oracle.asking import Oracle
from ftoracle.oracle.loading import load
from ftoracle.support.exports import json_text, write_csv
from ftoracle.support.files import check_writable, replacing
from ftoracle.support.units import number_text


def query(
    file: choices.OracleFile,
    source: Annotated[str | None, typer.Argument(help="One of the oracle's sources.")] = None,
    target: Annotated[str | None, typer.Argument(help="Any vertex.")] = None,
    fail: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="U V", help="Fail the lightest edge between U and V."),
    ] = None,
    fail_edge: Annotated[int | None, typer.Option(metavar="ID", help="Fail this edge.")] = None,
    path: Annotated[bool, typer.Option("--path", help="Also print the route.")] = False,
    as_json: choices.AsJson = False,
    batch: Annotated[
        Path | None, typer.Option(help="A CSV of source, target, and fail_u, fail_v or fail_edge.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the batch's answers here.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The batch's text encoding.")] = None,
) -> None:
    """Answer one query, or a CSV batch, from a saved oracle."""
    if batch is not None:
        if source is not None or fail or fail_edge is not None or path or as_json:
            raise InputError(
                "--batch reads queries from its file and writes CSV; leave out SOURCE, TARGET, "
                "--fail, --fail-edge, --path and --json"
            )
        if output:
            check_writable(output, file, batch)
        _answer_batch(load(file), batch, output, encoding)
    elif source is None or target is None:
        raise InputError("there is no query; give SOURCE and TARGET, or --batch FILE")
    elif fail and fail_edge is not None:
        raise InputError("only one edge can fail; give --fail or --fail-edge, not both")
    elif output:
        raise InputError("--output goes with --batch; for one query, redirect standard output")
    else:
        oracle = load(file)
        failed = _edge_of_pair(oracle.graph, *fail) if fail else fail_edge
        _answer_one(oracle, source, target, None if failed == -1 else failed, path, as_json)


def _edge_of_pair(graph: Graph, u: str, v: str) -> int | None:
    edges = graph.edges_between(u, v)
    if not edges:
        note(f"there is no edge between {u} and {v}, so nothing fails", "warning")
    elif others := edges[1:]:
        note(
            f"edge {edges[0]}, the lightest between {u} and {v}, fails; parallel edges remain: "
            f"{', '.join(map(str, others[:10]))} (build with --merge-parallel to close the link)",
            "note",
        )
    return edges[0] if edges else None


def _answer_one(
    oracle: Oracle, source: str, target: str, failed: int | None, path: bool, as_json: bool
) -> None:
    distance, names = oracle.distance(source, target, failed), oracle.graph.names
    route = oracle.path(source, target, failed) if path else None
    if as_json:
        answer: dict[str, Any] = {
            "distance": distance,
            "stretch": oracle.stretch,
            "source": names[names.index(source)],
            "target": names[names.index(target)],
            "failed_edge": failed,
        }
        print(json_text(answer | ({"path": route and dataclasses.asdict(route)} if path else {})))
        return
    print(number_text(distance))
    if route:
        _print_route(route)
    if oracle.stretch > 1 and oracle.distance(source, target) < distance < float("inf"):
        least = max(oracle.distance(source, target), distance / oracle.stretch)
        note(f"stretch {oracle.stretch:g}: the true distance may be as low as {least:.7g}", "note")


def _print_route(route: Route) -> None:
    print("vertices:", printable(" -> ".join(map(str, route.vertices))))
    print("edges:", *route.edges)
    for leg in route.legs:
        middle = "" if leg.edge is None else f"{leg.x} -[edge {leg.edge}]- {leg.y} ... "
        print(printable(f"leg: {leg.start} ... {middle}{leg.end} ({number_text(leg.length)})"))


def _answer_batch(oracle: Oracle, batch: Path, output: Path | None, encoding: str | None) -> None:
    from ftoracle.readers.side_files import read_batch

    rows = non_edges = parallel = 0
    with replacing(output, text=True) if output else nullcontext(sys.stdout) as file:
        for number, chunk in enumerate(read_batch(batch, oracle.graph, oracle.sources, encoding)):
            if not number:
                write_csv(file, [[*chunk.header, _new_column("distance", chunk.header)]])
            answers = oracle.distances(chunk.sources, chunk.targets, chunk.failed).tolist()
            write_csv(file, ([*row, x] for row, x in zip(chunk.rows, answers, strict=True)))
            rows += len(answers)
            non_edges, parallel = non_edges + chunk.non_edges, parallel + chunk.parallel
    note(f"Answered {rows:,} queries with stretch {oracle.stretch:g}.")
    if non_edges:
        note(f"{non_edges:,} of the pairs are not edges, so nothing failed there", "warning")
    if parallel:
        note(f"{parallel:,} of the pairs left a parallel edge standing", "note")


def _new_column(name: str, header: list[str]) -> str:
    return _new_column(f"oracle_{name}", header) if name in header else name
