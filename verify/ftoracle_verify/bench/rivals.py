"""Other ways to answer the same queries, each on one thread and by its fastest correct route."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from ftoracle import Graph
from ftoracle.support.arrays import Array, Indices, offsets

_CCH_INFINITY = 2**31 - 1
_HUB_DEGREE = 50


class Unsuited(Exception):
    """The rival cannot take this graph."""


class Rival(ABC):
    """Making one is its build. It works on vertex indices and edge ids."""

    name: ClassVar[str]
    module: ClassVar[str]
    nbytes: int | None = None
    """The size of its structure, if the library lets that be counted."""

    @abstractmethod
    def __init__(self, graph: Graph, sources: Indices) -> None: ...

    @abstractmethod
    def distance(self, source: int, target: int, failed: int) -> float:
        """Return the exact distance without the edge `failed`."""


class Scipy(Rival):
    """Dijkstra on a sparse matrix, with the failed edge's two entries made infinite in place."""

    name, module = "scipy", "scipy.sparse.csgraph"

    def __init__(self, graph: Graph, sources: Indices) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        tails, heads = graph.ends.ravel(), graph.ends[:, ::-1].ravel()
        order = np.argsort(tails, kind="stable")
        first = offsets(np.bincount(tails, minlength=graph.n)).astype(np.int32)
        # Given in CSR form, so that parallel edges are not summed and zeros stay edges.
        arrays = graph.weights[order // 2], heads[order], first
        self._matrix, self._dijkstra = csr_array(arrays, (graph.n, graph.n)), dijkstra
        self._entries, self._weights = np.argsort(order).reshape(-1, 2), graph.weights
        self.nbytes = sum(array.nbytes for array in (*arrays, self._entries))

    def intact(self, source: int) -> Array:
        """Run one Dijkstra. Its time is the unit D."""
        return np.asarray(self._dijkstra(self._matrix, indices=source))

    def distance(self, source: int, target: int, failed: int) -> float:
        self._matrix.data[self._entries[failed]] = np.inf
        answer = self.intact(source)[target]
        self._matrix.data[self._entries[failed]] = self._weights[failed]
        return float(answer)


class Igraph(Rival):
    """Dijkstra that stops at the target. `distances` skips an edge of infinite weight."""

    name = module = "igraph"

    def __init__(self, graph: Graph, sources: Indices) -> None:
        import igraph

        self._graph = igraph.Graph(graph.n, graph.ends.tolist())
        self._weights = graph.weights.tolist()

    def distance(self, source: int, target: int, failed: int) -> float:
        weight, self._weights[failed] = self._weights[failed], math.inf
        answer = self._graph.distances(source, target, self._weights, algorithm="dijkstra")
        self._weights[failed] = weight
        return float(answer[0][0])


class NetworKit(Rival):
    """A* from the target to the source, guided by the intact distances."""

    name, module = "NetworKit A*", "networkit"

    def __init__(self, graph: Graph, sources: Indices) -> None:
        import networkit

        networkit.setNumberOfThreads(1)
        # It holds one edge per pair: the lightest, or the next once that fails.
        pairs = np.sort(graph.ends, axis=1).astype(np.int64)
        keys = pairs[:, 0] * graph.n + pairs[:, 1]
        order = np.lexsort((graph.weights, keys))
        repeated = keys[order][1:] == keys[order][:-1]
        self._held = np.zeros(graph.m, bool)
        self._held[order[np.append(True, ~repeated)]] = True
        self._held &= pairs[:, 0] != pairs[:, 1]
        self._spare = np.full(graph.m, np.inf)
        self._spare[order[:-1][repeated]] = graph.weights[order[1:][repeated]]
        self._pairs, self._weights = pairs, graph.weights
        self._graph = networkit.Graph(graph.n, weighted=True)
        held = zip(pairs[self._held].tolist(), graph.weights[self._held].tolist(), strict=True)
        for (u, v), weight in held:
            self._graph.addEdge(u, v, weight)
        self._search = networkit.distance.AStar
        self._guides = {
            source: networkit.distance.Dijkstra(self._graph, source, False).run().getDistances()
            for source in sources.tolist()
        }

    def distance(self, source: int, target: int, failed: int) -> float:
        guide = self._guides[source]
        if source == target or guide[target] > 1e307:
            return 0.0 if source == target else math.inf
        u, v = self._pairs[failed].tolist()
        if self._held[failed] and self._spare[failed] < math.inf:
            self._graph.setWeight(u, v, self._spare[failed])
        elif self._held[failed]:
            self._graph.removeEdge(u, v)
        # AStar ignores `setSource`, so each query needs an object of its own.
        answer: float = self._search(self._graph, guide, target, source, False).run().getDistance()
        if self._held[failed]:
            self._graph.setWeight(u, v, self._weights[failed])  # adds it again if need be
        return answer if answer < 1e307 else math.inf


class Cch(Rival):
    """A customizable contraction hierarchy, partly customized again for each failure."""

    name, module = "CCH", "routingkit_cch"

    def __init__(self, graph: Graph, sources: Indices) -> None:
        import routingkit_cch as cch

        self._scale = _integer_scale(graph, sources)
        self._weights = np.rint(graph.weights * self._scale).astype(np.int64).repeat(2).tolist()
        tails, heads = graph.ends.ravel().tolist(), graph.ends[:, ::-1].ravel().tolist()
        if np.bincount(tails).max() > _HUB_DEGREE:  # no small separators to find
            order = cch.compute_order_degree(graph.n, tails, heads)
        else:
            order = cch.compute_order_inertial(graph.n, tails, heads, *_places(graph, sources))
        self._hierarchy = cch.CCH(order, tails, heads, False)
        self._metric = cch.CCHMetric(self._hierarchy, self._weights)
        self._updater, self._query = cch.CCHMetricPartialUpdater(self._hierarchy), cch.CCHQuery
        self._restore: dict[int, int] = {}

    def distance(self, source: int, target: int, failed: int) -> float:
        arcs = 2 * failed, 2 * failed + 1
        # One update both restores the last failure and applies this one.
        self._updater.apply(self._metric, self._restore | dict.fromkeys(arcs, _CCH_INFINITY))
        self._restore = dict.fromkeys(arcs, self._weights[arcs[0]])
        # The updater panics while a query object is alive, so none can be kept.
        answer = self._query(self._metric).run(source, target).distance
        return math.inf if answer is None else float(answer / self._scale)


def _integer_scale(graph: Graph, sources: Indices) -> int:
    """Return the power of ten that makes all weights whole, if distances then fit in 31 bits."""
    intact = Scipy(graph, sources).intact(int(sources[0]))
    longest = 4 * (intact[np.isfinite(intact)].max() + graph.weights.max())
    for scale in (10**digits for digits in range(10)):
        whole = np.allclose(graph.weights * scale, np.rint(graph.weights * scale), 1e-12, 0)
        if whole and longest * scale < _CCH_INFINITY:
            return int(scale)
    raise Unsuited("it needs weights that are whole numbers, with distances below 2^31")


def _places(graph: Graph, sources: Indices) -> Any:
    """Return latitudes and longitudes: the graph's, or else distances from far-apart vertices."""
    places = graph.coordinates
    if places is None or not np.isfinite(places).all():
        search, rows = Scipy(graph, sources), list[Array]()
        nearest = search.intact(int(sources[0]))
        for _ in range(4):
            farthest = int(np.nan_to_num(nearest, posinf=0).argmax())
            rows.append(np.nan_to_num(search.intact(farthest), posinf=0))
            nearest = np.min(rows, axis=0)
        places = np.stack([rows[0] - rows[1], rows[2] - rows[3]], axis=1)
    places = places - places.min(axis=0)
    return (places / max(places.max(), 1e-300)).T[::-1].tolist()


RIVALS: tuple[type[Rival], ...] = (Scipy, Igraph, NetworKit, Cch)
