"""The choice of a method for a distance matrix.

A network with lengths has two methods: one Dijkstra search for each row, or sweeps of a
contraction hierarchy ("elimination"). Without lengths the searches are breadth-first, and an
undirected planar graph has a third method, the distance labels of "separators".
"""

from typing import NamedTuple

from .._engines.network import Network
from .rates import BFS, CUSTOMIZATION, ORDERING, Job
from .trees import is_open_grid, search_cost, separator_cost, tree_for_lengths, tree_for_sweeps

#: On fewer vertices than this, a hierarchy beats the planar labels.
FEW_VERTICES = 2**12
#: It also does with at most this many darts for each vertex, where a graph is nearly a forest.
FOREST_DARTS = 2.4
#: Except on an open grid, a whole matrix by a hierarchy costs about this many times the part of its
#: work that follows the size of the graph. That is known before the graph has been ordered.
HIERARCHY_FACTOR = 1.9
#: Up to this many rows for each column, sweeps that add up each row as they go are cheaper than
#: sweeps from the columns, whose blocks have to be written out and then added up.
SWEPT_ROWS = 4


class MatrixMethod(NamedTuple):
    name: str  # as in the public argument ``method``
    reason: str  # for the log; it follows the word "because"


def cheapest_matrix_method(network: Network, job: Job, threads: int) -> MatrixMethod:
    """Return the method that is expected to do the job soonest."""
    topology = network.topology
    if network.lengths is not None:
        search_method = "dijkstra"
        tree = tree_for_lengths(topology, job)
    else:
        search_method = "bfs"
        bfs_cost = search_cost(topology, job, BFS, threads)
        if _planar_labels_pay(network, job, bfs_cost, threads):
            return MatrixMethod("separators", f"they cost less than {job.searches} searches")
        tree = tree_for_sweeps(topology, job, bfs_cost, threads, topology.is_ordered)
    if tree is not None:
        return MatrixMethod("elimination", f"it costs less than {job.searches} searches")
    reason = f"{job.searches} searches cost less than finding and using separators"
    return MatrixMethod(search_method, reason)


def _planar_labels_pay(network: Network, job: Job, bfs_cost: float, threads: int) -> bool:
    """Tell whether the labels apply and are cheapest. Planarity is slow to test, so it is last."""
    topology = network.topology
    if not network.counts_hops or job.is_summed:
        return False
    arcs = topology.arcs
    if arcs.n < FEW_VERTICES or len(arcs.head) <= FOREST_DARTS * arcs.n:
        return False
    rival_cost = bfs_cost
    if not is_open_grid(arcs):
        hierarchy_cost = HIERARCHY_FACTOR * (ORDERING.of(arcs) + CUSTOMIZATION.of(arcs))
        rival_cost = min(rival_cost, hierarchy_cost)
    return separator_cost(topology, job, threads) < rival_cost and topology.plane is not None


def sweeps_should_sum(row_count: int, column_count: int) -> bool:
    """Tell whether the totals of rows are best added up inside sweeps from those rows."""
    return row_count <= SWEPT_ROWS * column_count
