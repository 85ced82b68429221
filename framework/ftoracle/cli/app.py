"""Puts the commands together, and turns errors into messages and exit statuses."""

import os
import sys
from contextlib import suppress
from functools import cache
from typing import Annotated

import typer

from ftoracle.cli.analyses import detours, impact, prices, whatif
from ftoracle.cli.build import build
from ftoracle.cli.command import Command, Commands
from ftoracle.cli.console import note
from ftoracle.cli.demo import demo
from ftoracle.cli.inspect import info, plugins
from ftoracle.cli.query import query
from ftoracle.cli.risks import exposure, restore
from ftoracle.errors import FtoracleError
from ftoracle.host.registry import Registry, default_registry
from ftoracle.support import compiling

_BAD_INPUT, _INTERRUPTED = 2, 130
_IN_ORDER = (demo, build, query, impact, whatif, exposure, restore, detours, prices, info, plugins)
_COMMANDS = {command.__name__: command for command in _IN_ORDER}


def make_app(registry: Registry, wanted: str | None = None) -> typer.Typer:
    """Return the host's commands and the plugins'. One that cannot work is reported.

    Each takes time to set up. So one of the host's that is `wanted` comes alone, unless it is the
    one that reports on the plugins.
    """
    app = _bare_app()
    app.callback()(_root)
    if wanted in _COMMANDS and wanted != "plugins":
        app.command(cls=Command)(_COMMANDS[wanted])
        return app
    for command in _COMMANDS.values():
        app.command(cls=Command)(command)
    for entry in registry.entries("command"):
        try:
            if entry.name in _COMMANDS:
                raise ValueError("the name is taken by ftoracle")
            trial = _bare_app()
            trial.command(cls=Command)(entry.item)
            typer.main.get_command(trial)
        except Exception as error:
            registry.problems.append(
                f"the command {entry.name!r} of {entry.origin} is ignored: {error}"
            )
        else:
            app.command(cls=Command)(entry.item)
    return app


def run() -> None:
    """Run the command in `sys.argv`, and exit."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    compiling.listeners.append(_announce_compiling)
    try:
        registry = default_registry()
        app = make_app(registry, sys.argv[1] if len(sys.argv) > 1 else None)
        for problem in registry.problems:
            note(problem, "warning")
        app(prog_name="ftoracle")
    except FtoracleError as error:
        note(str(error), "error", "bold red")
        sys.exit(_BAD_INPUT)
    except MemoryError:
        note("the memory ran out; use a smaller input or a larger machine", "error", "bold red")
        sys.exit(_BAD_INPUT)
    except OSError as error:  # files have their own messages, so this is standard output
        note(f"{error}; check the disk and where the output goes", "error", "bold red")
        os._exit(_BAD_INPUT)
    except (KeyboardInterrupt, SystemExit) as stop:
        if isinstance(stop, SystemExit) and stop.code != _INTERRUPTED:
            raise
        note("interrupted")
        os._exit(_INTERRUPTED)  # a normal exit would wait for threads that are inside a kernel


def _bare_app() -> typer.Typer:
    return typer.Typer(
        cls=Commands, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"ftoracle {version('ftoracle')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """How far is v from source s if one edge fails? Build once, then answer at once."""


@cache
def _announce_compiling() -> None:
    note("Compiling kernels: up to 40 s on a first run; later runs reuse them.", "note", "cyan")
