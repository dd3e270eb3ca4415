"""The distances from a separator's vertices to some targets, and the portals among them.

A *table* has a row for each separator vertex and a column for each target. One search from each
vertex fills it, but for a long separator that is too slow. A *slide* (``_planar/mssp.py``) moves
the source along a face instead, and takes linear time for all its positions together. A path that
ends on the root face can be slid along directly, once for each side. Along any other path the piece
is first cut open, so that the two banks of the slit become part of the root face.

Along a path, the distance to a target changes by at most 1 from one vertex to the next. An entry
that is larger than a neighbour is therefore that neighbour plus 1, and need not be stored. The
entries that remain are the target's *portals*. This table has one path of five vertices, and two
targets:

>>> table = np.int32([[4, 2], [3, 3], [2, 4], [3, 4], [4, 3]])
>>> portals = find_portals(table, continues=np.bool_([0, 1, 1, 1, 1]))
>>> portals.start.tolist(), portals.row.tolist(), portals.distance.tolist()
([0, 1, 3], [2, 0, 4], [2, 2, 3])

The first target has one portal, in row 2. The second target has two, in the rows 0 and 4.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Bools, Ints, indices, joined
from ..._graph.breadth_first import search_table
from ..._planar.mssp import LEFT, RIGHT, SlideRecord, min_distances_into, slide
from ..._planar.pieces import Piece, cut_open
from ..._planar.plane import face_walk
from ..._planar.tour import Tour, euler_tour, preorder, root_path
from ..._runtime.kernels import kernel
from ..._runtime.workers import spans
from .cuts import NO_CORNER, Separator

#: To bound the memory, a table from a slide comes in *slabs* of columns of about this many entries.
SLAB_SIZE = 2**23


class Portals(NamedTuple):
    """The entries of a table from which all others follow, sorted by column and then by row."""

    start: Ints  # the portals of column ``j`` are ``start[j]:start[j + 1]``
    row: Ints  # portal -> its index among the separator's vertices
    distance: Ints  # portal -> its distance to the column's target


class _Slide(NamedTuple):
    """A slide along a path of the separator, and the entries of the table that it gives."""

    record: SlideRecord
    rows: Ints  # position of the source -> its row, or -1 if it is not on the path
    targets: Ints  # column -> its vertex in the record's piece, or -1 if it is on the other side


def separator_tables(
    piece: Piece, tour: Tour, separator: Separator, targets: Ints
) -> Iterator[tuple[slice, Ints]]:
    """Yield spans of ``targets``, each with the table from the separator's vertices to them."""
    if not separator.needs_slide:
        yield slice(0, len(targets)), search_table(piece.graph, separator.vertices, targets)
        return
    size = len(separator.vertices)
    if separator.corner != NO_CORNER:
        walk = root_path(piece, int(separator.vertices[-1]))
        is_left = preorder(piece, tour, targets) < tour.clock[separator.corner]
        slides = [
            _Slide(slide(piece, tour, walk, LEFT), indices(size), np.where(is_left, targets, -1)),
            _Slide(slide(piece, tour, walk, RIGHT), indices(size), np.where(is_left, -1, targets)),
        ]
    else:
        slides = [_slide_slit(piece, separator, path, targets) for path in separator.paths()]
    # Each slab replays the records, so it must be no smaller than they are.
    for span in spans(len(targets), max(SLAB_SIZE, len(piece.head)) // size):
        table = np.full((size, span.stop - span.start), FAR, np.int32)
        for record, rows, vertices in slides:
            min_distances_into(table, rows, record, vertices[span])
        yield span, table


def _slide_slit(piece: Piece, separator: Separator, path: slice, targets: Ints) -> _Slide:
    """Cut the piece open from the root to the end of ``path``, and slide round both banks.

    The slit follows a shortest path, so no shortest path from it needs to cross it. Each separator
    vertex has a copy on either bank, and the nearer copy has its true distance to a target.
    """
    last_row = path.stop - 1
    darts = root_path(piece, int(separator.vertices[last_row]))
    rows_down = indices(len(darts) + 1) + (last_row - len(darts))
    rows_down[rows_down < path.start] = -1  # the sources above the path are skipped
    rows_up = rows_down[-2::-1]  # the two banks share the last vertex
    rows = joined([rows_down, rows_up])

    copies = cut_open(piece, darts)
    opened = copies.piece(0)
    banks = face_walk(opened.plane, 0)[: 2 * len(darts)]
    return _Slide(slide(opened, euler_tour(opened), banks, RIGHT), rows, copies.slot[targets])


def find_portals(table: Ints, continues: Bools) -> Portals:
    """Return the entries below `FAR` that are no larger than their neighbours on the same path.

    ``continues`` tells for each row whether it is on the same path as the row before.
    """
    start = np.zeros(table.shape[1] + 1, np.int32)
    is_portal = np.empty(table.shape, np.bool_)
    _mark_portals(table, continues, is_portal, start[1:])
    start.cumsum(out=start)
    count = start[-1]
    portals = Portals(start, row=np.empty(count, np.int32), distance=np.empty(count, np.int32))
    _collect_portals(table, is_portal, start.copy(), portals)
    return portals


@kernel
def _mark_portals(table: Ints, continues: Bools, is_portal: Bools, counts: Ints) -> None:
    """Fill ``is_portal``, and add the number of portals in each column to ``counts``.

    At the end of a path, a row stands in for its missing neighbour, which has no effect. So the
    inner loop has no branch, and is vectorized.
    """
    for row in range(len(table)):
        has_previous = continues[row]
        has_following = row + 1 < len(table) and continues[row + 1]
        current = table[row]
        previous = table[row - 1 if has_previous else row]
        following = table[row + 1 if has_following else row]
        marks = is_portal[row]
        for column in range(len(current)):
            is_minimum = current[column] <= min(previous[column], following[column], FAR - 1)
            marks[column] = is_minimum
            counts[column] += 1 if is_minimum else 0


@kernel
def _collect_portals(table: Ints, is_portal: Bools, cursor: Ints, portals: Portals) -> None:
    """Copy the marked entries into ``portals``. ``cursor`` comes as a copy of ``portals.start``."""
    for row in range(len(table)):
        for column in range(table.shape[1]):
            if is_portal[row, column]:
                portal = cursor[column]
                portals.row[portal] = row
                portals.distance[portal] = table[row, column]
                cursor[column] = portal + 1
