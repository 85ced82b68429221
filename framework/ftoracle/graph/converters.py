"""The ways to make a Graph from another library's object. The readers do the work."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ftoracle.graph.model import Graph


class Converters:
    """Class methods of `Graph`. They alone in this package call the readers, and only on use."""

    @classmethod
    def from_igraph(
        cls,
        graph: Any,
        weight: str | None = None,
        *,
        undirected: str | None = None,
        merge_parallel: bool = False,
    ) -> Graph:
        """Convert an igraph graph. The keywords mean what they do in `read_graph`."""
        from ftoracle.readers import objects

        return objects.from_igraph(graph, weight, undirected, merge_parallel)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        weight: str | None = None,
        *,
        undirected: str | None = None,
        merge_parallel: bool = False,
    ) -> Graph:
        """Convert a networkx graph. The keywords mean what they do in `read_graph`."""
        from ftoracle.readers import objects

        return objects.from_networkx(graph, weight, undirected, merge_parallel)

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, undirected: str | None = None, merge_parallel: bool = False
    ) -> Graph:
        """Convert a sparse adjacency matrix. Every stored entry is an arc, zeros included."""
        from ftoracle.readers import objects

        return objects.from_scipy(matrix, undirected, merge_parallel)

    @classmethod
    def from_frame(cls, frame: Any, **keywords: Any) -> Graph:
        """Convert a table of links: pandas, GeoPandas, polars, pyarrow, or a dict of columns.

        The rules are those of `read_graph`, and so are the keywords: `weight`, `hops`,
        `from_column`, `to_column`, `decimal`, `tolerance`, `directed`, `undirected`,
        `keep_mirrors` and `merge_parallel`.

        >>> from ftoracle import Graph
        >>> Graph.from_frame({"from": ["a", "b"], "to": ["b", "c"], "km": [2, 0.5]}).edge(1)
        ('b', 'c', 0.5)
        """
        from ftoracle.readers.geo import frames

        return frames.from_frame(frame, **keywords)
