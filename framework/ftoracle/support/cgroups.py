"""The limits that Linux control groups, version 1 or 2, put on this process.

A container, a systemd unit or a batch job may set them on any ancestor of the process's group.
"""

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")
_MEMORY_FILES = (  # limit, use, and the prefix of the statistics that count descendants
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
_CPU_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def memory_left(process: Path = _PROCESS) -> float:
    """Return the bytes left under the tightest limit. Cached files count as free."""
    left = math.inf
    for group in _groups(process, "memory"):
        for limit_file, use_file, prefix in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # the other version's files, or "max"
                limit, used = (int((group / name).read_text()) for name in (limit_file, use_file))
                left = min(left, limit - max(0, used - _cached(group, prefix)))
    return left


def cpu_quota(process: Path = _PROCESS) -> float:
    """Return how many cores' worth of time the tightest quota allows."""
    cores = math.inf
    for group in _groups(process, "cpu"):
        for names in _CPU_FILES:
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
                if quota > 0 and period > 0:
                    cores = min(cores, quota / period)
    return cores


def _cached(group: Path, prefix: str) -> int:
    with suppress(OSError, ValueError):
        counts = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
        return sum(int(counts.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
    return 0


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """Yield the folders of the process's group and of its visible ancestors."""
    try:
        memberships, mounts = (
            os.fsdecode((process / name).read_bytes()).splitlines()
            for name in ("cgroup", "mountinfo")
        )
    except OSError:
        return
    own = {}
    for line in memberships:
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in mounts:
        place, _, system = (part.split() for part in line.partition(" - "))
        if len(place) < 5 or not system or system[0] not in own:
            continue
        if system[0] == "cgroup2" or controller in system[-1].split(","):
            # A container's mount starts part of the way down, at its own group.
            group, root, folder = own[system[0]], _unescaped(place[3]), Path(_unescaped(place[4]))
            visible = group.is_relative_to(root) and ".." not in group.parts
            steps = group.relative_to(root).parts if visible else ()
            yield from (folder.joinpath(*steps[:depth]) for depth in range(len(steps) + 1))


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), field)
