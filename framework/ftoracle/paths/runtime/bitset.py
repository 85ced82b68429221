"""Sets of small integers, 64 to a word, that find a member's neighbours across long gaps."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from ftoracle.paths.runtime.unsigned import helper
from ftoracle.support.arrays import Array


class Bitset(NamedTuple):
    """Bit i of `summary` is set exactly where word i has a member."""

    words: Array
    summary: Array


def new_bitset(size: int) -> Bitset:
    """Return an empty set for members up to `size`."""
    return Bitset(np.zeros((size >> 6) + 2, np.int64), np.zeros((size >> 12) + 2, np.int64))


@helper
def has(bits: Bitset, member: int) -> bool:
    """Whether `member` is in the set."""
    return bool((bits.words[member >> 6] >> (member & 63)) & 1)


@helper
def add(bits: Bitset, member: int) -> None:
    """Add one member."""
    word = member >> 6
    bits.words[word] |= 1 << (member & 63)
    bits.summary[word >> 6] |= 1 << (word & 63)


@helper
def remove(bits: Bitset, member: int) -> None:
    """Remove one member."""
    word = member >> 6
    bits.words[word] &= ~(1 << (member & 63))
    bits.summary[word >> 6] &= ~((bits.words[word] == 0) << (word & 63))


@helper
def clear(bits: Bitset, start: int, stop: int) -> None:
    """Empty a set whose members all lie in start..stop."""
    for group in range(start >> 12, (stop >> 12) + 1):
        rest, bits.summary[group] = bits.summary[group], 0
        while rest:
            bits.words[(group << 6) + trailing_zeros(rest)] = 0
            rest &= rest - 1


@helper
def next_member(bits: Bitset, start: int, stop: int) -> int:
    """Return the least member in start..stop-1, or `stop` if there is none."""
    word = start >> 6
    rest = bits.words[word] & (-1 << (start & 63))
    if rest == 0:
        group = word >> 6
        later = bits.summary[group] & (-2 << (word & 63))
        while later == 0 and group < stop >> 12:
            group += 1
            later = bits.summary[group]
        if later == 0:
            return stop
        word = (group << 6) + trailing_zeros(later)
        rest = bits.words[word]
    member: int = (word << 6) + trailing_zeros(rest)
    return min(member, stop)


@helper
def later_in_word(bits: Bitset, member: int) -> int:
    """Return the word of a member, without that member and those before it."""
    later: int = bits.words[member >> 6] & (-2 << (member & 63))
    return later


@helper
def following(bits: Bitset, member: int, later: int, stop: int) -> tuple[int, int]:
    """Step through a set that does not change, more quickly than by `next_member`.

    Take a member and its `later_in_word`, and return the next member and its own. If there is none
    before `stop`, the member that is returned is at least `stop`.
    """
    if later:
        return (member & -64) + trailing_zeros(later), later & (later - 1)
    member = next_member(bits, member + 1, stop)
    return member, later_in_word(bits, member)


@helper
def last_member(bits: Bitset, limit: int) -> int:
    """Return the greatest member up to `limit`. There must be one."""
    word = limit >> 6
    rest = bits.words[word] & ~(-2 << (limit & 63))
    if rest == 0:
        group = word >> 6
        earlier = bits.summary[group] & ~(-1 << (word & 63))
        while earlier == 0:
            group -= 1
            earlier = bits.summary[group]
        word = (group << 6) + 63 - leading_zeros(earlier)
        rest = bits.words[word]
    member: int = (word << 6) + 63 - leading_zeros(rest)
    return member
