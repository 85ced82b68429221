"""Unpacks a few lists of steps, to guide the search for one target under a closure."""

from ftoracle.paths.repair.guidance import MOST_FLOORS, Floors
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import admit_shared, wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle_backends.strategies.exact.batch_kernels import (
    block_start,
    blocks_in,
    slots_in,
    value_at,
    value_index,
)
from ftoracle_backends.strategies.exact.records import (
    AT,
    HIGH,
    LOW,
    SHAPE,
    UNUSED,
    Cuts,
    extra_at,
    record_of,
)

admit_shared()

_LONGEST = 2**14  # slots; unpacking more would take longer than most searches without them


@kernel
def fill_floors(cuts: Cuts, floors: Floors, source: int, edges: int, target: int) -> None:
    """Unpack the lists of those among so many `floors.edges` that delay a position most."""
    if edges > MOST_FLOORS:
        _move_worst_first(cuts, floors, source, edges, target)
    count = 0
    for i in range(min(edges, MOST_FLOORS)):
        record = record_of(cuts, source, wide(floors.edges[i]))
        if 0 < cuts.records[record + SHAPE] >> 2 <= _LONGEST:
            floors.first[count + 1] = _unpack(cuts, source, record, floors, floors.first[count])
            count += 1
    floors.lists[0] = count


@helper
def _move_worst_first(cuts: Cuts, floors: Floors, source: int, edges: int, target: int) -> None:
    delays = floors.extra  # which is not yet in use
    for i in range(edges):
        record = record_of(cuts, source, wide(floors.edges[i]))
        is_affected = cuts.records[record + LOW] <= target < cuts.records[record + HIGH]
        delays[i] = extra_at(cuts, source, record, target) if is_affected else 0.0
    for place in range(MOST_FLOORS):
        worst = place
        for i in range(place + 1, edges):
            if delays[i] > delays[worst]:
                worst = i
        floors.edges[place], floors.edges[worst] = floors.edges[worst], floors.edges[place]
        delays[worst] = delays[place]


@helper
def _unpack(cuts: Cuts, source: int, record: int, floors: Floors, used: int) -> int:
    """Append a record's steps, between steps of zero for the positions before and after.

    The failures of a chain share the list of the topmost, so it is cut to this one's positions.
    """
    low, high = wide(cuts.records[record + LOW]), wide(cuts.records[record + HIGH])
    at, shape = cuts.base[source] + cuts.records[record + AT], wide(cuts.records[record + SHAPE])
    floors.start[used], floors.extra[used] = 0, 0.0
    used += 1
    for block in range(blocks_in(shape)):
        fence, first = cuts.words[at - blocks_in(shape) + block], block_start(at, shape, block)
        prefetch(cuts.halves, block_start(at, shape, block + 8))
        slots = slots_in(shape, block)
        for slot in range(slots):
            if cuts.halves[first + slot] != UNUSED:
                floors.start[used] = min(max(fence + wide(cuts.halves[first + slot]), low), high)
                floors.extra[used] = value_at(cuts, value_index(first, shape, slots, slot), shape)
                used += 1
    floors.start[used], floors.extra[used] = high, 0.0
    return used + 1
