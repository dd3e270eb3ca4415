"""Whether a contraction hierarchy pays, and on which elimination tree.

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

import numpy as np

from .._engines.hierarchy.customization.basic import workspace_sizes
from .._engines.hierarchy.preprocessing.elimination_tree import EliminationTree, with_ancestors
from .._engines.network import Topology
from .._engines.planar_labels.labels import LEAF_TERMINALS
from .._graph.arrays import Adjacency, Longs
from .._graph.breadth_first import search_visits
from .._runtime.memory import memory_limit
from .._runtime.vectors import WIDTH
from .._runtime.workers import Workers
from .rates import (
    ADDITION,
    CALL_COST,
    CUSTOMIZATION,
    DIJKSTRA,
    DISSECTION,
    EMBEDDING,
    LEAVES,
    LEVEL,
    ORDERING,
    STORED_ARC,
    SWEPT_ARC,
    TERMINAL_COST,
    Job,
    Rate,
)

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
#: An oracle is expected to answer this many queries for each vertex.
QUERIES_PER_VERTEX = 0.1

#: Nested dissection is expected to save this share of what it costs to use a tree.
DISSECTION_SAVING = 0.5
#: It costs the interpreter as much as this many calls of an engine.
DISSECTION_CALLS = 200

#: A graph is an *open grid* if this share of its vertices have four neighbours.
OPEN_GRID_SHARE = 0.9
#: At most this many searches are run to estimate the cost of all.
PROBES = 2


def is_open_grid(graph: Adjacency) -> bool:
    """Tell whether a graph looks like a grid with few obstacles, whose separators are large."""
    return bool(np.count_nonzero(np.diff(graph.start) == 4) >= OPEN_GRID_SHARE * graph.n)


def tree_at_any_cost(topology: Topology) -> EliminationTree | None:
    """Return the elimination tree, unless its hierarchy would take too much memory."""
    return _feasible_tree(topology, max(ASKED_DARTS, MOST_GROWTH * len(topology.graph.head)))


def tree_for_pairs(topology: Topology) -> EliminationTree | None:
    """Return the elimination tree if it answers a single pair sooner than a search does."""
    tree = _feasible_tree(topology, max(PAIR_GROWTH * len(topology.graph.head), SMALL_DARTS))
    if tree is None or arcs_of_a_climb(tree) > DIJKSTRA.of(topology.arcs):
        return None
    return tree


def tree_for_lengths(topology: Topology, job: Job) -> EliminationTree | None:
    """Return the elimination tree if sweeps beat Dijkstra's searches. This reads no length.

    The method decides how floats round. So the estimate always assumes two threads and an unordered
    graph, whatever the threads and the cache really are.
    """
    return tree_for_sweeps(topology, job, search_cost(topology, job, DIJKSTRA, threads=2))


def tree_for_sweeps(
    topology: Topology, job: Job, rival: float, threads: int = 2, is_ordered: bool = False
) -> EliminationTree | None:
    """Return the elimination tree if doing the job by sweeps costs less than ``rival``."""
    sides = 2 if topology.is_directed else 1
    cost_of = partial(sweeps_cost, job, sides, threads=threads)
    return faster_tree(topology, cost_of, rival, is_ordered)


def faster_tree(
    topology: Topology,
    cost_of: Callable[[EliminationTree], float],
    rival: float,
    is_ordered: bool = False,
) -> EliminationTree | None:
    """Return the elimination tree if finding it and using it cost less than ``rival``.

    ``cost_of`` gives the cost of using a tree. With ``is_ordered``, finding it counts as free.
    """
    fixed_cost = CALL_COST + CUSTOMIZATION.of(topology.arcs)
    ordering_cost = ORDERING.of(topology.arcs)
    if fixed_cost + (0 if is_ordered else ordering_cost) >= rival:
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


def sweeps_cost(job: Job, sides: int, tree: EliminationTree, threads: int = 2) -> float:
    """Return the cost of customizing so many sides for the job's terminals, and of its sweeps."""
    arc_counts = tree.arc_counts()
    swept_counts = _arc_counts_of_ancestors(job, tree)
    additions = float(arc_counts @ arc_counts + swept_counts @ swept_counts) / 2
    customization = ADDITION * additions + STORED_ARC * arc_counts.sum()
    sweeps_per_thread = math.ceil(job.searches / WIDTH / threads)
    return sides * customization + SWEPT_ARC * swept_counts.sum() * sweeps_per_thread


def oracle_cost(tree: EliminationTree) -> float:
    """Return the cost of building an oracle, and of the queries that it is expected to answer."""
    arc_counts = tree.arc_counts()
    building = 2 * float(arc_counts @ arc_counts)
    querying = QUERIES_PER_VERTEX * len(arc_counts) * arcs_of_a_climb(tree)
    return ADDITION * (building + querying)


def search_cost(topology: Topology, job: Job, rate: Rate, threads: int) -> float:
    """Return the cost of doing the job by plain searches, each of which has this ``rate``.

    A search ends at its last target, so it may see little of the graph. If the job is large enough
    for that to matter, a few trial searches measure the share that they see.
    """
    arcs = topology.arcs
    terminals = job.terminals
    full_cost = job.searches * rate.of(arcs) / threads
    if full_cost <= CALL_COST + CUSTOMIZATION.of(arcs):
        return full_cost
    seen_share = 0.0
    for source in terminals[:: math.ceil(len(terminals) / PROBES)].tolist():
        if seen_share < 0.5:  # or else another trial could at most double the estimate
            seen_share = max(seen_share, search_visits(topology.graph, terminals, source) / arcs.n)
    return full_cost * seen_share


def separator_cost(topology: Topology, job: Job, threads: int) -> float:
    """Return the cost of doing the job by planar distance labels."""
    graph = topology.graph
    k = len(job.terminals)
    levels = math.log2(max(k / LEAF_TERMINALS, 1))
    cost = (LEAVES.of(graph) + levels * LEVEL.of(graph)) / threads
    # The rates are those of a grid. MSSP costs more for each dart where the degree is higher.
    average_degree = len(graph.head) / max(graph.n, 1)
    cost *= max(average_degree / 3.5, 1)
    if not topology.is_tested:
        cost += EMBEDDING.of(graph)
    return cost + CALL_COST + TERMINAL_COST * k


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


def _arc_counts_of_ancestors(job: Job, tree: EliminationTree) -> Longs:
    """Return the number of arcs of each vertex that a sweep among the job's terminals passes."""
    return tree.arc_counts()[with_ancestors(tree.ancestry, tree.rank[job.terminals])]


def arcs_of_a_climb(tree: EliminationTree) -> float:
    """Estimate the arcs on the longest way up the tree. A query takes about 1 ns for each."""
    return tree.height * int(tree.arc_counts().max(initial=0)) / 2
