r"""Multiple-source shortest paths (MSSP): distances from all the vertices of one face.

One search from each vertex of a face costs O(n) for each of them. A *slide* instead moves a single
source along the face, an edge at a time, and repairs one shortest-path tree as it goes. `slide`
records what changes, and `min_distances_into` reads the distances from that record. Every edge has
length 1. ``plane.py`` explains darts and faces, and ``tour.py`` the cotree.

The source can also move down a shortest path, such as a separator. The explanation here is for a
face, and `slide` says why a shortest path is the same case.

Slacks
------
With ``d`` the distance from the source, the *slack* of a dart is ``1 + d(tail) - d(head)``. It is
0, 1 or 2, and the slacks of two twins add up to 2. A dart is *tight* if its slack is 0. A spanning
tree is a shortest-path tree exactly if

    every tree dart that points away from the source is tight, and no slack is negative.

This is the invariant. A slide stores no distances, since nearly all of them change with each move.
It stores the tree, the *cotree* (the other edges, which form a spanning tree of the faces), and the
slack of one dart of each cotree edge. Few of these change.

One move
--------
Let the source move from ``s`` to its neighbour ``t``. The edge between them is the only shortest
path to ``t``, so it is in the tree. Without it the tree falls into two parts: the *near* part,
which hangs from ``t``, and the *far* part, which hangs from ``s``.

Think of the source as a point that travels along the edge, half of the way at a time. In each half,
the near part comes closer by 1/2 and the far part recedes by 1/2. So the slack of each dart from
near to far falls by 1, and that of its twin grows by 1. All other slacks stay as they are.

In a plane graph those darts are found without a search. A closed curve round the near part crosses
exactly the edges between near and far, passing from face to face. Only the edge from ``s`` to ``t``
is in the tree, and it has the *root face*, along which the source moves, on one side. So the other
edges are the cotree path from the face on its other side up to the root face: the *cut path*.

A tight dart on the cut path would break the invariant, since its slack would become -1. So before
the slacks change, a *pivot* puts that dart into the tree. Its head and the head's subtree join the
near part at the same distance as before, and the edge to the head's old parent goes into the
cotree. The path is climbed from the source's end, so the tight dart farthest from the root face
pivots first. Once the whole cut path is free of tight darts, its slacks are lowered.

Cost
----
While the source goes once round the face, the slack of a dart falls during one stretch and grows
during the other: if the sources that are closer to its tail alternated with those closer to its
head, their shortest paths would have to cross. A slack therefore falls at most twice, which bounds
the record and the total length of the cut paths by twice the number of darts. With this order of
pivots the whole slide takes O(n) time. `min_distances_into` adds O(1) for each distance.

Example
-------
The source moves along dart 0, from vertex 0 to vertex 1. Tree edges are drawn double::

    0 ===== 1         0 ===== 1        dart    0  1 | 2  3 | 4  5  6 | 7
    \\     /           \     //        tail    0  0 | 1  1 | 2  2  2 | 3
     \\   /             \   //         head    1  2 | 0  2 | 0  1  3 | 2
        2                 2
       ||                ||            slack before    0  0 | 2  1 | 2  1  0 | 2
        3                 3            slack halfway   1  0 | 1  0 | 2  2  0 | 2
     before             after          slack after     2  1 | 0  0 | 1  2  0 | 2

At first the near part is vertex 1 alone, and the darts 3 and 2 leave it. That makes dart 3 tight,
so it pivots halfway and takes the vertices 2 and 3 over. Now the darts 4 and 2 leave the near part.

>>> from .tour import euler_tour
>>> piece = Piece(
...     start=ints([0, 2, 4, 7, 8]),
...     head=ints([1, 2, 0, 2, 0, 1, 3, 2]),
...     twin=ints([2, 4, 0, 5, 1, 3, 7, 6]),
...     depth=ints([0, 1, 1, 2]),
... )
>>> record = slide(piece, euler_tour(piece), walk=ints([0]), side=RIGHT)
>>> record.darts.tolist()
[3, 2, 4, 2]
>>> table = np.full((2, 4), 9, np.int32)
>>> min_distances_into(table, ints([0, 1]), record, targets=ints([0, 1, 2, 3]))
>>> table.tolist()
[[0, 1, 1, 2], [1, 0, 1, 2]]

References
----------
The algorithm is Eisenstat and Klein's for unit lengths (STOC 2013). Recording its slacks is Lemma 4
of Chang, Gawrychowski, Mozes and Weimann, "Near-Optimal Distance Emulator for Planar Graphs".
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Ints, ints
from .._runtime.kernels import kernel
from .pieces import Piece
from .tour import ROOT_FACE, Cotree, Tour, count_before, preorder

# The two sides of the source's walk. Each side's value is the amount by which the stored slacks on
# the cut path fall in half a move.

#: The left of the walk, which the Euler tour passes before it reaches the walk's end. The darts
#: that the cotree stores lead from near to far here, so their slacks fall.
LEFT = 1
#: The right of the walk. A walk along the root face has the whole piece on this side. The
#: stored darts lead from far to near here, so their slacks grow.
RIGHT = -1


class SlideRecord(NamedTuple):
    """The record of a slide: the darts whose slack fell, once for each fall by 1."""

    piece: Piece
    tour: Tour  # of the piece, as it was before the slide
    walk: Ints  # move -> the dart along which the source went
    start: Ints  # move ``i`` lowered the slacks of ``darts[start[i]:start[i + 1]]``
    darts: Ints  # the twins, whose slacks grew, are not listed


class _Trees(NamedTuple):
    """The shortest-path tree of the current source and its cotree, which pivots change."""

    dart_to_parent: Ints  # vertex -> its dart towards the source; stale for the source itself
    cotree: Cotree
    face: Ints  # dart -> its face, which never changes


class _CutPath(NamedTuple):
    """Scratch for the part of the cut path that has been climbed. The caller keeps its size."""

    faces: Ints  # from the source's end; each face stands for the cotree edge to its parent
    # face -> its index in ``faces``. This is never cleared, so an entry counts only if ``faces``
    # has that face at that index.
    index_of_face: Ints


def slide(piece: Piece, tour: Tour, walk: Ints, side: int) -> SlideRecord:
    """Move the source from the root along the darts ``walk``, and record the changes of slack.

    The walk is one of two kinds:

    - It follows the root face from dart 0, at most once round. Then ``side`` is `RIGHT`.
    - It is a path down the search tree that ends on the root face, and so splits the piece in two.
      That is a shortest path, so no shortest path from its vertices needs to cross it. Each
      ``side`` takes a slide of its own. The path is in the tree, so no cotree edge crosses it, and
      a climb from one side stays there until it reaches the root face. That is just what would
      happen if the other side were cut away, which would put the path on the root face. The record
      is then valid only for the darts on the path and on that side.
    """
    cotree = Cotree(tour.cotree.parent.copy(), tour.cotree.dart.copy(), tour.cotree.slack.copy())
    # In a piece, the first dart of each vertex but the root leads to its parent.
    trees = _Trees(dart_to_parent=piece.start.copy(), cotree=cotree, face=tour.face)
    cut_path = _CutPath(np.empty_like(cotree.parent), np.zeros_like(cotree.parent))
    start = np.zeros(len(walk) + 1, np.int32)
    darts = np.empty(2 * len(piece.head), np.int32)  # a slack falls at most twice
    record = SlideRecord(piece, tour, walk, start, darts)
    _move_source(trees, cut_path, side, record)
    return record._replace(darts=record.darts[: record.start[-1]])


@kernel
def _move_source(trees: _Trees, cut_path: _CutPath, side: int, record: SlideRecord) -> None:
    """Make the moves of ``record.walk``, and fill the rest of ``record``.

    After each move, ``trees`` holds a shortest-path tree of the new source, with its slacks.
    """
    piece = record.piece
    twin = piece.twin
    cotree = trees.cotree
    # The stored slack of a cut edge whose dart from near to far is tight: 0 on the left, and 2 on
    # the right.
    tight_slack = 1 - side
    cursor = 0
    for move, forward in enumerate(record.walk):
        backward = twin[forward]
        old_source = piece.head[backward]
        trees.dart_to_parent[old_source] = forward
        first_face = trees.face[forward if side == LEFT else backward]

        for _half in range(2):
            # Climb the cut path, and pivot until none of its darts from near to far is tight.
            climbed = 0
            face = first_face
            while face != ROOT_FACE:
                if cotree.slack[face] == tight_slack:
                    still_valid = _pivot(piece, trees, cut_path, climbed, face, side)
                    # The pivot gives the face a new parent edge, so the climb tests the face again,
                    # or else goes back to the first face whose edge has changed.
                    if still_valid < climbed:
                        climbed = still_valid
                        face = cut_path.faces[climbed]
                else:
                    cut_path.faces[climbed] = face
                    cut_path.index_of_face[face] = climbed
                    climbed += 1
                    face = cotree.parent[face]

            # Lower the slack of every dart from near to far.
            for cut_face in cut_path.faces[:climbed]:
                cotree.slack[cut_face] -= side
                dart = cotree.dart[cut_face]
                record.darts[cursor] = dart if side == LEFT else twin[dart]
                cursor += 1
            record.darts[cursor] = backward  # the source's edge is in the cut, but not the cotree
            cursor += 1
        record.start[move + 1] = cursor


@kernel
def _pivot(
    piece: Piece, trees: _Trees, cut_path: _CutPath, climbed: int, tight_face: int, side: int
) -> int:
    """Move the edge from ``tight_face`` to its parent into the tree, and repair the cotree.

    The edge's far end takes its near end as parent. Both the new and the old tree dart into that
    vertex are tight, so no distance and no slack changes.

    The cotree loses the edge, which detaches the subtree of ``tight_face``. It gains the edge to
    the vertex's old parent, which has one face in that subtree. That face becomes the subtree's
    top, so the cotree path from it up to ``tight_face`` is reversed.

    The ``climbed`` edges in ``cut_path`` lead up to ``tight_face`` too, and a final stretch of
    them may be reversed. Return how many are not: those are still the start of the cut path.
    """
    twin = piece.twin
    cotree = trees.cotree

    stored_dart = cotree.dart[tight_face]
    far_to_near = twin[stored_dart] if side == LEFT else stored_dart
    vertex = piece.head[twin[far_to_near]]
    to_old_parent = trees.dart_to_parent[vertex]
    trees.dart_to_parent[vertex] = far_to_near

    # Each face on the reversed path takes as its parent the face before it. These three describe
    # the edge to that parent, beginning with the edge that has just left the tree. Its dart into
    # ``vertex`` is tight, so ``to_old_parent`` has the slack 2.
    dart = to_old_parent if side == LEFT else twin[to_old_parent]
    slack = 2 if side == LEFT else 0
    parent = trees.face[twin[dart]]

    still_valid = climbed
    face = trees.face[dart]
    while face != tight_face:
        if still_valid == climbed:  # the cut path has not been met yet
            index = cut_path.index_of_face[face]
            if index < climbed and cut_path.faces[index] == face:
                still_valid = index
        old_dart = cotree.dart[face]
        old_slack = cotree.slack[face]
        old_parent = cotree.parent[face]
        cotree.dart[face] = dart
        cotree.slack[face] = slack
        cotree.parent[face] = parent
        dart = twin[old_dart]
        slack = 2 - old_slack
        parent = face
        face = old_parent
    cotree.dart[tight_face] = dart
    cotree.slack[tight_face] = slack
    cotree.parent[tight_face] = parent
    return still_valid


class _Targets(NamedTuple):
    """The targets of `min_distances_into`, sorted by the preorder of the search tree."""

    column: Ints  # target -> its column in the table
    count_before: Ints  # time on the tour's clock -> how many targets the tour has entered
    # target -> its distance from the current source, minus that of the target before it or, for the
    # first, of the root. One spare entry takes the writes for ranges that reach the last target.
    difference: Ints


def min_distances_into(table: Ints, rows: Ints, record: SlideRecord, targets: Ints) -> None:
    """Lower ``table[rows[i], j]`` to the distance from source ``i`` to ``targets[j]``.

    Source 0 is the root, and source ``i`` is the vertex that the slide reached after ``i`` moves.
    Negative rows and negative targets are skipped.

    For any source, ``d(head) - d(tail) = 1 - slack``. So a target's distance is the root's distance
    plus the sum of ``1 - slack`` along any fixed path from the root, for which the path in the
    piece's search tree serves. When the slack of a downward dart falls by 1, that sum grows by 1
    for all targets below the dart. Those are a range in preorder, so only two of the differences
    between consecutive targets change.
    """
    piece = record.piece
    columns = ints(np.flatnonzero(targets >= 0))
    target_preorder = preorder(piece, record.tour, targets[columns])
    columns = columns[target_preorder.argsort()]
    difference = np.zeros(len(columns) + 1, np.int32)
    depth = piece.depth[targets[columns]]
    difference[:-1] = depth
    difference[1:] -= depth
    sorted_targets = _Targets(columns, count_before(target_preorder, len(piece.depth)), difference)
    _replay_moves(table, rows, record, sorted_targets)


@kernel
def _replay_moves(table: Ints, rows: Ints, record: SlideRecord, targets: _Targets) -> None:
    """Apply each move to ``targets.difference``, and lower a row of ``table`` to its prefix sums.

    The clocks of a tree edge's two darts bound the range of targets below it. An upward dart has
    the later clock, so the same two writes subtract 1 from that range. This is right, because its
    downward twin's slack has grown.
    """
    start, head, twin, depth = record.piece
    clock = record.tour.clock
    for moves_made, row in enumerate(rows):
        distance = 0  # from the source to the root, and then to each target in turn
        if moves_made > 0:
            move = moves_made - 1
            distance = depth[head[record.walk[move]]]
            for dart in record.darts[record.start[move] : record.start[moves_made]]:
                back = twin[dart]
                is_tree_edge = dart == start[head[back]] or back == start[head[dart]]
                if is_tree_edge:
                    targets.difference[targets.count_before[clock[dart]]] += 1
                    targets.difference[targets.count_before[clock[back]]] -= 1
        if row >= 0:
            for target, column in enumerate(targets.column):
                distance += targets.difference[target]
                table[row, column] = min(table[row, column], distance)
