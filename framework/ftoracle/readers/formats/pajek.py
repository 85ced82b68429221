"""Pajek networks: a vertex section, then sections of arcs or edges."""

import re
from collections.abc import Iterator

from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.attributes import AttributedGraph
from ftoracle.readers.decimals import is_number, whole_number
from ftoracle.readers.formats.numbered import declared_vertices, unexpected
from ftoracle.support.text.file import shown

_TOKEN = re.compile(r'"((?:\\"(?=[^"]*+")|[^"])*+)"|(\S+)')
_VERTICES = re.compile(r"^[ \t]*+\*vertices[ \t]++\d", re.M | re.I)
_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_EDGE_STYLES = ("c", "w", "p", "s", "a", "l", "ap", "lp", "lr", "lc", "la", "lphi", "fos", "font")


class Pajek(Reader):
    """Pajek .net files with edges, arcs, lists or a matrix."""

    name = "pajek"
    suffixes = (".net", ".pajek", ".paj")
    options = ("weight", "name_by", "decimal")

    def recognises(self, head: str) -> bool:
        return bool(_VERTICES.search(head))

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        return _Network(file, options).read()


class _Network:
    def __init__(self, file: TextFile, options: ReadOptions) -> None:
        self._file, self._graph = file, AttributedGraph(file, options)
        self._directed: list[bool] = []
        self._n = self._matrix_rows = 0

    def read(self) -> EdgeList:
        rows = self._rows()
        start, row = next(rows, (1, []))
        if len(row) < 2 or row[0].lower() != "*vertices":
            raise unexpected(self._file, start, row, "*Vertices COUNT")
        self._n = whole_number(self._file, start, row[1], "the number of vertices")
        section = "*vertices"
        for line, row in rows:
            if row[0].startswith("*"):
                self._end_matrix(line, section)
                section = self._section(line, row[0])
            elif section == "*vertices":
                place = dict(zip("xy", row[2:4], strict=False))
                label = {"label": row[1]} if len(row) > 1 else {}
                self._graph.add_node(self._vertex(line, row[0]), label | place, line)
            else:
                self._links(line, row, section)
        self._end_matrix(None, section)
        if section == "*vertices":
            raise self._file.error(
                None, "there is no *Edges or *Arcs section; fetch the whole file again"
            )
        for vertex in declared_vertices(self._file, start, self._n, len(self._directed)).tolist():
            self._graph.nodes.setdefault(vertex, {})
        return self._graph.edge_list(self._directed, "label")

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        for line, text in self._file.lines():
            row = text.split()
            if row and row[0][0] not in "%#" and row[0].lower() != "*network":
                if '"' in text:
                    row = [a.replace('\\"', '"') or b for a, b in _TOKEN.findall(text)]
                yield line, row

    def _section(self, line: int, word: str) -> str:
        if word.lower() not in _SECTIONS:
            raise self._file.error(
                line, f"the section {shown(word)} is not supported; save one network by itself"
            )
        return word.lower()

    def _vertex(self, line: int, text: str) -> int:
        vertex = whole_number(self._file, line, text, "a vertex")
        if not 1 <= vertex <= self._n:
            raise self._file.error(
                line, f"vertex {vertex} is not among 1 to {self._n}; correct it or *Vertices"
            )
        return vertex

    def _links(self, line: int, row: list[str], section: str) -> None:
        links: list[tuple[str, str, dict[str, str]]]
        if section == "*matrix":
            if len(row) != self._n:
                raise unexpected(self._file, line, row, f"{self._n} NUMBERS")
            self._matrix_rows += 1
            cells = [(str(v), w) for v, w in enumerate(row, 1) if not is_number(w) or w.strip("0.")]
            links = [(str(self._matrix_rows), v, {"weight": w}) for v, w in cells]
        elif section.endswith("list"):
            links = [(row[0], v, {}) for v in row[1:]]
        elif len(row) < 2:
            raise unexpected(self._file, line, row, "FROM TO [WEIGHT]")
        else:
            weighted = len(row) == 3 or (len(row) > 3 and row[2].lower() not in _EDGE_STYLES)
            links = [(row[0], row[1], {"weight": row[2]} if weighted else {})]
        for u, v, attributes in links:
            self._graph.add_edge(self._vertex(line, u), self._vertex(line, v), attributes, line)
            self._directed.append(not section.startswith("*edges"))

    def _end_matrix(self, line: int | None, section: str) -> None:
        if section == "*matrix" and self._matrix_rows != self._n:
            raise self._file.error(
                line, f"the matrix has {self._matrix_rows} of {self._n} rows; complete it"
            )
        self._matrix_rows = 0
