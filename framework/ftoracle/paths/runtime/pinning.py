"""Passes a named tuple of arrays to compiled code as one address.

numba unpacks every array of every argument on every call, which takes longer than a lookup does.
So the places and lengths of the arrays are written down once, and a call passes where that is.
"""

from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import NativeValue, models, register_model, unbox


class Pinned(int):
    """The address of such a note. It keeps `tables` alive, and compiled code sees them instead.

    `tables` may be nested, and holds numbers and flat, contiguous arrays.
    """

    kind: Any
    """The type to compile for."""
    tables: Any
    _words: Any

    def __new__(cls, tables: Any) -> "Pinned":
        words = np.fromiter(_words_of(tables), np.intp)
        pinned = super().__new__(cls, words.ctypes.data)
        pinned.kind, pinned.tables, pinned._words = _PinnedType(numba.typeof(tables)), tables, words
        return pinned

    def __reduce__(self) -> tuple[Any, ...]:
        return Pinned, (self.tables,)


def _words_of(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for item in value:
            yield from _words_of(item)
    elif isinstance(value, np.ndarray) and value.ndim == 1 and value.flags.c_contiguous:
        yield from (value.ctypes.data, len(value))
    elif isinstance(value, int | np.integer | np.bool_):
        yield int(value)
    elif isinstance(value, float):
        yield int(np.float64(value).view(np.int64))
    else:
        raise TypeError(f"only numbers and flat arrays can be pinned, not {value!r:.60}")


class _PinnedType(types.NamedTuple):  # type: ignore[misc]
    """A named tuple in every way but how it arrives from Python."""

    def __init__(self, plain: Any) -> None:
        super().__init__(tuple(plain), plain.instance_class)
        self.name = f"Pinned{plain.name}"


register_model(_PinnedType)(models.TupleModel)


def emit_reading(kind: Any, pinned: Any, context: Any, builder: Any) -> Any:
    """Emit the code that reads back what `_words_of` wrote, given the `Pinned` object."""
    word = context.get_value_type(types.intp)
    address = context.get_python_api(builder).long_as_voidptr(pinned)
    words = builder.bitcast(address, word.as_pointer())
    count = 0

    def next_word() -> Any:
        nonlocal count
        count += 1
        return builder.load(builder.gep(words, [word(count - 1)]))

    def read(kind: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            return context.make_tuple(builder, kind, [read(item) for item in kind])
        if isinstance(kind, types.Float):
            return builder.bitcast(next_word(), context.get_value_type(kind))
        if not isinstance(kind, types.Array):
            return context.cast(builder, next_word(), types.intp, kind)
        array = context.make_array(kind)(context, builder)
        size = word(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
        data, length = builder.inttoptr(next_word(), array.data.type), next_word()
        context.populate_array(
            array, data=data, shape=[length], strides=[size], itemsize=size, meminfo=None
        )
        return array._getvalue()

    return read(kind)


def _unbox(kind: Any, pinned: Any, boxing: Any) -> Any:
    return NativeValue(emit_reading(kind, pinned, boxing.context, boxing.builder))


unbox(_PinnedType)(_unbox)
