"""Everything that a plugin author needs, in one place."""

from ftoracle.graph.route import Walk
from ftoracle.host.context import BuildContext
from ftoracle.host.contracts import Answers, Parts, Sampler, Shape, STBackend, Strategy
from ftoracle.host.hookspecs import hookimpl
from ftoracle.host.reader import EdgeList, Reader, ReadOptions, TextFile
from ftoracle.host.registry import Registry
from ftoracle.host.trees import Trees
from ftoracle.support.arrays import Array, Floats, Indices, Tables, prefixed, section

__all__ = [
    "Answers",
    "Array",
    "BuildContext",
    "EdgeList",
    "Floats",
    "Indices",
    "Parts",
    "ReadOptions",
    "Reader",
    "Registry",
    "STBackend",
    "Sampler",
    "Shape",
    "Strategy",
    "Tables",
    "TextFile",
    "Trees",
    "Walk",
    "hookimpl",
    "prefixed",
    "section",
]
