"""The arcs of a directed graph, seen from their heads."""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Graph, Ints, group_by, joined

ONE_WAY = -1


class Reversal(NamedTuple):
    graph: Graph  # with every arc turned round
    original: Ints  # its arc -> the arc that was turned
    opposite: Ints  # original arc -> the original arc that leads back, or `ONE_WAY`


def reverse(arcs: Graph) -> Reversal:
    start, original = group_by(arcs.head, arcs.n)
    reversal = Reversal(Graph(start, arcs.tails()[original]), original, np.empty_like(original))
    _find_opposites(arcs, reversal, np.full(arcs.n, ONE_WAY, np.int32))
    return reversal


def underlying_graph(arcs: Graph, reversal: Reversal) -> Graph:
    """Return the undirected graph, by giving each one-way arc an opposite."""
    one_way = np.flatnonzero(reversal.opposite == ONE_WAY)
    if len(one_way) == 0:
        return arcs
    tail = arcs.tails()
    start, order = group_by(joined([tail, arcs.head[one_way]]), arcs.n)
    return Graph(start, joined([arcs.head, tail[one_way]])[order])


@kernel
def _find_opposites(arcs: Graph, reversal: Reversal, arc_from: Ints) -> None:
    (start, tail), original, opposite = reversal
    for vertex in range(len(arc_from)):
        for turned in range(start[vertex], start[vertex + 1]):
            arc_from[tail[turned]] = original[turned]
        for arc in range(arcs.start[vertex], arcs.start[vertex + 1]):
            opposite[arc] = arc_from[arcs.head[arc]]
        for turned in range(start[vertex], start[vertex + 1]):
            arc_from[tail[turned]] = ONE_WAY
