"""Brandes's algorithm on a contraction hierarchy, for `WIDTH` sources in the lanes of one sweep.

``customization/path_counts.py`` shows that the shortest paths of the graph correspond one to one
to the shortest routes that go up and then down the hierarchy, if each arc counts as ``sigma[arc]``
parallel arcs. So Brandes's recurrences, as ``_graph/brandes.py`` states them, are exact on an
acyclic graph that has two copies of each vertex: one on the way up, and one on the way down. The
upward copy leads to the downward copy in those lanes in which a shortest path to the vertex only
climbs. Ranks order this graph in the same way for all sources, so no heap is needed. All lengths
are positive, so a lane has the distance 0 only at its source.

An arc is *tight* in a lane if it ends a shortest path from that lane's source. In place of delta
the passes keep the *flow per path* of a vertex, ``(pair weight + delta) / sigma``: the weight that
each single shortest path to the vertex carries. NetworkX calls it ``coeff``. Over the tight arcs
from ``v`` to ``w``::

    sigma[w] = sum of sigma[v] * sigma[arc]
    flow[v] = (weight of the pair (source, v)) / sigma[v] + sum of sigma[arc] * flow[w]

The delta of ``v`` is ``sigma[v]`` times the last sum, and the flow per path of an arc grows by
``sigma[v] * flow[w]``. Only a downward copy ends a path, so only it has the term for the pair.

A sweep has three passes:

1. `_count_upward_paths` finds sigma for the upward copies, from the sources up.
2. `_descend_and_accumulate` walks the elimination tree depth first. When it enters a vertex, all
   ancestors have their distances and sigma, which gives those of the vertex. When it leaves the
   vertex, all descendants have passed their flows back, so its flow is complete. The pass
   therefore holds vectors only for the current path from the root, one for each level.
3. `_accumulate_upward` passes the flows of the upward copies back to the sources.

A lane counts only the vertices that it *reaches*, in the sense of ``sweep.py``.

The result leaves out the vertices and arcs inside shortcuts. `PathCounts.unpack` adds them, once
for all sweeps. A sweep costs a few vector operations for each downward arc that it passes.
"""

import math
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, Longs, ints
from ...._graph.brandes import Demand
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, aligned, broadcast, lane_sum, load, store, where
from ...._runtime.workers import spans
from ..customization.hierarchy import arcs_backward, arcs_of
from ..customization.path_counts import CountedSide, Flows, PathCounts
from ..customization.shortcuts import count_higher
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .sweep import (
    Sweep,
    advance_cursor,
    after_subtree,
    descent_to,
    masked,
    reaches_subtree,
    relax_downward,
    sweep_upward,
)


class SweptPairs(NamedTuple):
    """The pairs that the sweeps count, and their weights. All vertices are given by rank.

    The sweep from ``s`` counts a target ``t`` if ``t >= first_target[s]``. It gives that pair the
    weight ``source_weight[s] * target_weight[t] + return_weight[s] * source_weight[t]``. The second
    term stands for the trip from ``t`` back to ``s``, where no sweep from ``t`` counts that.
    """

    sources: Ints  # the ranks to sweep from, in rising order
    descent: Ints  # the targets and their ancestors, in falling order
    first_target: Floats  # rank -> the lowest rank that its sweep counts, as a float for the lanes
    source_weight: Floats  # rank -> its weight as a source
    target_weight: Floats  # rank -> its weight as a target
    return_weight: Floats  # rank -> its weight as the target of the trips back, or 0
    cutoff: float  # the largest distance of a pair


def swept_pairs(tree: EliminationTree, demand: Demand, is_unordered: bool) -> SweptPairs:
    """Count each pair in the sweep from its source, unless the pairs are to be unordered.

    Then the sweep from a pair's end of lower rank counts both directions, in half the work. That
    needs a symmetric network. The way back is counted on the arcs of the way there, so only the sum
    of the values of two opposite arcs is right.
    """
    n = len(tree.rank)
    source_weight = demand.source_weight[tree.vertex]
    target_weight = demand.target_weight[tree.vertex]
    sources = ints(np.flatnonzero(source_weight))
    targets = ints(np.flatnonzero(target_weight))
    if is_unordered:
        sources = targets = ints(np.flatnonzero(source_weight + target_weight))
    return SweptPairs(
        sources=sources,
        descent=descent_to(tree, targets).ranks,
        first_target=np.arange(1.0, n + 1) if is_unordered else np.zeros(n),
        source_weight=source_weight,
        target_weight=target_weight,
        return_weight=target_weight if is_unordered else np.zeros(n),
        cutoff=demand.cutoff,
    )


