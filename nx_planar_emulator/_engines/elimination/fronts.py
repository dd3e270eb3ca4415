"""The numeric step, multifrontal: the length of every arc that elimination leaves.

The *front* of a group is a dense triangular table of the distances among its vertices and their
heads, from the root down. It gathers the graph's own arcs and its children's *updates*. Then the
group's vertices, the *pivots*, are eliminated: their rows are final, and those above them are the
update for the parent. A directed graph has two *sides* of everything, for the ways up and down.

A front is stored in strips of `WIDTH` columns, so that a strip of a row is one vector.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Floats, Index, Ints
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.kernels import kernel
from ..._runtime.lanes import load, lowered, repeated, store
from ..._runtime.vectors import WIDTH, aligned
from ..._runtime.workers import Workers
from .tree import Ancestry, Tree

#: Additions in one kernel call, and what a vertex costs besides, in additions.
CALL_WORK, VERTEX_WORK = 2**29, 1000


class Hierarchy(NamedTuple):
    """Between any two vertices, some shortest path goes up these arcs and then down."""

    tree: Tree
    up: Floats  # arc -> the length of the shortest path to its head, by way of lower vertices
    down: Floats  # the same from its head; the same array if the graph is symmetric

    def reversed(self) -> "Hierarchy":
        return Hierarchy(self.tree, self.down, self.up)


def workspace(tree: Tree) -> tuple[int, int]:
    """Count the entries, for one side, of the largest front and of the stack of updates."""
    tops, counts = tree.group_start[1:] - 1, tree.arc_counts()
    pushed = counts[tops] * (counts[tops] - 1) // 2
    change = -np.bincount(tree.ancestry.parent[tops], pushed, len(counts) + 1)
    change[tops] += pushed
    size = int(counts.max(initial=0)) + 1
    return size * -(-size // WIDTH) * WIDTH, int(change.cumsum().max()) + WIDTH


def eliminate(
    tree: Tree, forward: WeightedAdjacency, backward: WeightedAdjacency, workers: Workers
) -> Hierarchy:
    workers.progress.stage("Elimination")
    sides, (front_size, stack_size) = 1 if backward is forward else 2, workspace(tree)
    lengths = np.empty((sides, tree.ancestry.first_arc[-1] + WIDTH))
    fronts = aligned(sides * front_size).reshape(sides, front_size)
    stacks, scratch = np.empty((sides, stack_size)), np.empty((2, tree.height), Index)

    work = (tree.arc_counts() ** 2 // 2 + VERTEX_WORK).cumsum()[tree.group_start[1:] - 1]
    ends = np.flatnonzero(np.diff(work // CALL_WORK, append=-1)) + 1
    workers.progress.add(len(ends))
    stacked = 0
    for first, last in pairwise([0, *ends]):
        groups = tree.group_start[first : last + 1]
        stacked = _run(
            tree, (forward, backward), groups, stacked, lengths, fronts, stacks, *scratch
        )
        workers.progress.advance()
    up, *others = lengths
    return Hierarchy(tree, up, others[0] if others else up)


@kernel
def _run(
    tree: Tree,
    graphs: tuple[WeightedAdjacency, WeightedAdjacency],
    groups: Ints,
    stacked: int,
    lengths: Floats,
    fronts: Floats,
    stacks: Floats,
    place: Ints,
    spot: Ints,
) -> int:
    """Eliminate some groups, and return the new height of the stack."""
    ancestry = tree.ancestry
    first_arc, first_head, levels = ancestry.first_arc, ancestry.first_head, ancestry.head_levels
    # The stack holds the updates of the finished groups whose parent is still to come.
    for group in range(len(groups) - 1):
        low, high = groups[group], groups[group + 1]
        size = first_arc[low + 1] - first_arc[low] + 1
        kept, popped = size - (high - low), 0
        for row, level in enumerate(levels[first_head[low] : first_head[low] + size]):
            place[level] = row
        for side in range(len(fronts)):
            front = fronts[side]
            for strip in range(0, size, WIDTH):
                for row in range(strip, size):
                    store(front, _at(size, row, strip), repeated(np.inf))
            _gather_arcs(tree, graphs[side], low, high, size, place, front)
            popped = _gather_updates(
                ancestry, low, size, place, spot, stacks[side, :stacked], front
            )
        _pivot(fronts, size, kept)
        # Rows are copied in whole vectors, each over the surplus of the last.
        for side in range(len(fronts)):
            for vertex in range(low, high):
                row = size - 1 - (vertex - low)
                _copy_row(fronts[side], size, row, lengths[side], first_arc[vertex])
            for row in range(kept):
                at = stacked - popped + row * (row - 1) // 2
                _copy_row(fronts[side], size, row, stacks[side], at)
        stacked += kept * (kept - 1) // 2 - popped
    return stacked


@kernel
def _at(size: int, row: int, column: int) -> int:
    lane = column & WIDTH - 1
    return (column - lane) * size + row * WIDTH + lane


@kernel
def _copy_row(front: Floats, size: int, row: int, into: Floats, at: int) -> None:
    for strip in range(0, row, WIDTH):
        store(into, at + strip, load(front, _at(size, row, strip)))


@kernel
def _gather_arcs(
    tree: Tree, graph: WeightedAdjacency, low: int, high: int, size: int, place: Ints, front: Floats
) -> None:
    start, head, rank = graph.start.view(Index), graph.head.view(Index), tree.rank.view(Index)
    for pivot in range(low, high):
        vertex, row = Index(tree.vertex[pivot]), size - 1 - (pivot - low)
        for arc in range(start[vertex], start[vertex + 1]):
            other = rank[head[arc]]
            if other > pivot:
                front[_at(size, row, place[tree.ancestry.level[other]])] = graph.length[arc]


@kernel
def _gather_updates(
    ancestry: Ancestry, low: int, size: int, place: Ints, spot: Ints, stack: Floats, front: Floats
) -> int:
    """Take in the updates of the children, which lie on top of the stack. Count their entries."""
    end, child = len(stack), low - 1
    while child >= ancestry.lowest[low]:
        count = ancestry.first_arc[child + 1] - ancestry.first_arc[child]
        end = entry = end - count * (count - 1) // 2
        for row, level in enumerate(ancestry.head_levels[ancestry.first_head[child] :][:count]):
            line = Index(place[level] * WIDTH)
            for column in spot[:row]:
                front[line + column] = min(front[line + column], stack[np.uint64(entry)])
                entry += 1
            spot[row] = _at(size, 0, place[level])
        child = ancestry.lowest[child] - 1
    return len(stack) - end


@kernel
def _pivot(fronts: Floats, size: int, kept: int) -> None:
    """Lower each row by the ways through the pivots below it, whose rows are final by then."""
    for strip in range((size - 2) // WIDTH * WIDTH, -1, -WIDTH):
        for row in range(size - 2, strip, -1):
            for side in range(len(fronts)):
                front, opposite = fronts[side], fronts[len(fronts) - 1 - side]
                lanes = load(front, _at(size, row, strip))
                for pivot in range(max(row + 1, kept), size):
                    to_pivot = opposite[np.uint64(_at(size, pivot, row))]
                    lanes = lowered(lanes, to_pivot, load(front, _at(size, pivot, strip)))
                store(front, _at(size, row, strip), lanes)
