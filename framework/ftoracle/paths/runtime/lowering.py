"""Writes LLVM's code for kernels as numba does, but less of it.

Compiling takes time in proportion to that code, and most of numba's is bookkeeping that LLVM then
removes again: copies of every array's description, and of every variable that goes out of use.
"""

import operator
from collections import Counter
from typing import Any

from numba import types
from numba.core import ir, lowering
from numba.np import arrayobj


class LeanLower(lowering.Lower):  # type: ignore[misc]
    """For code that counts no references."""

    wraps_around = True
    """Whether a negative index counts from the end, as in Python."""

    def init(self) -> None:
        super().init()
        blocks = self.func_ir.blocks
        assigned = {label: _assigned_in(block) for label, block in blocks.items()}
        counts = Counter(name for names in assigned.values() for name in names)
        # What the first block sets for good, such as an argument, needs no place on the stack.
        self._constants = dict.fromkeys(name for name in assigned[min(blocks)] if counts[name] == 1)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._constants:
            self._constants[name] = value
        else:
            super().storevar(value, name, argidx)

    def loadvar(self, name: str) -> Any:
        return self._constants[name] if name in self._constants else super().loadvar(name)

    def lower_binop(self, result: Any, expr: Any, operation: Any) -> Any:
        """Do not look for a special form of an operation on a constant. Only powers have one."""
        if operation not in (operator.pow, operator.ipow):
            expr.static_lhs = expr.static_rhs = ir.UNDEFINED
        return super().lower_binop(result, expr, operation)

    def lower_getitem(self, result: Any, expr: Any, array: Any, index: Any, signature: Any) -> Any:
        if (address := self._address(array, index, signature)) is None:
            return super().lower_getitem(result, expr, array, index, signature)
        item = arrayobj.load_item(self.context, self.builder, signature.args[0], address)
        return self.context.cast(self.builder, item, signature.return_type, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if (address := self._address(array, index, signature)) is None:
            return super().lower_setitem(array, index, value, signature)
        kind, _, given = signature.args
        item = self.context.cast(self.builder, self._cast_var(value, given), given, kind.dtype)
        return arrayobj.store_item(self.context, self.builder, kind, item, address)

    def _address(self, array: Any, index: Any, signature: Any) -> Any:
        """Return the address of one element of a contiguous array, or None for anything else."""
        kind, index_kind = signature.args[:2]
        is_tuple = isinstance(index_kind, types.BaseTuple)
        kinds = tuple(index_kind) if is_tuple else (index_kind,)
        if (
            not isinstance(kind, types.Array)
            or kind != self.typeof(array.name)
            or (kind.layout, kind.ndim) != ("C", len(kinds))
            or not all(isinstance(each, types.Integer) for each in kinds)
            or self.context.enable_boundscheck
        ):
            return None
        context, builder = self.context, self.builder
        model, given = context.data_model_manager[kind], self._cast_var(index, index_kind)
        described, offset = self.loadvar(array.name), None
        for axis, each in enumerate(kinds):
            place = builder.extract_value(given, axis) if is_tuple else given
            place = context.cast(builder, place, each, types.intp if each.signed else types.uintp)
            if axis or (each.signed and self.wraps_around):
                size = builder.extract_value(described, [model.get_field_position("shape"), axis])
            if each.signed and self.wraps_around:
                is_negative = builder.icmp_signed("<", place, place.type(0))
                place = builder.select(is_negative, builder.add(place, size), place)
            offset = builder.add(builder.mul(offset, size), place) if axis else place
        return builder.gep(model.get(builder, described, "data"), [offset])


def _assigned_in(block: Any) -> list[str]:
    return [each.target.name for each in block.find_insts(ir.Assign)]


class UnsignedLower(LeanLower):
    """The same, for code in which no index is ever negative."""

    wraps_around = False
