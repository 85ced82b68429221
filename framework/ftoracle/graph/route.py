"""Walks through the graph: as plugins give them, and as users get them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ftoracle.graph.model import Graph
from ftoracle.graph.names import Name


class Walk(NamedTuple):
    """A plugin's answer: edge ids from the source to the target.

    `legs` cuts it into replacement paths. Each is a pair: its number of edges, and the position
    within it of the edge between its two shortest paths, or -1 if it is one shortest path.
    """

    edges: Sequence[int]
    legs: Sequence[tuple[int, int]] = ()


@dataclass(frozen=True)
class Leg:
    """A shortest path from `start` to `x`, the edge `edge` to `y`, and one from `y` to `end`.

    Both are shortest in the intact graph. If the failure does not lengthen this leg, then
    `edge` is None and `x` and `y` equal `end`.
    """

    start: Name
    x: Name
    edge: int | None
    y: Name
    end: Name
    length: float


@dataclass(frozen=True)
class Route:
    """A walk from a source to a target. Edge `edges[i]` joins `vertices[i]` to the next."""

    vertices: list[Name]
    edges: list[int]
    length: float
    legs: list[Leg]


def route_of(graph: Graph, start: int, walk: Walk) -> Route:
    """Follow a walk from the vertex with index `start`."""
    edges = [int(edge) for edge in walk.edges]
    visited = [start]
    for a, b in graph.ends[edges].tolist():
        visited.append(b if a == visited[-1] else a)
    vertices = graph.names.take(visited)
    weights = graph.weights[edges].tolist()
    legs, first = [], 0
    for count, middle in walk.legs:
        last = first + count
        x, y = (last, last) if middle < 0 else (first + middle, first + middle + 1)
        edge = None if middle < 0 else edges[x]
        length = math.fsum(weights[first:last])
        legs.append(Leg(vertices[first], vertices[x], edge, vertices[y], vertices[last], length))
        first = last
    return Route(vertices, edges, math.fsum(weights), legs)
