"""How one file becomes an oracle again."""

from __future__ import annotations

import os
from typing import Any

from ftoracle.errors import FtoracleError, PluginError
from ftoracle.graph import Graph
from ftoracle.host.contracts import Parts
from ftoracle.host.options import Recipe, configure
from ftoracle.host.registry import Registry, default_registry
from ftoracle.oracle.asking import Oracle
from ftoracle.support.arrays import section
from ftoracle.support.container import damaged, read_container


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
