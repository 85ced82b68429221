"""METIS adjacency lists. Line i after the header lists the neighbours of vertex i."""

import re

from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.decimals import whole_number
from ftoracle.readers.formats.numbered import NumberedEdges, first_row, unexpected
from ftoracle.support.text.file import numbered

_FORM = "VERTICES EDGES [FORMAT [CONSTRAINTS]]"
_FLAGS = re.compile(r"[01]{1,3}")


class Metis(Reader):
    """METIS and Chaco adjacency lists, with or without weights."""

    name = "metis"
    suffixes = (".graph", ".metis", ".chaco")
    options = ("decimal",)

    def recognises(self, head: str) -> bool:
        """Accept a whole small file that adds up: that of a ring also looks like an edge list."""
        if not re.match(r"(?:%.*+\n)*+ *+\d{1,4} +\d{1,5}(?: +0{1,3})? *+\n", head):
            return False
        header, *rows = (text.split() for text in head.split("\n") if not text.startswith("%"))
        n, m = int(header[0]), int(header[1])
        if len(rows) < n or sum(map(len, rows)) != 2 * m:
            return False
        arcs = {(str(u), v) for u, row in enumerate(rows[:n], 1) for v in row}
        return len(arcs) == 2 * m > 0 and all(u != v and (v, u) in arcs for u, v in arcs)

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        start, header, blocks = first_row(file, "%#", _FORM)
        skip, step = _row_shape(file, start, header)
        edges = NumberedEdges(
            file, start, header[0], step == 2 and not options.hops, options.decimal
        )
        declared, vertex, loops = edges.declared_count(header[1]), 0, 0
        for line, text in (pair for block in blocks for pair in numbered(*block)):
            row = text.split()
            if (row and row[0][0] in "%#") or (not row and vertex == edges.n):
                continue
            vertex += 1
            if vertex > edges.n:
                raise file.error(
                    line,
                    f"there are more lines than the {edges.n:,} declared vertices, and a blank "
                    "line counts as one; remove stray lines, or choose another --format",
                )
            if len(row) < skip or (len(row) - skip) % step:
                form = "VERTEX-WEIGHT " * min(skip, 3) + "NEIGHBOUR " + "WEIGHT " * (step - 1)
                raise unexpected(file, line, row, f"{form}...")
            name = str(vertex)
            for at in range(skip, len(row), step):
                edges.add(line, name, *row[at : at + step])
                loops += row[at] == name
        if edges.count + loops != 2 * declared:  # writers list a loop once or twice
            edges.check_count(2 * declared, "neighbours (two for each edge)")
        return edges.edge_list(directed=True)


def _row_shape(file: TextFile, line: int, header: list[str]) -> tuple[int, int]:
    """Return how many numbers precede the neighbours, and how many each neighbour takes."""
    flags = header[2] if len(header) > 2 else "0"
    if not 2 <= len(header) <= 4 or not _FLAGS.fullmatch(flags):
        raise unexpected(file, line, header, _FORM)
    sizes, vertex_weights, edge_weights = map(int, flags.zfill(3))
    if vertex_weights and len(header) == 4:
        vertex_weights = whole_number(file, line, header[3], "the number of vertex weights")
    return sizes + vertex_weights, 1 + edge_weights
