"""The disk cache of compiled kernels. Whatever goes wrong with it costs only time.

numba chooses the folder and serialises the code, but its own files will not do. It overlooks a
change to a helper in another file. It also numbers its files through a shared index, so two
processes that compile different signatures at once can leave one's code under the other's entry.
Here a file is named after everything that its code depends on, and there is no index.
"""

import os
import pickle
import re
import secrets
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import numba
import xxhash
from numba.core import caching, serialize

_IMPORT = re.compile(r"^(?:from +(\S+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)
_OURS = re.compile(
    r"(?P<module>\w+)\.(\w+\.ftoracle-(?P<sources>[0-9a-f]{16})-[0-9a-f]{16}\.nbc"
    r"|\w+_[0-9a-f]{8}-\d+\.py\w+\.(nbi|\d+\.nbc))"  # as the first release named them
    r"(?P<partial>\.tmp\.\w+)?"
)
_RUNTIME_SYMBOL = b"NRT_"  # in code that allocates or counts references
_DAY = 24 * 3600
_UNUSED_DAYS = 30


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """numba's cache of one function, kept in `KernelFiles`.

    With a `key`, it holds other code that is built around the function, whatever its signature.
    """

    def __init__(self, function: Callable[..., Any], key: str | None = None) -> None:
        super().__init__(function)
        self._key = key
        self._cache_file = KernelFiles(Path(self.cache_path), function)

    def before_loading(self) -> object:
        """Do nothing. While another process compiles the function, this is replaced by a wait."""

    def holds(self, signature: Any, context: Any) -> bool:
        """Whether there is a file for these types of argument."""
        return self._cache_file.path(self._index_key(signature, context.codegen())).exists()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load code without first importing all that numba can compile, which takes far longer."""
        self.before_loading()
        self._cache_file.prepare_runtime = context.refresh
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature if self._key is None else [self._key], codegen)


def attach_cache(compiled: Any, function: Callable[..., Any], key: str | None = None) -> None:
    """Give numba's compiler of a function a `KernelCache`, wherever that is possible."""
    # With no writable folder, or no source file to digest, it compiles once per process.
    with suppress(RuntimeError, OSError, AttributeError, KeyError):
        compiled._cache = KernelCache(function, key)


def key_of(function: Callable[..., Any], kind: Any, module: str) -> str:
    """Name the code that a module builds around a function, for a type of its first argument."""
    about = function.__module__, function.__qualname__, _described(kind), sources_digest(module)
    return xxhash.xxh3_64_hexdigest(repr(about).encode())


class KernelFiles:
    """One checksummed file for each signature and machine that a function is compiled for."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder, self._source = folder, Path(function.__code__.co_filename)
        self._sources = sources_digest(function.__module__)
        self._name = re.sub(r"\W", "_", function.__name__)
        self._place = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        self.prepare_runtime: Callable[[], None] = lambda: None

    def load(self, key: Any) -> Any:
        """Return what was saved under `key`, or None."""
        path = self.path(key)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        if content[:8] != xxhash.xxh3_64_digest(content[8:]):
            return None
        with suppress(OSError):
            os.utime(path)  # marks it as in use
        if _RUNTIME_SYMBOL in content:
            self.prepare_runtime()
        return pickle.loads(content[8:])

    def save(self, key: Any, compiled: Any) -> None:
        """Write the file atomically, after making room."""
        remove_stale(self._folder, self._source, self._sources)
        path, content = self.path(key), serialize.dumps(compiled)
        partial = path.with_name(f"{path.name}.tmp.{secrets.token_hex(4)}")
        try:
            partial.write_bytes(xxhash.xxh3_64_digest(content) + content)
            os.replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)

    def flush(self) -> None:
        """Forget the function, as numba's `recompile` asks."""
        for path in self._folder.glob(f"{self._source.stem}.{self._name}.ftoracle-*.nbc"):
            path.unlink(missing_ok=True)

    def path(self, key: Any) -> Path:
        """Return the file for a key."""
        signature, *machine_and_code = key
        arguments = [_described(each) for each in getattr(signature, "args", signature)]
        about = arguments, machine_and_code, self._place, sys.version, numba.__version__
        digest = xxhash.xxh3_64_hexdigest(repr(about).encode())
        name = f"{self._source.stem}.{self._name}.ftoracle-{self._sources}-{digest}.nbc"
        return self._folder / name


def remove_stale(folder: Path, source: Path, sources: str) -> None:
    """Delete our files for other versions of the module `source`, whose digest is `sources`.

    The folder beside a module serves only that copy of it. Any other folder may also serve
    another version at the same path, as in two containers, so there a file must be long unused.
    """
    private = folder == source.parent / "__pycache__"
    for path in folder.iterdir():
        if not (ours := _OURS.fullmatch(path.name)):
            continue
        if ours["module"] == source.stem:
            stale = ours["sources"] != sources
        else:
            stale = not source.with_name(f"{ours['module']}.py").exists()
        with suppress(OSError):
            status = path.stat()
            idle_days = (time.time() - max(status.st_atime, status.st_mtime)) / _DAY
            abandoned = ours["partial"] and idle_days > 1
            if abandoned or (stale and (private or idle_days > _UNUSED_DAYS)):
                path.unlink()


@cache
def sources_digest(module: str) -> str:
    """Digest a loaded module and all that it imports, at any remove, from files of kernels.

    Those are the files of `ftoracle.paths` and, for a plugin, of its own package.
    """
    package = module.partition(".")[0]
    followed = ("ftoracle.paths.",) if package == "ftoracle" else ("ftoracle.paths.", f"{package}.")
    found, waiting = set(), {module, "ftoracle.paths.runtime.jit"}
    while waiting:
        found.add(name := waiting.pop())
        waiting |= {each for each in _imports(name) if f"{each}.".startswith(followed)} - found
    return xxhash.xxh3_64_hexdigest(b"".join(map(_source, sorted(found))))


@cache
def _source(module: str) -> bytes:
    loaded: Any = sys.modules[module]
    return loaded.__loader__.get_data(loaded.__file__) if loaded.__file__ else b""


def _imports(module: str) -> set[str]:
    """Return the loaded modules that the unindented import statements of `module` name."""
    names = set()
    for origin, listed in _IMPORT.findall(_source(module).decode(errors="replace")):
        words = re.findall(r"[\w.]+", listed)
        if origin:
            with suppress(ImportError):  # the line was part of a string
                origin = resolve_name(origin, sys.modules[module].__package__)
            words = [origin, *(f"{origin}.{word}" for word in words)]
        names.update(words)
    return {name for name in names if name in sys.modules}


def _described(kind: Any) -> Any:
    """Spell out a numba type, whose own name leaves out the fields of a named tuple."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    named = getattr(kind, "instance_class", tuple)
    fields = getattr(named, "_fields", ())
    parts = [_described(each) for each in kind]
    return type(kind).__name__, named.__module__, named.__qualname__, fields, parts
