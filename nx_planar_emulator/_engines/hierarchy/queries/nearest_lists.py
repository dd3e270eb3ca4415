"""The ``count`` nearest targets of many sources, in one pass up the hierarchy and one pass down.

This is a sweep towards the targets, in which each vertex holds a list and not a vector. A list has
up to ``count`` targets, sorted by their distance from the vertex and then by their index.

1. The first pass takes the targets' ancestors by rising rank. It gives each vertex its *downward
   list*: the nearest targets among those that it reaches by downward arcs alone.
2. The second pass takes the sources' ancestors by falling rank. A vertex merges its downward list
   with the final lists at the heads of its upward arcs, and so gets its own final list.

Cutting a list off after ``count`` entries loses nothing. If a target is not on the list of a
vertex, then ``count`` others come before it for every path that passes this vertex.

The time is ``count`` for each arc of those ancestors, however many targets there are.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Floats, Index, Ints, Longs, group_by
from ...._runtime.kernels import kernel
from ...._runtime.workers import spans
from ..customization.hierarchy import Hierarchy, Side
from ..preprocessing.elimination_tree import Ancestry, with_ancestors

#: One kernel call passes vertices whose lists have about this many entries in all.
CALL_ENTRIES = 2**15


class _LevelLists(NamedTuple):
    """A list for each level, as a row of two tables. An extra last row is scratch for merging."""

    distance: Floats
    target: Ints  # the index of each entry's target
    size: Ints  # level -> the number of entries in its list
    is_listed: Ints  # target -> 1 if the merge under way has listed it, and 0 between merges
    level_of: Ints  # rank -> its level
    cutoff: float  # no entry is farther away


class _DownwardLists(NamedTuple):
    """The downward lists, side by side. At first a list has only the targets at its own vertex."""

    start: Longs  # rank -> where its list begins
    size: Ints  # rank -> the number of entries in its list
    distance: Floats
    target: Ints


class _Results(NamedTuple):
    """A row for each source, which is its final list."""

    start: Ints  # the sources at rank ``v`` have the rows ``rows[start[v]:start[v + 1]]``
    rows: Ints
    distance: Floats
    target: Ints


def nearest_targets(
    hierarchy: Hierarchy, sources: Ints, targets: Ints, count: int, cutoff: float
) -> tuple[Floats, Ints]:
    """Return the distances to each source's nearest targets, and their indices in ``targets``.

    Sources and targets are ranks. Where fewer than ``count`` targets are within the cutoff, a row
    is filled up with the distance inf and the index ``len(targets)``.
    """
    ancestry = hierarchy.tree.ancestry
    rows = hierarchy.tree.height + 1
    lists = _LevelLists(
        distance=np.empty((rows, count)),
        target=np.empty((rows, count), np.int32),
        size=np.zeros(rows, np.int32),
        is_listed=np.zeros(len(targets), np.int32),
        level_of=ancestry.level,
        cutoff=cutoff,
    )
    vertices_per_call = CALL_ENTRIES // count

    downward = _lists_of_own_targets(ancestry, targets, count)
    used = len(targets)
    rising = with_ancestors(ancestry, targets)[::-1].copy()
    for span in spans(len(rising), vertices_per_call):
        used = _pass_up(hierarchy.down, rising[span], lists, downward, used)

    start, source_rows = group_by(sources, len(ancestry.level))
    results = _Results(
        start,
        source_rows,
        distance=np.full((len(sources), count), np.inf),
        target=np.full((len(sources), count), len(targets), np.int32),
    )
    falling = with_ancestors(ancestry, sources)
    for span in spans(len(falling), vertices_per_call):
        _pass_down(hierarchy.up, falling[span], lists, downward, results)
    return results.distance, results.target


def _lists_of_own_targets(ancestry: Ancestry, targets: Ints, count: int) -> _DownwardLists:
    """List the targets at each rank, at distance 0, and leave space behind for the full lists."""
    start, by_rank = group_by(targets, len(ancestry.level))
    targets_in_subtree = start[1:] - start[ancestry.subtree_start]
    entries = len(targets) + int(np.minimum(targets_in_subtree, count).sum(dtype=np.int64))
    lists = _DownwardLists(
        start=start.astype(np.int64),
        size=np.minimum(np.diff(start), count, dtype=np.int32),
        distance=np.zeros(entries),
        target=np.empty(entries, np.int32),
    )
    lists.target[: len(targets)] = by_rank
    return lists


@kernel
def _pass_up(
    down: Side, vertices: Ints, lists: _LevelLists, downward: _DownwardLists, used: int
) -> int:
    """Write the downward lists of ``vertices`` behind the ``used`` entries. Return the new count.

    The list of a level collects offers from below until its vertex comes. That vertex adds its own
    targets, empties the level for the next subtree, and makes an offer to each of its ancestors.
    """
    for vertex in vertices:
        level = lists.level_of[vertex]
        _merge_downward_list(lists, level, downward, vertex)
        size = lists.size[level]
        lists.size[level] = 0
        distance = lists.distance[level, :size]
        target = lists.target[level, :size]

        downward.start[vertex] = used
        downward.size[vertex] = size
        _copy_list(distance, target, downward.distance[used:], downward.target[used:])
        used += size
        for arc in range(down.first[vertex], down.first[vertex + 1]):
            _merge(lists, down.level[arc], distance, target, down.length[arc])
    return used


@kernel
def _pass_down(
    up: Side, vertices: Ints, lists: _LevelLists, downward: _DownwardLists, results: _Results
) -> None:
    """Find the final lists of ``vertices``, and copy those of sources to ``results``.

    When a vertex comes, the levels above it hold the final lists of its ancestors.
    """
    for vertex in vertices:
        level = lists.level_of[vertex]
        lists.size[level] = 0
        _merge_downward_list(lists, level, downward, vertex)
        for arc in range(up.first[vertex + 1] - 1, up.first[vertex] - 1, -1):
            head_level = up.level[arc]
            offered = lists.distance[head_level, : lists.size[head_level]]
            _merge(lists, level, offered, lists.target[head_level], up.length[arc])
        distance = lists.distance[level, : lists.size[level]]
        for row in results.rows[results.start[vertex] : results.start[vertex + 1]]:
            _copy_list(distance, lists.target[level], results.distance[row], results.target[row])


@kernel
def _merge_downward_list(
    lists: _LevelLists, level: int, downward: _DownwardLists, vertex: int
) -> None:
    """Merge what ``downward`` holds for a vertex into the list of a level."""
    start = downward.start[vertex]
    distance = downward.distance[start : start + downward.size[vertex]]
    _merge(lists, level, distance, downward.target[start:], 0.0)


@kernel
def _merge(
    lists: _LevelLists, level: int, offered_distance: Floats, offered_target: Ints, length: float
) -> None:
    """Merge an offered list, with ``length`` added to its distances, into the list of a level.

    Offers beyond the cutoff are left out. A target that is on both lists keeps its earlier entry,
    which is the nearer one. The offered list is as long as ``offered_distance``.
    """
    old_distance = lists.distance[level]
    old_target = lists.target[level]
    old_size = lists.size[level]
    capacity = len(old_distance)
    cutoff = lists.cutoff
    if old_size == capacity:
        cutoff = min(cutoff, old_distance[old_size - 1])
    if len(offered_distance) == 0 or offered_distance[0] + length > cutoff:
        return

    new_distance = lists.distance[-1]
    new_target = lists.target[-1]
    old = 0
    offered = 0
    size = 0
    while size < capacity:
        offer = offered_distance[offered] + length if offered < len(offered_distance) else np.inf
        old_comes_first = old < old_size and (
            old_distance[old] < offer
            or (old_distance[old] == offer and old_target[old] <= offered_target[offered])
        )
        if old_comes_first:
            distance = old_distance[old]
            target = old_target[old]
            old += 1
        elif offer <= cutoff and offer < np.inf:
            distance = offer
            target = offered_target[offered]
            offered += 1
        else:
            break
        # The entry is always written, but counts only if its target is new. That saves a branch.
        new_distance[size] = distance
        new_target[size] = target
        size += 1 - lists.is_listed[Index(target)]
        lists.is_listed[Index(target)] = 1

    for target in new_target[:size]:
        lists.is_listed[Index(target)] = 0
    _copy_list(new_distance[:size], new_target, old_distance, old_target)
    lists.size[level] = size


@kernel
def _copy_list(distance: Floats, target: Ints, into_distance: Floats, into_target: Ints) -> None:
    """Copy a list, which is as long as ``distance``, to the start of two other arrays."""
    for entry in range(len(distance)):
        into_distance[entry] = distance[entry]
        into_target[entry] = target[entry]
