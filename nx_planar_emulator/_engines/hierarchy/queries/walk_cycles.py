"""Telling, without unpacking, which pairs have a walk that may contain a cycle.

The arcs of the hierarchy that join a pair unpack to a shortest *walk*. Where lengths are 0, that
walk can visit a vertex twice, and the pair's path is the walk without the cycle. Sums and flows
follow the walk, so they must know for which pairs it differs from the path.

``_graph/short_cycles.py`` gives a *group* to each arc of the graph that may be on such a cycle. The
test looks at the *joints* of a walk: the middles of its shortcuts, and the vertices between its
arcs of the hierarchy. A pair is *in doubt* if the graph's two arcs at some joint are in one group.
It is also in doubt if its distance is so large that rounding could hide an arc without a group.

The test misses no cycle. A walk that repeats a vertex contains a simple cycle, and all arcs of that
cycle are in one group. Take the innermost shortcut that contains the whole cycle. Neither half
does, so the cycle passes the middle. If there is no such shortcut, the cycle passes from one arc of
the hierarchy to the next. Either way, two of its arcs meet at a joint. A false alarm costs only
time, since the caller then builds the pair's path.

One pass over the table of shortcuts tests the middles. The other joints depend on the pair, so the
sweep of ``carrying.py`` tests those. Beside each distance it carries the group in which the walk
ends, and compares it with the group in which the next arc begins.

``shortcuts.py`` explains *codes*, and ``distance_blocks.py`` explains *columns* and their *slots*.

Examples
--------
Here the two arcs between b and c are group 0, and no other arc has a group. Say that c has the
highest rank, and that the hierarchy joins a to d by two shortcuts whose middle is b::

            c            shortcut   unpacks to    first group   last group
            | 0          a -> c     a -> b -> c   none          0
    a --5-- b --3-- d    c -> d     c -> b -> d   0             none

The sweep from a reaches c with the group 0, and the shortcut to d begins in that group. So the pair
(a, d) is in doubt, and indeed its walk a, b, c, b, d has a cycle. The pair (a, c) is not in doubt.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Index, Ints, Longs, ints, joined
from ...._graph.short_cycles import NO_GROUP, ShortCycles
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, where
from ...._runtime.workers import spans
from ..customization.hierarchy import Hierarchy, Side
from ..customization.shortcuts import Shortcuts, codes_of_row, halves_of, is_shortcut
from .carrying import Carried, begin_carrying, carry_downward, carry_upward, spread_by_code
from .distance_blocks import Columns
from .sweep import Descent, Sweep, advance_cursor, begin_sweep

#: In place of the group in which a walk ends: the walk may have a cycle. It exceeds every group.
_IN_DOUBT = 2**31 - 1


class _EndGroups(NamedTuple):
    """The groups at both ends of some walks, such as those of one side of the hierarchy."""

    first: Ints  # walk -> the group of its first arc, or `NO_GROUP`
    last: Ints  # walk -> likewise for its last arc; or `_IN_DOUBT`, which is said of the whole walk


class CycleTest:
    """The test for one customized hierarchy. Any number of threads may share it."""

    def __init__(self, hierarchy: Hierarchy, shortcuts: Shortcuts, cycles: ShortCycles) -> None:
        self._hierarchy = hierarchy
        self._safe_distance = cycles.safe_distance
        first = spread_by_code(shortcuts, cycles.group)
        last = first.copy()
        _join_halves(shortcuts, _EndGroups(first, last))
        up = _EndGroups(first[shortcuts.up], last[shortcuts.up])
        down = _EndGroups(first[~shortcuts.down], last[~shortcuts.down])
        self._end_groups = up, down

    def doubtful_pairs(self, sources: Ints, columns: Columns) -> tuple[Ints, Ints]:
        """List the pairs whose walk may have a cycle, by their index in ``sources`` and column.

        A pair without a path is never listed.
        """
        rows = []
        doubtful_columns = []
        for span in spans(len(sources), WIDTH):
            lanes_by_column = self._doubtful_lanes(sources[span], columns)[columns.slot]
            with_doubt = np.flatnonzero(lanes_by_column)
            lanes = np.arange(WIDTH)[:, np.newaxis]
            lane, index = np.nonzero((lanes_by_column[with_doubt] >> lanes) & 1)
            rows.append(ints(span.start + lane))
            doubtful_columns.append(ints(with_doubt[index]))
        return joined(rows), joined(doubtful_columns)

    def _doubtful_lanes(self, sources: Ints, columns: Columns) -> Longs:
        """Sweep from up to `WIDTH` ranks. Return a mask of lanes for each slot of the columns."""
        tree, up, down = self._hierarchy
        sweep = begin_sweep(tree, sources)
        groups = begin_carrying(sweep, at_source=float(NO_GROUP))
        by_slot = np.zeros(len(columns.slot), np.int64)
        descent = columns.descent
        _follow_walks(
            (up, down), self._end_groups, sweep, groups, descent, self._safe_distance, by_slot
        )
        return by_slot


@kernel
def _join_halves(shortcuts: Shortcuts, by_code: _EndGroups) -> None:
    """Fill ``by_code`` for each shortcut. Its halves stand later in the table, and come first.

    If this is the innermost shortcut that contains a cycle, each half visits the repeated vertex
    once. That vertex is no end of the shortcut, because all vertices between the ends have lower
    ranks than both. So a middle needs the test only if both halves are shortcuts themselves.
    """
    for row in range(len(shortcuts.halves) - 1, -1, -1):
        for code in codes_of_row(shortcuts, row):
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
    in_doubt = last_groups >= _IN_DOUBT
    first = arcs.first[Index(arc)]
    if first != NO_GROUP:
        in_doubt |= last_groups == first
    return where(in_doubt, _IN_DOUBT, arcs.last[Index(arc)])


@kernel
def _follow_walks(
    sides: tuple[Side, Side],
    end_groups: tuple[_EndGroups, _EndGroups],
    sweep: Sweep,
    groups: Carried,
    descent: Descent,
    safe_distance: float,
    by_slot: Longs,
) -> None:
    """Run both passes, and fill ``by_slot`` with the mask of each target's doubtful lanes."""
    up, down = sides
    up_ends, down_ends = end_groups
    carry_upward(up, sweep, groups, _extended, up_ends)
    cursor = 0
    slot = 0
    for index, vertex in enumerate(descent.ranks):
        cursor = advance_cursor(sweep, cursor, vertex)
        distances, last = carry_downward(down, sweep, groups, _extended, down_ends, cursor, vertex)
        if descent.is_target[index]:
            in_doubt = (last >= _IN_DOUBT) | (distances >= safe_distance)
            by_slot[slot] = in_doubt & (distances < np.inf)
            slot += 1
