"""Multiple-source shortest paths in linear time (Eisenstat and Klein; the paper's Lemma 4).

The source moves along the root face, and the shortest-path tree follows by pivots. The *rise* of a
dart is the distance of its head minus that of its tail. As the source goes once round the face,
each rise climbs from -1 to 1 and falls back at most once, and these changes are the output.
"""

from typing import NamedTuple

import numpy as np

from .._graph.arrays import Bools, Ints, ints
from .._runtime.kernels import kernel
from .pieces import Piece
from .tour import Tour, count_before, preorder

#: Which side of the source's walk to follow: the one before it in the tour, or the one after.
#: A walk along the root face has the whole piece after it.
BEFORE, AFTER = 1, -1


class Slide(NamedTuple):
    """Step ``i`` of the source added 1 to the rise of each of ``darts[start[i]:start[i + 1]]``."""

    walk: Ints
    start: Ints
    darts: Ints


def slide(piece: Piece, tour: Tour, walk: Ints, side: int, watched: Bools) -> Slide:
    """Move the source from the root along the darts ``walk``, and record the ``watched`` darts.

    The walk follows the root face, at most once round. It may also be a tree path that ends on the
    root face. No shortest path from such a path needs to cross it, so each ``side`` is then treated
    as if the other were part of the root face.
    """
    darts = np.empty(2 * np.count_nonzero(watched), np.int32)
    result = Slide(walk, np.zeros(len(walk) + 1, np.int32), darts)
    moving = Tour(tour.clock, tour.face, tour.up.copy(), tour.above.copy(), tour.rise.copy())
    trail, place = np.empty_like(tour.up), np.zeros_like(tour.up)
    _slide(piece, moving, piece.start.copy(), side, watched, trail, place, result)
    return result._replace(darts=darts[: result.start[-1]])


@kernel
def _slide(
    piece: Piece,
    tour: Tour,
    to_parent: Ints,
    side: int,
    watched: Bools,
    trail: Ints,
    place: Ints,
    result: Slide,
) -> None:
    _, head, twin, _ = piece
    _, face, up, above, rise = tour
    walk, step_start, risen = result
    count = 0
    for step, forward in enumerate(walk):
        backward = twin[forward]
        to_parent[head[backward]] = forward
        # The new source's subtree comes 2 nearer than the rest, 1 at a time. Its border is the
        # dual path from beside the source to the root face, and ``trail`` is that path so far.
        for _ in range(2):
            length, current = 0, face[forward if side == BEFORE else backward]
            while current != 0:
                if rise[current] != side:
                    trail[length], place[current] = current, length
                    length, current = length + 1, above[current]
                    continue
                # A dart out of the subtree is tight, so its head joins the subtree. The edge to
                # its old parent joins the dual tree, whose path up to ``current`` turns round.
                joining = twin[up[current]] if side == BEFORE else up[current]
                vertex = head[twin[joining]]
                link = to_parent[vertex] if side == BEFORE else twin[to_parent[vertex]]
                to_parent[vertex] = joining
                turning, parent, link_rise = face[link], face[twin[link]], -side
                resume = length
                while turning != current:
                    if resume == length and place[turning] < length:  # noqa: SIM102
                        if trail[place[turning]] == turning:
                            resume = place[turning]
                    link, up[turning] = twin[up[turning]], link
                    link_rise, rise[turning] = -rise[turning], link_rise
                    following, above[turning] = above[turning], parent
                    parent, turning = turning, following
                up[current], above[current], rise[current] = link, parent, link_rise
                if resume < length:
                    length, current = resume, trail[resume]
            for border in trail[:length]:
                rise[border] += side
                if watched[up[border]]:
                    risen[count] = up[border] if side == BEFORE else twin[up[border]]
                    count += 1
            if watched[backward]:
                risen[count] = backward
                count += 1
        step_start[step + 1] = count


def root_paths(piece: Piece, targets: Ints) -> Bools:
    """Mark the tree paths to ``targets``, which a slide must watch for `lower_to_distances`."""
    marked = np.zeros(len(piece.head), np.bool_)
    _mark_root_paths(piece, targets, marked)
    return marked


@kernel
def _mark_root_paths(piece: Piece, targets: Ints, marked: Bools) -> None:
    start, head, twin, _ = piece
    for vertex in targets:
        while vertex != 0 and not marked[start[vertex]]:
            marked[start[vertex]] = marked[twin[start[vertex]]] = True
            vertex = head[start[vertex]]


def lower_to_distances(
    table: Ints, rows: Ints, columns: Ints, piece: Piece, tour: Tour, moves: Slide, targets: Ints
) -> None:
    """Lower ``table[rows[i], columns[j]]`` to the distance from source ``i`` to ``targets[j]``.

    Source 0 is the root, and source ``i`` is where the walk is after ``i`` steps. Those with a
    negative row are skipped.
    """
    places = preorder(piece, tour, targets)
    order = places.argsort()
    rank = count_before(places[order], len(piece.depth))
    gaps = np.zeros(len(targets) + 1, np.int32)
    gaps[:-1] = piece.depth[targets[order]]
    gaps[1:] -= gaps[:-1].copy()
    _replay(table, rows, ints(columns[order]), piece, tour.clock, moves, rank, gaps)


@kernel
def _replay(
    table: Ints,
    rows: Ints,
    columns: Ints,
    piece: Piece,
    clock: Ints,
    moves: Slide,
    rank: Ints,
    gaps: Ints,
) -> None:
    """A distance is that of the root plus the rises along the first tree's path to the target.

    In preorder the targets below an edge are a range, so a rise changes two of the ``gaps``
    between consecutive targets' distances.
    """
    start, head, twin, depth = piece
    walk, step_start, risen = moves
    for source, row in enumerate(rows):
        distance = 0
        if source > 0:
            distance = depth[head[walk[source - 1]]]
            for dart in risen[step_start[source - 1] : step_start[source]]:
                back = twin[dart]
                if dart == start[head[back]] or back == start[head[dart]]:
                    gaps[rank[clock[dart]]] += 1
                    gaps[rank[clock[back]]] -= 1
        if row >= 0:
            for target, column in enumerate(columns):
                distance += gaps[target]
                table[row, column] = min(table[row, column], distance)
