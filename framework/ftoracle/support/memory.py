"""The memory budget of a build."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

from ftoracle.errors import MemoryBudgetError
from ftoracle.support import cgroups
from ftoracle.support.units import parse_size, size_text

_SHARE_OF_AVAILABLE = 0.8

tasks_at_once: ContextVar[int] = ContextVar("tasks_at_once", default=1)
"""The most tasks like this one that a Dask worker could be given together."""


class Budget:
    """Counts the bytes that a build has claimed against its limit."""

    def __init__(self, limit: int | str | None) -> None:
        self._origin = ""
        if limit is None:
            here, on_worker = _available(int(time.monotonic())), _left_on_worker()
            limit = max(1, int(_SHARE_OF_AVAILABLE * min(here, on_worker)))
            if on_worker < here:
                self._origin = ", which is what the Dask worker's memory limit leaves for one task"
        self.limit = parse_size(limit)
        self.used = 0
        self._lock = threading.Lock()

    def require(self, nbytes: float, what: str) -> None:
        """Refuse if `nbytes` more would not fit."""
        if self.used + nbytes > self.limit:
            raise MemoryBudgetError(
                f"the build needs at least {size_text(self.used + nbytes)}, counting {what}, "
                f"but its memory budget is {size_text(self.limit)}{self._origin}"
            )

    def reserve(self, nbytes: float, what: str) -> None:
        """Claim `nbytes` for the rest of the build."""
        with self._lock:
            self.require(nbytes, what)
            self.used += int(nbytes)

    @contextmanager
    def borrowed(self, nbytes: float, what: str) -> Iterator[None]:
        """Claim `nbytes` for the length of a `with` block."""
        self.reserve(nbytes, what)
        try:
            yield
        finally:
            with self._lock:
                self.used -= int(nbytes)


def address_space() -> float:
    """Return the bytes that `ulimit -v` still lets this process map."""
    if sys.platform == "win32":
        return math.inf
    import resource

    if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) == resource.RLIM_INFINITY:
        return math.inf
    import psutil

    return float(cap - psutil.Process().memory_info().vms)


@lru_cache(maxsize=1)
def _available(second: int) -> float:
    """Return the least that the machine, cgroups and ulimit leave, read once per `second`."""
    import psutil

    return float(min(psutil.virtual_memory().available, cgroups.memory_left(), address_space()))


def _left_on_worker() -> float:
    """Return this task's share of the limit of the Dask worker that runs it, if one does."""
    try:
        worker = sys.modules["distributed"].get_worker()
    except (KeyError, AttributeError, ValueError):
        return math.inf
    if not (limit := worker.memory_manager.memory_limit):
        return math.inf
    import psutil

    share = limit / min(worker.state.nthreads, tasks_at_once.get())
    return float(min(share, limit - psutil.Process().memory_info().rss))
