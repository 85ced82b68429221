"""Finds the places on lines where another line may join them."""

from typing import NamedTuple

import numpy as np

from ftoracle.graph.snapping import point_tree
from ftoracle.readers.geo.flat_lines import Lines, at_positions
from ftoracle.readers.pairing import pair_keys
from ftoracle.support.arrays import Array, Floats


class Touches(NamedTuple):
    """Positions on lines. Touches that have one place belong together."""

    positions: Floats
    places: Floats
    """Shape (k, 2). For a line that another one ends by, the place is that end."""


class Feet(NamedTuple):
    """Points that lie by a line, each with the nearest position on that line."""

    points: Array
    """Which of the points that were asked about."""
    lines: Array
    positions: Floats
    gaps: Floats


def touches_of(lines: Lines, reach: float, split: bool | None) -> Touches:
    """Return the two tips of every line, in order, followed by the touches in between.

    With `split` false there are none between. With None, there are the points that lines share,
    within `reach`. With true, there are also the places where lines cross or end on each other.
    """
    found = [Touches(lines.bounds.ravel().astype(np.float64), lines.tips.reshape(-1, 2))]
    if split is not False:
        found += [_shared_points(lines), _ends_by_lines(lines, reach, anywhere=bool(split))]
    if split:
        found.append(_crossings(lines))
    return Touches(*map(np.concatenate, zip(*found, strict=True)))


def distinct_places(places: Floats) -> tuple[Floats, Array]:
    """Return each place once, and the position of each given one among those."""
    as_one_number = np.ascontiguousarray(places).view(np.complex128).ravel()
    spots, found = np.unique(as_one_number, return_inverse=True)
    return np.column_stack([spots.real, spots.imag]), found


def feet_of(lines: Lines, places: Floats, reach: float) -> Feet:
    """Find the lines that pass within `reach` of each place, and do not end just there."""
    import shapely

    if not len(places):
        none = np.zeros(0, np.int64)
        return Feet(none, none, np.zeros(0), np.zeros(0))
    ground, shapes, dots = lines.ground, lines.shapes(), shapely.points(places)
    point, line = shapely.STRtree(shapes).query(dots, "dwithin", ground.radius(places, reach))
    for side in (0, 1):
        apart = (places[point] != lines.tips[line, side]).any(axis=1)  # spares most measuring
        point, line = point[apart], line[apart]
    positions = _located(lines, shapes, line, dots[point])
    gaps = ground.between(places[point], at_positions(lines.points, positions))
    near = gaps <= reach
    return Feet(point[near], line[near], positions[near], gaps[near])


def _shared_points(lines: Lines) -> Touches:
    """Find the inner points where lines part, or where one ends.

    Lines that share a whole stretch, as the two directions of a street may, do not part on it.
    """
    spots, spot = distinct_places(lines.points)
    is_step = spot[:-1] != spot[1:]
    is_step[lines.starts[1:-1] - 1] = False
    steps = np.sort(pair_keys(np.column_stack([spot[:-1], spot[1:]])[is_step]))
    steps = steps[np.diff(steps, prepend=-1) != 0]  # `np.unique` hashes, which is far slower here
    arms = np.bincount(np.append(steps >> 32, steps & 0xFFFFFFFF), minlength=len(spots))
    is_junction = arms > 2
    is_junction[spot[lines.bounds]] = True
    shared = is_junction[spot]
    shared[lines.bounds] = False
    return Touches(np.flatnonzero(shared).astype(np.float64), lines.points[shared])


def _ends_by_lines(lines: Lines, reach: float, anywhere: bool) -> Touches:
    """Find where a line ends within `reach` of a point of another, or of `anywhere` on it."""
    tips = distinct_places(lines.tips.reshape(-1, 2))[0]
    if not anywhere:
        tips = tips[_near_inner_points(lines, tips, reach)]
    feet = feet_of(lines, tips, reach)
    places, corners = tips[feet.points], feet.positions.round()
    by_corner = lines.ground.between(places, at_positions(lines.points, corners)) <= reach
    kept = by_corner | anywhere
    for side in (0, 1):  # an end that is near the other line's own end joins that
        kept &= lines.ground.between(places, lines.tips[feet.lines, side]) > reach
    return Touches(np.where(by_corner, corners, feet.positions)[kept], places[kept])


def _near_inner_points(lines: Lines, places: Floats, reach: float) -> Array:
    """Say which places may be within `reach` of an inner point. Most are not, and need no more."""
    tree = point_tree(np.delete(lines.points, lines.bounds.ravel(), axis=0))
    radius = lines.ground.radius(places, reach)
    gaps = tree.query(places, distance_upper_bound=2 * radius.max() + 1e-100)[0]
    return np.asarray(gaps <= 2 * radius)


def _crossings(lines: Lines) -> Touches:
    import shapely

    shapes = lines.shapes()
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    a, b = a[a < b], b[a < b]
    parts, pair = shapely.get_parts(shapely.intersection(shapes[a], shapes[b]), return_index=True)
    is_point = shapely.get_type_id(parts) == shapely.GeometryType.POINT
    dots, pair = np.tile(parts[is_point], 2), pair[is_point]
    positions = _located(lines, shapes, np.append(a[pair], b[pair]), dots)
    return Touches(positions, shapely.get_coordinates(dots))


def _located(lines: Lines, shapes: Array, line: Array, dots: Array) -> Floats:
    """Return the position on each of these lines that is nearest to a dot."""
    import shapely

    steps = np.append(np.hypot(*np.diff(lines.points, axis=0).T), 0)
    steps[lines.starts[1:] - 1] = 0
    round_off = 1e-14 * (steps.sum() + np.abs(lines.points).max())
    with np.errstate(invalid="ignore"):  # a line of no length
        distances = np.nan_to_num(shapely.line_locate_point(shapes[line], dots))
    return lines.positions(line, distances, steps, round_off)
