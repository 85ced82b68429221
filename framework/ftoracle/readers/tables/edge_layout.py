"""How to tell the header, the title and the columns of an edge list from its data."""

import re
from typing import NamedTuple

from ftoracle.readers.columns import choose_weight, end_columns, is_weight_name, key, listing, named
from ftoracle.readers.contract import ReadOptions, TextFile
from ftoracle.readers.numbers import is_number
from ftoracle.readers.tables.cells import SPACES, Row, filled
from ftoracle.readers.tables.layout import Layout, Subject, column, find_layout, usual_width
from ftoracle.readers.tables.table import Table, data_width
from ftoracle.readers.text import shown

_TAGGED = re.compile(r"(?:#|%|//)[^\s#%/]")


class EdgeColumns(NamedTuple):
    """Positions in a row."""

    u: int
    v: int
    weight: int | None
    weight_name: str


class Edges(Subject):
    """Rows of two vertices and any further cells."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        chosen = (options.from_column, options.to_column, options.weight)
        self._chosen = {key(name) for name in chosen if name and not name.isdecimal()}

    def is_header(self, cells: list[str], above: list[Row], below: list[Row]) -> bool:
        if self._options.header is False or len(cells) < 2:
            return False
        ends = end_columns(cells)
        over_numbers = [cell for at, cell in enumerate(cells) if _numeric(column(below, at))]
        if any(_is_like_data(row, below) for row in above):
            return False
        if len(cells) > 2 and self._chosen & set(map(key, cells)):
            return True
        if ends is None:
            weighted = len(cells) > 2 and any(map(is_weight_name, over_numbers))
            return weighted and len(cells) == data_width(below)
        if over_numbers:
            return True
        # `u v` may as well be an edge between two vertices of those names.
        names = {cells[at] for at in ends}
        recur = any(names & set(row.cells) for row in above + below if filled(row.cells) != cells)
        return not recur and not (above and max(map(len, names)) == 1)

    def fit(self, rows: list[Row], delimiter: str) -> float:
        width = usual_width(rows)
        usual = [filled(row.cells) for row in rows if len(row.cells) == width]
        if data_width(rows) < 2:
            return 0
        share = len(usual) / len(rows)
        if data_width(rows) > 2 and not any(is_number(cell) for row in usual for cell in row[2:]):
            share /= 2
        if delimiter != SPACES:
            return share
        if any(cell[-1:] in tuple(",;|") or cell[:1] in tuple(",;|") for cell in usual[-1]):
            return share / 4
        # Spaces lose ties, unless another delimiter would cut through numbers or join them.
        numbers = all(is_number(cell) for row in usual for cell in row)
        commas = [at for row in usual for at, cell in enumerate(row) if "," in cell]
        decimals = commas and min(commas) >= 2 and all(is_number(row[-1]) for row in usual)
        return share + 0.001 * bool(numbers or decimals)

    def is_data(self, row: Row) -> bool:
        """Take `#red #blue` as an edge between two tags."""
        return len(row.cells) > 1 and all(_TAGGED.match(cell) for cell in row.cells[:2])


def edge_layout(file: TextFile, options: ReadOptions) -> Layout:
    """Find the layout, allowing for a header whose names are unknown."""
    layout = find_layout(file, Edges(options))
    if layout.header is None and options.header is not False:
        layout = _without_title(file, layout)
        first, *below = layout.sample or [Row(0, [])]
        if below and (options.header or _is_text_over_numbers(first, below)):
            file.note(f"line {first.line} was read as the header; --no-header makes it an edge")
            return Layout(layout.delimiter, Row(first.line, filled(first.cells)), below)
    return layout


def edge_columns(file: TextFile, layout: Layout, table: Table, options: ReadOptions) -> EdgeColumns:
    """Find the columns by option, by name or by position."""
    line = table.header_line or layout.sample[0].line
    if table.width < 2:
        raise file.error(
            line,
            "the rows have one cell, but an edge needs two vertices; separate them with commas, "
            "semicolons, tabs or spaces, or choose another --format",
        )
    names = table.header or [f"column {at + 1}" for at in range(table.width)]

    def position(wanted: str | None) -> int | None:
        if wanted in map(str, range(1, len(names) + 1)) and wanted not in names:
            return int(str(wanted)) - 1
        return None if wanted is None else names.index(named(file, line, names, wanted, "column"))

    weight = position(options.weight)
    given = position(options.from_column), position(options.to_column)
    u, v = _ends(file, line, table, given, weight)
    rest = [at for at in range(table.width) if at not in (u, v)]
    if weight is None and table.header:
        samples = {names[at]: column(layout.sample, at) for at in rest}
        weight = position(choose_weight(file, line, samples, options, "column"))
    elif weight is None and rest and not options.hops:
        if len(rest) > 1:
            raise file.error(
                line,
                f"there are {table.width} columns and no header; name the weight by its number, "
                "such as --weight 3, or count hops with --hops, or choose another --format",
            )
        weight = rest[0]
    if len({u, v, weight}) < 3:
        raise file.error(line, "one column is given two roles; choose different columns")
    return EdgeColumns(u, v, weight, "weight" if weight is None else names[weight])


def _ends(
    file: TextFile, line: int, table: Table, given: tuple[int | None, ...], weight: int | None
) -> tuple[int, int]:
    names = table.header or []
    usual = end_columns(names)
    u, v = (a if a is not None else b for a, b in zip(given, usual or (None, None), strict=True))
    if u is not None and v is not None:
        for at in {u, v} - set(given):
            named(file, line, [key(name) for name in names], key(names[at]), "column")
        return u, v
    free = [at for at in range(table.width) if at not in (u, v, weight)]
    if names:
        free = [at for at in free if names[at] and not is_weight_name(names[at])]
    needed = [u, v].count(None)
    leading = len(names) == 3 and free == [0, 1, 2] and key(names[0])[-2:] != "id"
    if len(free) < needed or (names and len(free) > needed and not leading):
        raise file.error(
            line,
            f"cannot tell which columns hold the two ends among {listing(names) or 'these'}; "
            "name them with --from-column and --to-column",
        )
    u = free.pop(0) if u is None else u
    v = free.pop(0) if v is None else v
    if names:
        file.note(f"the ends were read from the columns {shown(names[u])} and {shown(names[v])}")
    return u, v


def _numeric(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells[:20])) > len(cells[:20])


def _is_like_data(row: Row, below: list[Row]) -> bool:
    """Say whether a row has numbers, and has them just where the data does."""
    shape = [is_number(cell) for cell in filled(row.cells)]
    return any(shape) and any(shape == list(map(is_number, filled(r.cells))) for r in below[:3])


def _is_text_over_numbers(first: Row, below: list[Row]) -> bool:
    """Recognise `a,b` above numbered vertices, but never a mere row with a mistyped weight."""
    cells = filled(first.cells)
    ends = [cell for row in below for cell in row.cells[:2]]
    return len(cells) > 1 and not any(map(is_number, cells)) and all(map(is_number, ends))


def _without_title(file: TextFile, layout: Layout) -> Layout:
    """Drop leading lines of words that cannot be edges like the rest."""
    rows, width = layout.sample, data_width(layout.sample)
    numbered = all(is_number(cell) for row in rows[-3:] for cell in row.cells[:2])
    for at, row in enumerate(rows):
        cells = filled(row.cells)
        sentence = len(cells) == 1 and not is_number(cells[0].split()[-1]) and " " in cells[0]
        prose = numbered and not any(map(is_number, cells[:2])) and len(cells) != width
        if width < 2 or not (sentence or (prose and len(cells) != width + 1)):
            if at:
                file.note(f"the text above line {row.line} was skipped as a title")
            return layout._replace(sample=rows[at:])
    return layout
