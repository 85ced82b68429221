"""How `bilo` cuts a path into intervals. Saved files rely on it.

An interval of *level* j is a block of 2^j edges that starts a multiple of 2^j from the source.
Each edge takes the highest level, within the `Scale`, whose block leaves two whole blocks before
it and one after it. So intervals double from both ends of the path towards its middle.
"""

import math
from typing import NamedTuple

from ftoracle.paths.runtime.sharing import shared

FIRST, HOPS, PLACE = range(3)
"""A pair's first interval, its path's edges (0 if one interval serves all), and t's position."""


class Scale(NamedTuple):
    """The lowest and the highest level."""

    low: int
    high: int

    @classmethod
    def fitting(cls, n: int, sources: int) -> "Scale":
        """Return the levels that keep a pair's words within about n/|S| plus a few per level."""
        shortest = max(min(max(math.isqrt(n) // 8, 16), n // sources), 8)
        return cls(shortest.bit_length() - 1, max(shortest, sources).bit_length() - 1)

    @property
    def levels(self) -> int:
        """The number of levels."""
        return self.high - self.low + 1

    def most_intervals(self, hops: int) -> int:
        """Return a bound on the slots that a path of up to `hops` edges takes."""
        if self.low == self.high:
            return (hops >> self.low) + 1
        return 4 * (self.high - self.low) + max(hops >> self.high, 7) + 1


@shared
def interval_at(scale: Scale, hops: int, index: int) -> tuple[int, int]:
    """Return the slot and the level of the interval that holds edge `index` of a path.

    Slots rise along the path. Each level under the path's top one has two on either side of it.
    """
    low = scale.low
    if scale.high == low or hops >> low < 8:
        return index >> low, low
    top = min(math.frexp(float(hops))[1] - 3, scale.high)  # frexp gives the bit length
    from_target = math.frexp(float(hops - index))[1] - 1
    from_target -= (hops >> from_target) - (index >> from_target) < 2
    level = max(min(math.frexp(float(index))[1] - 2, from_target, top), low)
    block = index >> level
    if level == top or block < 4:
        return 2 * (level - low) + block, level
    last = 4 * (top - low) + (hops >> top)
    return last - 2 * (level - low) - ((hops >> level) - block), level
