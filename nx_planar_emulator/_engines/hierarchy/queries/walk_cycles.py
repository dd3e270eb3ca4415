"""Telling, without unpacking, which pairs have a walk that may contain a cycle.

The arcs of the hierarchy that join a pair unpack to a shortest *walk*. Where lengths are 0, that
walk can visit a vertex twice, and the pair's path is the walk without the cycle. Sums and flows
follow the walk, so they must know for which pairs it differs from the path.

``_graph/short_cycles.py`` puts all arcs of such a cycle in one group. So a walk has no cycle unless
it takes two arcs of one group in a row. Those two arcs meet in one of two places:

- At the middle of a shortcut. One pass over the table of shortcuts finds those.
- Between two arcs of the hierarchy. That depends on the pair, so a sweep finds those. Beside each
  distance it carries the group in which the walk ends, and compares it with the group in which the
  next arc begins. Its offers are those of ``tie_breaking.py``, so it follows the very same walks.

A pair is *in doubt* if its walk takes two such arcs, or if its distance is so large that rounding
could hide an arc without a group. Where the edges of length 0 form a tree, each is a group of its
own, so a walk straight along several of them is not in doubt.

``shortcuts.py`` explains *codes*, and ``distance_blocks.py`` explains *columns* and their *slots*.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, Longs
from ...._graph.short_cycles import NO_GROUP, ShortCycles
from ...._runtime.kernels import kernel
from ...._runtime.lanes import Lanes, add, less, less_equal, load, relax, store, where
from ...._runtime.vectors import WIDTH
from ...._runtime.workers import spans
from ..customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from ..customization.shortcuts import Shortcuts, halves_of, is_shortcut, reverse_code
from .distance_blocks import Columns
from .sweep import (
    Descent,
    Sweep,
    advance_cursor,
    begin_sweep,
    offer_upward,
    take_upward_offers,
    upward_distances,
    vectors,
)
from .tie_breaking import lanes_replaced

#: In place of the group in which a walk ends: the walk may have a cycle. It exceeds every group.
_IN_DOUBT = 2**31 - 1


class _EndGroups(NamedTuple):
    """The groups at both ends of some walks, such as those of one side of the hierarchy."""

    first: Ints  # walk -> the group of its first arc, or `NO_GROUP`
    last: Ints  # walk -> likewise for its last arc; or `_IN_DOUBT`, which is said of the whole walk


class _SweepGroups(NamedTuple):
    """The last group of the walks whose distances are in the same fields of a `Sweep`.

    The groups are stored as floats, so that vector instructions can select and compare them.
    """

    upward: Floats
    by_level: Floats


class CycleTest:
    """The test for one customized hierarchy. Any number of threads may share it."""

    def __init__(self, hierarchy: Hierarchy, shortcuts: Shortcuts, cycles: ShortCycles) -> None:
        self._hierarchy = hierarchy
        self._safe_distance = cycles.safe_distance
        first, last = _groups_by_code(shortcuts, cycles.group)
        self._up = _EndGroups(first[shortcuts.up], last[shortcuts.up])
        self._down = _EndGroups(first[~shortcuts.down], last[~shortcuts.down])

    def doubtful_pairs(self, sources: Ints, columns: Columns) -> Bools | None:
        """Mark the pairs of a rank in ``sources`` and a column whose walk may have a cycle.

        Return None if there is no such pair. A pair without a path is never marked.
        """
        is_doubtful = None
        for span in spans(len(sources), WIDTH):
            lanes_by_column = self._doubtful_lanes(sources[span], columns)[columns.slot]
            if not lanes_by_column.any():
                continue
            if is_doubtful is None:
                is_doubtful = np.zeros((len(sources), len(columns.slot)), np.bool_)
            lanes = np.arange(span.stop - span.start)[:, np.newaxis]
            is_doubtful[span] = (lanes_by_column >> lanes) & 1
        return is_doubtful

    def _doubtful_lanes(self, sources: Ints, columns: Columns) -> Longs:
        """Sweep from up to `WIDTH` ranks. Return a mask of lanes for each slot of the columns."""
        tree, up, down = self._hierarchy
        sweep = begin_sweep(tree, sources)
        groups = _SweepGroups(vectors(len(sweep.climbed), NO_GROUP), vectors(tree.height, NO_GROUP))
        by_slot = np.zeros(len(columns.slot), np.int64)
        _follow_upward(up, self._up, sweep, groups)
        _follow_downward(
            down, self._down, sweep, groups, columns.descent, self._safe_distance, by_slot
        )
        return by_slot


def _groups_by_code(shortcuts: Shortcuts, group: Ints) -> _EndGroups:
    """Return the end groups of every code, given the group of each arc of the graph."""
    # A negative code is a negative index, so the backward arcs fill the array's end.
    first = np.empty(2 * (len(group) + len(shortcuts.halves)), np.int32)
    first[: len(group)] = group
    first[::-1][: len(group)] = group[shortcuts.inward]
    by_code = _EndGroups(first, first.copy())
    _join_halves(shortcuts, by_code)
    return by_code


@kernel
def _join_halves(shortcuts: Shortcuts, by_code: _EndGroups) -> None:
    """Fill ``by_code`` for both directions of each shortcut, from the entries of its halves.

    A half stands later in the table than its shortcut, so the table is taken from its end.

    A cycle that passes the middle repeats a vertex, once in each half. That vertex is no end of the
    shortcut, because all vertices between the ends have lower ranks than both. So each half has an
    inner vertex, and is a shortcut itself.
    """
    original_count = len(shortcuts.inward)
    for forward in range(original_count + len(shortcuts.halves) - 1, original_count - 1, -1):
        for code in (forward, reverse_code(forward)):
            before, after = halves_of(shortcuts, code)
            by_code.first[code] = by_code.first[before]
            by_code.last[code] = by_code.last[after]  # this passes on any doubt of the second half
            at_middle = by_code.last[before]
            is_first_half_in_doubt = at_middle == _IN_DOUBT
            stays_in_group = at_middle != NO_GROUP and at_middle == by_code.first[after]
            are_shortcuts = is_shortcut(shortcuts, before) and is_shortcut(shortcuts, after)
            if is_first_half_in_doubt or (stays_in_group and are_shortcuts):
                by_code.last[code] = _IN_DOUBT


@kernel
def _extended(last_groups: Lanes, arcs: _EndGroups, arc: int) -> Lanes:
    """Return the last group of each lane's walk, once it has gone on along ``arc``."""
    in_doubt = less_equal(_IN_DOUBT, last_groups)
    first = arcs.first[Index(arc)]
    if first != NO_GROUP:
        # The two comparisons together test for equality.
        in_doubt |= less_equal(first, last_groups) & less_equal(last_groups, first)
    return where(in_doubt, _IN_DOUBT, arcs.last[Index(arc)])


