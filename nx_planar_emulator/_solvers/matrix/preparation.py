"""Preparing a distance matrix by the method that is asked for, or else by the cheapest."""

from functools import partial

from ..._costs.matrices import cheapest_matrix_method
from ..._costs.rates import Job
from ..._costs.trees import cheaper_tree, sweeps_cost, tree_at_any_cost
from ..._engines.hierarchy.customization.customize import customize
from ..._engines.network import Network
from ..._engines.planar_labels.labels import label_terminals
from ..._graph.arrays import Ints
from ..._runtime.progress import logger
from ..._runtime.workers import Workers
from .distance_matrix import DistanceMatrix, LabelMatrix, SearchMatrix, SweepMatrix


def make_matrix(network: Network, job: Job, method: str, workers: Workers) -> DistanceMatrix:
    """Do all the work that the blocks of the job's matrix share.

    ``method`` is "auto", "separators", "elimination", "dijkstra" or "bfs". The caller has checked
    that a method which it names applies to the network.
    """
    reason = "it was asked for"
    if method == "auto":
        method, reason = cheapest_matrix_method(network, job, workers.count)
    logger.info("Distances by method %r, because %s.", method, reason)
    if method == "separators":
        matrix = _label_matrix(network, job.terminals, workers)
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


def _label_matrix(network: Network, terminals: Ints, workers: Workers) -> DistanceMatrix:
    plane = network.topology.plane
    assert plane is not None
    return LabelMatrix(label_terminals(plane, terminals, workers), network.traits)
