"""Tells the command line that a kernel is being compiled, without importing numba."""

from collections.abc import Callable

listeners: list[Callable[[], None]] = []
