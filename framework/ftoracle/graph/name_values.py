"""What may name a vertex, and how the values and columns of other libraries become names."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.spelling import tuple_text
from ftoracle.support.arrays import Array

Name: TypeAlias = int | str

_INT64 = np.iinfo(np.int64)


def as_name(value: object) -> Name:
    """Return `value` as a plain int or str, or refuse it. A tuple is named by its text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, int | np.integer) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, float | np.floating) and float(value).is_integer():
        if abs(int(value)) < 2 ** (np.finfo(np.asarray(value).dtype).nmant + 1):
            return int(value)
        raise InputError(
            f"the vertex name {value} is a float too large to be exact; pass integers or text"
        )
    if isinstance(value, tuple):
        return tuple_text(value)
    if (
        isinstance(value, Decimal)
        and value.is_finite()
        and value.adjusted() < 100
        and value == int(value)
    ):
        return int(value)  # as databases hand ids over
    if hasattr(value, "as_py"):  # a cell of a pyarrow column
        return as_name(value.as_py())
    if isinstance(value, np.ndarray) and not value.ndim and not np.ma.is_masked(value):
        return as_name(value[()])
    raise InputError(f"{value!r} cannot name a vertex; use an integer or text")


def name_array(values: Any) -> Array:
    """Return names as an int64 array where all fit, else as an object array, losing nothing."""
    if hasattr(values, "__array__"):
        if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
            raise InputError("a masked entry cannot name a vertex; fill it in or leave it out")
        array = np.asarray(values)
        kind = array.dtype.kind
        if kind == "i" or (kind == "u" and array.max(initial=0) <= _INT64.max):
            return array.astype(np.int64, copy=False)
        if kind == "f" and array.itemsize < 8:
            array = np.array(list(array.flat), object).reshape(array.shape)
    else:
        many = isinstance(values, Iterable) and not isinstance(values, str | bytes)
        array = np.array(list(values) if many else values, object)
    names = array.ravel().tolist()
    kinds = set(map(type, names))
    if not kinds <= {int, str}:
        names = [as_name(name) for name in names]
        kinds = set(map(type, names))
    fits = kinds <= {int} and _INT64.min <= min(names, default=0) <= max(names, default=0) < 2**63
    return np.array(names, np.int64 if fits else object).reshape(array.shape)


def name_column(values: Any) -> Array:
    """Like `name_array`, for one name per entry: an entry that is a tuple is a name, not a row."""
    many = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    if many and not hasattr(values, "__array__"):
        values = list(values)
        if any(issubclass(kind, tuple) for kind in set(map(type, values))):
            values = np.fromiter(values, object, len(values))
    return name_array(values)
