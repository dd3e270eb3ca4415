"""The path of one pair: retrace its two climbs, and unpack each arc into the graph's own.

An arc of the hierarchy is an arc of the graph, or two arcs that meet at a lower *middle* vertex.
Its length is that very sum, so equality finds the middle whatever the rounding. Middles are found
on first need and kept. Each is one machine word, and always the same, so threads need no lock.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Floats, Index, Ints, Longs
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from .pairs import NO_ASCENT, Side
from .tree import Ancestry, Tree

_UNKNOWN, _ORIGINAL = 0, -1


class Unpacking(NamedTuple):
    tree: Tree
    graph: WeightedAdjacency
    up: Side
    down: Side
    middles: Longs  # side, arc -> its middle, and the places of the two halves among its arcs


def unpacking(tree: Tree, graph: WeightedAdjacency, up: Side, down: Side) -> Unpacking:
    middles = np.zeros((1 if up is down else 2, len(up.lengths)), np.int64)
    return Unpacking(tree, graph, up, down, middles)


def walk_between(
    state: Unpacking, source: int, target: int, peak: int, reach: Floats
) -> Ints | None:
    """List the ranks on the way that `meet` has just found.

    Cycles of length 0 may make it visit a vertex again; if it grows too long, return None.
    """
    steps = np.empty((4 * reach.shape[2], 2), np.int64)
    walk = np.empty(2 * len(state.tree.rank), np.int32)
    size = _walk(state, source, target, peak, reach, steps, walk)
    return walk[:size] if size else None


@kernel
def _walk(
    state: Unpacking, source: int, target: int, peak: int, reach: Floats, steps: Longs, walk: Ints
) -> int:
    """``steps`` is a stack of the arcs to come, each with the rank that it leads to."""
    ancestry, count = state.tree.ancestry, 0
    climb = steps[len(steps) // 2 :]
    for end in (1, 0):
        side, vertex = (state.down, target) if end else (state.up, source)
        size = _retrace(ancestry, side, vertex, peak, reach[end], climb)
        for step in range(size):  # the last step to take goes first
            place = step if end else size - 1 - step
            steps[count, 0], steps[count, 1] = climb[place, 0], vertex if end else climb[place, 1]
            count, vertex = count + 1, climb[place, 1]

    here, size, walk[0] = source, 1, source
    while count and size < len(walk):
        arc, there = np.uint64(steps[count - 1, 0]), steps[count - 1, 1]
        middles = state.middles[0 if here < there else len(state.middles) - 1]
        if middles[arc] == _UNKNOWN:
            middles[arc] = _find_middle(state, int(arc), here, there)
        found = middles[arc]
        if found == _ORIGINAL:
            walk[size], here, size, count = there, there, size + 1, count - 1
        else:
            middle, to_low, to_high = found >> 32, found >> 16 & 0xFFFF, found & 0xFFFF
            first, second = (to_low, to_high) if here < there else (to_high, to_low)
            steps[count - 1, 0] = ancestry.first_arc[middle] + second
            steps[count, 0], steps[count, 1] = ancestry.first_arc[middle] + first, middle
            count += 1
    return 0 if count else size


@kernel
def _retrace(
    ancestry: Ancestry, side: Side, vertex: int, peak: int, reach: Floats, climb: Longs
) -> int:
    """List the arcs from ``vertex`` up to the level ``peak``, with their heads, and count them."""
    parent, level, _, first_arc, first_head, heads, head_levels = ancestry
    (lengths, start, ascents), near, last = side, reach[0], -1
    arrival, top = climb[len(climb) // 2 :], vertex  # level -> its last arc, and that arc's tail
    while top < len(parent) and start[top] == NO_ASCENT:
        for arc in range(first_arc[top], first_arc[top + 1]):
            above = head_levels[first_head[top] + arc - first_arc[top]]
            if near[level[top]] + lengths[arc] == near[above]:
                arrival[above, 0], arrival[above, 1] = arc, top
        last, top = top, parent[top]

    # The climb takes to the ascents at ``top``, unless it has passed the peak by then.
    top = vertex
    if last >= 0 and near[peak] == reach[1, peak]:
        while level[top] > peak:
            top = parent[top]
    elif last >= 0:
        for head in heads[first_head[last] :][: first_arc[last + 1] - first_arc[last]]:
            if (
                level[head] >= peak
                and near[level[head]] + ascents[start[head] + peak] == reach[1, peak]
            ):
                top = head
    count, below = 0, top
    while below != vertex:
        count, below = count + 1, arrival[level[below], 1]
    below = top
    for step in range(count - 1, -1, -1):
        climb[step, 0], climb[step, 1] = arrival[level[below], 0], below
        below = arrival[level[below], 1]
    while level[top] > peak:
        arc, place = first_arc[top + 1] - 1, first_head[top] - first_arc[top]
        while (
            lengths[arc] + ascents[start[heads[place + arc]] + peak] != ascents[start[top] + peak]
        ):
            arc -= 1
        top = heads[place + arc]
        climb[count, 0], climb[count, 1], count = arc, top, count + 1
    return count


@kernel
def _find_middle(state: Unpacking, arc: int, tail: int, head: int) -> int:
    """The vertices with arcs to both ends form a subtree under the lower end."""
    tree, (start, neighbor, length) = state.tree, state.graph
    up, down, lowest = state.up.lengths, state.down.lengths, tree.ancestry.lowest
    wanted, low, high = up[arc] if tail < head else down[arc], min(tail, head), max(tail, head)
    for own in range(start[tree.vertex[tail]], start[tree.vertex[tail] + 1]):
        if neighbor[own] == tree.vertex[head] and length[own] == wanted:
            return _ORIGINAL
    middle = low - 1
    while middle >= lowest[low]:
        to_high = _place_of(tree.ancestry, middle, high)
        to_low = _place_of(tree.ancestry, middle, low) if to_high >= 0 else -1
        if to_low < 0:
            middle = lowest[middle]
        else:
            first, second = (to_low, to_high) if tail < head else (to_high, to_low)
            base = tree.ancestry.first_arc[middle]
            if down[base + first] + up[base + second] == wanted:
                return middle << 32 | to_low << 16 | to_high
        middle -= 1
    raise AssertionError("an arc is neither original nor a sum of two")


@kernel
def _place_of(ancestry: Ancestry, vertex: int, head: int) -> int:
    """Find ``head`` among those of ``vertex``, which fall in rank and are followed by itself."""
    heads = ancestry.heads[ancestry.first_head[vertex] :]
    low, high = 0, ancestry.first_arc[vertex + 1] - ancestry.first_arc[vertex]
    while low < high:
        half = (low + high) >> 1
        low, high = (half + 1, high) if heads[Index(half)] > head else (low, half)
    return low if heads[low] == head else -1
