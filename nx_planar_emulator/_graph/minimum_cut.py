"""A minimum cut between two vertices, by the augmenting paths of Ford and Fulkerson.

Each round grows one breadth-first tree from the source, over the darts that have residual capacity.
It pushes flow along every path of that tree that ends next to the sink. When a round no longer
reaches the sink, the flow is a maximum one, and the tree is the source's side of a minimum cut.

A round takes one search, and one walk to the source for each arc into the sink. Every round but the
last adds to the flow, so the capacity of the cut bounds their number. Far fewer are usual.
"""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import FAR, Bools, Index, Ints, group_by

_UNSEEN = -1


class _Residual(NamedTuple):
    """The residual network. Arc ``a`` has the forward dart ``2a`` and the backward dart ``2a + 1``.

    So ``dart ^ 1`` is the reverse of a dart, and ``tail[dart ^ 1]`` is its head.
    """

    start: Ints  # the darts that leave ``v`` are ``darts[start[v]:start[v + 1]]``
    darts: Ints
    tail: Ints  # dart -> the vertex that it leaves
    capacity: Ints  # dart -> how much more flow it can take


def minimum_cut(n: int, tail: Ints, head: Ints, capacity: Ints, source: int, sink: int) -> Bools:
    """Mark the vertices on the source's side of the minimum cut that is nearest to the source.

    Arc ``a`` leads from ``tail[a]`` to ``head[a]``. Only the first ``len(capacity)`` arcs have a
    capacity, and the others are unlimited. All arcs into the sink must be unlimited, and every path
    from the source to the sink must have an arc that is not.
    """
    dart_tail = np.column_stack([tail, head]).ravel()
    residual_capacity = np.zeros(len(dart_tail), np.int32)
    forward_capacity = residual_capacity[::2]  # a view
    forward_capacity[:] = FAR
    forward_capacity[: len(capacity)] = capacity
    start, darts = group_by(dart_tail, n)
    residual = _Residual(start, darts, dart_tail, residual_capacity)

    parent_dart, queue = np.empty((2, n), np.int32)
    while _augment(residual, source, sink, parent_dart, queue):
        pass
    return parent_dart != _UNSEEN


@kernel
def _augment(residual: _Residual, source: int, sink: int, parent_dart: Ints, queue: Ints) -> bool:
    """Run one round, which updates ``residual.capacity``, and tell whether it reached the sink.

    ``parent_dart`` gets the dart by which the tree enters each vertex, or `_UNSEEN`. The sink stays
    unseen, so that each of its neighbours in the tree gives a path. The dart into the sink is
    unlimited and no search leaves the sink, so the flow on that dart need not be recorded.
    """
    start, darts, tail, capacity = residual
    parent_dart[:] = _UNSEEN
    parent_dart[source] = 0  # any value marks the source as seen
    queue[0] = source
    scanned = 0
    queued = 1
    has_reached_sink = False
    while scanned < queued:
        vertex = queue.view(Index)[scanned]
        scanned += 1
        for dart in darts.view(Index)[start[vertex] : start[vertex + 1]]:
            neighbor = Index(tail[dart ^ 1])
            if capacity[dart] == 0 or parent_dart[neighbor] != _UNSEEN:
                continue
            if neighbor != sink:
                parent_dart[neighbor] = dart
                queue[queued] = neighbor
                queued += 1
                continue
            has_reached_sink = True

            # An earlier path of this round may have used up a dart. The bottleneck is then 0.
            bottleneck = FAR
            ancestor = vertex
            while ancestor != source and bottleneck != 0:
                bottleneck = min(bottleneck, capacity[parent_dart[ancestor]])
                ancestor = tail[parent_dart[ancestor]]
            ancestor = vertex
            while ancestor != source and bottleneck != 0:
                capacity[parent_dart[ancestor]] -= bottleneck
                capacity[parent_dart[ancestor] ^ 1] += bottleneck
                ancestor = tail[parent_dart[ancestor]]
    return has_reached_sink
