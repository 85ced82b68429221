"""Deals the queries of a large batch out by source, and puts their answers back in order.

It is a counting sort. Since it reads every query anyway, it also checks and translates names that
count up without a gap, which takes numpy several passes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.unsigned import kernel
from ftoracle.support.arrays import Array, Floats, Indices, frozen, offsets

_AHEAD = 32  # entries of a pile between starting to load its memory and writing there


class Numbering(NamedTuple):
    """How to read the numbers in a batch. The vertex v is called `first_name` + v."""

    first_name: int
    vertices: int
    slot_of: Indices  # by vertex; -1 where that is no source
    slots: int
    least_edge: int
    edges: int


class Dealt(NamedTuple):
    """Queries in the order of their slots. The one that was given i-th is at `places[i]`."""

    slots: Indices
    targets: Indices
    edges: Indices
    places: Indices
    answers: Floats  # to be filled


def dealt(given: Sequence[Array], numbering: Numbering, spare: Floats) -> Dealt | None:
    """Deal out sources, targets and edges, or return None if some number stands for nothing.

    Fresh memory can take longer to get than the answers. So `spare`, a float for each query, holds
    the dealt targets and edges, and the rest is one block.
    """
    sources, targets, edges = (frozen(np.asarray(column, np.int64)) for column in given)
    lent, room = spare.view(np.int32).reshape(2, -1), np.empty((4, len(sources)), np.int32)
    out = Dealt(room[2], lent[0], lent[1], room[3], room[:2].reshape(-1).view(np.float64))
    counts = np.zeros(numbering.slots, np.int64)
    if not _count(sources, numbering, out.places, counts):
        return None
    return out if _deal(targets, edges, numbering, offsets(counts), out) else None


@kernel
def _count(sources: Array, numbering: Numbering, slots: Indices, counts: Array) -> bool:
    """Find the slot of each query and count them; return whether all have one."""
    first, last = numbering.first_name, numbering.first_name + (len(numbering.slot_of) - 1)
    for i in range(len(sources)):
        source = sources[i]
        slots[i] = slot = numbering.slot_of[source - first] if first <= source <= last else -1
        if slot < 0:
            return False
        counts[slot] += 1
    return True


@kernel
def _deal(targets: Array, edges: Array, numbering: Numbering, tops: Array, out: Dealt) -> bool:
    """Put each query on top of its slot's pile; return whether all targets and edges exist.

    At first `out.places` holds the slots.
    """
    for slot in range(numbering.slots):
        for place in range(tops[slot], tops[slot + 1]):
            out.slots[place] = slot
    first, last = numbering.first_name, numbering.first_name + (numbering.vertices - 1)
    for i in range(len(targets)):
        slot, target, edge = out.places[i], targets[i], edges[i]
        if not (first <= target <= last and numbering.least_edge <= edge < numbering.edges):
            return False
        out.places[i] = place = tops[slot]
        tops[slot], out.targets[place], out.edges[place] = place + 1, target - first, edge
        prefetch(out.targets, place + _AHEAD)
        prefetch(out.edges, place + _AHEAD)
    return True


@kernel
def collect(answers: Floats, places: Indices, out: Floats) -> None:
    """Do `out[:] = answers[places]`, in half the time that numpy takes."""
    for i in range(len(places)):
        out[i] = answers[places[i]]
