"""The attributes that a `DistanceOracle` adds up along its paths, for ``sum_of``."""

from collections.abc import Callable, Hashable

import numpy as np

from .._graph.arrays import Floats, Ints
from .._inputs.conversion import Lengths
from .._inputs.limits import require_exact_sums
from .._runtime.workers import Workers
from .._solvers.oracle.oracles import Oracle
from .._solvers.oracle.sums import Sums


def make_sums(oracle: Oracle, carried: Lengths, name: Hashable) -> Sums:
    """Return the sums of the attribute ``name``, given its value for each arc."""
    sums = Sums(oracle, carried.values, carried.is_integral)
    return _LargeIntegerSums(oracle, carried.values, name) if sums.traits.may_overflow else sums


class _LargeIntegerSums(Sums):
    """Sums of integers that are so large that each sum must be checked.

    A small result proves nothing, since large values of opposite signs cancel. But if the absolute
    values along a path add up to less than `EXACT_LIMIT`, then every value and every partial sum is
    exact, in whatever order they are added.
    """

    def __init__(self, oracle: Oracle, values: Floats, name: Hashable) -> None:
        super().__init__(oracle, values, is_integral=True)
        self._name = name
        self._absolute = Sums(oracle, abs(values), is_integral=True)

    def along(self, path: Ints | None) -> float:
        require_exact_sums(np.array([self._absolute.along(path)]), self._name)
        return super().along(path)

    def between(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        require_exact_sums(self._absolute.between(sources, targets, workers), self._name)
        return super().between(sources, targets, workers)

    def blocks(self, targets: Ints) -> Callable[[Ints], Floats]:
        absolute_block_of = self._absolute.blocks(targets)
        block_of = super().blocks(targets)

        def checked_block_of(sources: Ints) -> Floats:
            require_exact_sums(absolute_block_of(sources), self._name)
            return block_of(sources)

        return checked_block_of
