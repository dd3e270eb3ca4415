"""The faces of a plane graph, and the check that given rotations are those of a plane graph.

A face is the closed walk that starts on any dart and always takes the dart after the twin, as
``plane.py`` shows. Every dart is on exactly one face, so tracing all faces takes linear time.
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Ints
from .._graph.breadth_first import components
from .._runtime.kernels import kernel
from .plane import PlaneGraph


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
