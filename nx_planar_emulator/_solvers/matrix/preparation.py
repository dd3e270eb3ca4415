"""Preparing a distance matrix by the method that is asked for, or else by the cheapest.

A network with lengths has two methods: one Dijkstra search for each row, or sweeps of a
contraction hierarchy ("elimination"). Without lengths the searches are breadth-first, and an
undirected planar graph has a third method, the distance labels of "separators".
"""

import math
from functools import partial

import numpy as np

from ..._engines.hierarchy.customization.customize import customize
from ..._engines.network import Network, Topology
from ..._engines.planar_labels.labels import LEAF_TERMINALS, label_terminals
from ..._graph.arrays import Adjacency, Ints
from ..._graph.breadth_first import search_visits
from ..._runtime.progress import logger
from ..._runtime.workers import Workers
from ..costs import (
    BFS,
    CALL_COST,
    CUSTOMIZATION,
    DIJKSTRA,
    EMBEDDING,
    LEAVES,
    LEVEL,
    ORDERING,
    TERMINAL_COST,
    Job,
    Rate,
    sweeps_cost,
)
from ..trees import cheaper_tree, tree_at_any_cost, tree_for_sweeps
from .distance_matrix import DistanceMatrix, LabelMatrix, SearchMatrix, SweepMatrix

#: On fewer vertices than this, a hierarchy beats the planar labels.
FEWEST_LABELLED_VERTICES = 2**12
#: It also does with at most this many darts for each vertex, where a graph is nearly a forest.
FOREST_DARTS = 2.4
#: Except on an open grid, a whole matrix by a hierarchy costs about this many times the part of its
#: work that follows the size of the graph. That is known before the graph has been ordered.
HIERARCHY_FACTOR = 1.9
#: A graph is an *open grid* if this share of its vertices have four neighbours.
OPEN_GRID_SHARE = 0.9
#: At most this many searches are run to estimate the cost of all.
TRIAL_SEARCHES = 2


def make_matrix(network: Network, job: Job, method: str, workers: Workers) -> DistanceMatrix:
    """Do all the work that the blocks of the job's matrix share.

    ``method`` is "auto", "separators", "elimination", "dijkstra" or "bfs". The caller has checked
    that a method which it names applies to the network.
    """
    reason = "it was asked for"
    if method == "auto":
        method = cheapest_matrix_method(network, job, workers.count)
        if method in ("dijkstra", "bfs"):
            reason = f"{job.searches} searches cost less than finding and using separators"
        else:
            reason = f"it costs less than {job.searches} searches"
    logger.info("Distances by method %r, because %s.", method, reason)
    matrix: DistanceMatrix
    if method == "separators":
        plane = network.topology.plane
        assert plane is not None
        matrix = LabelMatrix(label_terminals(plane, job.terminals, workers), network.traits)
    elif method == "elimination":
        matrix = _sweep_matrix(network, job, workers)
    elif method == "dijkstra":
        matrix = _dijkstra_matrix(network, job.terminals)
    else:
        matrix = search_matrix(network, job.terminals)
    workers.progress.stage("Distances")
    return matrix


def search_matrix(network: Network, terminals: Ints) -> DistanceMatrix:
    """Return a matrix of plain searches: Dijkstra's with lengths, and breadth-first without."""
    if network.lengths is not None:
        return _dijkstra_matrix(network, terminals)
    topology = network.topology
    backward = topology.arcs if network.traits.is_symmetric else topology.reversal.graph
    return SearchMatrix(topology.arcs, backward, terminals, network.traits)


def _dijkstra_matrix(network: Network, terminals: Ints) -> DistanceMatrix:
    forward, backward = network.directions()
    return SearchMatrix(forward, backward, terminals, network.traits)


def _sweep_matrix(network: Network, job: Job, workers: Workers) -> DistanceMatrix:
    """Preprocess and customize a contraction hierarchy, for the job's terminals alone."""
    tree = tree_at_any_cost(network.topology)
    assert tree is not None
    cost_of_tree = partial(sweeps_cost, job, network.traits.sides)
    tree = cheaper_tree(network.topology, tree, cost_of_tree, workers)
    hierarchy = customize(tree, network, workers, terminals=job.terminals).hierarchy(workers)
    return SweepMatrix(hierarchy, job.terminals, network.traits)


def cheapest_matrix_method(network: Network, job: Job, threads: int) -> str:
    """Return the name of the method that is expected to do the job soonest."""
    topology = network.topology
    if network.lengths is not None:
        # The method decides how floats round. So this estimate assumes two threads and an unordered
        # graph, whatever the threads and the cache really are.
        tree = tree_for_sweeps(topology, job, _search_cost(topology, job, DIJKSTRA, threads=2))
        return "dijkstra" if tree is None else "elimination"
    bfs_cost = _search_cost(topology, job, BFS, threads)
    if _planar_labels_pay(network, job, bfs_cost, threads):
        return "separators"
    tree = tree_for_sweeps(topology, job, bfs_cost, threads, topology.is_ordered)
    return "bfs" if tree is None else "elimination"


def is_open_grid(graph: Adjacency) -> bool:
    """Tell whether a graph looks like a grid with few obstacles, whose separators are large."""
    return bool(np.count_nonzero(np.diff(graph.start) == 4) >= OPEN_GRID_SHARE * graph.n)


def _planar_labels_pay(network: Network, job: Job, bfs_cost: float, threads: int) -> bool:
    """Tell whether the labels apply and are cheapest. Planarity is slow to test, so it is last."""
    topology = network.topology
    if not network.counts_hops or job.is_summed:
        return False
    arcs = topology.arcs
    if arcs.n < FEWEST_LABELLED_VERTICES or len(arcs.head) <= FOREST_DARTS * arcs.n:
        return False
    rival_cost = bfs_cost
    if not is_open_grid(arcs):
        hierarchy_cost = HIERARCHY_FACTOR * (ORDERING.of(arcs) + CUSTOMIZATION.of(arcs))
        rival_cost = min(rival_cost, hierarchy_cost)
    return _separator_cost(topology, job, threads) < rival_cost and topology.plane is not None


def _search_cost(topology: Topology, job: Job, rate: Rate, threads: int) -> float:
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
    for source in terminals[:: math.ceil(len(terminals) / TRIAL_SEARCHES)].tolist():
        if seen_share < 0.5:  # or else another trial could at most double the estimate
            seen_share = max(seen_share, search_visits(topology.graph, terminals, source) / arcs.n)
    return full_cost * seen_share


def _separator_cost(topology: Topology, job: Job, threads: int) -> float:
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
