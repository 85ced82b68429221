"""Opens one layer of a GIS or Parquet file: its columns, geometries and reference system."""

import json
import os
import re
import warnings
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from ftoracle.errors import InputError
from ftoracle.readers.columns import listing, named
from ftoracle.readers.geo.libraries import library
from ftoracle.support.arrays import Array
from ftoracle.support.text.file import FilePath, Origin

SUFFIXES = (".gpkg", ".shp", ".shz", ".zip", ".geojson", ".fgb", ".parquet", ".geoparquet", ".pq")
LON_LAT = "EPSG:4326"
"""Longitude and latitude on WGS 84. Coordinates are always in the order x, y."""

_SIGNATURES = {
    "GeoPackage": rb"SQLite format 3\0",
    "Shapefile": rb"\0\0\x27\x0a",
    "zip": rb"PK\x03\x04(?!.{26}(\[Content_Types|_rels/|xl/|docProps/|mimetype))",
    "FlatGeobuf": rb"fgb.fgb",
    "Parquet": rb"PAR1\x15",
    "GeoJSON": rb'(\xef\xbb\xbf)?\s*\{.*"type"\s*:\s*"Feature(Collection)?"',
}
_AGAIN = "fetch or export it again"


class Layer(NamedTuple):
    """A table with one row for each feature, in the order of the file."""

    columns: dict[str, Array]
    """An empty cell is None among objects, and NaN among floats."""
    geometries: Array | None
    """shapely objects, None for a feature without one. A plain table has no array."""
    crs: str | None
    """The reference system as pyproj reads it, or None if the file does not say."""


def format_of(start: bytes) -> str | None:
    """Name the layer format of a file that starts with these bytes."""
    return next((name for name, form in _SIGNATURES.items() if re.match(form, start, re.S)), None)


def is_layer(path: FilePath) -> bool:
    """Say whether `read_layer` is the way to open a file. This needs no GIS library."""
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    return os.fspath(path).lower().endswith(SUFFIXES) or format_of(_start(path)) is not None


def read_layer(
    path: FilePath,
    layer: str | None = None,
    origin: Origin | None = None,
    *,
    shapes: tuple[str, ...] = (),
    encoding: str | None = None,
) -> Layer:
    """Read a layer whole. `origin` words the errors and takes the notes.

    Without `layer`, the file must have only one, or only one whose geometry type contains a word
    of `shapes`, such as `Line`, `Point` or `Polygon`.
    """
    origin = origin or Origin(os.fspath(path))
    start = _start(path)
    kind = format_of(start) or ("GeoJSON" if start.lstrip().startswith(b"{") else None)
    if kind is None:  # GDAL would try its other drivers, some of which follow links to any place
        raise origin.error(
            None,
            "the content is not GeoPackage, Shapefile, GeoJSON, FlatGeobuf or Parquet; " + _AGAIN,
        )
    if kind == "Parquet":
        if layer is not None:
            raise origin.error(None, "a Parquet file has no layers; drop --layer")
        return _parquet(origin, path)
    source = os.path.abspath(path)
    if kind == "zip":
        source, layer = _zipped(origin, source, layer)
    elif kind == "Shapefile":
        _check_companions(origin, Path(source).name, os.listdir(Path(source).parent))
        if 2 * int.from_bytes(start[24:28]) > os.path.getsize(source):
            raise origin.error(None, f"the Shapefile is cut short; {_AGAIN}")
    return _through_gdal(origin, source, layer, shapes, encoding)


def arrow_column(column: Any) -> Array:
    """Convert a pyarrow column. Integers with gaps become objects, so that none is rounded."""
    if str(column.type) in ("double", "float") or (
        not column.null_count and re.fullmatch(r"u?int\d+|bool", str(column.type))
    ):
        return np.asarray(column.to_numpy(zero_copy_only=False))
    return np.fromiter(column.to_pylist(), object, len(column))


