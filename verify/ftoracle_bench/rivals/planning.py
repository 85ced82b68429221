"""Published planning tools, on the questions that they share with `impact` and `detours`.

Neither comes with the extra `bench`. Both are used if they are installed.
"""

import importlib
import warnings
from functools import partial
from typing import Any

import numpy as np

from ftoracle import Graph
from ftoracle.support.arrays import Array, Floats, Indices
from ftoracle_bench.rivals.rival import Rival, Unsuited, refuse_zones, require
from ftoracle_verify.measuring.recompute import Arcs
from ftoracle_verify.measuring.timing import timed


class AequilibraE(Rival):
    """Skims from one source to the others, on its compressed graph, with the link's cost infinite.

    It calls the kernel under `NetworkSkimming`, which would search from every source.
    """

    name, module = "AequilibraE", "aequilibrae.paths"
    mend = 'only version 1 will do: pip install "aequilibrae<2"'

    def __init__(self, graph: Graph, sources: Indices) -> None:
        import pandas as pd

        refuse_zones(graph)
        paths = importlib.import_module(self.module)
        skimming = importlib.import_module("aequilibrae.paths.network_skimming")
        arcs, network = Arcs.of(graph), paths.Graph()
        links = np.flatnonzero(arcs.tails != arcs.heads)
        columns = {"link_id": links, "a_node": arcs.tails[links], "b_node": arcs.heads[links]}
        network.network = (pd.DataFrame(columns) + 1).assign(direction=1, cost=arcs.weights[links])
        with warnings.catch_warnings(action="ignore"):
            network.prepare_graph(sources.astype(np.int64) + 1)
        network.set_graph("cost")
        network.set_skimming(["cost"])
        network.set_blocked_centroid_flows(False)
        chain = np.full(len(arcs.tails), network.compact_num_links)
        chain[network.graph["link_id"] - 1] = network.graph["__compressed_id__"]
        self._chains, self._cost = chain[arcs.of_edge], network.compact_cost
        self._zone = {source: zone for zone, source in enumerate(sources.tolist())}
        results, scratch = skimming.SkimResults(), skimming.MultiThreadedNetworkSkimming()
        results.cores = 1
        results.prepare(network)
        scratch.prepare(network, 1, results.nodes, results.num_skims)
        self._skims, self._arguments = results.skims.matrix_view, (network, results, scratch, 0)
        self._skim = skimming.skimming_single_origin

    def distance(self, source: int, target: int, *failed: int) -> float:
        closed = self._chains[list(failed)].ravel()
        intact, self._cost[closed] = self._cost[closed], np.inf
        self.own_seconds += timed(partial(self._skim, source + 1, *self._arguments))[0]
        self._cost[closed] = intact
        answer = self._skims[self._zone[source], self._zone[target], 0]
        return float(answer) if np.isfinite(answer) else np.inf

    def searches(self, edges: Array) -> int:
        return len(np.unique(np.sort(self._chains[edges], axis=1), axis=0))


class Gravel:
    """gravel-fragility. It fails a pair of vertices, so links that have a parallel are NaN."""

    name = "gravel"

    def __init__(self, graph: Graph) -> None:
        require("gravel", "pip install gravel-fragility")
        refuse_zones(graph)
        if graph.directed:  # `hershberger_suri` and `edge_fragility` then give wrong distances
            raise Unsuited("its fast methods need an undirected graph")
        self._gravel: Any = importlib.import_module("gravel")
        self._gravel.set_max_threads(1)
        tails, heads, weights, _ = Arcs.of(graph)
        proper = tails != heads
        ends = tails[proper].astype(np.uint32), heads[proper].astype(np.uint32)
        self._network = self._gravel.Graph.from_coo(graph.n, *ends, weights[proper])
        self._graph = graph
        first = graph.edge_ids(*(graph.names.take(column) for column in graph.ends.T))
        self._alone = np.bincount(first[first >= 0], minlength=graph.m)[first] == 1

    def route(self, source: int, target: int) -> tuple[float, Indices, Floats]:
        """Return its seconds, the edges of a route, and the distance without each."""
        seconds, found = timed(
            partial(self._gravel.hershberger_suri, self._network, source, target)
        )
        rows = [(e.source, e.target, e.replacement_distance) for e in found.edge_fragilities]
        tails, heads, distances = np.array(rows).reshape(-1, 3).T
        return seconds, *self._by_edge(tails, heads, distances)

    def detours(self) -> tuple[float, float, Indices, Floats]:
        """Return the seconds for its hierarchy and for the detours, then edges and distances."""
        gravel, network = self._gravel, self._network
        building, hierarchy = timed(partial(gravel.build_ch, network))
        indexing, index = timed(partial(gravel.ShortcutIndex, hierarchy))
        config = gravel.EdgeFragilityConfig()
        config.compute_stranded = False
        seconds, found = timed(partial(gravel.edge_fragility, hierarchy, index, network, config))
        tails, heads = network.to_coo()[:2]
        return (
            building + indexing,
            seconds,
            *self._by_edge(tails, heads, found.replacement_distance),
        )

    def _by_edge(self, tails: Array, heads: Array, distances: Any) -> tuple[Indices, Floats]:
        graph = self._graph
        edges = graph.edge_ids(*(graph.names.take(ends.astype(int)) for ends in (tails, heads)))
        return edges, np.where(self._alone[edges], distances, np.nan)
