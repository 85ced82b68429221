"""Builds a layer without a tree per landmark: each cell is searched with just enough around it."""

import math
from typing import NamedTuple

import numpy as np

from ftoracle.paths import narrowed, offsets
from ftoracle.paths.jit import kernel
from ftoracle.paths.tree_tables import TreeTables
from ftoracle.paths.workspace import Workspace
from ftoracle.plugin import Array, BuildContext, Indices, Tables, prefixed

_VERTICES_PER_TASK = 4096
_MARGIN = 1 + 1e-12  # keeps round-off from passing a radius that is just too small


class _Forest(NamedTuple):
    """By position. The cell of a target is the subtree of its root."""

    nodes: Array
    labels: Array
    first: Array  # as `Layer` has it; a node that is no client has an empty row
    bridged: Array  # whether the edge above is a bridge of the graph


def build_layer(
    context: BuildContext, landmarks: Indices, clients: Indices, is_bridge: Array
) -> Tables:
    """Return the tables of a `Layer` whose targets are the landmarks and all sources."""
    n = context.graph.n
    targets = np.union1d(landmarks, context.all_sources).astype(np.int32)
    tables = TreeTables(context.graph.n, 1, context.reserve)
    with context.workspace() as space:
        nodes = space.grow(targets).copy()
        labels = space.search.labels[nodes["vertex"]]
        hops = np.zeros(len(nodes), np.int64)
        positions = space.tree.position[clients[np.isfinite(space.search.labels["dist"][clients])]]
    tables.put(0, nodes)
    hops[positions] = nodes["depth"][positions]
    bridged = np.append(is_bridge, False)[nodes["edge"]]
    forest = _Forest(nodes, labels, offsets(hops), bridged)
    context.reserve(12 * forest.first[-1] + 100 * n, "a layer's replacement distances")
    extra = np.zeros(forest.first[-1])

    roots = np.flatnonzero(nodes["parent"] < 0)
    busy = roots[forest.first[nodes["end"][roots]] > forest.first[roots]]

    def fill(some: Array) -> None:
        with context.workspace() as space:
            for root in some.tolist():
                _fill_cell(space, forest, root, extra)

    tasks = np.split(busy, np.flatnonzero(np.diff(busy // _VERTICES_PER_TASK)) + 1)
    context.map("landmark cells", fill, tasks)
    nearest, first = np.full(n, -1, np.int32), np.zeros(n, np.int64)
    slots = np.searchsorted(targets, nodes["vertex"][roots])
    nearest[nodes["vertex"]] = np.repeat(slots, nodes["end"][roots] - roots)
    first[nodes["vertex"]] = forest.first[:-1]
    return {
        **prefixed("forest", tables.finished()),
        "landmarks": landmarks,
        "targets": targets,
        "nearest": nearest,
        "first": first,
        "extra": narrowed(extra),
    }


def _fill_cell(space: Workspace, forest: _Forest, root: int, extra: Array) -> None:
    """Grow a ball around the cell until no detour could gain by leaving it."""
    end = int(forest.nodes[root]["end"])
    vertices, first = forest.nodes["vertex"][root:end], forest.first[root : end + 1]
    clients = np.flatnonzero(first[1:] > first[:-1])
    space.adopt(vertices, forest.labels[root:end].copy())
    radius, limit = math.inf, 4 * (end - root) + 32
    while True:
        reached = space.extend(radius, limit)
        space.number()
        extra[first[0] : first[-1]] = 0
        rows = space.path_rows(space.tree.position[vertices[clients]], first[clients])
        space.fill((rows, extra))
        radius = _MARGIN * _radius_needed(forest, root, extra)
        if radius <= reached:
            return
        limit = 4 * len(space.settled) + 32


@kernel
def _radius_needed(forest: _Forest, root: int, extra: Array) -> float:
    """Return a radius beyond which no vertex can improve an entry of this cell.

    A path to v through a vertex at distance r has length 2r - d(v) or more.
    """
    nodes, radius = forest.nodes, 0.0
    for client in range(root, nodes[root]["end"]):
        node = client
        for slot in range(forest.first[client + 1] - 1, forest.first[client] - 1, -1):
            if not forest.bridged[node] and extra[slot] > 0:
                radius = max(radius, nodes[client]["dist"] + extra[slot] / 2)
            node = nodes[node]["parent"]
    return radius
