"""The batch query of `bilo`."""

from ftoracle.paths.runtime.instructions import prefetch
from ftoracle.paths.runtime.jit import AHEAD, helper, kernel
from ftoracle.paths.trees.locate import field_in, is_below
from ftoracle.paths.trees.lookups import DEPTH, FlatTrees, Located
from ftoracle.plugin import Array, Floats, Indices
from ftoracle_backends.st.bilo import intervals
from ftoracle_backends.st.bilo.intervals import FIRST, HOPS, PLACE
from ftoracle_backends.st.bilo.slots import Index, Separators, Slots, Values

_interval_at = helper(intervals.interval_at)


@kernel
def find_slots(
    trees: FlatTrees, index: Index, source: Indices, target: Indices, located: Located, out: Slots
) -> int:
    """Give each query that is cut its intact distance to `target`, and list some in `out`.

    Those are the queries whose path to `target` holds the failed edge too. Return their number.
    """
    cut, pairs, count = located.cut, index.pairs, 0
    for i in range(len(cut)):
        if i + AHEAD < len(cut) and cut[i + AHEAD] >= 0:
            pair = source[i + AHEAD] * len(index.targets) + target[i + AHEAD]
            prefetch(pairs, 3 * pair + PLACE)
            prefetch(index.dist, pair)
        if cut[i] >= 0:
            pair = source[i] * len(index.targets) + target[i]
            located.dist[i], at = index.dist[pair], pairs[3 * pair + PLACE]
            out.query[count], out.interval[count] = i, pair
            count += is_below(located, i, at)
    for k in range(count):
        i, later, pair = out.query[k], out.query[min(k + AHEAD, count - 1)], out.interval[k]
        prefetch(trees.records, 4 * (source[later] * trees.n + cut[later]))
        hops = pairs[3 * pair + HOPS]
        edge = (field_in(trees, source[i], cut[i], DEPTH) - 1) * (hops > 0)
        slot, level = _interval_at(index.scale, hops, edge)
        out.interval[k], out.upper[k] = pairs[3 * pair + FIRST] + slot, edge & ((1 << level) - 1)
    _add_rows(index.rows, out, count)
    return count


@kernel
def find_separator_slots(
    index: Separators, source: Indices, target: Indices, cut: Indices, out: Slots
) -> None:
    """Fill the slots of `out.query` from the tables of the first release."""
    place, count = index.place, len(out.query)
    for k, i in enumerate(out.query):
        later = out.query[min(k + AHEAD, count - 1)]
        prefetch(place, 2 * (source[later] * place.shape[1] + cut[later]))
        out.interval[k] = index.first[source[i], target[i]] + place[source[i], cut[i], 0]
        out.upper[k] = place[source[i], cut[i], 1]
    _add_rows(index.rows, out, count)


@helper
def _add_rows(rows: Array, out: Slots, count: int) -> None:
    """Turn each edge's index within its interval, which `out.upper` holds, into its two slots."""
    for k in range(count):
        prefetch(rows, 2 * out.interval[min(k + AHEAD, count - 1)])
        inside, at = out.upper[k], 2 * out.interval[k]
        out.upper[k], out.lower[k] = rows[at] + inside, rows[at + 1] + inside


@kernel
def add_least(values: Values, slots: Slots, dist: Floats) -> None:
    """Add the least of bilo's three cases to each query that has slots."""
    from_upper, to_lower, worst = values
    query, upper, lower, interval = slots
    for k, i in enumerate(query):
        later = min(k + AHEAD, len(query) - 1)
        prefetch(from_upper, upper[later])
        prefetch(to_lower, lower[later])
        prefetch(worst, interval[later])
        dist[i] += min(from_upper[upper[k]], to_lower[lower[k]], worst[interval[k]])
