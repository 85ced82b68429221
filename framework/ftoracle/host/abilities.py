"""What a strategy declares that it can do, and the choice of one that can do what is asked."""

from typing import Any

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.host.registry import Registry

_NEEDS = {
    "supports_direction": "one-way links, unequal directions or zones",
    "supports_nearest": "the nearest site",
    "supports_vertex_failures": "tables for failed vertices",
    "supports_paths": "paths",
}
_OTHERWISE = {
    "supports_direction": "or make the graph undirected with --undirected min|max|mean",
    "supports_nearest": "or build without nearest",
    "supports_vertex_failures": "or build without vertex_failures: failed_vertex is then searched",
    "supports_paths": "or build it without them",
}


def needs(graph: Graph, paths: bool, nearest: bool, vertex_failures: bool) -> list[str]:
    """Return the flags that a strategy must have set for this build."""
    asked = graph.directed, nearest, vertex_failures, paths
    return [flag for flag, wanted in zip(_NEEDS, asked, strict=True) if wanted]


def default_strategy(registry: Registry, needed: list[str]) -> str:
    """Return `one-layer` where that applies, and `exact` elsewhere."""
    return "exact" if _lacking(registry.get("strategy", "one-layer"), needed) else "one-layer"


def check_able(registry: Registry, strategy: Any, needed: list[str]) -> None:
    """Refuse a strategy that cannot do what is needed, and name those that can."""
    if lacking := _lacking(strategy, needed):
        able = [e.name for e in registry.entries("strategy") if not _lacking(e.item, needed)]
        what = " or ".join(_NEEDS[flag] for flag in lacking)
        cause = "has no paths" if what == "paths" else f"does not support {what}"
        raise InputError(
            f"the strategy {strategy.name!r} {cause}; use one that does "
            f"({', '.join(able) or 'none is installed'}), {_OTHERWISE[lacking[0]]}"
        )


def _lacking(strategy: Any, needed: list[str]) -> list[str]:
    return [flag for flag in needed if not getattr(strategy, flag)]
