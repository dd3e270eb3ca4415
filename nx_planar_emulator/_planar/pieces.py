"""Pieces: connected parts of a plane graph, copied into fresh arrays.

The algorithms on plane graphs remove a separator and recurse on the components that remain. Each
component is copied by a breadth-first search, in linear time. The copy numbers the vertices as the
search finds them, and turns each rotation so that the dart to the parent comes first. So a piece
holds a shortest-path tree without an array for it: the parent of ``v`` is ``head[start[v]]``.

Here vertex 0 is removed from the example of ``plane.py``. What remains is the path 1 - 2 - 3, which
is rooted at dart 7, from vertex 3 to vertex 2.

>>> plane = PlaneGraph(
...     start=ints([0, 2, 4, 7, 8]),
...     head=ints([1, 2, 0, 2, 0, 1, 3, 2]),
...     twin=ints([2, 4, 0, 5, 1, 3, 7, 6]),
... )
>>> copies = copy_pieces(plane, roots=ints([7]), excluded=ints([0]))
>>> copies.originals(0).tolist()
[3, 2, 1]
>>> piece = copies.piece(0)
>>> piece.start.tolist(), piece.head.tolist(), piece.depth.tolist()
([0, 1, 3, 4], [1, 0, 2, 1], [0, 1, 2])
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._graph.arrays import (
    Adjacency,
    Array,
    Bools,
    Index,
    Ints,
    group_by,
    indices,
    ints,
    joined,
    joined_ranges,
)
from .._runtime.kernels import kernel
from .plane import PlaneGraph, plane_from_darts, trace_faces

# The values of `Copies.slot` for a vertex that has no copy.
UNSEEN = -1
EXCLUDED = -2


class Piece(NamedTuple):
    """A connected plane graph, numbered by a breadth-first search from vertex 0, its *root*.

    The first dart of every other vertex leads to its parent in the search tree. The face of dart 0
    is the *root face*.
    """

    start: Ints  # the rotation of vertex ``v`` is the darts ``start[v]:start[v + 1]``
    head: Ints  # dart -> the vertex that it enters
    twin: Ints  # dart -> the opposite dart of the same edge
    depth: Ints  # vertex -> its distance from the root

    @property
    def graph(self) -> Adjacency:
        return Adjacency(self.start, self.head)

    @property
    def plane(self) -> PlaneGraph:
        return PlaneGraph(self.start, self.head, self.twin)


class Copies(NamedTuple):
    """Pieces that lie one after another in shared arrays.

    A *slot* is the index of a vertex in the shared arrays. The values in those arrays count from 0
    in each piece, so a piece is a view and needs no renumbering.
    """

    pieces: Piece  # the shared arrays; in ``start``, each piece has one entry more than vertices
    first_slot: Ints  # piece ``p`` has the slots ``first_slot[p]:first_slot[p + 1]``
    first_dart: Ints  # and the darts ``first_dart[p]:first_dart[p + 1]``
    slot: Ints  # vertex of the original -> its slot, negative if it was not copied
    original: Ints  # slot -> vertex of the original
    copy_of_twin: Ints  # copied dart of the original -> the index of its twin in the shared arrays

    def piece(self, number: int) -> Piece:
        """Return one piece, as views of the shared arrays."""
        first_slot, end_slot = self.first_slot[number : number + 2].tolist()
        first_dart, end_dart = self.first_dart[number : number + 2].tolist()
        return Piece(
            start=self.pieces.start[first_slot + number : end_slot + number + 1],
            head=self.pieces.head[first_dart:end_dart],
            twin=self.pieces.twin[first_dart:end_dart],
            depth=self.pieces.depth[first_slot:end_slot],
        )

    def originals(self, number: int) -> Ints:
        """Return the number in the original graph of each vertex of one piece."""
        return self.original[self.first_slot[number] : self.first_slot[number + 1]]

    def holding(self, vertices: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """Yield a triple for each piece that holds two or more of the original's ``vertices``.

        The triple is the piece's number, the indices in ``vertices`` of those that it holds, and
        their numbers within the piece.
        """
        slots = self.slot[vertices]
        order = ints(slots.argsort())
        slots = slots[order]
        bounds = slots.searchsorted(self.first_slot)
        for number in np.flatnonzero(bounds[1:] - bounds[:-1] > 1).tolist():
            members = slice(bounds[number], bounds[number + 1])
            yield number, order[members], slots[members] - self.first_slot[number]


def copy_pieces(plane: PlaneGraph, roots: Ints, excluded: Ints | Bools | None = None) -> Copies:
    """Copy the components that remain without the ``excluded`` vertices.

    ``roots`` lists darts. The first of them that leaves a vertex of a component makes that vertex
    the root, and the face at its corner the root face. A component without such a dart is left out.
    """
    n = plane.graph.n
    dart_count = len(plane.head)
    most_pieces = min(n, len(roots))
    pieces = Piece(
        start=np.empty(n + most_pieces, np.int32),
        head=np.empty(dart_count, np.int32),
        twin=np.empty(dart_count, np.int32),
        depth=np.empty(n, np.int32),
    )
    copies = Copies(
        pieces,
        first_slot=np.zeros(most_pieces + 1, np.int32),
        first_dart=np.zeros(most_pieces + 1, np.int32),
        slot=np.full(n, UNSEEN, np.int32),
        original=np.empty(n, np.int32),
        copy_of_twin=np.empty(dart_count, np.int32),
    )
    if excluded is not None:
        copies.slot[excluded] = EXCLUDED
    leading_dart = np.empty(n, Index)
    count = _copy_by_search(plane, roots, copies, leading_dart)
    return copies._replace(
        first_slot=copies.first_slot[: count + 1], first_dart=copies.first_dart[: count + 1]
    )


@kernel
def _copy_by_search(plane: PlaneGraph, roots: Ints, copies: Copies, leading_dart: Array) -> int:
    """Fill ``copies`` by one breadth-first search for each piece, and return the number of pieces.

    The slots are the search's queue, and a vertex's darts are copied when it leaves the queue. The
    two darts of an edge become twins when the later one is copied, as both numbers are then known.
    The scratch array ``leading_dart`` maps a slot to the original of its first dart.
    """
    start = plane.start.view(Index)
    head = plane.head.view(Index)
    twin = plane.twin.view(Index)
    new_start, new_head, new_twin, depth = copies.pieces
    slot = copies.slot
    original = copies.original

    piece_count = 0
    current_slot = 0  # the front of the queue
    free_slot = 0  # the end of the queue
    cursor = 0  # the index of the next dart in the shared arrays
    for root_dart in roots:
        vertex = head[twin[root_dart]]
        if slot[vertex] != UNSEEN:
            continue
        slot_offset = free_slot
        dart_offset = cursor
        slot[vertex] = free_slot
        original[free_slot] = vertex
        leading_dart[free_slot] = root_dart
        depth[free_slot] = 0
        free_slot += 1

        while current_slot < free_slot:
            vertex = Index(original[current_slot])
            dart = leading_dart[current_slot]
            rotation_start = start[vertex]
            rotation_end = start[vertex + 1]
            new_start[current_slot + piece_count] = cursor - dart_offset
            for _ in range(rotation_start, rotation_end):
                neighbour = head[dart]
                neighbour_slot = slot[neighbour]
                if neighbour_slot == UNSEEN:
                    neighbour_slot = free_slot
                    slot[neighbour] = free_slot
                    original[free_slot] = neighbour
                    leading_dart[free_slot] = twin[dart]
                    depth[free_slot] = depth[current_slot] + 1
                    free_slot += 1
                if neighbour_slot != EXCLUDED:
                    new_head[cursor] = neighbour_slot - slot_offset
                    copies.copy_of_twin[twin[dart]] = cursor
                    if neighbour_slot < current_slot:  # so the twin has a copy already
                        back = Index(copies.copy_of_twin[dart])
                        new_twin[cursor] = back - dart_offset
                        new_twin[back] = cursor - dart_offset
                    cursor += 1
                dart = Index(dart + 1) if dart + 1 < rotation_end else rotation_start
            current_slot += 1

        new_start[current_slot + piece_count] = cursor - dart_offset
        piece_count += 1
        copies.first_slot[piece_count] = free_slot
        copies.first_dart[piece_count] = cursor
    return piece_count


def copy_components(plane: PlaneGraph) -> Copies:
    """Copy every component that has an edge, with its longest face as the root face."""
    faces = trace_faces(plane)
    lengths = np.diff(faces.start)
    longest = int(lengths.max(initial=0))
    _, longest_first = group_by(longest - lengths, longest + 1)
    return copy_pieces(plane, roots=faces.darts[faces.start[longest_first]])


def darts_into(plane: PlaneGraph, vertices: Ints) -> Ints:
    """List the darts that enter ``vertices``, from the middle of that list outwards.

    As the ``roots`` of `copy_pieces`, these darts root each piece beside the middle of a removed
    separator, on the face that its removal has opened.
    """
    from_middle = abs(indices(len(vertices)) - len(vertices) // 2)
    vertices = vertices[from_middle.argsort(kind="stable")]
    degree = plane.start[vertices + 1] - plane.start[vertices]
    return plane.twin[joined_ranges(plane.start[vertices], degree)]


def cut_open(piece: Piece, path: Ints) -> Copies:
    """Slit a piece along ``path``, the darts of a tree path from the root, as with scissors.

    Each edge of the path is doubled, and so is each of its vertices but the last. The slit becomes
    part of the root face, which from dart 0 runs down one copy of the path and back up the other.
    The result has one piece. Its ``slot`` lists the old vertices first, and then their doubles.
    """
    n = len(piece.depth)
    dart_count = len(piece.head)
    length = len(path)

    # At each vertex of the path, the double takes over the darts that come after the path's dart.
    tail = piece.graph.tails()
    for index, (dart, vertex) in enumerate(zip(path.tolist(), tail[path].tolist(), strict=True)):
        tail[dart + 1 : piece.start[vertex + 1]] = n + index

    # The doubled edges are appended as pairs of darts: the downward one, and then the upward one.
    doubled_path = joined([n + indices(length), piece.head[path[-1:]]])
    added_tail = np.column_stack([doubled_path[:-1], doubled_path[1:]]).ravel()
    downward = dart_count + 2 * indices(length)
    added_twin = np.column_stack([downward + 1, downward]).ravel()

    slit, new_dart = plane_from_darts(
        n + length, joined([tail, added_tail]), joined([piece.twin, added_twin])
    )
    return copy_pieces(slit, roots=new_dart[downward[:1]])
