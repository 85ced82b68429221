"""Builds an oracle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ftoracle.errors import InputError, MemoryBudgetError, PluginError
from ftoracle.graph import Graph
from ftoracle.graph.names import Name
from ftoracle.host.context import BuildContext
from ftoracle.host.contracts import Sampler, STBackend, Strategy
from ftoracle.host.options import Recipe, choose
from ftoracle.host.registry import Registry, default_registry
from ftoracle.oracle.asking import Oracle
from ftoracle.support.arrays import Indices, Tables, frozen
from ftoracle.support.container import DTYPES
from ftoracle.support.threads import Progress


def build(
    graph: Graph,
    sources: Iterable[Name],
    strategy: str | Strategy | type[Strategy] = "one-layer",
    sampler: str | Sampler | type[Sampler] = "random",
    backend: str | STBackend | type[STBackend] = "bilo",
    seed: int = 0,
    *,
    paths: bool = False,
    jobs: int | None = None,
    memory: int | str | None = None,
    progress: Progress | None = None,
    registry: Registry | None = None,
    **options: Any,
) -> Oracle:
    """Build an oracle for the distances from `sources` under any one edge failure.

    `paths` enables `Oracle.path`. `jobs` is the number of threads, by default all cores; it
    never changes the result. `memory` is the budget, in bytes or as text such as "2GB", by
    default 80% of what is available. Other keywords are options of the plugins.

    >>> graph = Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 2, 5])
    >>> oracle = build(graph, ["a"], "exact")
    >>> oracle.distance("a", "c"), oracle.distance("a", "c", failed=("a", "b"))
    (3.0, 5.0)
    """
    recipe = choose(registry or default_registry(), strategy, sampler, backend, options)
    context = BuildContext(
        graph,
        source_indices(graph, sources),
        seed=seed,
        paths=bool(paths),
        jobs=jobs,
        memory=memory,
        progress=progress,
    )
    facts = build_facts(recipe, context.seed, context.paths)
    return Oracle(graph, context.sources, recipe, build_tables(context, recipe), facts)


def source_indices(graph: Graph, sources: Any) -> Indices:
    """Return the indices of the named sources, in order and without repeats."""
    if not isinstance(graph, Graph):
        raise InputError(
            f"expected an ftoracle.Graph, not {type(graph).__name__}; make one with read_graph "
            "or Graph.from_edges, from_igraph, from_networkx or from_scipy"
        )
    names = [sources] if isinstance(sources, str) or not np.iterable(sources) else sources
    indices = dict.fromkeys(map(graph.names.index, names))
    if not indices:
        raise InputError("there are no sources; name at least one vertex")
    return frozen(np.array(list(indices), np.int32))


def build_facts(recipe: Recipe, seed: int, paths: bool) -> dict[str, Any]:
    """Return what an oracle remembers of its build, as JSON data."""
    return {"plugins": recipe.describe(), "seed": seed, "paths": paths}


def build_tables(context: BuildContext, recipe: Recipe) -> Tables:
    """Run the strategy."""
    strategy = recipe.strategy
    if context.paths and not strategy.supports_paths:
        raise InputError(f"the strategy {strategy.name!r} has no paths; build it without them")
    smaller = [*strategy.smaller_choices(), "fewer sources, or shards of them (--shards)"]
    with advice_on_memory(context, smaller):
        tables = context.run(lambda: strategy.build(context, recipe.parts))
    return _checked(tables, strategy)


@contextmanager
def advice_on_memory(context: BuildContext, smaller: list[str]) -> Iterator[None]:
    """Add what to try, starting with `smaller`, to an error about memory."""
    try:
        yield
    except (MemoryBudgetError, MemoryError) as error:
        cause = str(error) if isinstance(error, MemoryBudgetError) else "the memory ran out"
        mends = [*smaller, *["fewer threads (--jobs)"] * (context.jobs > 1)]
        mends.append("a larger budget (--memory)")
        raise MemoryBudgetError(f"{cause}. Try {'; '.join(mends)}.") from None


def _checked(tables: Tables, strategy: Strategy) -> Tables:
    if not hasattr(tables, "items"):
        raise PluginError(f"{strategy.name!r} must build a dict of arrays, not {type(tables)}")
    for name, table in tables.items():
        if not isinstance(table, np.ndarray) or table.dtype not in DTYPES.values():
            raise PluginError(
                f"the table {name!r} of {strategy.name!r} must be a numpy array of plain numbers"
            )
    return {name: frozen(table) for name, table in tables.items()}
