"""One tree's extra distances, kept for some of its nodes so that they can be read in any order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ftoracle.paths import offsets
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.steps import Steps, step_at
from ftoracle.paths.workspace import Workspace
from ftoracle.plugin import Array

_BRIDGES = 0  # the one chain of all bridges, whose one step is infinite
_LINK = np.dtype([("chain", "i4"), ("above", "i4")])
"""The chain of the edge above a node, and the nearest ancestor that is not in that chain."""


class Extras(NamedTuple):
    """The steps of chain c are `first[c]` up to `first[c + 1]`; `links` is by position."""

    links: Array
    first: Array
    start: Array
    extra: Array


def extras_of(space: Workspace, wanted: Array, require: Callable[[float, str], None]) -> Extras:
    """Fail the edges above the `wanted` positions, and keep the steps that cover one of those."""
    links, before = np.full(len(space.nodes), -1, _LINK), space.count_before(wanted)
    counts, start, extra = [np.ones(1, np.int64)], [np.zeros(1, np.int32)], [np.full(1, np.inf)]
    chains = steps = 1
    for batch in space.sweep(wanted):
        room = batch.chains["stop"][-1]
        first = np.zeros(len(batch.chains) + 1, np.int64)
        out = Extras(links, first, np.empty(room, np.int32), np.empty(room))
        kept = _keep(space.nodes, batch, before, chains, out)
        counts.append(np.diff(first[: kept + 1]))
        start.append(out.start[: first[kept]].copy())
        extra.append(out.extra[: first[kept]].copy())
        chains, steps = chains + kept, steps + first[kept]
        require(24 * steps, "the detours to the landmarks")
    first = offsets(np.concatenate(counts))
    return Extras(links, first, np.concatenate(start), np.concatenate(extra))


@kernel
def _keep(nodes: Array, batch: Steps, before: Array, earlier: int, out: Extras) -> int:
    """Link the batch's nodes to chains numbered from `earlier`; return how many chains it adds."""
    links, chains, used = out.links, 0, 0
    for chain in batch.chains:
        node, above = chain["bottom"], nodes[chain["top"]]["parent"]
        if node == chain["top"] and batch.extra[chain["first"]] == np.inf:
            joins = links[above]["chain"] == _BRIDGES
            links[node]["chain"] = _BRIDGES
            links[node]["above"] = links[above]["above"] if joins else above
            continue
        while node != above:
            links[node]["chain"], links[node]["above"] = earlier + chains, above
            node = nodes[node]["parent"]
        for step in range(chain["first"], chain["stop"]):
            last = step + 1 == chain["stop"]
            out.start[used], out.extra[used] = batch.start[step], batch.extra[step]
            end = wide(nodes[chain["top"]]["end"]) if last else wide(batch.start[step + 1])
            used += before[end] > before[batch.start[step]]
        chains += 1
        out.first[chains] = used
    return chains


@helper
def extra_at(extras: Extras, below: int, position: int) -> float:
    """Return the extra distance of a wanted position when the edge above `below` fails."""
    chain = extras.links[below]["chain"]
    step = step_at(extras.start, extras.first[chain], extras.first[chain + 1], position)
    return extras.extra[step]  # type: ignore[no-any-return]
