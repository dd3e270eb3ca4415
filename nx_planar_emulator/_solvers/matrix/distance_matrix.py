"""The ways to compute a block of the distance matrix of some terminals.

A `DistanceMatrix` is never held whole. A caller first names some columns, and then asks for their
block with any rows, from any thread. Rows and columns are indices into the list of terminals.
Here the terminals are the vertices 0, 1 and 3 of the path 0 - 1 - 2 - 3:

>>> from nx_planar_emulator._graph.tolerances import hop_traits
>>> path = Adjacency(start=ints([0, 1, 3, 5, 6]), head=ints([1, 0, 2, 1, 3, 2]))
>>> matrix = SearchMatrix(path, path, terminals=ints([0, 1, 3]), traits=hop_traits(4))
>>> block_of = matrix.against(columns=ints([1, 2]))
>>> block_of(ints([0, 2])).tolist()
[[1, 3], [2, 0]]
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from ..._engines.hierarchy.queries.distance_blocks import columns_of, distance_block
from ..._engines.planar_labels.labels import Labels
from ..._engines.planar_labels.minplus import min_plus, narrowest_type, spread
from ..._graph.arrays import FAR, Adjacency, Array, Floats, Index, Ints, indices, ints
from ..._graph.breadth_first import CALL_DARTS, search_table
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import Traits
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from ..._runtime.lanes import WIDTH
from ..._runtime.workers import spans

#: A task computes a block of about this many entries, which stays in the processor's cache.
BLOCK_SIZE = 2**20
#: This many columns share one min-plus table, and at least this many share a sweep.
TABLE_COLUMNS = 2**14
#: Rows are split into at least this many tasks where possible, so that threads share them evenly.
FEWEST_TASKS = 8


class DistanceMatrix(ABC):
    """The distances among some terminals, which are computed block by block."""

    traits: Traits
    far: float  # the entry of a pair that no path joins
    most_columns: int  # how many columns `against` should be given at once
    is_reversible = True  # whether `reversed` may be called
    # A number for each terminal. Rows of nearby rank share work, so they belong in one block.
    # It is None if rows share nothing.
    rank: Ints | None = None

    @abstractmethod
    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        """Prepare for ``columns``, and return a function from rows to their block."""

    @abstractmethod
    def rows_per_task(self, rows: int, width: int) -> int:
        """Say how many of all the ``rows`` one task should take, in blocks of this width."""

    def reversed(self) -> Self:
        """Return the transposed matrix. This default suits a symmetric one."""
        return self

    def halved(self) -> Self:
        """Return a matrix that may give `far` for one of the two entries of each pair."""
        return self

    def row_groups(self, rows: Ints, width: int) -> list[Ints]:
        """Split ``rows`` into one group for each task. A group holds indices into ``rows``."""
        order = indices(len(rows)) if self.rank is None else self.rank[rows].argsort(kind="stable")
        group_size = self.rows_per_task(len(rows), width)
        return [ints(order[span]) for span in spans(len(rows), group_size)]


class SearchMatrix(DistanceMatrix):
    """One search for each row: Dijkstra's if the graphs have lengths, or else breadth-first."""

    most_columns = FAR  # one search finds all the columns of its row

    def __init__(
        self,
        forward: Adjacency | WeightedAdjacency,
        backward: Adjacency | WeightedAdjacency,
        terminals: Ints,
        traits: Traits,
    ) -> None:
        self._forward = forward
        self._backward = backward
        self._terminals = terminals
        self.traits = traits
        self.far = np.inf if isinstance(forward, WeightedAdjacency) else FAR

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        graph = self._forward
        targets = self._terminals[columns]
        if isinstance(graph, WeightedAdjacency):
            return lambda rows: Dijkstra(graph).table(self._terminals[rows], targets)
        return lambda rows: search_table(graph, self._terminals[rows], targets)

    def rows_per_task(self, rows: int, width: int) -> int:
        darts = len(self._forward.head)
        searches_per_call = max(CALL_DARTS // (darts + 1), 4)
        group_size = min(BLOCK_SIZE // width, searches_per_call)
        is_too_short_for_threads = rows * darts <= CALL_DARTS // 16
        return group_size if is_too_short_for_threads else min(group_size, rows // FEWEST_TASKS)

    def reversed(self) -> Self:
        return type(self)(self._backward, self._forward, self._terminals, self.traits)


class SweepMatrix(DistanceMatrix):
    """Sweeps of a contraction hierarchy (RPHAST). One sweep computes `WIDTH` rows, in lanes."""

    far = np.inf
    rank: Ints
    _is_half = False

    def __init__(self, hierarchy: Hierarchy, terminals: Ints, traits: Traits) -> None:
        self.hierarchy = hierarchy
        self.rank = hierarchy.tree.rank[terminals]
        self.traits = traits
        # Each span of columns passes the top of the tree again, which must not outweigh them.
        self.most_columns = max(TABLE_COLUMNS, len(hierarchy.down.upper) // 16)

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        targets = columns_of(self.hierarchy.tree, self.rank[columns])
        return lambda rows: distance_block(self.hierarchy, self.rank[rows], targets, self._is_half)

    def rows_per_task(self, rows: int, width: int) -> int:
        group_size = min(BLOCK_SIZE // 4 // width, rows // FEWEST_TASKS)
        return WIDTH * max(group_size // WIDTH, 1)  # whole sweeps, so that no lane is idle

    def reversed(self) -> Self:
        other = copy.copy(self)
        other.hierarchy = self.hierarchy.reversed()
        return other

    def halved(self) -> Self:
        other = copy.copy(self)
        other._is_half = True
        return other


class RowMatrix(DistanceMatrix):
    """PHAST with a single lane, for a few rows and many columns. Every vertex is a terminal.

    This is the sweep of ``sweep.py`` on plain floats, so it finds the same distances. It needs
    nothing prepared for its columns, and beats a sweep in which most of the lanes are empty.
    """

    far = np.inf
    most_columns = FAR  # no limit, because one sweep finds all the columns of its row

    def __init__(self, hierarchy: Hierarchy, traits: Traits) -> None:
        self._hierarchy = hierarchy
        self.traits = traits

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        tree, up, down = self._hierarchy
        column_ranks = tree.rank.take(columns).astype(np.intp)

        def block_of(rows: Ints) -> Array:
            block = np.empty((len(rows), len(columns)))
            for row, source in zip(block, tree.rank[rows].tolist(), strict=True):
                distances = np.full(len(tree.rank), np.inf)
                _sweep_one_lane(tree.ancestry.parent, up, down, source, distances)
                distances.take(column_ranks, out=row, mode="clip")  # this mode needs no buffer
            return block

        return block_of

    def rows_per_task(self, rows: int, width: int) -> int:
        return 1

    def reversed(self) -> Self:
        return type(self)(self._hierarchy.reversed(), self.traits)


@kernel
def _sweep_one_lane(parent: Ints, up: Side, down: Side, source: int, distances: Floats) -> None:
    """Fill ``distances``, which begins as inf, from the rank ``source`` to every rank.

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


class LabelMatrix(DistanceMatrix):
    """Planar distance labels. An entry is the shortest way through a separator's vertex.

    A block is thus the min-plus product of the rows' labels with a table of the columns' labels.
    """

    def __init__(self, labels: Labels, traits: Traits) -> None:
        self._labels = labels
        self.rank = labels.rank
        self.traits = traits
        self._dtype, self.far = narrowest_type(labels)
        self.most_columns = TABLE_COLUMNS

    def against(self, columns: Ints) -> Callable[[Ints], Array]:
        # The table needs its columns in order of rank. Each block is then put back in order.
        order = self._labels.rank[columns].argsort(kind="stable")
        table, layout = spread(self._labels, columns[order], self._dtype, int(self.far))
        is_reordered = np.any(order[1:] < order[:-1])
        original_order = order.argsort() if is_reordered else None

        def block_of(rows: Ints) -> Array:
            block = np.full((len(rows), len(columns)), self.far, self._dtype)
            min_plus(table, layout, self._labels, rows, block)
            return block if original_order is None else block.take(original_order, axis=1)

        return block_of

    def rows_per_task(self, rows: int, width: int) -> int:
        return BLOCK_SIZE // width
