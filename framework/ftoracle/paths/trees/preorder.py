"""Numbers a shortest-path forest in preorder, so that every subtree is a range of positions."""

from typing import NamedTuple

import numpy as np

from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.paths.trees.dijkstra import Search, prefetch_label
from ftoracle.support.arrays import Array

NODE = np.dtype(
    [
        ("dist", "f8"),
        ("end", "u4"),  # the subtree is positions here..end-1
        ("parent", "i4"),  # a position; -1 at a root
        ("vertex", "i4"),
        ("edge", "i4"),  # to the parent; -1 at a root
        ("depth", "i4"),
    ],
    align=True,
)
_TALLY = np.dtype(
    [
        ("parent", "i4"),  # a rank; -1 at a root
        ("size", "i4"),
        ("heaviest", "i4"),  # the rank of the largest child; -1 at a leaf
        ("next", "i4"),  # the position for the next of the other children
        ("position", "i4"),
    ],
    align=True,
)
_AHEAD = 48  # nodes between starting to load a record and reading it


@bundle
class Preorder(NamedTuple):
    """`nodes` by position, and the `position` of each vertex: -1 unless it was numbered."""

    nodes: Array
    position: Array
    tallies: Array  # scratch, by rank
    size: Array  # one number: how many nodes there are


def new_preorder(n: int) -> Preorder:
    """Return room for n vertices."""
    position = np.full(n, -1, np.int32)
    return Preorder(np.empty(n, NODE), position, np.empty(n, _TALLY), np.zeros(1, np.int64))


@kernel
def number(search: Search, tree: Preorder) -> None:
    """Number the settled vertices.

    The largest child goes last. Detours mostly climb out of it, and then split their parent's
    range once rather than twice, which saves steps.
    """
    for position in range(tree.size[0]):
        tree.position[tree.nodes[position]["vertex"]] = -1
    tree.size[0] = count = search.counts[0]
    _measure_subtrees(search, tree.tallies, count)
    _choose_positions(tree.tallies, count)
    for rank in range(count):
        later = min(rank + _AHEAD, count - 1)
        prefetch_label(search.labels, wide(search.order[later]))
        prefetch(tree.position, search.order[later])
        prefetch(tree.nodes, tree.tallies[later]["position"])
        vertex, tally = search.order[rank], tree.tallies[rank]
        label, node = search.labels[vertex], tree.nodes[tally["position"]]
        node["dist"], node["edge"], node["depth"] = label["dist"], label["edge"], label["hops"]
        node["end"], node["vertex"] = tally["position"] + tally["size"], vertex
        node["parent"] = tree.tallies[tally["parent"]]["position"] if tally["parent"] >= 0 else -1
        tree.position[vertex] = tally["position"]


@helper
def _measure_subtrees(search: Search, tallies: Array, count: int) -> None:
    """Find each node's parent, size and largest child. Parents are settled before children."""
    labels = search.labels
    for rank in range(count):
        prefetch_label(labels, wide(search.order[min(rank + _AHEAD, count - 1)]))
        parent, tally = labels[search.order[rank]]["parent"], tallies[rank]
        tally["parent"] = labels[parent]["rank"] if parent >= 0 else -1
        tally["size"], tally["heaviest"], tally["next"] = 1, -1, 0
    for rank in range(count - 1, -1, -1):
        tally = tallies[rank]
        if tally["parent"] >= 0:
            above = tallies[tally["parent"]]
            larger = tally["size"] > above["next"]  # which for now is the largest child's size
            above["heaviest"] += (rank - above["heaviest"]) * larger
            above["next"] += (tally["size"] - above["next"]) * larger
            above["size"] += tally["size"]


@helper
def _choose_positions(tallies: Array, count: int) -> None:
    next_root = 0
    for rank in range(count):
        tally = tallies[rank]
        if tally["parent"] < 0:
            position = next_root
            next_root += tally["size"]
        else:
            above = tallies[tally["parent"]]
            is_last, last = above["heaviest"] == rank, above["position"] + above["size"]
            position = above["next"] + (last - tally["size"] - above["next"]) * is_last
            above["next"] += tally["size"] * (1 - is_last)
        tally["position"], tally["next"] = position, position + 1


@kernel
def export(nodes: Array, records: Array, dist: Array) -> None:
    """Write the nodes by vertex, in the layout of `Trees`."""
    for position in range(len(nodes)):
        node = nodes[position]
        vertex = node["vertex"]
        records[vertex, 0], records[vertex, 1] = position, node["end"]
        records[vertex, 2], records[vertex, 3] = node["edge"], node["depth"]
        dist[vertex] = node["dist"]
