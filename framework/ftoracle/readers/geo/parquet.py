"""Parquet files and pyarrow tables, with their geometry if they follow GeoParquet."""

import json
import re
from typing import Any, TypeAlias

import numpy as np

from ftoracle.readers.columns import named
from ftoracle.readers.geo.libraries import damaged, library
from ftoracle.support.arrays import Array
from ftoracle.support.text.file import FilePath, Origin

Parts: TypeAlias = tuple[dict[str, Array], Array | None, str | None]
"""The fields of a `Layer`."""

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def read_parquet(origin: Origin, path: FilePath) -> Parts:
    """Read a file whole."""
    pyarrow, parquet = library("pyarrow", origin), library("pyarrow.parquet", origin)
    try:
        with open(path, "rb") as stream:
            table = parquet.ParquetFile(stream).read(use_threads=False)
        return arrow_layer(origin, table)
    except (pyarrow.ArrowException, OSError, UnicodeError) as cause:
        raise damaged(origin, cause) from None


def arrow_layer(origin: Origin, table: Any) -> Parts:
    """Convert a pyarrow table."""
    for name in table.column_names:
        named(origin, None, table.column_names, name, "column")
    names = [name for name in table.column_names if not _UNNAMED_INDEX.fullmatch(name)]
    columns = {name: _cells(table[name]) for name in names}
    if b"geo" not in (table.schema.metadata or {}):
        return columns, None, None
    shapely = library("shapely", origin)
    try:
        described = json.loads(table.schema.metadata[b"geo"])
        about = described["columns"][described["primary_column"]]
        if described["primary_column"] not in columns:  # dropped since the description was made
            return columns, None, None
        geometries = shapely.from_wkb(columns.pop(described["primary_column"]))
    except (ValueError, KeyError, TypeError, NotImplementedError, shapely.errors.ShapelyError):
        raise origin.error(None, "its geometry cannot be read; save it encoded as WKB") from None
    return columns, geometries, _crs_text(about.get("crs", "EPSG:4326"))


def _cells(column: Any) -> Array:
    """Integers with gaps become objects, so that none is rounded."""
    if str(column.type) in ("double", "float") or (
        not column.null_count and re.fullmatch(r"u?int\d+|bool", str(column.type))
    ):
        return np.asarray(column.to_numpy(zero_copy_only=False))
    if str(column.type).startswith(("timestamp", "duration", "time64")):
        column = column.cast("string")  # Python's dates have no nanoseconds, and few years
    return np.fromiter(column.to_pylist(), object, len(column))


def _crs_text(crs: Any) -> str | None:
    """Shorten PROJJSON to its code, where it has one."""
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    code = crs.get("id", {})
    return f"{code['authority']}:{code['code']}" if "code" in code else json.dumps(crs)
