"""What goes into an oracle file."""

import os
from typing import Any

from ftoracle.graph import Graph
from ftoracle.support.arrays import Indices, Tables, prefixed
from ftoracle.support.container import write_container


def write_oracle(
    path: str | os.PathLike[str],
    graph: Graph,
    sources: Indices,
    tables: Tables,
    facts: dict[str, Any],
) -> None:
    """Write one self-contained file."""
    arrays = {"sources": sources, **prefixed("graph", graph.tables()), **prefixed("oracle", tables)}
    about_graph = {"weight_name": graph.weight_name, "notes": graph.notes}
    write_container(path, arrays, {**facts, "graph": about_graph})
