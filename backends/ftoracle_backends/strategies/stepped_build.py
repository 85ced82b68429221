"""Collects the steps of every source, and stops early if they will not fit."""

import threading

import numpy as np

from ftoracle import MemoryBudgetError
from ftoracle.paths import joined, narrowed, offsets, releasable, size_text
from ftoracle.paths.tree_tables import TreeTables
from ftoracle.plugin import Array, BuildContext, Tables, prefixed
from ftoracle_backends.strategies.stepped_answers import BLOCK
from ftoracle_backends.strategies.stepped_kernels import record_spans

_MAX_STEPS = 2**32 - 1  # per source, since spans are 32-bit


def build_steps(context: BuildContext, slack: float) -> Tables:
    """Return the tables of `SteppedAnswers`."""
    sources, n = len(context.roots), context.graph.n
    trees = TreeTables(context.graph.n, sources, context.reserve)
    kinds = {"span": False, "vertex_span": True} if context.vertex_failures else {"span": False}
    context.reserve(8 * sources * n * len(kinds), "the index of the steps")
    spans = {name: np.zeros((sources, n, 2), np.uint32) for name in kinds}
    columns = ("start", "extra", "seed", "via") if context.paths else ("start", "extra")
    forecast = _Forecast(context)

    def sweep(source: int) -> dict[str, list[Array]]:
        parts: dict[str, list[Array]] = {name: [] for name in columns}
        count = nbytes = 0
        with context.workspace() as space:
            nodes = space.grow(context.roots[source])
            trees.put(source, nodes)
            for kind, batch in (
                (kind, batch)
                for kind, vertices in kinds.items()
                for batch in space.sweep(slack=slack, paths=context.paths, vertices=vertices)
            ):
                record_spans(nodes, batch.chains, count, spans[kind][source])
                used = int(batch.chains[-1]["stop"])
                if (count := count + used) > _MAX_STEPS:
                    raise MemoryBudgetError(f"one source has more than {_MAX_STEPS:,} steps")
                for name in columns:
                    column = getattr(batch, name)[:used]
                    column = narrowed(column) if name == "extra" else column
                    context.reserve(column.nbytes, "the steps so far")
                    parts[name].append(releasable(column))
                    nbytes += column.nbytes
        forecast.add(nbytes)
        return parts

    done = context.map("replacement distances", sweep, range(sources))
    counts = np.array([sum(map(len, parts["start"])) for parts in done])

    def join(name: str) -> Array:
        spare = -counts.sum() % BLOCK if name == "start" else 0
        padding = np.zeros(spare, np.float32 if name == "extra" else np.int32)
        return joined([*(part for parts in done for part in parts.pop(name)), padding])

    steps = dict(zip(columns, context.map("joining the steps", join, columns), strict=True))
    return {
        **prefixed("trees", trees.finished()),
        "base": offsets(counts)[:-1],
        **spans,
        "fence": np.pad(steps["start"][::BLOCK], (0, 2 * BLOCK)),
        **steps,
    }


class _Forecast:
    """Refuses a build once even its smallest source so far, repeated, would not fit."""

    def __init__(self, context: BuildContext) -> None:
        self._budget, self._sources = context.budget, len(context.roots)
        self._lock = threading.Lock()
        self._fixed, self._sizes = context.budget.used, list[int]()

    def add(self, nbytes: int) -> None:
        with self._lock:
            self._sizes.append(nbytes)
            least, left = min(self._sizes), self._sources - len(self._sizes)
            total = self._fixed + sum(self._sizes) + least * left
            if len(self._sizes) >= 3 and total > 1.25 * self._budget.limit:
                fitting = max(self._sources * self._budget.limit // total, 1)
                raise MemoryBudgetError(
                    f"at {size_text(least)} of steps or more per source the build would need "
                    f"{size_text(total)}, but its memory budget of "
                    f"{size_text(self._budget.limit)} holds about {fitting:,} of the sources"
                )
