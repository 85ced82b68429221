"""One face for text tables and map layers: a header, and rows of text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ftoracle.readers.decimals import NumberColumn
from ftoracle.readers.side.setting import Side
from ftoracle.readers.side.vertices import VertexRows
from ftoracle.readers.tables.cells import Row
from ftoracle.readers.tables.layout import Layout, column, find_layout
from ftoracle.readers.tables.table import Rows, Table
from ftoracle.support.arrays import Array
from ftoracle.support.text.file import FilePath, Origin, TextFile, open_text


@dataclass(frozen=True)
class Sheet:
    """A table that refers to a graph. In a layer, a row's line is its feature's number."""

    side: Side
    origin: Origin
    header: list[str]
    """Empty if the columns have no names."""
    line: int | None
    """Where an error about the columns points."""
    width: int
    sample: list[Row]
    rows: Callable[[], Iterator[Rows]]
    delimiter: str | None = None
    shapes: Array | None = None
    """A layer's geometry, by feature."""
    crs: str | None = None

    @property
    def vertices(self) -> VertexRows:
        """Finds the vertices that cells name."""
        return VertexRows(self.origin, self.side.graph)

    def cells(self, at: int) -> list[str]:
        """Return the cells of a column in the first rows, without the empty ones."""
        return [cell for cell in column(self.sample, at) if cell]

    def numbers(self, what: str) -> NumberColumn:
        """Return a converter for one column."""
        return NumberColumn(self.origin, what, delimiter=self.delimiter, adjustable=False)

    def error(self, message: str) -> Exception:
        """Return an error about the columns."""
        return self.origin.error(self.line, message)


@contextmanager
def open_side(side: Side, path: FilePath) -> Iterator[TextFile | Sheet]:
    """Open a text file, whose layout is still to be found, or a layer."""
    with open_text(path, side.encoding) as file, side.noting(file):
        yield file


def as_sheet(
    side: Side, opened: TextFile | Sheet, kind: Callable[..., VertexRows], ragged: bool = False
) -> Sheet:
    """Find the layout of a text file that holds a table of this kind."""
    if isinstance(opened, Sheet):
        return opened
    subject = kind(opened, side.graph)
    layout = _with_numbered_header(find_layout(opened, subject), subject)
    table = Table(opened, layout, subject.is_data, ragged)
    line = table.header_line or (layout.sample[0].line if layout.sample else None)
    header, sample = table.header or [], layout.sample
    return Sheet(side, opened, header, line, table.width, sample, table.rows, layout.delimiter)


def _with_numbered_header(layout: Layout, subject: VertexRows) -> Layout:
    """Accept a header with numbers in it, such as `node,2020,2030`."""
    if layout.header or not layout.sample or not subject.heads_numbers(layout.sample[0].cells):
        return layout
    return layout._replace(header=layout.sample[0], sample=layout.sample[1:])
