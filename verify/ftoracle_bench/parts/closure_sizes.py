"""The part `closures`: several links at once, in `impact` and in single calls.

The targets are set for the New York road graph. The times of `impact` include growing the trees.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

import ftoracle
from ftoracle import Closure, Graph, Oracle
from ftoracle.graph.name_values import Name, name_array
from ftoracle.support.arrays import Array, Floats
from ftoracle_bench.measures import Run, ratios
from ftoracle_bench.rivals.cch import Cch
from ftoracle_bench.rivals.rival import require, skipping
from ftoracle_bench.stage import GraphSetting
from ftoracle_verify.measuring.recompute import Recomputer
from ftoracle_verify.measuring.timing import Effort, time_batches, time_calls
from ftoracle_verify.measuring.workload import Tree, small_like, with_routes

_ON_ROUTE, _DISCS, _SCATTERED, _CALLS = 2000, 500, 20, 20_000  # how many of each
_OVER_CCH = {"exact": 4, "search": 2}  # the targets for one distance
_SHARE = 0.01
_MOST_SOURCES = 8
_CHECKED_CALLS = 5
_TURNS_PER_REPEAT = 4


def measure(setting: GraphSetting) -> Iterator[Run]:
    """Time each kind of closure."""
    graph, search, rng = setting.graph, Recomputer(setting.graph), setting.rng()
    sources = with_routes(graph, setting.sources)
    run = Run.on("closures", setting, search.unit(sources))
    ftoracle.impact(small_like(graph), [0], of={0: Closure(edges=[0, 1])})

    def per_unit(starts: Array, closures: Array | list[Array], effort: Effort) -> Floats:
        named = {key: Closure(edges=edges.tolist()) for key, edges in enumerate(closures)}
        rank = partial(ftoracle.impact, graph, graph.names.take(starts), of=named, jobs=1)
        units, result = search.in_units(rank, sources, effort)
        after = [search.distances(start, closures[0]) for start in starts]
        run.check_impact(result, 0, list(map(search.distances, starts)), after)
        return len(closures) * len(starts) / units

    def add(what: str, samples: Floats, target: float) -> None:
        run.add(f"{what}: closures per D", samples, at_least=None if graph.directed else target)

    for links, target in ((2, 80), (5, 40)):
        samples = []  # each repeat has a source of its own, whose routes all its closures cut
        for roots in np.resize(sources, (setting.effort.repeats, 1)):
            count, tree = min(_ON_ROUTE, setting.queries), Tree(graph, roots)
            closures = tree.closures(rng.choice(tree.below, count), links, rng)
            samples.append(per_unit(roots, closures, Effort()))
        add(f"{links} links of a route", np.concatenate(samples), target)
    some = sources[:_MOST_SOURCES]
    discs = _discs(graph, min(_DISCS, setting.queries), rng)
    add("a disc of 1% of the vertices", per_unit(some, discs, setting.effort), 30)
    scattered = rng.integers(graph.m, size=(_SCATTERED, int(_SHARE * graph.m) + 1))
    add("1% of the links, scattered", per_unit(some, scattered, setting.effort), 1.5)
    _single_calls(run, setting, search, sources)
    yield run


def _discs(graph: Graph, count: int, rng: Generator) -> list[Array]:
    """Return the links among the vertices nearest to random ones: on the map, or else by road."""
    size, centres = int(_SHARE * graph.n) + 2, rng.integers(graph.n, size=count)
    places = graph.coordinates
    if places is not None and np.isfinite(places).all():
        members = KDTree(places).query(places[centres], size)[1]
    else:
        plain = Recomputer(Graph(graph.names, graph.ends, graph.weights))
        members = [plain.nearest(centre, size) for centre in centres]
    u, v, discs = *graph.ends.T.astype(np.intp, order="C"), []
    for vertices in members:
        inside = np.zeros(graph.n, bool)
        inside[vertices] = True
        touching = np.flatnonzero(inside[u])
        discs.append(touching[inside[v[touching]]])
    return discs


def _single_calls(run: Run, setting: GraphSetting, search: Recomputer, sources: Array) -> None:
    graph, rng, count = setting.graph, setting.rng(), min(_CALLS, setting.queries)
    rows = np.empty((count, 4), np.int64)
    rows[:, 0] = rng.choice(sources, count)
    for source in np.unique(rows[:, 0]):
        tree, mine = Tree(graph, source[None]), np.flatnonzero(rows[:, 0] == source)
        rows[mine, 1] = rng.choice(tree.below, len(mine))
        rows[mine, 2:] = tree.closures(rows[mine, 1], 2, rng)
    truth = [search.distance(*row) for row in rows[:_CHECKED_CALLS].tolist()]
    names = name_array(list(graph.names))
    columns = [names[rows[:, 0]], names[rows[:, 1]], *rows.T[2:]]
    oracles = {}
    for strategy in _OVER_CCH:
        oracle = ftoracle.build(graph, graph.names.take(sources), strategy, jobs=setting.jobs)
        firsts = np.unique(rows[:, 0], return_index=True)[1]
        _ask_rows(oracle, *(column[firsts] for column in columns))  # which grows each tree
        calls = time_calls(partial(_ask, oracle), columns, setting.effort)
        batch = time_batches(partial(_ask_rows, oracle), columns, setting.effort)
        unit, what = search.unit(sources), f"{strategy}, 2 links of the route"
        run.add(f"{what}: calls per D", ratios([unit], calls.seconds))
        run.add(f"{what}: rows of a batch per D", ratios([unit], batch.seconds))
        run.check("distance and scipy", calls.answers[:_CHECKED_CALLS], truth)
        run.check("distances and distance", batch.answers, calls.answers)
        oracles[strategy] = oracle
    if setting.rivals:
        with skipping(Cch.name, run.skipped):
            require(Cch.module, Cch.mend)
            _take_turns(run, setting, Cch(graph, sources), oracles, (rows, columns))


def _take_turns(
    run: Run,
    setting: GraphSetting,
    rival: Cch,
    oracles: dict[str, Oracle],
    queries: tuple[Array, list[Array]],
) -> None:
    """Time CCH and the oracles on the same few queries, one straight after the other.

    The queries come as rows of indices, and as columns with names. A few of them take most of the
    time, and a shared machine changes its speed, so separate runs would compare poorly.
    """
    (rows, columns), turns = queries, _TURNS_PER_REPEAT * setting.effort.repeats
    once = Effort(repeats=1, seconds=setting.effort.seconds / _TURNS_PER_REPEAT)
    leads: dict[str, list[float]] = {strategy: [] for strategy in oracles}
    for some in np.array_split(np.arange(len(rows)), min(turns, len(rows))):
        [own], _, answers = rival.time(list(rows[some].T), once)
        for strategy, oracle in oracles.items():
            calls = time_calls(partial(_ask, oracle), [column[some] for column in columns], once)
            leads[strategy].append(own / calls.seconds[0])
            run.check("distance and CCH", calls.answers, answers)
    for strategy, lead in leads.items():
        target = None if setting.graph.directed else _OVER_CCH[strategy]
        run.add(f"{strategy}, 2 links of the route: one call, × CCH", lead, at_least=target)


def _ask(oracle: Oracle, source: Name, target: Name, *edges: int) -> float:
    return oracle.distance(source, target, Closure(edges=edges))


def _ask_rows(oracle: Oracle, sources: Array, targets: Array, *edges: Array) -> Floats:
    closures = [Closure(edges=row) for row in np.transpose(edges).tolist()]
    return oracle.distances(sources, targets, closures, jobs=1)
