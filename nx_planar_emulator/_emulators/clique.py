"""The simplest emulator: a link for each connected pair of terminals, as long as their distance.

It costs one distance matrix, and has up to k (k - 1) arcs for k terminals.
"""

import numpy as np

from .._engines.network import Network
from .._graph.arrays import Array, Ints, ints, mask_of
from .._graph.dijkstra import Dijkstra
from .._graph.weighted import Links, compacted, union
from .._runtime.workers import Workers
from .._solvers.costs import Job
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.matrix.preparation import make_matrix
from .._solvers.matrix.streaming import connected_batches, each_block, stream_blocks


def clique_links(network: Network, terminals: Ints, workers: Workers) -> Links:
    """Return an arc for each connected pair of terminals, or an edge in a symmetric network."""
    matrix = make_matrix(network, Job(terminals, len(terminals)), "auto", workers)
    links_within = _edges_within if network.traits.is_symmetric else _arcs_within
    # No path leaves a batch. Its terminals are given by their indices in ``terminals``.
    batches = connected_batches(network.topology.graph, terminals)
    links = union([links_within(batch, matrix, workers) for batch in batches]).renamed(terminals)
    if network.counts_hops:
        return links._replace(weight=ints(links.weight))
    return links


def _edges_within(batch: Ints, matrix: DistanceMatrix, workers: Workers) -> Links:
    """Return an edge for each connected pair in a batch of a symmetric matrix."""
    dtype = np.float64 if matrix.far == np.inf else np.int32
    table = np.empty((len(batch), len(batch)), dtype)

    def store(rows: Ints, columns: slice, block: Array) -> None:
        table[rows, columns] = block

    each_block(matrix, batch, batch, store, workers)
    low, high = np.nonzero(np.triu(table != matrix.far, 1))
    return Links(batch[low], batch[high], table[low, high])


def _arcs_within(batch: Ints, matrix: DistanceMatrix, workers: Workers) -> Links:
    """Return an arc for each connected pair in a batch.

    With one-way arcs few of the pairs may be connected, so the whole table is never held.
    """

    def connected(rows: Ints, columns: slice, block: Array) -> Links:
        row, column = np.nonzero(block != matrix.far)
        return Links(batch[rows[row]], batch[columns][column], block[row, column])

    arcs = union(list(stream_blocks(matrix, batch, batch, connected, workers)))
    return arcs.simple(is_symmetric=False)  # this drops the diagonal, and sorts the arcs


def is_larger_than_clique(arcs: Links, terminals: Ints) -> bool:
    """Tell whether an emulator has more arcs than there are connected pairs of terminals.

    The pairs are counted by searching the emulator. The count stops once it has reached the
    number of arcs, which usually takes only a few searches.
    """
    used, arcs, terminals = compacted(arcs, terminals)
    graph, _ = arcs.adjacency(len(used))
    dijkstra = Dijkstra(graph)
    is_terminal = mask_of(len(used), terminals)
    pairs = 0
    for source in terminals.tolist():
        reached = dijkstra.search(source)[1:]
        pairs += int(np.count_nonzero(is_terminal[reached]))
        if pairs >= arcs.size:
            return False
    return pairs < arcs.size
