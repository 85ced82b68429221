"""Tables for the terminal."""

import math
from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table
from rich.text import Text

from ftoracle.cli.console import printable


def figure(value: float) -> str:
    """Return a number for reading: whole ones in full, others to seven digits."""
    if math.isinf(value):
        return "inf"
    whole = float(value).is_integer() or abs(value) >= 1e6
    return f"{value:,.0f}" if whole and abs(value) < 1e15 else f"{value:,.7g}"


def table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1
) -> Table:
    """Return a table whose first `left` columns are text and the rest figures."""
    result = Table(
        title=Text(printable(title), "bold") if title else None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_header=any(headers),
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
        min_width=min(len(title), 78),
    )
    for column, header in enumerate(headers):
        result.add_column(header, justify="left" if column < left else "right", overflow="fold")
    for row in rows:
        cells = (figure(cell) if isinstance(cell, float) else printable(cell) for cell in row)
        result.add_row(*map(Text, cells))
    return result
