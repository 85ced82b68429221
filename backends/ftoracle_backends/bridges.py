"""The edges that have no replacement."""

import numpy as np

from ftoracle.plugin import Array, BuildContext


def find_bridges(context: BuildContext) -> Array:
    """Mark, by edge id, the bridges of every component that holds a source.

    Without this, a local search for a way around a bridge would cover the whole graph.
    """
    is_bridge, seen = np.zeros(context.graph.m, bool), np.zeros(context.graph.n, bool)
    with context.workspace() as space:
        for source in context.all_sources.tolist():
            if not seen[source]:
                seen[space.grow([source])["vertex"]] = True
                is_bridge[space.bridges()] = True
    return is_bridge
