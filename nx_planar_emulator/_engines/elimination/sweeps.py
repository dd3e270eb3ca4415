"""Blocks of the distance matrix, by sweeps of the hierarchy for `WIDTH` sources at a time.

A sweep climbs the ancestors of its sources, and then descends those of the targets. It needs the
distances of one root path at a time, so it keeps them by level, one vector for each.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Index, Ints, Longs, indices, ints
from ..._runtime.kernels import kernel
from ..._runtime.lanes import load, lowered, repeated, store
from ..._runtime.vectors import WIDTH, aligned
from .fronts import Hierarchy
from .tree import Ancestry


def closure(ancestry: Ancestry, ranks: Ints) -> Ints:
    """Return sorted ``ranks`` and all their ancestors, in order and once each."""
    found = np.empty(len(ancestry.parent), np.int32)
    return found[: _list_closure(ancestry.parent, ranks, found)].copy()


@kernel
def _list_closure(parent: Ints, ranks: Ints, found: Ints) -> int:
    """In a postorder, an ancestor that comes after the next rank is an ancestor of that too."""
    count = 0
    for place, vertex in enumerate(ranks):
        following = ranks[place + 1] if place + 1 < len(ranks) else len(parent)
        while vertex < following:
            found[count], vertex, count = vertex, parent[vertex], count + 1
    return count


class Targets(NamedTuple):
    """The way down to some columns, packed in the order in which every sweep reads it."""

    ranks: Ints  # the columns and their ancestors, from the top
    is_column: Bools
    level: Ints
    first_arc: Longs
    tail_levels: Array
    lengths: Floats
    slot: Ints  # column -> how many distinct columns come before it in ``ranks``


def prepare_targets(hierarchy: Hierarchy, columns: Ints, slack: float) -> Targets:
    ancestry = hierarchy.tree.ancestry
    distinct, slot = np.unique(columns, return_inverse=True)
    ranks = closure(ancestry, distinct)[::-1].copy()
    is_column = distinct.take(distinct.searchsorted(ranks), mode="clip") == ranks
    counts = ancestry.first_arc[ranks + 1] - ancestry.first_arc[ranks]
    arcs = np.empty(counts.sum(), Index), np.empty(counts.sum())
    first_arc = np.zeros(len(ranks) + 1, np.int64)
    targets = Targets(
        ranks, is_column, ancestry.level[ranks], first_arc, *arcs, ints(slot.max() - slot)
    )
    _pack(ancestry, hierarchy.down, slack, targets, np.empty(counts.max()))
    return targets


@kernel
def _pack(ancestry: Ancestry, down: Floats, slack: float, targets: Targets, detour: Floats) -> None:
    """Leave out an arc into a group if a detour by a higher vertex of the group is no longer."""
    first_arc, first_head = ancestry.first_arc, ancestry.first_head
    count = top = 0
    for step, vertex in enumerate(targets.ranks):
        if step == 0 or first_head[vertex] != first_head[top]:
            top = vertex
        lengths = down[first_arc[vertex] : first_arc[vertex + 1]]
        outer, tested = first_arc[top + 1] - first_arc[top], 0
        if outer >= WIDTH and top > vertex:
            tested = outer
            for strip in range(0, outer, WIDTH):
                at, lanes = min(strip, outer - WIDTH), repeated(np.inf)
                for above in range(top - vertex):
                    row = first_arc[top - above]
                    lanes = lowered(lanes, lengths[outer + above], load(down, row + at))
                store(detour, at, lanes)
        levels = ancestry.head_levels[first_head[vertex] :]
        for arc in range(np.uint64(len(lengths))):
            targets.tail_levels[np.uint64(count)] = levels[arc]
            targets.lengths[np.uint64(count)] = lengths[arc]
            count += lengths[arc] * (1 + slack) < (detour[arc] if arc < tested else np.inf)
        targets.first_arc[step + 1] = count


def sweep_block(
    hierarchy: Hierarchy, height: int, sources: Ints, targets: Targets, is_half: bool
) -> Floats:
    """Return the distances from the ranks ``sources``, which are best sorted, to the targets.

    A sweep that ``is_half`` ends at its sources, and gives inf for a target of lower rank.
    """
    ancestry, block = hierarchy.tree.ancestry, np.empty((len(sources), len(targets.slot)))
    by_level, arrived = aligned(height * WIDTH), aligned((len(targets.slot) + 1) * WIDTH)
    for first in range(0, len(sources), WIDTH):
        own = sources[first : first + WIDTH]
        climbed = closure(ancestry, np.sort(own))
        passed = aligned(len(climbed) * WIDTH)
        passed[:] = by_level[:] = np.inf
        passed[climbed.searchsorted(own) * WIDTH + indices(len(own))] = 0
        _climb(ancestry, hierarchy.up, climbed, by_level, passed)
        _descend(targets, own if is_half else own[:0], climbed, passed, by_level, arrived)
        _transpose(arrived, targets.slot, block[first : first + WIDTH])
    return block


@kernel
def _climb(ancestry: Ancestry, up: Floats, climbed: Ints, by_level: Floats, passed: Floats) -> None:
    """Leave in ``passed`` the lengths of the upward paths to each vertex climbed."""
    first_arc, levels = ancestry.first_arc, ancestry.head_levels
    for step, vertex in enumerate(climbed):
        own = ancestry.level[vertex] * WIDTH
        lanes = lowered(load(passed, step * WIDTH), 0.0, load(by_level, own))
        store(passed, step * WIDTH, lanes)
        store(by_level, own, repeated(np.inf))
        heads = levels[ancestry.first_head[vertex] :]
        for arc, length in enumerate(up[first_arc[vertex] : first_arc[vertex + 1]]):
            at = heads[Index(arc)] * WIDTH
            store(by_level, at, lowered(load(by_level, at), length, lanes))


@kernel
def _descend(
    targets: Targets, floors: Ints, climbed: Ints, passed: Floats, by_level: Floats, arrived: Floats
) -> None:
    """A lane that has one of the ``floors`` gets inf below that rank."""
    ranks, is_column, level, first_arc, tail_levels, lengths, _ = targets
    met, slot, floor = len(climbed) - 1, 0, climbed[0] if len(floors) else 0
    highest_floor = -1
    for rank in floors:
        highest_floor = max(highest_floor, rank)
    for step, vertex in enumerate(ranks):
        if vertex < floor:
            break
        while met > 0 and climbed[met] > vertex:
            met -= 1
        lanes = load(passed, met * WIDTH) if climbed[met] == vertex else repeated(np.inf)
        for arc in range(np.uint64(first_arc[step]), np.uint64(first_arc[step + 1])):
            lanes = lowered(lanes, lengths[arc], load(by_level, tail_levels[arc] * WIDTH))
        store(by_level, level[step] * WIDTH, lanes)
        store(arrived, slot * WIDTH, lanes)
        if vertex < highest_floor and is_column[step]:
            for lane, rank in enumerate(floors):
                if vertex < rank:
                    arrived[slot * WIDTH + lane] = np.inf
        slot += is_column[step]
    arrived[slot * WIDTH :] = np.inf


@kernel
def _transpose(arrived: Floats, slot: Ints, block: Floats) -> None:
    for first in range(0, len(slot), 64):  # these targets' vectors stay in the cache
        slots = slot.view(Index)[first : first + 64]
        for lane in range(len(block)):
            row, lanes = block[lane, first:], arrived[lane:]
            for column, own in enumerate(slots):
                row[Index(column)] = lanes[np.uint64(own * WIDTH)]
