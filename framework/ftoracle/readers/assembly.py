"""From what a reader found to a Graph: the checks and decisions that all formats share."""

from dataclasses import replace

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.host.reader import EdgeList
from ftoracle.readers.pairing import RULES, Pairing, differ, lightest, pair_arcs, pair_keys
from ftoracle.support.arrays import Array, Floats
from ftoracle.support.text.file import Origin, shown
from ftoracle.support.units import number_text


def check_rule(undirected: str | None) -> None:
    """Refuse an unknown way of joining opposite arcs."""
    if undirected not in (None, *RULES):
        raise InputError(f"undirected is {undirected!r}; choose min, max or mean")


def assemble(
    origin: Origin, edges: EdgeList, undirected: str | None, merge_parallel: bool
) -> Graph:
    """Check the weights, number the vertices, pair arcs and merge parallel edges."""
    check_rule(undirected)
    _check_weights(origin, edges)
    try:
        graph = Graph.from_edges(edges.u, edges.v, edges.weights, vertices=edges.vertices)
    except InputError as cause:
        raise origin.error(None, str(cause)) from None
    if edges.weights is None:
        origin.note("no weights were read, so distances count hops")
    graph = _paired(origin, graph, edges, undirected)
    if merge_parallel:
        kept = lightest(graph.ends, graph.weights)
        if len(kept) < graph.m:
            origin.note(f"parallel edges dropped for a lighter one: {graph.m - len(kept):,}")
        graph = replace(graph, ends=graph.ends[kept], weights=graph.weights[kept])
    return replace(
        graph,
        coordinates=_coordinates(graph, edges),
        weight_name=None if edges.weights is None else edges.weight_name,
        notes=tuple(origin.notes),
    )


def _line(edges: EdgeList, row: int) -> int | None:
    return None if edges.lines is None else int(edges.lines[row])


def _check_weights(origin: Origin, edges: EdgeList) -> None:
    weights = np.asarray(edges.weights)
    if weights.dtype.kind not in "if" or weights.shape != (len(edges.u),):
        return  # no weights, or ones that `Graph.from_edges` will refuse
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if bad.size:
        row = int(bad[0])
        raise origin.error(
            _line(edges, row),
            f"{shown(edges.weight_name)} is {number_text(float(weights[row]))} on the edge "
            f"{edges.u[row]} - {edges.v[row]}; weights must be finite and not negative, "
            "so correct it, or remove the edge if it is closed",
        )


def _paired(origin: Origin, graph: Graph, edges: EdgeList, rule: str | None) -> Graph:
    unsaid = edges.directed is None
    arcs = np.flatnonzero(np.broadcast_to(unsaid or edges.directed, graph.m))
    pairs = Pairing(*(arcs[rows] for rows in pair_arcs(graph.ends[arcs], graph.weights[arcs])))
    if unsaid and rule is None and not _all_mirrored(origin, graph, pairs):
        return graph
    there, back = graph.weights[pairs.first], graph.weights[pairs.second]
    unequal = np.flatnonzero(differ(there, back))
    if pairs.one_way.size or unequal.size:
        counts = _counts(graph, pairs, len(unequal))
        if rule is None:
            raise _refusal(origin, graph, edges, pairs, unequal, counts)
        origin.note(f"made undirected by the rule {rule!r}: {counts}")
    if pairs.first.size:
        origin.note(f"pairs of opposite arcs read as one edge each: {len(pairs.first):,}")
    weights, kept = graph.weights.copy(), np.ones(graph.m, bool)
    weights[pairs.first] = RULES[rule or "min"](there, back)
    kept[pairs.second] = False
    return replace(graph, ends=graph.ends[kept], weights=weights[kept])


def _all_mirrored(origin: Origin, graph: Graph, pairs: Pairing) -> bool:
    mirrored = np.count_nonzero(np.not_equal(*graph.ends[pairs.first].T))
    if mirrored and pairs.one_way.size:
        origin.note(
            f"{2 * mirrored:,} rows mirror each other but {len(pairs.one_way):,} do not, so each "
            "row is an edge of its own; if the rows are arcs, pass --undirected min|max|mean"
        )
    return bool(mirrored) and not pairs.one_way.size


def _is_surplus(graph: Graph, pairs: Pairing) -> Array:
    """Say which arcs without an opposite run beside a two-way link."""
    return np.isin(pair_keys(graph.ends[pairs.one_way]), pair_keys(graph.ends[pairs.first]))


def _counts(graph: Graph, pairs: Pairing, unequal: int) -> str:
    surplus = int(_is_surplus(graph, pairs).sum())
    counts = {
        "one-way arc{}": len(pairs.one_way) - surplus,
        "extra arc{} beside a two-way link": surplus,
        "pair{} of opposite arcs with unequal weights": unequal,
    }
    return ", ".join(f"{n:,} {what.format('s' * (n > 1))}" for what, n in counts.items() if n)


def _refusal(
    origin: Origin, graph: Graph, edges: EdgeList, pairs: Pairing, unequal: Array, counts: str
) -> InputError:
    if pairs.one_way.size:
        row = int(pairs.one_way[_is_surplus(graph, pairs).argmin()])
        detail = "with no arc back of its own"
    else:
        pair = unequal[pairs.first[unequal].argmin()]
        row = int(pairs.first[pair])
        there, back = (number_text(float(graph.weights[side[pair]])) for side in pairs[:2])
        detail = f"weighing {there} but {back} back"
    u, v, _ = graph.edge(row)
    other = ", or --keep-mirrors if they are parallel edges" if edges.directed is None else ""
    return origin.error(
        _line(edges, row),
        f"the graph is directed: it has {counts}, such as {shown(u)} -> {shown(v)} {detail}; "
        "pass --undirected min|max|mean (undirected= in Python) to make every link two-way "
        f"with that weight of its arcs{other}",
    )


def _coordinates(graph: Graph, edges: EdgeList) -> Floats | None:
    if edges.coordinates is None:
        return None
    placed = np.full((graph.n, 2), np.nan)
    placed[graph.names.indices(edges.vertices)] = edges.coordinates
    placed[~np.isfinite(placed).all(axis=1)] = np.nan
    return None if np.isnan(placed).all() else placed
