"""The query of `stretch-two`: the swap value, or twice the intact distance if a label allows it."""

import numpy as np

from ftoracle import Graph
from ftoracle.paths import as_indices
from ftoracle.paths.trees.lookups import LookedUp, Lookup, Queries, flattened
from ftoracle.plugin import Answers, Array, Floats, Indices, Tables, Trees, section
from ftoracle_backends.strategies.stretch_two.minima import Minima
from ftoracle_backends.strategies.stretch_two.swap_tables import LabelledTrees, estimate


class StretchTwoAnswers(LookedUp, Answers):
    """The intact distance, plus the lesser of the upper bounds known for the extra distance."""

    def __init__(self, graph: Graph, tables: Tables) -> None:
        self._trees, self._swap = Trees(graph, section("trees", tables)), tables["swap"]
        gaps = Minima(**section("gaps", tables))
        labelled = LabelledTrees(self._trees.arrays, self._swap, tables["rank"], gaps)
        self._flat, self.lookup = flattened(labelled), Lookup(estimate, labelled)

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        from ftoracle_backends.strategies.stretch_two.swap_batches import add_extras

        located = self._trees.locate(source, target, failed)
        queries = Queries(as_indices(source), as_indices(target), as_indices(failed))
        add_extras(self._flat, queries, located, np.flatnonzero(located.cut >= 0))
        return located.dist

    def cases(self, source: Indices, target: Indices, failed: Indices) -> dict[str, Array]:
        located = self._trees.locate(source, target, failed)
        answers = self.distances(source, target, failed)
        on = located.cut >= 0
        doubled = on & (answers < located.dist + self._swap[source, located.cut])
        return {
            "off the path": ~on,
            "cut off": on & np.isinf(answers),
            "swap value": on & np.isfinite(answers) & ~doubled,
            "doubled": doubled,
        }
