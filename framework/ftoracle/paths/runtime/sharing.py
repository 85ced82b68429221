"""For functions that are written once, and run both interpreted and compiled.

This module loads no numba. `instructions` has the compiled forms of its last three functions.
"""

from bisect import bisect_right
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

SHARED: list[Callable[..., Any]] = []


def shared(function: Function) -> Function:
    """Mark a function that lookups call, so that it is compiled along with them."""
    SHARED.append(function)
    return function


def is_compiled() -> bool:
    """Whether the caller is machine code. Loading ahead only slows the interpreter down."""
    return False


def load_ahead(array: Any, start: int, stop: int) -> None:
    """Compiled, start to load a range of a flat array. Interpreted, do nothing."""


def last_at_most(values: Any, first: int, size: int, wanted: int) -> int:
    """Return the index of the last of so many sorted integers that is at most `wanted`.

    The first must be, and `wanted` must fit their type. Compiled, it reads up to 15 elements more.
    """
    return bisect_right(values, wanted, first, first + size) - 1
