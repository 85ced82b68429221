"""Times one contender. Each runs in a process of its own, so that its peak memory is its own."""

import importlib
import multiprocessing
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import ftoracle
from ftoracle.graph.names import name_array
from ftoracle.graph.roads import road_like
from ftoracle.support.arrays import Array, Indices
from ftoracle_verify.bench.rivals import Rival
from ftoracle_verify.bench.workload import Queries

_SINGLE_CALLS = 100_000
_REPEATS = 7


@dataclass(frozen=True)
class Setting:
    """What all contenders share. `seconds` limits each series of single calls."""

    graph: ftoracle.Graph
    sources: Indices
    workloads: dict[str, Queries]
    seed: int
    jobs: int
    seconds: float
    thorough: bool  # whether to time the one-thread build and the command line too


@dataclass
class Measured:
    """Seconds by the name of what was timed, per query where that applies."""

    name: str
    stretch: float
    rival: bool
    nbytes: int | None
    peak_bytes: int
    seconds: dict[str, float]
    answers: dict[str, Array] = field(default_factory=dict)


def isolated(function: Callable[..., Measured], *arguments: Any) -> Measured:
    """Call a function in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed(function: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """Return the median time of some calls, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - started)
    return statistics.median(times), result


def measure_rival(setting: Setting, kind: type[Rival]) -> Measured:
    """Build a rival and time its calls. None of them has a faster form for batches."""
    for module in (kind.module, "scipy.sparse.csgraph"):
        importlib.import_module(module)
    build, rival = timed(lambda: kind(setting.graph, setting.sources))
    result = Measured(kind.name, 1.0, True, rival.nbytes, _peak_bytes(), {"build_1": build})
    for name, queries in setting.workloads.items():
        each, result.answers[name] = _single_calls(rival.distance, queries, setting.seconds)
        result.seconds |= {f"{name}_single": each, f"{name}_batch": each}
    return result


def measure_oracle(setting: Setting, plugins: tuple[str, ...]) -> Measured:
    """Build an oracle and time it through the public interface, vertex names included."""
    graph = setting.graph

    def build(graph: ftoracle.Graph, sources: Any, jobs: int) -> ftoracle.Oracle:
        chosen: dict[str, Any] = dict(
            zip(("strategy", "sampler", "backend"), plugins, strict=False)
        )
        return ftoracle.build(graph, sources, seed=setting.seed, jobs=jobs, **chosen)

    build(road_like(400), [0, 399], 1)  # loads or compiles the kernels
    full = partial(build, graph, graph.names.take(setting.sources))
    elapsed, oracle = timed(partial(full, setting.jobs))
    result = Measured("/".join(plugins), oracle.stretch, False, oracle.nbytes, _peak_bytes(), {})
    result.seconds["build"] = elapsed
    names = name_array(list(graph.names))
    for name, (source, target, failed) in setting.workloads.items():
        named = Queries(names[source], names[target], failed)
        for label, jobs in ((f"{name}_batch", 1), (f"{name}_threads", setting.jobs)):
            elapsed, answers = timed(partial(oracle.distances, *named, jobs=jobs), _REPEATS)
            result.seconds[label] = elapsed / len(failed)
        each, singles = _single_calls(oracle.distance, named, setting.seconds)
        result.seconds[f"{name}_single"] = each
        result.answers |= {name: answers, f"{name}_single": singles}
    if setting.thorough:
        result.seconds["process"] = _whole_process(oracle, setting.workloads["on_route"])
        del oracle
        result.seconds["build_1"] = timed(partial(full, 1))[0]
    return result


def _single_calls(
    distance: Callable[..., float], queries: Queries, seconds: float
) -> tuple[float, Array]:
    """Answer a prefix of the queries, in doubling strides until the time is up."""
    columns = [column[:_SINGLE_CALLS].tolist() for column in queries]
    answers = [distance(*(column[0] for column in columns))]  # untimed: it may load code
    started = time.perf_counter()
    while len(answers) < len(columns[0]) and (
        len(answers) < 8 or time.perf_counter() - started < seconds / 2
    ):
        stride = slice(len(answers), 2 * len(answers))
        answers += map(distance, *(column[stride] for column in columns))
    return (time.perf_counter() - started) / (len(answers) - 1), np.array(answers)


def _whole_process(oracle: ftoracle.Oracle, queries: Queries) -> float:
    source, target = oracle.graph.names.take([queries.source[0], queries.target[0]])
    with tempfile.TemporaryDirectory() as folder:
        oracle.save(file := Path(folder, "oracle.fto"))
        words = ["query", "--fail-edge", queries.failed[0], "--", file, source, target]
        command = [sys.executable, "-m", "ftoracle", *map(str, words)]
        return timed(partial(subprocess.run, command, check=True, capture_output=True), _REPEATS)[0]


def _peak_bytes() -> int:
    """Return the peak resident memory. On Linux, `getrusage` would include the parent's."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
