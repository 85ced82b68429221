"""Which vertices an oracle answers for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.names import IntegerNames, Name, Names
from ftoracle.support.arrays import Indices, flat_view
from ftoracle.support.units import counted

_SHOWN = 8


class Targets:
    """Looks up the targets of queries as `Names` does, but refuses those outside a chosen set.

    `listed` has the names of that set, or is None if the oracle answers for every vertex. If it
    does and they are integers without a gap, the vertex v is `first_name` + v; else that is None.
    """

    def __init__(self, names: Names, chosen: Indices | None) -> None:
        self._names = names
        self.listed: list[Name] | None = None
        self.first_name: int | None = None
        if chosen is None and isinstance(names, IntegerNames):
            self.first_name = names.first_of_run()
        self.find: Callable[[Any], int] = names.find
        self.index: Callable[[Any], int] = names.index
        self.indices: Callable[[Any], Indices] = names.indices
        if chosen is not None:
            self.listed = names.take(chosen)
            self._is_chosen = np.zeros(len(names), bool)
            self._is_chosen[chosen] = True
            self._flags = flat_view(self._is_chosen)
            self.find, self.index, self.indices = self._find, self._index, self._indices

    def _find(self, name: Any) -> int:
        vertex = self._names.find(name)
        return vertex if vertex >= 0 and self._flags[vertex] else -1

    def _index(self, name: Any) -> int:
        vertex = self._names.index(name)
        if not self._flags[vertex]:
            raise self._refusal(vertex)
        return vertex

    def _indices(self, names: Any) -> Indices:
        vertices = self._names.indices(names)
        allowed = self._is_chosen.take(vertices)
        if not allowed.all():
            raise self._refusal(int(vertices.flat[allowed.argmin()]))
        return vertices

    def _refusal(self, vertex: int) -> InputError:
        listed = self.listed or []
        shown = [repr(name) for name in listed[:_SHOWN]]
        if len(listed) > _SHOWN:
            shown.append("...")
        return InputError(
            f"{self._names[vertex]!r} is not a target of this oracle, which has "
            f"{counted(len(listed), 'target')} ({', '.join(shown)}); build again with it "
            "in `targets=`, or with a strategy for all vertices, such as exact"
        )
