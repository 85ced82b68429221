"""GraphML, streamed through expat so that errors have lines and entities are never expanded."""

import re
from typing import Any, NoReturn
from xml.parsers import expat

from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.attributes import AttributedGraph, text_name
from ftoracle.support.text import limits
from ftoracle.support.text.file import shown


class GraphMl(Reader):
    """GraphML, as OSMnx, networkx, igraph, yEd and the Topology Zoo write it."""

    name = "graphml"
    suffixes = (".graphml", ".xml")
    options = ("weight", "name_by", "decimal")

    def recognises(self, head: str) -> bool:
        return bool(re.match(r"\s*+<(\?xml|!--|!DOCTYPE|(\w++:)?graphml)", head))

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        return _Document(file, options).read()


class _Document:
    def __init__(self, file: TextFile, options: ReadOptions) -> None:
        self._file, self._graph = file, AttributedGraph(file, options)
        self._keys: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._open: list[tuple[str, dict[str, str], dict[str, Any]]] = []  # tag, XML and data
        self._text: list[str] = []
        self._edge_defaults: list[bool] = []
        self._directed: list[bool] = []
        self._edge_ids: list[tuple[str, dict[str, str]]] = []
        self._graphs = 0
        self._margin = file.head[: len(file.head) - len(file.head.lstrip())]
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def read(self) -> EdgeList:
        fed = 0
        try:
            for chunk in self._file.chunks():
                data = (chunk if fed else chunk.lstrip()).encode(errors="replace")
                self._parser.Parse(data)
                fed += len(data)
                if fed - self._parser.CurrentByteIndex > limits.MAX_LINE:
                    self._fail(f"a tag exceeds the limit of {limits.MAX_LINE:,} bytes; shorten it")
            self._parser.Parse(b"", True)
        except expat.ExpatError as cause:
            self._fail(
                f"the XML is broken ({expat.ErrorString(cause.code)}); "
                "correct it, or fetch the file again if it is cut short"
            )
        if len({name for name, _ in self._edge_ids}) == len(self._directed) > 1:  # else mere keys
            for name, attributes in self._edge_ids:
                attributes.setdefault("id", name)
        # igraph and yEd make up the ids n0, n1, ... and keep the user's names in an attribute.
        made_up = all(node == f"n{at}" for at, node in enumerate(self._graph.nodes))
        return self._graph.edge_list(self._directed, "name" if made_up else None)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._margin.count("\n")

    def _fail(self, message: str) -> NoReturn:
        raise self._file.error(self._line, message) from None

    def _refuse_entity(self, *_: object) -> None:
        self._fail("XML entities are not expanded, for safety; write their text out")

    def _required(self, tag: str, xml: dict[str, str], name: str) -> str:
        if not xml.get(name):
            self._fail(f"<{tag}> has no {name}; add it")
        return xml[name]

    def _start(self, name: str, xml: dict[str, str]) -> None:
        tag, data = name.rpartition(":")[2], {}
        if not self._open and tag != "graphml":
            self._fail(f"the XML document is {shown(tag)}, not GraphML; export it as GraphML")
        if len(self._open) >= limits.MAX_NESTING:
            self._fail(f"nesting exceeds the limit of {limits.MAX_NESTING}; flatten it")
        if self._open and self._open[-1][0] in ("data", "default", ""):
            tag = ""  # an application's own markup
        elif tag == "key":
            key = self._required(tag, xml, "id")
            self._keys[key] = xml.get("attr.name", key)
        elif tag == "graph":
            self._start_graph(xml)
        elif tag == "node":
            data = dict(self._defaults[tag])
            self._graph.add_node(text_name(self._required(tag, xml, "id")), data, self._line)
        elif tag == "edge":
            data = self._start_edge(xml)
        elif tag == "hyperedge":
            self._fail("hyperedges are not supported; replace each by ordinary edges")
        self._open.append((tag, xml, data))
        self._text.clear()

    def _start_graph(self, xml: dict[str, str]) -> None:
        self._graphs += len(self._open) == 1
        if self._graphs > 1:
            self._fail("the file holds a second graph; save each in a file of its own")
        self._edge_defaults.append(xml.get("edgedefault", "").strip().lower() == "directed")

    def _start_edge(self, xml: dict[str, str]) -> dict[str, str]:
        if not self._edge_defaults:
            self._fail("<edge> stands outside <graph>; move it inside")
        u, v = (text_name(self._required("edge", xml, end)) for end in ("source", "target"))
        own = {name: value for name, value in xml.items() if name in ("weight", "length", "cost")}
        data = self._defaults["edge"] | own
        self._graph.add_edge(u, v, data, self._line)
        if "id" in xml:
            self._edge_ids.append((xml["id"], data))
        said = xml.get("directed", str(self._edge_defaults[-1]))
        self._directed.append(said.strip().lower() in ("true", "1"))
        return data

    def _end(self, _: str) -> None:
        tag, xml, data = self._open.pop()
        if tag == "graph":
            self._edge_defaults.pop()
            self._graph.crs = data.get("crs")
        elif tag == "data":
            key = self._required(tag, xml, "key")
            self._open[-1][2][self._keys.get(key, key)] = "".join(self._text)
        elif tag == "default" and self._open[-1][0] == "key":
            declared = self._open[-1][1]
            for kind, defaults in self._defaults.items():
                if declared.get("for", "all") in (kind, "all"):
                    defaults[self._keys[declared["id"]]] = "".join(self._text)
        self._text.clear()
