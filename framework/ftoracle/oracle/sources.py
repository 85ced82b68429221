"""Which of an oracle's trees a query's source stands for."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.names import Name, Names
from ftoracle.support.arrays import Array, Indices

_SHOWN = 8


class Sources:
    """Each source has a *slot*, its row of `roots`. With `nearest`, None has the only one."""

    def __init__(self, names: Names, indices: Indices, nearest: bool) -> None:
        self._names, self._indices, self._nearest = names, indices, nearest
        self.roots = indices.reshape((1, -1) if nearest else (-1, 1))
        self.slots: dict[Name | None, int] = (
            {None: 0} if nearest else {name: slot for slot, name in enumerate(names.take(indices))}
        )

    def slot(self, source: Any) -> int:
        """Return the slot of one source, or refuse it."""
        plain = type(source) is int or type(source) is str or source is None
        slot = self.slots.get(source) if plain else None
        if slot is None:
            self._check_kind(source)
            vertex = self._names.index(source)
            if (slot := int(self.by_vertex[vertex])) < 0:
                raise self._not_a_source(vertex)
        return slot

    def column(self, sources: Any) -> Array:
        """Return a batch's sources as an array, whose pieces `slots_of` takes."""
        if self._nearest and np.all(np.equal(np.asarray(sources, object), np.array(None))):
            return np.zeros(np.shape(sources), np.int32)
        self._check_kind(sources)
        return self._names.array(sources)

    def slots_of(self, column: Array) -> Indices:
        """Return the slot of each entry of a flat column, or refuse one."""
        if self._nearest:
            return np.zeros(len(column), np.int32)
        vertices = self._names.indices(column)
        slots = self.by_vertex.take(vertices, mode="clip")  # which spares a check
        if slots.min(initial=0) < 0:
            raise self._not_a_source(int(vertices[slots.argmin()]))
        return slots

    @cached_property
    def by_vertex(self) -> Indices:
        """The slot of each vertex, or -1."""
        slots = np.full(len(self._names), -1, np.int32)
        slots[self._indices] = np.arange(len(self._indices))
        return slots

    def _check_kind(self, source: Any) -> None:
        if self._nearest and source is not None:
            raise InputError(
                "this oracle answers only for the nearest site; pass None as the source "
                "(the word `nearest` on the command line), or build it without nearest"
            )
        if source is None and not self._nearest:
            raise InputError(
                "the source is None; name one, or build the oracle with `nearest=True`"
            )

    def _not_a_source(self, vertex: int) -> InputError:
        known = [repr(name) for name in self._names.take(self._indices[:_SHOWN])]
        if len(self._indices) > _SHOWN:
            known.append("...")
        return InputError(
            f"{self._names[vertex]!r} is not a source of this oracle; "
            f"use one of {', '.join(known)}, or build again with it"
        )
