"""Choosing a separator: a few vertices whose removal splits the terminals of a piece evenly.

A piece comes with a breadth-first tree, whose paths towards the root are shortest paths. Take two
corners of one face. (A *corner* is the angle between two consecutive darts of a vertex.) The tree
path between them and a line across the face form a closed curve, which no edge crosses. So the path
is a separator, as in the planar separator theorem of Lipton and Tarjan. The Euler tour of the tree
is on one side of the curve exactly while it is between the two corners. One subtraction therefore
counts the terminals on that side.

There are three kinds of separator:

1. One tree path from the root to the root face. Its distances are the cheapest to measure.
2. Two tree paths that end on any one face. They balance the terminals where the first kind cannot.
3. One level of the tree. That is best where all paths across the piece are long, as in a tube.

The choice affects only the time and the size of the labels. Any separator gives exact distances.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Floats, Ints, indices, ints, joined
from ..._planar.pieces import Piece
from ..._planar.plane import face_walk
from ..._planar.tour import ROOT_FACE, Tour, count_before, preorder, root_path

#: Up to this many vertices, one search from each is cheaper than a slide (see ``tables.py``).
FEW_VERTICES = 3
#: If a single path leaves this share of the terminals on its smaller side, two are not tried.
WELL_BALANCED = 0.2
#: Cutting a piece open along two paths costs as much as measuring from this many vertices.
SLIT_COST = 10
#: A table may have this many entries for each dart of its piece, and `SMALL_TABLE` more.
TABLE_PER_DART = 4
SMALL_TABLE = 2**20

#: The ``corner`` of a separator that is not a single path to the root face.
NO_CORNER = -1


class Separator(NamedTuple):
    """Shortest paths, each of which runs down the search tree. A lone vertex is a path too.

    This separator consists of the paths 0 - 2 - 5 and 3 - 7:

    >>> separator = Separator(np.int32([0, 2, 5, 3, 7]), np.bool_([0, 1, 1, 0, 1]))
    >>> [separator.vertices[path].tolist() for path in separator.paths()]
    [[0, 2, 5], [3, 7]]
    """

    vertices: Ints  # one path after another
    continues: Bools  # index in ``vertices`` -> whether it is on the same path as the one before
    corner: int = NO_CORNER  # for a single path that ends on the root face, that corner's dart

    def paths(self) -> list[slice]:
        """Return the range that each path takes in ``vertices``."""
        bounds = [*np.flatnonzero(~self.continues).tolist(), len(self.vertices)]
        return [slice(start, end) for start, end in pairwise(bounds)]

    @property
    def needs_slide(self) -> bool:
        """Whether to measure distances by sliding along the paths, not by a search per vertex."""
        return len(self.vertices) > FEW_VERTICES and bool(self.continues.any())


def choose_separator(piece: Piece, tour: Tour, terminals: Ints) -> Separator:
    """Return a separator that splits two or more terminals about evenly."""
    # For each time on the tour's clock, this counts the terminals that the tour has passed.
    passed_at = count_before(preorder(piece, tour, terminals), len(piece.depth))
    paths = _across_root_face(piece, tour, passed_at) or _through_any_face(piece, tour, passed_at)
    # A level takes a search from each of its vertices. Paths take few slides, but a large table.
    size = len(paths.vertices)
    table_entries = size * len(terminals) + min(size**2, most_table_entries(piece))
    searches = table_entries / len(piece.head)
    if paths.needs_slide and paths.corner == NO_CORNER:
        searches += SLIT_COST
    if searches <= 1:  # no level is that thin
        return paths
    level = _thin_level(piece, terminals)
    return level if len(level.vertices) < searches else paths


def most_table_entries(piece: Piece) -> int:
    """Return the limit for a table of distances among separator vertices. It is linear in size."""
    return TABLE_PER_DART * len(piece.head) + SMALL_TABLE


def _from_paths(paths: list[Ints], corner: int = NO_CORNER) -> Separator:
    """Return the separator that consists of ``paths``."""
    continues = [indices(len(path)) > 0 for path in paths]
    return Separator(joined(paths), np.concatenate(continues), corner)


def _path_to(piece: Piece, corner: int) -> Ints:
    """Return the vertices of the tree path from the root, vertex 0, to the one at ``corner``."""
    vertex = int(piece.head[piece.twin[corner]])
    return joined([np.zeros(1, np.int32), piece.head[root_path(piece, vertex)]])


def _merit(piece: Piece, share: Floats, length: Ints) -> Floats:
    """Rate curves that have these lengths, and leave these shares of the terminals on one side."""
    # Without the square root, nipping off a few terminals would always look best.
    return (share * (1 - share)) ** 2 / (length + math.sqrt(len(piece.depth)))


def _across_root_face(piece: Piece, tour: Tour, passed_at: Ints) -> Separator | None:
    """Find a single tree path from the root to the root face, or None if none is well balanced."""
    corners = face_walk(piece.plane, 0)
    share = passed_at[tour.clock[corners]] / passed_at[-1]
    length = piece.depth[piece.head[piece.twin[corners]]]
    best = _merit(piece, share, length).argmax()
    if min(share[best], 1 - share[best]) < WELL_BALANCED:
        return None
    corner = int(corners[best])
    return _from_paths([_path_to(piece, corner)], corner)


def _through_any_face(piece: Piece, tour: Tour, passed_at: Ints) -> Separator:
    """Find two tree paths that lead from a common ancestor to two corners of one face.

    Only pairs of corners with about a quarter of the terminals on each side count. The separator
    theorem promises a third, so there is a choice, and short paths are preferred.
    """
    total = int(passed_at[-1])
    quarter = total // 4
    # The tour passes all corners of a face between its two crossings of the face's cotree edge.
    way_out = tour.cotree.dart
    passed_within = passed_at[tour.clock[way_out]] - passed_at[tour.clock[piece.twin[way_out]]]
    passed_within[ROOT_FACE] = total
    corners = np.flatnonzero((passed_within >= quarter)[tour.face])

    # Two keys of one face differ by the terminals between their corners, and two of different faces
    # by more than the total. Of corners with the same key, the first is nearest to the root.
    keys = tour.face[corners].astype(np.int64) * (2 * total + 1) + passed_at[tour.clock[corners]]
    keys, first = np.unique(keys, return_index=True)
    corners = corners[first]

    # Each corner is paired with the two later ones that come closest to halving the terminals.
    halfway = keys.searchsorted(keys + total // 2)
    near = np.tile(indices(len(keys)), 2)
    far = np.concatenate([halfway - 1, np.minimum(halfway, len(keys) - 1)])
    between = keys[far] - keys[near]
    depth = piece.depth[piece.head[piece.twin[corners]]]
    merit = _merit(piece, between / total, depth[near] + depth[far])
    best = np.where(np.minimum(between, total - between) >= quarter, merit, -1).argmax()

    paths = [_path_to(piece, corners[near[best]]), _path_to(piece, corners[far[best]])]
    shorter, longer = sorted(paths, key=len)
    # Both paths begin at the root. Of their common part, only the last vertex is on the curve.
    common = int(np.count_nonzero(longer[: len(shorter)] == shorter))
    return _from_paths([longer[common - 1 :], shorter[common:]])


def _thin_level(piece: Piece, terminals: Ints) -> Separator:
    """Find the narrowest level in the middle third of the terminals. No edge skips a level."""
    depths = np.sort(piece.depth[terminals])
    third = len(depths) // 3
    levels = ints(np.arange(depths[third], depths[-1 - third] + 2))
    # A piece is numbered in breadth-first order, so a level is a range of vertices.
    level_start = piece.depth.searchsorted(levels)
    thinnest = np.diff(level_start).argmin()
    vertices = ints(np.arange(level_start[thinnest], level_start[thinnest + 1]))
    return Separator(vertices, continues=np.zeros(len(vertices), np.bool_))
