"""Searches one cache line of sorted 32-bit integers with a single vector comparison."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from ftoracle.paths.jit import helper
from ftoracle.support.arrays import Indices

LANES = 16


def _greater(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        vector = ir.VectorType(word, LANES)
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer())
        one = builder.insert_element(vector(None), arguments[2], word(0))
        everywhere = builder.shuffle_vector(one, one, vector(None))
        greater = builder.icmp_signed(">", builder.load(address, align=4), everywhere)
        return builder.zext(builder.bitcast(greater, ir.IntType(LANES)), ir.IntType(64))

    return numba.int64(array, numba.intp, numba.int32), generate


greater_lanes: Callable[[Indices, int, int], int] = intrinsic(_greater)
"""Return bit i set where `array[index + i] > value`. All `LANES` elements must exist."""


@helper
def last_at_most(greater: int, window: int, first: int, last: int) -> int:
    """Return the last of first..last whose bit is clear, or `first`. Bit 0 stands for `window`."""
    beyond = greater | 2 << (last - window)
    return first + int(trailing_zeros(beyond >> (first - window + 1)))
