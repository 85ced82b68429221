"""Single queries: written once in plain Python, and compiled when that pays.

Loading numba takes as long as some 200,000 interpreted queries. So a program that asks only a
few never loads it, and one that has it loaded already gets the compiled form at once.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from types import MethodType
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ftoracle.paths.runtime.sharing import shared
from ftoracle.support.arrays import Array, Floats, Indices, flat_view, frozen

Bundle = TypeVar("Bundle", bound=tuple[Any, ...])

POSITION, END, EDGE, DEPTH = range(4)

_PATIENCE = 200_000
_forced: ContextVar[bool | None] = ContextVar("compiled", default=None)
_LARGE = 2**20  # bytes; smaller tables stay in cache, where interpreting is fast enough


class FlatTrees(NamedTuple):
    """The edges' ends and the tables of `Trees`. Lookups and kernels index each one flat."""

    ends: Any
    records: Any
    dist: Any
    n: int


class Queries(NamedTuple):
    """A batch, as `Answers.distances` takes it."""

    source: Indices
    target: Indices
    failed: Indices


class Located(NamedTuple):
    """For each query: the intact distance, `Trees.cut`, and the vertex's preorder position.

    Where the path is cut, `below` has the first position under the edge and one past the last.
    """

    dist: Floats
    cut: Indices
    position: Indices
    below: Indices


class Lookup:
    """`call(a, b, c)` returns `function(tables, a, b, c)`, for three valid indices.

    `tables` is a named tuple, perhaps nested, of arrays and integers. The function sees each
    array flat, and may call the `shared` functions of its own file and of this one.
    """

    def __init__(self, function: Callable[..., Any], tables: tuple[Any, ...]) -> None:
        self.function, self.tables = function, tables
        self._views, self._calls = _each_array(flat_view, tables), 0
        self._large = _nbytes(tables) >= _LARGE
        self.is_compiled = False

    def call(self, a: int, b: int, c: int) -> Any:
        """Interpret the function, until its compiled form takes this method's place."""
        self._calls += 1
        if self.pays_to_compile():
            from ftoracle.paths.runtime.jit import entry_point
            from ftoracle.paths.runtime.pinning import Pinned

            flat = Pinned(flattened(self.tables))
            compiled = entry_point(self.function, (flat, 0, 0, 0))
            self.call = MethodType(compiled, flat)  # type: ignore[method-assign]
            self.is_compiled = True
        return self.function(self._views, a, b, c)

    def pays_to_compile(self) -> bool:
        """Whether compiled code is likely to save more time than it takes to load."""
        if (forced := _forced.get()) is not None:
            return forced
        return self._calls > _PATIENCE or (
            self._large and "ftoracle.paths.runtime.jit" in sys.modules
        )


class LookedUp:
    """For `Answers` whose single queries are one `Lookup`. The host may then call that itself."""

    lookup: Lookup

    def distance(self, source: int, target: int, failed: int) -> float:
        """Answer one query."""
        if self.lookup.is_compiled:  # and this frame would add a tenth
            self.distance = self.lookup.call  # type: ignore[method-assign, assignment]
        return self.lookup.call(source, target, failed)  # type: ignore[no-any-return]


def compiled_at_once() -> AbstractContextManager[None]:
    """Compile every lookup that this thread calls, so that a check can reach that form."""
    return _forcing(compiled=True)


def uncompiled() -> AbstractContextManager[None]:
    """Compile no lookup for this thread, which knows that it will ask only a few queries."""
    return _forcing(compiled=False)


@contextmanager
def _forcing(compiled: bool) -> Iterator[None]:
    token = _forced.set(compiled)
    try:
        yield
    finally:
        _forced.reset(token)


def flattened(tables: Bundle) -> Bundle:
    """Return the same named tuple with flat, read-only arrays: the form that kernels take."""
    return _each_array(lambda array: frozen(array).reshape(-1), tables)  # type: ignore[no-any-return]


@shared
def distance_in(trees: FlatTrees, tree: int, vertex: int) -> float:
    """Return the intact distance, widened so that compiled sums do not round to 4 bytes."""
    return 0.0 + trees.dist[tree * trees.n + vertex]  # type: ignore[no-any-return]


@shared
def field_in(trees: FlatTrees, tree: int, vertex: int, field: int) -> int:
    """Return a vertex's `POSITION`, `END`, `EDGE` or `DEPTH`."""
    return trees.records[4 * (tree * trees.n + vertex) + field]  # type: ignore[no-any-return]


@shared
def cut_in(trees: FlatTrees, tree: int, vertex: int, failed: int) -> int:
    """Return the lower end of `failed` if that edge is on the path to `vertex`, else -1.

    This is the on-route test of every query: the edge is in the tree, and the subtree below it
    holds the vertex. It does not branch on the outcome, which a batch could not predict.
    """
    if failed < 0:
        return -1
    ends, records, row = trees.ends, trees.records, tree * trees.n
    position = records[4 * (row + vertex) + POSITION]
    lower: int = ends[2 * failed + (records[4 * (row + ends[2 * failed + 1]) + EDGE] == failed)]
    at = 4 * (row + lower)
    inside = (records[at + POSITION] <= position) & (position < records[at + END])
    return (lower + 1) * (inside & (records[at + EDGE] == failed)) - 1  # type: ignore[no-any-return]


def _each_array(convert: Callable[[Array], Any], value: Any) -> Any:
    if isinstance(value, tuple):
        items = (_each_array(convert, item) for item in value)
        return getattr(value, "_make", tuple)(items)
    return convert(value) if isinstance(value, np.ndarray) else value


def _nbytes(value: Any) -> int:
    return sum(map(_nbytes, value)) if isinstance(value, tuple) else getattr(value, "nbytes", 0)
