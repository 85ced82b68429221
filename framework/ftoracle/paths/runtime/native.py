"""Makes a lookup into a method of an oracle that has no Python in it.

Checking and translating a query in Python, and numba's way of taking arguments, together take as
long as the lookup's waits for memory. So the usual calls are read in machine code, by a function
that CPython calls as it would one of its own. It hands any other call, and so every error, to the
method in Python. It only borrows references, and objects are passed around as their addresses.
"""

import ctypes
import inspect
import sys
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.ccallback import CFunc
from numba.extending import intrinsic

from ftoracle.paths.runtime.caching import attach_cache, key_of
from ftoracle.paths.runtime.instructions import choose
from ftoracle.paths.runtime.jit import admit_shared, helper
from ftoracle.paths.runtime.pinning import Pinned, emit_reading
from ftoracle.support.arrays import Array, frozen

_OBJECT = types.intp
_ARGUMENTS = types.CPointer(_OBJECT)
_FAST_CALL_WITH_KEYWORDS = 0x80 | 0x02
_TYPE_FIELD = object.__basicsize__ // ctypes.sizeof(ctypes.c_void_p) - 1  # an object's last word
_UNREAD = -(2**63)
_FAILED = sys.intern("failed")


def _python_api(name: str, result: Any, *arguments: Any) -> Any:
    return types.ExternalFunction(name, result(*arguments))


_call = _python_api("PyObject_Vectorcall", _OBJECT, _OBJECT, _ARGUMENTS, types.intp, _OBJECT)
_new_float = _python_api("PyFloat_FromDouble", _OBJECT, types.float64)
_tuple_item = _python_api("PyTuple_GetItem", _OBJECT, _OBJECT, types.intp)
_tuple_size = _python_api("PyTuple_Size", types.intp, _OBJECT)


class _Reading(NamedTuple):
    """What it takes to read a call. From `method` on, the fields are addresses of objects."""

    names: Array
    sources: Array  # their names, sorted; none where the source is None
    slots: Array  # of each of those
    edges: int
    method: int
    none: int = id(None)
    keyword: int = id(_FAILED)
    integer_types: tuple[int, int, int] = (id(int), id(np.int64), id(np.int32))


class _Note(NamedTuple):
    reading: _Reading
    tables: Any


class _Self(Pinned):
    """The `__self__` of the new method. It keeps the method in Python alive."""

    method: Any

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickled method is its `__self__` and its name, so this must come back as the oracle."""
        return getattr, (self.method, "__self__")


class _Definition(ctypes.Structure):
    """CPython's PyMethodDef."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def native_method(
    method: Any,
    function: Callable[..., float],
    tables: tuple[Any, ...],
    slots: dict[Any, int],
    names: Array,
    edges: int,
) -> Any:
    """Return a quicker form of the bound `method(source, target, failed=None, ...)`.

    Args:
        method: It must return `function(tables, slot, vertex, edge)` wherever those exist.
        function: The function of a `Lookup`.
        tables: Its tables, flattened.
        slots: The slot of each source, by its name; or the slot 0, by None.
        names: The sorted integers that name the vertices.
        edges: How many edges there are.
    """
    named = sorted(each for each in slots.items() if each[0] is not None)
    sources, their_slots = map(frozen, np.array(named, np.int64).reshape(-1, 2).T)
    bound = _Self(_Note(_Reading(frozen(names), sources, their_slots, edges, id(method)), tables))
    bound.method = method
    definition = _compiled(function, bound.kind, method.__func__)
    new = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    return new(("PyCFunction_NewEx", ctypes.pythonapi))(ctypes.addressof(definition), bound, None)


