"""What a closure leaves connected, as islands, and the route that best joins some of them up.

An island is a strongly connected part of what is still open. Island 0 is all that the sources
reach. A *passage* leads from one island to another: along a closed link at the cost of its repair,
or along an open one-way link for nothing.
"""

from typing import NamedTuple

import numpy as np

from ftoracle.graph.components import components
from ftoracle.paths.mending.reopening import Damage
from ftoracle.paths.runtime.heap import ZERO, Heap, new_heap, pop, push
from ftoracle.paths.runtime.jit import helper, kernel, wide
from ftoracle.support.arrays import Array, Floats, Indices, offsets

OPEN = -1
"""The link of a passage that needs no repair."""


class Islands(NamedTuple):
    """The passages out of island i are `first[i]` up to `first[i + 1]`; one at most to each."""

    people: Floats
    vertex: Indices  # one of each island, but for island 0
    first: Array
    tails: Indices
    heads: Indices
    links: Indices
    costs: Floats


class Routes(NamedTuple):
    """The cheapest route to each island from those that are served."""

    cost: Floats
    gain: Floats  # the people that it reconnects, at least
    via: Indices  # its last passage; -1 for none
    order: Indices  # scratch: the islands as they were settled
    behind: Floats  # scratch: the people of an island and of those that it opens for nothing
    heap: Heap


def islands_of(damage: Damage, served: Array, costs: Floats) -> Islands:
    """Contract the damaged network. `served` is a flag by vertex, and `costs` is by edge."""
    arcs = np.flatnonzero(damage.mended < np.inf)
    starts, ends, n = damage.heads[arcs ^ 1], damage.heads[arcs], len(served)
    free = damage.damaged[arcs] < np.inf
    parts = np.where(served, -1, components(n, starts[free], ends[free], strong=True))
    _, vertex, island = np.unique(np.append(-1, parts), return_index=True, return_inverse=True)
    island, count = island[1:], len(vertex)
    tails, heads, price = island[starts], island[ends], np.where(free, 0.0, costs[arcs >> 1])
    kept = np.flatnonzero((tails != heads) & (heads > 0) & (price < np.inf))
    kept = kept[np.lexsort((~free[kept], price[kept], heads[kept], tails[kept]))]
    kept = kept[np.diff(tails[kept] * count + heads[kept], prepend=-1) > 0]
    return Islands(
        people=np.bincount(island, np.where(served, 0.0, damage.demand), count).astype(np.float64),
        vertex=np.maximum(vertex - 1, 0).astype(np.int32),
        first=offsets(np.bincount(tails[kept], minlength=count)),
        tails=tails[kept].astype(np.int32),
        heads=heads[kept].astype(np.int32),
        links=np.where(free[kept], OPEN, arcs[kept] >> 1).astype(np.int32),
        costs=price[kept],
    )


def new_routes(islands: Islands) -> Routes:
    """Return room for `best_route`."""
    count = len(islands.people)
    (cost, gain, behind), (via, order) = np.empty((3, count)), np.empty((2, count), np.int32)
    return Routes(cost, gain, via, order, behind, new_heap(count + len(islands.heads)))


@kernel
def best_route(islands: Islands, served: Array, budget: float, routes: Routes) -> int:
    """Return the island whose route reconnects the most people for its cost, or -1 if none does.

    Afterwards `routes.cost` is exact for every island that the budget can reach.
    """
    count = _grow(islands, served, budget, routes)
    for rank in range(count - 1, -1, -1):
        island = routes.order[rank]
        if islands.links[routes.via[island]] == OPEN:
            routes.behind[islands.tails[routes.via[island]]] += routes.behind[island]
    best, best_rate = -1, 0.0
    for island in routes.order[:count]:
        passage = routes.via[island]
        routes.gain[island] = routes.gain[islands.tails[passage]]
        if islands.links[passage] != OPEN and routes.behind[island] > 0:
            routes.gain[island] += routes.behind[island]
            rate = routes.gain[island] / routes.cost[island]  # infinite if it is free
            # Of two equal rates, the cheaper route reconnects its people sooner.
            if best < 0 or rate > best_rate:
                best, best_rate = wide(island), rate
    return best


@helper
def _grow(islands: Islands, served: Array, budget: float, routes: Routes) -> int:
    """Settle the islands that are not served, cheapest first; return how many there are."""
    size = count = ZERO
    for island in range(len(served)):
        routes.cost[island] = 0.0 if served[island] else np.inf
        routes.gain[island], routes.via[island] = 0.0, -1
        routes.behind[island] = -1.0  # until it is settled
    for island in range(len(served)):
        if served[island]:
            size = _scan(islands, routes, island, budget, size)
    while size:
        island = routes.heap.items[0]
        size = pop(routes.heap, size)
        if routes.behind[island] < 0:
            routes.order[count], count = island, count + 1
            routes.behind[island] = islands.people[island]
            size = _scan(islands, routes, island, budget, size)
    return count


@helper
def _scan(islands: Islands, routes: Routes, island: int, budget: float, size: int) -> int:
    """Offer an island's passages. Of two routes of one cost, the one past more people wins."""
    for passage in range(islands.first[island], islands.first[island + 1]):
        head, cost = wide(islands.heads[passage]), routes.cost[island] + islands.costs[passage]
        gain = routes.gain[island] + islands.people[head]
        tied = cost == routes.cost[head] and routes.via[head] >= 0 and routes.behind[head] < 0
        if cost <= budget and (cost < routes.cost[head] or (tied and gain > routes.gain[head])):
            routes.cost[head], routes.gain[head], routes.via[head] = cost, gain, passage
            if not tied:
                size = push(routes.heap, size, cost, head)
    return size
