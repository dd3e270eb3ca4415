"""Reading the blocks of an oracle into dictionaries."""

from collections.abc import Iterable
from itertools import compress

from .._distances.oracles import Oracle, connected_batches, each_block
from .._graph.arrays import Array, Graph, Ints
from .._runtime.workers import Workers
from .nodes import Node

Distances = dict[Node, dict[Node, int]]


def as_dicts(
    graph: Graph, terminals: Ints, labels: list[Node], oracle: Oracle, workers: Workers
) -> Distances:
    """Read out an oracle. No path may join terminals in different components of ``graph``."""
    rows: list[dict[Node, int]] = [{} for _ in labels]
    for batch in connected_batches(graph, terminals):
        _fill_rows(
            batch,
            [rows[place] for place in batch],
            [labels[place] for place in batch],
            oracle,
            workers,
        )
    return dict(zip(labels, rows, strict=True))


def _fill_rows(
    batch: Ints, rows: list[dict[Node, int]], labels: list[Node], oracle: Oracle, workers: Workers
) -> None:
    def store(places: Ints, columns: slice, block: Array) -> None:
        keys = labels[columns]
        for place, line in zip(places.tolist(), block, strict=True):
            pairs: Iterable[tuple[Node, int]] = zip(keys, line.tolist(), strict=True)
            if line.max() == oracle.far:
                pairs = compress(pairs, (line != oracle.far).tolist())
            rows[place].update(pairs)

    each_block(oracle, batch, batch, store, workers)
