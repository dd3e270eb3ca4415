"""Reading the blocks of an oracle into dictionaries."""

from collections.abc import Iterable
from itertools import compress
from typing import Any

import numpy as np

from .._distances.blocks import connected_batches, each_block, square_table
from .._distances.oracles import Oracle
from .._graph.arrays import Array, Graph, Ints, indices
from .._runtime.workers import Workers
from .nodes import Node
from .weights import require_exact

Distances = dict[Node, dict[Node, Any]]


def as_dicts(
    graph: Graph, terminals: Ints, labels: list[Node], oracle: Oracle, workers: Workers
) -> Distances:
    """Read out an oracle. No path may join terminals in different components of ``graph``."""
    rows: list[dict[Node, Any]] = [{} for _ in labels]
    for batch in connected_batches(graph, terminals):
        own_rows, own_labels = ([part[place] for place in batch] for part in (rows, labels))
        _fill_rows(batch, own_rows, own_labels, oracle, workers)
    return dict(zip(labels, rows, strict=True))


def _fill_rows(batch: Ints, rows: Any, labels: Any, oracle: Oracle, workers: Workers) -> None:
    is_integral = oracle.measure.is_integral

    def store(places: Ints, columns: slice, block: Array) -> None:
        keys = labels[columns]
        for place, line in zip(places.tolist(), block, strict=True):
            reached: Iterable[Node] = keys
            if (longest := line.max()) == oracle.far:
                is_reached = line != oracle.far
                reached, line = compress(keys, is_reached.tolist()), line[is_reached]
                longest = line.max(initial=0)
            if is_integral:
                require_exact(longest)
            values = line.astype(np.int64 if is_integral else np.float64).tolist()
            rows[place].update(zip(reached, values, strict=True))

    if oracle.measure.is_lopsided:
        store(indices(len(batch)), slice(None), square_table(oracle, batch, workers))
    else:
        each_block(oracle, batch, batch, store, workers)
