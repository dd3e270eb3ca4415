"""All terminal pairs with their distances: the simplest emulator."""

import numpy as np

from .._distances.choice import make_oracle
from .._distances.oracles import Oracle, connected_batches, each_block
from .._graph.arrays import Array, Ints, ints
from .._graph.weighted import Links, union
from .._planar.topology import Topology
from .._runtime.workers import Workers


def clique_edges(topology: Topology, terminals: Ints, workers: Workers) -> Links:
    """Return one edge for each connected pair of terminals."""
    oracle = make_oracle(topology, terminals, len(terminals), "auto", workers)
    batches = connected_batches(topology.graph, terminals)
    return union([_batch_edges(batch, oracle, workers) for batch in batches]).renamed(terminals)


def _batch_edges(batch: Ints, oracle: Oracle, workers: Workers) -> Links:
    table = np.empty((len(batch), len(batch)), np.int32)

    def store(rows: Ints, columns: slice, block: Array) -> None:
        table[rows, columns] = block

    each_block(oracle, batch, batch, store, workers)
    low, high = np.nonzero(np.triu(table != oracle.far, 1))
    return Links(batch[low], batch[high], ints(table[low, high]))
