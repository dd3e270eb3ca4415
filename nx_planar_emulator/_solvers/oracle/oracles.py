"""Distances and paths between any vertices of a network that is prepared once.

`HierarchyOracle` answers from a contraction hierarchy. `Oracle` runs Dijkstra's search instead,
for a graph whose separators are too large for one. `make_oracle` chooses between them.

A path is an array of two rows. The first has its vertices. The second has, under each vertex but
the first, the arc that leads to it. So the path 4, 7, 2 along the arcs 9 and 15 is::

    [[4, 7,  2],
     [?, 9, 15]]

Threads may share an oracle. A query writes only to scratch memory that it has taken from a
`Spares`, which gives each piece to one thread at a time.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from ..._costs.few_rows import prefers_single_lanes
from ..._costs.trees import cheaper_tree, oracle_cost, tree_for_pairs
from ..._engines.hierarchy.customization.ancestor_labels import AncestorLabels, ancestor_labels_of
from ..._engines.hierarchy.customization.customize import customize
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.customization.shortcuts import shortcuts_of
from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree
from ..._engines.hierarchy.queries.pair_distance import new_distance_scratch, pair_distances
from ..._engines.hierarchy.queries.pair_path import (
    NO_PATH,
    TOO_LONG,
    PathBuffers,
    find_paths,
    new_path_buffers,
    path_index_of,
)
from ..._engines.hierarchy.queries.tie_breaking import with_longest_offered_first
from ..._engines.hierarchy.queries.walk_cycles import CycleTest
from ..._engines.network import Network
from ..._graph.arrays import Floats, Ints, arcs_along, indices, ints, joined
from ..._graph.dijkstra import Dijkstra
from ..._graph.short_cycles import short_cycles
from ..._runtime.kernels import direct
from ..._runtime.memory import Spares
from ..._runtime.progress import logger
from ..._runtime.workers import Workers, spans
from ..matrix.distance_matrix import DistanceMatrix, SweepMatrix
from ..matrix.preparation import search_matrix
from .row_matrix import RowMatrix

#: The sources that one task searches from.
TASK_SOURCES = 8
#: The paths that one task finds in a hierarchy.
TASK_PATHS = 2**7
#: The arcs of a hierarchy that one kernel call may pass. A vertex counts as `VERTEX_ARCS` more.
TASK_ARCS = 2**27
VERTEX_ARCS = 32
#: A batch of distances is cut into `BATCH_TASKS` tasks, unless each would get too few pairs.
FEWEST_TASK_PAIRS = 2**10
BATCH_TASKS = 8

Answer = TypeVar("Answer")


def make_oracle(network: Network, workers: Workers) -> "Oracle":
    """Return an oracle with a contraction hierarchy if its queries beat a search, else without."""
    tree = tree_for_pairs(network.topology)
    if tree is None:
        oracle = Oracle(network)
        reason = "the graph has no small separators"
    else:
        tree = cheaper_tree(network.topology, tree, oracle_cost, workers)
        oracle = HierarchyOracle(network, tree, workers)
        reason = "small separators were found"
    logger.info("Oracle by method %r, because %s.", oracle.method, reason)
    return oracle


class Oracle:
    """Answers by Dijkstra's search, which works on any network."""

    method = "dijkstra"
    hierarchy: Hierarchy | None = None

    def __init__(self, network: Network) -> None:
        self.network = network
        self.graph = network.forward()

    def distance(self, source: int, target: int) -> float:
        """Return the distance, or inf if there is no path."""
        return float(Dijkstra(self.graph).table(ints([source]), ints([target]))[0, 0])

    def path(self, source: int, target: int) -> Ints | None:
        """Return a simple shortest path, or None if there is none."""
        dijkstra = Dijkstra(self.graph)
        dijkstra.search(source, ints([target]))
        return _searched_path(dijkstra, target)

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        """Return the `distance` from each source to the target with the same index."""
        distances = np.empty(len(sources))
        for pair, distance in self._search_pairs(sources, targets, _searched_distance, workers):
            distances[pair] = distance
        return distances

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        """Yield the `path` from each source to the target with the same index."""
        path_of_pair = dict(self._search_pairs(sources, targets, _searched_path, workers))
        return map(path_of_pair.pop, range(len(sources)))

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        """Return the distance matrix of some vertices, which computes its blocks on demand."""
        return search_matrix(self.network, terminals)

    def rectangle(self, sources: Ints, targets: Ints) -> tuple[DistanceMatrix, Ints, Ints]:
        """Return a matrix that suits these vertices, and both lists as its rows and columns."""
        terminals, rows, columns = self.as_terminals(sources, targets)
        return self.matrix(terminals), rows, columns

    def as_terminals(self, sources: Ints, targets: Ints) -> tuple[Ints, Ints, Ints]:
        """Return distinct vertices that include both lists, and each list as indices into them."""
        n = self.graph.graph.n
        if max(len(sources), len(targets)) >= n:  # this saves sorting them
            return indices(n), sources, targets
        terminals, index = np.unique(joined([sources, targets]), return_inverse=True)
        return terminals, ints(index[: len(sources)]), ints(index[len(sources) :])

    def reweighted(self, network: Network, workers: Workers) -> "Oracle":
        """Return an oracle by the same method, for other lengths on the same topology."""
        return Oracle(network)

    def _search_pairs(
        self,
        sources: Ints,
        targets: Ints,
        read_answer: Callable[[Dijkstra, int], Answer],
        workers: Workers,
    ) -> Iterator[tuple[int, Answer]]:
        """Search once from each distinct source, and yield the index and answer of each pair."""
        order = sources.argsort(kind="stable")
        group_starts = np.flatnonzero(np.diff(sources[order], prepend=-1))
        pairs_by_source = np.split(order, group_starts)[1:]

        def search(task: slice) -> list[tuple[int, Answer]]:
            dijkstra = Dijkstra(self.graph)
            answers = []
            for pairs in pairs_by_source[task]:
                dijkstra.search(sources[pairs[0]], targets[pairs])
                for pair, target in zip(pairs.tolist(), targets[pairs].tolist(), strict=True):
                    answers.append((pair, read_answer(dijkstra, target)))
            return answers

        tasks = spans(len(pairs_by_source), TASK_SOURCES)
        return chain.from_iterable(workers.map(search, tasks))


