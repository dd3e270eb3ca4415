"""Blocks of the distance matrix from the labels, as a min-plus product.

`spread` first expands the labels of the block's columns into a dense table. That table has a *line*
for each hub, with the hub's distance to the terminal of each column. `min_plus` then computes each
row of the block from the label of the row's terminal::

    block[row, column] = min(distance(row, portal) + line[portal][column])

over the portals of the row. The inner loop runs along contiguous lines, so it is vectorized.

A hub appears only in the labels of its piece's terminals. If the columns are sorted by rank, these
are a range of columns, and the line covers only that range. A row thus costs one addition for each
of its portals and each column in that portal's piece.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Array, Ints, Longs, ints
from ..._runtime.kernels import kernel, typed_kernel
from .labels import Labels

#: This takes the part of `FAR` in 16-bit tables, which go twice as fast. Twice it fits in a uint16.
SHORT_FAR = 2**15 - 1


class Layout(NamedTuple):
    """Where the lines of each separator path lie in the flat table.

    The lines of one path have the same width, and follow each other in the order of the hubs. Take
    a path of three hubs that covers the columns 4 and 5, at the offset 10. Its lines are then
    ``table[10:12]``, ``table[12:14]`` and ``table[14:16]``.
    """

    first_column: Ints  # path -> the first column that has a portal on it
    end_column: Ints  # path -> one past the last such column, or 0 if there is none
    offset: Longs  # path -> the index in the table at which its first line begins


def narrowest_type(labels: Labels) -> tuple[type[np.integer], int]:
    """Return the smallest type that holds all sums of `min_plus`, and its value for "no path"."""
    farthest_portal = int(labels.distance.max(initial=0))
    longest_path = int(np.diff(labels.path_start).max(initial=0))
    # A sum leads to a portal, along its path, and from another portal to the other terminal.
    if 2 * farthest_portal + longest_path < SHORT_FAR:
        return np.uint16, SHORT_FAR
    return np.int32, FAR


def spread(
    labels: Labels, columns: Ints, dtype: type[np.integer], far: int
) -> tuple[Array, Layout]:
    """Return the table of lines for the terminals ``columns``, and its layout.

    The table is smallest if the columns are sorted by rank. `narrowest_type` gives the other two
    arguments.
    """
    first_column, end_column = np.zeros((2, len(labels.path_start) - 1), np.int32)
    _find_column_ranges(labels, columns, first_column, end_column)
    size = np.diff(labels.path_start).astype(np.int64) * (end_column - first_column)
    layout = Layout(first_column, end_column, offset=size.cumsum() - size)
    table = np.full(size.sum(), far, dtype)
    _fill_lines(table, layout, labels, columns, ints(np.flatnonzero(size)))
    return table, layout


@kernel
def _find_column_ranges(
    labels: Labels, columns: Ints, first_column: Ints, end_column: Ints
) -> None:
    """Fill the ``first_column`` and ``end_column`` of a `Layout`, which come as zeros."""
    for column, terminal in enumerate(columns):
        for hub in labels.hub[labels.start[terminal] : labels.start[terminal + 1]]:
            path = labels.path[hub]
            if end_column[path] == 0:
                first_column[path] = column
            end_column[path] = column + 1


@typed_kernel
def _fill_lines(
    table: Array, layout: Layout, labels: Labels, columns: Ints, used_paths: Ints
) -> None:
    """Fill ``table``, which comes as all "no path", with the distances from hubs to columns.

    The labels give the distances at the portals. Every other hub is reached from a portal above it
    or below it on its path. So one pass down each path and one pass up complete the table.
    """
    start, hub, distance, path_of, path_start, _ = labels
    first_column, end_column, offset = layout
    for column, terminal in enumerate(columns):
        for entry in range(start[terminal], start[terminal + 1]):
            path = path_of[hub[entry]]
            width = end_column[path] - first_column[path]
            line = offset[path] + (hub[entry] - path_start[path]) * width
            table[line + column - first_column[path]] = distance[entry]

    for path in used_paths:
        width = end_column[path] - first_column[path]
        edges = path_start[path + 1] - path_start[path] - 1
        line = offset[path]
        for move in range(2 * edges):  # down the path, and back up
            previous = table[line : line + width]
            line += width if move < edges else -width
            current = table[line : line + width]
            for column in range(width):
                current[column] = min(current[column], table.dtype.type(previous[column] + 1))


@typed_kernel
def min_plus(table: Array, layout: Layout, labels: Labels, rows: Ints, block: Array) -> None:
    """Lower ``block``, which comes as all "no path", to the distances from the terminals ``rows``.

    ``table`` and ``layout`` come from `spread`, for the columns of the block.
    """
    start, hub, distance, path_of, path_start, _ = labels
    first_column, end_column, offset = layout
    narrow = table.dtype.type  # Numba would widen each sum to 64 bits, and fit fewer in a vector
    for row, terminal in enumerate(rows):
        for entry in range(start[terminal], start[terminal + 1]):
            path = path_of[hub[entry]]
            width = end_column[path] - first_column[path]  # 0 if no column has a portal there
            line = table[offset[path] + (hub[entry] - path_start[path]) * width :]
            to_portal = narrow(distance[entry])
            best = block[row, first_column[path] :]
            for column in range(width):
                best[column] = min(best[column], narrow(to_portal + line[column]))
