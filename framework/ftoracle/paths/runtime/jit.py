"""How kernels are compiled and cached.

Kernels are serial and release the GIL; parallelism comes from plain threads, which survive
`fork` and concurrent callers. They allocate nothing, so numba's reference counting is off.
`fastmath` stays off too, since it breaks comparisons with infinity.
"""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from ftoracle.errors import FtoracleError
from ftoracle.paths.runtime import sharing
from ftoracle.paths.runtime.caching import attach_cache
from ftoracle.paths.runtime.instructions import INLINED
from ftoracle.paths.runtime.pinning import Pinned
from ftoracle.paths.runtime.pipelines import Pipeline
from ftoracle.support import compiling

Function = TypeVar("Function", bound=Callable[..., Any])

if numba.config.DISABLE_JIT:
    raise FtoracleError(
        "NUMBA_DISABLE_JIT is set, but ftoracle's kernels use processor instructions that plain "
        "Python lacks; unset it, or set it to 0"
    )

_OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": Pipeline,
}


def kernel(function: Function, **changes: Any) -> Function:
    """Compile a function that Python calls, and cache it wherever that is possible."""
    compiled = numba.njit(**(_OPTIONS | changes))(function)
    attach_cache(compiled, function)
    return cast(Function, compiled)


def helper(function: Function, **changes: Any) -> Function:
    """Compile a function into the kernels that call it."""
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **(_OPTIONS | changes))(
        function
    )
    return cast(Function, compiled)


@helper
def wide(index: Any) -> int:
    """Return a stored 32-bit integer as a signed 64-bit one.

    A variable then has one type, and numba compiles each helper that it goes to only once.
    """
    return np.int64(index)  # type: ignore[return-value]


def entry_point(function: Any, arguments: tuple[Any, ...]) -> Any:
    """Compile a brief function that calls `shared` ones, as `unchecked` does."""
    admit_shared()
    with _LATE:
        return unchecked(_late_kernel(function), arguments)


def admit_shared(*others: Callable[..., Any]) -> None:
    """Let compiled code call the plain functions that are marked `shared` by now, and `others`."""
    with _LATE:
        for each in (*sharing.SHARED, *others):
            _late_helper(each)


def unchecked(compiled: Any, arguments: tuple[Any, ...]) -> Any:
    """Return a kernel for exactly the types of these arguments, which it will not check again.

    Only this form of a kernel can take a `Pinned`.
    """
    kinds = [each.kind if isinstance(each, Pinned) else numba.typeof(each) for each in arguments]
    return compiled.compile(tuple(kinds))


_LATE = threading.Lock()
_late_helper = cache(register_jitable(**INLINED))
_late_kernel = cache(partial(kernel, nogil=False))  # releasing the GIL takes longer than a lookup


AHEAD = 24
"""How many queries ahead a batch kernel prefetches."""


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        for listener in compiling.listeners:
            listener()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
