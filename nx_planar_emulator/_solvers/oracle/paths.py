"""Shortest paths by a search or from a contraction hierarchy, and sums along them.

A path is an array of two rows. The first has its vertices. The second has, under each vertex but
the first, the arc that leads to it. So the path 4, 7, 2 along the arcs 9 and 15 is::

    [[4, 7,  2],
     [?, 9, 15]]

A *sum* adds up a value that the arcs carry. Sums come in blocks, from some sources to some targets.
No path is built: a search or a sweep passes each sum forward together with its distance. Both break
ties as the query for a single path does, in a hierarchy by the rule that
``_engines/hierarchy/queries/tie_breaking.py`` states. A sum is inf where there is no path.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.customization.shortcuts import Shortcuts
from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from ..._engines.hierarchy.queries.distance_blocks import columns_of
from ..._engines.hierarchy.queries.pair_path import (
    NO_PATH,
    TOO_LONG,
    PathBuffers,
    PathIndex,
    find_paths,
    new_path_buffers,
)
from ..._engines.hierarchy.queries.path_sums import arc_sums, sum_block
from ..._engines.hierarchy.queries.tie_breaking import with_longest_offered_first
from ..._engines.hierarchy.queries.walk_cycles import CycleTest
from ..._graph.arrays import Floats, Ints, ints
from ..._graph.dijkstra import Dijkstra, Search
from ..._graph.short_cycles import ShortCycles
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import direct, kernel
from ..._runtime.memory import OnDemand, Spares
from ..._runtime.workers import Workers, spans

#: The sources that one task searches from.
TASK_SOURCES = 8
#: The paths that one task finds in a hierarchy.
TASK_PATHS = 2**7
#: The arcs of a hierarchy that one kernel call may pass. A vertex counts as `VERTEX_ARCS` more.
CALL_ARCS = 2**27
VERTEX_ARCS = 32

#: Prepares for some targets, and returns a function from sources to their block of sums.
SumBlocks = Callable[[Ints], Callable[[Ints], Floats]]


def search_path(graph: WeightedAdjacency, source: int, target: int) -> Ints | None:
    """Return a simple shortest path by Dijkstra's search, or None if there is none."""
    dijkstra = Dijkstra(graph)
    dijkstra.search(source, ints([target]))
    return path_of_search(dijkstra, target)


def path_of_search(dijkstra: Dijkstra, target: int) -> Ints | None:
    """Return the path by which the last search reached a target, or None if it did not."""
    vertices = dijkstra.path_to(target)
    return None if vertices is None else ints([vertices, dijkstra.state.last_arc[vertices]])


def sums_along(paths: Iterable[Ints | None], values: Floats) -> Floats:
    """Add up the value of each arc along each path. The sum is inf where there is no path."""
    sums = (np.inf if path is None else values[path[1, 1:]].sum() for path in paths)
    return np.fromiter(sums, float)


def pairs_per_call(tree: EliminationTree) -> int:
    """Return how many pairs one kernel call may answer, so that it ends soon."""
    most_arcs = int(tree.arc_counts().max(initial=0))
    return 1 + CALL_ARCS // (tree.height * (most_arcs + VERTEX_ARCS))


class HierarchyPaths:
    """Finds paths in a hierarchy. Sums and flows read its fields, and so take the same paths.

    ``short_cycles`` is None unless the graph may have a cycle of length 0.
    """

    def __init__(
        self,
        graph: WeightedAdjacency,
        hierarchy: Hierarchy,
        shortcuts: Shortcuts,
        short_cycles: ShortCycles | None,
    ) -> None:
        tree = hierarchy.tree
        if short_cycles is not None:
            may_be_on_cycle = short_cycles.may_be_on_cycle[tree.vertex]
            hierarchy, shortcuts = with_longest_offered_first(hierarchy, shortcuts, may_be_on_cycle)
        self.graph = graph
        self.hierarchy = hierarchy
        self.shortcuts = shortcuts
        #: The test for walks with a cycle, or None if no walk can have one.
        self.cycle_test = OnDemand(
            lambda: None if short_cycles is None else CycleTest(hierarchy, shortcuts, short_cycles)
        )
        ancestry = tree.ancestry
        _, up, down = hierarchy
        has_cycles = short_cycles is not None
        self._index = PathIndex(
            tree.rank, ancestry.parent, ancestry.level, up, down, shortcuts, graph.head, has_cycles
        )
        call_paths = min(TASK_PATHS, pairs_per_call(tree))
        self._buffers = Spares(partial(new_path_buffers, len(tree.rank), tree.height, call_paths))
        self._find_paths = find_paths

    def path(self, source: int, target: int) -> Ints | None:
        """Return a simple shortest path, or None if there is none."""
        buffers = self._buffers.take()
        buffers.ends[0, 0] = source
        buffers.ends[0, 1] = target
        self._find_paths(self._index, buffers, 1)
        path = self._read_path(buffers, 0, buffers.path_size.item(0), source, target)
        self._buffers.give_back(buffers)
        if self._find_paths is find_paths:
            self._find_paths = direct(find_paths)  # see `HierarchyOracle`
        return path

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        """Yield the `path` from each source to the target with the same index."""
        ends = np.column_stack([sources, targets])
        batches = [ends[task] for task in spans(len(ends), TASK_PATHS)]
        return chain.from_iterable(workers.map(self._paths_of_batch, batches))

    def _paths_of_batch(self, ends: Ints) -> list[Ints | None]:
        """Find the path of each row of ``ends``. A kernel call stops when its buffers are full."""
        buffers = self._buffers.take()
        paths: list[Ints | None] = []
        while len(paths) < len(ends):
            waiting = ends[len(paths) : len(paths) + len(buffers.ends)]
            buffers.ends[: len(waiting)] = waiting
            done = find_paths(self._index, buffers, len(waiting))
            sizes = buffers.path_size[:done].tolist()
            offset = 0
            for size, (source, target) in zip(sizes, waiting[:done].tolist(), strict=True):
                paths.append(self._read_path(buffers, offset, size, source, target))
                if size > 0:  # a negative size is NO_PATH or TOO_LONG
                    offset += size
        self._buffers.give_back(buffers)
        return paths

    def _read_path(
        self, buffers: PathBuffers, offset: int, size: int, source: int, target: int
    ) -> Ints | None:
        """Copy a path out of the buffers. Where unpacking gave up, search for the path instead."""
        if size == NO_PATH:
            return None
        if size == TOO_LONG:
            return search_path(self.graph, source, target)
        return buffers.walk[:, offset : offset + size].copy()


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
