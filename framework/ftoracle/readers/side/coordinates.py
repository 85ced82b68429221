"""Vertex positions from a DIMACS .co file, a TNTP node file or a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ftoracle.graph import Graph
from ftoracle.graph.snapping import LON_LAT
from ftoracle.readers.columns import X_NAMES, Y_NAMES, matching
from ftoracle.readers.decimals import NumberColumn
from ftoracle.readers.formats.dimacs import COMMENT
from ftoracle.readers.formats.numbered import content, first_row, unexpected
from ftoracle.readers.side.setting import Side
from ftoracle.readers.side.vertices import VERTEX_NAMES, VertexRows
from ftoracle.readers.tables.cells import Row
from ftoracle.readers.tables.layout import find_layout
from ftoracle.readers.tables.table import Rows, Table
from ftoracle.support.arrays import Floats, Indices
from ftoracle.support.text.file import FilePath, TextFile, numbered, open_text, shown

_DIMACS = re.compile(r"^[ \t]*+p[ \t]++aux[ \t]++sp[ \t]++co\b", re.M)
_MICRODEGREES = 1e6


class _Places(VertexRows):
    def names_columns(self, cells: list[str], below: list[Row]) -> bool:
        return bool(matching(cells, X_NAMES) and matching(cells, Y_NAMES))


def with_coordinates(path: FilePath, side: Side) -> Graph:
    """Return the graph with a file's coordinates in place of any geometry of its own."""
    placed, crs = read_coordinates(path, side)
    details = replace(side.graph.details, crs=crs, points=None, starts=None)
    return replace(side.graph, coordinates=placed, details=details)


def read_coordinates(path: FilePath, side: Side) -> tuple[Floats, str | None]:
    """Return x and y by vertex index, NaN where unknown, and their system if the file tells."""
    graph = side.graph
    with open_text(path, side.encoding) as file, side.noting(file):
        places = _Places(file, graph)
        dimacs = bool(_DIMACS.search(file.head))
        delimiter, pieces = (None, _dimacs_rows(file)) if dimacs else _table_rows(file, places)
        numbers = NumberColumn(file, "a coordinate", delimiter=delimiter)
        placed = np.full((graph.n, 2), np.nan)
        for rows in pieces:
            cells = [cell.rstrip(";") for row in rows.cells for cell in row[1:]]
            points = numbers.convert(cells, np.repeat(rows.lines, 2).tolist()).reshape(-1, 2)
            _place(file, placed, places.find_all(rows.column(0)), points, rows)
        if np.isnan(placed).all():
            raise file.error(None, "no row places a vertex of the graph; give its own coordinates")
    largest = np.nanmax(np.abs(placed), axis=0) / _MICRODEGREES
    geographic = dimacs and largest.max() > 1 and (largest <= (180, 90)).all()
    return (placed / _MICRODEGREES, LON_LAT) if geographic else (placed, None)


def _place(file: TextFile, placed: Floats, found: Indices, points: Floats, rows: Rows) -> None:
    used = np.flatnonzero((found >= 0) & np.isfinite(points).all(axis=1))
    found, points = found[used], points[used]
    fresh = np.isnan(placed[found, 0])
    placed[found[fresh][::-1]] = points[fresh][::-1]
    moved = used[(placed[found] != points).any(axis=1)]
    if moved.size:
        raise file.error(
            rows.lines[moved[0]],
            f"{shown(rows.cells[moved[0]][0])} already has another position; keep one",
        )


def _dimacs_rows(file: TextFile) -> Iterator[Rows]:
    start, problem, blocks = first_row(file, COMMENT, "p aux sp co VERTICES")
    count = 0
    for block in blocks:
        rows = Rows([], [])
        for line, row in content(numbered(*block), COMMENT):
            if len(row) != 4 or row[0] != "v":
                raise unexpected(file, line, row, "v VERTEX X Y")
            rows.lines.append(line)
            rows.cells.append(row[1:])
        count += len(rows.lines)
        yield rows
    if str(count) != problem[-1]:
        raise file.error(
            start,
            f"the header declares {shown(problem[-1])} vertices but the file has {count:,}; "
            "fetch the file again if it is cut short, or else correct the header",
        )


def _table_rows(file: TextFile, places: _Places) -> tuple[str, Iterator[Rows]]:
    layout = find_layout(file, places)
    table = Table(file, layout, places.is_data)
    at = [0, 1, 2]
    if table.header:
        at[1:] = matching(table.header, X_NAMES)[0], matching(table.header, Y_NAMES)[0]
        at[0] = (matching(table.header, VERTEX_NAMES) or [0])[0]
    if len(set(at)) < 3 or (not table.header and table.width != 3):
        raise file.error(
            table.header_line or 1, "cannot tell the columns apart; use the header vertex,x,y"
        )

    def placed(rows: Rows) -> Rows:
        kept = [row for row, cells in enumerate(rows.cells) if cells[at[1]] or cells[at[2]]]
        return Rows([rows.lines[i] for i in kept], [[rows.cells[i][j] for j in at] for i in kept])

    return layout.delimiter, map(placed, table.rows())
