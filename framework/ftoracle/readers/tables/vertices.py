"""What the tables share that refer to the vertices of a graph that is already read."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ftoracle.graph import Graph
from ftoracle.readers.columns import matching, vocabulary
from ftoracle.readers.plain import integers
from ftoracle.readers.tables.cells import Row, filled
from ftoracle.readers.tables.layout import Layout, Subject, column
from ftoracle.support.arrays import Indices
from ftoracle.support.exports import csv_cell
from ftoracle.support.text.file import TextFile, shown

VERTEX_NAMES = vocabulary(
    "vertex vertices vertexid node nodes nodeid source sources sourceid src target targets depot "
    "depots facility origin destination site station city location osmid name label id"
)

_WHOLE_FLOAT = re.compile(r"(-?\d{1,15})\.0+")


def unescaped(cell: str) -> str:
    """Undo the `'` that keeps a spreadsheet from running a name as a formula."""
    return cell[1:] if cell.startswith("'") and csv_cell(cell[1:]) == cell else cell


class VertexRows(Subject):
    """Rows that start with vertices of a graph, or have a header that says where those are."""

    leading = 1
    """How many vertices start a row that has no header."""

    def __init__(self, file: TextFile, graph: Graph) -> None:
        self.file, self.graph = file, graph

    def find(self, cell: str) -> int:
        """Return the index of the vertex that a cell names, or -1."""
        find = self.graph.names.find
        if (index := find(unescaped(cell))) >= 0 or not cell:
            return index
        whole = _WHOLE_FLOAT.fullmatch(cell)  # pandas writes a column with gaps as floats
        spellings = (cell, unicodedata.normalize("NFD", cell), whole[1] if whole else cell)
        return next((index for index in map(find, spellings) if index >= 0), -1)

    def find_all(self, cells: list[str]) -> Indices:
        """Return the index, or -1, for each cell."""
        if (names := integers(cells)) is not None:
            return self.graph.names.find_all(names)
        known = {cell: self.find(cell) for cell in set(cells)}
        return np.fromiter(map(known.__getitem__, cells), np.int32, len(cells))

    def indices(self, cells: list[str], lines: Sequence[int]) -> Indices:
        """Return the index for each cell, all of which must name a vertex."""
        found = self.find_all(cells)
        if found.min(initial=0) >= 0:
            return found
        row = int(found.argmin())
        if not cells[row]:
            raise self.file.error(lines[row], "a vertex is missing; fill it in or remove the row")
        examples = ", ".join(map(shown, self.graph.names.take(range(min(3, self.graph.n)))))
        notes = "".join(f" ({note})" for note in self.file.notes)
        raise self.file.error(
            lines[row],
            f"the graph has no vertex {shown(cells[row])}; use names like {examples}, "
            f"or start the line with # if it is not data{notes}",
        )

    def is_header(self, cells: list[str], above: list[Row], below: list[Row]) -> bool:
        if all(self.find(cell) >= 0 for cell in cells) or any(map(self.is_data, above)):
            return False
        return self.names_columns(cells, below)

    def names_columns(self, cells: list[str], below: list[Row]) -> bool:
        """Say whether cells that are not all vertices name the columns."""
        return bool(matching(cells, VERTEX_NAMES))

    def fit(self, rows: list[Row], delimiter: str) -> float:
        known = sum(self.find(cell) >= 0 for row in rows for cell in row.cells[: self.leading])
        wide = sum(len(row.cells) >= self.leading for row in rows)
        return (known + wide / 1000) / max(len(rows), 1)

    def is_data(self, row: Row) -> bool:
        return self.find(row.cells[0]) >= 0

    def is_surely_data(self, row: Row) -> bool:
        return self.is_data(row) and all(self.find(cell) >= 0 for cell in filled(row.cells))

    def vertex_column(self, layout: Layout) -> int:
        """Return the column of vertices: of those with a usual name, the one that fits best."""
        named = matching(layout.header.cells, VERTEX_NAMES) if layout.header else []

        def known(at: int) -> int:
            return sum(self.find(cell) >= 0 for cell in column(layout.sample, at))

        return max(named, key=known, default=0)
