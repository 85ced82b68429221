"""True distances between the coordinates of a layer, whatever its reference system."""

import math
from typing import Any

import numpy as np

from ftoracle.readers.geo.libraries import library
from ftoracle.support.arrays import Floats
from ftoracle.support.text.file import Origin, shown


class Ground:
    """Measures in metres if there is a `crs`, and else in the coordinates' own unit."""

    def __init__(self, origin: Origin, crs: str | None) -> None:
        self.crs = crs
        self._origin = origin
        self._geod: Any = None
        self._scale = 1.0
        if crs is None:
            return
        pyproj = library("pyproj", origin)
        try:
            system = pyproj.CRS(crs)
            if system.name.startswith("Undefined"):  # how a GeoPackage says that it has none
                self.crs = None
            elif (globe := system.geodetic_crs) is None:
                self._scale = system.axis_info[0].unit_conversion_factor
            else:
                self._back = pyproj.Transformer.from_crs(system, globe, always_xy=True)
                self._scale = math.degrees(globe.axis_info[0].unit_conversion_factor)
                self._geod = system.get_geod()
        except pyproj.exceptions.ProjError:
            raise origin.error(
                None, f"its reference system {shown(crs)} is unknown; save it in a usual one"
            ) from None

    def check(self, xy: Floats) -> None:
        """Refuse coordinates that cannot be in the reference system."""
        if self._geod is None:
            return
        wrong = ~(np.abs(self._lon_lat(xy)) <= (360, 90)).all(axis=1)
        if wrong.any():
            raise self._origin.error(
                None,
                f"the point {xy[wrong.argmax()].tolist()} lies outside its reference system "
                f"{shown(self.crs)}; assign the right one, and put longitude before latitude",
            )

    def between(self, a: Floats, b: Floats) -> Floats:
        """Return the distances between two arrays of points, along the ellipsoid."""
        if self._geod is None:
            return np.asarray(np.hypot(*(a - b).T) * self._scale)
        return np.asarray(self._geod.inv(*self._lon_lat(a).T, *self._lon_lat(b).T)[2])

    def space(self, xy: Floats) -> Floats:
        """Return points between which short straight lines are true distances."""
        if self._geod is None:
            return xy * self._scale
        lon, lat = np.radians(self._lon_lat(xy)).T
        normal = self._geod.a / np.sqrt(1 - self._geod.es * np.sin(lat) ** 2)
        ring, height = normal * np.cos(lat), normal * (1 - self._geod.es) * np.sin(lat)
        return np.stack([ring * np.cos(lon), ring * np.sin(lon), height], axis=1)

    def radius(self, xy: Floats, distance: float) -> Floats:
        """Return how far to search around each point, in coordinates, to cover a distance."""
        step, here = 1e-5, self.space(xy)
        moved = [np.linalg.norm(self.space(xy + by) - here, axis=1) for by in step * np.eye(2)]
        least = np.maximum(np.minimum(*moved), np.maximum(*moved) / 100)  # a pole has no width
        return np.asarray(np.divide(distance * step, least, np.zeros(len(xy)), where=least > 0))

    def text(self, distance: float) -> str:
        """Return a distance for a message."""
        return f"{distance:g}{' m' * (self.crs is not None)}"

    def _lon_lat(self, xy: Floats) -> Floats:
        return np.asarray(np.column_stack(self._back.transform(*xy.T)) * self._scale)
