"""Copying connected pieces of a plane graph into fresh arrays."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Array, Bools, Index, Ints, group_by, indices, ints, joined
from .._runtime.kernels import kernel
from .faces import trace_faces
from .plane import PlaneGraph, plane_from_darts

UNSEEN, EXCLUDED = -1, -2


class Piece(NamedTuple):
    """A connected plane graph, numbered by a breadth-first search from vertex 0.

    The numbering holds the search tree: the first dart of every other vertex leads to its parent.
    The face of dart 0 is the *root face*.
    """

    start: Ints
    head: Ints
    twin: Ints
    depth: Ints  # vertex -> its distance from vertex 0

    @property
    def graph(self) -> Adjacency:
        return Adjacency(self.start, self.head)

    @property
    def plane(self) -> PlaneGraph:
        return PlaneGraph(self.start, self.head, self.twin)


class Copies(NamedTuple):
    """Pieces that lie one after another in shared arrays."""

    pieces: Piece
    first_slot: Ints  # piece -> its first slot
    first_dart: Ints
    slot: Ints  # vertex of the original -> its slot, negative if it was not copied
    original: Ints  # slot -> vertex of the original

    def piece(self, number: int) -> Piece:
        low, high = self.first_slot[number : number + 2].tolist()
        darts = slice(*self.first_dart[number : number + 2].tolist())
        start, head, twin, depth = self.pieces
        return Piece(
            start[low + number : high + number + 1], head[darts], twin[darts], depth[low:high]
        )

    def originals(self, number: int) -> Ints:
        return self.original[self.first_slot[number] : self.first_slot[number + 1]]

    def holding(self, vertices: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """Yield each piece with two or more of ``vertices``: which ones, and their new names."""
        slots = self.slot[vertices]
        order = ints(slots.argsort())
        slots = slots[order]
        bounds = slots.searchsorted(self.first_slot)
        for number in np.flatnonzero(bounds[1:] - bounds[:-1] > 1).tolist():
            members = slice(bounds[number], bounds[number + 1])
            yield number, order[members], slots[members] - self.first_slot[number]


def copy_pieces(plane: PlaneGraph, roots: Ints, excluded: Ints | Bools | None = None) -> Copies:
    """Copy the components that remain without the ``excluded`` vertices.

    A component is rooted at the corner of the first dart in ``roots`` that leaves one of its
    vertices. It is left out if there is none.
    """
    n, darts = plane.graph.n, len(plane.head)
    most = min(n, len(roots))
    slot = np.full(n, UNSEEN, np.int32)
    if excluded is not None:
        slot[excluded] = EXCLUDED
    pieces = Piece(*(np.empty(size, np.int32) for size in (n + most, darts, darts, n)))
    first_slot, first_dart = np.zeros((2, most + 1), np.int32)
    copies = Copies(pieces, first_slot, first_dart, slot, np.empty(n, np.int32))
    count = _copy(plane, roots, copies, np.empty(darts, np.int32), np.empty(n, Index))
    return copies._replace(first_slot=first_slot[: count + 1], first_dart=first_dart[: count + 1])


@kernel
def _copy(plane: PlaneGraph, roots: Ints, copies: Copies, renamed: Ints, opening: Array) -> int:
    """``opening`` takes, for each slot, the dart that comes first in the copy."""
    start, head, twin = plane.start.view(Index), plane.head.view(Index), plane.twin.view(Index)
    (new_start, new_head, new_twin, depth), first_slot, first_dart, slot, original = copies
    count = done = seen = written = 0
    for root in roots:
        vertex = head[twin[root]]
        if slot[vertex] != UNSEEN:
            continue
        base, dart_base = seen, written
        slot[vertex], original[seen], opening[seen], depth[seen] = seen, vertex, root, 0
        seen += 1
        while done < seen:
            vertex, dart = Index(original[done]), opening[done]
            low, high = start[vertex], start[vertex + 1]
            new_start[done + count] = written - dart_base
            for _ in range(low, high):
                other = head[dart]
                place = slot[other]
                if place == UNSEEN:
                    place = slot[other] = seen
                    original[seen], opening[seen], depth[seen] = other, twin[dart], depth[done] + 1
                    seen += 1
                if place > done:
                    new_head[written], renamed[twin[dart]] = place - base, written
                    written += 1
                elif place >= 0:
                    back = Index(renamed[dart])
                    new_head[written] = place - base
                    new_twin[written], new_twin[back] = back - dart_base, written - dart_base
                    written += 1
                dart = Index(dart + 1) if dart + 1 < high else low
            done += 1
        new_start[done + count] = written - dart_base
        count += 1
        first_slot[count], first_dart[count] = seen, written
    return count


def reroot(plane: PlaneGraph, root: int) -> tuple[Piece, Ints, Ints]:
    """Copy the component of the dart ``root``. Also return the new vertex and dart numbers."""
    copies = copy_pieces(plane, ints([root]))
    piece, tail = copies.piece(0), plane.graph.tails()
    # The copy only turns each rotation, so that the dart to the parent comes first.
    slot = copies.slot[tail]
    leads_up = copies.slot[plane.head] == piece.head[piece.start[np.maximum(slot, 0)]]
    first = np.zeros(len(copies.slot), np.int32)
    first[tail[leads_up]] = np.flatnonzero(leads_up)
    offset = (indices(len(tail)) - first[tail]) % np.diff(plane.start)[tail]
    return piece, copies.slot, piece.start[slot] + offset


def copy_components(plane: PlaneGraph) -> Copies:
    """Copy every component that has an edge, rooted on its largest face."""
    faces = trace_faces(plane)
    lengths = np.diff(faces.start)
    longest = int(lengths.max(initial=0))
    _, order = group_by(longest - lengths, longest + 1)
    return copy_pieces(plane, faces.darts[faces.start[order]])


def darts_into(plane: PlaneGraph, vertices: Ints) -> Ints:
    """List the darts that enter ``vertices``, from the middle of that list outwards."""
    darts = np.empty_like(plane.twin)
    return darts[: _list_darts_into(plane, vertices, darts)]


@kernel
def _list_darts_into(plane: PlaneGraph, vertices: Ints, darts: Ints) -> int:
    start, _, twin = plane
    count = 0
    for step in range(len(vertices)):
        vertex = vertices[len(vertices) // 2 + (step // 2 if step % 2 == 0 else -1 - step // 2)]
        for dart in range(start[vertex], start[vertex + 1]):
            darts[count] = twin[dart]
            count += 1
    return count


def cut_open(piece: Piece, path: Ints) -> Copies:
    """Slit a piece along ``path``, the darts of a tree path from the root.

    The slit joins the root face. From dart 0, that face runs down one copy of the path and back
    up the other.
    """
    n, darts, length = len(piece.depth), len(piece.head), len(path)
    tail = piece.graph.tails()
    copy = joined([n + indices(length), piece.head[path[-1:]]])  # the last vertex stays whole
    for step, (dart, vertex) in enumerate(zip(path.tolist(), tail[path].tolist(), strict=True)):
        tail[dart + 1 : piece.start[vertex + 1]] = n + step
    # The second copy of the path: each edge's downward dart, then its upward one.
    new_tail = np.column_stack([copy[:-1], copy[1:]]).ravel()
    new_twin = darts + (indices(2 * length) ^ 1)
    slit, renamed = plane_from_darts(
        n + length, joined([tail, new_tail]), joined([piece.twin, new_twin])
    )
    return copy_pieces(slit, renamed[darts : darts + 1])
