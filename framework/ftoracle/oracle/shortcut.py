"""Replaces an oracle's method `distance` by machine code, where there is some and once it pays."""

from collections.abc import Callable
from functools import update_wrapper
from types import MethodType
from typing import Any, TypeVar, cast

from ftoracle.graph.names import IntegerNames
from ftoracle.paths.trees.lookups import LookedUp, flattened

Method = TypeVar("Method", bound=Callable[..., Any])


def shortened(method: Method) -> Method:
    """Decorate `Oracle.distance`."""
    return cast(Method, _Shortcut(method))


class _Shortcut:
    """Gives an oracle an attribute that hides the method, as soon as it is clear which is best.

    That happens when the method is fetched, not called, so that a loop which fetches it once gains.
    """

    def __init__(self, method: Callable[..., Any]) -> None:
        self._method = method
        update_wrapper(cast(Any, self), method)

    def __get__(self, oracle: Any, owner: Any = None) -> Any:
        if oracle is None:
            return self._method
        answers, names = oracle._answers, oracle.graph.names
        is_lookup = type(answers).distance is LookedUp.distance
        can_compile = is_lookup and isinstance(names, IntegerNames) and oracle.targets is None
        is_overridden = type(oracle).distance is not self._method
        if is_overridden or (can_compile and not answers.lookup.pays_to_compile()):
            return MethodType(self._method, oracle)
        method: Any = MethodType(self._method, _twin(oracle))
        if can_compile:
            from ftoracle.paths.runtime.native import native_method

            lookup, integers = answers.lookup, names.tables()["integers"]
            tables, edges = flattened(lookup.tables), oracle.graph.m
            method = native_method(method, lookup.function, tables, oracle._slots, integers, edges)
        oracle.distance = method
        return method


def _twin(oracle: Any) -> Any:
    """Return a shallow copy. An oracle that held its own method would outlive its last use."""
    twin = object.__new__(type(oracle))
    for name, value in vars(oracle).copy().items():  # which another thread cannot change
        setattr(twin, name, value)
    return twin
