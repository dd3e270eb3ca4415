"""Lemmas 1 and 2 of the paper: a small acyclic graph, a *gadget*, whose distances are a matrix.

The compact form (Lemma 2)
--------------------------
The *density* of a matrix at ``i, j`` is ``M[i, j] + M[i + 1, j + 1] - M[i + 1, j] - M[i, j + 1]``.
It tells how the difference between the rows ``i`` and ``i + 1`` changes from column ``j`` to the
next. The first row, the first column and the densities determine the matrix. In a matrix of planar
distances nearly all densities are 0, so `CompactMatrix` stores only the others.

The gadget (Lemma 1)
--------------------
Group the rows into *ranges* of 1, 2, 4, ... rows, each made of an upper and a lower half. A *run*
of a range is a maximal sequence of columns with no density between two rows of the range. Across a
run, these rows differ only by constants. So the *excess* of a row, its entry minus the least entry
of the range in the same column, is the same in all columns of the run.

The gadget has a node for each run of each range, and keeps this invariant:

    from each row of the range there is one path to the node, and its length is the row's excess.

A single row has one run and no excess, so its node is the row itself. A larger range's run lies
within one run of each half, and gets an arc from each of those two nodes. The arc's weight is the
half's least entry minus the whole range's. Last, each column gets an arc from its run in the range
of all rows, which weighs the column's least entry. The path from row ``i`` to column ``j`` then
adds up to ``M[i, j]``.

A density starts a new run in at most one range of each size. So for ``p`` non-zero densities the
gadget has O(rows + columns + p log rows) arcs, and building it takes as long as sorting them.
Unlike the paper's gadget, it takes densities of either sign, which occur between two faces.

Example
-------
This matrix has one density, so the range of both rows has two runs: column 0, and the other two.

>>> matrix = compact_matrix(
...     first_row=ints([1, 2, 3]),
...     first_column=ints([1, 2]),
...     row=ints([0]),
...     column=ints([0]),
...     density=ints([-2]),
... )
>>> matrix.dense().tolist()
[[1, 2, 3], [2, 1, 2]]

The nodes 0 and 1 are the rows, and 2 to 4 are the columns. Node 6 is the second run, in which row 0
has an excess of 1. The first run's node 5 has a single arc out, and is bypassed.

>>> arcs = gadget(matrix)
>>> np.column_stack([arcs.tail, arcs.head, arcs.weight]).tolist()
[[0, 2, 1], [0, 6, 1], [1, 2, 2], [1, 6, 0], [6, 3, 1], [6, 4, 2]]
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Longs, distinct, indices, ints
from ..._graph.weighted import Links, union


class CompactMatrix(NamedTuple):
    """A matrix in compact form. Its non-zero densities are sorted by row, and then by column."""

    first_row: Longs  # ``M[0, :]``
    first_column: Longs  # ``M[:, 0]``
    row: Longs  # the ``i`` of each non-zero density
    column: Longs  # its ``j``
    density: Longs  # its value

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.first_column), len(self.first_row)

    def transposed(self) -> "CompactMatrix":
        return compact_matrix(
            self.first_column, self.first_row, self.column, self.row, self.density
        )

    def steps_down(self, row: Longs, column: Longs) -> Longs:
        """Return ``M[row + 1, column] - M[row, column]``, from the densities to its left."""
        _, column_count = self.shape
        cells = self.row * column_count + self.column
        sum_before = np.append(0, self.density.cumsum())
        first = cells.searchsorted(row * column_count)
        end = cells.searchsorted(row * column_count + column)
        return np.diff(self.first_column)[row] + sum_before[end] - sum_before[first]

    def dense(self) -> Longs:
        """Return all entries. Each takes in the densities that lie above it and to its left."""
        densities = np.zeros(self.shape, np.int64)
        densities[self.row + 1, self.column + 1] = self.density
        without_densities = self.first_column[:, None] + (self.first_row - self.first_row[0])
        return without_densities + densities.cumsum(0).cumsum(1)


def compact_matrix(
    first_row: Array, first_column: Array, row: Array, column: Array, density: Array
) -> CompactMatrix:
    """Build a `CompactMatrix` from densities in any order. Those at the same position add up."""
    column_count = len(first_row)
    flat_index = row.astype(np.int64) * column_count + column
    distinct_index, group = np.unique(flat_index, return_inverse=True)
    sums = np.zeros(len(distinct_index), np.int64)
    np.add.at(sums, group, density)
    is_nonzero = sums != 0
    row, column = np.divmod(distinct_index[is_nonzero], column_count)
    return CompactMatrix(
        first_row.astype(np.int64), first_column.astype(np.int64), row, column, sums[is_nonzero]
    )


def gadget(matrix: CompactMatrix) -> Links:
    """Return arcs with one path from each row to each column, as long as the matrix's entry.

    The rows are the first nodes, then come the columns, and then the inner nodes. There are at most
    ``2 * rows + columns + 2 * densities * ceil(log2(rows))`` arcs. The weights have 64 bits, and
    one is negative only if an entry is.
    """
    row_count, column_count = matrix.shape
    first_inner = row_count + column_count
    most_nodes = first_inner + row_count + len(matrix.density) * row_count.bit_length()
    # The last row of an upper half and the first of a lower half suffice to compare the halves.
    # So a node needs only the excesses of the first and the last row of its range.
    top_excess, bottom_excess = np.zeros((2, most_nodes), np.int64)
    density_cell = matrix.row * column_count + matrix.column

    # A run is known by its first cell, ``row * column_count + column``, and runs are kept sorted.
    runs = np.arange(row_count, dtype=np.int64) * column_count
    nodes = indices(row_count)
    node_count = first_inner
    parts = []
    for level in range((row_count - 1).bit_length()):
        half = 2**level
        # Ranges of ``half`` rows merge in pairs. If their number is odd, the last one has to wait.
        merged_rows = (row_count + half - 1) // (2 * half) * (2 * half)
        waiting = runs.searchsorted(merged_rows * column_count)
        # A run begins where one of either half does, or after a density between the two halves.
        between_halves = density_cell[(matrix.row + 1) % (2 * half) == half]
        cells = np.concatenate([runs[:waiting], between_halves + 1])
        merged = distinct(cells - cells // column_count % (2 * half) * column_count)
        upper = nodes[runs.searchsorted(merged, "right") - 1]
        lower = nodes[runs.searchsorted(merged + half * column_count, "right") - 1]

        top, column = np.divmod(merged, column_count)
        step = matrix.steps_down(top + half - 1, column)  # from the upper half to the lower
        least_lower_minus_upper = step - top_excess[lower] + bottom_excess[upper]
        upper_weight = np.maximum(-least_lower_minus_upper, 0)
        lower_weight = np.maximum(least_lower_minus_upper, 0)

        new_nodes = node_count + indices(len(merged))
        node_count += len(merged)
        parts += [Links(upper, new_nodes, upper_weight), Links(lower, new_nodes, lower_weight)]
        top_excess[new_nodes] = top_excess[upper] + upper_weight
        bottom_excess[new_nodes] = bottom_excess[lower] + lower_weight
        runs = np.concatenate([merged, runs[waiting:]])
        nodes = np.concatenate([new_nodes, nodes[waiting:]])

    columns = indices(column_count)
    node_of_column = nodes[runs.searchsorted(columns, "right") - 1]
    least_entry = matrix.first_row - top_excess[node_of_column]
    arcs = union([*parts, Links(node_of_column, row_count + columns, least_entry)])
    return _without_single_exits(arcs, first_inner, node_count)


def _without_single_exits(arcs: Links, first_inner: int, node_count: int) -> Links:
    """Remove each inner node that only one arc leaves, by extending the arcs that enter it."""
    is_single_exit = (arcs.tail >= first_inner) & (np.bincount(arcs.tail)[arcs.tail] == 1)
    single_exit = np.full(node_count, -1)
    single_exit[arcs.tail[is_single_exit]] = np.flatnonzero(is_single_exit)
    kept = arcs.select(~is_single_exit)
    while len(extended := np.flatnonzero(single_exit[kept.head] >= 0)):
        exits = single_exit[kept.head[extended]]
        kept.head[extended] = arcs.head[exits]
        kept.weight[extended] += arcs.weight[exits]
    return kept


def smallest_gadget(matrix: CompactMatrix) -> Links:
    """Like `gadget`, but with fewer arcs where two simple changes give that, and 32-bit weights.

    The size grows with the logarithm of the number of rows, so a tall matrix is built transposed.
    A tiny matrix gets one arc for each entry, if that takes no more arcs than its gadget.
    """
    row_count, column_count = matrix.shape
    if row_count <= column_count:
        arcs = gadget(matrix)
    else:
        arcs = gadget(matrix.transposed()).reversed()
        # The transposed gadget numbers our columns first, so the two blocks of nodes swap.
        first_inner = row_count + column_count
        new_node = indices(max(int(arcs.tail.max()), int(arcs.head.max())) + 1)
        new_node[:first_inner] = np.roll(new_node[:first_inner], column_count)
        arcs = arcs.renamed(new_node)
    if row_count * column_count <= arcs.size:
        row, column = np.divmod(indices(row_count * column_count), column_count)
        arcs = Links(row, row_count + column, ints(matrix.dense().ravel()))
    return arcs._replace(weight=ints(arcs.weight))
