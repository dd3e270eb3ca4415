"""The sweep: the distances from `WIDTH` sources to any number of targets, without a heap.

This is PHAST, restricted to the ancestors of the targets as in RPHAST. Some shortest path from a
source to a vertex goes up the hierarchy and then down. So a sweep has two passes:

1. The *upward pass* takes the ancestors of the sources by rising rank. It finds ``upward(v)``, the
   length of the shortest path to ``v`` that only goes up.
2. The *descent* takes the ancestors of the targets by falling rank, and computes::

       distance(v) = min(upward(v), min over the downward arcs (u, v) of distance(u) + length(u, v))

   Every such ``u`` is an ancestor of ``v``, so its distance is final by then.

Each source has one *lane* of a vector, and one vector instruction serves all sources. The time is
that of reading the arcs of those ancestors once. Sources of neighbouring rank share most of their
ancestors, so callers sort their sources by rank.

The descent lists each subtree without a break. It therefore needs the distances of only one path
from the root at a time, and keeps them by level. The next vertex on a level overwrites the last.

This module has the upward pass, and the descent's step for one vertex. Each use of a sweep has its
own loop round that step, which does something with the distances before they are overwritten::

    cursor = 0
    for vertex in descent.ranks:
        cursor = advance_cursor(sweep, cursor, vertex)
        distances = relax_downward(hierarchy.down, sweep, cursor, vertex)

A descent with a cutoff can skip most of the tree. A lane *reaches* a vertex if the distance is
finite and within the cutoff. Every path into a subtree from outside passes a head of the subtree's
root, in the sense of ``elimination_tree.py``. So if a subtree has no source, and none of those
heads is reached, then none of its vertices is. `reaches_subtree` tests that, and `after_subtree`
skips ahead. With a small cutoff, a sweep thus passes little but the surroundings of its sources.

Examples
--------
In the square of ``customization/hierarchy.py``, take rank 0 as the source of the first lane and
rank 1 as the target. ``climbed`` is [3, 2, 0], and the first lanes of ``upward`` are 1, 1 and 0.
The descent is [3, 2, 1]. It finds the distances 1 and 1, and then min(inf, 1 + 2, 1 + 2) = 3.

References
----------
Daniel Delling, Andrew V. Goldberg, Andreas Nowatzyk and Renato F. Werneck. "PHAST:
Hardware-accelerated shortest path trees." Journal of Parallel and Distributed Computing 73, 2013.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, ints
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, Operand, aligned, broadcast, load, relax, store, where
from ..customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from ..customization.shortcuts import count_higher
from ..preprocessing.elimination_tree import Ancestry, EliminationTree, with_ancestors

#: The mask that has every lane.
ALL_LANES = 2**WIDTH - 1


class Descent(NamedTuple):
    """The vertices that a sweep passes on its way down. Any number of sweeps can share them."""

    ranks: Ints  # the targets and their ancestors, by falling rank
    is_target: Bools  # index in ``ranks`` -> whether that vertex is a target


class Sweep(NamedTuple):
    """The state of one sweep. Vector ``i`` of an array is the `WIDTH` floats from ``i * WIDTH``."""

    level: Ints  # rank -> its level in the tree
    # One vector: the rank of each lane's source, or inf if the lane is not used. The ranks are
    # floats, so that a vector instruction can compare them.
    sources: Floats
    climbed: Ints  # the sources and their ancestors, by falling rank
    upward: Floats  # a vector for each entry of ``climbed``: the result of the upward pass
    # A vector for each level: the distances to the current vertex's ancestors. During the upward
    # pass they are tentative.
    by_level: Floats


def descent_to(tree: EliminationTree, targets: Ints) -> Descent:
    """Return the descent to some ranks."""
    ranks = with_ancestors(tree.ancestry, targets)
    # This is ``np.isin(ranks, targets)``, which takes longer for a few targets.
    sorted_targets = np.sort(targets)
    next_target = sorted_targets.take(sorted_targets.searchsorted(ranks), mode="clip")
    return Descent(ranks, is_target=next_target == ranks)


def vectors(count: int, value: float) -> Floats:
    """Return an array of ``count`` vectors, with ``value`` in every lane."""
    array = aligned(count * WIDTH)
    array[:] = value
    return array


def empty_sweep(tree: EliminationTree, climbed: Ints) -> Sweep:
    """Return a sweep with room for these climbed vertices, whose vectors are still to be filled."""
    floats = aligned((1 + tree.height + len(climbed)) * WIDTH)
    first_upward = (1 + tree.height) * WIDTH
    return Sweep(
        level=tree.ancestry.level,
        sources=floats[:WIDTH],
        climbed=climbed,
        upward=floats[first_upward:],
        by_level=floats[WIDTH:first_upward],
    )


def begin_sweep(tree: EliminationTree, sources: Ints) -> Sweep:
    """Put up to `WIDTH` ranks in their lanes, each at distance 0 from itself."""
    sweep = empty_sweep(tree, with_ancestors(tree.ancestry, sources))
    place_sources(sweep, ints(sources))
    return sweep


def sweep_upward(hierarchy: Hierarchy, sources: Ints) -> Sweep:
    """Begin a sweep from up to `WIDTH` ranks, and run its upward pass."""
    sweep = begin_sweep(hierarchy.tree, sources)
    relax_upward(hierarchy.up, sweep, np.inf)
    return sweep


@kernel
def place_sources(sweep: Sweep, sources: Ints) -> None:
    """Fill the vectors of a sweep with inf, but for each source's lane at that source itself."""
    store(sweep.sources, 0, np.inf)
    for offset in range(0, len(sweep.by_level), WIDTH):
        store(sweep.by_level, offset, np.inf)
    for index in range(len(sweep.climbed)):
        store(sweep.upward, index * WIDTH, np.inf)
    for lane in range(len(sources)):
        sweep.sources[lane] = sources[lane]
        index = count_higher(sweep.climbed, sources[lane])
        sweep.upward[index * WIDTH + lane] = 0.0


