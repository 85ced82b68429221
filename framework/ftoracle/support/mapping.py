"""Maps a file into memory without keeping a descriptor, so that thousands can be open at once."""

import ctypes
import mmap
import os
import sys
import weakref
from functools import cache
from typing import Any

import numpy as np

from ftoracle.support.arrays import Array


def map_file(descriptor: int) -> Array:
    """Return a file's bytes, read-only. They outlive the descriptor, and on POSIX the file too."""
    if sys.platform == "win32":  # its handles are not scarce
        return np.frombuffer(mmap.mmap(descriptor, 0, access=mmap.ACCESS_READ), np.uint8)
    return np.asarray(_Mapping(descriptor))


class _Mapping:
    """Stands in for `mmap.mmap`, which before Python 3.13 always duplicates the descriptor."""

    def __init__(self, descriptor: int) -> None:
        library, size = _c_library(), os.fstat(descriptor).st_size
        address = library.mmap(None, size, mmap.PROT_READ, mmap.MAP_SHARED, descriptor, 0)
        if address == ctypes.c_void_p(-1).value:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        # Not at exit, when other threads may still be reading.
        weakref.finalize(self, library.munmap, address, size).atexit = False
        self.__array_interface__ = {
            "version": 3,
            "typestr": "|u1",
            "shape": (size,),
            "data": (address, True),
        }


@cache
def _c_library() -> Any:
    library = ctypes.CDLL(None, use_errno=True)
    pointer, size, number = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int
    library.mmap.argtypes = pointer, size, number, number, number, ctypes.c_long
    library.mmap.restype = pointer
    library.munmap.argtypes = pointer, size
    return library
