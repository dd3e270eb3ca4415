"""Marking arcs of the contraction hierarchy, so that each pair of terminals has a shortest path.

A shortest path in the hierarchy takes upward arcs to its highest vertex, the *peak*, and downward
arcs from there. An arc is *tight* in a lane of a sweep if the distance to its tail plus its length
is the distance to its head. Walking back along tight arcs therefore traces a shortest path.

All the paths of one sweep are traced together. Each vertex has a *mask*, an integer with one bit
for each lane, which says in which lanes a path that is being traced passes the vertex.

1. The descent traces the downward parts. Once it has finished the subtree of a vertex, the mask of
   that vertex is complete. Each lane in the mask then either has its peak there, or is handed on
   to an ancestor along a tight arc.
2. The upward parts are traced from the peaks down to the sources.

Where several arcs are tight, one that is marked already is preferred. So the paths share their
arcs, and the result depends on the order of the sweeps, which is fixed. But if the first sweep
meets hardly any such tie, there is nothing to gain. The other sweeps then take the first tight arc
and never read the marks, so threads can trace them side by side.

The cost is that of the terminals' distance matrix, and about half as much again for the tracing.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Index, Ints, Longs
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, bit_count, load
from ...._runtime.workers import Workers, spans
from ..customization.hierarchy import Hierarchy, Side, arcs_backward, arcs_of
from .sweep import (
    Descent,
    Sweep,
    advance_cursor,
    descent_to,
    relax_downward,
    sweep_upward,
    upward_distances,
)

#: Ties are rare if at most this share of the vertices that get a new arc have a choice.
RARE_TIES = 0.01


class _RootPath(NamedTuple):
    """The vertices from the root to where the descent is, whose subtrees are not yet finished."""

    vertex: Ints  # level -> the rank of the vertex
    cursor: Ints  # level -> the cursor into ``sweep.climbed`` when the descent came to it
    passing: Longs  # level -> the mask of the lanes in which a traced path passes it
    tight: Longs  # scratch for one vertex: its i-th arc -> the mask of the lanes that may take it


class _Marks(NamedTuple):
    """The arcs that are marked so far on one side of the hierarchy."""

    is_marked: Bools  # arc -> whether a path takes it
    tie_factor: float  # a sum is tight if it is at most this many times the distance
    prefers_marked: bool  # whether a path takes a marked arc where it can
    tally: Longs  # how many vertices got a new downward arc, and how many of them had a choice


def marked_arcs(
    hierarchy: Hierarchy, ranks: Ints, tolerance: float, workers: Workers
) -> list[Bools]:
    """Mark the arcs of one shortest path for each pair of the terminals with these ``ranks``.

    Return a mask of the upward arcs and one of the downward arcs. A symmetric hierarchy has only
    one side, and so gets one mask. Lengths that differ by the share ``tolerance`` count as equal.
    """
    workers.progress.stage("Marking")
    tree, up, down = hierarchy
    is_symmetric = up is down
    tally = np.zeros(2, np.int64)
    sides = [up] if is_symmetric else [up, down]
    masks = [np.zeros(len(side.upper), np.bool_) for side in sides]
    ranks = np.sort(ranks)
    descent = descent_to(tree, ranks)

    def trace(sweep: Sweep, prefers_marked: bool) -> None:
        up_marks = _Marks(masks[0], 1 + tolerance, prefers_marked, tally)
        down_marks = up_marks._replace(is_marked=masks[-1])
        root_path = _RootPath(
            vertex=np.empty(tree.height, np.int32),
            cursor=np.empty(tree.height, np.int32),
            passing=np.empty(tree.height, np.int64),
            tight=np.empty(tree.height, np.int64),
        )
        index_by_level = np.empty(tree.height, np.int32)
        peaks = np.zeros(len(sweep.climbed), np.int64)
        served = np.zeros(len(sweep.climbed), np.int64)
        _trace_downward_parts(down, sweep, descent, is_symmetric, root_path, down_marks, peaks)
        _trace_upward_parts(up, sweep, index_by_level, up_marks, peaks, served)

    def sweep_from(span: slice) -> Sweep:
        return sweep_upward(hierarchy, ranks[span])

    batches = spans(len(ranks), WIDTH)
    for span in batches[:1]:
        trace(sweep_from(span), prefers_marked=True)
    with_new_arc, with_choice = tally
    if with_choice <= RARE_TIES * with_new_arc:
        workers.run(lambda span: trace(sweep_from(span), prefers_marked=False), batches[1:])
    else:
        # Threads run the upward passes ahead. The tracing builds on the marks, so it is in order.
        for sweep in workers.map(sweep_from, batches[1:]):
            trace(sweep, prefers_marked=True)
    return masks


@kernel
def _trace_downward_parts(
    down: Side,
    sweep: Sweep,
    descent: Descent,
    is_symmetric: bool,
    root_path: _RootPath,
    marks: _Marks,
    peaks: Longs,
) -> None:
    """Descend to the targets, and mark the downward arcs of a path from each source to each.

    Fill ``peaks`` with a mask for each vertex in ``sweep.climbed``: the lanes in which some path
    has its peak there. The descent is a preorder of the elimination tree. So when it comes to a
    vertex, the subtrees of all vertices on the root path at that level or below are finished.

    In a symmetric hierarchy a path also serves the way back. There a lane traces only the targets
    whose rank is at least its source's, and the descent ends when no lane has any left.
    """
    cursor = 0
    path_size = 0
    # There is one more round than there are vertices. It has no lanes, and finishes the root path.
    for index in range(len(descent.ranks) + 1):
        vertex = -1
        active = 0
        if index < len(descent.ranks):
            vertex = descent.ranks[index]
            active = load(sweep.sources, 0) <= (vertex if is_symmetric else np.inf)
        level = sweep.level[vertex] if active else 0
        while path_size > level:
            path_size -= 1
            if root_path.passing[path_size]:
                peaking = _finish_vertex(down, sweep, path_size, root_path, marks)
                peaks[root_path.cursor[path_size]] |= peaking
        if not active:
            break
        cursor = advance_cursor(sweep, cursor, vertex)
        reached = active & (relax_downward(down, sweep, cursor, vertex) < np.inf)
        root_path.vertex[level] = vertex
        root_path.cursor[level] = cursor
        root_path.passing[level] = reached if descent.is_target[index] else 0
        path_size = level + 1


@kernel
def _finish_vertex(
    down: Side, sweep: Sweep, level: int, root_path: _RootPath, marks: _Marks
) -> int:
    """Hand the lanes that pass the vertex at ``level`` on to its ancestors, along tight arcs.

    Return the mask of the lanes that need no downward arc, because an upward path is shortest.
    Every other lane has a tight arc, since its distance was computed as the least sum over these.
    """
    is_marked = marks.is_marked
    vertex = root_path.vertex[level]
    limit = load(sweep.by_level, level * WIDTH) * marks.tie_factor
    upward = upward_distances(sweep, root_path.cursor[level], vertex)
    peaking = root_path.passing[level] & (upward <= limit)
    waiting = root_path.passing[level] & ~peaking

    # Arcs that are marked already cost nothing, so they take all the lanes that they can. Without
    # a preference for them, every arc does so, and no lane is left.
    for arc in arcs_backward(down, vertex):
        if not waiting:
            break
        if not marks.prefers_marked or is_marked[Index(arc)]:
            taken = waiting & _tight_downward(down, sweep, arc, limit)
            if taken:
                is_marked[Index(arc)] = True
                root_path.passing[down.level[Index(arc)]] |= taken
                waiting &= ~taken
    if not waiting:
        return peaking

    # The other lanes need new arcs. That is a set cover, which is solved greedily.
    first = down.first[vertex]
    tight = root_path.tight[: down.first[vertex + 1] - first]
    covered = 0
    covered_twice = 0
    for offset in range(len(tight)):
        tight[offset] = _tight_downward(down, sweep, first + offset, limit)
        covered_twice |= covered & tight[offset]
        covered |= tight[offset]
    marks.tally[0] += 1
    marks.tally[1] += (covered_twice & waiting) != 0
    while waiting:
        best = _covers_most(tight, waiting)
        is_marked[first + best] = True
        root_path.passing[down.level[first + best]] |= waiting & tight[best]
        waiting &= ~tight[best]
    return peaking


@kernel
def _tight_downward(down: Side, sweep: Sweep, arc: int, limit: Lanes) -> int:
    """Return the mask of the lanes in which the way over a downward arc is within ``limit``."""
    at_ancestor = load(sweep.by_level, down.level[Index(arc)] * WIDTH)
    return at_ancestor + down.length[Index(arc)] <= limit


@kernel
def _covers_most(masks: Longs, lanes: int) -> int:
    """Return the index of the mask that has most of these lanes; among equals, the last."""
    best = 0
    best_count = 0
    for index in range(len(masks)):
        count = bit_count(masks[index] & lanes)
        if count >= best_count:
            best = index
            best_count = count
    return best


@kernel
def _trace_upward_parts(
    up: Side, sweep: Sweep, index_by_level: Ints, marks: _Marks, passing: Longs, served: Longs
) -> None:
    """Mark the upward arcs of a path from each lane's source to each of its peaks.

    ``passing`` and ``served`` have a mask for each vertex in ``sweep.climbed``. The first starts as
    the peaks, and the second as 0. An upward arc is stored at its lower end, so the arcs into one
    vertex are met at different times. To prefer the marked ones therefore takes two passes.

    Both passes go from the top down. So a vertex's ancestors have come before it, and
    ``index_by_level`` has their indices in ``sweep.climbed``.
    """
    is_marked = marks.is_marked

    # The first pass finds the lanes in which a marked arc into each vertex is tight.
    # Without a preference for marked arcs that pass is skipped, and ``served`` stays 0.
    first_pass_size = len(sweep.climbed) if marks.prefers_marked else 0
    for lower in range(first_pass_size):
        vertex = sweep.climbed[lower]
        index_by_level[sweep.level[vertex]] = lower
        for arc in arcs_of(up, vertex):
            if is_marked[arc]:
                upper = index_by_level[up.level[arc]]
                served[upper] |= _tight_upward(up, sweep, arc, lower, upper, marks.tie_factor)

    # The second pass hands each lane down along the first tight arc that it may take. A lane that
    # a marked arc serves waits for that arc, and takes no new one.
    for lower in range(len(sweep.climbed)):
        vertex = sweep.climbed[lower]
        index_by_level[sweep.level[vertex]] = lower
        for arc in arcs_of(up, vertex):
            upper = index_by_level[up.level[arc]]
            if not passing[upper]:
                continue
            taken = passing[upper] & _tight_upward(up, sweep, arc, lower, upper, marks.tie_factor)
            if not is_marked[arc]:
                taken &= ~served[upper]
            if taken:
                is_marked[arc] = True
                passing[lower] |= taken
                passing[upper] &= ~taken


@kernel
def _tight_upward(up: Side, sweep: Sweep, arc: int, lower: int, upper: int, factor: float) -> int:
    """Return the mask of the lanes in which an arc between two climbed vertices is tight."""
    over_arc = load(sweep.upward, lower * WIDTH) + up.length[arc]
    return over_arc <= load(sweep.upward, upper * WIDTH) * factor
