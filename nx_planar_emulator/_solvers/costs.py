"""What the basic steps cost, and so whether a contraction hierarchy pays, and on which tree.

A cost is a rough number of nanoseconds on one thread. Only ratios between costs matter, so the
numbers hold on faster and slower machines alike. No choice reads a clock, because the method
decides how floats round, and the same call must give the same result on every run. For the same
reason, every choice assumes `THREADS` threads, and that no earlier call has cached anything.

What a hierarchy costs is known only once the graph has been ordered, and ordering costs something
too. So the decision has three steps:

1. If the rival method costs less than ordering alone, the graph is not ordered.
2. The ordering runs under a limit on how far the graph may grow. A graph without small separators
   passes that limit early.
3. The tree tells exactly how many arcs there will be, and so what the hierarchy will cost.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._engines.hierarchy.customization.basic import workspace_sizes
from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree, with_ancestors
from .._engines.network import Topology
from .._graph.arrays import Adjacency, Ints
from .._runtime.lanes import WIDTH
from .._runtime.memory import memory_limit
from .._runtime.workers import Workers

#: While it is ordered, a graph that lies almost flat grows by less than this factor.
FLAT_GROWTH = 2
#: A graph may grow further, as long as ordering it in vain costs at most this share of the rival,
WASTED_SHARE = 0.1
#: but never by more than this factor.
MOST_GROWTH = 12
#: If the user asks for the method "elimination", a graph may always grow to this many darts.
ASKED_DARTS = 2**24

#: For an oracle, a graph may grow by this factor,
PAIR_GROWTH = 4
#: and always to this many darts.
SMALL_DARTS = 2**16

#: Nested dissection is expected to save this share of what it costs to use a tree.
DISSECTION_SAVING = 0.5
#: It costs the interpreter as much as this many calls of an engine.
DISSECTION_CALLS = 200


class Rate(NamedTuple):
    """The cost of one pass over a graph, for each of its vertices and for each of its darts."""

    vertex: float
    dart: float

    def of(self, graph: Adjacency) -> float:
        """Return the cost of the pass over this graph."""
        return self.vertex * graph.n + self.dart * len(graph.head)


class Job(NamedTuple):
    """The size of a request for distances."""

    terminals: Ints  # the distinct vertices that are sources or targets
    searches: int  # how many plain searches would answer it
    is_summed: bool = False  # whether only row totals are wanted, which sweeps give without a block


THREADS = 2
#: What the interpreter adds to one call of an engine.
CALL_COST = 1e6

# Plain searches of a whole graph.
BFS = Rate(7, 1.8)
DIJKSTRA = Rate(45, 3)
#: One of Dijkstra's searches in an emulator, with the pass that then finds the tight arcs.
SEARCH_FOR_TIGHT_ARCS = Rate(45, 5)

# The contraction hierarchy.
#: Finding a minimum degree order, and its elimination tree.
ORDERING = Rate(200, 70)
#: Finding a nested dissection order, and its elimination tree.
DISSECTION = Rate(600, 250)
#: The part of customization that follows the size of the graph, and not that of the hierarchy.
CUSTOMIZATION = Rate(100, 10)
#: One addition in the vector code of customization, or of a query for a pair.
ADDITION = 0.06
#: Storing one arc of the hierarchy.
STORED_ARC = 4
#: Relaxing one arc in all lanes of a sweep.
SWEPT_ARC = 1.5


def sweeps_cost(job: Job, sides: int, tree: EliminationTree) -> float:
    """Return the cost of customizing so many sides for the job's terminals, and of its sweeps."""
    arc_counts = tree.arc_counts()
    swept_counts = arc_counts[with_ancestors(tree.ancestry, tree.rank[job.terminals])]
    additions = float(arc_counts @ arc_counts + swept_counts @ swept_counts) / 2
    customization = ADDITION * additions + STORED_ARC * arc_counts.sum()
    sweeps_per_thread = math.ceil(job.searches / WIDTH / THREADS)
    return sides * customization + SWEPT_ARC * swept_counts.sum() * sweeps_per_thread


def arcs_of_a_climb(tree: EliminationTree) -> float:
    """Estimate the arcs on the longest way up the tree. A query takes about 1 ns for each."""
    return tree.height * int(tree.arc_counts().max(initial=0)) / 2


def tree_at_any_cost(topology: Topology) -> EliminationTree | None:
    """Return the elimination tree, unless its hierarchy would take too much memory."""
    return _feasible_tree(topology, max(ASKED_DARTS, MOST_GROWTH * len(topology.graph.head)))


def tree_for_pairs(topology: Topology) -> EliminationTree | None:
    """Return the elimination tree if it answers a single pair sooner than a search does."""
    tree = _feasible_tree(topology, max(PAIR_GROWTH * len(topology.graph.head), SMALL_DARTS))
    if tree is None or arcs_of_a_climb(tree) > DIJKSTRA.of(topology.arcs):
        return None
    return tree


def tree_for_sweeps(topology: Topology, job: Job, rival: float) -> EliminationTree | None:
    """Return the elimination tree if doing the job by sweeps costs less than ``rival``."""
    sides = 2 if topology.is_directed else 1
    return faster_tree(topology, partial(sweeps_cost, job, sides), rival)


def faster_tree(
    topology: Topology, cost_of: Callable[[EliminationTree], float], rival: float
) -> EliminationTree | None:
    """Return the elimination tree if finding it and using it cost less than ``rival``.

    ``cost_of`` gives the cost of using a tree.
    """
    fixed_cost = CALL_COST + CUSTOMIZATION.of(topology.arcs)
    ordering_cost = ORDERING.of(topology.arcs)
    if fixed_cost + ordering_cost >= rival:
        return None
    growth = min(max(WASTED_SHARE * rival / ordering_cost, FLAT_GROWTH), MOST_GROWTH)
    tree = _feasible_tree(topology, int(growth * len(topology.graph.head)))
    if tree is None or fixed_cost + cost_of(tree) >= rival:
        return None
    return tree


def cheaper_tree(
    topology: Topology,
    tree: EliminationTree,
    cost_of: Callable[[EliminationTree], float],
    workers: Workers,
) -> EliminationTree:
    """Try nested dissection if that is likely to pay. Return the tree that costs less to use."""
    cost = cost_of(tree)
    dissection_cost = DISSECTION_CALLS * CALL_COST + DISSECTION.of(topology.graph)
    if DISSECTION_SAVING * cost <= dissection_cost:
        return tree
    dissected = topology.dissected_tree(workers)
    if dissected is not None and _fits_in_memory(dissected) and cost_of(dissected) < cost:
        return dissected
    return tree


def _feasible_tree(topology: Topology, most_darts: int) -> EliminationTree | None:
    """Return the elimination tree if it is found within the limit, and its hierarchy fits."""
    tree = topology.tree(most_darts)
    return tree if tree is not None and _fits_in_memory(tree) else None


def _fits_in_memory(tree: EliminationTree) -> bool:
    """Tell whether customization stays within half of the memory, and within its 32-bit indices."""
    arcs = int(tree.ancestry.first_arc[-1])
    level_table = tree.height**2  # the entries of perfect customization's table
    if arcs + level_table <= 2**24:
        return True
    front, stack = workspace_sizes(tree)
    if max(front, level_table) >= 2**32 or arcs >= 2**29:
        return False
    size = 24 * arcs + 16 * max(front + stack, level_table)
    return size <= memory_limit() / 2
