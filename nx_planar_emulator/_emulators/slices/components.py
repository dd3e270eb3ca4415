"""Appendix A.1 of the paper: the component tree, which cuts a connected plane graph into slices.

The *radial graph* joins each face to the vertices on it, by one edge through each corner. A
breadth-first search of it from the outer face peels the graph like an onion. The *level* of a face
is the number of vertices on its search path.

A *component* is a maximal set of faces of some level or more that are connected across edges. Its
*boundary* is a simple cycle. Components nest, and so form a tree. Only every ``width``-th level is
used. A *slice* is what a component has outside its children, and those children are its *holes*::

    +---------------------------------+
    |  slice 0                        |      The component of slice 1 consists of the
    |   +-------------+   +-------+   |      slices 1 and 2. Slice 0 has the holes 1
    |   | 1  +-----+  |   |   3   |   |      and 3, and slice 1 has the hole 2.
    |   |    |  2  |  |   +-------+   |
    |   |    +-----+  |               |      `ComponentTree.end` is [4, 3, 3, 4].
    |   +-------------+               |
    +---------------------------------+

This has two uses. A slice is only ``width`` levels thick, so it has separators of O(width) vertices
(see ``regions.py``). And an edge is on a boundary of at most one level, so for the best of the
``width`` choices of levels, all boundaries together have at most ``edges / width`` edges.

The cost is that of one search and one pass of union-find over the faces.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, group_by, indices, ints, joined
from ..._planar.pieces import copy_pieces
from ..._planar.plane import Faces, PlaneGraph, plane_from_darts
from ..._planar.tour import euler_tour, preorder
from ..._runtime.kernels import allocating_kernel, kernel


class RadialTree(NamedTuple):
    """A breadth-first search tree of the radial graph."""

    level: Ints  # face -> the number of vertices on its path from the root face
    parent_face: Ints  # vertex -> the face from which it was reached
    uses_corner: Bools  # dart -> whether the tree runs through its corner


class ComponentTree(NamedTuple):
    """The slices, numbered in preorder. A component and its boundary have their slice's number."""

    end: Ints  # the component of slice ``s`` consists of the slices ``s:end[s]``
    of_dart: Ints  # dart -> the slice of its face
    of_vertex: Ints  # vertex -> the outermost slice that it is in
    dart_start: Ints  # the faces of slice ``s`` have ``darts[dart_start[s]:dart_start[s + 1]]``
    darts: Ints  # every dart once, slice by slice

    def holes(self, component: int) -> list[int]:
        """Return the children of a component, in rising order."""
        children = []
        child = component + 1
        while child < self.end[component]:
            children.append(child)
            child = int(self.end[child])
        return children

    def dart_range(self, component: int) -> tuple[int, int]:
        """Return the range of ``darts`` that a component has, with all that is inside its holes."""
        return int(self.dart_start[component]), int(self.dart_start[self.end[component]])

    def size(self, component: int) -> int:
        """Count the darts of a component."""
        first, end = self.dart_range(component)
        return end - first


class _Bands(NamedTuple):
    """The faces, grouped into *bands* of ``width`` levels. Each slice lies within one band."""

    of_face: Ints  # face -> its band; band 0 is the outermost
    start: Ints  # band ``b`` has ``faces[start[b]:start[b + 1]]``
    faces: Ints  # every face once, band by band


def radial_search(plane: PlaneGraph, faces: Faces, root: int) -> RadialTree:
    """Search the radial graph of a connected graph breadth first, from the dart ``root``'s face."""
    tree = RadialTree(
        level=np.full(len(faces.start) - 1, -1, np.int32),
        parent_face=np.full(plane.graph.n, -1, np.int32),
        uses_corner=np.zeros(len(plane.head), np.bool_),
    )
    _search_radially(plane, faces, root, tree)
    return tree


@allocating_kernel
def _search_radially(plane: PlaneGraph, faces: Faces, root: int, tree: RadialTree) -> None:
    """Fill ``tree``, in which -1 marks the faces and vertices that have not been reached.

    Only faces are queued, since a vertex is expanded as soon as it is reached. The graph is
    connected, so every face enters the queue before the loop comes to its index.
    """
    start, head, twin = plane
    face_start, darts, face_of_dart = faces
    level, parent_face, uses_corner = tree
    queue = np.empty(len(level), np.int32)
    queue[0] = face_of_dart[root]
    level[face_of_dart[root]] = 0
    queue_end = 1
    for face in queue:
        for corner in darts[face_start[face] : face_start[face + 1]]:
            vertex = head[twin[corner]]
            if parent_face[vertex] >= 0:
                continue
            parent_face[vertex] = face
            uses_corner[corner] = True
            for dart in range(start[vertex], start[vertex + 1]):
                next_face = face_of_dart[dart]
                if level[next_face] < 0:
                    level[next_face] = level[face] + 1
                    uses_corner[dart] = True
                    queue[queue_end] = next_face
                    queue_end += 1


