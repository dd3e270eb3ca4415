"""Blocks of sums of a value that the arcs carry, from some sources to some targets.

No path is built: a search or a sweep passes each sum forward together with its distance. Both break
ties as the query for a single path does, in a hierarchy by the rule that
``_engines/hierarchy/queries/tie_breaking.py`` states. A sum is inf where there is no path.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..._engines.hierarchy.queries.distance_blocks import columns_of
from ..._engines.hierarchy.queries.path_sums import arc_sums, sum_block
from ..._graph.arrays import Floats, Ints
from ..._graph.dijkstra import Dijkstra, Search
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from ..._runtime.workers import Workers
from .paths import HierarchyPaths, sums_along

#: Prepares for some targets, and returns a function from sources to their block of sums.
SumBlocks = Callable[[Ints], Callable[[Ints], Floats]]


def swept_sums(paths: HierarchyPaths, values: Floats) -> SumBlocks:
    """Return blocks by sweeps of a hierarchy. ``values`` has a number for each arc of the graph."""
    hierarchy = paths.hierarchy
    rank = hierarchy.tree.rank
    sums = arc_sums(paths.shortcuts, values)
    cycle_test = paths.cycle_test.get()

    def against(targets: Ints) -> Callable[[Ints], Floats]:
        columns = columns_of(hierarchy.tree, rank[targets])

        def block_of(sources: Ints) -> Floats:
            block = sum_block(hierarchy, sums, rank[sources], columns)
            # A sweep adds along walks. The few pairs whose walk may have a cycle get their paths.
            if cycle_test is not None:
                row, column = cycle_test.doubtful_pairs(rank[sources], columns)
                if len(row):
                    doubtful_paths = paths.paths(sources[row], targets[column], Workers())
                    block[row, column] = sums_along(doubtful_paths, values)
            return block

        return block_of

    return against


def searched_sums(graph: WeightedAdjacency, values: Floats) -> SumBlocks:
    """Return blocks by one of Dijkstra's searches from each source."""

    def block_of(targets: Ints, sources: Ints) -> Floats:
        dijkstra = Dijkstra(graph)
        block = np.empty((len(sources), len(targets)))
        sums = np.zeros(len(dijkstra.distance))
        for row, source in zip(block, sources.tolist(), strict=True):
            sums[source] = 0
            _sum_down_tree(dijkstra.state, dijkstra.search_tree(source, targets), values, sums)
            row[:] = np.where(dijkstra.distance[targets] < np.inf, sums[targets], np.inf)
        return block

    return lambda targets: partial(block_of, targets)


@kernel
def _sum_down_tree(search: Search, order: Ints, values: Floats, sums: Floats) -> None:
    """Fill ``sums`` for a `Dijkstra.search_tree`, given the sum at its source."""
    for vertex in order[1:]:
        sums[vertex] = sums[search.parent[vertex]] + values[search.last_arc[vertex]]
