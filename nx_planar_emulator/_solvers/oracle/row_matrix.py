"""The distance matrix for a few sources and many targets: PHAST with a single lane.

This is the sweep of ``sweep.py`` on plain floats. It adds the same numbers, so it finds the same
distances. It reads every downward arc once, and needs nothing prepared for its targets. A sweep of
`WIDTH` lanes gives more distances in a given time, but not if most of its lanes are empty.
"""

from collections.abc import Callable
from typing import Self

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from ..._graph.arrays import FAR, Array, Floats, Index, Ints
from ..._graph.tolerances import Traits
from ..._runtime.kernels import kernel
from ..matrix.distance_matrix import DistanceMatrix


class RowMatrix(DistanceMatrix):
    """The distances among all vertices, by a sweep of one lane for each row.

    A `DistanceMatrix` numbers its rows and columns by its terminals. Here every vertex is a
    terminal, so those numbers are the vertices themselves.
    """

    far = np.inf
    most_columns = FAR  # no limit, because one sweep finds all the columns of its row

    def __init__(self, hierarchy: Hierarchy, traits: Traits) -> None:
        self._hierarchy = hierarchy
        self.traits = traits

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        rank = self._hierarchy.tree.rank
        column_ranks = rank.take(columns).astype(np.intp)

        def block_of(rows: Ints) -> Array:
            block = np.empty((len(rows), len(columns)))
            for row, source in zip(block, rank[rows].tolist(), strict=True):
                distances = distances_by_rank(self._hierarchy, source)
                distances.take(column_ranks, out=row, mode="clip")  # this mode needs no buffer
            return block

        return block_of

    def rows_per_task(self, rows: int, width: int) -> int:
        return 1

    def reversed(self) -> Self:
        return type(self)(self._hierarchy.reversed(), self.traits)


def distances_by_rank(hierarchy: Hierarchy, source: int) -> Floats:
    """Return the distance from the rank ``source`` to every rank."""
    tree, up, down = hierarchy
    distances = np.full(len(tree.rank), np.inf)
    _sweep_one_lane(tree.ancestry.parent, up, down, source, distances)
    return distances


@kernel
def _sweep_one_lane(parent: Ints, up: Side, down: Side, source: int, distances: Floats) -> None:
    """Fill ``distances``, which begins as inf.

    The upward pass takes the source's ancestors. The descent then takes all ranks from the top, so
    the distances of a vertex's ancestors are final when its turn comes.
    """
    distances[source] = 0.0
    vertex = source
    while vertex < len(parent):  # a root has ``len(parent)`` for its parent
        for arc in arcs_of(up, vertex):
            ancestor = up.upper[arc]
            distances[ancestor] = min(distances[ancestor], distances[vertex] + up.length[arc])
        vertex = parent[vertex]

    upper = down.upper.view(Index)
    for vertex in range(len(parent) - 1, -1, -1):
        best = distances[Index(vertex)]
        for arc in arcs_backward(down, vertex):
            best = min(best, distances[upper[Index(arc)]] + down.length[Index(arc)])
        distances[Index(vertex)] = best
