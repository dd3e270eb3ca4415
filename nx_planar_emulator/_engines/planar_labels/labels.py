"""Distance labels for the terminals of a planar graph, by a recursion over separators.

A *piece* is a connected part of the graph. The recursion removes a separator from it, and each
component of the rest that has two or more terminals is a piece in turn. The separator's vertices
are the piece's *hubs*. A shortest path between two terminals of a piece either passes one of these
hubs, or stays within one of the smaller pieces. Hence::

    distance(s, t) = min(d(s, hub) + d(hub, t))

over the hubs of all pieces that hold both terminals, where ``d`` is measured within the hub's
piece. Separator labels of this kind go back to Gavoille, Peleg, Pérennes and Raz.

Here a separator consists of shortest paths. A terminal's label keeps only its *portals* on each of
them: the hubs at which its distance has a local minimum along the path. Its distance to any other
hub is that to a portal, plus the hops along the path (see ``tables.py``).

With balanced separators, ``k`` terminals need about ``log k`` levels of recursion. A level takes
time linear in the graph, plus one table entry for each terminal and each hub of its piece.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Bools, Ints, Longs, indices, ints
from ..._graph.breadth_first import search_table
from ..._planar.pieces import Copies, Piece, copy_components, copy_pieces, darts_into
from ..._planar.plane import PlaneGraph
from ..._planar.tour import euler_tour
from ..._runtime.kernels import kernel
from ..._runtime.workers import Task, Workers
from .cuts import choose_separator
from .tables import Portals, find_portals, separator_tables

#: A piece with at most this many terminals is not split, but searched from each terminal.
LEAF_TERMINALS = 32
#: Nor is a piece split if those searches scan at most this many darts. The time that the
#: interpreter spends on a split would outweigh the saving.
LEAF_WORK = 500_000


class Labels(NamedTuple):
    """The labels of all terminals. Here a terminal is its index in the list that was labelled.

    Terminal ``t`` has the entries ``start[t]:start[t + 1]``, one for each of its portals, sorted by
    hub. The hubs of all pieces are numbered together, consecutively along each path. Suppose that
    the hubs 10 to 14 form a path. If one terminal has the entry (hub 11, distance 3) and another
    has (hub 14, distance 2), then a walk of 3 + (14 - 11) + 2 hops joins them.
    """

    start: Longs  # terminal -> its first entry
    hub: Ints  # entry -> its portal
    distance: Ints  # entry -> the hop count between the terminal and the portal
    path: Ints  # hub -> the separator path that it lies on
    path_start: Ints  # the hubs of path ``p`` are ``path_start[p]:path_start[p + 1]``
    rank: Ints  # terminal -> its index in an order in which each piece's terminals are a range


class _Problem(NamedTuple):
    """A piece, and the terminals in it that are to be labelled."""

    piece: Piece
    terminals: Ints  # as vertices of the piece
    label_ids: Ints  # index in ``terminals`` -> the terminal's index in the whole list


@dataclass
class _PieceLabels:
    """What one piece adds to the labels. These records form the tree of the recursion.

    Each task writes only to its piece's record, so the labels do not depend on the threads' timing.
    """

    #: Hub of the piece -> whether it is on the same path as the one before.
    continues: Bools = field(default_factory=lambda: np.zeros(0, np.bool_))
    #: The label ids of some terminals, with their portals. A terminal is in at most one batch.
    batches: list[tuple[Ints, Portals]] = field(default_factory=list)
    children: list["_PieceLabels"] = field(default_factory=list)


def label_terminals(plane: PlaneGraph, terminals: Ints, workers: Workers) -> Labels:
    """Return the labels of ``terminals``, which must be distinct."""
    workers.progress.stage("Separators")
    k = len(terminals)
    label_ids = indices(k)
    # Each terminal is a hub that no other uses, so that its distance to itself comes out 0.
    self_hubs = Portals(indices(k + 1), row=label_ids, distance=np.zeros_like(label_ids))
    root = _PieceLabels(continues=np.zeros(k, np.bool_), batches=[(label_ids, self_hubs)])
    workers.explore(_tasks_for_pieces(root, copy_components(plane), terminals, label_ids))
    return _gather(root, k)


# Each of the following functions does its part of the work, and returns the tasks that follow from
# it. ``Workers.explore`` runs those on its threads.


def _tasks_for_pieces(
    parent: _PieceLabels, copies: Copies, terminals: Ints, label_ids: Ints
) -> Iterator[Task]:
    """Yield a task for each piece in ``copies`` that holds two or more of the ``terminals``."""
    for number, members, piece_terminals in copies.holding(terminals):
        record = _PieceLabels()
        parent.children.append(record)
        problem = _Problem(copies.piece(number), piece_terminals, label_ids[members])
        darts = len(problem.piece.head)
        search_work = len(members) * darts
        if len(members) <= LEAF_TERMINALS or search_work <= LEAF_WORK:
            yield Task(partial(_search_leaf, record, problem), search_work)
        else:
            yield Task(partial(_separate, record, problem), darts)


def _search_leaf(record: _PieceLabels, problem: _Problem) -> Iterable[Task]:
    """End the recursion: each terminal becomes a hub for itself and for all later terminals."""
    hubs = problem.terminals[:-1]
    record.continues = np.zeros(len(hubs), np.bool_)
    table = search_table(problem.piece.graph, hubs, problem.terminals, is_upper=True)
    record.batches.append((problem.label_ids, find_portals(table, record.continues)))
    return ()


def _separate(record: _PieceLabels, problem: _Problem) -> Iterable[Task]:
    """Record the portals of the terminals on a separator, and go on with the pieces it leaves."""
    piece, terminals, label_ids = problem
    tour = euler_tour(piece)
    separator = choose_separator(piece, tour, terminals)
    record.continues = separator.continues
    for span, table in separator_tables(piece, tour, separator, terminals):
        record.batches.append((label_ids[span], find_portals(table, separator.continues)))
    # Each new piece is rooted near the middle of this separator, so the next one runs across it.
    roots = darts_into(piece.plane, separator.vertices)
    copies = copy_pieces(piece.plane, roots, separator.vertices)
    return _tasks_for_pieces(record, copies, terminals, label_ids)


def _gather(root: _PieceLabels, k: int) -> Labels:
    """Merge the records of all pieces into the labels of ``k`` terminals. This empties them.

    Hubs are numbered, and entries appended, in preorder of the pieces. So each label is sorted.
    """
    records = _in_preorder(root)

    start = np.zeros(k + 1, np.int64)
    deepest_piece = np.zeros(k, np.int32)
    for number, record in enumerate(records):
        for label_ids, portals in record.batches:
            start[label_ids + 1] += portals.start[1:] - portals.start[:-1]
            deepest_piece[label_ids] = number
    start.cumsum(out=start)

    # The pieces within one piece are a range of the preorder, and so their terminals are one too.
    rank = np.empty(k, np.int32)
    rank[deepest_piece.argsort(kind="stable")] = indices(k)

    begins_path = ~np.concatenate([record.continues for record in records])
    path = ints(begins_path.cumsum() - 1)
    path_start = ints(np.flatnonzero(np.append(begins_path, True)))

    hub = np.empty(start[-1], np.int32)
    distance = np.empty(start[-1], np.int32)
    cursor = start.copy()
    first_hub = 0
    for record in records:
        while record.batches:  # each batch is freed once it is copied, to lower the peak of memory
            label_ids, portals = record.batches.pop()
            _append_entries(label_ids, portals, first_hub, cursor, hub, distance)
        first_hub += len(record.continues)
    return Labels(start, hub, distance, path, path_start, rank)


def _in_preorder(root: _PieceLabels) -> list[_PieceLabels]:
    """List the records of the recursion tree, each before those of its descendants."""
    records = []
    stack = [root]
    while stack:
        record = stack.pop()
        records.append(record)
        stack.extend(reversed(record.children))
    return records


@kernel
def _append_entries(
    label_ids: Ints, portals: Portals, first_hub: int, cursor: Longs, hub: Ints, distance: Ints
) -> None:
    """Append the portals in column ``j`` to the label ``label_ids[j]``, and advance its cursor.

    Row 0 of the portals is the hub ``first_hub``.
    """
    for column, label in enumerate(label_ids):
        for portal in range(portals.start[column], portals.start[column + 1]):
            entry = cursor[label]
            hub[entry] = first_hub + portals.row[portal]
            distance[entry] = portals.distance[portal]
            cursor[label] = entry + 1
