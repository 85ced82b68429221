"""Distances towards a site are distances from it in the reversed graph."""

from weakref import WeakKeyDictionary

from ftoracle.graph.model import Graph

_reversed: WeakKeyDictionary[Graph, Graph] = WeakKeyDictionary()


def facing(graph: Graph, towards: bool) -> Graph:
    """Return the graph that searches run on. Edge and arc ids mean in it what they did."""
    if not towards:
        return graph
    return _reversed.get(graph) or _reversed.setdefault(graph, graph.reversed())
