"""The memory budget of a build."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from ftoracle.errors import MemoryBudgetError
from ftoracle.support.units import parse_size, size_text

_SHARE_OF_AVAILABLE = 0.8
_CGROUP_FILES = (  # limit, use and statistics: version 2, then version 1
    ("memory.max", "memory.current", "memory.stat"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes", "memory/memory.stat"),
)


class Budget:
    """Counts the bytes that a build has claimed against its limit."""

    def __init__(self, limit: int | str | None) -> None:
        if limit is None:
            limit = max(1, int(_SHARE_OF_AVAILABLE * _available(int(time.monotonic()))))
        self.limit = parse_size(limit)
        self.used = 0
        self._lock = threading.Lock()

    def require(self, nbytes: float, what: str) -> None:
        """Refuse if `nbytes` more would not fit."""
        if self.used + nbytes > self.limit:
            raise MemoryBudgetError(
                f"the build needs at least {size_text(self.used + nbytes)}, counting {what}, "
                f"but its memory budget is {size_text(self.limit)}"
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


@lru_cache(maxsize=1)
def _available(second: int) -> int:
    """Return the least that the machine, container and ulimit leave, read once per `second`."""
    import psutil

    room = [psutil.virtual_memory().available]
    for files in _CGROUP_FILES:
        with suppress(OSError, ValueError):
            limit, used, stats = (Path("/sys/fs/cgroup", name).read_text() for name in files)
            counts = dict(line.split() for line in stats.splitlines())
            cached = int(counts.get("inactive_file", 0)) + int(counts.get("active_file", 0))
            room.append(int(limit) - int(used) + cached)
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        if (cap := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            room.append(cap - process.memory_info().vms)
    return int(min(room))
