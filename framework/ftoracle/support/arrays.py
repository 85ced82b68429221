"""Array types and the few operations on them that every part needs."""

import math
import mmap
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float64]
Tables: TypeAlias = Mapping[str, Array]

CACHE_LINE = 64
_OWN_PAGES = 2**17  # bytes from which an `Arena` maps memory
_LARGEST_MAPPING = 2**24


def frozen(array: Array) -> Array:
    """Return a contiguous read-only view, which kernels type like a memory-mapped array."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def as_indices(array: Array) -> Indices:
    """Return the one type of index array that kernels are compiled for, copying if need be."""
    return np.require(array, np.int32, ["C", "W"])


def copied(array: Array) -> Array:
    """Copy a flat array as bytes, which for records is several times faster than by field."""
    return array.view(np.uint8).copy().view(array.dtype)


def narrowed(values: Array) -> Array:
    """Return float32 values if that changes none of them, else the values as they are."""
    with np.errstate(over="ignore"):
        small = values.astype(np.float32)
    return small if np.array_equal(small, values) else values


def offsets(lengths: Array) -> NDArray[np.int64]:
    """Return where each row of a ragged array starts, followed by the total."""
    starts = np.zeros(lengths.size + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def runs_from(firsts: Array, lengths: Array) -> Array:
    """Return runs of consecutive positions, one after another, as for rows of a ragged array.

    >>> runs_from(np.array([7, 0, 2]), np.array([2, 0, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    starts = offsets(lengths)
    return np.asarray(np.repeat(firsts - starts[:-1], lengths) + np.arange(starts[-1]))


def run_bounds(values: Array) -> Array:
    """Return where each run of equal values starts, followed by the number of values."""
    is_bound = np.ones(len(values) + 1, bool)
    is_bound[1:-1] = values[1:] != values[:-1]
    return is_bound.nonzero()[0]


class Arena:
    """Hands out arrays whose memory goes back to the system once they and the arena are dropped.

    malloc keeps freed blocks of middling size, so `joined` would need twice the memory. The arrays
    are cut from mappings of growing size, in huge pages where the system has them, since small
    pages take longer to get than to fill. Any number of threads may take from it.
    """

    def __init__(self) -> None:
        self._free: Array = np.empty(0, np.uint8)
        self._taken, self._lock = 0, threading.Lock()

    def take(self, count: int, dtype: DTypeLike) -> Array:
        """Return an empty flat array."""
        nbytes = count * np.dtype(dtype).itemsize
        padded = nbytes + -nbytes % CACHE_LINE
        with self._lock:
            self._taken += padded
            if self._taken < _OWN_PAGES:
                return np.empty(count, dtype)
            if padded > len(self._free):
                self._free = _own_pages(max(padded, min(self._taken, _LARGEST_MAPPING)))
            array, self._free = self._free[:nbytes], self._free[padded:]
        return array.view(dtype)


def _own_pages(nbytes: int) -> Array:
    try:
        pages = mmap.mmap(-1, nbytes, access=mmap.ACCESS_COPY)
    except OSError:
        return np.empty(nbytes, np.uint8)
    with suppress(AttributeError, OSError):  # only Linux takes this advice, and not every build
        pages.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(pages, np.uint8)


def joined(parts: list[Array]) -> Array:
    """Concatenate and empty `parts`, releasing each as it is copied to keep the peak low."""
    shape = (sum(map(len, parts)), *parts[0].shape[1:])
    whole = _aligned(shape, np.result_type(*{part.dtype for part in parts}))
    end = len(whole)
    while parts:
        part = parts.pop()
        whole[end - len(part) : end] = part
        end -= len(part)
    return whole


def _aligned(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Return an empty array that starts on a cache line."""
    size = math.prod(shape)
    room = np.empty(size + CACHE_LINE, dtype)
    return room[-room.ctypes.data % CACHE_LINE // dtype.itemsize :][:size].reshape(shape)


def flat_view(array: Array) -> Any:
    """Return a flat memoryview, which Python indexes several times faster than an array."""
    return np.ascontiguousarray(array).reshape(-1).data


def prefixed(prefix: str, tables: Tables) -> dict[str, Array]:
    """Return the tables with `prefix.` before each name."""
    return {f"{prefix}.{name}": table for name, table in tables.items()}


def section(prefix: str, tables: Tables) -> dict[str, Array]:
    """Return the tables that `prefixed` put under `prefix`."""
    lead = f"{prefix}."
    return {name[len(lead) :]: table for name, table in tables.items() if name.startswith(lead)}
