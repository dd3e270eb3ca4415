r"""The array form of a plane graph, which is known as a rotation system.

A drawing without crossings is described by the order of the edges round each vertex, and needs no
coordinates. Each edge is two opposite *darts*, which are each other's *twin*. A dart leaves its
*tail* and enters its *head*. The *rotation* of a vertex lists the darts that leave it, clockwise.
The darts are numbered by writing down the rotations one after another::

    0 ----- 1        dart    0  1 | 2  3 | 4  5  6 | 7
     \     /         tail    0  0 | 1  1 | 2  2  2 | 3
      \   /          head    1  2 | 0  2 | 0  1  3 | 2
        2            twin    2  4 | 0  5 | 1  3  7 | 6
        |
        3            start   0      2      4         7   8

>>> plane = PlaneGraph(
...     start=ints([0, 2, 4, 7, 8]),
...     head=ints([1, 2, 0, 2, 0, 1, 3, 2]),
...     twin=ints([2, 4, 0, 5, 1, 3, 7, 6]),
... )

The tails are not stored, because a dart's tail is the head of its twin.

>>> plane.head[plane.twin].tolist()
[0, 0, 1, 1, 2, 2, 2, 3]

The *corner* of a dart is the angle at its tail between the dart and the one before it in the
rotation. The corner of dart 5 lies between the darts 4 and 5, inside the triangle. A dart belongs
to the *face* that holds its corner, which is the face on its left. To walk round a face, follow a
dart to its head, and leave by the dart that comes after its twin in the rotation there:

>>> next_on_face = rotated(plane, 1)[plane.twin]
>>> next_on_face.tolist()
[3, 5, 1, 6, 0, 2, 7, 4]

The cycles of this permutation are the faces. Here the darts 1, 5, 2 go round the triangle, and the
darts 0, 3, 6, 7, 4 go round the outside. A face can visit a vertex more than once, as the outside
visits vertex 2, so the code names a point of a face by its corner and not by its vertex. Every
dart is on exactly one face, so tracing all faces takes linear time.
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Adjacency, Ints, group_by, indices, ints
from .._graph.breadth_first import components
from .._runtime.kernels import kernel


class PlaneGraph(NamedTuple):
    """An `Adjacency` that lists the darts of each vertex in their order round it."""

    start: Ints  # the rotation of vertex ``v`` is the darts ``start[v]:start[v + 1]``
    head: Ints  # dart -> the vertex that it enters
    twin: Ints  # dart -> the opposite dart of the same edge

    @property
    def graph(self) -> Adjacency:
        return Adjacency(self.start, self.head)


def plane_from_darts(n: int, tail: Ints, twin: Ints) -> tuple[PlaneGraph, Ints]:
    """Build a plane graph from a list of darts. Also return the new number of each dart.

    The darts that leave one vertex need not be together, but their order is its rotation.
    """
    start, old_dart = group_by(tail, n)
    new_dart = np.empty_like(old_dart)
    new_dart[old_dart] = indices(len(old_dart))
    old_twin = twin[old_dart]
    return PlaneGraph(start, head=tail[old_twin], twin=new_dart[old_twin]), new_dart


def subgraph(plane: PlaneGraph, darts: Ints) -> tuple[PlaneGraph, Ints]:
    """Return the subgraph that ``darts`` form, and the old number of each of its vertices.

    ``darts`` must be sorted, and must include the twin of each. Vertices without a dart are
    dropped. The remaining vertices and darts keep their order, so ``darts[i]`` becomes dart ``i``.
    """
    old_twin = plane.twin[darts]
    old_tail = plane.head[old_twin]
    begins_rotation = np.diff(old_tail, prepend=-1) != 0
    start = ints(np.flatnonzero(np.append(begins_rotation, True)))
    tail = ints(begins_rotation.cumsum() - 1)
    twin = ints(darts.searchsorted(old_twin))
    return PlaneGraph(start, head=tail[twin], twin=twin), old_tail[begins_rotation]


def rotated(plane: PlaneGraph, steps: int) -> Ints:
    """Return for each dart the dart that comes ``steps`` later in the rotation of its tail."""
    degree = np.diff(plane.start)
    first_dart = plane.start[:-1].repeat(degree)
    offset = indices(len(first_dart)) - first_dart
    return first_dart + (offset + steps) % degree.repeat(degree)


class Faces(NamedTuple):
    """All the faces of a plane graph, each as a closed walk."""

    start: Ints  # face ``f`` is the walk ``darts[start[f]:start[f + 1]]``
    darts: Ints  # every dart once, face by face
    of_dart: Ints  # dart -> its face

    def walk(self, face: int) -> Ints:
        """Return the darts of a face, in order."""
        return self.darts[self.start[face] : self.start[face + 1]]


def trace_faces(plane: PlaneGraph) -> Faces:
    """Find all faces. Each component that has an edge gets an outer face to itself."""
    dart_count = len(plane.head)
    faces = Faces(
        start=np.zeros(dart_count + 1, np.int32),
        darts=np.empty(dart_count, np.int32),
        of_dart=np.full(dart_count, -1, np.int32),
    )
    face_count = _trace_faces(plane, faces)
    return faces._replace(start=faces.start[: face_count + 1])


@kernel
def _trace_faces(plane: PlaneGraph, faces: Faces) -> int:
    """Fill ``faces``, whose ``of_dart`` is -1 on entry, and return the number of faces."""
    face_count = 0
    for first in range(len(plane.head)):
        if faces.of_dart[first] < 0:
            walk = faces.darts[faces.start[face_count] :]
            length = _walk_face(plane, first, walk)
            for dart in walk[:length]:
                faces.of_dart[dart] = face_count
            faces.start[face_count + 1] = faces.start[face_count] + length
            face_count += 1
    return face_count


def face_walk(plane: PlaneGraph, first: int) -> Ints:
    """Return the darts of one face in order, starting with the dart ``first``."""
    buffer = np.empty(len(plane.head), np.int32)
    length = _walk_face(plane, first, buffer)
    return buffer[:length].copy()


@kernel
def _walk_face(plane: PlaneGraph, first: int, darts: Ints) -> int:
    """Fill the front of ``darts`` with the face of the dart ``first``, and return its length."""
    length = 0
    dart = first
    while length == 0 or dart != first:
        darts[length] = dart
        length += 1
        vertex = plane.head[dart]
        dart = plane.twin[dart] + 1  # the dart after the twin, in the rotation of ``vertex``
        if dart == plane.start[vertex + 1]:
            dart = plane.start[vertex]
    return length


def genus(plane: PlaneGraph) -> int:
    """Return the genus of the rotations, which is 0 if they describe a drawing in the plane.

    Euler's formula gives it: each component has ``vertices - edges + faces = 2 - 2 * genus``.
    """
    isolated_count = int(np.count_nonzero(np.diff(plane.start) == 0))
    traced_count = len(trace_faces(plane).start) - 1
    face_count = traced_count + isolated_count  # an isolated vertex has a face without darts
    edge_count = len(plane.head) // 2
    component_count, _ = components(plane.graph)
    return (2 * component_count - plane.graph.n + edge_count - face_count) // 2


def rotations_from_links(start: Ints, following: Ints) -> Ints:
    """List the darts of each vertex in order, given the dart that follows each round its tail.

    Exactly as many darts are listed as the vertex has, so the call ends even if ``following`` is
    corrupt. The caller has to check that no dart is listed twice.
    """
    order = np.empty_like(following)
    _follow_links(start, following, order)
    return order


@kernel
def _follow_links(start: Ints, following: Ints, order: Ints) -> None:
    """Fill each vertex's range of ``order`` with its first dart and those that follow it."""
    for vertex in range(len(start) - 1):
        dart = start[vertex]
        for index in range(start[vertex], start[vertex + 1]):
            order[index] = dart
            dart = following[dart]
