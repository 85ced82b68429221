"""A resumable Dijkstra whose choice among equal paths is the same from every root.

Paths are ordered by length, then hops, then a sum of per-edge hashes. All three add up along a
path, so a subpath of a chosen path is itself chosen. Lengths are summed in two floats, which
is exact over 106 bits, so the order of the additions cannot decide a comparison.
"""

from typing import Any, NamedTuple

import numpy as np

from ftoracle.graph import Graph
from ftoracle.paths.runtime.bundles import bundle
from ftoracle.paths.runtime.heap import Heap, new_heap, pop, push
from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import wide
from ftoracle.paths.runtime.unsigned import helper, kernel
from ftoracle.support.arrays import Array, Indices, offsets

ARC = np.dtype([("weight", "f8"), ("head", "u4"), ("id", "u4")], align=True)
"""Arc 2e + i of edge e points at `graph.ends[e, i]`."""

LABEL = np.dtype(
    [
        ("dist", "f8"),
        ("remainder", "f8"),  # the exact length minus dist
        ("hash", "i8"),
        ("hops", "i4"),
        ("edge", "i4"),  # to the parent; -1 at a root
        ("parent", "i4"),
        ("rank", "i4"),  # index in the order of settling; -1 until settled
    ],
    align=True,
)
_VERTEX_BITS = 0xFFFFFFFF
_USUAL_DEGREE = 4


@bundle
class Adjacency(NamedTuple):
    """The arcs out of vertex v are `arcs[first[v]:first[v + 1]]`. Loops are left out.

    Every link is listed at both ends, with an infinite weight where it cannot be travelled.
    """

    first: Array
    arcs: Array
    back: Array = np.empty(0)  # the weight of each arc's opposite; empty without direction
    zones: Array = np.empty(0, bool)  # a flag by vertex; empty without zones


@bundle
class Search(NamedTuple):
    """The state of one search. `order[:counts[0]]` is settled; `counts[1]` is the heap's size."""

    labels: Array
    order: Array
    heap: Heap
    counts: Array


def adjacency_of(graph: Graph) -> Adjacency:
    """Group the arcs of a graph by tail."""
    proper = graph.ends[:, 0] != graph.ends[:, 1]
    first = offsets(np.bincount(graph.ends[proper].ravel(), minlength=graph.n)).astype(np.uint32)
    zones = np.zeros(graph.n if len(graph.zones) else 0, bool)
    zones[graph.zones] = True
    back = np.empty(first[-1] if graph.directed else 0)
    out = Adjacency(first, np.empty(first[-1], ARC), back, zones)
    _place_arcs(graph.ends, (graph.reverse_weights, graph.weights), first.copy(), out)
    return out


@kernel
def _place_arcs(ends: Array, weights: tuple[Array, Array], cursor: Array, out: Adjacency) -> None:
    for edge in range(len(ends)):
        for side in range(2):
            head, tail = ends[edge, side], ends[edge, 1 - side]
            if head != tail:
                arc = out.arcs[cursor[tail]]
                arc["weight"], arc["head"], arc["id"] = weights[side][edge], head, 2 * edge + side
                if len(out.back):
                    out.back[cursor[tail]] = weights[1 - side][edge]
                cursor[tail] += 1


@helper
def weight_back(graph: Adjacency, index: int) -> float:
    """Return the weight of the arc opposite to `graph.arcs[index]`."""
    weight: float = graph.back[index] if len(graph.back) else graph.arcs[index]["weight"]
    return weight


@helper
def is_barred(graph: Adjacency, labels: Array, vertex: int) -> bool:
    """Whether no route leaves a settled vertex, because it is a zone and not a root."""
    return len(graph.zones) > 0 and bool(graph.zones[vertex] and labels[vertex]["edge"] >= 0)


def new_search(n: int, arcs: int) -> Search:
    """Return a search that has reached nothing."""
    labels = np.zeros(n, LABEL)
    labels["dist"], labels["rank"] = np.inf, -1
    return Search(labels, np.empty(n, np.int32), new_heap(n + arcs), np.zeros(2, np.int64))


@kernel
def restart(search: Search, roots: Indices) -> None:
    """Forget the last search, in time proportional to it, and start from `roots`."""
    labels, order, heap, counts = search
    if 2 * counts[0] > len(labels):  # memory is quicker in its own order
        for label in labels:
            label["dist"], label["rank"] = np.inf, -1
    else:
        for i in range(counts[0] + counts[1]):
            label = labels[order[i] if i < counts[0] else heap.items[i - counts[0]] & _VERTEX_BITS]
            label["dist"], label["rank"] = np.inf, -1
    counts[0] = counts[1] = 0
    for root in roots:
        label = labels[root]
        label["dist"] = label["remainder"] = label["hash"] = label["hops"] = 0
        label["edge"] = label["parent"] = -1
        counts[1] = push(heap, counts[1], 0.0, wide(root))


