"""How one file becomes an oracle again."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from ftoracle.errors import FtoracleError, PluginError
from ftoracle.graph import Graph
from ftoracle.graph.facing import facing
from ftoracle.host.contracts import Parts
from ftoracle.host.options import Recipe, configure
from ftoracle.host.registry import Registry, default_registry
from ftoracle.oracle.asking import Oracle
from ftoracle.support.arrays import Array, frozen, section
from ftoracle.support.container import damaged, read_container


class Plugins(NamedTuple):
    """Where the plugins that a file names come from: `given` by kind, or else the registry."""

    registry: Registry | None
    given: Mapping[str, Any] = {}


def answering(recipe: Recipe) -> dict[str, Any]:
    """Return, by kind, the plugins that answer queries. The sampler's work ends with the build."""
    used = {"strategy": recipe.strategy, "backend": recipe.parts.backend}
    return {kind: plugin for kind, plugin in used.items() if plugin is not None}


def read_oracle(
    path: str | os.PathLike[str],
    plugins: Plugins,
    graph: Graph | None = None,
    content: Array | None = None,
) -> Oracle:
    """Open one file, or its `content`. `graph` spares restoring one known to be the file's."""
    arrays, facts = read_container(path, content)
    try:
        about_graph = facts.pop("graph")
        graph = graph or Graph.restore(section("graph", arrays), **about_graph)
        recipe = _recipe(path, facts["plugins"], plugins)
        seen = facing(graph, bool(facts.get("towards")))
        tables = recipe.strategy.migrate(section("oracle", arrays), seen)
        tables = {name: frozen(table) for name, table in tables.items()}
        return Oracle(graph, arrays["sources"], recipe, tables, facts)
    except FtoracleError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as cause:
        raise damaged(path, f"its contents do not fit together ({cause!r})") from None


def _recipe(path: str | os.PathLike[str], named: dict[str, Any], plugins: Plugins) -> Recipe:
    made, registry = dict(plugins.given), plugins.registry or default_registry()
    for kind in ("strategy", "backend"):
        if kind in named and kind not in made:
            name = named[kind]["name"]
            try:
                made[kind] = configure(registry.get(kind, name), named[kind]["options"])
            except FtoracleError as cause:
                raise PluginError(
                    f"{os.fspath(path)} needs the {kind} {name!r}; install the plugin that it "
                    f"was built with ({cause})"
                ) from None
    return Recipe(made["strategy"], Parts(backend=made.get("backend")))
