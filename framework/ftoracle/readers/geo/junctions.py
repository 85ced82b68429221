"""Cuts lines where they meet, and makes a vertex of each such place."""

from typing import NamedTuple

import numpy as np

from ftoracle.graph.components import components
from ftoracle.graph.snapping import point_tree
from ftoracle.host.reader import ReadOptions
from ftoracle.readers.columns import listing
from ftoracle.readers.geo.flat_lines import Lines, at_positions
from ftoracle.readers.geo.level_columns import Levels
from ftoracle.readers.geo.storeys import STOREY, kept_apart
from ftoracle.readers.geo.touches import distinct_places, touches_of
from ftoracle.support.arrays import Array, Floats
from ftoracle.support.text.file import Origin

ROUND_OFF = 0.001  # metres
_MOST_NEIGHBOURS = 100


class Junctions(NamedTuple):
    """Lines that meet only at their ends, and the vertices there."""

    lines: Lines
    spans: Floats
    """Shape (lines, 2): the fractions of the uncut line between which each one runs."""
    ends: Array
    """Shape (lines, 2): the vertices at the first and the last point."""
    places: Floats
    stacked: Array
    """Whether a vertex shares its place with one at another level."""


def reach_of(lines: Lines, tolerance: float | None) -> float:
    """Return how far apart two points may be, and still be one."""
    if tolerance is not None:
        return tolerance
    if lines.ground.crs is not None:
        return ROUND_OFF
    return 1e-12 * float(np.abs(lines.points).max())


def join(origin: Origin, lines: Lines, levels: Levels | None, options: ReadOptions) -> Junctions:
    """Join the lines that touch at one level, directly or through others.

    Vertices are numbered from 0: the ends of lines as those reach them, then the cuts.
    """
    reach = reach_of(lines, options.tolerance)
    tips = lines.bounds.size
    if options.tolerance:  # refuses a wild one before it is searched with
        place_groups(origin, lines, lines.tips.reshape(-1, 2), reach)
    positions, places = touches_of(lines, reach, options.split_lines)
    spots = place_groups(origin, lines, places, reach)
    kept = _without_repeats(lines, positions, spots, reach)
    positions, places, spots = positions[kept], places[kept], spots[kept]
    groups = kept_apart(lines, positions, spots, levels)
    stacked = np.bincount(spots[np.unique(groups, return_index=True)[1]])[spots] > 1
    alone = np.bincount(groups)[groups] == 1
    _report_levels(origin, lines, levels, places[stacked], places[:tips][(stacked & alone)[:tips]])
    kept = ~alone | (np.arange(len(groups)) < tips)
    positions, places, groups, stacked = positions[kept], places[kept], groups[kept], stacked[kept]
    _report_heights(origin, at_positions(lines.heights, positions), groups)
    junctions = cut_at(lines, positions, places, groups, stacked)
    _report_joining(origin, junctions, len(np.unique(groups[tips:])), options)
    return junctions


def cut_at(
    lines: Lines, positions: Floats, places: Floats, groups: Array, stacked: Array
) -> Junctions:
    """Cut the lines at all touches, the tips among them, and make a vertex of each group."""
    firsts, group = np.unique(groups, return_index=True, return_inverse=True)[1:]
    vertices, firsts = np.argsort(np.argsort(firsts))[group], np.sort(firsts)
    order = np.argsort(positions, kind="stable")
    a, b = order[:-1], order[1:]
    owners = lines.owners(positions)
    pairs = np.column_stack([a, b])[(owners[a] == owners[b]) & (positions[a] < positions[b])]
    fractions = lines.distances(positions) / np.maximum(lines.lengths[owners], 1e-100)
    fractions[positions == lines.bounds[owners, 1]] = 1
    pieces = lines if len(pairs) == len(lines.features) else lines.pieces(positions[pairs])
    return Junctions(pieces, fractions[pairs], vertices[pairs], places[firsts], stacked[firsts])


def place_groups(origin: Origin, lines: Lines, places: Floats, reach: float) -> Array:
    """Number the places alike that are within `reach`, directly or through others."""
    spots, spot = distinct_places(places)
    space = lines.ground.space(spots)
    tree, count = point_tree(space), len(space)
    around = tree.query_ball_point(space[:: count // 500 + 1], reach, return_length=True)
    if around.mean() > _MOST_NEIGHBOURS:
        raise origin.error(
            None, f"`tolerance={reach:g}` would join whole districts in one vertex; lower it"
        )
    pairs = tree.query_pairs(reach, output_type="ndarray")
    return components(count, pairs[:, 0], pairs[:, 1])[spot].astype(np.int64)


def _without_repeats(lines: Lines, positions: Floats, spots: Array, reach: float) -> Array:
    """Say which touches to keep: the tips, and one for each other visit of a line to a place."""
    order = np.argsort(positions, kind="stable")
    owners, distances = lines.owners(positions)[order], lines.distances(positions)[order]
    slack = 2 * reach + 1e-12 * lines.steps.sum()
    starts_visit = np.ones(len(order), bool)
    starts_visit[1:] = (
        (np.diff(owners) != 0) | (np.diff(spots[order]) != 0) | (np.diff(distances) > slack)
    )
    is_tip, visit = order < lines.bounds.size, np.cumsum(starts_visit) - 1
    kept = np.empty(len(order), bool)
    kept[order] = is_tip | (starts_visit & (np.bincount(visit, is_tip)[visit] == 0))
    return kept


def first_of(places: Floats) -> str:
    """Return how many places there are, and where the first one is."""
    x, y = places[0]
    return f"{len(distinct_places(places)[0]):,}, the first at {x:.9g}, {y:.9g}"


def _report_levels(
    origin: Origin, lines: Lines, levels: Levels | None, stacked: Floats, dead_ends: Floats
) -> None:
    reasons = [] if levels is None else [listing(levels.columns)]
    if not np.isnan(lines.heights).all():
        reasons.append("their heights")
    by = " or ".join(reasons)
    if len(stacked):
        origin.note(f"places where lines were kept apart, by {by}: {first_of(stacked)}")
    if len(dead_ends):
        origin.warn(
            f"lines that end on another, but at another level by {by}, and are not joined to it: "
            f"{first_of(dead_ends)}; correct the level if that is a junction"
        )


def _report_heights(origin: Origin, heights: Floats, groups: Array) -> None:
    low, high = np.full((2, groups.max() + 1), np.nan)
    np.fmin.at(low, groups, heights)
    np.fmax.at(high, groups, heights)
    if count := np.count_nonzero(high - low > STOREY):
        origin.note(
            f"vertices that join ends of different heights: {count:,}; "
            "where one line only passes over another, state that with `levels=(FROM, TO)`"
        )


def _report_joining(origin: Origin, junctions: Junctions, cuts: int, options: ReadOptions) -> None:
    lines, tolerance = junctions.lines, options.tolerance
    where = "cross or touch" if options.split_lines else "share an end"
    within = f", within {lines.ground.text(tolerance)}" if tolerance else ""
    origin.note(f"lines were joined where they {where}{within}; the vertices are numbered from 0")
    if cuts:
        origin.note(
            f"junctions inside a line, at which it was cut into links: {cuts:,}; "
            "`split_lines=False` joins only ends"
        )
    loops = np.equal(*junctions.ends.T) & (lines.tips[:, 0] != lines.tips[:, 1]).any(axis=1)
    if tolerance and loops.any():
        origin.note(f"lines that became loops, since their own ends were joined: {loops.sum():,}")