@kernel
def advance(graph: Adjacency, search: Search, given: int, radius: float, limit: int) -> float:
    """Settle vertices nearer than `radius`, up to `limit` in all; return a bound on the rest.

    The last `given` settled vertices were labelled by the caller and are scanned first. No
    unsettled vertex is nearer than the result, which is infinite once none can be reached.
    """
    labels, order, heap, counts = search
    count, size = counts[0], counts[1]
    scanned = count - given
    while True:
        if scanned < count:
            if not is_barred(graph, labels, wide(order[scanned])):
                size = _scan(graph, labels, heap, size, wide(order[scanned]))
            scanned += 1
        elif size == 0 or heap.keys[0] >= radius or count >= limit:
            break
        else:
            vertex = heap.items[0] & _VERTEX_BITS
            size = pop(heap, size)
            if size > 2:
                second = 1 + (heap.keys[2] < heap.keys[1])
                _prefetch_neighbours(graph, labels, heap.items[second] & _VERTEX_BITS)
            if labels[vertex]["rank"] < 0:
                labels[vertex]["rank"], order[count] = count, vertex
                count += 1
    counts[0], counts[1] = count, size
    bound: float = heap.keys[0] if size else np.inf
    return bound


@helper
def _prefetch_neighbours(graph: Adjacency, labels: Array, vertex: int) -> None:
    """Start loading what the scan of a vertex will read, two turns before it is likely to come."""
    first, last = wide(graph.first[vertex]), wide(graph.first[vertex + 1]) - 1
    prefetch_label(labels, vertex)
    if first <= last:
        for i in range(_USUAL_DEGREE):  # a fixed count, so that no branch is mispredicted
            head = wide(graph.arcs[min(first + i, last)]["head"])
            prefetch_label(labels, head)
            prefetch(graph.first, head)


@helper
def prefetch_label(labels: Array, vertex: int) -> None:
    """Start loading a label, which may end in the cache line where the next one starts."""
    prefetch(labels, vertex)
    prefetch(labels, vertex + 1)


@helper
def _scan(graph: Adjacency, labels: Array, heap: Heap, size: int, vertex: int) -> int:
    here = labels[vertex]
    for i in range(graph.first[vertex], graph.first[vertex + 1]):
        arc = graph.arcs[i]
        there = labels[arc["head"]]
        if there["rank"] >= 0 or arc["weight"] == np.inf:
            continue
        dist, remainder = exact_sum(here["dist"], here["remainder"], arc["weight"])
        if dist > there["dist"]:
            continue
        edge, hops = arc["id"] >> 1, here["hops"] + 1
        code = here["hash"] + _hash(edge)
        if dist == there["dist"] and not _wins_tie(remainder, hops, code, there):
            continue
        if dist < there["dist"] or hops != there["hops"]:
            size = push(heap, size, dist, (hops << 32) | arc["head"])
            prefetch(graph.arcs, graph.first[arc["head"]])
            prefetch(graph.arcs, graph.first[arc["head"] + 1] - 1)
        there["dist"], there["remainder"], there["hash"] = dist, remainder, code
        there["hops"], there["edge"], there["parent"] = hops, edge, vertex
    return size


@helper
def _wins_tie(remainder: float, hops: int, code: int, label: Any) -> bool:
    if remainder != label["remainder"]:
        return bool(remainder < label["remainder"])
    return bool(hops < label["hops"] or (hops == label["hops"] and code < label["hash"]))


@helper
def exact_sum(dist: float, remainder: float, weight: float) -> tuple[float, float]:
    """Return the float nearest to the sum of all three, and what it leaves over."""
    rough = dist + weight
    taken = rough - dist
    error = (dist - (rough - taken)) + (weight - taken) + remainder
    nearest = rough + error
    return nearest, error - (nearest - rough)


@helper
def _hash(edge: int) -> int:
    """Return 32 well-mixed bits."""
    mixed = ((edge + 1) * 0x2C1B3C6D) & _VERTEX_BITS
    mixed = ((mixed ^ (mixed >> 15)) * 0x297A2D39) & _VERTEX_BITS
    mixed = ((mixed ^ (mixed >> 13)) * 0x45D9F3B5) & _VERTEX_BITS
    return mixed ^ (mixed >> 16)
