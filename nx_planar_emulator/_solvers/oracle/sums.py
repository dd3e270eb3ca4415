"""Sums of a value that the arcs carry, along the very paths that an oracle gives.

For single pairs the sum is taken over the path's arcs. For a matrix no path is built: a search or
a sweep passes each sum forward together with its distance. Both break ties as the oracle's path
query does, in a hierarchy by the rule that ``_engines/hierarchy/queries/tie_breaking.py`` states.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from ..._engines.hierarchy.queries.distance_blocks import Columns, columns_of
from ..._engines.hierarchy.queries.path_sums import ArcSums, arc_sums, sum_block
from ..._graph.arrays import Array, Floats, Index, Ints
from ..._graph.dijkstra import Dijkstra, Search
from ..._graph.traits import Traits
from ..._runtime.kernels import kernel
from ..._runtime.workers import Workers
from ..matrix.distance_matrix import DistanceMatrix
from .oracles import HierarchyOracle, Oracle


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
        self._arc_sums: ArcSums | None = None

    def along(self, paths: Iterable[Ints | None]) -> Floats:
        """Return the sum along each path."""
        sums = (np.inf if path is None else self.values[path[1, 1:]].sum() for path in paths)
        return np.fromiter(sums, float)

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        """Return the matrix of the sums among some vertices, which computes blocks on demand."""
        return _SumMatrix(self, terminals)

    def blocks(self, targets: Ints) -> Callable[[Ints], Floats]:
        """Prepare for some targets, and return a function from sources to their block of sums."""
        oracle = self.oracle
        if not isinstance(oracle, HierarchyOracle):
            return partial(self._searched_block, targets)
        tree = oracle.hierarchy.tree
        columns = columns_of(tree, tree.rank[targets])
        return partial(self._swept_block, oracle, self._sums_by_arc(oracle), targets, columns)

    def _sums_by_arc(self, oracle: HierarchyOracle) -> ArcSums:
        """Return the sum along each arc of the hierarchy, which is computed on first need.

        Threads that come at once may each compute the sums, and store equal ones.
        """
        if self._arc_sums is None:
            self._arc_sums = arc_sums(oracle.path_index.shortcuts, self.values)
        return self._arc_sums

    def _swept_block(
        self, oracle: HierarchyOracle, sums: ArcSums, targets: Ints, columns: Columns, sources: Ints
    ) -> Floats:
        """A sweep adds along walks. The few pairs whose walk may have a cycle get their paths."""
        ranks = oracle.hierarchy.tree.rank[sources]
        block = sum_block(oracle.path_hierarchy, sums, ranks, columns)
        cycle_test = oracle.cycle_test()
        is_doubtful = None if cycle_test is None else cycle_test.doubtful_pairs(ranks, columns)
        if is_doubtful is not None:
            rows, doubtful_columns = np.nonzero(is_doubtful)
            paths = oracle.paths(sources[rows], targets[doubtful_columns], Workers())
            block[rows, doubtful_columns] = self.along(paths)
        return block

    def _searched_block(self, targets: Ints, sources: Ints) -> Floats:
        dijkstra = Dijkstra(self.oracle.graph)
        block = np.empty((len(sources), len(targets)))
        sums = np.zeros(len(dijkstra.distance))
        for row, source in zip(block, sources.tolist(), strict=True):
            settled = dijkstra.search(source, targets)
            sums[source] = 0
            _sum_down_tree(dijkstra.state, len(settled), self.values, sums)
            row[:] = np.where(dijkstra.distance[targets] < np.inf, sums[targets], np.inf)
        return block


@kernel
def _sum_down_tree(search: Search, settled: int, values: Floats, sums: Floats) -> None:
    """Fill ``sums`` for every vertex that the last search reached, given the sum at its source.

    Vertices are taken in the order in which they were settled, so a parent's sum is complete before
    it is passed on. The source's entry of ``parent`` is left over from an earlier search.
    """
    start = search.graph.start.view(Index)
    head = search.graph.head.view(Index)
    for vertex in search.order[:settled]:
        for arc in range(start[vertex], start[vertex + 1]):
            if search.parent[head[arc]] == vertex and head[arc] != search.order[0]:
                sums[head[arc]] = sums[vertex] + values[arc]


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
