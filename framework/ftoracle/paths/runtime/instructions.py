"""Processor instructions that numba has no name for, and the compiled forms of `sharing`."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, overload

from ftoracle.paths.runtime import sharing
from ftoracle.support.arrays import CACHE_LINE, Array

INLINED = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
"""numba's options for a plain function that compiled code calls."""

LANES = 16


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        call = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(call, [address, flag(0), flag(3), flag(1)])  # read, keep, data
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
"""Start loading the element at a flat index. Any index is safe."""


def _choose(typing_context: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    kind = typing_context.unify_types(chosen, otherwise)
    return kind(numba.boolean, kind, kind), generate


choose: Callable[[bool, Any, Any], Any] = intrinsic(_choose)
"""Return `chosen if condition else otherwise`, which the compiler may not turn into a branch."""


def _last_lane(typing_context: Any, array: Any, first: Any, size: Any, wanted: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, index, count, value = arguments
        vector, word = ir.VectorType(ir.IntType(array.dtype.bitwidth), LANES), ir.IntType(64)
        data = context.make_array(array)(context, builder, values).data
        address = builder.bitcast(builder.gep(data, [index]), vector.as_pointer())
        one = builder.insert_element(vector(None), value, ir.IntType(32)(0))
        everywhere = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), LANES)(None))
        compare = builder.icmp_signed if array.dtype.signed else builder.icmp_unsigned
        greater = compare(">", builder.load(address, align=1), everywhere)
        bits = builder.zext(builder.bitcast(greater, ir.IntType(LANES)), word)
        bits = builder.or_(bits, builder.shl(word(1), count))
        return builder.sub(builder.cttz(bits, cgutils.true_bit), word(1))

    return numba.int64(array, numba.intp, numba.int64, array.dtype), generate


last_lane: Callable[[Array, int, int, int], int] = intrinsic(_last_lane)
"""`last_lane(values, first, size, wanted)` is `last_at_most` less `first`, in one comparison.

The size is at most `LANES`, and that many elements must exist.
"""


def _load_ahead(array: Any, start: Any, stop: Any) -> Any:
    per_line = CACHE_LINE * 8 // array.dtype.bitwidth

    def compiled(array: Any, start: Any, stop: Any) -> Any:
        for index in range(start, stop + per_line - 1, per_line):
            prefetch(array, index)

    return compiled


def _last_at_most(values: Any, first: Any, size: Any, wanted: Any) -> Any:
    def compiled(values: Any, first: Any, size: Any, wanted: Any) -> Any:
        while size > LANES:
            half = size >> 1
            first, size = choose(values[first + half] <= wanted, first + half, first), size - half
        return first + last_lane(values, first, size, wanted)

    return compiled


overload(sharing.is_compiled, jit_options=INLINED)(lambda: lambda: True)
overload(sharing.load_ahead, jit_options=INLINED)(_load_ahead)
overload(sharing.last_at_most, jit_options=INLINED)(_last_at_most)