@cache
def _compiled(function: Any, kind: Any, described: Any) -> _Definition:
    """Return the definition of a method, which lasts as long as the process."""
    admit_shared(function)

    def unpin(typing_context: Any, pinned: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointer = builder.inttoptr(arguments[0], context.get_value_type(types.pyobject))
            return emit_reading(kind, pointer, context, builder)

        return kind(_OBJECT), generate

    note_of = intrinsic(unpin)

    def method(bound: int, arguments: Any, count: int, keywords: int) -> Any:
        reading, tables = note_of(bound)
        slot, vertex, edge = _query(reading, arguments, count, keywords)
        if slot < 0:
            return _call(reading.method, arguments, count, keywords)
        return _new_float(function(tables, slot, vertex, edge))

    # All these functions have one signature, so their names and files must tell them apart.
    key = key_of(function, kind, __name__)
    method.__qualname__ = f"method_{key}"
    signature = (_OBJECT, _ARGUMENTS, types.intp, _OBJECT), _OBJECT
    code: Any = CFunc(method, signature, {}, {"_nrt": False, "error_model": "numpy"})
    attach_cache(code, function, key)
    code.compile()
    name, doc = described.__name__.encode(), _documentation(described).encode()
    definition = _Definition(name, code.address, _FAST_CALL_WITH_KEYWORDS, doc)
    # Methods have only its address. The cache would drop it at the exit, or if two threads came
    # here at once, so this reference is never given back.
    ctypes.pythonapi.Py_IncRef(ctypes.py_object((definition, code)))
    return definition


def _documentation(method: Any) -> str:
    """Return a docstring from which `help` and `inspect.signature` read a built-in's parameters."""
    _, *parameters = inspect.signature(method).parameters.values()
    listed = ", ".join(str(each.replace(annotation=each.empty)) for each in parameters)
    return f"{method.__name__}($self, /, {listed})\n--\n\n{inspect.getdoc(method)}"


@helper
def _query(reading: _Reading, arguments: Any, count: int, keywords: int) -> tuple[int, int, int]:
    """Return a call's slot, vertex and edge. The slot is -1 if Python must look at the call."""
    if keywords:
        is_failed = _tuple_size(keywords) == 1 and _tuple_item(keywords, 0) == reading.keyword
        count = 3 if is_failed and count == 2 else 0
    if not 2 <= count <= 3:
        return -1, -1, -1
    edge = -1
    if count == 3 and arguments[2] != reading.none:
        edge = _integer(reading, arguments[2])
    vertex = _index(reading.names, _integer(reading, arguments[1]))
    if vertex < 0 or not -1 <= edge < reading.edges:
        return -1, -1, -1
    if len(reading.sources) == 0:
        return 0 if arguments[0] == reading.none else -1, vertex, edge
    source = _index(reading.sources, _integer(reading, arguments[0]))
    return reading.slots[source] if source >= 0 else -1, vertex, edge


@helper
def _index(names: Array, name: int) -> int:
    """Return the index of a name among some that are sorted, or -1."""
    first, size = 0, len(names)
    if name == _UNREAD or not names[0] <= name <= names[size - 1]:
        return -1
    if names[0] + (size - 1) == names[size - 1]:
        return name - names[0]  # type: ignore[no-any-return]
    while size > 1:
        half = size >> 1
        first, size = choose(names[first + half] <= name, first + half, first), size - half
    return first if names[first] == name else -1


@helper
def _integer(reading: _Reading, value: int) -> int:
    """Return the integer that an object is, or `_UNREAD`."""
    return _value_of(value) if _is_integer(reading, value) else _UNREAD


@helper
def _is_integer(reading: _Reading, value: int) -> bool:
    kind, known = _type_of(value), reading.integer_types
    return (kind == known[0]) | (kind == known[1]) | (kind == known[2])


def _read_value(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        long, overflow = ir.IntType(64), cgutils.alloca_once(builder, ir.IntType(32))
        shape = ir.FunctionType(long, [arguments[0].type, overflow.type])
        read = cgutils.get_or_insert_function(builder.module, shape, "PyLong_AsLongLongAndOverflow")
        number = builder.call(read, [arguments[0], overflow])
        fits = cgutils.is_null(builder, builder.load(overflow))
        return builder.select(fits, number, long(_UNREAD))

    return types.int64(_OBJECT), generate


_value_of: Callable[[int], int] = intrinsic(_read_value)
"""Return the value of an integer object, or `_UNREAD` if that takes more than 64 bits."""


def _read_type(typing_context: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = context.get_value_type(_OBJECT)
        fields = builder.inttoptr(arguments[0], word.as_pointer())
        return builder.load(builder.gep(fields, [word(_TYPE_FIELD)]))

    return _OBJECT(_OBJECT), generate


_type_of: Callable[[int], int] = intrinsic(_read_type)
