"""From two columns of names to numbered ends, and the traps that such columns may hold."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph.name_values import name_column
from ftoracle.graph.names import ListedNames, Names
from ftoracle.support.arrays import Array, Floats, Indices

MAX_VERTICES = 500_000_000
MAX_EDGES = 1_000_000_000


class Rows(NamedTuple):
    """The two ends of each row, by name and by index."""

    u: Array
    v: Array
    names: Names
    ends: Indices


def numbered_rows(u: Any, v: Any, vertices: Any) -> Rows:
    """Number the ends of the rows together with further `vertices`."""
    u, v, vertices = columns = [name_column(column) for column in (u, v, vertices)]
    if any(column.ndim != 1 for column in columns):
        raise InputError("u, v and vertices must each be a flat sequence of vertex names")
    if len(u) != len(v):
        raise InputError(f"u has {len(u)} entries but v has {len(v)}; give one per edge")
    if not len(u) and not len(vertices):
        raise InputError("the graph is empty; give at least one edge or vertex")
    names, found = Names.collect(np.concatenate([vertices, np.stack([u, v], axis=1).ravel()]))
    if len(names) > MAX_VERTICES or len(u) > MAX_EDGES:
        raise InputError(
            f"the limits are {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges; "
            "split the graph into regions"
        )
    return Rows(u, v, names, found[len(vertices) :].reshape(len(u), 2))


def traps(rows: Rows, back: Floats | None) -> Iterator[str]:
    """Yield a warning for each way in which the rows are likely not what the caller meant."""
    if _all_mirrored(rows.ends if back is None else rows.ends[back < np.inf]):
        yield (
            "every two-way edge is also given from its other end, so each link is doubled and "
            "no single failure matters; keep one row of each pair, or use Graph.from_frame or "
            "read_graph, which make one link of the two"
        )
    if isinstance(rows.names, ListedNames):
        numbers = {str(name) for name in rows.names if isinstance(name, int)}
        if numbers and (twin := next((name for name in rows.names if name in numbers), None)):
            yield (
                f"{twin} and {twin!r} are two vertices, since one is a number and one is text; "
                "give the columns one type, such as with astype(str)"
            )


def _all_mirrored(ends: Indices) -> bool:
    u, v = ends.T
    if not 0 < np.count_nonzero(u < v) == np.count_nonzero(u > v):
        return False
    there, back = (np.sort(a.astype(np.int64) << 32 | b) for a, b in ((u, v), (v, u)))
    return np.array_equal(there, back)
