"""Smaller graphs from a graph: a part of it, or its clusters."""

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Adjacency, Index, Ints


def quotient(graph: Adjacency, start: Ints, members: Ints, name: Ints) -> Adjacency:
    """Make one vertex of each ``members[start[v]:start[v + 1]]``, with all their neighbours.

    A neighbour goes by its ``name``, which may be up to two more than the last vertex. One whose
    name is -1 is left out.
    """
    small = Adjacency(np.zeros(len(start), np.int32), np.empty(len(graph.head) + 1, np.int32))
    _merge(graph, start, members, name, np.full(len(start) + 2, -1, np.int32), small)
    return Adjacency(small.start, small.head[: small.start[-1]].copy())


@kernel
def _merge(
    graph: Adjacency, start: Ints, members: Ints, name: Ints, last: Ints, small: Adjacency
) -> None:
    """``last[w + 1]`` is the latest vertex that has listed ``w``, or must not."""
    size, head = 0, graph.head.view(Index)
    for own in range(len(start) - 1):
        last[0] = last[own + 1] = own
        for vertex in members.view(Index)[start[own] : start[own + 1]]:
            for other in head[graph.start[vertex] : graph.start[vertex + 1]]:
                small.head[Index(size)] = new = name[other]
                size += last[Index(new + 1)] != own
                last[Index(new + 1)] = own
        small.start[own + 1] = size
