"""The attributes that a `DistanceOracle` adds up along its paths, for ``sum_of``."""

from collections.abc import Callable, Hashable
from functools import partial

import numpy as np

from .._graph.arrays import Floats, Ints, indices
from .._graph.tolerances import Traits
from .._inputs.conversion import Lengths
from .._inputs.limits import require_exact_sums
from .._runtime.memory import OnDemand
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.oracle.oracles import Oracle
from .._solvers.oracle.paths import sums_along


class Sums(DistanceMatrix):
    """The sums of one attribute, as a matrix among all vertices. Without a path a sum is inf.

    Sums of large integers are checked. A small result proves nothing, since large values of
    opposite signs cancel. But if the absolute values along a path add up to less than
    `EXACT_LIMIT`, then every partial sum is exact, in whatever order they are added.
    """

    far = np.inf
    is_reversible = False  # a tie could go another way if the search started from the other end

    def __init__(self, oracle: Oracle, carried: Lengths, name: Hashable) -> None:
        n = oracle.graph.graph.n
        self._oracle = oracle
        self._values = carried.values
        self._name = name
        self.traits = Traits(
            is_integral=carried.is_integral,
            is_symmetric=False,
            rounds=not carried.is_integral,
            bound=n * float(abs(carried.values).max(initial=0)),
            is_signed=True,
        )
        self._absolute = abs(carried.values) if self.traits.may_overflow else None
        self._blocks = OnDemand(partial(oracle.sum_blocks, carried.values))
        self._absolute_blocks = OnDemand(lambda: oracle.sum_blocks(abs(carried.values)))
        self._distances = oracle.matrix(indices(n))  # whose tasks have the right size
        self.rank = self._distances.rank
        self.most_columns = self._distances.most_columns

    def along(self, path: Ints) -> float:
        """Return the sum along one path."""
        if self._absolute is not None:
            require_exact_sums(sums_along([path], self._absolute), self._name)
        return sums_along([path], self._values).item()

    def between(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        """Return the sum from each source to the target with the same index."""
        if self._absolute is not None:
            absolute_sums = self._oracle.sums(sources, targets, self._absolute, workers)
            require_exact_sums(absolute_sums, self._name)
        return self._oracle.sums(sources, targets, self._values, workers)

    def against(self, columns: Ints) -> Callable[[Ints], Floats]:
        block_of = self._blocks.get()(columns)
        if self._absolute is None:
            return block_of
        absolute_block_of = self._absolute_blocks.get()(columns)

        def checked_block_of(rows: Ints) -> Floats:
            require_exact_sums(absolute_block_of(rows), self._name)
            return block_of(rows)

        return checked_block_of

    def rows_per_task(self, rows: int, width: int) -> int:
        return self._distances.rows_per_task(rows, width)
