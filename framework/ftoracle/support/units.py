"""Sizes and numbers as people write them."""

import math
import re

from ftoracle.errors import InputError

_SIZE = re.compile(r"\s*(\d+\.?\d*(?:e\d{1,2})?)\s*(?:([kmgt])(i?))?b?\s*", re.IGNORECASE)


def size_text(nbytes: float) -> str:
    """Return a size in decimal units, such as `12.3 MB`."""
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if nbytes >= scale:
            return f"{nbytes / scale:.1f} {unit}"
    return f"{nbytes:.0f} B"


def parse_size(size: float | str) -> int:
    """Return the bytes in a number, or in text such as `500MB` or `2GiB`."""
    nbytes = size
    if isinstance(size, str) and (match := _SIZE.fullmatch(size)):
        power = " kmgt".index((match[2] or " ").lower())
        nbytes = float(match[1]) * (1024 if match[3] else 1000) ** power
    if isinstance(nbytes, str) or not 1 <= nbytes < math.inf:
        raise InputError(f"{size!r} is not a memory size; write it like 500MB or 2GiB")
    return int(nbytes)


def number_text(value: float) -> str:
    """Return a distance in full: `12` for a whole number, else the digits that read back."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)


def counted(count: int, one: str, many: str = "") -> str:
    """Return `1 row` or `2,000 rows`."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
