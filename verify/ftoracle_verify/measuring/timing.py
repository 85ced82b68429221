"""Times calls and measures memory. Work on one thread is timed in CPU seconds."""

import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import psutil

from ftoracle.support.arrays import Array, Floats

Result = TypeVar("Result")
Clock = Callable[[], float]

wall: Clock = time.perf_counter
cpu: Clock = wall if sys.platform == "win32" else time.process_time  # Windows ticks in 16 ms

_FEWEST_CALLS, _MOST_CALLS = 4, 100_000
_FIRST_BATCH, _BATCH_GROWTH = 64, 8
_LEAST_BATCH_SECONDS = 0.2


class Effort(NamedTuple):
    """A measurement is repeated `repeats` times, or less often if `seconds` run out."""

    repeats: int = 1
    seconds: float = 0.0

    def repeat(self, measure: Callable[[], Result]) -> list[Result]:
        """Return the results of at least one call."""
        deadline, results = wall() + self.seconds, [measure()]
        while len(results) < self.repeats and wall() < deadline:
            results.append(measure())
        return results


class Series(NamedTuple):
    """Seconds per query in each repeat, and the answers: NaN where there was no time to ask."""

    seconds: list[float]
    answers: Floats


def answered(values: Any) -> Floats:
    """Return answers for a `Series`. One that is NaN becomes -1, so that a check refuses it."""
    return np.where(np.isnan(values), -1.0, values)


def timed(function: Callable[[], Result], clock: Clock = cpu) -> tuple[float, Result]:
    """Return the time and the result of one call."""
    started = clock()
    result = function()
    return clock() - started, result


def time_calls(
    ask: Callable[..., float],
    columns: Sequence[Array],
    effort: Effort,
    after_calls: Callable[[int], object] = lambda count: None,
) -> Series:
    """Ask one query at a time. Each repeat takes other queries, so that none is still cached.

    `after_calls` gets their number after one untimed call, which may load code, and each repeat.
    """
    ask(*(column[-1:].tolist()[0] for column in columns))
    after_calls(1)
    total = len(columns[0])
    answers, seconds = np.full(total, np.nan), []
    share = math.ceil(total / effort.repeats)
    for start in range(0, total, share):
        given = [column[start : start + min(share, _MOST_CALLS)].tolist() for column in columns]
        found: list[float] = []
        spent = 0.0
        while len(found) < len(given[0]) and (
            len(found) < _FEWEST_CALLS or spent < effort.seconds / effort.repeats / 2
        ):
            stride = [column[len(found) : 2 * len(found) + 1] for column in given]
            spent += timed(partial(found.extend, map(ask, *stride)))[0]
        answers[start : start + len(found)] = answered(found)
        seconds.append(spent / len(found))
        after_calls(len(found))
    return Series(seconds, answers)


def time_batches(
    ask: Callable[..., Floats], columns: Sequence[Array], effort: Effort, clock: Clock = cpu
) -> Series:
    """Ask all the queries in one call, or as many of the first as the time allows."""

    def first(count: int) -> tuple[float, Floats]:
        return timed(partial(ask, *(column[:count] for column in columns)), clock)

    total, size = len(columns[0]), _FIRST_BATCH
    allowed = max(effort.seconds / effort.repeats, _LEAST_BATCH_SECONDS)
    first(size)  # it may load code
    while size < total and first(size)[0] * min(_BATCH_GROWTH, total / size) < allowed:
        size *= _BATCH_GROWTH
    size, answers, seconds = min(size, total), np.full(total, np.nan), []
    for _ in range(effort.repeats):
        spent, found = first(size)
        seconds.append(spent / size)
    answers[:size] = answered(found)
    return Series(seconds, answers)


def isolated(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function in a fresh process, so that `peak_bytes` is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_bytes() -> int:
    """Return the peak resident memory. On Linux, `getrusage` would include the parent's."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
