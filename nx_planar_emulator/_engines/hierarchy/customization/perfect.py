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

A vertex with ``d`` heads takes up to ``d * d`` additions, which run as vector instructions.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Array, Bools, Floats, Index, Ints, Longs
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, aligned, load, padded, relax, store
from ...._runtime.memory import Spares
from ...._runtime.workers import Workers
from ..preprocessing.elimination_tree import Ancestry, with_ancestors
from .basic import BasicCustomization
from .subtree_tasks import VERTEX_WORK, divide_into_stages, walk_down


class _Pruning(NamedTuple):
    """What all tasks share. Each writes only at the arcs of its own vertices."""

    lengths: Floats  # side, candidate arc -> its length; once it is dropped, its shorter detour
    is_kept: Bools  # side, candidate arc -> whether it is needed
    handicap: float
    surcharge: Floats  # rank -> what a detour through that vertex pays extra


class _Scratch(NamedTuple):
    """What one task knows along the path from the root to the current vertex, indexed by level.

    The entry of ``distances`` for two levels is valid if the vertices at those levels are joined by
    an arc. Other entries are left over from earlier subtrees. Vector instructions read them too,
    but they spoil only entries of ``detour`` that are never read, since the vertex has no head
    there.
    """

    # Side -> a square table, row after row. On side 0 an entry is the distance from the row's level
    # to the column's, and on side 1 the distance back. Each vertex sets its entry on the diagonal
    # to inf, so that an arc is no detour for itself.
    distances: Floats
    surcharge: Floats  # level -> the surcharge of that ancestor
    detour: Floats  # level -> the shortest detour between the current vertex and that ancestor
    entered: Ints  # level -> the rank whose distances the table has at that level, or -1
    strips: Longs  # the first level of each vector of levels in which the vertex has a head


def perfect_customization(
    basic: BasicCustomization, ranks: Ints, handicap: float, surcharge: Floats, workers: Workers
) -> Bools:
    """Mark, by side and candidate arc, the arcs that the paths among ``ranks`` may need.

    An arc is kept if its length, times the ``handicap``, is less than its detour. The ``surcharge``
    goes by rank. In ``basic``, a dropped arc gets the length of its detour.
    """
    workers.progress.stage("Perfect customization")
    tree = basic.tree
    sides = len(basic.lengths)
    # The rows start on cache lines. The extra line keeps them from all sharing a few cache sets.
    row_size = padded(tree.height) + 8

    def new_scratch() -> _Scratch:
        # Any start value would do, but leftover memory could hold denormal floats, which are slow.
        return _Scratch(
            distances=aligned(sides * tree.height * row_size, np.zeros).reshape(sides, -1),
            surcharge=np.empty(row_size),
            detour=aligned(row_size),
            entered=np.full(row_size, -1, np.int32),
            strips=np.empty(row_size, np.int64),
        )

    scratches = Spares(new_scratch)
    pruning = _Pruning(basic.lengths, np.zeros(basic.lengths.shape, np.bool_), handicap, surcharge)

    def prune(vertices: Ints) -> None:
        scratch = scratches.take()
        _prune_vertices(tree.ancestry, vertices, pruning, scratch)
        scratches.give_back(scratch)

    visited = with_ancestors(tree.ancestry, ranks)[::-1]
    work = tree.arc_counts()[visited] ** 2 + VERTEX_WORK
    walk_down(divide_into_stages(tree.ancestry, visited, work, workers.count), prune, workers)
    return pruning.is_kept


@kernel
def _prune_vertices(
    ancestry: Ancestry, vertices: Ints, pruning: _Pruning, scratch: _Scratch
) -> None:
    """Prune the arcs of some falling ranks. Each of their ancestors is among them, or is done."""
    previous = len(ancestry.parent)
    for vertex in vertices:
        # The ancestors from ``previous`` up are on its own way to the root, and so are entered.
        # Any lower ones were pruned by another task.
        ancestor = ancestry.parent[vertex]
        while ancestor < previous:
            if scratch.entered[ancestry.level[ancestor]] != ancestor:
                _enter_distances(ancestry, ancestor, pruning, scratch)
            ancestor = ancestry.parent[ancestor]
        _prune_arcs(ancestry, vertex, pruning, scratch)
        has_children = ancestry.subtree_start[vertex] < vertex
        if has_children:
            _enter_distances(ancestry, vertex, pruning, scratch)
        previous = vertex


@kernel
def _prune_arcs(ancestry: Ancestry, vertex: int, pruning: _Pruning, scratch: _Scratch) -> None:
    """Decide which arcs of a rank are kept. The distances of all its ancestors must be entered."""
    arc_count = ancestry.first_arc[vertex + 1] - ancestry.first_arc[vertex]
    head_levels = ancestry.head_levels[ancestry.first_head[vertex] :][:arc_count]
    strips = scratch.strips[: _list_strips(head_levels, scratch.strips)]
    for side in range(len(pruning.lengths)):
        length = pruning.lengths[side, ancestry.first_arc[vertex] :]
        is_kept = pruning.is_kept[side, ancestry.first_arc[vertex] :]
        distances = scratch.distances[side]
        _find_detours(head_levels, length, strips, distances, pruning.handicap, scratch)
        for arc in range(np.uint64(arc_count)):
            detour = scratch.detour[head_levels[arc]]
            is_needed = length[arc] * pruning.handicap < detour
            is_kept[arc] = is_needed
            length[arc] = length[arc] if is_needed else detour


@kernel
def _enter_distances(ancestry: Ancestry, vertex: int, pruning: _Pruning, scratch: _Scratch) -> None:
    """Write the distances between a pruned rank and its heads into the table, for descendants."""
    row_size = len(scratch.detour)
    sides = len(pruning.lengths)
    level = ancestry.level[vertex]
    arc_count = ancestry.first_arc[vertex + 1] - ancestry.first_arc[vertex]
    head_levels = ancestry.head_levels[ancestry.first_head[vertex] :][:arc_count]
    scratch.entered[level] = vertex
    scratch.surcharge[level] = pruning.surcharge[vertex]
    for side in range(sides):
        length = pruning.lengths[side, ancestry.first_arc[vertex] :]
        distances = scratch.distances[side]
        opposite = scratch.distances[sides - 1 - side]
        for arc in range(np.uint64(arc_count)):
            head_level = head_levels[arc]
            distances[np.uint64(level * row_size + head_level)] = length[arc]
            opposite[np.uint64(head_level * row_size + level)] = length[arc]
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
