"""Perfect customization: finding the arcs that no shortest path needs.

After basic customization an arc is the shortest path between its ends *through lower vertices*. A
path through higher vertices may be shorter. Such a *detour* from ``v`` to its head ``h`` begins
with another arc of ``v``, to the head ``g``, and goes on from ``g`` to ``h``::

    detour(v, h) = min over the other heads g of length(v, g) + distance(g, h)
    distance(v, h) = min(length(v, h), detour(v, h))

Both ``g`` and ``h`` are ancestors of ``v``, and elimination has joined them by an arc. So if the
vertices are taken from the root down, ``distance(g, h)`` is already known. An arc is dropped if its
detour is shorter. Whether it stays when the two tie is the caller's choice. So the arcs that stay
are true distances, up to the tolerance for ties, and need no new length.

Where lengths are 0, a detour that ties may go to ``g`` and come back the same way. That is a walk
with a cycle, and the arc is the better of the two. So a caller can put a small *surcharge* on the
detours through such vertices. A surcharge only keeps more arcs, so it never spoils a distance.

A vertex with ``d`` heads takes up to ``d * d`` additions, which run as vector instructions. This is
the perfect customization and witness search of Dibbelt, Strasser and Wagner, whom the package
docstring cites.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Array, Bools, Floats, Index, Ints, Longs
from ...._runtime.kernels import kernel
from ...._runtime.lanes import load, relax, store
from ...._runtime.vectors import WIDTH, aligned, padded
from ...._runtime.workers import Workers, spans_of_work
from ..preprocessing.elimination_tree import Ancestry, with_ancestors
from .basic import CALL_WORK, VERTEX_WORK, BasicCustomization


def handicap_to_drop_ties(tolerance: float) -> float:
    """Return the handicap under which an arc is dropped if its detour ties with it.

    An arc is kept if its length, times the *handicap*, is less than its detour.
    """
    return 1 + tolerance


def handicap_to_keep_ties(tolerance: float) -> float:
    """Return the handicap under which an arc is kept if its detour ties with it.

    With the tolerance 0 the handicap is the float just below 1. That makes any positive length a
    little smaller, so the kernel's test "less than the detour" means "at most the detour".
    """
    just_below_one = 1 - 2.0**-53
    return min(1 - tolerance, just_below_one)


class _Scratch(NamedTuple):
    """What is known along the path from the root to the current vertex, indexed by level.

    The entry of ``distances`` for two levels is valid if the vertices at those levels are joined by
    an arc. Other entries are left over from earlier subtrees. Vector instructions read them too,
    but they spoil only entries of ``detour`` that are never read, since the vertex has no head
    there.
    """

    # Side -> a square table, row after row. On side 0 an entry is the distance from the row's level
    # to the column's, and on side 1 the distance back. Each vertex sets its entry on the diagonal
    # to inf, so that an arc is no detour for itself.
    distances: Floats
    detour: Floats  # level -> the shortest detour between the current vertex and that ancestor
    surcharge: Floats  # level -> what a detour through that ancestor pays extra
    strips: Longs  # the first level of each vector of levels in which the vertex has a head


def perfect_customization(
    basic: BasicCustomization, ranks: Ints, handicap: float, surcharge: Floats, workers: Workers
) -> Bools:
    """Mark, by side and candidate arc, the arcs that the paths among ``ranks`` may need.

    The ``handicap`` comes from `handicap_to_drop_ties` or from `handicap_to_keep_ties`. The
    ``surcharge`` goes by rank.
    """
    workers.progress.stage("Perfect customization")
    tree = basic.tree
    sides = len(basic.lengths)
    # The rows start on cache lines. The extra line keeps them from all sharing a few cache sets.
    row_size = padded(tree.height) + 8
    # Any start value would do, but leftover memory could hold denormal floats, which are slow.
    scratch = _Scratch(
        distances=aligned(sides * tree.height * row_size, np.zeros).reshape(sides, -1),
        detour=aligned(row_size),
        surcharge=np.empty(row_size),
        strips=np.empty(row_size, np.int64),
    )
    is_kept = np.zeros(basic.lengths.shape, np.bool_)
    vertices = with_ancestors(tree.ancestry, ranks)
    work = tree.arc_counts()[vertices] ** 2 + VERTEX_WORK
    for span in spans_of_work(work, CALL_WORK):
        _keep_needed_arcs(
            tree.ancestry, basic.lengths, vertices[span], handicap, surcharge, scratch, is_kept
        )
    return is_kept


@kernel
def _keep_needed_arcs(
    ancestry: Ancestry,
    lengths: Floats,
    vertices: Ints,
    handicap: float,
    surcharge: Floats,
    scratch: _Scratch,
    is_kept: Bools,
) -> None:
    """Fill ``is_kept`` for the arcs of ``vertices``, each of which comes after its ancestors.

    Each vertex enters its true distances in ``scratch.distances``, for its descendants to read.
    """
    detour = scratch.detour
    row_size = len(detour)
    sides = len(lengths)
    for vertex in vertices:
        level = ancestry.level[vertex]
        first_arc = ancestry.first_arc[vertex]
        arc_count = ancestry.first_arc[vertex + 1] - first_arc
        head_levels = ancestry.head_levels[ancestry.first_head[vertex] :][:arc_count]
        scratch.surcharge[level] = surcharge[vertex]
        has_children = ancestry.subtree_start[vertex] < vertex
        strips = scratch.strips[: _list_strips(head_levels, scratch.strips)]
        for side in range(sides):
            length = lengths[side, first_arc:]
            is_arc_kept = is_kept[side, first_arc:]
            distances = scratch.distances[side]
            opposite = scratch.distances[sides - 1 - side]
            _find_detours(head_levels, length, strips, distances, handicap, scratch)
            for arc in range(np.uint64(arc_count)):
                head_level = head_levels[arc]
                is_needed = length[arc] * handicap < detour[head_level]
                is_arc_kept[arc] = is_needed
                if has_children:
                    distance = length[arc] if is_needed else detour[head_level]
                    distances[np.uint64(level * row_size + head_level)] = distance
                    opposite[np.uint64(head_level * row_size + level)] = distance
            distances[level * row_size + level] = np.inf


@kernel
def _list_strips(head_levels: Array, strips: Longs) -> int:
    """Fill ``strips`` with the vectors of levels that hold one of the rising ``head_levels``.

    Each vector is named by its first level, a multiple of `WIDTH`. Return how many there are.
    """
    count = 0
    for level in head_levels:
        if count == 0 or level >= strips[count - 1] + WIDTH:
            strips[count] = level // WIDTH * WIDTH
            count += 1
    return count


@kernel
def _find_detours(
    head_levels: Array,
    length: Floats,
    strips: Longs,
    distances: Floats,
    handicap: float,
    scratch: _Scratch,
) -> None:
    """Fill ``scratch.detour`` at the levels of a vertex's heads, given the ``length`` of its arcs.

    An arc that is already beaten begins no detour, since the arc that beat it begins one that is
    as good. This matters where two heads are at distance 0 from each other: each of the two arcs
    would be a detour for the other, and both would be dropped. Any order of the arcs is right.
    """
    detour = scratch.detour
    row_size = len(detour)
    for strip in strips:
        store(detour, strip, np.inf)
    for arc in range(len(head_levels) - 1, -1, -1):
        head_level = head_levels[Index(arc)]
        arc_length = length[Index(arc)]
        if arc_length * handicap < detour[head_level]:
            to_head = arc_length + scratch.surcharge[head_level]
            for strip in strips:
                onward = load(distances, head_level * row_size + strip)
                store(detour, strip, relax(load(detour, strip), to_head, onward))
