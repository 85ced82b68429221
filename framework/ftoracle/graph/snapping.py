"""From points on the map to the vertices that stand for them."""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.names import Name
from ftoracle.support.arrays import Array, Floats, Indices

if TYPE_CHECKING:
    from ftoracle.graph.model import Graph

LON_LAT = "EPSG:4326"

_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.694_379_990_14e-3  # WGS 84
_LEAST_REACH = 2000.0  # metres


class Snapped(NamedTuple):
    """By point."""

    indices: Indices
    gaps: Floats
    """How far the vertex is from the point."""
    aside: Array
    """Whether the vertex lies outside the main part of the network."""


class Snapper:
    """Finds nearest vertices. Distances are metres if `metric`, else the coordinates' units."""

    def __init__(self, graph: Graph, crs: str | None) -> None:
        from scipy.spatial import KDTree

        xy = graph.coordinates
        known = np.zeros(0, bool) if xy is None else np.asarray(np.isfinite(xy).all(axis=1))
        if xy is None or not known.any():
            raise InputError(
                "the graph has no coordinates, so a place has no nearest vertex; name vertices "
                "instead, or give the graph its coordinates (--coordinates FILE)"
            )
        self.degrees, self._scale = _measure(crs, np.median(xy[known], axis=0))
        self.metric = self.degrees or self._scale is not None
        self._placed = np.flatnonzero(known).astype(np.int32)
        self._main = self._placed[_main_part(graph, known)]
        self._space = self._embedded(np.where(known[:, None], xy, np.nan))
        self._trees = {"main": KDTree(self._space[self._main], balanced_tree=False)}
        self.reach = self._usual_reach(graph)
        """How far a point may lie from its vertex, unless the user says otherwise."""

    def nearest(self, points: Floats, reach: float) -> Snapped:
        """Snap to the main part, or else, where that is beyond `reach`, to any vertex."""
        from scipy.spatial import KDTree

        space = self._embedded(points)
        gaps, at = self._trees["main"].query(space)
        found, aside = self._main[at], np.zeros(len(points), bool)
        far = np.flatnonzero(self._along_ground(gaps) > reach)
        if far.size and len(self._main) < len(self._placed):
            if "all" not in self._trees:
                self._trees["all"] = KDTree(self._space[self._placed], balanced_tree=False)
            nearer, at = self._trees["all"].query(space[far])
            aside[far] = nearer < gaps[far]
            found[far] = np.where(aside[far], self._placed[at], found[far])
            gaps[far] = nearer
        return Snapped(found, self._along_ground(gaps), aside)

    def look_swapped(self, points: Floats, reach: float) -> bool:
        """Say whether most of these points would be within reach with x and y exchanged."""
        points = points[:, ::-1]
        usable = points[self.valid(points)]
        return bool(2 * (self.nearest(usable, reach).gaps <= reach).sum() > len(points))

    def valid(self, points: Floats) -> Array:
        """Say which points `nearest` accepts."""
        return np.asarray((np.abs(points) <= ((360, 90) if self.degrees else 1e150)).all(axis=1))

    def text(self, gap: float) -> str:
        """Return a distance for a message."""
        if not self.metric:
            return f"{gap:,.4g}" if gap < 1000 else f"{gap:,.0f}"
        return f"{gap:,.0f} m" if gap < 10_000 else f"{gap / 1000:,.0f} km"

    def _embedded(self, xy: Floats) -> Floats:
        """Return points between which straight lines are distances: degrees go on the globe."""
        if not self.degrees:
            return xy * (self._scale or 1)
        lon, lat = np.radians(xy).T
        normal = _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
        ring, height = normal * np.cos(lat), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(lat)
        return np.stack([ring * np.cos(lon), ring * np.sin(lon), height], axis=1)

    def _along_ground(self, chords: Floats) -> Floats:
        if not self.degrees:
            return chords
        return np.asarray(2 * _RADIUS * np.arcsin(np.minimum(chords / (2 * _RADIUS), 1)))

    def _usual_reach(self, graph: Graph) -> float:
        """A point beside a long link is far from both ends, so coarse networks reach farther."""
        spans = np.linalg.norm(np.subtract(*self._space[graph.ends.T]), axis=1)
        spans = spans[np.isfinite(spans)]
        extent = float(np.linalg.norm(np.ptp(self._space[self._placed], axis=0)))
        long_link = float(np.percentile(spans, 99)) if spans.size else 0.0
        return max(_LEAST_REACH if self.metric else extent / 10, long_link)


