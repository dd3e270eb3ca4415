"""Radial levels, and the component tree that cuts a connected plane graph into slices.

A search of the radial graph steps from a face to its vertices and on to their faces. A *component*
is a set of faces of some level or more, joined across edges; its boundary is a simple cycle. Using
only every ``width``-th level, a *slice* is what a component has outside its children, its *holes*.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, group_by, indices, ints
from ..._planar.faces import Faces
from ..._planar.plane import PlaneGraph
from ..._runtime.kernels import allocating_kernel


class RadialTree(NamedTuple):
    level: Ints  # face -> the number of vertices on its path from the root face
    parent_face: Ints  # vertex -> the face from which it was reached
    uses_corner: Bools  # dart -> whether the tree runs through its corner


class ComponentTree(NamedTuple):
    """Slices in preorder: the component of slice ``s`` is made of the slices ``s:end[s]``."""

    end: Ints
    of_dart: Ints  # dart -> the slice of its face
    of_vertex: Ints  # vertex -> the outermost slice that it is in
    dart_start: Ints  # slice ``s`` has ``darts[dart_start[s]:dart_start[s + 1]]``
    darts: Ints

    def holes(self, slice_: int) -> list[int]:
        found, child = [], slice_ + 1
        while child < self.end[slice_]:
            found.append(child)
            child = int(self.end[child])
        return found

    def size(self, slice_: int) -> int:
        """Count the darts of a component."""
        return int(self.dart_start[self.end[slice_]] - self.dart_start[slice_])


def radial_search(plane: PlaneGraph, faces: Faces, root: int) -> RadialTree:
    """Search the radial graph breadth first, from the face of the dart ``root``."""
    level, parent_face = (np.full(len(s) - 1, -1, np.int32) for s in (faces.start, plane.start))
    tree = RadialTree(level, parent_face, np.zeros(len(plane.head), np.bool_))
    _search_radially(plane, faces, root, tree)
    return tree


@allocating_kernel
def _search_radially(plane: PlaneGraph, faces: Faces, root: int, tree: RadialTree) -> None:
    start, head, twin = plane
    face_start, darts, face_of = faces
    level, parent_face, uses_corner = tree
    queue = np.empty(len(level), np.int32)
    queue[0], level[face_of[root]] = face_of[root], 0
    seen = 1
    for face in queue:
        for corner in darts[face_start[face] : face_start[face + 1]]:
            vertex = head[twin[corner]]
            if parent_face[vertex] >= 0:
                continue
            parent_face[vertex], uses_corner[corner] = face, True
            for dart in range(start[vertex], start[vertex + 1]):
                if level[face_of[dart]] < 0:
                    level[face_of[dart]], uses_corner[dart] = level[face] + 1, True
                    queue[seen] = face_of[dart]
                    seen += 1


def component_tree(plane: PlaneGraph, faces: Faces, width: int) -> ComponentTree:
    """Cut at every ``width``-th level from the face of dart 0, with the shortest boundaries."""
    level, parent_face, _ = radial_search(plane, faces, 0)
    width = min(width, int(level.max()) + 1)
    own = level[faces.of_dart]
    inward = own[own > own[plane.twin]]  # a boundary edge of that level, seen from inside
    offset = int(np.bincount((inward - 1) % width, minlength=width).argmin())
    band = (level + (width - 1 - offset)) // width
    band_start, by_band = group_by(band, int(band.max()) + 1)
    slice_of, parent = np.full_like(band, -1), np.full_like(band, -1)
    parent = parent[: _join_faces(faces, plane.twin, band, band_start, by_band, slice_of, parent)]
    place, end = preorder_ranges(indices(len(parent))[::-1].copy(), parent)
    of_face = place[slice_of]
    of_dart = of_face[faces.of_dart]
    return ComponentTree(end, of_dart, of_face[parent_face], *group_by(of_dart, len(end)))


@allocating_kernel
def _join_faces(
    faces: Faces,
    twin: Ints,
    band: Ints,
    band_start: Ints,
    by_band: Ints,
    slice_of: Ints,
    parent: Ints,
) -> int:
    """Unite faces from the deepest band out. Find each face's slice, and count the slices."""
    face_start, darts, face_of = faces
    leader = np.arange(len(band)).astype(np.int32)
    sample = np.empty_like(band)  # slice -> one of its faces
    count = orphan = 0

    def find(face: int) -> int:
        while leader[face] != face:
            leader[face] = leader[leader[face]]
            face = leader[face]
        return face

    for depth in range(len(band_start) - 2, -1, -1):
        members = by_band[band_start[depth] : band_start[depth + 1]]
        for face in members:  # a face of this band becomes the leader of all that it touches
            for dart in darts[face_start[face] : face_start[face + 1]]:
                if band[face_of[twin[dart]]] >= depth:
                    leader[find(face_of[twin[dart]])] = find(face)
        deeper = count
        for face in members:
            if slice_of[find(face)] < 0:
                slice_of[find(face)], sample[count] = count, face
                count += 1
            slice_of[face] = slice_of[find(face)]
        for child in range(orphan, deeper):
            parent[child] = slice_of[find(sample[child])]
        orphan = deeper
    return count


def preorder_ranges(top_down: Ints, parent: Ints) -> tuple[Ints, Ints]:
    """Return each tree node's place in preorder, and for each place the end of its subtree."""
    place, end = np.zeros_like(parent), np.empty_like(parent)
    _number_subtrees(ints(top_down), parent, place, end)
    return place, end


@allocating_kernel
def _number_subtrees(top_down: Ints, parent: Ints, place: Ints, end: Ints) -> None:
    size, free = np.ones_like(parent), np.ones_like(parent)
    for rank in range(len(parent) - 1, 0, -1):
        size[parent[top_down[rank]]] += size[top_down[rank]]
    end[0] = len(parent)
    for node in top_down[1:]:
        place[node] = free[parent[node]]
        free[node], end[place[node]] = place[node] + 1, place[node] + size[node]
        free[parent[node]] += size[node]
