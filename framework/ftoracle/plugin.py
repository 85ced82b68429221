"""Everything that a plugin author needs, in one place."""

from ftoracle.context import BuildContext
from ftoracle.contracts import Answers, Parts, Sampler, Shape, STBackend, Strategy
from ftoracle.hookspecs import hookimpl
from ftoracle.readers.contract import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.registry import Registry
from ftoracle.route import Walk
from ftoracle.trees import Trees

__all__ = [
    "Answers",
    "BuildContext",
    "EdgeList",
    "Parts",
    "ReadOptions",
    "Reader",
    "Registry",
    "STBackend",
    "Sampler",
    "Shape",
    "Strategy",
    "TextFile",
    "Trees",
    "Walk",
    "hookimpl",
]
