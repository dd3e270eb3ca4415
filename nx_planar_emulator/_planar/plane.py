"""The array form of a plane graph."""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Ints, group_by, indices, ints


class PlaneGraph(NamedTuple):
    """An `Adjacency` that lists the darts of each vertex in their order around it.

    The *corner* of a dart lies between it and the dart before, and the *face* of a dart is the
    face of that corner. A face continues with the dart that follows ``twin[dart]``.
    """

    start: Ints
    head: Ints
    twin: Ints  # dart -> its reverse

    @property
    def graph(self) -> Adjacency:
        return Adjacency(self.start, self.head)


def plane_from_darts(n: int, tail: Ints, twin: Ints) -> tuple[PlaneGraph, Ints]:
    """Gather darts by tail, keeping their order. Also return the new number of each dart."""
    start, order = group_by(tail, n)
    renamed = np.empty_like(order)
    renamed[order] = indices(len(order))
    opposite = twin[order]
    return PlaneGraph(start, tail[opposite], renamed[opposite]), renamed


def subgraph(plane: PlaneGraph, darts: Ints) -> tuple[PlaneGraph, Ints]:
    """Keep the sorted ``darts``, which include their twins. Also return the old vertex names."""
    twin = plane.twin[darts]
    tail = plane.head[twin]
    opens = np.diff(tail, prepend=-1) != 0
    start = ints(np.flatnonzero(np.append(opens, True)))
    new_twin = ints(darts.searchsorted(twin))
    return PlaneGraph(start, ints(opens.cumsum() - 1)[new_twin], new_twin), tail[opens]


def rotated(plane: PlaneGraph, steps: int) -> Ints:
    """Return for each dart the one that lies ``steps`` further round its tail."""
    degree = np.diff(plane.start)
    first = plane.start[:-1].repeat(degree)
    return first + (indices(len(first)) + steps - first) % degree.repeat(degree)
