"""Which points lie beyond the edge of a network, such as an extract of a larger map."""

from typing import Any

import numpy as np

from ftoracle.graph.components import components
from ftoracle.graph.snapping import Snapper, point_tree
from ftoracle.support.arrays import Array, Floats

_MARGINS_IN_REACH = 8


def margin_of(snapper: Snapper) -> float:
    """Return how far from the outermost links a place still counts as theirs."""
    lengths = snapper.lengths[snapper.lengths > 0]
    usual_link = float(np.quantile(lengths, 0.5, method="lower")) if lengths.size else 0.0
    return max(snapper.reach / _MARGINS_IN_REACH, usual_link / 2)


def beyond_edge(snapper: Snapper, points: Floats, gaps: Floats) -> Array:
    """Say which points are neither within the margin of a link nor surrounded by the network.

    `gaps` are their distances to a vertex. The outside is all that can be entered from afar
    through an opening wider than twice the snapper's reach. So a park or a farm between roads is
    inside, and the space between two roads that stick far out of an extract is not.
    """
    margin, yardstick = margin_of(snapper), snapper.yardstick
    beyond = np.asarray((gaps > margin) & (gaps < np.inf))
    if not beyond.any():
        return beyond
    pieces = snapper.pieces(np.arange(snapper.graph.m), margin / 4)
    if not len(pieces.points):
        return np.zeros(len(points), bool)
    roads, space = yardstick.space(pieces.points), yardstick.space(points[beyond])
    doubtful = point_tree(roads).query(space, distance_upper_bound=margin)[0] == np.inf
    if doubtful.any():
        roads, space = _flattened(roads, space)
        doubtful[doubtful] = ~_surrounded(_thinned(roads, margin), space[doubtful], snapper.reach)
    beyond[beyond] = doubtful
    return beyond


def _flattened(roads: Floats, space: Floats) -> tuple[Floats, Floats]:
    """Lay points on the globe out on a plane, by direction and distance from the roads' middle."""
    centre = roads.mean(axis=0)
    if roads.shape[1] == 2:
        return roads - centre, space - centre
    up, *level = np.linalg.svd(centre[None])[2]
    up = up * np.sign(up @ centre)
    radius = float(np.linalg.norm(roads[0]))

    def flat(points: Floats) -> Floats:
        offsets = points @ np.transpose(level)
        sideways = np.maximum(np.linalg.norm(offsets, axis=1), 1e-9)
        return np.asarray(
            offsets * (radius * np.arctan2(sideways, points @ up) / sideways)[:, None]
        )

    return flat(roads), flat(space)


def _thinned(roads: Floats, cell: float) -> Floats:
    """Keep one point in each cell of a grid."""
    column, row = ((roads - roads.min(axis=0)) // cell).astype(np.int64).T
    return np.asarray(roads[np.unique(column * (row.max() + 1) + row, return_index=True)[1]])


def _surrounded(roads: Floats, points: Floats, reach: float) -> Array:
    from scipy.spatial import Delaunay, QhullError

    try:
        mesh = Delaunay(roads)
    except (QhullError, ValueError):  # one straight road surrounds nothing
        return np.zeros(len(points), bool)
    regions = _regions(mesh, 2 * reach)
    return np.asarray(regions[mesh.find_simplex(points)] != regions[-1])


def _regions(mesh: Any, opening: float) -> Array:
    """Number the triangles, joining those that share a long side. The last entry is the outside."""
    corners, count = mesh.points[mesh.simplices], len(mesh.simplices) + 1
    # The neighbour in column i lies opposite corner i, and is -1 beyond the hull.
    sides = np.linalg.norm(np.roll(corners, 1, axis=1) - np.roll(corners, 2, axis=1), axis=2)
    triangle, side = np.nonzero(sides > opening)
    return components(count, triangle, mesh.neighbors[triangle, side] % count)
