"""Gives every link a corridor, also those that matter only once another link has failed.

A way around is often a quiet street, whose links carry other people or none while nothing fails.
So `impact`'s corridors are only the start here. Each goes by one street name, and those that meet
under the same name are joined. Links without a name are joined where there is no third way on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ftoracle.analysis.corridors import corridors_of
from ftoracle.analysis.summing import Sums
from ftoracle.analysis.travel import Travel
from ftoracle.graph import Graph
from ftoracle.graph.components import components
from ftoracle.support.arrays import Array


class WideCorridors(NamedTuple):
    """By edge: the number of its corridor, and that corridor's street, which may be empty."""

    numbers: Array
    streets: Array


def wide_corridors(travel: Travel, singles: Sums) -> WideCorridors:
    """Group all links, given what each costs when it fails alone."""
    graph, cuts = travel.graph, singles.cut_off > 0
    order = np.lexsort([-singles.worst, -singles.cut_demand, -singles.total])
    harmful = (singles.total > 0) | cuts
    members = corridors_of(travel, order[harmful[order]], singles.flow, cuts).members
    worst = np.arange(graph.m)
    if members:
        sizes = list(map(len, members.values()))
        worst[np.concatenate(list(members.values()))] = np.repeat(list(members), sizes)
    known = graph.details.streets
    streets = np.full(graph.m, "", object) if known is None else known[worst]
    joined = np.hstack([[np.arange(graph.m), worst], _continuing(graph, streets)])
    return WideCorridors(components(graph.m, joined[0], joined[1]), streets)


def _continuing(graph: Graph, streets: Array) -> Array:
    """Return two rows of edge ids: each link in the first goes on as the one below it."""
    numbered = {"": 0}
    names = np.array([numbered.setdefault(name, len(numbered)) for name in streets.tolist()], int)
    vertices, name = graph.ends.ravel().astype(np.int64), np.repeat(names, 2)
    ends = np.flatnonzero((name > 0) | (np.bincount(vertices)[vertices] == 2))
    meetings = vertices[ends] * len(numbered) + name[ends]
    order = np.argsort(meetings)
    alike = np.flatnonzero(np.diff(meetings[order]) == 0)
    return np.array([ends[order[alike]], ends[order[alike + 1]]]) >> 1
