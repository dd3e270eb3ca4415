"""The distance matrix for a few sources and many targets. Reversed, it serves the opposite case."""

from collections.abc import Callable
from typing import Self

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.single_source import distances_by_rank
from ..._graph.arrays import FAR, Array, Ints
from ..._graph.traits import Traits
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
