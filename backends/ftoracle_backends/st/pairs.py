"""The part of a query that the built-in backends share."""

from abc import abstractmethod
from typing import ClassVar

from ftoracle.paths import as_indices
from ftoracle.paths.lookups import Located, flattened
from ftoracle.plugin import Answers, Floats, Indices, Trees


class PairAnswers(Answers):
    """Finds the failed edge in the source's tree, then adds the pair's extra distance.

    A class declares with `redirects=True` that `redirect` answers as its `distances` does.
    Subclasses do not inherit that, so one that overrides `distances` is never bypassed.
    """

    redirects: ClassVar[bool] = False

    def __init_subclass__(cls, redirects: bool = False) -> None:
        super().__init_subclass__()
        cls.redirects = redirects

    def __init__(self, trees: Trees, targets: Indices) -> None:
        self._trees, self._targets = trees, targets
        self._flat_trees = flattened(trees.arrays)

    @abstractmethod
    def add_extras(self, source: Indices, target: Indices, cut: Indices, dist: Floats) -> None:
        """Add to `dist` wherever `cut`, the lower end of a failed edge on the path, is not -1."""

    def distances(self, source: Indices, target: Indices, failed: Indices) -> Floats:
        located = self._trees.locate(source, self._targets.take(target), failed)
        self.add_extras(as_indices(source), as_indices(target), located.cut, located.dist)
        return located.dist

    def redirect(self, source: Indices, target: Indices, located: Located) -> None:
        """Overwrite the distance of each query that is cut with that to `target`.

        A strategy that has found the failed edge already saves the cache misses of doing so again.
        """
        from ftoracle_backends.st.pair_kernels import relocate

        relocate(self._flat_trees, self._targets, source, target, located)
        self.add_extras(source, target, located.cut, located.dist)
