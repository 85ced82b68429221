"""The counts by which a user can tell that a file was read as meant."""

import numpy as np

from ftoracle.graph import Graph
from ftoracle.graph.components import components
from ftoracle.readers.assembly import direction_counts
from ftoracle.readers.pairing import pair_keys
from ftoracle.support.units import counted


def census(graph: Graph) -> str:
    """Return the counts of vertices, edges, components and the like, as one line."""
    u, v = graph.ends.T
    parts = int(components(graph.n, u, v).max()) + 1
    keys = np.sort(pair_keys(graph.ends[u != v]))
    return ", ".join(
        [
            counted(graph.n, "vertex", "vertices"),
            counted(graph.m, "edge", "edges"),
            f"weights from {graph.weight_name!r}" if graph.weight_name else "no weights (hops)",
            counted(parts, "component", "components"),
            counted(int((keys[1:] == keys[:-1]).sum()), "parallel edge", "parallel edges"),
            counted(graph.m - len(keys), "loop", "loops"),
            *direction_counts(graph),
        ]
    )
