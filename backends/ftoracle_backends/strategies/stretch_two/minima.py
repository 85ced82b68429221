"""The least value in any range of an array, in constant time and linear space.

The array is cut into blocks of 32. Within a block, a word of flags answers; across blocks, a table
of the least value in every run of 1, 2, 4, ... blocks does. That table has a level for each bit of
the number of blocks, and so no more entries than the array.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ftoracle.paths.runtime.sharing import shared
from ftoracle.plugin import Array, Indices

BLOCK = 32
_PADDING = np.iinfo(np.int32).max


class Minima(NamedTuple):
    """The `values`, padded to whole blocks, and their index.

    Bit i of `flags[j]` is set if value i of j's block is less than each later one up to j, and for
    j itself. `runs[level, b]` is the least value in the 2^level blocks from block b on.
    """

    values: Any
    flags: Any
    runs: Any


def index_minima(values: Indices) -> Minima:
    """Return the index of some values."""
    count = len(values) // BLOCK + 1
    blocks = np.full((count, BLOCK), _PADDING, np.int32)
    blocks.reshape(-1)[: len(values)] = values
    return Minima(blocks.reshape(-1), _flags(blocks).reshape(-1), _runs(blocks.min(axis=1)))


def minima_size(values: int) -> Minima:
    """Return the words that the index of so many values takes."""
    count = values // BLOCK + 1
    return Minima(count * BLOCK, count * BLOCK, count * count.bit_length())


def _flags(blocks: Array) -> Array:
    flags, unbeaten = np.empty(blocks.shape, np.uint32), np.zeros(blocks.shape, bool)
    for j in range(BLOCK):
        unbeaten &= blocks < blocks[:, j, None]
        unbeaten[:, j] = True
        flags[:, j] = np.packbits(unbeaten, axis=1, bitorder="little").view("<u4")[:, 0]
    return flags


def _runs(least: Array) -> Array:
    runs = np.tile(least, (len(least).bit_length(), 1))
    for level in range(1, len(runs)):
        half, shorter = 1 << (level - 1), runs[level - 1]
        runs[level, :-half] = np.minimum(shorter[:-half], shorter[half:])
    return runs


@shared
def least_in(minima: Minima, first: int, last: int) -> int:
    """Return the least of the values from `first` to `last`, both included. There is no loop.

    The lowest flag of a range's end, not counting those before its start, marks its least value.
    `flags & -flags` keeps that one bit, and `frexp` gives a number's length in bits.
    """
    values, first_block, last_block = minima.values, first // BLOCK, last // BLOCK
    flags = (0 + minima.flags[min(last, first | (BLOCK - 1))]) >> (first % BLOCK)
    least: int = values[first + math.frexp(float(flags & -flags))[1] - 1]
    if last_block > first_block:
        flags = 0 + minima.flags[last]
        least = min(least, values[last_block * BLOCK + math.frexp(float(flags & -flags))[1] - 1])
    if last_block > first_block + 1:  # two runs that may overlap cover the blocks in between
        level = math.frexp(float(last_block - first_block - 1))[1] - 1
        row = level * (len(values) // BLOCK)
        left, right = row + first_block + 1, row + last_block - (1 << level)
        least = min(least, minima.runs[left], minima.runs[right])
    return least