class _Vectors(NamedTuple):
    """Brandes's two values, each with one vector of `WIDTH` lanes for every vertex in some list."""

    sigma: Floats  # the number of shortest paths from each lane's source
    flow: Floats  # the flow per path


class _Batch(NamedTuple):
    """The sources of one sweep. The first three fields are those of `SweptPairs`, by lane."""

    first_target: Floats
    source_weight: Floats
    return_weight: Floats
    descent: Ints  # the part of the descent that these sources need
    upward: _Vectors  # for the upward copies, in the order of ``sweep.climbed``
    stretch: float  # two lengths tie if the longer is at most this many times the shorter
    too_far: float  # the least distance at which a vertex is not reached


class _RootPath(NamedTuple):
    """The vertices that the descent has entered and not yet left, and their tight arcs."""

    downward: _Vectors  # for the downward copies, by level
    vertex: Ints  # level -> the rank of the vertex
    cursor: Ints  # level -> the vertex's index in ``sweep.climbed``, if it is there
    is_reached: Bools  # level -> whether any lane reaches the vertex
    target_lanes: Longs  # level -> the mask of the lanes that count the vertex as a target
    climbing_lanes: Longs  # level -> the mask of the lanes in which a shortest path only climbs
    first_entry: Ints  # the entries of a level are ``first_entry[level]:first_entry[level + 1]``
    arc: Ints  # entry -> a downward arc into the vertex, which is tight in some lane
    tight_lanes: Longs  # entry -> the mask of those lanes


def swept_dependencies(counts: PathCounts, pairs: SweptPairs, sources: Ints) -> Flows:
    """Return the flows from a part of ``pairs.sources``.

    If a pair has more shortest paths than a float can hold, ``through`` is not finite.
    """
    flows = counts.zero_flows()
    root_path = _empty_root_path(counts)
    ancestry = counts.hierarchy.tree.ancestry
    for span in spans(len(sources), WIDTH):
        sweep = sweep_upward(counts.hierarchy, sources[span])
        batch = _batch(counts, pairs, sweep, sources[span])
        _count_upward_paths(counts.up, sweep, batch)
        _descend_and_accumulate(ancestry, counts.down, sweep, batch, pairs, root_path, flows)
        _accumulate_upward(counts.up, sweep, batch, flows)
    return flows


def _zero_vectors(count: int) -> _Vectors:
    return _Vectors(aligned(count * WIDTH, np.zeros), aligned(count * WIDTH, np.zeros))


