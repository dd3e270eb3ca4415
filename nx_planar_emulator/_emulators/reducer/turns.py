"""Removing inner vertices of an emulator where its chosen paths make few turns.

A *turn* is a pair of arcs that some path takes one after the other. Where two bundles of paths only
cross, two shortcuts can replace four links, although no witness shows that the others are needless.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Ints, group_by, indices, ints, joined, pair_keys
from ..._graph.weighted import Links, union

#: A vertex with more arcs out or in than this stays, so that its turns need not be listed.
MOST_ONWARD = 62
#: Rounds end when one removes less than this share of the vertices that the first did.
LEAST_GAIN = 0.01


class Turns(NamedTuple):
    before: Ints
    after: Ints


def straighten(arcs: Links, turns: Turns, is_fixed: Bools) -> Links:
    """Keep every walk between fixed vertices that takes only these turns."""
    n, first = len(is_fixed), 0
    draw = ints(np.arange(n) * 0x9E3779B1 % 2**31)  # distinct, and unlike those of the neighbours
    while True:
        leaving, entering = (np.bincount(end, minlength=n) for end in arcs[:2])
        is_fixed = is_fixed | (np.maximum(leaving, entering) > MOST_ONWARD)
        degree = leaving + entering
        matters = ~is_fixed[arcs.head[turns.before]]
        turns = Turns(turns.before[matters], turns.after[matters])
        gain = degree - np.bincount(arcs.head[turns.before], minlength=n)
        is_eligible = (gain >= 0) & (degree > 0) & ~is_fixed
        is_removed = _independent(is_eligible, pair_keys(gain, draw), arcs)
        first = first or is_removed.sum()
        if is_removed.sum() <= LEAST_GAIN * first:
            return arcs
        arcs, turns = _remove(arcs, turns, is_removed)


def _independent(is_eligible: Bools, priority: Array, arcs: Links) -> Bools:
    """Mark the eligible vertices that come before all their eligible neighbours."""
    tail, head, _ = arcs.select(is_eligible[arcs.tail] & is_eligible[arcs.head])
    is_eligible[np.where(priority[tail] < priority[head], tail, head)] = False
    return is_eligible


def _remove(arcs: Links, turns: Turns, is_removed: Bools) -> tuple[Links, Turns]:
    """Make each turn at a removed vertex an arc, which inherits the turns at both its ends."""
    is_taken = is_removed[arcs.head[turns.before]]
    stay = ints(np.flatnonzero(~is_removed[arcs.tail] & ~is_removed[arcs.head]))
    one, other = (arcs.select(part[is_taken]) for part in turns)
    new = union([arcs.select(stay), Links(one.tail, other.head, one.weight + other.weight)])
    begins, ends = (joined([stay, part[is_taken]]) for part in turns)

    before, after = (part[~is_taken] for part in turns)
    turn, before = _matches(before, ends, arcs.size)
    turn, after = _matches(after[turn], begins, arcs.size)
    before = before[turn]
    is_onward = new.tail[before] != new.head[after]
    return new, Turns(before[is_onward], after[is_onward])


def _matches(wanted: Ints, keys: Ints, size: int) -> tuple[Array, Ints]:
    """List all pairs of places at which ``wanted`` and ``keys`` are equal."""
    start, order = group_by(keys, size)
    counts = start[wanted + 1] - start[wanted]
    place = np.repeat(indices(len(wanted)), counts)
    return place, order[(start[wanted + 1] - counts.cumsum())[place] + indices(len(place))]
