"""The fast path: a block of lines that hold nothing but plain numbers goes to numpy whole.

A pattern admits only what the line-by-line parsers would read in the same way. Any other block
goes to them, so they alone define the formats and word the errors.
"""

import re
from collections.abc import Sequence

import numpy as np

from ftoracle.arrays import Array

INTEGER = r"(?:[1-9][0-9]{0,17}+|0)"
REAL = r"[0-9]++(?:\.[0-9]++)?+(?:[eE][+-]?[0-9]{1,2}+)?+"
WORD = r"[0-9A-Za-z_.:+-]++"


class PlainRows:
    """Rows whose cells match the given patterns. `INTEGER` and `REAL` columns are converted."""

    def __init__(self, cells: Sequence[str], delimiter: str | None = None) -> None:
        self._delimiter = delimiter
        if delimiter is None:
            row = r"[ \t]*+" + r"[ \t]++".join(cells) + r"[ \t]*+"
        else:
            row = (re.escape(delimiter) + " *+").join(cells)
        self._block = re.compile(rf"(?:{row}\n)++")
        self._used = [at for at, cell in enumerate(cells) if cell in (INTEGER, REAL)]
        self._type = [(str(at), "i8" if cells[at] == INTEGER else "f8") for at in self._used]

    def parse(self, block: str) -> dict[int, Array] | None:
        """Return the converted columns by position, or None unless every line is plain."""
        if not self._block.fullmatch(block):
            return None
        rows = np.loadtxt(
            block.splitlines(),
            self._type,
            comments=None,
            delimiter=self._delimiter,
            usecols=self._used,
            ndmin=1,
        )
        return {at: rows[str(at)].copy() for at in self._used}
