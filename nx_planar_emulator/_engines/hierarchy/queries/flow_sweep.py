"""Flows: how many trips take each arc, if the trips of each pair take that pair's shortest path.

No path is built. The paths from one source form a tree. Call the *load* of a vertex the trips that
end at it or pass through it. Then the arc by which a vertex is reached carries that vertex's load,
and::

    load(v) = trips(v) + sum of load(w) over the vertices w that are reached from v

A shortest path in the hierarchy first goes up to an ancestor of its source, and then down to its
target. So loads travel the other way: from the targets up the elimination tree, and then down to
the source. The instruction `load` reads a vector, and has nothing to do with trips. To the two
passes of ``sweep.py``, a sweep for flows adds a third:

1. The upward pass notes the last arc of each climbed vertex's upward path.
2. When the descent leaves a subtree, the load of the subtree's root is complete, and is passed on
   to the ancestor from which that root was reached. If the root was reached by its upward path, the
   load is set aside.
3. The loads that were set aside go back along the upward arcs, to the sources.

Of equally short ways into a vertex, the load takes the one that ``tie_breaking.py`` picks.

An arc of the hierarchy may be a shortcut for many arcs of the graph. So flows are added up by the
arc's *code*, which ``customization/shortcuts.py`` explains. Each shortcut is unpacked only once,
after all sweeps.

Trips follow the unpacked walk. The caller takes out the pairs that ``walk_cycles.py`` doubts.

Examples
--------
This square has two-way edges, and its corners are named by rank. Its hierarchy adds a shortcut of
length 2 between ranks 2 and 3, by way of rank 0::

    graph   0 --1-- 3        tree     3       level 0
            |       |                 |
            1       2                 2       level 1
            |       |                / \\
            2 --2-- 1               0   1     level 2

One lane has the source 2, with 10 trips to rank 3 and 5 trips to rank 1.

1. ``climbed`` is [3, 2]. Rank 2 is at the distance 0. Rank 3 is at 2, by the shortcut.
2. The descent is [3, 2, 1]::

       step      distance                      loads by level    what moves
       enter 3   2, by its upward path         10, 0, 0
       enter 2   0, by its upward path         10, 0, 0
       enter 1   2, by the arc from rank 2     10, 0, 5
       leave 1                                 10, 5, 0          5 trips on the arc 2 -> 1
       leave 2                                 10, 0, 0          5 trips are set aside at rank 2
       leave 3                                  0, 0, 0          10 trips are set aside at rank 3

3. The 10 trips at rank 3 go back along the shortcut. The 5 trips at rank 2 are at their source.
   `FlowTotals.unpack` later hands the 10 to the shortcut's halves, the arcs 2 -> 0 and 0 -> 3.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Floats, Index, Ints, group_by
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, broadcast, lane_sum, load, store, where
from ..customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from ..customization.shortcuts import Shortcuts, codes_of_row, halves_of
from .carrying import Carried, begin_carrying, carry_upward
from .distance_blocks import Columns
from .sweep import (
    Descent,
    Sweep,
    advance_cursor,
    begin_sweep,
    relax_downward,
    upward_distances,
    vectors,
)

#: In place of the arc by which a vertex is reached: it is the lane's source, or it is not reached.
_NO_ARC = -1.0
#: In place of a count of arcs: some trips lead to a target that has no path.
_UNREACHABLE = -1


class TripColumns(NamedTuple):
    """The targets of a block of trips, in the order in which the descent reaches them."""

    descent: Descent
    start: Ints  # the descent's target number ``i`` has ``column[start[i]:start[i + 1]]``
    column: Ints  # the columns of the block, grouped by target; a target may have several


class ArcFlows(NamedTuple):
    """The arcs that one sweep has loaded. No arc occurs twice."""

    arc: Ints  # the code of the arc; inside the kernels, its index on its side of the hierarchy
    trips: Floats  # the trips on that arc, summed over all lanes


class _Loads(NamedTuple):
    """What a sweep for flows keeps beside the fields of its `Sweep`.

    An array by level describes the current vertex and its ancestors, and the passes reuse it. Arcs
    are stored as floats, so that vector instructions can select and compare them.
    """

    # A vector for each level. In the descent it is the load so far of that ancestor. In the last
    # pass it is the complete load of the ancestor's upward path.
    by_level: Floats
    upward: Floats  # a vector for each climbed vertex: the load that its upward path carries
    last_arc: Carried  # the last arc of each upward path, or `_NO_ARC`
    vertex_at: Ints  # level -> the rank of that ancestor
    cursor_at: Ints  # level -> the cursor into ``climbed`` that goes with that ancestor


def trip_columns(columns: Columns) -> TripColumns:
    """Prepare some columns for any number of sweeps."""
    start, column = group_by(columns.slot, len(columns.slot))
    return TripColumns(columns.descent, start, column)


def swept_flows(
    hierarchy: Hierarchy,
    shortcuts: Shortcuts,
    sources: Ints,
    columns: TripColumns,
    trips: Floats,
) -> ArcFlows | None:
    """Return the flows that ``trips`` puts on the arcs of the hierarchy.

    ``trips`` has a row for each of up to `WIDTH` ranks in ``sources``, and no negative entry.
    Return None if a pair has trips, but no path.
    """
    tree, up, down = hierarchy
    sweep = begin_sweep(tree, sources)
    loads = _Loads(
        by_level=vectors(tree.height, 0),
        upward=vectors(len(sweep.climbed), 0),
        last_arc=begin_carrying(sweep, at_source=_NO_ARC),
        vertex_at=np.empty(tree.height, np.int32),
        cursor_at=np.empty(tree.height, np.int32),
    )
    downward = _new_arc_flows(down, len(columns.descent.ranks))
    upward = _new_arc_flows(up, len(sweep.climbed))

    downward_count = _sweep_and_load(up, down, sweep, columns, trips, loads, downward)
    if downward_count == _UNREACHABLE:
        return None
    upward_count = _load_upward_arcs(up, sweep, loads, upward)

    downward_codes = ~shortcuts.down[downward.arc[:downward_count]]
    upward_codes = shortcuts.up[upward.arc[:upward_count]]
    return ArcFlows(
        arc=np.concatenate([downward_codes, upward_codes]),
        trips=np.concatenate([downward.trips[:downward_count], upward.trips[:upward_count]]),
    )


def _new_arc_flows(side: Side, vertex_count: int) -> ArcFlows:
    """Allocate room for the loaded arcs. In each lane, at most one arc reaches each vertex."""
    size = min(len(side.length), WIDTH * vertex_count)
    return ArcFlows(np.empty(size, np.int32), np.empty(size))


@kernel
def _new_last_arc(last_arcs: Lanes, up: Side, arc: int) -> Lanes:
    """Return, in every lane, the last arc of a path that goes on along ``arc``."""
    return broadcast(float(arc))


@kernel
def _sweep_and_load(
    up: Side,
    down: Side,
    sweep: Sweep,
    columns: TripColumns,
    trips: Floats,
    loads: _Loads,
    flows: ArcFlows,
) -> int:
    """Run passes 1 and 2, list the loaded downward arcs in ``flows``, and fill ``loads.upward``.

    Return the number of those arcs, or `_UNREACHABLE`. The descent lists each subtree without a
    break. So when it comes to a vertex, it has left the subtrees at that vertex's level or deeper.
    """
    carry_upward(up, sweep, loads.last_arc, _new_last_arc, up)
    ranks = columns.descent.ranks
    count = 0
    cursor = 0
    targets_seen = 0
    open_levels = 0  # the levels from the root to the last vertex, whose loads may still grow
    for index in range(len(ranks) + 1):  # the extra turn leaves all subtrees that are still open
        is_past_end = index == len(ranks)
        level = 0 if is_past_end else sweep.level[Index(ranks[index])]
        while open_levels > level:
            open_levels -= 1
            if load(loads.by_level, open_levels * WIDTH) > 0.0:
                count = _pass_load_back(down, sweep, open_levels, loads, flows, count)
        if is_past_end:
            break

        vertex = ranks[index]
        cursor = advance_cursor(sweep, cursor, vertex)
        distances = relax_downward(down, sweep, cursor, vertex)
        loads.vertex_at[level] = vertex
        loads.cursor_at[level] = cursor
        open_levels = level + 1
        if columns.descent.is_target[index]:
            ending_here = loads.by_level[level * WIDTH :]
            for entry in range(columns.start[targets_seen], columns.start[targets_seen + 1]):
                column = Index(columns.column[entry])
                for lane in range(np.uint64(len(trips))):
                    ending_here[lane] += trips[lane, column]
            targets_seen += 1
            has_trips = load(ending_here, 0) > 0.0
            has_no_path = distances == np.inf
            if has_trips & has_no_path:
                return _UNREACHABLE
    return count


@kernel
def _pass_load_back(
    down: Side, sweep: Sweep, level: int, loads: _Loads, flows: ArcFlows, count: int
) -> int:
    """Move the complete load on a level back by one arc, and return the new count of ``flows``.

    The descent does not record the arc by which it reaches a vertex. So the offers are computed
    again, and in each lane the load follows the first one that equals the final distance. Equality
    is exact, because ``sweep.by_level`` still has the distances of the vertex and of its ancestors.
    The level is left without a load, for the next subtree.
    """
    vertex = loads.vertex_at[level]
    cursor = loads.cursor_at[level]
    distances = load(sweep.by_level, level * WIDTH)
    trips = load(loads.by_level, level * WIDTH)
    store(loads.by_level, level * WIDTH, 0.0)

    # These are masks of lanes. A lane is waiting until an offer equals its distance.
    loaded = trips > 0.0
    waiting = loaded & (distances < upward_distances(sweep, cursor, vertex))
    if waiting != loaded:  # the other lanes came by their upward path, so their load is set aside
        store(loads.upward, cursor * WIDTH, where(waiting, 0.0, trips))
    for arc in arcs_backward(down, vertex):
        if waiting == 0:
            break
        ancestor = down.level[Index(arc)] * WIDTH
        offers = load(sweep.by_level, ancestor) + down.length[Index(arc)]
        taken = waiting & (offers <= distances)
        if taken:
            passed = where(taken, trips, 0.0)
            store(loads.by_level, ancestor, load(loads.by_level, ancestor) + passed)
            flows.arc[count] = arc
            flows.trips[count] = lane_sum(passed)
            count += 1
            waiting &= ~taken
    return count


@kernel
def _load_upward_arcs(up: Side, sweep: Sweep, loads: _Loads, flows: ArcFlows) -> int:
    """Move ``loads.upward`` back to the sources, list the loaded arcs in ``flows``, and count them.

    Vertices are taken from the root down. Each one collects the loads of the ancestors whose upward
    paths end with one of its arcs. Those loads are complete by then.
    """
    count = 0
    for index in range(len(sweep.climbed)):
        vertex = sweep.climbed[index]
        trips = load(loads.upward, index * WIDTH)
        for arc in arcs_of(up, vertex):
            ancestor = up.level[arc] * WIDTH
            last_arcs = load(loads.last_arc.by_level, ancestor)
            taken = (last_arcs == arc) & (load(loads.by_level, ancestor) > 0.0)
            if taken:
                passed = where(taken, load(loads.by_level, ancestor), 0.0)
                trips = trips + passed
                flows.arc[count] = arc
                flows.trips[count] = lane_sum(passed)
                count += 1
        here = sweep.level[vertex] * WIDTH
        store(loads.by_level, here, trips)
        store(loads.last_arc.by_level, here, load(loads.last_arc.upward, index * WIDTH))
    return count


class FlowTotals:
    """The flows of many sweeps, added up by code. Only one thread may add to it."""

    def __init__(self, shortcuts: Shortcuts) -> None:
        self._shortcuts = shortcuts
        # A negative code is a negative index, so the codes of the way down fill the array's end.
        self._by_code = np.zeros(2 * (len(shortcuts.inward) + len(shortcuts.halves)))

    def add(self, flows: ArcFlows) -> None:
        _add_by_code(flows, self._by_code)

    def unpack(self) -> Floats:
        """Return the flow on each arc of the graph. Nothing can be added after this."""
        inward = self._shortcuts.inward
        _pass_to_halves(self._shortcuts, self._by_code)
        flows = self._by_code[: len(inward)].copy()
        downward = self._by_code[::-1][: len(inward)]
        loaded = np.flatnonzero(downward > 0)
        flows[inward[loaded]] += downward[loaded]
        return flows


@kernel
def _add_by_code(flows: ArcFlows, by_code: Floats) -> None:
    """Add the flows to ``by_code``. Unlike NumPy's indexing, this lets other threads run."""
    for index in range(len(flows.arc)):
        by_code[flows.arc[index]] += flows.trips[index]


@kernel
def _pass_to_halves(shortcuts: Shortcuts, by_code: Floats) -> None:
    """Add the flow in each direction of each shortcut to both of its halves.

    A half stands later in the table than its shortcut, so its flow is complete when its turn comes.
    """
    for row in range(len(shortcuts.halves)):
        for code in codes_of_row(shortcuts, row):
            if by_code[code] > 0:
                for half in halves_of(shortcuts, code):
                    by_code[half] += by_code[code]
