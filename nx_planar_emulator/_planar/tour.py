r"""The Euler tour of a piece's search tree, and the cotree that the tour finds on its way.

Take a spanning tree of a connected plane graph, and read each edge outside it as joining the two
faces on its sides. These edges form a spanning tree of the faces, the *cotree*. They connect all
faces because the tree has no cycle to enclose any, and they form no cycle because that would cut
the tree in two. The cotree is rooted at the piece's root face.

The *Euler tour* walks round the search tree, as a depth-first search does that takes each vertex's
darts in the order of its rotation. It goes down and up each tree edge, and it steps across each
cotree edge twice, once at each end, without travelling along it. The first crossing leads into a
child face, and the second leads back to the parent. So one pass, in linear time, numbers the
vertices in preorder and builds the cotree.

In the example of ``plane.py`` the search tree from vertex 0 has all edges but 1 - 2::

    0 ===== 1        dart    0  1 | 2  3 | 4  5  6 | 7
    \\     /         tail    0  0 | 1  1 | 2  2  2 | 3
     \\   /          head    1  2 | 0  2 | 0  1  3 | 2
        2
       ||            The tour passes the darts 0, 3, 2, 1, 5, 6, 7, 4.
        3            It enters the triangle across dart 3, and leaves it across dart 5.

>>> from .._graph.arrays import ints
>>> piece = Piece(
...     start=ints([0, 2, 4, 7, 8]),
...     head=ints([1, 2, 0, 2, 0, 1, 3, 2]),
...     twin=ints([2, 4, 0, 5, 1, 3, 7, 6]),
...     depth=ints([0, 1, 1, 2]),
... )
>>> tour = euler_tour(piece)
>>> tour.face.tolist()
[0, 1, 1, 0, 0, 1, 0, 0]
>>> tour.cotree.parent.tolist(), tour.cotree.dart.tolist()
([-1, 0], [-1, 5])

The tour's *clock* counts the vertices that it has entered. The subtree below a tree edge is the
range of the preorder from the clock of the downward dart to that of the upward dart. Below the edge
0 - 2, with the darts 1 and 4, this is the range ``2:4``.

>>> tour.clock.tolist()
[1, 2, 2, 2, 4, 3, 3, 4]
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Index, Ints, indices
from .._runtime.kernels import kernel
from .pieces import Piece

ROOT_FACE = 0


class Cotree(NamedTuple):
    """The tree on the faces that the edges outside a shortest-path tree form.

    Each face holds the edge to its parent. The entries of the root face are -1.
    """

    parent: Ints  # face -> its parent face
    dart: Ints  # face -> the dart of that edge which belongs to this face
    slack: Ints  # face -> 1 + distance(tail) - distance(head) for that dart: 0, 1 or 2


class Tour(NamedTuple):
    """What the Euler tour of a piece records."""

    clock: Ints  # dart -> how many vertices the tour has entered before it passes the dart
    face: Ints  # dart -> its face; the faces are numbered as the tour enters them
    cotree: Cotree  # of the search tree, with the distances from vertex 0


def euler_tour(piece: Piece) -> Tour:
    """Walk round the search tree of a piece, which must have an edge."""
    dart_count = len(piece.head)
    face_count = dart_count // 2 - len(piece.depth) + 2  # by Euler's formula
    cotree = Cotree(
        parent=np.empty(face_count, np.int32),
        dart=np.empty(face_count, np.int32),
        slack=np.empty(face_count, np.int32),
    )
    tour = Tour(np.empty(dart_count, np.int32), np.empty(dart_count, np.int32), cotree)
    _walk_round_tree(piece, tour)
    return tour


@kernel
def _walk_round_tree(piece: Piece, tour: Tour) -> None:
    """Fill all arrays of ``tour``.

    The walk needs no stack. Except at the root, a vertex's first dart leads to its parent, so the
    walk climbs when it reaches the end of a rotation. Cotree edges do not cross, so their two
    crossings nest like brackets, and the only one that can be due for its second is the current
    face's edge.
    """
    start = piece.start.view(Index)
    head = piece.head.view(Index)
    twin = piece.twin.view(Index)
    depth = piece.depth
    cotree = tour.cotree
    cotree.parent[ROOT_FACE] = -1
    cotree.dart[ROOT_FACE] = -1
    cotree.slack[ROOT_FACE] = -1

    vertex = Index(0)
    dart = Index(0)
    face = Index(ROOT_FACE)
    clock = 1
    face_count = 1
    while vertex != 0 or dart < start[1]:
        if dart == start[vertex + 1]:  # the rotation is done, so climb to the parent
            dart = start[vertex]
            tour.clock[dart] = clock
            tour.face[dart] = face
            vertex = head[dart]
            dart = Index(twin[dart] + 1)
            continue
        tour.clock[dart] = clock
        tour.face[dart] = face
        neighbour = head[dart]
        back = twin[dart]
        if dart == cotree.dart[face]:  # the second crossing of a cotree edge
            face = Index(cotree.parent[face])
        elif back == start[neighbour]:  # a tree edge down to a child
            vertex = neighbour
            dart = back  # the increment below skips this dart to the parent
            clock += 1
        else:  # the first crossing of a cotree edge
            cotree.parent[face_count] = face
            cotree.dart[face_count] = back
            cotree.slack[face_count] = 1 + depth[neighbour] - depth[vertex]
            face = Index(face_count)
            face_count += 1
        dart = Index(dart + 1)


def preorder(piece: Piece, tour: Tour, vertices: Ints) -> Ints:
    """Return the index of each of ``vertices`` in the preorder of the search tree."""
    dart_from_parent = piece.twin[piece.start[vertices]]
    index = tour.clock[dart_from_parent]
    index[vertices == 0] = 0  # the root has no parent
    return index


def count_before(preorder: Ints, n: int) -> Ints:
    """For each time 0 to ``n`` of the tour's clock, count the given vertices entered by then.

    The vertices are given by their indices in preorder.

    >>> count_before(np.array([1, 3]), 4).tolist()
    [0, 0, 1, 1, 2]
    """
    bounds = np.concatenate([[-1], np.sort(preorder), [n]])
    return indices(len(preorder) + 1).repeat(bounds[1:] - bounds[:-1])


def root_path(piece: Piece, vertex: int) -> Ints:
    """Return the darts of the tree path from the root down to ``vertex``."""
    path = np.empty(piece.depth[vertex], np.int32)
    _climb_to_root(piece, vertex, path)
    return path


@kernel
def _climb_to_root(piece: Piece, vertex: int, path: Ints) -> None:
    """Fill ``path``, which is as long as ``vertex`` is deep, from its last dart to its first."""
    for index in range(len(path) - 1, -1, -1):
        dart_to_parent = piece.start[vertex]
        path[index] = piece.twin[dart_to_parent]
        vertex = piece.head[dart_to_parent]
