"""One tree's extra distances, kept for some of its nodes so that they can be read in any order."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ftoracle.paths import offsets
from ftoracle.paths.jit import helper, kernel, wide
from ftoracle.paths.steps import Steps, step_at
from ftoracle.paths.workspace import Workspace
from ftoracle.plugin import Array, BuildContext
from ftoracle_backends.two_trees import TwoTrees

_WORK_PER_ARC, _WORK_PER_SEARCH = 4, 15_000  # what `TwoTrees` takes, in the sweep's unit of work
_TRIAL = 8  # a sweep gets one part in so many of that, before it is judged by its pace
_BRIDGES = 0  # the one chain of all bridges, whose one step is infinite
_LINK = np.dtype([("chain", "i4"), ("above", "i4")])
"""The chain of the edge above a node, and the nearest ancestor that is not in that chain."""


class Extras(NamedTuple):
    """The steps of chain c are `first[c]` up to `first[c + 1]`; `links` is by position."""

    links: Array
    first: Array
    start: Array
    extra: Array


def extras_of(context: BuildContext, space: Workspace, wanted: Array) -> Extras:
    """Fail the edges above the sorted, distinct positions `wanted`, in the quicker of two ways.

    One sweep serves them all, but on some graphs it is quadratic, and a search from each is not.
    The two round differently, so the last bit of a value may depend on what else is wanted.
    """
    before, nodes = space.count_before(wanted), space.nodes
    arcs = int(space.graph.first[-1]) * len(nodes) // (len(space.graph.first) - 1)
    searches = len(wanted) * (_WORK_PER_ARC * (len(nodes) + arcs) + _WORK_PER_SEARCH)
    too_slow = False

    def while_quicker() -> Iterator[Steps]:
        nonlocal too_slow
        failing, done = np.count_nonzero(before[nodes["end"]] > before[:-1]), 0
        for batch in space.sweep(wanted, warn=False):
            yield batch
            top, bottom = (nodes["depth"][batch.chains[end]] for end in ("top", "bottom"))
            done += int((bottom - top + 1).sum())
            if _TRIAL * space.work > searches and space.work * (failing - done) > searches * done:
                too_slow = True
                return

    swept = _kept(context, nodes, while_quicker(), before)
    return _searched(context, space, wanted, before) if too_slow else swept


def swept_extras(context: BuildContext, space: Workspace, wanted: Array) -> Extras:
    """Do as `extras_of`, for any positions, with values that do not depend on the others."""
    return _kept(context, space.nodes, space.sweep(wanted), space.count_before(wanted))


def fill_paths(
    context: BuildContext, space: Workspace, positions: Array, starts: Array, out: Array
) -> None:
    """Write each position's extra distances, by edge from the root, from its start in `out`."""
    order = np.argsort(positions)
    positions = positions[order].astype(np.int64)
    _trace_all(space.nodes, extras_of(context, space, positions), positions, starts[order], out)


def _kept(context: BuildContext, nodes: Array, batches: Iterable[Steps], before: Array) -> Extras:
    """Keep the steps that cover a wanted position."""
    links = np.full((len(nodes), 2), -1, np.int32).view(_LINK)[:, 0]
    counts, start, extra = [np.ones(1, np.int64)], [np.zeros(1, np.int32)], [np.full(1, np.inf)]
    chains = steps = 1
    for batch in batches:
        room = batch.chains["stop"][-1]
        first = np.zeros(len(batch.chains) + 1, np.int64)
        out = Extras(links, first, np.empty(room, np.int32), np.empty(room))
        kept = _keep(nodes, batch, before, chains, out)
        counts.append(np.diff(first[: kept + 1]))
        start.append(out.start[: first[kept]].copy())
        extra.append(out.extra[: first[kept]].copy())
        chains, steps = chains + kept, steps + first[kept]
        context.budget.require(24 * steps, "the detours to the landmarks")
    first = offsets(np.concatenate(counts))
    return Extras(links, first, np.concatenate(start), np.concatenate(extra))


def _searched(context: BuildContext, space: Workspace, wanted: Array, before: Array) -> Extras:
    """Make each edge a chain, with a step for each wanted position below it."""
    nodes = space.nodes
    links, first = np.empty(len(nodes), _LINK), offsets(before[nodes["end"]] - before[:-1])
    links["chain"], links["above"] = np.arange(len(nodes)), nodes["parent"]
    nbytes = 12 * first[-1] + 2 * Workspace.nbytes(context.graph) * len(nodes) / context.graph.n
    context.budget.require(nbytes, "the detours to the landmarks")
    out = Extras(links, first, np.zeros(first[-1], np.int32), np.zeros(first[-1]))
    trees = TwoTrees(space, context.checkpoint)
    for rank, position in enumerate(wanted.tolist()):
        path, extra = trees.around_each(position)
        steps = first[path] + rank - before[path]
        out.start[steps], out.extra[steps] = position, extra
    return out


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


@helper
def trace(nodes: Array, extras: Extras, position: int, out: Array, start: int) -> bool:
    """Write a node's extra distance for each edge of its path; return whether all are equal."""
    node, even, last = position, True, 0.0
    while node > 0:
        extra, above = extra_at(extras, node, position), wide(extras.links[node]["above"])
        for slot in range(start + nodes[above]["depth"], start + nodes[node]["depth"]):
            out[slot] = extra
        even &= (extra == last) | (node == position)
        node, last = above, extra
    return even


@kernel
def _trace_all(nodes: Array, extras: Extras, positions: Array, starts: Array, out: Array) -> None:
    for i in range(len(positions)):
        trace(nodes, extras, positions[i], out, starts[i])
