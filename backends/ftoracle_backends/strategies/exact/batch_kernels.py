"""The batch form of `records.distance`.

A query is a chain of four reads that no cache holds, with arithmetic between them. So a *round* of
queries goes through that chain together, one link at a time. A loop that reads the tables does
little else, and starts to load what a later query needs. The arithmetic has loops of its own,
which compile to vector instructions. Branches on a query, which cannot be predicted, are avoided.
"""

from typing import Any

import numpy as np

from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.instructions import LANES, choose, last_lane, prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.trees.lookups import Queries
from ftoracle.plugin import Array, Floats
from ftoracle_backends.strategies.exact import records as layout
from ftoracle_backends.strategies.exact.records import AT, HIGH, KEPT, LOW, SHAPE, UNUSED, Cuts

vertex_record = helper(layout.vertex_record)
group_of = helper(layout.group_of)
ranked_record = helper(layout.ranked_record)
blocks_in = helper(layout.blocks_in)
slots_in = helper(layout.slots_in)
block_start = helper(layout.block_start)
value_index = helper(layout.value_index)
value_at = helper(layout.value_at)

_ROUND = 1024
_AHEAD = 64  # queries between starting to load something and reading it

COLUMNS = np.dtype(
    [
        (name, kind, _ROUND + _AHEAD)
        for name, kind in (
            # For each query of the round:
            ("place", "i8"),
            ("record", "i8"),  # at first its group in `ranks`,
            ("flags", "u4"),  # which holds this
            ("before", "u4"),  # and this
            # For each of those that need a step:
            ("query", "i4"),
            ("position", "i4"),  # later counted from its block's fence
            ("at", "i8"),  # later the index of its block's first value
            ("shape", "u4"),
            ("first", "i8"),  # the part of the fence that is still to search, and then the block
            ("size", "i4"),
            ("long", "i4"),  # a list of those whose part is too long for one comparison
        )
    ]
)
"""Scratch for one round. The columns are longer than that, so that loops may look ahead."""


@kernel
def distances(cuts: Cuts, queries: Queries, scratch: Array, out: Floats) -> None:
    """Fill `out`. `scratch` is one record of `COLUMNS`."""
    columns = scratch[0]
    for start in range(0, len(out), _ROUND):
        stop = min(start + _ROUND, len(out))
        source, target, failed = queries
        some = Queries(source[start:stop], target[start:stop], failed[start:stop])
        _find_records(cuts, some, columns)
        count = _read_records(cuts, some, columns, out[start:stop])
        _shorten_fences(cuts, columns, count)
        _find_blocks(cuts, columns, count)
        _add_steps(cuts, columns, count, out[start:stop])


@helper
def _find_records(cuts: Cuts, queries: Queries, columns: Any) -> None:
    """Fill `place` and `record`, and start to load the places."""
    source, target, failed = queries
    place, record = columns["place"], columns["record"]
    flags, before = columns["flags"], columns["before"]
    for i in range(len(source)):
        place[i] = 2 * (source[i] * cuts.n + target[i])
        record[i] = group_of(cuts, wide(source[i]), wide(failed[i]))
    if cuts.groups == 0:
        for i in range(len(source)):
            prefetch(cuts.places, place[i])
            record[i] = vertex_record(cuts, wide(source[i]), wide(failed[i]))
        return
    for i in range(len(source)):
        prefetch(cuts.places, place[i])
        prefetch(cuts.ranks, record[i + _AHEAD])
        flags[i], before[i] = cuts.ranks[record[i]], cuts.ranks[record[i] + 1]
    for i in range(len(source)):
        row = source[i] * cuts.n
        record[i] = ranked_record(row, wide(flags[i]), wide(before[i]), wide(failed[i]))


@helper
def _read_records(cuts: Cuts, queries: Queries, columns: Any, out: Floats) -> int:
    """Write the intact distances, or infinity if that is certain; return how many need a step."""
    fields, count = cuts.records, ZERO
    for i in range(min(len(out), _AHEAD)):
        prefetch(fields, columns["record"][i])
    for i in range(len(out)):
        prefetch(fields, columns["record"][i + _AHEAD])
        place, record = columns["place"][i], columns["record"][i]
        dist, position = cuts.places[place], int(cuts.places[place + 1])
        low, high = wide(fields[record + LOW]), wide(fields[record + HIGH])
        at, shape = cuts.base[queries.source[i]] + fields[record + AT], fields[record + SHAPE]
        if cuts.groups == 0:
            kept = wide(fields[record + KEPT])
            dist, low = np.inf if low <= position < kept else dist, kept
        out[i] = dist
        columns["query"][count], columns["position"][count] = i, position
        columns["at"][count], columns["shape"][count] = at, shape
        count += (low <= position) & (position < high)
    return count


@helper
def _shorten_fences(cuts: Cuts, columns: Any, count: int) -> None:
    """Fill `first` and `size` with at most `LANES` entries of the fence that hold the position."""
    first, size, long, waiting = columns["first"], columns["size"], columns["long"], ZERO
    for i in range(count):
        size[i] = blocks_in(wide(columns["shape"][i]))
        first[i] = columns["at"][i] - size[i]
    for i in range(count):
        prefetch(cuts.words, first[i] + (size[i] >> 1))
        long[waiting] = i
        waiting += size[i] > LANES
    while waiting:
        halved, waiting = waiting, ZERO
        for turn in range(halved):
            i = long[turn]
            half = size[i] >> 1
            middle, left = first[i] + half, size[i] - half
            start = choose(cuts.words[middle] <= columns["position"][i], middle, first[i])
            prefetch(cuts.words, start + (left >> 1))
            first[i], size[i], long[waiting] = start, left, i
            waiting += left > LANES


@helper
def _find_blocks(cuts: Cuts, columns: Any, count: int) -> None:
    """Search what is left of each fence, and turn the columns to the block that is found."""
    first, size, position, at = (
        columns["first"],
        columns["size"],
        columns["position"],
        columns["at"],
    )
    for i in range(min(count, _AHEAD)):
        _load_lanes(cuts.words, first[i])
    for i in range(count):
        _load_lanes(cuts.words, first[i + _AHEAD])
        entry = first[i] + last_lane(cuts.words, first[i], size[i], position[i])
        first[i], position[i] = entry, position[i] - cuts.words[entry]
    for i in range(count):
        shape = wide(columns["shape"][i])
        block = first[i] - at[i] + blocks_in(shape)
        start, slots = block_start(at[i], shape, block), slots_in(shape, block)
        first[i], size[i], at[i] = start, slots, value_index(start, shape, slots, ZERO)
        position[i] = min(position[i], UNUSED - 1)


@helper
def _add_steps(cuts: Cuts, columns: Any, count: int, out: Floats) -> None:
    """Search each block, and add the extra distance of its step."""
    first, at, shape = columns["first"], columns["at"], columns["shape"]
    for i in range(min(count, _AHEAD)):
        _load_lanes(cuts.halves, first[i])
    for i in range(count):
        _load_lanes(cuts.halves, first[i + _AHEAD])
        at[i] += last_lane(cuts.halves, first[i], columns["size"][i], columns["position"][i])
        prefetch(cuts.halves, at[i] << (shape[i] & 3))
    for i in range(count):
        out[columns["query"][i]] += value_at(cuts, at[i], wide(shape[i]))


@helper
def _load_lanes(array: Array, index: int) -> None:
    """Start to load what `last_lane` will compare."""
    prefetch(array, index)
    prefetch(array, index + LANES - 1)
