"""The arcs of a directed graph, seen from their heads."""

from typing import NamedTuple

import numpy as np

from .._runtime.kernels import kernel
from .arrays import Adjacency, Ints, group_by, joined

ONE_WAY = -1


class Reversal(NamedTuple):
    graph: Adjacency  # with every arc reversed
    original: Ints  # its arc -> the arc that was reversed
    opposite: Ints  # original arc -> the original arc that leads back, or `ONE_WAY`


def reverse(arcs: Adjacency) -> Reversal:
    start, original = group_by(arcs.head, arcs.n)
    reversal = Reversal(Adjacency(start, arcs.tails()[original]), original, np.empty_like(original))
    _find_opposites(arcs, reversal, np.full(arcs.n, ONE_WAY, np.int32))
    return reversal


def underlying_graph(arcs: Adjacency, reversal: Reversal) -> Adjacency:
    """Return the undirected graph, by giving each one-way arc an opposite."""
    one_way = np.flatnonzero(reversal.opposite == ONE_WAY)
    if len(one_way) == 0:
        return arcs
    tail = arcs.tails()
    start, order = group_by(joined([tail, arcs.head[one_way]]), arcs.n)
    return Adjacency(start, joined([arcs.head, tail[one_way]])[order])


@kernel
def _find_opposites(arcs: Adjacency, reversal: Reversal, arc_from: Ints) -> None:
    (start, tail), original, opposite = reversal
    for vertex in range(len(arc_from)):
        for inward in range(start[vertex], start[vertex + 1]):
            arc_from[tail[inward]] = original[inward]
        for arc in range(arcs.start[vertex], arcs.start[vertex + 1]):
            opposite[arc] = arc_from[arcs.head[arc]]
        for inward in range(start[vertex], start[vertex + 1]):
            arc_from[tail[inward]] = ONE_WAY
