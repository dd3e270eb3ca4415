"""Lemma 4 of the paper: the distances from a face, in compact form, by one slide of MSSP.

Let the rows of a matrix ``M`` be sources on one face, in their order round it, and let its columns
be the vertices of any walk. The walk's dart from column ``j`` to column ``j + 1`` has the slack
``1 + M[i, j] - M[i, j + 1]`` for source ``i``. So the density at ``i, j`` (see ``gadgets.py``) is
the amount by which that slack falls from source ``i`` to source ``i + 1``.

A slide (see ``_planar/mssp.py``) reports exactly these changes. Each slack falls by at most 2 and
grows by at most 2, so there are at most four densities for each dart of the walk. The compact form
therefore takes time linear in the size of the graph, however many entries the matrix has.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Ints, group_by, indices, ints, joined, joined_ranges, mask_of
from ..._planar.mssp import RIGHT, min_distances_into, slide
from ..._planar.pieces import copy_pieces
from ..._planar.plane import PlaneGraph, face_walk
from ..._planar.tour import euler_tour
from .gadgets import CompactMatrix, compact_matrix


class FaceDistances(NamedTuple):
    """Distances from some vertices of one face. The table and the matrices share their rows."""

    sources: Ints  # row -> its vertex; each source once, in their order round the face
    table: Ints  # row, target -> their distance
    matrices: list[CompactMatrix]  # walk -> the distances to its `walk_vertices`


def walk_vertices(plane: PlaneGraph, walk: Ints) -> Ints:
    """Return the vertices that the darts ``walk`` visit, the first and the last included."""
    first_tail = plane.head[plane.twin[walk[:1]]]
    return joined([first_tail, plane.head[walk]])


def measure_from_face(
    plane: PlaneGraph, corner: int, sources: Ints, targets: Ints, walks: list[Ints]
) -> FaceDistances:
    """Measure the distances from ``sources`` to ``targets``, and to the vertices of each walk.

    The sources must lie on the face of the dart ``corner``, and must include that dart's tail. Each
    of ``walks`` is an array of darts.
    """
    copies = copy_pieces(plane, roots=ints([corner]))
    piece = copies.piece(0)
    new_vertex = copies.slot
    new_dart = copies.copy_of_twin[plane.twin]

    # The slide starts at ``corner``. Each source gets a row when the slide first reaches it.
    face_darts = face_walk(plane, corner)
    face_vertices = walk_vertices(plane, face_darts)[:-1]
    source_visits = np.flatnonzero(mask_of(len(new_vertex), sources)[face_vertices])
    _, first_of_each = np.unique(face_vertices[source_visits], return_index=True)
    first_visits = np.sort(source_visits[first_of_each])
    move_count = first_visits[-1]
    row_after_moves = np.full(move_count + 1, -1, np.int32)
    row_after_moves[first_visits] = indices(len(first_visits))

    # A compact form needs its first column in full, so each walk's first vertex is a target too.
    walk_columns = [new_vertex[walk_vertices(plane, walk)] for walk in walks]
    walk_origins = [vertices[:1] for vertices in walk_columns]
    all_targets = joined([new_vertex[targets], *walk_origins])
    moves = slide(piece, euler_tour(piece), new_dart[face_darts[:move_count]], RIGHT)
    table = np.full((len(first_visits), len(all_targets)), FAR, np.int32)
    min_distances_into(table, row_after_moves, moves, all_targets)

    # Each fall of a slack counts 1 for its dart and -1 for the twin, whose slack grew. It counts in
    # the row of the last source that the slide had reached before the move.
    row_of_move = np.maximum.accumulate(row_after_moves)[:-1]
    row = np.tile(row_of_move.repeat(np.diff(moves.start)), 2)
    dart = joined([moves.darts, piece.twin[moves.darts]])
    amount = ints([1, -1]).repeat(len(moves.darts))
    start, by_dart = group_by(dart, len(piece.head))

    matrices = []
    for number, walk in enumerate(walks):
        counts = start[new_dart[walk] + 1] - start[new_dart[walk]]
        on_walk = by_dart[joined_ranges(start[new_dart[walk]], counts)]
        matrix = compact_matrix(
            first_row=piece.depth[walk_columns[number]],  # the first source is the piece's root
            first_column=table[:, len(targets) + number],
            row=row[on_walk],
            column=indices(len(walk)).repeat(counts),
            density=amount[on_walk],
        )
        matrices.append(matrix)
    return FaceDistances(face_vertices[first_visits], table[:, : len(targets)], matrices)
