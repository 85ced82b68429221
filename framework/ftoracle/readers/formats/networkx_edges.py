"""The edge lists that networkx writes by default: two names and a dictionary."""

import ast
import re
import warnings
from typing import Any

from ftoracle.graph.names import parse_name
from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.attributes import AttributedGraph
from ftoracle.readers.formats.numbered import unexpected

_ROW = re.compile(r"\s*+([^\s,]++)[\s,]++([^\s,]++)[\s,]++(\{(?:\}|'.*\}))\s*+")
_NUMPY_SCALAR = re.compile(r"np\.\w++\(([^()]*+)\)")


class NetworkxEdges(Reader):
    """Edge lists with a dictionary of attributes, from networkx.write_edgelist."""

    name = "networkx"
    options = ("weight", "decimal")

    def recognises(self, head: str) -> bool:
        first = re.search(r"^[^#\n].*", head, re.M)
        return bool(first and _ROW.fullmatch(first[0]))

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        graph = AttributedGraph(file, options)
        for line, text in file.lines():
            row = _ROW.fullmatch(text)
            if not row and text.lstrip()[:1] in ("", "#"):
                continue
            attributes = _dictionary(row[3]) if row else None
            if not row or attributes is None:
                raise unexpected(file, line, text.split(), "FROM TO {'weight': NUMBER}")
            u, v = parse_name(row[1]), parse_name(row[2])
            graph.nodes.update({u: {}, v: {}})
            graph.add_edge(u, v, attributes, line)
        return graph.edge_list(directed=None)


def _dictionary(text: str) -> dict[Any, Any] | None:
    """Parse literals only. Nothing is evaluated."""
    try:
        with warnings.catch_warnings(action="ignore"):
            value = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return None
    return value if isinstance(value, dict) else None