@kernel
def relax_upward(up: Side, sweep: Sweep, too_far: float) -> None:
    """Fill ``sweep.upward``, which begins with the sources' zeros.

    In this pass ``by_level`` has the tentative distances of the vertex that is visited next on each
    level. The ranks are a postorder, so on the levels above the current vertex these are its
    ancestors. A vertex takes its distances from there, and leaves inf for the next subtree.

    A distance of ``too_far`` or more may come out larger still.
    """
    level, _, climbed, upward, by_level = sweep
    for index in range(len(climbed) - 1, -1, -1):
        vertex = climbed[index]
        tentative = load(by_level, level[vertex] * WIDTH)
        distances = relax(load(upward, index * WIDTH), 0.0, tentative)  # the lesser of the two
        store(upward, index * WIDTH, distances)
        store(by_level, level[vertex] * WIDTH, np.inf)
        if not distances < too_far:
            continue
        for arc in arcs_of(up, vertex):
            offset = up.level[arc] * WIDTH
            store(by_level, offset, relax(load(by_level, offset), up.length[arc], distances))


@kernel
def advance_cursor(sweep: Sweep, cursor: int, vertex: int) -> int:
    """Move an index into ``sweep.climbed`` on to ``vertex``, or past where that rank would stand.

    The index stops at the last entry. Both ``climbed`` and the descent go by falling rank, so
    the cursor never has to move back.
    """
    while cursor + 1 < len(sweep.climbed) and sweep.climbed[Index(cursor)] > vertex:
        cursor += 1
    return cursor


@kernel
def upward_distances(sweep: Sweep, cursor: int, vertex: int) -> Lanes:
    """Return the result of the upward pass for the vertex to which the cursor has been advanced."""
    if sweep.climbed[Index(cursor)] == vertex:
        return load(sweep.upward, cursor * WIDTH)
    return broadcast(np.inf)


@kernel
def relax_downward(down: Side, sweep: Sweep, cursor: int, vertex: int) -> Lanes:
    """Return the distances to the descent's next vertex, and store them in ``sweep.by_level``.

    The levels above the vertex must hold the distances to its ancestors.
    """
    distances = upward_distances(sweep, cursor, vertex)
    for arc in arcs_backward(down, vertex):
        to_ancestor = load(sweep.by_level, down.level[Index(arc)] * WIDTH)
        distances = relax(distances, down.length[Index(arc)], to_ancestor)
    store(sweep.by_level, sweep.level[Index(vertex)] * WIDTH, distances)
    return distances


@kernel
def reaches_subtree(
    ancestry: Ancestry, sweep: Sweep, cursor: int, is_reached: Bools, vertex: int
) -> bool:
    """Tell whether a lane may reach any vertex in the subtree of the descent's next vertex.

    ``is_reached`` says, for each level above the vertex, whether a lane reaches its ancestor there.

    The heads are the vertex's remaining neighbours when it was eliminated. Its downward arcs would
    not do here: a head whose arc customization has dropped can still lead to a descendant. The
    lowest head comes first, because it is the most likely to be reached.
    """
    subtree_has_source = sweep.climbed[Index(cursor)] == vertex
    if subtree_has_source:
        return True
    first = ancestry.first_head[Index(vertex)]
    count = ancestry.first_arc[Index(vertex + 1)] - ancestry.first_arc[Index(vertex)]
    for head in range(first + count - 1, first - 1, -1):
        if is_reached[ancestry.head_levels[np.uint64(head)]]:
            return True
    return False


@kernel
def after_subtree(ancestry: Ancestry, ranks: Ints, index: int) -> int:
    """Return the first index in a descent's ``ranks`` that is past the subtree of ``ranks[index]``.

    The subtree has at most one entry for each of its ranks, which bounds the binary search.
    """
    vertex = ranks[Index(index)]
    lowest = ancestry.subtree_start[Index(vertex)]
    return index + count_higher(ranks[index : index + vertex - lowest + 1], lowest - 1)


@kernel
def masked(mask: int, lanes: Operand) -> Lanes:
    """Return ``lanes`` with 0 outside the mask, for the descents that add up their lanes.

    Neighbouring sources often have a full mask. In that branch the mask is a constant, so the
    compiler drops the selection.
    """
    if mask == ALL_LANES:
        return where(ALL_LANES, lanes, 0.0)
    return where(mask, lanes, 0.0)
