"""Warns where lines were not joined, though they look as if they should be."""

import re
from collections.abc import Mapping

import numpy as np

from ftoracle.graph.components import components
from ftoracle.host.reader import ReadOptions
from ftoracle.readers.columns import listing
from ftoracle.readers.geo.junctions import Junctions, first_of, reach_of
from ftoracle.readers.geo.level_columns import Levels
from ftoracle.readers.geo.touches import feet_of
from ftoracle.readers.pairing import pair_keys
from ftoracle.readers.records.values import code_texts
from ftoracle.support.arrays import Array
from ftoracle.support.text.file import Origin
from ftoracle.tabular.vocabulary import words

_NEAR = 0.5  # metres
_JUNCTION = re.compile(
    r"node|junc|jnct|jct|\bjte\b|knoten|\b[vn]nk\b|n(?:oe|œ)ud|\bnod[oe]?\b|knoop|vertex|intersect"
)
_NO_IDS = re.compile(r"type|class|name|level|elev|count|degree|control|\b(?:[xyz]|lon|lat)\b")


def report_misses(
    origin: Origin, junctions: Junctions, levels: Levels | None, options: ReadOptions
) -> None:
    """Find the vertices that lie by a line, yet neither on an end of it nor a short link away."""
    lines, ends, places = junctions.lines, junctions.ends, junctions.places
    ground = lines.ground
    near = _NEAR if ground.crs else 1e-9 * float(np.ptp(places, axis=0).max())
    near = max(near, reach_of(lines, options.tolerance))
    vertex, line = feet_of(lines, places, near)[:2]
    short = pair_keys(ends[lines.lengths <= 2 * near])
    apart = ~junctions.stacked[vertex]
    for end in ends[line].T:
        apart &= (end != vertex) & ~np.isin(pair_keys(np.column_stack([vertex, end])), short)
    off_ground: Array = np.zeros(len(ends), bool)
    if levels is not None and levels.kind != "heights":
        off_ground = np.asarray(levels.values[lines.features].any(axis=1))
    vertex, line = vertex[apart], line[apart]
    by_tip = [ground.between(places[vertex], lines.tips[line, side]) <= near for side in (0, 1)]
    at_end = by_tip[0] | by_tip[1]
    if (on_middle := ~at_end & ~off_ground[line]).any():
        tell = origin.warn if options.split_lines is None else origin.note
        tell(
            "places where a line ends on the middle of another, and is not joined to it: "
            f"{first_of(places[np.sort(vertex[on_middle])])}; "
            f"`split_lines=True` with `tolerance={near:g}` joins them"
        )
    if at_end.any():
        tell = origin.warn if options.tolerance is None else origin.note
        tell(
            f"line ends that miss another by less than {ground.text(near)}: "
            f"{first_of(places[np.sort(vertex[at_end])])}; `tolerance={near:g}` joins them"
        )
    if options.split_lines is None and np.isnan(lines.heights).all():
        _report_crossings(origin, junctions, off_ground)


def _report_crossings(origin: Origin, junctions: Junctions, off_ground: Array) -> None:
    """A crossing is taken for a bridge. That is doubtful if no route leads from above to below."""
    import shapely

    ends, n = junctions.ends, len(junctions.places)
    part = components(n, ends[:, 0], ends[:, 1])[ends[:, 0]]
    loose = np.flatnonzero((part != np.bincount(part).argmax()) & ~off_ground)
    if not loose.size:
        return
    shapes = junctions.lines.shapes()
    a, b = shapely.STRtree(shapes).query(shapes[loose], "crosses")
    a = loose[a]
    if (doubtful := (part[a] != part[b]) & ~off_ground[b]).any():
        a, b = a[doubtful], b[doubtful]
        x, y = shapely.get_coordinates(shapely.intersection(shapes[a[0]], shapes[b[0]]))[0]
        origin.warn(
            "lines that cross another without a shared point, and that no route connects to it: "
            f"{len(np.unique(a)):,}, the first at {x:.9g}, {y:.9g}; `split_lines=True` makes every "
            "crossing a junction, and `split_lines=False` none"
        )


def report_junction_ids(origin: Origin, columns: Mapping[str, Array]) -> list[str]:
    """Warn of columns whose names speak of the junctions at each line's ends, and return them."""
    spaced = {name: " ".join(words(name)) for name in columns}
    names = [
        name for name, text in spaced.items() if _JUNCTION.search(text) and not _NO_IDS.search(text)
    ]
    values = {name: set(code_texts(columns[name])[0]) - {""} for name in names[:10]}
    found = [
        name
        for name, own in values.items()
        if len(own) > 1 and any(own & values[other] for other in values if other != name)
    ]
    if found:
        origin.warn(
            f"{listing(found)} may name the junctions, but the lines were joined by their "
            "coordinates; pass `from_column=` and `to_column=` to go by those columns"
        )
    return found