def _searched_distance(dijkstra: Dijkstra, target: int) -> float:
    return dijkstra.distance.item(target)


def _searched_path(dijkstra: Dijkstra, target: int) -> Ints | None:
    vertices = dijkstra.path_to(target)
    if vertices is None:
        return None
    arcs = arcs_along(dijkstra.state.graph.graph, vertices)
    return ints([vertices, np.append(-1, arcs)])


class _DistanceBuffers(NamedTuple):
    """The arguments of `pair_distances` for a single pair."""

    ends: Ints  # one row: the ranks of the source and the target
    scratch: Floats
    distance: Floats  # one entry, for the answer


def _new_distance_buffers(height: int) -> _DistanceBuffers:
    return _DistanceBuffers(np.empty((1, 2), np.int32), new_distance_scratch(height), np.empty(1))


class HierarchyOracle(Oracle):
    """Answers from a contraction hierarchy, which it customizes for the network's lengths.

    A single query takes a few microseconds, which is about as long as Numba takes to check the
    types of a kernel's arguments. So after its first call, a query calls its kernel `direct`. Two
    threads may both make a first call, and then both store the same compiled function.
    """

    method = "elimination"
    hierarchy: Hierarchy

    def __init__(
        self, network: Network, tree: EliminationTree, workers: Workers, with_labels: bool = True
    ) -> None:
        """Only distances of pairs need the ancestor labels, so those can wait for the first one."""
        super().__init__(network)
        self._short_cycles = short_cycles(self.graph, network.traits)
        self._cycle_test: CycleTest | None = None
        customization = customize(
            tree, network, workers, with_middles=True, avoided_cycles=self._short_cycles
        )
        basic, is_kept = customization
        wait_for_shortcuts = workers.meanwhile(
            partial(shortcuts_of, basic, is_kept, network.inward_arcs())
        )
        self.hierarchy = customization.hierarchy()
        self._labels = ancestor_labels_of(self.hierarchy, workers) if with_labels else None
        # Paths, and the sums and flows along them, come from this form of the hierarchy.
        self.path_hierarchy = self.hierarchy
        shortcuts = wait_for_shortcuts()
        if self._short_cycles is not None:
            self.path_hierarchy, shortcuts = with_longest_offered_first(
                self.hierarchy, shortcuts, self._short_cycles.may_be_on_cycle[tree.vertex]
            )
        self.path_index = path_index_of(
            self.path_hierarchy, shortcuts, self.graph.head, self._short_cycles is not None
        )
        self._rank = tree.rank
        self._ancestry = tree.ancestry

        most_arcs = int(tree.arc_counts().max(initial=0))
        self._call_pairs = 1 + TASK_ARCS // (tree.height * (most_arcs + VERTEX_ARCS))
        call_paths = min(TASK_PATHS, self._call_pairs)
        self._path_buffers = Spares(
            partial(new_path_buffers, len(tree.rank), tree.height, call_paths)
        )
        self._distance_buffers = Spares(partial(_new_distance_buffers, tree.height))
        self._pair_distances = pair_distances
        self._find_paths = find_paths

    def distance(self, source: int, target: int) -> float:
        buffers = self._distance_buffers.take()
        ends, scratch, found = buffers
        ends[0, 0] = self._rank[source]
        ends[0, 1] = self._rank[target]
        up_labels, down_labels = self._labels or self._make_labels(Workers())
        self._pair_distances(self._ancestry, up_labels, down_labels, ends, scratch, found)
        distance = found.item()
        self._distance_buffers.give_back(buffers)
        if self._pair_distances is pair_distances:
            self._pair_distances = direct(pair_distances)
        return distance

    def path(self, source: int, target: int) -> Ints | None:
        buffers = self._path_buffers.take()
        buffers.ends[0, 0] = source
        buffers.ends[0, 1] = target
        self._find_paths(self.path_index, buffers, 1)
        path = self._read_path(buffers, 0, buffers.path_size.item(0), source, target)
        self._path_buffers.give_back(buffers)
        if self._find_paths is find_paths:
            self._find_paths = direct(find_paths)
        return path

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        up_labels, down_labels = self._labels or self._make_labels(workers)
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
        ends = np.column_stack([sources, targets])
        batches = [ends[task] for task in spans(len(ends), TASK_PATHS)]
        return chain.from_iterable(workers.map(self._paths_of_batch, batches))

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        return SweepMatrix(self.hierarchy, terminals, self.network.traits)

    def rectangle(self, sources: Ints, targets: Ints) -> tuple[DistanceMatrix, Ints, Ints]:
        if prefers_single_lanes(self.hierarchy, len(sources), len(targets)):
            return RowMatrix(self.hierarchy, self.network.traits), sources, targets
        return super().rectangle(sources, targets)

    def reweighted(self, network: Network, workers: Workers) -> Oracle:
        return HierarchyOracle(network, self.hierarchy.tree, workers, with_labels=False)

    def cycle_test(self) -> CycleTest | None:
        """Return the test for walks with a cycle, or None if no walk can have one.

        The test is prepared on first need. Threads that come at once may each prepare it.
        """
        if self._cycle_test is None and self._short_cycles is not None:
            shortcuts = self.path_index.shortcuts
            self._cycle_test = CycleTest(self.path_hierarchy, shortcuts, self._short_cycles)
        return self._cycle_test

    def _make_labels(self, workers: Workers) -> tuple[AncestorLabels, AncestorLabels]:
        """Threads that come at once may each compute the labels, and store equal ones."""
        labels = ancestor_labels_of(self.hierarchy, workers)
        self._labels = labels
        return labels

    def _paths_of_batch(self, ends: Ints) -> list[Ints | None]:
        """Find the path of each row of ``ends``. A kernel call stops when its buffers are full."""
        buffers = self._path_buffers.take()
        paths: list[Ints | None] = []
        while len(paths) < len(ends):
            waiting = ends[len(paths) : len(paths) + len(buffers.ends)]
            buffers.ends[: len(waiting)] = waiting
            done = find_paths(self.path_index, buffers, len(waiting))
            sizes = buffers.path_size[:done].tolist()
            offset = 0
            for size, (source, target) in zip(sizes, waiting[:done].tolist(), strict=True):
                paths.append(self._read_path(buffers, offset, size, source, target))
                if size > 0:  # a negative size is NO_PATH or TOO_LONG
                    offset += size
        self._path_buffers.give_back(buffers)
        return paths

    def _read_path(
        self, buffers: PathBuffers, offset: int, size: int, source: int, target: int
    ) -> Ints | None:
        """Copy a path out of the buffers. Where unpacking gave up, search for the path instead."""
        if size == NO_PATH:
            return None
        if size == TOO_LONG:
            return super().path(source, target)
        return buffers.walk[:, offset : offset + size].copy()
