"""Blocks of sums of a value that the arcs carry, from some sources to some targets.

No path is built: a search or a sweep passes each sum forward together with its distance. Both break
ties as the query for a single path does, in a hierarchy by the rule that
``_engines/hierarchy/queries/tie_breaking.py`` states. A sum is inf where there is no path.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._engines.hierarchy.queries.distance_blocks import Columns, columns_of
from ..._engines.hierarchy.queries.path_sums import ArcSums, arc_sums, sum_block
from ..._graph.arrays import Floats, Index, Ints
from ..._graph.dijkstra import Dijkstra, Search
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from ..._runtime.workers import Workers
from .paths import HierarchyPaths, sums_along


class SweptSums:
    """Blocks by sweeps of a hierarchy. ``values`` has a number for each arc of the graph."""

    def __init__(self, paths: HierarchyPaths, values: Floats) -> None:
        self._paths = paths
        self._values = values
        self._arc_sums: ArcSums | None = None

    def against(self, targets: Ints) -> Callable[[Ints], Floats]:
        """Prepare for some targets, and return a function from sources to their block of sums."""
        # The sums along the hierarchy's arcs are computed on first need. Threads that come at once
        # may each compute them, and store equal ones.
        if self._arc_sums is None:
            self._arc_sums = arc_sums(self._paths.shortcuts, self._values)
        tree = self._paths.hierarchy.tree
        return partial(self._block, self._arc_sums, targets, columns_of(tree, tree.rank[targets]))

    def _block(self, sums: ArcSums, targets: Ints, columns: Columns, sources: Ints) -> Floats:
        """A sweep adds along walks. The few pairs whose walk may have a cycle get their paths."""
        hierarchy = self._paths.hierarchy
        ranks = hierarchy.tree.rank[sources]
        block = sum_block(hierarchy, sums, ranks, columns)
        cycle_test = self._paths.cycle_test()
        is_doubtful = None if cycle_test is None else cycle_test.doubtful_pairs(ranks, columns)
        if is_doubtful is not None:
            rows, doubtful_columns = np.nonzero(is_doubtful)
            paths = self._paths.paths(sources[rows], targets[doubtful_columns], Workers())
            block[rows, doubtful_columns] = sums_along(paths, self._values)
        return block


class SearchedSums:
    """Blocks by one of Dijkstra's searches from each source."""

    def __init__(self, graph: WeightedAdjacency, values: Floats) -> None:
        self._graph = graph
        self._values = values

    def against(self, targets: Ints) -> Callable[[Ints], Floats]:
        """Return a function from sources to their block of sums."""
        return partial(self._block, targets)

    def _block(self, targets: Ints, sources: Ints) -> Floats:
        dijkstra = Dijkstra(self._graph)
        block = np.empty((len(sources), len(targets)))
        sums = np.zeros(len(dijkstra.distance))
        for row, source in zip(block, sources.tolist(), strict=True):
            settled = dijkstra.search(source, targets)
            sums[source] = 0
            _sum_down_tree(dijkstra.state, len(settled), self._values, sums)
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
