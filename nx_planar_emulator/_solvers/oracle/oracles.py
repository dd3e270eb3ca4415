"""Distances and paths between any vertices of a network that is prepared once.

`Oracle` answers by Dijkstra's search, which works on any graph. `HierarchyOracle` answers the same
queries from a contraction hierarchy, which needs small separators. `make_oracle` chooses between
them. ``paths.py`` says how a path is stored.

Threads may share an oracle. A query writes only to scratch memory that it has taken from a
`Spares`, which gives each piece to one thread at a time.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..._engines.hierarchy.customization.customize import customize
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.customization.shortcuts import ArcsToUnpack, shortcuts_of
from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from ..._engines.hierarchy.queries.pair_distance import (
    AncestorLabels,
    ancestor_labels_of,
    new_distance_scratch,
    pair_distances,
)
from ..._engines.network import Network
from ..._graph.arrays import Floats, Ints, distinct_of_both, indices, ints
from ..._graph.dijkstra import Dijkstra
from ..._graph.short_cycles import short_cycles
from ..._runtime.kernels import direct
from ..._runtime.memory import OnDemand, Spares
from ..._runtime.progress import logger
from ..._runtime.workers import Workers, spans
from ..costs import ADDITION, arcs_of_a_climb, cheaper_tree, tree_for_pairs
from ..matrix.distance_matrix import DistanceMatrix, RowMatrix, SweepMatrix
from ..matrix.preparation import search_matrix
from .flows import Trips, flows_by_searches, flows_by_sweeps
from .paths import (
    TASK_SOURCES,
    HierarchyPaths,
    SumBlocks,
    pairs_per_call,
    path_of_search,
    search_path,
    searched_sums,
    sums_along,
    swept_sums,
)

#: An oracle is expected to answer this many queries for each vertex.
QUERIES_PER_VERTEX = 0.1
#: In a sweep of one lane, a vertex costs as much as this many arcs.
SINGLE_LANE_VERTEX = 6.7
#: A target of a sweep of many lanes, which must be sorted first, costs as much as this many.
MANY_LANES_TARGET = 120
#: A batch of distances is cut into `BATCH_TASKS` tasks, unless each would get too few pairs.
FEWEST_TASK_PAIRS = 2**10
BATCH_TASKS = 8

Answers = TypeVar("Answers", Floats, dict[int, Ints | None])


def make_oracle(network: Network, workers: Workers) -> "Oracle":
    """Return an oracle with a contraction hierarchy if its queries beat a search, else without."""
    tree = tree_for_pairs(network.topology)
    if tree is None:
        oracle = Oracle(network)
        reason = "the graph has no small separators"
    else:
        tree = cheaper_tree(network.topology, tree, _oracle_cost, workers)
        oracle = HierarchyOracle(network, tree, workers)
        reason = "small separators were found"
    logger.info("Oracle by method %r, because %s.", oracle.method, reason)
    return oracle


def _oracle_cost(tree: EliminationTree) -> float:
    """Return the cost of building an oracle, and of the queries that it is expected to answer."""
    arc_counts = tree.arc_counts()
    building = 2 * float(arc_counts @ arc_counts)
    querying = QUERIES_PER_VERTEX * len(arc_counts) * arcs_of_a_climb(tree)
    return ADDITION * (building + querying)


class Oracle:
    """Answers by searches. Among equally short paths, an oracle's queries all take the same one."""

    method = "dijkstra"  # its name for users
    hierarchy: Hierarchy | None = None

    def __init__(self, network: Network) -> None:
        self.network = network
        self.graph = network.forward()

    def distance(self, source: int, target: int) -> float:
        """Return the distance, or inf if there is no path."""
        return float(Dijkstra(self.graph).table(ints([source]), ints([target]))[0, 0])

    def path(self, source: int, target: int) -> Ints | None:
        """Return a simple shortest path, or None if there is none."""
        return search_path(self.graph, source, target)

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        """Return the `distance` from each source to the target with the same index."""

        def read_distance(dijkstra: Dijkstra, target: int) -> float:
            return dijkstra.distance.item(target)

        return self._search_pairs(sources, targets, read_distance, np.empty(len(sources)), workers)

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        """Yield the `path` from each source to the target with the same index."""
        path_of_pair: dict[int, Ints | None] = {}
        self._search_pairs(sources, targets, path_of_search, path_of_pair, workers)
        return map(path_of_pair.pop, range(len(sources)))

    def sums(self, sources: Ints, targets: Ints, values: Floats, workers: Workers) -> Floats:
        """Add up a value of each arc along each of the `paths`, without holding them all."""

        def read_sum(dijkstra: Dijkstra, target: int) -> float:
            return sums_along([path_of_search(dijkstra, target)], values).item()

        return self._search_pairs(sources, targets, read_sum, np.empty(len(sources)), workers)

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        """Return the distance matrix of some vertices, which computes its blocks on demand."""
        return search_matrix(self.network, terminals)

    def rectangle(self, sources: Ints, targets: Ints) -> tuple[DistanceMatrix, Ints, Ints]:
        """Return a matrix that suits these vertices, and both lists as its rows and columns."""
        n = self.graph.graph.n
        if max(len(sources), len(targets)) >= n:  # this saves sorting them
            return self.matrix(indices(n)), sources, targets
        terminals, rows, columns = distinct_of_both(sources, targets)
        return self.matrix(terminals), rows, columns

    def sum_blocks(self, values: Floats) -> SumBlocks:
        """Return what adds up a value of each arc along the paths, a block of pairs at a time."""
        return searched_sums(self.graph, values)

    def flows(self, trips: Trips, workers: Workers, skips_unreachable: bool = False) -> Floats:
        """Return the trips on each arc of the graph, as ``flows.py`` explains."""
        return flows_by_searches(self.graph, self.network.traits, trips, skips_unreachable, workers)

    def reweighted(self, network: Network, workers: Workers) -> "Oracle":
        """Return an oracle by the same method, for other lengths on the same topology."""
        return Oracle(network)

    def _search_pairs(
        self,
        sources: Ints,
        targets: Ints,
        read_answer: Callable[[Dijkstra, int], Any],
        answers: Answers,
        workers: Workers,
    ) -> Answers:
        """Search once from each distinct source, and store each answer at its pair's index."""
        order = sources.argsort(kind="stable")
        group_starts = np.flatnonzero(np.diff(sources[order], prepend=-1))
        pairs_by_source = np.split(order, group_starts)[1:]

        def search(task: slice) -> None:
            dijkstra = Dijkstra(self.graph)
            for pairs in pairs_by_source[task]:
                dijkstra.search(sources[pairs[0]], targets[pairs])
                for pair, target in zip(pairs.tolist(), targets[pairs].tolist(), strict=True):
                    answers[pair] = read_answer(dijkstra, target)

        workers.run(search, spans(len(pairs_by_source), TASK_SOURCES))
        return answers