def _empty_root_path(counts: PathCounts) -> _RootPath:
    height = counts.hierarchy.tree.height
    # A vertex has at most one arc from each level above it.
    most_entries = min(len(counts.down.sigma), height * height // 2) + 1
    return _RootPath(
        downward=_zero_vectors(height),
        vertex=np.empty(height, np.int32),
        cursor=np.empty(height, np.int32),
        is_reached=np.empty(height, np.bool_),
        target_lanes=np.empty(height, np.int64),
        climbing_lanes=np.empty(height, np.int64),
        first_entry=np.zeros(height + 1, np.int32),
        arc=np.empty(most_entries, np.int32),
        tight_lanes=np.empty(most_entries, np.int64),
    )


def _batch(counts: PathCounts, pairs: SweptPairs, sweep: Sweep, sources: Ints) -> _Batch:
    # Each component is a tree of consecutive ranks. The descent keeps to the trees of the sources.
    highest = sweep.climbed[0]
    lowest = counts.hierarchy.tree.ancestry.subtree_start[sweep.climbed].min()
    # The first source has the lowest first target, so no lane counts a rank below that.
    lowest = max(lowest, pairs.first_target[sources[0]])
    rising = pairs.descent[::-1]
    below, up_to_highest = rising.searchsorted(ints([lowest, highest + 1]))

    # A spare lane reaches nothing, so it can take the values of any source.
    by_lane = sources.take(np.arange(WIDTH), mode="clip")
    return _Batch(
        first_target=pairs.first_target[by_lane],
        source_weight=pairs.source_weight[by_lane],
        return_weight=pairs.return_weight[by_lane],
        descent=pairs.descent[len(rising) - up_to_highest : len(rising) - below],
        upward=_zero_vectors(len(sweep.climbed)),
        stretch=counts.stretch,
        too_far=math.nextafter(pairs.cutoff, math.inf),
    )


@kernel
def _count_upward_paths(up: CountedSide, sweep: Sweep, batch: _Batch) -> None:
    """Fill ``batch.upward.sigma`` with the number of shortest upward paths from each source.

    Vertices are taken from the bottom up, so a vertex's count is complete before it is passed on.
    """
    sigmas = batch.upward.sigma
    for index in range(len(sweep.climbed) - 1, -1, -1):
        distance = load(sweep.upward, index * WIDTH)
        sigma = where(distance > 0, load(sigmas, index * WIDTH), 1.0)
        store(sigmas, index * WIDTH, sigma)
        for arc in arcs_of(up.arcs, sweep.climbed[index]):
            upper = count_higher(sweep.climbed, up.arcs.upper[arc]) * WIDTH
            tight = _tight_upward(distance, up.arcs.length[arc], load(sweep.upward, upper), batch)
            if tight:
                paths = where(tight, sigma * up.sigma[arc], 0.0)
                store(sigmas, upper, load(sigmas, upper) + paths)


@kernel
def _accumulate_upward(up: CountedSide, sweep: Sweep, batch: _Batch, flows: Flows) -> None:
    """Complete ``batch.upward.flow``, and add the upward arcs and copies to ``flows``.

    The descent has left there the flow of the paths that turn down at each vertex. Vertices are
    taken from the top down, so the flow at the upper end of an arc is complete when it is read.
    """
    upward = batch.upward
    for index in range(len(sweep.climbed)):
        vertex = sweep.climbed[index]
        distance = load(sweep.upward, index * WIDTH)
        sigma = load(upward.sigma, index * WIDTH)
        onward_flow = broadcast(0.0)
        for arc in arcs_of(up.arcs, vertex):
            upper = count_higher(sweep.climbed, up.arcs.upper[arc]) * WIDTH
            tight = _tight_upward(distance, up.arcs.length[arc], load(sweep.upward, upper), batch)
            if tight:
                upper_flow = where(tight, load(upward.flow, upper), 0.0)
                flows.up[arc] += lane_sum(sigma * upper_flow)
                onward_flow = onward_flow + upper_flow * up.sigma[arc]
        delta = where(distance > 0, sigma * onward_flow, 0.0)
        flows.through[vertex] += lane_sum(delta)
        store(upward.flow, index * WIDTH, load(upward.flow, index * WIDTH) + onward_flow)


@kernel
def _tight_upward(distance: Lanes, length: float, upper_distance: Lanes, batch: _Batch) -> int:
    """Return the mask of the lanes in which an arc ends a shortest upward path."""
    ties = distance + length <= upper_distance * batch.stretch
    return ties & (distance < np.inf)


@kernel
def _descend_and_accumulate(
    ancestry: Ancestry,
    down: CountedSide,
    sweep: Sweep,
    batch: _Batch,
    pairs: SweptPairs,
    root_path: _RootPath,
    flows: Flows,
) -> None:
    """Add the downward arcs and copies to ``flows``, and start ``batch.upward.flow``.

    Falling ranks are a preorder of the tree. So before a vertex is entered, the vertices on the
    root path at its level and below have no descendants to come, and are left.
    """
    descent = batch.descent
    cursor = 0
    depth = 0  # the number of vertices on the root path
    index = 0
    while True:
        is_finished = index == len(descent)
        level = 0 if is_finished else sweep.level[Index(descent[Index(index)])]
        while depth > level:
            depth -= 1
            _leave(down, sweep, batch, pairs, root_path, flows, depth)
        if is_finished:
            return
        vertex = descent[Index(index)]
        cursor = advance_cursor(sweep, cursor, vertex)
        if reaches_subtree(ancestry, sweep, cursor, root_path.is_reached, vertex):
            distance = relax_downward(down.arcs, sweep, cursor, vertex)
            _enter(down, sweep, batch, root_path, cursor, vertex, distance)
            depth = level + 1
            index += 1
        else:
            index = after_subtree(ancestry, descent, index)


@kernel
def _enter(
    down: CountedSide,
    sweep: Sweep,
    batch: _Batch,
    root_path: _RootPath,
    cursor: int,
    vertex: int,
    distance: Lanes,
) -> None:
    """Put a vertex on the root path, with its sigma and its tight arcs, and with no flow yet.

    A shortest path to the vertex either only climbs, or ends with an arc from an ancestor.
    """
    level = sweep.level[Index(vertex)]
    reached = distance < batch.too_far
    longest_tie = distance * batch.stretch
    target_lanes = reached & (load(batch.first_target, 0) <= vertex)

    sigma = broadcast(0.0)
    climbing_lanes = 0
    if sweep.climbed[Index(cursor)] == vertex:
        climbing_lanes = reached & (load(sweep.upward, cursor * WIDTH) <= longest_tie)
        sigma = where(climbing_lanes, load(batch.upward.sigma, cursor * WIDTH), 0.0)
        target_lanes &= distance > 0

    entry = root_path.first_entry[Index(level)]
    for arc in arcs_backward(down.arcs, vertex):
        upper = down.arcs.level[Index(arc)] * WIDTH
        distance_by_arc = load(sweep.by_level, upper) + down.arcs.length[Index(arc)]
        tight = (distance_by_arc <= longest_tie) & reached
        if tight:
            paths = load(root_path.downward.sigma, upper) * down.sigma[Index(arc)]
            # A lane that is not reached gets no flow, so its sigma needs no masking.
            sigma = sigma + (paths if tight == reached else where(tight, paths, 0.0))
            root_path.arc[Index(entry)] = arc
            root_path.tight_lanes[Index(entry)] = tight
            entry += 1

    store(root_path.downward.sigma, level * WIDTH, sigma)
    store(root_path.downward.flow, level * WIDTH, 0.0)
    root_path.vertex[Index(level)] = vertex
    root_path.cursor[Index(level)] = cursor
    root_path.is_reached[Index(level)] = reached != 0
    root_path.target_lanes[Index(level)] = target_lanes
    root_path.climbing_lanes[Index(level)] = climbing_lanes
    root_path.first_entry[Index(level + 1)] = entry


@kernel
def _leave(
    down: CountedSide,
    sweep: Sweep,
    batch: _Batch,
    pairs: SweptPairs,
    root_path: _RootPath,
    flows: Flows,
    level: int,
) -> None:
    """Add the last vertex of the root path to ``flows``, and pass its flow to its predecessors.

    Those are the upper ends of its tight arcs, and its own upward copy in the climbing lanes.
    """
    downward = root_path.downward
    vertex = Index(root_path.vertex[Index(level)])
    sigma = load(downward.sigma, level * WIDTH)
    onward_flow = load(downward.flow, level * WIDTH)
    delta = sigma * onward_flow

    way_there = load(batch.source_weight, 0) * pairs.target_weight[vertex]
    way_back = load(batch.return_weight, 0) * pairs.source_weight[vertex]
    ending_flow = (way_there + way_back) / sigma
    flow = onward_flow + masked(root_path.target_lanes[Index(level)], ending_flow)

    climbing_lanes = root_path.climbing_lanes[Index(level)]
    if climbing_lanes:
        cursor = root_path.cursor[Index(level)]
        store(batch.upward.flow, cursor * WIDTH, where(climbing_lanes, flow, 0.0))
        # A path does not pass through its own source, and a source is always in a climbing lane.
        delta = where(load(sweep.by_level, level * WIDTH) > 0, delta, 0.0)
    flows.through[vertex] += lane_sum(delta)

    first_entry = np.uint64(root_path.first_entry[Index(level)])
    for entry in range(first_entry, np.uint64(root_path.first_entry[Index(level + 1)])):
        arc = Index(root_path.arc[entry])
        upper = down.arcs.level[arc] * WIDTH
        tight_flow = masked(root_path.tight_lanes[entry], flow)
        flows.down[arc] += lane_sum(load(downward.sigma, upper) * tight_flow)
        upper_flow = load(downward.flow, upper) + tight_flow * down.sigma[arc]
        store(downward.flow, upper, upper_flow)
