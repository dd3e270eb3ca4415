"""Sums of a value that the arcs carry, along the very paths that an oracle gives.

For single pairs the sum is taken over the path's arcs. A matrix takes its blocks from
``paths.py``, and needs no paths for them.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._graph.arrays import Array, Floats, Ints
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import Traits
from ..._runtime.memory import OnDemand
from ..._runtime.workers import Workers
from ..matrix.distance_matrix import DistanceMatrix
from .oracles import Oracle, SearchOracle
from .paths import path_of_search, sums_along


class Sums:
    """``values`` has a finite number for each arc. A sum is inf where there is no path."""

    def __init__(self, oracle: Oracle, values: Floats, is_integral: bool) -> None:
        self.oracle = oracle
        self.values = values
        self.traits = Traits(
            is_integral=is_integral,
            is_symmetric=False,
            rounds=not is_integral,
            bound=oracle.graph.graph.n * float(abs(values).max(initial=0)),
            is_signed=True,
        )
        self._blocks = OnDemand(partial(oracle.sum_blocks, values))

    def along(self, path: Ints | None) -> float:
        """Return the sum along one path."""
        return sums_along([path], self.values).item()

    def between(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        """Return the sum from each source to the target with the same index. No path is kept."""
        if not isinstance(self.oracle, SearchOracle):
            return sums_along(self.oracle.paths(sources, targets, workers), self.values)

        # Searches find the paths out of order, so asking for them in order would hold them all.
        def read_sum(dijkstra: Dijkstra, target: int) -> float:
            return self.along(path_of_search(dijkstra, target))

        sums = np.empty(len(sources))
        for pair, total in self.oracle.search_pairs(sources, targets, read_sum, workers):
            sums[pair] = total
        return sums

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        """Return the matrix of the sums among some vertices, which computes blocks on demand."""
        return _SumMatrix(self, terminals)

    def blocks(self, targets: Ints) -> Callable[[Ints], Floats]:
        """Prepare for some targets, and return a function from sources to their block of sums."""
        return self._blocks.get()(targets)


class _SumMatrix(DistanceMatrix):
    """A matrix of sums. It is always computed from the rows, since a tie could go another way if
    the search started from the other end.
    """

    far = np.inf
    is_reversible = False

    def __init__(self, sums: Sums, terminals: Ints) -> None:
        self._sums = sums
        self._terminals = terminals
        self._distances = sums.oracle.matrix(terminals)  # whose tasks have the right size
        self.traits = sums.traits
        self.rank = self._distances.rank
        self.most_columns = self._distances.most_columns

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        block_of = self._sums.blocks(self._terminals[columns])
        return lambda rows: block_of(self._terminals[rows])

    def rows_per_task(self, rows: int, width: int) -> int:
        return self._distances.rows_per_task(rows, width)
