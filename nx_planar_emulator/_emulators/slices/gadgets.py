"""Lemma 1: a small directed acyclic graph, a *gadget*, whose distances are a given matrix.

The rows are halved recursively. For a range of rows, a *class* is a maximal run of columns with no
density between two of those rows: across a class the rows differ by constants. There is a node for
each range and class, at which a path has paid all but the least entry of the range in its column.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Longs, indices, ints
from ..._graph.weighted import Links
from ..._runtime.kernels import allocating_kernel


class Matrix(NamedTuple):
    """A matrix by its first row and column, and its non-zero densities sorted by row and column.

    The *density* at ``i, j`` is ``M[i, j] + M[i + 1, j + 1] - M[i + 1, j] - M[i, j + 1]``.
    """

    first_row: Longs
    first_column: Longs
    row: Longs
    column: Longs
    density: Longs

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.first_column), len(self.first_row)

    def transposed(self) -> "Matrix":
        return sparse_matrix(self.first_column, self.first_row, self.column, self.row, self.density)

    def dense(self) -> Longs:
        steps = np.zeros(self.shape, np.int64)
        steps[self.row + 1, self.column + 1] = self.density
        return (
            steps.cumsum(0).cumsum(1)
            + self.first_column[:, None]
            + self.first_row
            - self.first_row[0]
        )


def sparse_matrix(
    first_row: Array, first_column: Array, row: Array, column: Array, density: Array
) -> Matrix:
    """Build a `Matrix` from densities in any order. Those at one place add up."""
    width = len(first_row)
    places, which = np.unique(row.astype(np.int64) * width + column, return_inverse=True)
    sums = np.zeros(len(places), np.int64)
    np.add.at(sums, which, density)
    row, column = np.divmod(places[sums != 0], width)
    return Matrix(
        first_row.astype(np.int64), first_column.astype(np.int64), row, column, sums[sums != 0]
    )


def gadget(matrix: Matrix) -> Links:
    """Return arcs with one path from each row to each column, as long as the matrix's entry.

    The rows are the first nodes, then come the columns, then inner nodes. There are at most
    ``2 * rows + columns + 2 * densities * ceil(log2(rows))`` arcs. Weights have 64 bits, and one is
    negative only if an entry is.
    """
    rows, columns = matrix.shape
    most_inner = rows + len(matrix.density) * (rows - 1).bit_length()
    arcs: Array = np.empty((2 * most_inner + columns, 3), np.int64)
    row_start = matrix.row.searchsorted(np.arange(rows))
    arcs = arcs[: _merge_ranges(matrix, row_start, arcs)]
    arcs = arcs[_bypass_single_exits(arcs, rows + columns) :]
    return Links(ints(arcs[:, 0]), ints(arcs[:, 1]), arcs[:, 2])


def smallest_gadget(matrix: Matrix) -> Links:
    """Like `gadget`, but halve the columns if they are fewer, or join all pairs if that is less."""
    rows, columns = matrix.shape
    if rows <= columns:
        arcs = gadget(matrix)
    else:
        arcs = gadget(matrix.transposed()).reversed()
        name = indices(max(int(arcs.tail.max()), int(arcs.head.max())) + 1)
        name[: rows + columns] = np.roll(name[: rows + columns], columns)
        arcs = arcs.renamed(name)
    if rows * columns <= arcs.size:
        tail, head = np.divmod(indices(rows * columns), columns)
        arcs = Links(tail, head + rows, ints(matrix.dense().ravel()))
    return arcs._replace(weight=ints(arcs.weight))


# A class has a first column, a node, and the excess of its range's first and last row over the
# least row.
_COLUMN, _NODE, _FIRST, _LAST = range(4)


@allocating_kernel
def _merge_ranges(matrix: Matrix, row_start: Longs, arcs: Longs) -> int:
    """Merge ranges of 1, 2, 4, ... rows in pairs. The arcs come out in topological order."""
    first_row, first_column, _, density_column, density = matrix
    rows, columns = len(first_column), len(first_row)
    # The range that starts at a row keeps its classes from place ``row + row_start[row]`` on.
    classes = np.zeros((rows + len(density), 4), np.int64)
    merged, count = np.empty_like(classes), np.ones(rows, np.int64)
    for row in range(rows):
        classes[row + row_start[row], _NODE] = row
    node, made, size = rows + columns, 0, 1
    while size < rows:
        for top in range(0, rows - size, 2 * size):
            middle = top + size
            upper, lower = top + row_start[top], middle + row_start[middle]
            upper_end, lower_end = upper + count[top], lower + count[middle]
            seam, seam_end = row_start[middle - 1], row_start[middle]
            step = first_column[middle] - first_column[middle - 1]  # across the seam
            column = count[top] = 0
            while column < columns:
                lead = step - classes[lower, _FIRST] + classes[upper, _LAST]
                for half, weight in ((upper, max(-lead, 0)), (lower, max(lead, 0))):
                    arcs[made, 0], arcs[made, 1], arcs[made, 2] = classes[half, _NODE], node, weight
                    made += 1
                new = merged[count[top]]
                new[_COLUMN], new[_NODE] = column, node
                new[_FIRST] = classes[upper, _FIRST] + max(-lead, 0)
                new[_LAST] = classes[lower, _LAST] + max(lead, 0)
                count[top], node = count[top] + 1, node + 1

                next_upper = classes[upper + 1, _COLUMN] if upper + 1 < upper_end else columns
                next_lower = classes[lower + 1, _COLUMN] if lower + 1 < lower_end else columns
                next_seam = density_column[seam] + 1 if seam < seam_end else columns
                column = min(next_upper, next_lower, next_seam)
                upper, lower = upper + (next_upper == column), lower + (next_lower == column)
                if next_seam == column and seam < seam_end:
                    step, seam = step + density[seam], seam + 1
            for place in range(count[top]):
                for field in range(4):
                    classes[top + row_start[top] + place, field] = merged[place, field]
        size *= 2
    place = 0
    for column in range(columns):
        if place + 1 < count[0] and classes[place + 1, _COLUMN] == column:
            place += 1
        arcs[made, 0], arcs[made, 1] = classes[place, _NODE], rows + column
        arcs[made, 2] = first_row[column] - classes[place, _FIRST]
        made += 1
    return made


@allocating_kernel
def _bypass_single_exits(arcs: Longs, first_inner: int) -> int:
    """Skip inner nodes that one arc leaves. Pack the arcs at the end; return where they start."""
    exits = np.zeros(first_inner + len(arcs), np.int64)
    for arc in range(len(arcs)):
        exits[arcs[arc, 0]] += 1
    onward, extra = np.zeros_like(exits), np.zeros_like(exits)
    kept = len(arcs)
    for arc in range(len(arcs) - 1, -1, -1):
        tail, head, weight = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
        if onward[head]:
            head, weight = onward[head], weight + extra[head]
        if tail >= first_inner and exits[tail] == 1:
            onward[tail], extra[tail] = head, weight
        else:
            kept -= 1
            arcs[kept, 0], arcs[kept, 1], arcs[kept, 2] = tail, head, weight
    return kept
