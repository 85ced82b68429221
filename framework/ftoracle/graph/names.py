"""The mapping between the user's vertex names and the indices 0..n-1."""

from __future__ import annotations

import json
import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.name_values import Name as Name
from ftoracle.graph.name_values import as_name, name_array
from ftoracle.graph.spelling import respellings, tuple_text
from ftoracle.support.arrays import Array, Indices, Tables, flat_view, frozen

_TUPLE = re.compile(r"\w*\(.*\)")


class Names(ABC):
    """A sequence of distinct names. `7`, `"7"` and `"7.0"` find each other unless they exist."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, indices: Any) -> list[Name]:
        """Return the names at `indices`."""

    @abstractmethod
    def find(self, name: Any) -> int:
        """Return the index of `name`, or -1."""

    @abstractmethod
    def tables(self) -> dict[str, Array]:
        """Return the arrays that `restore` reads."""

    def __getitem__(self, index: int) -> Name:
        return self.take([index])[0]

    def __iter__(self) -> Iterator[Name]:
        return iter(self.take(np.arange(len(self))))

    def __contains__(self, name: object) -> bool:
        return self.find(name) >= 0

    def index(self, name: Any) -> int:
        """Return the index of `name`, which must exist."""
        index = self.find(name)
        if index < 0:
            raise self._unknown(name)
        return index

    def folded(self, names: Any) -> Any:
        """Return one name or nested lists of them, with text for each tuple that is a vertex."""
        return names

    def array(self, names: Any) -> Array:
        """Return `name_array`, in which a tuple that is a vertex is one entry."""
        return name_array(self.folded(names))

    def indices(self, names: Any) -> Indices:
        """Return the indices of an array of names, all of which must exist."""
        array = self.array(names)
        found = self.find_all(array.ravel())
        if found.min(initial=0) < 0:
            raise self._unknown(array.flat[found.argmin()])
        return found.reshape(array.shape)

    def find_all(self, names: Array) -> Indices:
        """Return the index, or -1, of each name in a flat array."""
        return np.fromiter(map(self.find, names.tolist()), np.int32, len(names))

    def _unknown(self, name: Any) -> InputError:
        shown = name.item() if isinstance(name, np.generic) else name
        examples = ", ".join(map(repr, self.take(range(min(3, len(self))))))
        return InputError(f"the graph has no vertex {shown!r}; its names look like {examples}")

    @staticmethod
    def collect(names: Array) -> tuple[Names, Indices]:
        """Return the distinct names in a flat `name_array`, and the index of each entry.

        Integers that fit in 64 bits are numbered in sorted order, others as they first appear.
        """
        if names.dtype == object:
            seen: dict[Name, int] = {}
            found = [seen.setdefault(name, len(seen)) for name in names.tolist()]
            return ListedNames(list(seen)), np.array(found, np.int32)
        low = int(names.min())
        span = int(names.max()) - low + 1
        if span > 4 * len(names):
            distinct, inverse = np.unique(names, return_inverse=True)
            return IntegerNames(distinct), inverse.astype(np.int32)
        shifted = names - low
        present = np.zeros(span, bool)
        present[shifted] = True
        rank = np.cumsum(present, dtype=np.int32) - np.int32(1)
        return IntegerNames(np.flatnonzero(present) + low), rank[shifted]

    @staticmethod
    def restore(tables: Tables) -> Names:
        """Invert `tables`."""
        if "integers" in tables:
            return IntegerNames(tables["integers"])
        return ListedNames(json.loads(tables["json"].tobytes()))


class IntegerNames(Names):
    """Sorted 64-bit integers. A run without gaps is looked up by subtraction."""

    def __init__(self, values: Array) -> None:
        self._values = frozen(values)
        self._view = flat_view(self._values)
        self._low, self._high = int(values[0]), int(values[-1])
        self._gapless = self._high - self._low + 1 == len(values)

    def __reduce__(self) -> tuple[Any, ...]:
        return IntegerNames, (self._values,)

    def __len__(self) -> int:
        return len(self._values)

    def take(self, indices: Any) -> list[Name]:
        return list(self._values[np.asarray(indices, np.intp)].tolist())

    def find(self, name: Any) -> int:
        if type(name) is not int:
            name = as_name(name)
            if isinstance(name, str):
                name = next(respellings(name), None)
            if type(name) is not int:
                return -1
        if not self._low <= name <= self._high:
            return -1
        if self._gapless:
            return name - self._low
        index = bisect_left(self._view, name)
        return index if self._view[index] == name else -1

    def find_all(self, names: Array) -> Indices:
        if names.dtype == object or not names.size:
            return super().find_all(names)
        offset = names - self._low
        if int(offset.view(np.uint64).max()) > self._high - self._low:  # too low ones wrap around
            inside = np.clip(names, self._low, self._high)
            return np.where(inside == names, self.find_all(inside), np.int32(-1))
        if self._gapless:
            return offset.astype(np.int32)
        if self._high - self._low < 8 * len(self):
            return self._by_value.take(offset)
        found = np.searchsorted(self._values, names).astype(np.int32)
        return np.where(self._values[found] == names, found, np.int32(-1))

    def first_of_run(self) -> int | None:
        """Return the first name if the others follow it without a gap."""
        return self._low if self._gapless else None

    @cached_property
    def _by_value(self) -> Indices:
        table = np.full(self._high - self._low + 1, -1, np.int32)
        table[self._values - self._low] = np.arange(len(self))
        return table

    def tables(self) -> dict[str, Array]:
        return {"integers": self._values}


class ListedNames(Names):
    """Text, integers of any size, or a mixture."""

    def __init__(self, names: list[Name]) -> None:
        self._names = names
        self._index = {name: index for index, name in enumerate(names)}

    def __len__(self) -> int:
        return len(self._names)

    def take(self, indices: Any) -> list[Name]:
        return [self._names[index] for index in np.asarray(indices, np.intp).tolist()]

    def find(self, name: Any) -> int:
        if type(name) is not str:
            if isinstance(name, tuple) and str(name) in self._index:
                return self._index[str(name)]
            name = as_name(name)
        index = self._index.get(name)
        if index is None:
            return next((self._index[n] for n in respellings(name) if n in self._index), -1)
        return index

    def folded(self, names: Any) -> Any:
        if hasattr(names, "__array__") or not self._has_tuples:
            return names
        if isinstance(names, tuple) and all(map(self._is_name, names)):
            names = list(names)
        return self._folded(names)

    @cached_property
    def _has_tuples(self) -> bool:
        return any(isinstance(name, str) and _TUPLE.fullmatch(name) for name in self._names)

    def _is_name(self, value: Any) -> bool:
        return isinstance(value, Name | tuple | np.integer) and value in self

    def _folded(self, value: Any) -> Any:
        """Replace each tuple that is a vertex, or can only be meant as one, by its name."""
        if isinstance(value, tuple) and value:
            if (index := self.find(value)) >= 0:
                return self._names[index]
            if not any(isinstance(part, tuple | list) or self._is_name(part) for part in value):
                return tuple_text(value)
        if isinstance(value, Iterable) and not isinstance(value, str | bytes | np.ndarray):
            return [self._folded(part) for part in value]
        return value

    def tables(self) -> dict[str, Array]:
        return {"json": np.frombuffer(json.dumps(self._names).encode(), np.uint8)}
