"""The layout of the stepped strategies' tables, and one query in it. See docs/file-format.md.

A query reads four places: the target's distance and position, the failure's record, the *fence*
of its list of steps, and one *block* of that list. Saved files rely on every constant here.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ftoracle.paths.runtime.sharing import is_compiled, last_at_most, load_ahead, shared
from ftoracle.plugin import Array, Tables

LOW, HIGH, AT, SHAPE, KEPT = range(5)
"""A record. The failure affects the positions LOW..HIGH-1, and a vertex cuts off those below KEPT.

The list's blocks start at the word AT. SHAPE is 4 × its slots + its `width`.
"""

BLOCK = 16  # slots: their 2-byte starts, counted from the block's fence, and then their values
UNUSED = 0xFFFF  # the start of an empty slot, and infinity as a 2-byte value
GROUP = 32  # edges to a word of flags
_SHORT = 512  # words that load together in about the time of two that wait for each other
_SECTION = 8  # groups from one entry of the outline to the next


class Cuts(NamedTuple):
    """The tables for failed edges, or for failed vertices, which have no `groups` of `ranks`."""

    places: Any
    ranks: Any
    outline: Any  # where the records of each section of groups start
    records: Any
    base: Any
    words: Any  # the lists, as integers of 4 bytes
    halves: Any  # the same memory, as values of width 0,
    singles: Any  # 1
    doubles: Any  # and 2
    n: int
    groups: int


def cuts_of(tables: Tables, vertices: bool) -> Cuts:
    """Return the view of the tables that answers for one kind of failure."""
    lists, ranks = tables["lists"], tables["ranks"]
    records: Array = tables["vertex_cuts" if vertices else "edge_cuts"]
    return Cuts(
        tables["places"],
        ranks,
        np.empty(0, np.uint32) if vertices else _outline(ranks, records.shape[1]),
        records,
        tables["base"],
        lists,
        lists.view(np.uint16),
        lists.view(np.float32),
        lists.view(np.float64),
        n=records.shape[1],
        groups=0 if vertices else ranks.shape[1],
    )


def _outline(ranks: Array, n: int) -> Array:
    """Return a summary of `ranks`, a sixteenth of its size, so that a cache may hold it."""
    sources, groups = np.divmod(np.arange(0, ranks.size // 2, _SECTION), ranks.shape[1])
    rows = np.append(n * sources + ranks[sources, groups, 1], n * len(ranks))
    return rows.astype(np.uint32)


def distance(cuts: Cuts, source: int, target: int, failed: int) -> float:
    """Return the intact distance, plus the extra distance of the step that holds the target."""
    if is_compiled() and cuts.groups:
        _load_likely_record(cuts, source, failed)
    place, record = 2 * (source * cuts.n + target), record_of(cuts, source, failed)
    dist: float = 0.0 + cuts.places[place]
    position = int(cuts.places[place + 1])
    if not cuts.records[record + LOW] <= position < cuts.records[record + HIGH]:
        return dist
    if cuts.groups == 0 and position < cuts.records[record + KEPT]:
        return math.inf
    return dist + extra_at(cuts, source, record, position)


@shared
def _load_likely_record(cuts: Cuts, source: int, edge: int) -> None:
    """Start to load an edge's record before `ranks` says where it is. Any guess is safe."""
    section, within = divmod(GROUP * source * cuts.groups + edge + 1, GROUP * _SECTION)
    first, last = cuts.outline[section] + 0, cuts.outline[section + 1] + 0
    likely = 4 * (first + (last - first) * within // (GROUP * _SECTION))
    load_ahead(cuts.records, likely - 12, likely + 20)


@shared
def extra_at(cuts: Cuts, source: int, record: int, position: int) -> float:
    """Return the extra distance of a position that the failure of a record affects."""
    at, shape = cuts.base[source] + cuts.records[record + AT], cuts.records[record + SHAPE] + 0
    if is_compiled():  # a short list is loaded whole, so that its block does not wait for its fence
        fence, end = at - blocks_in(shape), block_start(at, shape, blocks_in(shape)) >> 1
        load_ahead(cuts.words, fence, end if end - fence <= _SHORT else min(at, fence + _SHORT))
    slot = slot_of(cuts, at, shape, position)
    block = slot // BLOCK
    first = block_start(at, shape, block)
    return value_at(cuts, value_index(first, shape, slots_in(shape, block), slot), shape)


@shared
def record_of(cuts: Cuts, source: int, failed: int) -> int:
    """Return where a failure's record starts. Edges outside the tree, and -1, get an empty one."""
    if cuts.groups == 0:
        return vertex_record(cuts, source, failed)
    group = group_of(cuts, source, failed)
    return ranked_record(source * cuts.n, cuts.ranks[group], cuts.ranks[group + 1], failed)


@shared
def vertex_record(cuts: Cuts, source: int, vertex: int) -> int:
    """Return where a failed vertex's record starts."""
    return (KEPT + 1) * (source * cuts.n + vertex)


@shared
def group_of(cuts: Cuts, source: int, edge: int) -> int:
    """Return where `ranks` has an edge's word of flags, and then the tree edges before that."""
    return 2 * (source * cuts.groups + ((edge + 1) >> 5))


@shared
def ranked_record(row: int, flags: int, before: int, edge: int) -> int:
    """Return where an edge's record starts, given its group and the source's first record."""
    bit = (edge + 1) & (GROUP - 1)
    flags &= (2 << bit) - 1
    count = flags - (flags >> 1 & 0x55555555)
    count = (count & 0x33333333) + (count >> 2 & 0x33333333)
    count = ((count + (count >> 4) & 0x0F0F0F0F) * 0x01010101) >> 24 & 0xFF
    return 4 * (row + before + count) * (flags >> bit)


@shared
def slot_of(cuts: Cuts, at: int, shape: int, position: int) -> int:
    """Return the slot of the step that holds a position."""
    fence = at - blocks_in(shape)
    block = last_at_most(cuts.words, fence, at - fence, position) - fence
    first, offset = block_start(at, shape, block), position - cuts.words[fence + block]
    found = last_at_most(cuts.halves, first, slots_in(shape, block), min(offset, UNUSED - 1))
    return BLOCK * block + found - first


@shared
def blocks_in(shape: int) -> int:
    """Return the blocks of a list. Its fence, which ends at AT, has the first position of each."""
    return ((shape >> 2) + BLOCK - 1) >> 4


@shared
def slots_in(shape: int, block: int) -> int:
    """Return the slots of a block: all but the last are full."""
    return min((shape >> 2) - BLOCK * block, BLOCK)


@shared
def block_start(at: int, shape: int, block: int) -> int:
    """Return the index in `halves` of a block."""
    return 2 * at + block * (BLOCK + (BLOCK << (shape & 3)))


@shared
def value_index(first: int, shape: int, slots: int, slot: int) -> int:
    """Return the index of a slot's value, in the view of its width, given its block's start."""
    width = shape & 3
    return ((first + slots + (1 << width) - 1) >> width) + (slot & (BLOCK - 1))


@shared
def value_at(cuts: Cuts, index: int, shape: int) -> float:
    """Return an extra distance."""
    if shape & 3 == 0:
        return math.inf if cuts.halves[index] == UNUSED else 0.0 + cuts.halves[index]
    return 0.0 + cuts.singles[index] if shape & 3 == 1 else 0.0 + cuts.doubles[index]  # type: ignore[no-any-return]


def way_index(fence: int, slot: int) -> int:
    """Return the word of a step's seed, which its last non-tree arc follows. Paths need them."""
    return fence - 2 * (slot + 1)
