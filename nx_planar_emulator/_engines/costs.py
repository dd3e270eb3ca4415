"""What plain search, separators and elimination cost, and when elimination pays.

Costs are rough nanoseconds on one thread. Only their ratios matter.
"""

import math
from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Ints
from .._graph.search import search_visits
from .._runtime.memory import memory_limit
from .._runtime.vectors import WIDTH
from .elimination.fronts import workspace
from .elimination.sweeps import closure
from .elimination.tree import Tree
from .network import Topology
from .separators.labels import LEAF_TERMINALS


class Rate(NamedTuple):
    """The cost of a pass over a graph."""

    vertex: float
    dart: float

    def of(self, graph: Adjacency) -> float:
        return self.vertex * graph.n + self.dart * len(graph.head)


BFS, DIJKSTRA = Rate(7, 1.8), Rate(45, 3)
ORDERING, FRONTS = Rate(200, 70), Rate(100, 10)
EMBEDDING, LEAVES, LEVEL = Rate(0, 50), Rate(0, 70), Rate(0, 50)
#: An addition in a front, an arc that is stored, and an arc in a sweep of `WIDTH` sources.
ADDITION, STORED_ARC, SWEPT_ARC = 0.06, 4, 1.5
#: What the interpreter adds for a call, and for each terminal of the separators.
CALL_COST, TERMINAL_COST = 1e6, 12_000
#: While it is ordered, a graph that is almost flat grows by less than the first factor. Any other
#: may grow further, up to the second, while trying in vain costs this share of the alternative.
FLAT_GROWTH, MOST_GROWTH, GAMBLE = 2, 12, 0.1
#: Where elimination is asked for by name, a graph may always grow to this many darts.
ASKED_DARTS = 2**24
#: For an oracle a graph may grow by this factor, and always to this many darts.
PAIR_GROWTH, SMALL_DARTS = 4, 2**16
#: The most searches that are run to estimate the cost of all.
PROBES = 2


class Job(NamedTuple):
    """Distances among distinct ``terminals``, so many of which are sources."""

    terminals: Ints
    searches: int


def tree_at_any_cost(topology: Topology) -> Tree | None:
    """Return the elimination tree, unless elimination would take too much memory."""
    return _feasible_tree(topology, max(ASKED_DARTS, MOST_GROWTH * len(topology.graph.head)))


def _feasible_tree(topology: Topology, most_darts: int) -> Tree | None:
    """Return the elimination tree if it can be found, and its hierarchy fits in memory."""
    tree = topology.tree(most_darts)
    if tree is not None and (arcs := int(tree.ancestry.first_arc[-1])) > 2**24:
        front, stack = workspace(tree)
        if front >= 2**32 or 16 * (arcs + front + stack) > memory_limit() / 2:
            return None
    return tree


def tree_for_lengths(topology: Topology, job: Job) -> Tree | None:
    """Return the elimination tree if it beats Dijkstra's search. No length is needed to tell.

    The method decides how floats round, so neither the threads nor the cache have a say.
    """
    return faster_tree(topology, job, search_cost(topology, job, DIJKSTRA, 2), 2, False)


def tree_for_pairs(topology: Topology) -> Tree | None:
    """Return the elimination tree if a climb from two vertices beats a search."""
    tree = _feasible_tree(topology, max(PAIR_GROWTH * len(topology.graph.head), SMALL_DARTS))
    if tree is None:
        return None
    climb = tree.height * int(tree.arc_counts().max(initial=0)) / 2
    return tree if climb <= DIJKSTRA.of(topology.arcs) else None


def search_cost(topology: Topology, job: Job, rate: Rate, threads: int) -> float:
    """A search ends with its last target, so it may see little of the graph."""
    arcs, terminals = topology.arcs, job.terminals
    cost = job.searches * rate.of(arcs) / threads
    if cost <= CALL_COST + FRONTS.of(arcs):
        return cost
    share = 0.0
    for source in terminals[:: -(-len(terminals) // PROBES)].tolist():
        if share < 0.5:
            share = max(share, search_visits(topology.graph, terminals, source) / arcs.n)
    return cost * share


def separator_cost(topology: Topology, job: Job, threads: int) -> float:
    graph, k = topology.graph, len(job.terminals)
    levels = math.log2(max(k / LEAF_TERMINALS, 1))
    cost = (LEAVES.of(graph) + levels * LEVEL.of(graph)) / threads
    cost *= max(len(graph.head) / max(graph.n, 1) / 3.5, 1)  # a slide pays more for dense meshes
    cost += 0 if topology.is_tested else EMBEDDING.of(graph)
    return cost + CALL_COST + TERMINAL_COST * k


def faster_tree(
    topology: Topology, job: Job, rival: float, threads: int, is_ordered: bool
) -> Tree | None:
    """Return the elimination tree if doing the job with it costs less than ``rival``."""
    cost, ordering = CALL_COST + FRONTS.of(topology.arcs), ORDERING.of(topology.arcs)
    if cost + (0 if is_ordered else ordering) >= rival:
        return None
    growth = min(max(GAMBLE * rival / ordering, FLAT_GROWTH), MOST_GROWTH)
    if (tree := _feasible_tree(topology, int(growth * len(topology.graph.head)))) is None:
        return None
    counts, swept = tree.arc_counts(), closure(tree.ancestry, np.sort(tree.rank[job.terminals]))
    sides = 2 if topology.graph is not topology.arcs else 1
    cost += sides * (ADDITION * float(counts @ counts) / 2 + STORED_ARC * counts.sum())
    cost += SWEPT_ARC * counts[swept].sum() * math.ceil(job.searches / WIDTH / threads)
    return tree if cost < rival else None
