"""The edges that have no replacement."""

from weakref import WeakKeyDictionary

import numpy as np

from ftoracle.plugin import Array, BuildContext

_found: WeakKeyDictionary[BuildContext, Array] = WeakKeyDictionary()


def find_bridges(context: BuildContext) -> Array:
    """Mark, by edge id, the bridges of every component that holds a source.

    Without this, a local search for a way around a bridge would cover the whole graph.
    """
    if context in _found:
        return _found[context]
    is_bridge, seen = np.zeros(context.graph.m, bool), np.zeros(context.graph.n, bool)
    with context.workspace() as space:
        for source in context.all_sources.tolist():
            if not seen[source]:
                seen[space.grow([source])["vertex"]] = True
                is_bridge[space.bridges()] = True
    _found[context] = is_bridge
    return is_bridge
