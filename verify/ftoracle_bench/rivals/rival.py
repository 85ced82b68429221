"""What every rival has in common."""

import importlib.util
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import ClassVar, NamedTuple

import numpy as np

from ftoracle import Graph, MemoryBudgetError
from ftoracle.support.arrays import Array, Floats, Indices
from ftoracle_verify.measuring.timing import Effort, time_calls


class Unsuited(Exception):
    """The rival cannot run here, or cannot take this graph."""


@contextmanager
def skipping(name: str, skipped: list[str]) -> Iterator[None]:
    """Note why something cannot be measured here, and go on."""
    try:
        yield
    except (Unsuited, MemoryBudgetError, BrokenProcessPool) as reason:
        skipped.append(f"{name}: {reason}")


def require(module: str, mend: str) -> None:
    """Refuse a rival that is not installed, or only in a version without this module."""
    with suppress(ImportError):  # from the package above the module
        if importlib.util.find_spec(module):
            return
    raise Unsuited(f"not installed; {mend}")


def refuse_zones(graph: Graph) -> None:
    """Refuse a graph with vertices that routes may not pass."""
    if len(graph.zones):
        raise Unsuited("it has no zones")


class Timing(NamedTuple):
    """Seconds per query in each repeat: the library's own work, and all the rest."""

    own: list[float]
    binding: list[float]
    answers: Floats


class Rival(ABC):
    """Answers single queries, in vertex indices and edge ids. Making one is its build."""

    name: ClassVar[str]
    module: ClassVar[str]
    mend: ClassVar[str] = "it comes with the extra `bench`"
    nbytes: int | None = None
    """The size of its structure, if the library lets that be counted."""
    own_seconds = 0.0
    """Each query adds its time in the library's algorithm, without what only Python needs."""

    @abstractmethod
    def __init__(self, graph: Graph, sources: Indices) -> None: ...

    @abstractmethod
    def distance(self, source: int, target: int, *failed: int) -> float:
        """Return the exact distance without these edges."""

    def searches(self, edges: Array) -> int:
        """Return how many searches it needs to fail each of these edges in turn."""
        return len(np.unique(edges))

    def time(self, columns: Sequence[Array], effort: Effort) -> Timing:
        """Time `distance` on columns of its arguments."""
        own = []

        def tally(count: int) -> None:
            own.append(self.own_seconds / count)
            self.own_seconds = 0.0

        whole = time_calls(self.distance, columns, effort, tally)
        return Timing(own[1:], np.subtract(whole.seconds, own[1:]).tolist(), whole.answers)