def _new_distance_buffers(height: int) -> tuple[Ints, Floats, Floats]:
    """Return the ends, the scratch and the answer that `pair_distances` needs for a single pair."""
    return np.empty((1, 2), np.int32), new_distance_scratch(height), np.empty(1)


class HierarchyOracle(Oracle):
    """Answers from a contraction hierarchy, which it customizes for the network's lengths.

    The labels for single distances and the table for paths are each about as large as the
    hierarchy, and many queries need neither. So each is built by the first query that needs it.

    A single query takes a few microseconds, which is about as long as Numba takes to check the
    types of a kernel's arguments. So after its first call, a query calls its kernel `direct`. Two
    threads may both make a first call, and then both store the same compiled function.
    """

    method = "elimination"
    hierarchy: Hierarchy

    def __init__(self, network: Network, tree: EliminationTree, workers: Workers) -> None:
        super().__init__(network)
        cycles = short_cycles(self.graph, network.traits)
        customization = customize(tree, network, workers, with_middles=True, avoided_cycles=cycles)
        hierarchy = customization.hierarchy(workers)
        kept = ArcsToUnpack(tree, customization.basic.middles, customization.is_kept)
        threads = workers.count

        def build_labels() -> tuple[AncestorLabels, AncestorLabels]:
            with Workers(threads) as builders:
                return ancestor_labels_of(hierarchy, builders)

        def build_paths() -> HierarchyPaths:
            with Workers(threads) as builders:
                shortcuts = shortcuts_of(kept, hierarchy, network.inward_arcs(), builders)
            return HierarchyPaths(network.forward(), hierarchy, shortcuts, cycles)

        self.hierarchy = hierarchy
        self._labels = OnDemand(build_labels)
        self._paths = OnDemand(build_paths)
        self._rank = tree.rank
        self._ancestry = tree.ancestry
        self._call_pairs = pairs_per_call(tree)
        self._distance_buffers = Spares(partial(_new_distance_buffers, tree.height))
        self._pair_distances = pair_distances

    def distance(self, source: int, target: int) -> float:
        buffers = self._distance_buffers.take()
        ends, scratch, found = buffers
        ends[0, 0] = self._rank[source]
        ends[0, 1] = self._rank[target]
        up_labels, down_labels = self._labels.get()
        self._pair_distances(self._ancestry, up_labels, down_labels, ends, scratch, found)
        distance = found.item()
        self._distance_buffers.give_back(buffers)
        if self._pair_distances is pair_distances:
            self._pair_distances = direct(pair_distances)
        return distance

    def path(self, source: int, target: int) -> Ints | None:
        return self._paths.get().path(source, target)

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        up_labels, down_labels = self._labels.get()
        # Sources of neighbouring rank read the same ancestor labels, which then stay in the cache.
        order = self._rank[sources].argsort()
        ends = self._rank[np.column_stack([sources[order], targets[order]])]

        def compute(task: slice) -> Floats:
            found = np.empty(task.stop - task.start)
            scratch = new_distance_scratch(self.hierarchy.tree.height)
            pair_distances(self._ancestry, up_labels, down_labels, ends[task], scratch, found)
            return found

        task_pairs = min(self._call_pairs, max(len(order) // BATCH_TASKS, FEWEST_TASK_PAIRS))
        tasks = spans(len(order), task_pairs)
        distances = np.empty(len(order))
        for task, found in zip(tasks, workers.map(compute, tasks), strict=True):
            distances[order[task]] = found
        return distances

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        return self._paths.get().paths(sources, targets, workers)

    def sums(self, sources: Ints, targets: Ints, values: Floats, workers: Workers) -> Floats:
        return sums_along(self.paths(sources, targets, workers), values)

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        return SweepMatrix(self.hierarchy, terminals, self.network.traits)

    def rectangle(self, sources: Ints, targets: Ints) -> tuple[DistanceMatrix, Ints, Ints]:
        if prefers_single_lanes(self.hierarchy, len(sources), len(targets)):
            return RowMatrix(self.hierarchy, self.network.traits), sources, targets
        return super().rectangle(sources, targets)

    def sum_blocks(self, values: Floats) -> SumBlocks:
        return swept_sums(self._paths.get(), values)

    def flows(self, trips: Trips, workers: Workers, skips_unreachable: bool = False) -> Floats:
        traits = self.network.traits
        return flows_by_sweeps(self._paths.get(), traits, trips, skips_unreachable, workers)

    def reweighted(self, network: Network, workers: Workers) -> Oracle:
        return HierarchyOracle(network, self.hierarchy.tree, workers)


def prefers_single_lanes(hierarchy: Hierarchy, rows: int, columns: int) -> bool:
    """Tell whether a pass over the whole hierarchy for each row, or each column, is cheapest.

    The alternative is one sweep of many lanes, which takes as long however few of them are used.
    """
    if rows == columns:  # a square matrix may need only half of that sweep
        return False
    sources, targets = sorted((rows, columns))
    vertex_count = len(hierarchy.tree.rank)
    whole_pass = len(hierarchy.down.length) + SINGLE_LANE_VERTEX * vertex_count
    return sources * whole_pass < MANY_LANES_TARGET * min(targets, vertex_count)
