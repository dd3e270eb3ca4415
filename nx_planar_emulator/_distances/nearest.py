"""The nearest targets of each source, from the blocks of any oracle."""

import numpy as np

from .._graph.arrays import Array, Floats, Ints, indices
from .._runtime.workers import Workers
from .blocks import stream_blocks
from .oracles import Oracle


def nearest_in_blocks(
    oracle: Oracle, sources: Ints, targets: Ints, count: int, cutoff: float, workers: Workers
) -> tuple[Floats, Ints]:
    """Return ``count`` distances for each source, and their places in ``targets``.

    Ties go to the earlier place. Where too few targets are near, it is ``len(targets)``.
    """
    distance = np.full((len(sources), count), np.inf)
    place = np.full(distance.shape, len(targets), np.int32)
    flipped = len(sources) > len(targets)
    sides = (oracle.reversed(), targets, sources) if flipped else (oracle, sources, targets)

    def candidates(rows: Ints, span: slice, block: Array) -> tuple[Ints, Ints, Array]:
        columns = indices(span.stop)[span]
        own_sources, own_targets = (columns, rows) if flipped else (rows, columns)
        block = block.T if flipped else block
        # Another thread may be lowering these limits; a stale one only lets more through.
        limit = np.minimum(distance[own_sources, -1], cutoff)
        if len(own_targets) > count:
            limit = np.minimum(limit, np.partition(block, count - 1)[:, count - 1])
        row, column = np.nonzero((block <= limit[:, None]) & (block != oracle.far))
        return own_sources[row], own_targets[column], block[row, column]

    for source, target, length in stream_blocks(*sides, candidates, workers):
        touched = np.unique(source)
        source = np.append(source, touched.repeat(count))
        target, length = np.append(target, place[touched]), np.append(length, distance[touched])
        order = np.lexsort((target, length, source))
        best = order[source[order].searchsorted(touched)[:, None] + indices(count)]
        distance[touched], place[touched] = length[best], target[best]
    return distance, place
