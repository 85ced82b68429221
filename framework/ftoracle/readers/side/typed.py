"""A vertex as it is typed on the command line: a name, or a place such as `-51.2,-30.1`."""

import re

import numpy as np

from ftoracle.graph.names import Name
from ftoracle.readers.side.places import Placer
from ftoracle.readers.side.setting import Side
from ftoracle.readers.side.vertices import VertexRows
from ftoracle.support.text.file import Origin

NEAREST = "nearest"
"""What stands for the source of an oracle that answers for the nearest site."""

_NUMBER = r"\s*([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))\s*"
_PLACE = re.compile(f"{_NUMBER},{_NUMBER}")


def typed_name(text: str, side: Side) -> Name:
    """Return the vertex that a word names."""
    names = side.graph.names
    if text not in names and (index := VertexRows(Origin(text), side.graph).find(text)) >= 0:
        return names[index]
    return names[names.index(text)]


def typed_vertex(text: str, side: Side) -> Name:
    """Return the vertex that a word names, or else the one nearest to the place that it gives."""
    if text in side.graph.names or not (place := _PLACE.fullmatch(text)):
        return typed_name(text, side)
    origin = Origin(text)
    placer = Placer(side, origin, None)
    with side.noting(origin):
        (index,) = placer.indices(np.array([place.groups()], np.float64), [None])
        placer.report(name := side.graph.names[index])
    return name
