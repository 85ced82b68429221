"""Graphs that are already in memory in another library. None of those is imported here."""

from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.model import MAX_VERTICES, Graph
from ftoracle.host.reader import EdgeList, ReadOptions
from ftoracle.readers.assembly import Joining, assemble
from ftoracle.readers.attributes import AttributedGraph, distinct_names
from ftoracle.support.text.file import Origin


def from_igraph(
    graph: Any,
    weight: str | None,
    undirected: str | None,
    merge_parallel: bool,
    hops: bool = False,
) -> Graph:
    """Name vertices by the attribute `name`, else by networkx's names, else by index."""
    _expect(graph, "get_edgelist", "an igraph graph")
    joining = Joining(undirected=undirected, merge_parallel=merge_parallel)
    origin = Origin("the igraph graph")
    found = AttributedGraph(origin, ReadOptions(weight=weight, hops=hops))
    found.crs = graph["crs"] if "crs" in graph.attributes() else None
    named_by = [name for name in ("_nx_name", "name") if name in graph.vs.attributes()]
    if len(named_by) == 2 and _are_names(graph.vs["name"]):
        named_by.pop(0)
    given: Any = graph.vs[named_by[0]] if named_by else range(graph.vcount())
    if None in given:
        raise origin.error(None, f"vertex {given.index(None)} has no name; name all or none")
    names = distinct_names(origin, given)
    for name, vertex in zip(names, graph.vs, strict=True):
        found.add_node(name, vertex.attributes())
    for edge in graph.es:
        found.add_edge(names[edge.source], names[edge.target], edge.attributes())
    return assemble(origin, found.edge_list(graph.is_directed()), joining)


def from_networkx(
    graph: Any,
    weight: str | None,
    undirected: str | None,
    merge_parallel: bool,
    hops: bool = False,
) -> Graph:
    """Number edges as `graph.edges` lists them. A tuple node is named by its text."""
    _expect(graph, "is_multigraph", "a networkx graph")
    joining = Joining(undirected=undirected, merge_parallel=merge_parallel)
    origin = Origin("the networkx graph")
    found = AttributedGraph(origin, ReadOptions(weight=weight, hops=hops))
    found.crs = graph.graph.get("crs")
    for node, attributes in graph.nodes(data=True):
        found.add_node(node, attributes)
    for u, v, attributes in graph.edges(data=True):
        found.add_edge(u, v, attributes)
    return assemble(origin, found.edge_list(graph.is_directed()), joining)


def from_scipy(matrix: Any, undirected: str | None, merge_parallel: bool) -> Graph:
    """Name vertices 0..n-1. Repeated entries are parallel arcs; they are not added up."""
    _expect(matrix, "tocoo", "a scipy sparse matrix (a dense one cannot tell 0 from no edge)")
    joining = Joining(undirected=undirected, merge_parallel=merge_parallel)
    origin = Origin("the matrix")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise origin.error(None, f"its shape is {matrix.shape}; pass a square adjacency matrix")
    entries = matrix.tocoo()
    if entries.dtype.kind == "c":
        raise origin.error(None, "its entries are complex; pass real weights")
    if matrix.shape[0] > MAX_VERTICES:
        raise origin.error(None, f"the limit is {MAX_VERTICES:,} vertices; split the graph")
    # False is no edge, and neither are the zeros with which block storage fills its blocks.
    flags = entries.dtype.kind == "b"
    arcs = entries.data != 0 if flags or matrix.format == "bsr" else slice(None)
    weights = None if flags else entries.data[arcs].astype(np.float64)
    vertices = np.arange(matrix.shape[0])
    edges = EdgeList(entries.row[arcs], entries.col[arcs], weights, "weight", True, vertices)
    return assemble(origin, edges, joining)


def _are_names(values: list[Any]) -> bool:
    return None not in values and len(set(map(str, values))) == len(values)


def _expect(value: object, method: str, what: str) -> None:
    if not hasattr(value, method):
        raise InputError(f"expected {what}, not a {type(value).__name__}; convert it first")