_snappers: WeakKeyDictionary[Graph, dict[str | None, Snapper]] = WeakKeyDictionary()


def snapper_of(graph: Graph, crs: str | None) -> Snapper:
    """Return the snapper of a graph whose coordinates are in `crs`. It lives with the graph."""
    made = _snappers.setdefault(graph, {})
    if crs not in made:
        made[crs] = Snapper(graph, crs)
    return made[crs]


def snap(graph: Graph, x: Any, y: Any) -> Any:
    """Do `Graph.snap`."""
    snapper = snapper_of(graph, graph.details.crs)
    points, single = _points(x, y)
    if not (valid := snapper.valid(points)).all():
        wanted = "a longitude and a latitude, in that order" if snapper.degrees else "finite"
        raise InputError(f"x and y are {points[valid.argmin()].tolist()}; they must be {wanted}")
    snapped = snapper.nearest(points, snapper.reach)
    if (far := snapped.gaps > snapper.reach).any():
        swapped = snapper.look_swapped(points[far], snapper.reach)
        warnings.warn(
            f"{far.sum():,} of the points lie far from the network, up to "
            f"{snapper.text(snapped.gaps.max())}; "
            + ("x and y look swapped" if swapped else "give them in the graph's own coordinates"),
            stacklevel=3,
        )
    names: list[Name] = graph.names.take(snapped.indices)
    return names[0] if single else names


def _points(x: Any, y: Any) -> tuple[Floats, bool]:
    try:
        xs, ys = (np.ma.filled(np.ma.asarray(each, np.float64), np.nan) for each in (x, y))
        if xs.shape == ys.shape and xs.ndim <= 1:
            return np.stack([xs.ravel(), ys.ravel()], axis=1), xs.ndim == 0
    except (TypeError, ValueError):
        pass
    raise InputError("x and y must be two numbers, or two flat sequences of numbers of one length")


def _measure(crs: str | None, centre: Floats) -> tuple[bool, float | None]:
    """Return whether coordinates are degrees, and else the true metres in one unit, if known."""
    if crs is None or crs.upper() in (LON_LAT, "OGC:CRS84"):
        return crs is not None, None
    try:
        import pyproj
    except ImportError:
        return False, None
    try:
        system = pyproj.CRS(crs)
        if system.is_geographic:
            return True, None
        back = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
        step = back.transform([centre[0], centre[0] + 1], [centre[1], centre[1]])
        metres = float(system.get_geod().line_length(*step))
    except (pyproj.exceptions.ProjError, AttributeError):  # a local system has no globe
        return False, None
    return False, metres if 0 < metres < math.inf else None


def _main_part(graph: Graph, placed: Array) -> Array:
    """Say which placed vertices are in a largest strongly connected part.

    Where links seldom form cycles, as in a feeder network, that part is a poor stand-in for the
    whole, and the largest weakly connected part takes its place.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    arcs = np.concatenate([graph.ends, graph.ends[graph.reverse_weights < np.inf, ::-1]])
    matrix = coo_array((np.ones(len(arcs), bool), arcs.T), shape=(graph.n, graph.n)).tocsr()

    def sizes(connection: str) -> Array:
        parts = connected_components(matrix, connection=connection)[1][placed]
        return np.asarray(np.bincount(parts)[parts])

    strong, weak = sizes("strong"), sizes("weak")
    chosen = strong if 2 * strong.max() >= weak.max() and strong.max() > 1 else weak
    return np.asarray(chosen == chosen.max())
