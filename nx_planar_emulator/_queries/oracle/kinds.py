"""Answers about any vertices of a network that is prepared once: by a hierarchy, or by search."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from ..._engines.costs import tree_for_pairs
from ..._engines.elimination.fronts import eliminate
from ..._engines.elimination.pairs import meet, meet_all, scratch, sides_with_ascents
from ..._engines.elimination.paths import unpacking, walk_between
from ..._engines.elimination.sweeps import closure
from ..._engines.elimination.tree import Tree
from ..._engines.network import Network
from ..._graph.arrays import Floats, Ints, ints
from ..._graph.dijkstra import Dijkstra
from ..._runtime.progress import logger
from ..._runtime.workers import Workers, spans
from ..matrix.choice import search_matrix
from ..matrix.kinds import DistanceMatrix, SweepMatrix

#: Sources of one task that searches, and arcs that one task of climbs may pass.
TASK_SOURCES, TASK_ARCS = 8, 2**27


class Oracle:
    """Answers by Dijkstra's search, which works on any network. Threads may share any oracle."""

    method = "dijkstra"

    def __init__(self, network: Network) -> None:
        self.network, self._graph = network, network.directions()[0]

    def distance(self, source: int, target: int) -> float:
        return float(Dijkstra(self._graph).table(ints([source]), ints([target]))[0, 0])

    def path(self, source: int, target: int) -> Ints | None:
        dijkstra = Dijkstra(self._graph)
        dijkstra.search(source, ints([target]))
        return dijkstra.path_to(target)

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        result = np.empty(len(sources))
        for pair, found in self._each_pair(sources, targets, False, workers):
            result[pair] = found
        return result

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        found = dict(self._each_pair(sources, targets, True, workers))
        return map(found.pop, range(len(sources)))

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        return search_matrix(self.network, terminals)

    def _each_pair(
        self, sources: Ints, targets: Ints, as_paths: bool, workers: Workers
    ) -> Iterator[tuple[int, Any]]:
        """Search once from each distinct source, and yield each pair's place and answer."""
        order = sources.argsort(kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(sources[order], prepend=-1)))[1:]

        def search(span: slice) -> list[tuple[int, Any]]:
            dijkstra, found = Dijkstra(self._graph), list[tuple[int, Any]]()
            answer = dijkstra.path_to if as_paths else dijkstra.distance.item
            for pairs in groups[span]:
                dijkstra.search(sources[pairs[0]], targets[pairs])
                found += zip(pairs.tolist(), map(answer, targets[pairs].tolist()), strict=True)
            return found

        return chain.from_iterable(workers.map(search, spans(len(groups), TASK_SOURCES)))


class HierarchyOracle(Oracle):
    """Answers from the hierarchy that elimination leaves."""

    method = "elimination"

    def __init__(self, network: Network, tree: Tree, workers: Workers) -> None:
        super().__init__(network)
        self.hierarchy = eliminate(tree, *network.directions(), workers)
        self._vertex, self._rank, self._height = tree.vertex, tree.rank, tree.height
        up, down = sides_with_ascents(self.hierarchy, workers)
        self._sides = tree.ancestry, up, down
        self._unpacking = unpacking(tree, self._graph, up, down)
        self._task_pairs = TASK_ARCS // (tree.height * (int(tree.arc_counts().max(initial=0)) + 32))
        # A length that is 0, or lost in a sum, lets a shortest walk come back to a vertex.
        shortest = self._graph.length.min(initial=1)
        self._may_loop = shortest <= network.traits.slack * network.traits.bound

    def distance(self, source: int, target: int) -> float:
        rank = self._rank.item
        return meet(*self._sides, rank(source), rank(target), scratch(self._height))[0]

    def path(self, source: int, target: int) -> Ints | None:
        ends, reach = (self._rank.item(source), self._rank.item(target)), scratch(self._height)
        distance, peak = meet(*self._sides, *ends, reach)
        if distance == np.inf:
            return None
        if (walk := walk_between(self._unpacking, *ends, peak, reach)) is None:
            return super().path(source, target)
        return self._vertex[_without_loops(walk) if self._may_loop else walk]

    def distances(self, sources: Ints, targets: Ints, workers: Workers) -> Floats:
        order = self._rank[sources].argsort()  # neighbouring sources read the same ascents
        ends = self._rank[sources[order]], self._rank[targets[order]]
        result = np.empty(len(order))

        def climb(span: slice) -> Floats:
            found = np.empty(span.stop - span.start)
            meet_all(*self._sides, ends[0][span], ends[1][span], scratch(self._height), found)
            return found

        tasks = spans(len(order), self._task_pairs)
        for span, found in zip(tasks, workers.map(climb, tasks), strict=True):
            result[order[span]] = found
        return result

    def paths(self, sources: Ints, targets: Ints, workers: Workers) -> Iterator[Ints | None]:
        return map(self.path, sources.tolist(), targets.tolist())

    def matrix(self, terminals: Ints) -> DistanceMatrix:
        return SweepMatrix(self.hierarchy, terminals, self.network.traits)

    def swept_arcs(self, vertices: Ints) -> int:
        """Count the arcs of some vertices and all their ancestors."""
        ancestry = self.hierarchy.tree.ancestry
        ranks = closure(ancestry, np.sort(self._rank[vertices]))
        return int((ancestry.first_arc[ranks + 1] - ancestry.first_arc[ranks]).sum())


def make_oracle(network: Network, workers: Workers) -> Oracle:
    tree = tree_for_pairs(network.topology)
    oracle = Oracle(network) if tree is None else HierarchyOracle(network, tree, workers)
    reason = "small separators were found" if tree else "the graph has no small separators"
    logger.info("Oracle by method %r, because %s.", oracle.method, reason)
    return oracle


def _without_loops(walk: Ints) -> Ints:
    if np.diff(np.sort(walk)).all():
        return walk
    last = {vertex: place for place, vertex in enumerate(walk.tolist())}
    places = [last[walk[0]]]
    while places[-1] + 1 < len(walk):
        places.append(last[walk[places[-1] + 1]])
    return walk[places]
