"""Everything that a plugin author needs, in one place."""

from ftoracle.context import BuildContext
from ftoracle.contracts import Answers, Parts, Sampler, Shape, STBackend, Strategy
from ftoracle.hookspecs import hookimpl
from ftoracle.readers.contract import Reader
from ftoracle.registry import Registry
from ftoracle.route import Walk
from ftoracle.trees import Trees

__all__ = [
    "Answers",
    "BuildContext",
    "Parts",
    "Reader",
    "Registry",
    "STBackend",
    "Sampler",
    "Shape",
    "Strategy",
    "Trees",
    "Walk",
    "hookimpl",
]
