"""Lemma 4: distances from the vertices of a face, by one run of MSSP."""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import FAR, Ints, group_by, indices, ints, joined, marks
from ..._planar.faces import face_walk
from ..._planar.mssp import AFTER, lower_to_distances, root_paths, slide
from ..._planar.pieces import reroot
from ..._planar.plane import PlaneGraph
from ..._planar.tour import euler_tour
from .gadgets import Matrix, sparse_matrix


class FaceDistances(NamedTuple):
    rows: Ints  # the sources, in their order round the face
    table: Ints  # to the targets
    matrices: list[Matrix]  # to the vertices of each walk


def walk_vertices(plane: PlaneGraph, walk: Ints) -> Ints:
    return joined([plane.head[plane.twin[walk[:1]]], plane.head[walk]])


def measure_from_face(
    plane: PlaneGraph, corner: int, sources: Ints, targets: Ints, walks: list[Ints]
) -> FaceDistances:
    """Measure from ``sources``, which lie on the face of ``corner`` and include its vertex.

    The ``walks`` are lists of darts that share none. A step of a walk costs at most 4 in density,
    so their matrices take linear time and space.
    """
    piece, new_vertex, new_dart = reroot(plane, corner)
    face = face_walk(plane, corner)
    on_face = walk_vertices(plane, face)[:-1]
    visits = np.flatnonzero(marks(len(new_vertex), sources)[on_face])
    stops = np.sort(visits[np.unique(on_face[visits], return_index=True)[1]])
    row_at = np.full(stops[-1] + 1, -1, np.int32)
    row_at[stops] = indices(len(stops))

    passed = [new_vertex[walk_vertices(plane, walk)] for walk in walks]
    ends = joined([new_vertex[targets], *(vertices[:1] for vertices in passed)])
    steps = new_dart[joined(walks)]
    watched = root_paths(piece, ends)
    watched[steps] = watched[piece.twin[steps]] = True
    tour = euler_tour(piece)
    moves = slide(piece, tour, new_dart[face[: stops[-1]]], AFTER, watched)
    table = np.full((len(stops), len(ends)), FAR, np.int32)
    lower_to_distances(table, row_at, indices(len(ends)), piece, tour, moves, ends)

    # A density is the change in a step's rise from one source to the next.
    step_of = np.full(len(piece.head), -1, np.int32)
    step_of[steps] = indices(len(steps))
    row = np.tile(np.maximum.accumulate(row_at)[:-1].repeat(np.diff(moves.start)), 2)
    step = joined([step_of[moves.darts], step_of[piece.twin[moves.darts]]])
    change = np.repeat([1, -1], len(moves.darts))
    first_step = np.cumsum([0, *map(len, walks)])
    start, order = group_by(ints(first_step.searchsorted(step, "right")), len(walks) + 1)
    matrices = []
    for number, vertices in enumerate(passed):
        own = order[start[number + 1] : start[number + 2]]
        edges = piece.depth[vertices], table[:, len(targets) + number]
        matrices.append(
            sparse_matrix(*edges, row[own], step[own] - first_step[number], change[own])
        )
    return FaceDistances(on_face[stops], table[:, : len(targets)], matrices)