@kernel
def _follow_upward(up: Side, arcs: _EndGroups, sweep: Sweep, groups: _SweepGroups) -> None:
    """Run the upward pass of ``sweep.py``, and fill ``groups.upward`` beside ``sweep.upward``."""
    for index in range(len(sweep.climbed) - 1, -1, -1):
        vertex = sweep.climbed[index]
        lanes_with_arc = take_upward_offers(sweep, index)
        offered_groups = load(groups.by_level, sweep.level[vertex] * WIDTH)
        last_groups = where(lanes_with_arc, offered_groups, NO_GROUP)
        store(groups.upward, index * WIDTH, last_groups)
        distances = load(sweep.upward, index * WIDTH)
        for arc in arcs_of(up, vertex):
            replaced = offer_upward(up, sweep, arc, distances)
            if replaced:
                ancestor = up.level[arc] * WIDTH
                offered = _extended(last_groups, arcs, arc)
                kept = load(groups.by_level, ancestor)
                store(groups.by_level, ancestor, where(replaced, offered, kept))


@kernel
def _follow_downward(
    down: Side,
    arcs: _EndGroups,
    sweep: Sweep,
    groups: _SweepGroups,
    descent: Descent,
    safe_distance: float,
    by_slot: Longs,
) -> None:
    """Run the descent, and fill ``by_slot`` with the mask of each target's doubtful lanes."""
    cursor = 0
    slot = 0
    for index in range(len(descent.ranks)):
        vertex = descent.ranks[index]
        cursor = advance_cursor(sweep, cursor, vertex)
        distances = upward_distances(sweep, cursor, vertex)
        # If the vertex was not climbed, these are another's groups. An offer replaces them in each
        # lane that reaches the vertex, and the other lanes are never reported.
        last_groups = load(groups.upward, cursor * WIDTH)
        for arc in arcs_backward(down, vertex):
            ancestor = down.level[Index(arc)] * WIDTH
            length = down.length[Index(arc)]
            to_ancestor = load(sweep.by_level, ancestor)
            replaced = lanes_replaced(add(to_ancestor, length), distances)
            if replaced:
                distances = relax(distances, length, to_ancestor)
                offered = _extended(load(groups.by_level, ancestor), arcs, arc)
                last_groups = where(replaced, offered, last_groups)
        here = sweep.level[Index(vertex)] * WIDTH
        store(sweep.by_level, here, distances)
        store(groups.by_level, here, last_groups)
        if descent.is_target[index]:
            in_doubt = less_equal(_IN_DOUBT, last_groups) | less_equal(safe_distance, distances)
            by_slot[slot] = in_doubt & less(distances, np.inf)
            slot += 1
