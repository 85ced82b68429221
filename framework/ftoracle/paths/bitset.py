"""Sets of small integers, 64 to a word."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ftoracle.paths.jit import helper
from ftoracle.support.arrays import Array


def new_bitset(size: int) -> Array:
    """Return an empty set for members below `size`."""
    return np.zeros(size // 64 + 2, np.int64)


@helper
def has(bits: Array, member: int) -> bool:
    """Whether `member` is in the set."""
    return bool((bits[member >> 6] >> (member & 63)) & 1)


@helper
def add(bits: Array, member: int) -> None:
    """Add one member."""
    bits[member >> 6] |= 1 << (member & 63)


@helper
def add_range(bits: Array, start: int, stop: int) -> None:
    """Add start..stop-1."""
    first, last = start >> 6, stop >> 6
    head, tail = -1 << (start & 63), ~(-1 << (stop & 63))
    if first == last:
        bits[first] |= head & tail
        return
    bits[first] |= head
    for word in range(first + 1, last):
        bits[word] = -1
    bits[last] |= tail


@helper
def clear(bits: Array, start: int, stop: int) -> None:
    """Empty a set whose members all lie in start..stop-1."""
    for word in range(start >> 6, (stop >> 6) + 1):
        bits[word] = 0


@helper
def next_member(bits: Array, start: int, stop: int) -> int:
    """Return the least member in start..stop-1, or `stop` if there is none."""
    word, last = start >> 6, stop >> 6
    rest = bits[word] & (-1 << (start & 63))
    while rest == 0 and word < last:
        word += 1
        rest = bits[word]
    member: int = (word << 6) + trailing_zeros(rest)
    return stop if rest == 0 or member > stop else member
