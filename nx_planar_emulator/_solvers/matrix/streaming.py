"""Covering a distance matrix with blocks, on several threads.

The columns are cut into spans. For one span at a time, the rows are split into groups, and each
task computes the block of one group. It hands that block to the caller's function at once, so only
one block for each thread is ever in memory.
"""

from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ..._graph.arrays import Adjacency, Array, Ints, group_by, indices
from ..._graph.breadth_first import components
from ..._runtime.workers import Result, Workers, spans
from .distance_matrix import DistanceMatrix

#: Small components are put together until they have this many terminals.
BATCH_TERMINALS = 128


def stream_blocks(
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    consume: Callable[[Ints, slice, Array], Result],
    workers: Workers,
) -> Iterator[Result]:
    """Yield ``consume(group, span, block)`` for each block, always in the same order.

    The block holds the distances from ``rows[group]`` to ``columns[span]``. The calls of
    ``consume`` come from several threads, but never two at once for the same row.
    """

    def stream(span: slice) -> Iterator[Result]:
        block_of = matrix.against(columns[span])
        groups = matrix.row_groups(rows, span.stop - span.start)
        return workers.map(lambda group: consume(group, span, block_of(rows[group])), groups)

    if len(rows) == 0:
        return
    for span in spans(len(columns), matrix.most_columns):
        yield from stream(span)


def stream_from_shorter_side(
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    consume: Callable[[Ints, Ints, Array], Result],
    workers: Workers,
) -> Iterator[Result]:
    """Do as `stream_blocks` does, but search backward from the columns if they are fewer.

    ``consume`` gets indices into ``rows`` and into ``columns``, and the block between those. Two
    threads may have blocks of the same row at once.
    """

    def forward(group: Ints, span: slice, block: Array) -> Result:
        return consume(group, indices(span.stop)[span], block)

    def backward(group: Ints, span: slice, block: Array) -> Result:
        return consume(indices(span.stop)[span], group, block.T)

    if len(columns) < len(rows):
        return stream_blocks(matrix.reversed(), columns, rows, backward, workers)
    return stream_blocks(matrix, rows, columns, forward, workers)


def each_block(
    matrix: DistanceMatrix,
    rows: Ints,
    columns: Ints,
    consume: Callable[[Ints, slice, Array], None],
    workers: Workers,
) -> None:
    """Run `stream_blocks` for the effects of ``consume``."""
    deque(stream_blocks(matrix, rows, columns, consume, workers), maxlen=0)


def connected_batches(graph: Adjacency, terminals: Ints) -> Iterator[Ints]:
    """Split the indices of ``terminals`` into batches, so that no path joins two batches.

    A graph of many components then costs the sum of their squares, not the square of their sum.
    """
    if len(terminals) <= BATCH_TERMINALS:
        yield indices(len(terminals))
        return
    count, component = components(graph)
    start, order = group_by(component[terminals], count)
    begin = 0
    while begin < len(terminals):
        # End the batch where the first component starts once the batch is large enough.
        next_component = min(int(start.searchsorted(begin + BATCH_TERMINALS)), count)
        end = start[next_component]
        yield np.sort(order[begin:end])
        begin = end


def connected_pairs(graph: Adjacency, terminals: Ints) -> int:
    """Count the ordered pairs of terminals that a path joins."""
    sizes = np.bincount(components(graph)[1][terminals])
    return int(sizes @ sizes)
