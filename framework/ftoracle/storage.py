"""What goes into an oracle file, and how it becomes an oracle again."""

from __future__ import annotations

import os
from typing import Any

from ftoracle.arrays import Indices, Tables, prefixed, section
from ftoracle.container import damaged, read_container, write_container
from ftoracle.contracts import Parts
from ftoracle.errors import FtoracleError, PluginError
from ftoracle.graph import Graph
from ftoracle.options import Recipe, configure
from ftoracle.oracle import Oracle
from ftoracle.registry import Registry, default_registry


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


def load(path: str | os.PathLike[str], registry: Registry | None = None) -> Oracle:
    """Open a saved oracle: a file, or a folder of shards.

    Every byte is checked against its checksum, and the tables are then used in place, memory-
    mapped. The file only names its plugins: it holds no code, and none is imported for it.
    """
    if os.path.isdir(path):
        from ftoracle.shards.sharded import open_shards

        return open_shards(path, registry)
    return read_oracle(path, registry)


def read_oracle(
    path: str | os.PathLike[str], registry: Registry | None = None, graph: Graph | None = None
) -> Oracle:
    """Open one file. `graph` spares restoring a graph that is known to be the file's."""
    arrays, facts = read_container(path)
    try:
        about_graph = facts.pop("graph")
        graph = graph or Graph.restore(section("graph", arrays), **about_graph)
        recipe = _recipe(path, facts["plugins"], registry or default_registry())
        return Oracle(graph, arrays["sources"], recipe, section("oracle", arrays), facts)
    except FtoracleError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as cause:
        raise damaged(path, f"its contents do not fit together ({cause!r})") from None


def _recipe(path: str | os.PathLike[str], plugins: dict[str, Any], registry: Registry) -> Recipe:
    """Make the plugins that answer queries. The sampler's work ended with the build."""
    made = {}
    for kind in ("strategy", "backend"):
        if kind in plugins:
            name = plugins[kind]["name"]
            try:
                made[kind] = configure(registry.get(kind, name), plugins[kind]["options"])
            except FtoracleError as cause:
                raise PluginError(
                    f"{os.fspath(path)} needs the {kind} {name!r}; install the plugin that it "
                    f"was built with ({cause})"
                ) from None
    return Recipe(made["strategy"], Parts(backend=made.get("backend")))
