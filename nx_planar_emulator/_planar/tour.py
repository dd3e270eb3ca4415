"""The Euler tour of a piece's search tree, and the dual tree that it uncovers."""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Index, Ints, indices
from .._runtime.kernels import kernel
from .pieces import Piece


class Tour(NamedTuple):
    """What a walk round the search tree sees. Face 0 is the root face.

    The edges outside the search tree form the *dual tree* of the faces.
    """

    clock: Ints  # dart -> how many vertices the tour has entered before it passes the dart
    face: Ints  # dart -> its face
    up: Ints  # face -> its dart on the edge to the parent face
    above: Ints  # face -> the parent face
    rise: Ints  # face -> depth of the head minus depth of the tail, for the dart ``up``


def euler_tour(piece: Piece) -> Tour:
    """Walk round the search tree of a piece that has an edge."""
    darts = len(piece.head)
    faces = darts // 2 - len(piece.depth) + 2
    tour = Tour(*(np.empty(size, np.int32) for size in (darts, darts, faces, faces, faces)))
    _walk_round(piece, tour)
    return tour


@kernel
def _walk_round(piece: Piece, tour: Tour) -> None:
    start, head, twin = piece.start.view(Index), piece.head.view(Index), piece.twin.view(Index)
    depth = piece.depth
    clock, face, up, above, rise = tour
    up[0] = above[0] = rise[0] = -1
    vertex = dart = current = Index(0)
    entered = faces = 1
    while vertex != 0 or dart < start[1]:
        if dart == start[vertex + 1]:
            dart = start[vertex]
            clock[dart], face[dart] = entered, current
            vertex, dart = head[dart], Index(twin[dart] + 1)
            continue
        clock[dart], face[dart] = entered, current
        other, back = head[dart], twin[dart]
        if dart == up[current]:  # edges outside the tree nest like brackets
            current = Index(above[current])
        elif back == start[other]:
            vertex, dart, entered = other, back, entered + 1
        else:
            up[faces], above[faces], rise[faces] = back, current, depth[vertex] - depth[other]
            current, faces = Index(faces), faces + 1
        dart = Index(dart + 1)


def preorder(piece: Piece, tour: Tour, vertices: Ints) -> Ints:
    """Return the place of each vertex in the tree's preorder."""
    return tour.clock[piece.twin[piece.start[vertices]]] * (vertices != 0)


def count_before(places: Ints, n: int) -> Ints:
    """For each time 0 to ``n`` of the tour's clock, count the sorted ``places`` already passed."""
    bounds = np.empty(len(places) + 2, np.int32)
    bounds[0], bounds[1:-1], bounds[-1] = -1, places, n
    return indices(len(places) + 1).repeat(bounds[1:] - bounds[:-1])


def root_path(piece: Piece, vertex: int) -> Ints:
    """Return the darts of the tree path from the root to ``vertex``."""
    path = np.empty(piece.depth[vertex], np.int32)
    _climb(piece, vertex, path)
    return path


@kernel
def _climb(piece: Piece, vertex: int, path: Ints) -> None:
    start, head, twin, _ = piece
    for step in range(len(path) - 1, -1, -1):
        path[step], vertex = twin[start[vertex]], head[start[vertex]]
