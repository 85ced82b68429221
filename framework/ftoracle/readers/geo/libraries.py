"""Loads the libraries of the extra `geo`, when a file turns out to need them."""

from importlib import import_module
from typing import Any

from ftoracle.support.text.file import Origin


def library(name: str, origin: Origin) -> Any:
    """Return a module, or say in one line what to install."""
    try:
        return import_module(name)
    except ImportError:
        raise origin.error(
            None, f"reading it needs {name.partition('.')[0]}; run: pip install 'ftoracle[geo]'"
        ) from None
