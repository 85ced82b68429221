"""Side files for a caller that has only a graph, and needs no notes."""

from collections.abc import Iterable, Iterator

from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.readers.side import batch, coordinates, sites
from ftoracle.readers.side.setting import Side
from ftoracle.support.arrays import Floats
from ftoracle.support.text.file import FilePath


def read_sources(path: FilePath, graph: Graph, encoding: str | None = None) -> list[Name]:
    """Return the distinct sources in their order."""
    return sites.read_sources(path, Side(graph, encoding))


def read_demand(path: FilePath, graph: Graph, encoding: str | None = None) -> dict[Name, float]:
    """Return the demand of each vertex that is listed."""
    return sites.read_demand(path, Side(graph, encoding))


def read_coordinates(path: FilePath, graph: Graph, encoding: str | None = None) -> Floats:
    """Return x and y by vertex index, NaN where unknown."""
    return coordinates.read_coordinates(path, Side(graph, encoding))[0]


def read_batch(
    path: FilePath, graph: Graph, sources: Iterable[Name], encoding: str | None = None
) -> Iterator[batch.BatchChunk]:
    """Yield the queries in bounded pieces."""
    return batch.read_batch(path, Side(graph, encoding), sources)
