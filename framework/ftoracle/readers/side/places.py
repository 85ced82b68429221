"""Places in any reference system, to the graph's coordinates and on to its vertices."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.graph.snapping import LON_LAT, Snapper, snapper_of
from ftoracle.readers.geo.libraries import library
from ftoracle.readers.side.setting import Side
from ftoracle.support.arrays import Floats, Indices
from ftoracle.support.text.file import Origin
from ftoracle.support.units import counted


def look_like_degrees(points: Floats) -> bool:
    """Say whether all known points could be a longitude and a latitude, in either order."""
    return not (np.abs(points) > 180).any()


class Projection:
    """Takes points from their own system, which may be unknown, to the graph's."""

    def __init__(self, graph: Graph, origin: Origin, crs: str | None, points: Floats) -> None:
        """`points` are some of them, by which a system that is not stated is told."""
        self._origin, self.crs, self._given = origin, graph.details.crs, crs
        own = graph.details.points if graph.coordinates is None else graph.coordinates
        if own is None:
            raise origin.error(
                None,
                "this gives places, but the graph has no coordinates; add --coordinates FILE, "
                "or name vertices instead (in a table, in a column headed 'vertex')",
            )
        graph_fits, points_fit = look_like_degrees(own), look_like_degrees(points)
        if crs is None:
            if self.crs and points_fit and not graph_fits:
                self._given = LON_LAT
                origin.note("the places were read as longitude and latitude")
        elif self.crs is None:
            self._without_system(graph_fits, points_fit)
        elif crs == LON_LAT and not points_fit and not graph_fits:
            self._given = None
            origin.note("the places are not degrees, and were read in the graph's own system")

    def _without_system(self, graph_fits: bool, points_fit: bool) -> None:
        if graph_fits and (self._given == LON_LAT or not points_fit):
            self.crs = LON_LAT
        elif points_fit and not graph_fits:
            raise self._origin.error(
                None,
                "the places are degrees, but the graph's coordinates are not, and their system "
                "is unknown; give x,y in the graph's own, or --coordinates with lon,lat",
            )
        else:
            self._origin.note("the graph has no reference system, and is taken to share this one")

    @property
    def moves(self) -> bool:
        """Whether the two systems differ."""
        return None not in (self._given, self.crs) and self._given != self.crs

    def __call__(self, points: Floats) -> Floats:
        """Return the points in the graph's coordinates, infinite where they have none there."""
        if not self.moves:
            return points.copy()
        pyproj = library("pyproj", self._origin)
        try:
            change = pyproj.Transformer.from_crs(self._given, self.crs, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise self._origin.error(
                None, "its reference system cannot be turned into the graph's; save it in that one"
            ) from None
        return np.stack(change.transform(*points.T.tolist()), axis=1)


class Placer:
    """Snaps the places of one file, piece by piece, and reports on them all."""

    def __init__(self, side: Side, origin: Origin, crs: str | None) -> None:
        self._side, self._origin, self._crs = side, origin, crs
        self._ready: tuple[Projection, Snapper] | None = None
        self._gaps: list[Any] = []
        self._aside = 0

    def indices(self, points: Floats, lines: Sequence[int | None]) -> Indices:
        """Return the vertex of each place, all of which must be near the network."""
        if not len(points):
            return np.empty(0, np.int32)
        if self._ready is None:
            project = Projection(self._side.graph, self._origin, self._crs, points)
            self._ready = project, snapper_of(self._side.graph, project.crs)
        project, snapper = self._ready
        reach = snapper.reach if self._side.max_snap is None else self._side.max_snap
        moved, gaps = project(points), np.full(len(points), np.inf)
        valid = snapper.valid(moved)
        snapped = snapper.nearest(moved[valid], reach)
        gaps[valid] = snapped.gaps
        if (far := np.flatnonzero(~valid | (gaps > reach))).size:
            other_way = project(points[far, ::-1])[:, ::-1]
            swapped = snapper.look_swapped(other_way, max(reach, snapper.reach))
            swapped = swapped and bool(np.median(gaps[far]) > snapper.reach)
            cause = _too_far(snapper, points[far[0]], gaps[far], reach, swapped)
            raise self._origin.error(lines[far[0]], cause)
        self._gaps.append(gaps.astype(np.float32))
        self._aside += int(snapped.aside.sum())
        return snapped.indices

    def report(self, vertex: Name | None = None) -> None:
        """Say how far the places were moved, or the only one to `vertex`."""
        if self._ready is None:
            return
        gaps, text = np.concatenate(self._gaps), self._ready[1].text
        self._origin.note(
            f"{counted(len(gaps), 'place')} snapped to the network; the median distance is "
            f"{text(float(np.median(gaps)))}, and the greatest {text(float(gaps.max()))}"
            if vertex is None
            else f"snapped to the vertex {vertex}, {text(float(gaps[0]))} away"
        )
        if self._aside:
            self._side.warn(
                self._origin,
                f"{counted(self._aside, 'place')} snapped outside the largest connected part, "
                "which is too far away; few routes may lead there",
            )


def _too_far(snapper: Snapper, point: Floats, gaps: Floats, reach: float, swapped: bool) -> str:
    where = f"the place {point[0]:.9g}, {point[1]:.9g}"
    if np.isfinite(gaps[0]):
        cause = f"{where} is {snapper.text(gaps[0])} from the network, "
        cause += f"beyond the --max-snap of {snapper.text(reach)}"
    else:
        cause = f"{where} has no position in the graph's reference system"
    if len(gaps) > 1:
        cause += f" ({counted(len(gaps), 'place')} in all are too far)"
    if swapped:
        return f"{cause}; longitude and latitude look swapped: x is the longitude, and comes first"
    if not np.isfinite(gaps).all():
        return f"{cause}; check the coordinates and their system"
    return f"{cause}; correct or remove it, or pass --max-snap {np.ceil(gaps.max()):.0f}"
