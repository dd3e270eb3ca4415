"""Reading the blocks of a matrix into dictionaries."""

from collections.abc import Iterable
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from .._graph.arrays import Adjacency, Array, Ints, indices
from .._inputs.limits import require_exact
from .._inputs.nodes import Node
from .._runtime.workers import Workers
from .._solvers.matrix.distance_matrix import DistanceMatrix
from .._solvers.matrix.streaming import connected_batches, each_block, square_table

Distances = dict[Node, dict[Node, Any]]


def as_dicts(
    graph: Adjacency, terminals: Ints, names: list[Node], matrix: DistanceMatrix, workers: Workers
) -> Distances:
    """Return the matrix of the terminals as a dict of dicts, without the unreachable pairs.

    ``names`` are the terminals' nodes. ``graph`` is the network without its directions. No path
    joins two of its components, so the pairs between those need not be computed.
    """
    rows: list[dict[Node, Any]] = [{} for _ in names]
    is_integral = matrix.traits.is_integral

    def store(batch: Ints, group: Ints, columns: slice, block: Array) -> None:
        column_names = [names[terminal] for terminal in batch[columns].tolist()]
        for row, distances in zip(batch[group].tolist(), block, strict=True):
            reached: Iterable[Node] = column_names
            longest = distances.max()
            if longest == matrix.far:
                is_reached = distances != matrix.far
                reached = compress(column_names, is_reached.tolist())
                distances = distances[is_reached]
                longest = distances.max(initial=0)
            if is_integral:
                require_exact(longest)
            values = distances.astype(np.int64 if is_integral else np.float64).tolist()
            rows[row].update(zip(reached, values, strict=True))

    for batch in connected_batches(graph, terminals):
        if matrix.traits.needs_mirroring:  # both directions of a pair must be known at once
            store(batch, indices(len(batch)), slice(None), square_table(matrix, batch, workers))
        else:
            each_block(matrix, batch, batch, partial(store, batch), workers)
    return dict(zip(names, rows, strict=True))
