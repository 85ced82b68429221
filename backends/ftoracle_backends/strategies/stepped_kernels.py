"""The batch form of `stepped_lookups.distance`.

Memory latency is its whole cost. So it takes a round of queries through one table at a time, and
each pass starts to load what the next one reads.
"""

import numpy as np

from ftoracle.paths.jit import helper, kernel, prefetch, wide
from ftoracle.paths.lanes import LANES, first_greater
from ftoracle.paths.lookups import Queries
from ftoracle.plugin import Array, Floats
from ftoracle_backends.strategies import stepped_lookups
from ftoracle_backends.strategies.stepped_lookups import AT, HIGH, KEPT, LOW, SHAPE, UNUSED, Cuts

record_of = helper(stepped_lookups.record_of)
blocks_in = helper(stepped_lookups.blocks_in)
slots_in = helper(stepped_lookups.slots_in)
block_start = helper(stepped_lookups.block_start)
value_index = helper(stepped_lookups.value_index)
value_at = helper(stepped_lookups.value_at)

ROUND = 128  # queries: what they load stays in the first-level cache
PENDING = np.dtype([(name, "i8") for name in ("query", "position", "at", "shape", "slots")])
"""A query under way. `at` is its record, then its list, and then its block."""


@kernel
def distances(cuts: Cuts, queries: Queries, pending: Array, out: Floats) -> None:
    """Fill `out`. `pending` is scratch for one round."""
    source, target, failed = queries
    for first in range(0, len(out), len(pending)):
        stop = min(first + len(pending), len(out))
        for i in range(first, stop):
            pending[i - first]["at"] = record = record_of(cuts, wide(source[i]), wide(failed[i]))
            prefetch(cuts.records, record)
            prefetch(cuts.places, 2 * (source[i] * cuts.n + target[i]))
            later = min(i + len(pending), len(out) - 1)
            prefetch(cuts.ranks, 2 * (source[later] * cuts.groups + (failed[later] >> 5)))
        count = _keep_affected(cuts, queries, first, stop, pending, out)
        _find_blocks(cuts, pending, count)
        for k in range(count):
            query = pending[k]
            block, shape, slots = query["at"], query["shape"], query["slots"]
            slot = first_greater(cuts.halves, block, query["position"], (0, slots)) - 1
            out[query["query"]] += value_at(cuts, value_index(block, shape, slots, slot), shape)


@helper
def _keep_affected(
    cuts: Cuts, queries: Queries, first: int, stop: int, pending: Array, out: Floats
) -> int:
    """Write intact distances; return how many queries need a step, now first in `pending`."""
    count, records, kept = 0, cuts.records, LOW if cuts.groups else KEPT
    for i in range(first, stop):
        source, record, query = queries.source[i], pending[i - first]["at"], pending[count]
        place = 2 * (source * cuts.n + queries.target[i])
        position = int(cuts.places[place + 1])
        lost = (records[record + LOW] <= position) & (position < records[record + kept])
        out[i] = np.inf if lost else cuts.places[place]
        below = (records[record + kept] <= position) & (position < records[record + HIGH])
        at, shape = (
            (cuts.base[source] + records[record + AT]) * below,
            wide(records[record + SHAPE]),
        )
        query["query"], query["position"], query["at"], query["shape"] = i, position, at, shape
        count += below
        fence = blocks_in(shape) * below
        prefetch(cuts.words, at - 1)
        prefetch(cuts.words, at - LANES - LANES * (fence > LANES))
        if fence > 2 * LANES:
            for part in range(1, 5):
                prefetch(cuts.words, at - 2 * LANES - ((fence - 2 * LANES) * part >> 2))
    return count


@helper
def _find_blocks(cuts: Cuts, pending: Array, count: int) -> None:
    """Search each fence, and make the position one within the block."""
    for k in range(count):
        query = pending[k]
        at, shape, position = query["at"], query["shape"], query["position"]
        fence = at - blocks_in(shape)
        first, stop = fence, at
        while stop - first > 2 * LANES:
            middle = (first + stop) >> 1
            later = cuts.words[middle] <= position
            first, stop = first + (middle - first) * later, middle + (stop - middle) * later
        stop -= LANES * ((stop - first > LANES) & (cuts.words[stop - LANES] > position))
        window = stop - LANES
        lanes = max(first - window, 0), LANES
        entry = window + first_greater(cuts.words, window, position, lanes) - 1
        block, slots = block_start(at, shape, entry - fence), slots_in(shape, entry - fence)
        query["at"], query["slots"] = block, slots
        query["position"] = min(position - cuts.words[entry], UNUSED - 1)
        prefetch(cuts.halves, block)
        prefetch(cuts.halves, block + 2 * LANES - 1)
        prefetch(cuts.halves, block + slots + (slots << (shape & 3)) - 1)
