"""The site of one vertex, found in plain Python, since loading a kernel would take longer."""

import heapq
import math

import numpy as np

from ftoracle.graph.model import Graph
from ftoracle.support.arrays import Indices, flat_view, offsets


def nearest_site(
    graph: Graph, sites: Indices, vertex: int, failed: int = -1, failed_vertex: int = -1
) -> int:
    """Return the index of a site with the shortest route to `vertex` under a failure, or -1.

    The search runs backwards from the vertex, and so sees only what is nearer than that site.
    """
    heads = graph.ends.ravel()  # arc 2e + i runs along edge e towards `ends[e, i]`
    entering = flat_view(np.argsort(heads, kind="stable"))
    start, ends = flat_view(offsets(np.bincount(heads, minlength=graph.n))), flat_view(heads)
    weights = flat_view(np.stack([graph.reverse_weights, graph.weights], axis=1).ravel())
    wanted, zones = set(sites.tolist()), set(graph.zones.tolist()) - {vertex}
    best, heap = {vertex: 0.0}, [(0.0, vertex)]
    while heap:
        distance, head = heapq.heappop(heap)
        if head == failed_vertex:
            continue
        if head in wanted:
            return head
        if distance > best[head] or head in zones:
            continue
        for arc in entering[start[head] : start[head + 1]]:
            tail, farther = ends[arc ^ 1], distance + weights[arc]
            if arc >> 1 != failed and farther < best.get(tail, math.inf):
                best[tail] = farther
                heapq.heappush(heap, (farther, tail))
    return -1