def component_tree(plane: PlaneGraph, faces: Faces, width: int) -> ComponentTree:
    """Cut a connected graph into slices of ``width`` levels. The face of dart 0 is outermost."""
    radial_tree = radial_search(plane, faces, 0)
    bands = _bands_with_shortest_boundaries(plane, faces, radial_tree.level, width)

    slice_of_face = np.full_like(bands.of_face, -1)
    parent_slice = np.full_like(bands.of_face, -1)
    slice_count = _unite_faces(faces, plane.twin, bands, slice_of_face, parent_slice)

    inner = indices(slice_count - 1)  # the slices were numbered from the inside out
    number, end = preorder_ranges(inner, parent_slice[inner], root=slice_count - 1)
    slice_of_face = number[slice_of_face]
    slice_of_dart = slice_of_face[faces.of_dart]
    slice_of_vertex = slice_of_face[radial_tree.parent_face]
    dart_start, darts = group_by(slice_of_dart, slice_count)
    return ComponentTree(end, slice_of_dart, slice_of_vertex, dart_start, darts)


def _bands_with_shortest_boundaries(
    plane: PlaneGraph, faces: Faces, level: Ints, width: int
) -> _Bands:
    """End a band at every ``width``-th level, at the offset that leaves fewest boundary edges."""
    width = min(width, int(level.max()) + 1)
    level_of_dart = level[faces.of_dart]
    # The levels of an edge's two faces differ by at most 1, since the faces share a vertex.
    outer_levels = level_of_dart[level_of_dart > level_of_dart[plane.twin]] - 1
    edges_by_offset = np.bincount(outer_levels % width, minlength=width)
    last_level_of_band_0 = int(edges_by_offset.argmin())
    band_of_face = (level + (width - 1 - last_level_of_band_0)) // width
    start, faces_by_band = group_by(band_of_face, int(band_of_face.max()) + 1)
    return _Bands(band_of_face, start, faces_by_band)


@kernel
def _find(leader: Ints, face: int) -> int:
    """Return the representative of a face's set in a union-find forest, and halve its path."""
    while leader[face] != face:
        leader[face] = leader[leader[face]]
        face = leader[face]
    return face


@allocating_kernel
def _unite_faces(
    faces: Faces, twin: Ints, bands: _Bands, slice_of_face: Ints, parent_slice: Ints
) -> int:
    """Fill ``slice_of_face`` and ``parent_slice``, both -1 on entry. Return the number of slices.

    The bands are added to a union-find forest from the innermost out. After each band, the sets are
    the components of that band, so each set gives one new slice. The slices of the band before are
    the holes of those that now hold them.
    """
    face_start, darts, face_of_dart = faces
    leader = np.arange(len(slice_of_face)).astype(np.int32)
    face_of_slice = np.empty_like(slice_of_face)  # any one of its faces
    slice_count = 0
    first_hole = 0
    for band in range(len(bands.start) - 2, -1, -1):
        band_faces = bands.faces[bands.start[band] : bands.start[band + 1]]
        # The unions keep a face of this band as the representative, which has no slice yet.
        for face in band_faces:
            for dart in darts[face_start[face] : face_start[face + 1]]:
                neighbour = face_of_dart[twin[dart]]
                if bands.of_face[neighbour] >= band:
                    leader[_find(leader, neighbour)] = _find(leader, face)

        end_of_holes = slice_count
        for face in band_faces:
            representative = _find(leader, face)
            if slice_of_face[representative] < 0:
                slice_of_face[representative] = slice_count
                face_of_slice[slice_count] = face
                slice_count += 1
            slice_of_face[face] = slice_of_face[representative]

        for hole in range(first_hole, end_of_holes):
            parent_slice[hole] = slice_of_face[_find(leader, face_of_slice[hole])]
        first_hole = end_of_holes
    return slice_count


def preorder_ranges(u: Ints, v: Ints, root: int) -> tuple[Ints, Ints]:
    """Number in preorder the tree whose edge ``i`` joins ``u[i]`` and ``v[i]``.

    Return the new number of each node, and an array ``end`` such that the subtree of the node with
    the new number ``i`` has the numbers ``i:end[i]``.
    """
    n = len(u) + 1
    if n == 1:
        return ints([0]), ints([1])
    # A tree is a plane graph whatever its rotations are, so it has an Euler tour.
    plane, _ = plane_from_darts(n, joined([u, v]), twin=np.roll(indices(2 * len(u)), len(u)))
    copies = copy_pieces(plane, roots=plane.start[[root]])
    tree = copies.piece(0)
    tour = euler_tour(tree)
    number = preorder(tree, tour, indices(n))
    end = np.full(n, n, np.int32)
    end[number[1:]] = tour.clock[tree.start[1:-1]]  # the clocks of the darts to the parents
    return number[copies.slot], end
