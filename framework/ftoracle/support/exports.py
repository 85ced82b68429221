"""CSV and JSON in which users' text stays text and infinity stays honest."""

import csv
import json
import math
import re
from collections.abc import Iterable
from typing import IO, Any

from ftoracle.support.units import number_text

_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+\.?\d*")


def csv_cell(value: object) -> str:
    """Return a cell. Text that a spreadsheet would run as a formula gets a leading `'`."""
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
    if isinstance(value, float):
        return number_text(float(value))
    return "" if value is None else str(value)


def write_csv(file: IO[str], rows: Iterable[Iterable[object]]) -> None:
    """Write rows of text, numbers and None."""
    csv.writer(file).writerows(map(csv_cell, row) for row in rows)


def json_text(data: Any, indent: int | None = None) -> str:
    """Return strict JSON, with null for infinity."""
    return json.dumps(_finite(data), indent=indent, allow_nan=False)


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
