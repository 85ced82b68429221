"""Packs batches of steps into the lists and records that `records` reads."""

from typing import Any, NamedTuple

import numpy as np

from ftoracle import MemoryBudgetError
from ftoracle.paths import Arena
from ftoracle.paths.runtime.heap import ZERO
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.sweep.steps import Steps
from ftoracle.plugin import Array
from ftoracle_backends.strategies.exact import records as layout
from ftoracle_backends.strategies.exact.batch_kernels import (
    block_start,
    blocks_in,
    slots_in,
    value_index,
)
from ftoracle_backends.strategies.exact.records import AT, BLOCK, HIGH, KEPT, LOW, SHAPE, UNUSED

way_index = helper(layout.way_index)

LINE = 16  # words to a cache line
_LONG = 4 * BLOCK  # slots from which a list's blocks start on a line, for a few words of padding
_AHEAD = 8  # chains between starting to load a record and writing it
_MAX_WORDS = 2**32 - 1  # per source, since records are 32-bit


class Target(NamedTuple):
    """One source's records, and which of them belongs to the failure at each position."""

    records: Array
    rows: Array
    paths: bool


class _Lists(NamedTuple):
    words: Array
    halves: Array
    singles: Array
    doubles: Array


def pack(nodes: Array, steps: Steps, target: Target, earlier: int, arena: Arena) -> Array:
    """Return a batch's lists, in whole lines, and point its records at them, `earlier` words on."""
    placed = np.empty((len(steps.chains), 2), np.int64)
    widths = np.empty(steps.chains["stop"].max(initial=0), np.uint8)
    size = _place(steps, target.paths, widths, placed)
    if earlier + size > _MAX_WORDS:
        raise MemoryBudgetError("the steps of one source take more than 16 GiB, the most possible")
    words = arena.take(size + -size % LINE, np.int32)
    words[:] = -1
    lists = _Lists(words, words.view(np.uint16), words.view(np.float32), words.view(np.float64))
    _write(nodes, steps, placed, lists, target, earlier)
    return words


@kernel
def _place(steps: Steps, paths: bool, widths: Array, placed: Array) -> int:
    """Choose AT and SHAPE for each list, with its narrowest exact width; return the words used."""
    for step in range(len(widths)):
        extra = steps.extra[step]
        short = (extra == np.inf) | ((extra < UNUSED) & (extra == np.floor(extra)))
        widths[step] = (1 - short) + (np.float32(extra) != extra)
    used = 0
    for i in range(len(placed)):
        slots, width = _slots_and_width(steps, steps.chains[i], widths)
        shape = 4 * slots + width
        at = used + 2 * slots * paths + blocks_in(shape)
        at += -at & (LINE - 1 if slots >= _LONG else width >> 1)
        placed[i, 0], placed[i, 1], last = at, shape, blocks_in(shape) - 1
        value = value_index(block_start(at, shape, last), shape, slots_in(shape, last), slots - 1)
        used = (((value + 1) << width) + 1) >> 1
    return used


@helper
def _slots_and_width(steps: Steps, chain: Any, widths: Array) -> tuple[int, int]:
    first, stop, width = chain["first"], chain["stop"], ZERO
    for step in range(first, stop):
        width |= wide(widths[step])
    slots = ZERO
    end = _block_end(steps, first, stop)
    while end < stop:
        slots, first, end = slots + BLOCK, end, _block_end(steps, end, stop)
    return slots + stop - first, min(width, ZERO + 2)


@helper
def _block_end(steps: Steps, first: int, stop: int) -> int:
    """Return where a block's steps end. That is early if a start is too far from the first."""
    end = min(first + BLOCK, stop)
    while steps.start[end - 1] - steps.start[first] >= UNUSED:
        end -= 1
    return end


@kernel
def _write(
    nodes: Array, steps: Steps, placed: Array, out: _Lists, target: Target, earlier: int
) -> None:
    records, count = target.records, len(placed)
    for i in range(count):
        chain, at, shape = steps.chains[i], placed[i, 0], placed[i, 1]
        prefetch(target.rows, steps.chains[min(i + 2 * _AHEAD, count - 1)]["bottom"])
        soon = steps.chains[min(i + _AHEAD, count - 1)]["bottom"]
        prefetch(records, records.shape[1] * target.rows[soon])
        prefetch(nodes, soon)
        _write_list(steps, chain, (at, shape), out, target.paths)
        node, kept = wide(chain["bottom"]), wide(chain["kept"])
        while node >= chain["top"]:
            row = target.rows[node]
            records[row, LOW], records[row, HIGH] = node, nodes[node]["end"]
            records[row, AT], records[row, SHAPE] = earlier + at, shape
            if records.shape[1] > KEPT:
                records[row, KEPT] = kept
            node, kept = wide(nodes[node]["parent"]), node


@helper
def _write_list(steps: Steps, chain: Any, place: tuple[int, int], out: _Lists, paths: bool) -> None:
    """Write the fence and the blocks of one list, given its AT and SHAPE."""
    at, shape = place
    fences, first = at - blocks_in(shape), chain["first"]
    for block in range(blocks_in(shape)):
        count, fence = _block_end(steps, first, chain["stop"]) - first, steps.start[first]
        out.words[fences + block], starts = fence, block_start(at, shape, block)
        values = value_index(starts, shape, slots_in(shape, block), ZERO)
        for slot in range(count):
            out.halves[starts + slot] = steps.start[first + slot] - fence
            extra = steps.extra[first + slot]
            if shape & 3 == 0:
                out.halves[values + slot] = min(extra, float(UNUSED))
            elif shape & 3 == 1:
                out.singles[values + slot] = extra
            else:
                out.doubles[values + slot] = extra
        for slot in range(count if paths else 0):
            way = way_index(fences, BLOCK * block + slot)
            out.words[way], out.words[way + 1] = steps.seed[first + slot], steps.via[first + slot]
        first += count
