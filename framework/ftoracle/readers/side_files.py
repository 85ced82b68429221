"""The files that go with a graph: sources, demand, coordinates and batches of queries."""

import math

from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.readers.columns import listing, vocabulary, words
from ftoracle.readers.decimals import NumberColumn, is_number
from ftoracle.readers.tables.batch import BatchChunk, read_batch
from ftoracle.readers.tables.cells import SPACES, WHOLE_LINE, Row, filled
from ftoracle.readers.tables.coordinates import read_coordinates
from ftoracle.readers.tables.layout import Layout, column, find_layout
from ftoracle.readers.tables.table import Table
from ftoracle.readers.tables.vertices import VertexRows
from ftoracle.support.text.file import FilePath, TextFile, open_text, shown

__all__ = ["BatchChunk", "read_batch", "read_coordinates", "read_demand", "read_sources"]

_DEMAND_NAMES = vocabulary(
    "demand population pop weight value trips people residents customers households count amount "
    "volume load traffic"
)


class _Sources(VertexRows):
    delimiters = (WHOLE_LINE, *VertexRows.delimiters)

    def fit(self, rows: list[Row], delimiter: str) -> float:
        # A mistyped `York Minster` must not pass for `York` and a remark.
        uneven = delimiter == SPACES and len({len(row.cells) for row in rows}) > 1
        return 0 if uneven else super().fit(rows, delimiter)

    def names_columns(self, cells: list[str], below: list[Row]) -> bool:
        return super().names_columns(cells, below) and self.find(cells[0]) < 0


class _Demand(VertexRows):
    def names_columns(self, cells: list[str], below: list[Row]) -> bool:
        over_data = bool(below) and len(filled(below[0].cells)) == 2 and self.is_data(below[0])
        if len(cells) == 2 and over_data and self.find(cells[0]) < 0:
            return True  # neither a vertex nor a number, so it is no mistyped row
        return len(cells) > 1 and super().names_columns(cells, below) and self.find(cells[0]) < 0

    def fit(self, rows: list[Row], delimiter: str) -> float:
        return super().fit([row for row in rows if len(row.cells) > 1], delimiter)


def read_sources(path: FilePath, graph: Graph, encoding: str | None = None) -> list[Name]:
    """Return the distinct vertices in a column, or on a single line, in their order."""
    with open_text(path, encoding) as file:
        subject = _Sources(file, graph)
        layout = find_layout(file, subject)
        table = Table(file, layout, subject.is_data, ragged=True)
        one_line = not table.header and len(layout.sample) == 1
        if not table.header and not one_line:
            _refuse_two_vertex_columns(subject, layout)
        at, found = subject.vertex_column(layout), []
        for rows in table.rows():
            cells = filled(rows.cells[0]) if one_line else rows.column(at)
            found += subject.indices(cells, rows.lines * (len(cells) if one_line else 1)).tolist()
        if not found:
            raise file.error(None, "there are no sources; list one vertex on each line")
    return graph.names.take(list(dict.fromkeys(found)))


def read_demand(path: FilePath, graph: Graph, encoding: str | None = None) -> dict[Name, float]:
    """Return the demand of each vertex that is listed."""
    demand: dict[Name, float] = {}
    with open_text(path, encoding) as file:
        subject = _Demand(file, graph)
        layout = find_layout(file, subject)
        table = Table(file, layout, subject.is_data)
        vertex = subject.vertex_column(layout)
        amount = _demand_column(file, layout, table, vertex)
        numbers = NumberColumn(file, "the demand", delimiter=layout.delimiter, adjustable=False)
        for rows in table.rows():
            names = graph.names.take(subject.indices(rows.column(vertex), rows.lines))
            values = numbers.convert(rows.column(amount), rows.lines).tolist()
            for line, name, value in zip(rows.lines, names, values, strict=True):
                if name in demand:
                    raise file.error(line, f"{shown(name)} is listed again; add its rows up")
                if not 0 <= value < math.inf:
                    raise file.error(line, f"the demand is {value}; give a finite number from 0")
                demand[name] = value
        if not demand:
            raise file.error(None, "there is no demand; list a vertex and a number on each line")
    return demand


def _refuse_two_vertex_columns(subject: VertexRows, layout: Layout) -> None:
    second = [cell for cell in column(layout.sample, 1) if cell]
    if any(subject.find(cell) >= 0 for cell in second):
        raise subject.file.error(
            layout.sample[0].line,
            "more than one column holds vertices; list one source on each line, "
            "or head their column with 'source'",
        )


def _demand_column(file: TextFile, layout: Layout, table: Table, vertex: int) -> int:
    others = [at for at in range(table.width) if at != vertex]
    if (header := table.header) and len(others) > 1:
        numeric = [at for at in others if any(map(is_number, column(layout.sample, at)))]
        exact = [at for at in others if words(header[at]) == ["demand"]]
        usual = [at for at in others if set(words(header[at])) & set(_DEMAND_NAMES)]
        others = exact or usual or numeric
    if len(others) != 1:
        among = f" among {listing(table.header)}" if table.header else ""
        raise file.error(
            table.header_line or (layout.sample[0].line if layout.sample else None),
            f"cannot tell which column is the demand{among}; use the columns vertex,demand",
        )
    return others[0]
