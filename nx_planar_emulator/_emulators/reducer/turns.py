"""Straightening: removing the inner vertices at which the chosen paths make few turns.

A *turn* is a pair of arcs that some chosen path takes one after the other. Only the chosen paths
must survive, so a vertex can be replaced by one shortcut for each of its turns. That adds no arc
if the vertex has no more turns than arcs. For example, where the paths a -> x -> b and
c -> x -> d cross, the shortcuts a -> b and c -> d replace four arcs. Vertex removal cannot do
that, because it would also keep the ways a -> x -> d and c -> x -> b.

Each round removes an independent set of such vertices, so that no arc loses both its ends and the
whole round is a few NumPy operations. A round takes time in proportion to the arcs and turns.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import (
    Array,
    Bools,
    Ints,
    group_by,
    indices,
    ints,
    joined,
    joined_ranges,
    pair_keys,
)
from ..._graph.weighted import Links, union

#: A vertex stays if more arcs than this leave it or enter it. So the turns after one arc fit in
#: the bits of an int64, and the turns at one vertex are never very many.
MOST_ARCS = 62
#: The rounds end when one would remove no more than this share of the vertices that the first did.
LEAST_PROGRESS = 0.01


class Turns(NamedTuple):
    """Turn ``i`` takes the arc ``before[i]``, and then the arc ``after[i]``."""

    before: Ints
    after: Ints

    def select(self, which: Bools) -> "Turns":
        chosen = np.flatnonzero(which)
        return Turns(self.before.take(chosen), self.after.take(chosen))

    def renumbered(self, new_number: Ints) -> "Turns":
        """Return the turns with each arc ``a`` replaced by ``new_number[a]``."""
        return Turns(new_number.take(self.before), new_number.take(self.after))


def straighten(arcs: Links, turns: Turns, is_fixed: Bools) -> Links:
    """Remove vertices by shortcuts, and return the arcs that are left. Their number never grows.

    A path between fixed vertices keeps its length if it repeats no vertex and makes only the listed
    turns. Fixed vertices are never removed, so the turns at them need not be listed.

    >>> crossing = Links(ints([0, 4, 2, 4]), ints([4, 1, 4, 3]), np.array([1, 2, 10, 20]))
    >>> turns = Turns(before=ints([0, 2]), after=ints([1, 3]))
    >>> tail, head, weight = straighten(crossing, turns, is_fixed=np.arange(5) < 4)
    >>> tail.tolist(), head.tolist(), weight.tolist()
    ([0, 2], [1, 3], [3, 30])
    """
    n = len(is_fixed)
    tie_break = _scrambled(n)
    removed_at_first = 0
    while True:
        leaving = np.bincount(arcs.tail, minlength=n)
        entering = np.bincount(arcs.head, minlength=n)
        is_fixed = is_fixed | (np.maximum(leaving, entering) > MOST_ARCS)
        corner = arcs.head.take(turns.before)  # turn -> the vertex at which it is made
        turns = turns.select(~is_fixed.take(corner))
        degree = leaving + entering
        arcs_saved = degree - np.bincount(corner, minlength=n)
        is_eligible = (arcs_saved >= 0) & (degree > 0) & ~is_fixed
        # Of two neighbours, the one that saves more arcs has the higher priority.
        is_removed = _independent_set(is_eligible, pair_keys(arcs_saved, tie_break), arcs)
        removed = int(np.count_nonzero(is_removed))
        if removed_at_first == 0:
            removed_at_first = removed
        if removed <= LEAST_PROGRESS * removed_at_first:
            return arcs
        arcs, turns = _bypass(arcs, turns, is_removed)


def _scrambled(n: int) -> Ints:
    """Return a distinct number for each vertex, in no order, by multiplicative hashing.

    If ties went by the vertices' own numbers, a round would remove only one vertex of a path.
    """
    return ints(np.arange(n, dtype=np.int64) * 0x9E3779B1 % 2**31)


def _independent_set(is_eligible: Bools, priority: Array, arcs: Links) -> Bools:
    """Mark the eligible vertices that have a higher priority than all their eligible neighbours."""
    joins_two = is_eligible.take(arcs.tail) & is_eligible.take(arcs.head)
    tail, head, _ = arcs.select(np.flatnonzero(joins_two))
    is_chosen = is_eligible.copy()
    is_chosen[np.where(priority[tail] < priority[head], tail, head)] = False
    return is_chosen


def _bypass(arcs: Links, turns: Turns, is_removed: Bools) -> tuple[Links, Turns]:
    """Replace each turn at a removed vertex by a shortcut. Return the new arcs and their turns."""
    is_staying = ~is_removed.take(arcs.tail) & ~is_removed.take(arcs.head)
    staying = ints(np.flatnonzero(is_staying))
    # A round leaves both arcs of most turns in place. Those turns only get new numbers.
    is_intact = is_staying.take(turns.before) & is_staying.take(turns.after)
    intact = turns.select(is_intact).renumbered(is_staying.cumsum(dtype=np.int32) - 1)
    affected = turns.select(~is_intact)

    is_bypassed = is_removed[arcs.head[affected.before]]
    bypassed = affected.select(is_bypassed)
    shortcuts = Links(
        arcs.tail[bypassed.before],
        arcs.head[bypassed.after],
        arcs.weight[bypassed.before] + arcs.weight[bypassed.after],
    )
    new_arcs = union([arcs.select(is_staying), shortcuts])
    # Each new arc begins with an old arc and ends with one. For an arc that stays, both are itself.
    begins_with = joined([staying, bypassed.before])
    ends_with = joined([staying, bypassed.after])

    # An old turn (a, b) becomes a turn from each new arc that ends with a to each that begins
    # with b. A turn that leads straight back is dropped, since no chosen path repeats a vertex.
    remaining = affected.select(~is_bypassed)
    turn, before = _equal_pairs(remaining.before, ends_with, arcs.size)
    pair, after = _equal_pairs(remaining.after[turn], begins_with, arcs.size)
    before = before[pair]
    leads_on = new_arcs.tail[before] != new_arcs.head[after]
    return new_arcs, Turns(
        before=joined([intact.before, before[leads_on]]),
        after=joined([intact.after, after[leads_on]]),
    )


def _equal_pairs(left: Ints, right: Ints, bound: int) -> tuple[Array, Ints]:
    """List all indices ``i`` and ``j`` with ``left[i] == right[j]``. Values are below ``bound``.

    >>> [part.tolist() for part in _equal_pairs(ints([7, 5]), ints([5, 7, 5]), 8)]
    [[0, 1, 1], [1, 0, 2]]
    """
    start, by_value = group_by(right, bound)
    matches = start[left + 1] - start[left]
    return indices(len(left)).repeat(matches), by_value[joined_ranges(start[left], matches)]