def _start(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            return stream.read(1 << 12)
    except (OSError, ValueError) as cause:
        reason = getattr(cause, "strerror", None) or "it cannot be opened"
        raise InputError(f"cannot read {os.fspath(path)}: {reason}; check the path") from None


def _check_companions(origin: Origin, name: str, beside: list[str]) -> None:
    stem, present = name[:-4], {other.lower() for other in beside}
    if missing := [stem + end for end in (".shx", ".dbf") if (stem + end).lower() not in present]:
        raise origin.error(
            None,
            f"a Shapefile is several files, and {' and '.join(missing)} must lie beside this one; "
            "copy them all, with the .prj",
        )


def _zipped(origin: Origin, source: str, layer: str | None) -> tuple[str, str | None]:
    """Return GDAL's path to the Shapefile in an archive, in whichever folder it lies."""
    try:
        with zipfile.ZipFile(source) as archive:
            members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    except (zipfile.BadZipFile, OSError):
        raise origin.error(None, f"the zip archive is cut short or damaged; {_AGAIN}") from None
    found = [name for name in members if name.lower().endswith(".shp")]
    if not found:
        raise origin.error(None, "the zip archive holds no Shapefile; unpack it")
    stems = [PurePosixPath(name).stem for name in found]
    if len(set(stems)) < len(stems):
        stems = [name[:-4] for name in found]
    member = found[stems.index(_chosen(origin, dict.fromkeys(stems, ""), layer, ()))]
    _check_companions(origin, member, members)
    return f"/vsizip/{{{source}}}/{member}", None


def _chosen(
    origin: Origin, types: dict[str, str], layer: str | None, shapes: tuple[str, ...]
) -> str:
    if layer is not None:
        return named(origin, None, list(types), layer, "layer")
    fitting = [name for name, kind in types.items() if any(shape in kind for shape in shapes)]
    names = fitting or list(types)
    if len(names) != 1:
        found = f"the layers {listing(names)}; choose one with --layer" if names else "no layer"
        raise origin.error(None, f"the file has {found}")
    if len(types) > 1:
        origin.note(f"the layer {names[0]!r} was read, of {listing(list(types))}")
    return names[0]


def _through_gdal(
    origin: Origin, source: str, layer: str | None, shapes: tuple[str, ...], encoding: str | None
) -> Layer:
    pyogrio, shapely = library("pyogrio", origin), library("shapely", origin)
    faults = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)
    try:
        with warnings.catch_warnings(action="ignore"):
            types = {name: kind or "" for name, kind in pyogrio.list_layers(source)}
            layer = _chosen(origin, types, layer, shapes)
            declared = pyogrio.read_info(source, layer=layer)["features"]
            meta, _, shapes_as_wkb, values = pyogrio.raw.read(
                source, layer=layer, encoding=encoding, datetime_as_string=True
            )
            geometries = None if shapes_as_wkb is None else shapely.from_wkb(shapes_as_wkb)
    except UnicodeError:
        raise origin.error(None, "its text cannot be decoded; name its --encoding") from None
    except (*faults, shapely.errors.ShapelyError, NotImplementedError) as cause:
        reason = str(cause).partition("; It might help")[0].strip().replace(source, "it")
        raise origin.error(None, f"the file is cut short or damaged ({reason}); {_AGAIN}") from None
    if geometries is not None and len(geometries) < declared and not source.endswith(".shp"):
        raise origin.error(None, f"the file is cut short; {_AGAIN}")
    return Layer(dict(zip(meta["fields"].tolist(), values, strict=True)), geometries, meta["crs"])


def _parquet(origin: Origin, path: FilePath) -> Layer:
    pyarrow, parquet = library("pyarrow", origin), library("pyarrow.parquet", origin)
    try:
        with open(path, "rb") as stream:
            table = parquet.ParquetFile(stream).read(use_threads=False)
    except (pyarrow.ArrowException, OSError) as cause:
        raise origin.error(None, f"the file is cut short or damaged ({cause}); {_AGAIN}") from None
    return arrow_layer(origin, table)


def arrow_layer(origin: Origin, table: Any) -> Layer:
    """Convert a pyarrow table, with its geometry if it carries GeoParquet's description."""
    for name in table.column_names:
        named(origin, None, table.column_names, name, "column")
    columns = {name: arrow_column(table[name]) for name in table.column_names}
    if b"geo" not in (table.schema.metadata or {}):
        return Layer(columns, None, None)
    shapely = library("shapely", origin)
    try:
        described = json.loads(table.schema.metadata[b"geo"])
        about = described["columns"][described["primary_column"]]
        geometries = shapely.from_wkb(columns.pop(described["primary_column"]))
    except (ValueError, KeyError, TypeError, shapely.errors.ShapelyError):
        raise origin.error(None, "its geometry cannot be read; save it encoded as WKB") from None
    return Layer(columns, geometries, _crs_text(about.get("crs", LON_LAT)))


def _crs_text(crs: Any) -> str | None:
    """Shorten PROJJSON to its code, where it has one."""
    if not isinstance(crs, dict):
        return None if crs is None else str(crs)
    code = crs.get("id", {})
    return f"{code['authority']}:{code['code']}" if "code" in code else json.dumps(crs)
