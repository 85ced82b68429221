"""Edge lists: CSV, TSV and columns separated by spaces."""

import re
from dataclasses import replace

import numpy as np

from ftoracle.graph.names import Name, name_array, parse_name
from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.readers.decimals import NumberColumn, is_number
from ftoracle.readers.plain import INTEGER, REAL, WORD, PlainRows, integers
from ftoracle.readers.tables.cells import COMMENT, SPACES, SPREADSHEET_ERRORS, Row, filled
from ftoracle.readers.tables.edge_layout import Edges, edge_columns, edge_layout
from ftoracle.readers.tables.layout import Layout
from ftoracle.readers.tables.table import PlainBlock, Rows, Table
from ftoracle.support.arrays import Array, joined
from ftoracle.support.text.file import shown

_SAYS_DIRECTED = re.compile(r"\A(?:[#%].*+\n)*?(?:# Directed graph|% asym\b)")
_WIDEST_PLAIN = 50
_WHOLE_FLOAT = re.compile(r"-?(?:0|[1-9]\d{0,14})\.0+|-?\d\.\d{6,}e\+(?:0\d|1[0-4])")


class EdgeTable(Reader):
    """Edge lists: CSV, TSV or columns separated by spaces, with or without a header."""

    name = "edges"
    suffixes = (".csv", ".tsv", ".txt", ".edges", ".edgelist", ".el", ".ncol")
    options = ("weight", "from_column", "to_column", "header", "delimiter", "decimal")

    def read(self, file: TextFile, options: ReadOptions) -> EdgeList:
        layout = edge_layout(file, options)
        if not layout.sample:
            raise file.error(
                layout.header.line if layout.header else None,
                "there are no edges; add rows such as 'a,b,2.5', or choose another --format",
            )
        edges = _Collector(file, layout, options).read()
        return replace(edges, directed=True) if _SAYS_DIRECTED.match(file.head) else edges


class _NameCache(dict[str, Name]):
    """Parses each spelling once, so that equal names share their memory."""

    def __missing__(self, text: str) -> Name:
        name = self[text] = parse_name(text)
        return name


class _Collector:
    def __init__(self, file: TextFile, layout: Layout, options: ReadOptions) -> None:
        self._file, self._layout, self._subject = file, layout, Edges(options)
        self._table = Table(file, layout, self._is_data)
        self._columns = edge_columns(file, layout, self._table, options)
        what = shown(self._columns.weight_name) if layout.header else "the weight"
        self._numbers = NumberColumn(file, what, options.decimal, layout.delimiter)
        self._numbers.mend = "correct it, or count hops with --hops"
        if not layout.header:
            self._numbers.mend += ", or pass --header if this row names the columns"
        self._names = _NameCache()
        self._hidden: Row | None = None  # the first comment that looks like an edge

    def read(self) -> EdgeList:
        parts: tuple[list[Array], ...] = ([], [], [], [])
        for piece in self._table.pieces(self._plain_rows()):
            found = self._converted(piece) if isinstance(piece, Rows) else self._plain(piece)
            for kept, part in zip(parts, found, strict=True):
                kept.append(part)
        if not parts[0]:
            raise self._file.error(None, "there are no edges below the header; add some")
        u, v, weights, lines = map(joined, parts)
        self._report_hidden()
        if not self._table.header and self._columns.weight is None:
            self._report_first_row(u, v, int(lines[0]))
        u, v = self._whole_floats_as_integers(u, v)
        weighted = self._columns.weight is not None
        return EdgeList(u, v, weights if weighted else None, self._columns.weight_name, lines=lines)

    def _plain_rows(self) -> PlainRows | None:
        u, v, weight, _ = self._columns
        delimiter = self._layout.delimiter
        # Between semicolons, 1.234 may be a thousand and more; the slow path looks into that.
        if delimiter not in ("\t", ",", "|", SPACES) or self._table.width > _WIDEST_PLAIN:
            return None
        kinds = {u: INTEGER, v: INTEGER, weight: REAL}
        cells = [kinds.get(at, WORD) for at in range(self._table.width)]
        return PlainRows(cells, self._numbers, None if delimiter == SPACES else delimiter)

    def _plain(self, block: PlainBlock) -> tuple[Array, ...]:
        u, v = block.columns[self._columns.u], block.columns[self._columns.v]
        at = self._columns.weight
        weights = np.empty(0) if at is None else block.columns[at]
        return u, v, weights, np.arange(len(u)) + block.first_line

    def _converted(self, rows: Rows) -> tuple[Array, ...]:
        u, v = (self._vertices(rows, at) for at in self._columns[:2])
        at = self._columns.weight
        weights = np.empty(0) if at is None else self._numbers.convert(rows.column(at), rows.lines)
        return u, v, weights, np.array(rows.lines)

    def _vertices(self, rows: Rows, at: int) -> Array:
        cells = rows.column(at)
        if gaps := {"", *SPREADSHEET_ERRORS}.intersection(cells):
            row = min(map(cells.index, gaps))
            raise self._file.error(
                rows.lines[row],
                f"the vertex in column {at + 1} is {cells[row] or 'empty'}; fill it in, or remove "
                "the row if it is not an edge",
            )
        if (numbered := integers(cells)) is not None:
            return numbered
        return name_array(list(map(self._names.__getitem__, cells)))

    def _is_data(self, row: Row) -> bool:
        if self._subject.is_data(row):
            return True
        cells, at = filled(row.cells), self._columns.weight
        marker = re.match(r"[#%/`]*+(\s|$)", row.cells[0])
        if len(cells) == self._table.width and not marker and (at is None or is_number(cells[at])):
            self._hidden = self._hidden or row
        return False

    def _report_hidden(self) -> None:
        """A comment may hide an edge from a vertex such as `#tag`. Never drop that silently."""
        if self._hidden is None:
            return
        line, cells = self._hidden
        mend = "put a name that begins like a comment in quotes, and a space after a comment mark"
        if any(name.startswith(COMMENT) and name[0] == cells[0][0] for name in self._names):
            raise self._file.error(line, f"{shown(cells[0])} may be a vertex or a comment; {mend}")
        self._file.note(f"line {line} looks like an edge but was skipped as a comment; {mend}")

    def _report_first_row(self, u: Array, v: Array, line: int) -> None:
        """Without weights, nothing but its oddness gives away a header or a line of counts."""
        if len(u) < 4:
            return
        if object in (u.dtype, v.dtype):
            odd = not any((ends[1:] == name).any() for ends in (u, v) for name in (u[0], v[0]))
        else:
            odd = v[0] == len(v) - 1 and 0 <= u[0] - max(u[1:].max(), v[1:].max()) <= 1
        if odd:
            self._file.note(f"line {line} was read as an edge; pass --header if it is a heading")

    def _whole_floats_as_integers(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Read a column that numpy or pandas wrote as 1.0, 2.0, ... as the integers it was."""
        texts = [name for name in self._names.values() if isinstance(name, str)]
        if not texts or not all(_WHOLE_FLOAT.fullmatch(t) and float(t) % 1 == 0 for t in texts):
            return u, v
        if any(len(set(map(type, ends.tolist()))) > 1 for ends in (u, v)):
            self._file.note(f"{shown(texts[0])} is text, another vertex than that whole number")
            return u, v
        self._file.note(f"vertices such as {shown(texts[0])} were read as whole numbers")
        u, v = (
            ends.astype(float).astype(np.int64) if isinstance(ends[0], str) else ends
            for ends in (u, v)
        )
        return u, v
