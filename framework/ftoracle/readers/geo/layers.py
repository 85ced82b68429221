"""Opens one layer of a GIS or Parquet file: its columns, geometries and reference system."""

import os
import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ftoracle.errors import InputError
from ftoracle.readers.geo.libraries import damaged, library
from ftoracle.readers.geo.parquet import read_parquet
from ftoracle.readers.geo.staging import chosen_layer, staged, unzipped, working_folder
from ftoracle.support.arrays import Array
from ftoracle.support.text.file import FilePath, Origin

SUFFIXES = (".gpkg", ".shp", ".shz", ".zip", ".geojson", ".fgb", ".parquet", ".geoparquet", ".pq")
LON_LAT = "EPSG:4326"
"""Longitude and latitude on WGS 84. Coordinates are always in the order x, y."""

_SIGNATURES = {
    "GeoPackage": rb"SQLite format 3\0",
    "Shapefile": rb"\0\0\x27\x0a",
    "zip": rb"PK\x03\x04.{26}(?!\[Content_Types|_rels/|xl/|docProps/|mimetype)",
    "FlatGeobuf": rb"fgb.fgb",
    "Parquet": rb"PAR1\x15",
    "GeoJSON": rb'(\xef\xbb\xbf)?\s*\{(?:(?!"nodes").)*?"type"\s*:\s*'
    rb'"(Feature|FeatureCollection|(Multi)?(Point|LineString|Polygon))"',
}
_ROW_NUMBERS = ("fid", "ogc_fid", "objectid")
_LONG_NAMES = ("reverse_cost", "from_node_id", "bidirectional", "is_directed", "out_of_service")
_UNCUT = {name[:10]: name for name in _LONG_NAMES}
"""A Shapefile keeps ten letters of a column's name."""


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
    ids: bool = False,
) -> Layer:
    """Read a layer whole. `origin` words the errors and takes the notes.

    Without `layer`, the file must have only one, or only one whose geometry type contains a word
    of `shapes`, such as `Line`, `Point` or `Polygon`. `ids` adds a key such as `fid`, which only
    numbers the rows, to the columns.
    """
    origin = origin or Origin(os.fspath(path))
    start = _start(path)
    kind = format_of(start) or ("GeoJSON" if start.lstrip().startswith(b"{") else None)
    if kind is None:  # GDAL would try its other drivers, some of which follow links to any place
        raise origin.error(
            None,
            "the content is not GeoPackage, Shapefile, GeoJSON, FlatGeobuf or Parquet; "
            "fetch or export it again",
        )
    if kind == "Parquet":
        if layer is not None:
            raise origin.error(None, "a Parquet file has no layers; drop --layer")
        return Layer(*read_parquet(origin, path))
    with working_folder(origin) as folder:
        if kind == "zip":
            path, layer, kind = unzipped(origin, path, layer, folder), None, "Shapefile"
        source = staged(origin, Path(os.path.abspath(path)), kind, folder)
        return _through_gdal(origin, source, layer, shapes, encoding, ids)


def _start(path: FilePath) -> bytes:
    try:
        with open(path, "rb") as stream:
            return stream.read(1 << 12)
    except (OSError, ValueError) as cause:
        reason = getattr(cause, "strerror", None) or "it cannot be opened"
        raise InputError(f"cannot read {os.fspath(path)}: {reason}; check the path") from None


def _through_gdal(
    origin: Origin,
    source: str,
    layer: str | None,
    shapes: tuple[str, ...],
    encoding: str | None,
    ids: bool,
) -> Layer:
    pyogrio, shapely = library("pyogrio", origin), library("shapely", origin)
    faults = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)
    try:
        with warnings.catch_warnings(action="ignore"):
            types = {name: kind or "" for name, kind in pyogrio.list_layers(source)}
            layer = chosen_layer(origin, types, layer, shapes)
            info = pyogrio.read_info(source, layer=layer)
            meta, numbers, shapes_as_wkb, values = pyogrio.raw.read(
                source, layer=layer, encoding=encoding, datetime_as_string=True, return_fids=True
            )
            geometries = None if shapes_as_wkb is None else shapely.from_wkb(shapes_as_wkb)
    except (UnicodeError, LookupError):
        raise origin.error(None, "its text cannot be decoded; name its --encoding") from None
    except UnboundLocalError:  # how pyogrio fails on a reference system that is not UTF-8
        raise origin.error(
            None, "its reference system cannot be decoded; save the .prj as UTF-8"
        ) from None
    except (*faults, shapely.errors.ShapelyError, NotImplementedError) as cause:
        reason = str(cause).partition("; It might help")[0].replace(source, "it")
        if "required GeoPackage tables" in reason:
            raise origin.error(
                None, "it is an SQLite database, but no GeoPackage; export the layer as .gpkg"
            ) from None
        raise damaged(origin, reason) from None
    names = meta["fields"].tolist()
    if info["driver"] == "ESRI Shapefile":  # its count includes deleted rows
        names = [_UNCUT.get(name.lower(), name) for name in names]
    elif len(numbers) < info["features"]:
        raise damaged(origin, f"{len(numbers):,} of {info['features']:,} features are there")
    columns = dict(zip(names, values, strict=True))
    numbered = info["driver"] == "GeoJSON" and (numbers != np.arange(len(numbers))).any()
    key = info["fid_column"] or ("id" if numbered else "")
    if key and (ids or key.lower() not in _ROW_NUMBERS):
        columns.setdefault(key, numbers)
    return Layer(columns, geometries, meta["crs"])
