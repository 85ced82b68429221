"""What goes into an oracle file."""

import os
from typing import Any

from ftoracle.graph import Graph
from ftoracle.support.arrays import Array, Indices, Tables, joined, prefixed
from ftoracle.support.container import container_pieces, write_container


def write_oracle(
    path: str | os.PathLike[str],
    graph: Graph,
    sources: Indices,
    tables: Tables,
    facts: dict[str, Any],
) -> None:
    """Write one self-contained file."""
    write_container(path, *_parts(graph, sources, tables, facts))


def oracle_content(graph: Graph, sources: Indices, tables: Tables, facts: dict[str, Any]) -> Array:
    """Return the bytes that `write_oracle` writes."""
    return joined(container_pieces(*_parts(graph, sources, tables, facts)))


def _parts(
    graph: Graph, sources: Indices, tables: Tables, facts: dict[str, Any]
) -> tuple[Tables, dict[str, Any]]:
    arrays = {"sources": sources, **prefixed("graph", graph.tables()), **prefixed("oracle", tables)}
    return arrays, {**facts, "graph": {"weight_name": graph.weight_name, "notes": graph.notes}}
