"""Faults to seed in the host. Each takes the true function, and then its arguments."""

from dataclasses import replace

import numpy as np

from ftoracle import Closure


def names_as_indices(true, names, asked):
    return (asked % len(names)).astype(np.int32)


def compiled_ignores_the_failure(true, *arguments):
    compiled = true(*arguments)
    return lambda tables, source, target, failed: compiled(tables, source, target, -1)


def loses_the_last_chunk(true, oracle, *queries, **keywords):
    answers = true(oracle, *queries, **keywords)
    if keywords.get("jobs", 1) > 1:
        answers[len(answers) // 2**14 * 2**14 :] = 0
    return answers


def heaviest_edge(true, graph, u, v):
    return [-1, *graph.edges_between(u, v)][-1]


def forgets_pairs_of_edges(true, oracle, sources, targets, failed=None, **keywords):
    if isinstance(failed, Closure) and len(failed.edges) == 2:
        failed = replace(failed, edges=failed.edges[:1])
    return true(oracle, sources, targets, failed, **keywords)


def intact_nearest(true, oracle, target, *failures, **keywords):
    return true(oracle, target)


def dropping(keyword):
    return lambda true, *given, **keywords: true(*given, **keywords | {keyword: None})


def doubles_trips(true, graph, trips=None, **keywords):
    return true(graph, trips=trips and (*trips[:2], 2 * trips[2]), **keywords)


def prices_without_the_weight(true, *query):
    prices = true(*query)
    return prices and [replace(each, price=each.price - each.weight) for each in prices]


def ignores_direction(true, graph, **keywords):
    return true(replace(graph, backward=None), **keywords)


def shards_in_another_order(true, graph, sources, **keywords):
    return true(graph, sources[::-1], **keywords)


def breaks_ties_by_direction(true, oracle, source, target, *failures, **keywords):
    route = true(oracle, source, target, *failures, **keywords)
    if failures or keywords or not route or str(source) < str(target):
        return route
    others = (true(oracle, source, target, edge) for edge in route.edges)
    return next((each for each in others if each and each.length == route.length), route)


def keeps_the_old_sites(true, *given, **keywords):
    result = true(*given, **keywords)
    return replace(result, site_after=result.site_before)


def flattens_in_memory_order(true, **columns):
    shape, _ = true(**columns)
    return shape, [np.broadcast_to(column, shape).ravel("K") for column in columns.values()]


def takes_one_gap_for_a_run(true, names):
    first, last = names.take([0, len(names) - 1])
    if last - first == len(names):
        return first
    return true(names)


def native_ignores_keywords(true, *arguments):
    method = true(*arguments)
    return lambda *given, **keywords: method(*given)


def deals_the_edges_askew(true, given, *others):
    return true([*given[:2], np.roll(given[2], 1)], *others)


def loses_the_options(true, plugin, options):
    return true(plugin, {})


def loses_false_options(true, plugin, options):
    return true(plugin, {name: value for name, value in options.items() if value})


def loses_a_lone_zone(true, graph):
    return true(replace(graph, zones=graph.zones[:0]) if len(graph.zones) == 1 else graph)


def finds_the_name_before(true, names, name):
    found = true(names, name)
    return found if found >= 0 else true(names, name - 1)


def answers_for_any_target(true, targets, names, chosen):
    true(targets, names, None)
    targets.listed = None if chosen is None else names.take(chosen)


def changing(figure, change):
    def fault(true, *given, **keywords):
        result = true(*given, **keywords)
        values = getattr(result, figure)
        return result if values is None else replace(result, **{figure: change(values, result)})

    return fault


def counts_ties_as_no_flow(flow, result):
    return np.where((result.total > 0) | (result.cut_off > 0), flow, 0)


def excludes_the_limit(true, *given, within=None, **keywords):
    return true(*given, within=within and within * (1 - 1e-10), **keywords)


def gives_all_rows_the_first_closure(true, oracle, sources, targets, failed=None, **keywords):
    closures = (
        [each for each in failed if isinstance(each, Closure)] if type(failed) is list else []
    )
    return true(oracle, sources, targets, closures[0] if closures else failed, **keywords)


def forgets_where_a_chunk_starts(true, batch, *given):
    result, left = true(batch, *given)
    return result, left % 500


def answers_for_any_source(true, sources, column):
    return np.zeros(len(column), np.int32)


def slows_both_ways(true, closure, graph):
    both = {arc ^ way: factor for arc, factor in closure.slower_arcs.items() for way in (0, 1)}
    return true(replace(closure, slower_arcs=both), graph)


def ignores_the_weights(true, graph, *others):
    return true(replace(graph, weights=0 * graph.weights), *others)


def rounds_the_demand(true, *given, demand=None, **keywords):
    rounded = demand and {name: float(np.float32(amount)) for name, amount in demand.items()}
    return true(*given, demand=rounded, **keywords)
