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
from ..._engines.planar_labels.labels import label_terminals
from ..._graph.arrays import Adjacency, Ints
from ..._graph.breadth_first import search_visits
from ..._runtime.progress import logger
from ..._runtime.workers import Workers
from ..costs import (
    BFS,
    CALL_COST,
    CUSTOMIZATION,
    DIJKSTRA,
    THREADS,
    Job,
    cheaper_tree,
    sweeps_cost,
    tree_at_any_cost,
    tree_for_sweeps,
)
from .distance_matrix import DistanceMatrix, LabelMatrix, SearchMatrix, SweepMatrix

#: The planar labels beat a hierarchy only on an open grid, and only from this many vertices.
FEWEST_LABELLED_VERTICES = 2**14
#: They cost about as much as this many breadth-first searches of the whole graph.
LABELS_IN_SEARCHES = 40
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
        method = cheapest_matrix_method(network, job)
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
        tree = tree_at_any_cost(network.topology)
        assert tree is not None
        cost_of_tree = partial(sweeps_cost, job, network.traits.sides)
        tree = cheaper_tree(network.topology, tree, cost_of_tree, workers)
        hierarchy = customize(tree, network, workers, terminals=job.terminals).hierarchy(workers)
        matrix = SweepMatrix(hierarchy, job.terminals, network.traits)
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


def cheapest_matrix_method(network: Network, job: Job) -> str:
    """Return the name of the method that is expected to do the job soonest."""
    topology = network.topology
    arcs = topology.arcs
    search, rate = ("bfs", BFS) if network.lengths is None else ("dijkstra", DIJKSTRA)
    search_cost = rate.of(arcs) / THREADS
    searches = _whole_searches(topology, job, search_cost)
    suits_labels = network.counts_hops and not job.is_summed and arcs.n >= FEWEST_LABELLED_VERTICES
    labels_pay = suits_labels and searches > LABELS_IN_SEARCHES and is_open_grid(arcs)
    if labels_pay and topology.plane is not None:  # planarity is slow to test, so it comes last
        return "separators"
    tree = tree_for_sweeps(topology, job, searches * search_cost)
    return search if tree is None else "elimination"


def is_open_grid(graph: Adjacency) -> bool:
    """Tell whether a graph looks like a grid with few obstacles, whose separators are large."""
    return bool(np.count_nonzero(np.diff(graph.start) == 4) >= OPEN_GRID_SHARE * graph.n)


def _whole_searches(topology: Topology, job: Job, search_cost: float) -> float:
    """Return how many searches of the whole graph are as much work as the job's searches.

    A search ends at its last target, so it may see little of the graph. If the job is large enough
    for that to matter, a few trial searches measure the share that they see.
    """
    arcs = topology.arcs
    terminals = job.terminals
    if job.searches * search_cost <= CALL_COST + CUSTOMIZATION.of(arcs):
        return job.searches
    seen_share = 0.0
    for source in terminals[:: math.ceil(len(terminals) / TRIAL_SEARCHES)].tolist():
        if seen_share < 0.5:  # or else another trial could at most double the estimate
            seen_share = max(seen_share, search_visits(topology.graph, terminals, source) / arcs.n)
    return job.searches * seen_share
