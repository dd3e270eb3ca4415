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
from ..._runtime.workers import Result, Workers, checkpoint, spans
from .distance_matrix import DistanceMatrix

#: Small components are put together until they have this many terminals.
BATCH_TERMINALS = 128
#: The side of a tile that is transposed within the processor's cache.
TILE_SIDE = 256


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


def square_table(matrix: DistanceMatrix, terminals: Ints, workers: Workers) -> Array:
    """Return the whole matrix of some terminals. That of a symmetric network is symmetric."""
    dtype = np.float64 if matrix.far == np.inf else np.int32
    table = np.empty((len(terminals), len(terminals)), dtype)

    def store(rows: Ints, columns: slice, block: Array) -> None:
        table[rows, columns] = block

    if matrix.traits.needs_mirroring:
        each_block(matrix.halved(), terminals, terminals, store, workers)
        symmetrize(table, workers)
    else:
        each_block(matrix, terminals, terminals, store, workers)
    return table


def symmetrize(matrix: Array, workers: Workers) -> None:
    """Give both entries of each pair the smaller of their values, in place."""
    tiles = spans(len(matrix), TILE_SIDE)

    def mirror(diagonal_tile: int) -> None:
        """Treat the tiles from this one rightward, each with its image below the diagonal."""
        rows = tiles[diagonal_tile]
        for columns in tiles[diagonal_tile:]:
            checkpoint()
            upper = matrix[rows, columns]
            lower = matrix[columns, rows]
            np.minimum(upper, lower.T.copy(), out=upper)
            lower[:] = upper.T.copy()

    workers.run(mirror, range(len(tiles)))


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
