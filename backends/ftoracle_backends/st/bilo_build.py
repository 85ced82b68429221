"""Builds the tables of the `bilo` backend, storing only the entries that some path uses."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths import joined, narrowed, offsets
from ftoracle.paths.lookups import DEPTH, END, POSITION
from ftoracle.paths.preorder import climb
from ftoracle.paths.workspace import sorted_rows
from ftoracle.plugin import Array, BuildContext, Indices, Tables, Trees
from ftoracle_backends.bridges import find_bridges
from ftoracle_backends.hitting import hitting_set
from ftoracle_backends.st.bilo_kernels import Segments, first_edges, new_scratch, place_nodes


class _SourcePart(NamedTuple):
    """One source's share. A *segment* is the path between two consecutive separators."""

    counts: Array  # by target: its number of intervals
    segment: Array  # by interval
    worst: Array  # by interval
    upper: Array  # by segment: its upper separator
    lengths: Array  # by segment
    edges: Array  # the segments' edges, each from the top
    to_lower: Array  # beside `edges`


def build_tables(context: BuildContext, trees: Trees, targets: Indices, k: int) -> Tables:
    """Return the tables for intervals of at most k edges."""
    sources, n = len(context.sources), context.graph.n
    context.reserve(8 * sources * n, "bilo's places")
    is_separator = _separators(context, trees, targets, (k + 1) // 2)
    place = np.zeros((sources, n, 2), np.int32)
    parts = context.map(
        "paths to separators",
        lambda source: _source_part(context, trees, source, targets, is_separator, place[source]),
        range(sources),
    )
    counts, _, worst, upper, lengths, edges, to_lower = (
        joined(list(column)) for column in zip(*parts, strict=True)
    )
    earlier = offsets(np.array([len(part.upper) for part in parts]))
    segment = np.concatenate([part.segment + earlier[i] for i, part in enumerate(parts)])
    starts = offsets(lengths)

    # Sources share a row of `from_upper` where they share both a segment and a target.
    target = np.repeat(np.tile(np.arange(len(targets)), sources), counts)
    same = _first_equal(upper, starts, edges)[segment]
    keys, row = np.unique(target * len(upper) + same, return_inverse=True)
    row_target, row_segment = np.divmod(keys, max(len(upper), 1))
    row_starts = offsets(lengths[row_segment])
    segments = Segments(upper[row_segment], starts[row_segment], row_starts, edges)
    from_upper = _from_upper(context, targets, row_target, segments)
    rows = np.stack([row_starts[row], starts[segment]], axis=1)
    values = {"from_upper": narrowed(from_upper), "to_lower": to_lower, "worst": worst}
    common = np.result_type(*values.values())  # each mix of types would be compiled anew
    return {
        "place": place.astype(np.uint16) if place.max() < 2**16 else place,
        "first": offsets(counts)[:-1].reshape(sources, len(targets)),
        "rows": rows.astype(np.int32) if max(len(from_upper), len(edges)) < 2**31 else rows,
        **{name: table.astype(common, copy=False) for name, table in values.items()},
    }


def _separators(context: BuildContext, trees: Trees, targets: Indices, block: int) -> Array:
    """Hit each block of `block` depths on the S × T paths: any 2·block - 1 vertices hold one."""

    def blocks(source: int) -> Array:
        records = trees.records[source]
        depth = records[:, DEPTH]
        lowest = np.flatnonzero((depth > 0) & (depth % block == 0))
        below = np.sort(records[targets, POSITION])
        used = np.diff(np.searchsorted(below, records[lowest][:, [POSITION, END]])).ravel() > 0
        lengths = np.full(used.sum(), block)
        return _ancestors(trees.parents(source), lowest[used], lengths).reshape(-1, block)

    sets = joined(context.map("separators", blocks, range(len(context.sources))))
    is_separator = np.zeros(context.graph.n, bool)
    is_separator[hitting_set(sets, context.graph.n, context.checkpoint)] = True
    return is_separator


def _source_part(
    context: BuildContext,
    trees: Trees,
    source: int,
    targets: Indices,
    is_separator: Array,
    place: Array,
) -> _SourcePart:
    with context.workspace() as space:
        nodes = space.grow([context.sources[source]])
        rank, upper = np.empty((2, len(nodes)), np.int32)
        place_nodes(nodes, is_separator, rank, upper, place)
        positions = trees.records[source, targets, POSITION]
        reached = positions > 0
        positions, counts = positions[reached], np.zeros(len(targets), np.int64)
        counts[reached] = rank[positions] + 1
        lower, segment = np.unique(
            _ancestors(upper, positions, counts[reached]), return_inverse=True
        )
        depth = nodes["depth"]
        top = depth[upper[lower]]
        lengths = depth[lower] - top
        starts = offsets(lengths)
        context.reserve(24 * starts[-1] + 80 * len(segment), "bilo's intervals")
        to_lower, worst = np.zeros(starts[-1]), np.zeros(len(segment))
        first_interval = offsets(counts[reached])[:-1]
        space.fill(
            (sorted_rows(lower, starts[:-1] - top, top, depth - 1), to_lower),
            (sorted_rows(positions, first_interval, np.zeros(len(positions)), rank), worst),
        )
        edges = nodes["edge"][_ancestors(nodes["parent"], lower, lengths)]
        uppers = nodes["vertex"][upper[lower]]
    return _SourcePart(counts, segment, narrowed(worst), uppers, lengths, edges, narrowed(to_lower))


def _from_upper(
    context: BuildContext, targets: Indices, row_target: Array, rows: Segments
) -> Array:
    """Fill the rows of each target from its own tree, which is then dropped."""
    context.reserve(12 * rows.starts[-1], "bilo's table of first edges")
    extra = np.zeros(rows.starts[-1])
    is_bridge = find_bridges(context)
    bounds = np.searchsorted(row_target, np.arange(len(targets) + 1))

    def fill(target: int) -> None:
        row, stop = int(bounds[target]), int(bounds[target + 1])
        with context.workspace() as space:
            space.grow([targets[target]])
            scratch = new_scratch(context.graph.n, space.search.heap)
            while row < stop:
                context.checkpoint()
                row = first_edges(
                    space.graph, space.tree, scratch, rows, (row, stop), is_bridge, extra
                )

    context.map("paths from separators", fill, np.flatnonzero(np.diff(bounds)).tolist())
    return extra


def _first_equal(upper: Array, starts: Array, edges: Array) -> Array:
    """Return, for each segment, the first that has the same start and edges."""
    seen: dict[tuple[int, bytes], int] = {}
    spans = zip(upper.tolist(), starts[:-1].tolist(), starts[1:].tolist(), strict=True)
    found = [seen.setdefault((v, edges[a:b].tobytes()), i) for i, (v, a, b) in enumerate(spans)]
    return np.array(found, np.int64)


def _ancestors(parent: Array, lowest: Array, lengths: Array) -> Array:
    """Return the ragged rows of `climb`, end to end."""
    starts = offsets(lengths)
    out = np.empty(starts[-1], np.int32)
    climb(np.ascontiguousarray(parent), lowest.astype(np.int32), starts, out)
    return out
