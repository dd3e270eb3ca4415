"""The entry point of customization: from an elimination tree and lengths to a hierarchy."""

import math
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, indices
from ...._graph.short_cycles import ShortCycles
from ...._runtime.kernels import kernel
from ...._runtime.workers import Workers, spans_of_work
from ...network import Network
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .basic import BasicCustomization, basic_customization
from .hierarchy import Hierarchy, Side
from .perfect import perfect_customization

#: One task copies from about this many candidate arcs into the hierarchy.
TASK_ARCS = 2**18


class Customization(NamedTuple):
    """The lengths of all candidate arcs, and which of them the hierarchy keeps.

    Both fields are large. Callers derive the `hierarchy` from them, and the table of
    ``shortcuts.py`` if they unpack paths.
    """

    basic: BasicCustomization
    is_kept: Bools  # side, candidate arc -> whether the hierarchy has that arc

    def hierarchy(self, workers: Workers) -> Hierarchy:
        """Copy the kept arcs into a hierarchy."""
        tree = self.basic.tree
        sides = [
            _side_of(tree.ancestry, lengths, self.is_kept[side], workers)
            for side, lengths in enumerate(self.basic.lengths)
        ]
        return Hierarchy(tree, up=sides[0], down=sides[-1])


def customize(
    tree: EliminationTree,
    network: Network,
    workers: Workers,
    *,
    terminals: Ints | None = None,
    with_middles: bool = False,
    keep_ties_within: float | None = None,
    avoided_cycles: ShortCycles | None = None,
) -> Customization:
    """Customize a hierarchy for the lengths of ``network``, whose topology has this ``tree``.

    The tree is only read, so any number of customizations can share it.

    Parameters
    ----------
    terminals
        If these vertices are given, the hierarchy answers only for pairs of them. Perfect
        customization then visits only them and their ancestors.
    with_middles
        Also record the vertex that each shortcut passes, which unpacking needs.
    keep_ties_within
        By default the hierarchy keeps at least one shortest path for each pair. Given this relative
        tolerance, which may be 0, it keeps all paths that tie within it, as betweenness needs. All
        lengths must then be positive.
    avoided_cycles
        The network's short cycles, if the walks of the hierarchy should seldom take them.
    """
    forward, backward = network.directions()
    basic = basic_customization(tree, forward, backward, workers, with_middles)

    ranks = indices(len(tree.rank)) if terminals is None else tree.rank[terminals]
    if keep_ties_within is None:
        handicap = 1 + network.traits.tie_tolerance
    else:
        # Even with a tolerance of 0, a positive length must get a little smaller than its equal.
        handicap = min(1 - keep_ties_within, math.nextafter(1, 0))
    surcharge = np.zeros(len(tree.rank))
    if avoided_cycles is not None:
        surcharge[tree.rank[avoided_cycles.may_be_on_cycle]] = avoided_cycles.hidden_length
    return Customization(basic, perfect_customization(basic, ranks, handicap, surcharge, workers))


def _side_of(ancestry: Ancestry, lengths: Floats, is_kept: Bools, workers: Workers) -> Side:
    """Copy the kept candidate arcs into arrays of their own, for queries to read in a stream."""
    tasks = spans_of_work(np.diff(ancestry.first_arc), TASK_ARCS)
    first = np.zeros(len(ancestry.first_arc), np.int64)
    count = 0
    for ranks in tasks:  # each task must know where its own arcs begin and end
        candidates = slice(ancestry.first_arc[ranks.start], ancestry.first_arc[ranks.stop])
        count += int(np.count_nonzero(is_kept[candidates]))
        first[ranks.stop] = count
    side = Side(first, np.empty(count, np.int32), np.empty(count, Index), np.empty(count))

    def copy(ranks: slice) -> None:
        _copy_kept_arcs(ancestry, lengths, is_kept, side, ranks.start, ranks.stop)

    workers.run(copy, tasks)
    return side


@kernel
def _copy_kept_arcs(
    ancestry: Ancestry, lengths: Floats, is_kept: Bools, side: Side, low: int, high: int
) -> None:
    """Copy the kept arcs of the ranks ``low:high`` into ``side``, whose ``first`` has both ends.

    Each candidate is written, and stays only if the end moves past it. That avoids a branch which
    the processor cannot predict.
    """
    end = side.first[low]
    stop = side.first[high]
    for vertex in range(low, high):
        side.first[vertex] = end
        first_arc = ancestry.first_arc[vertex]
        for index in range(ancestry.first_arc[vertex + 1] - first_arc):
            if end == stop:
                break
            head = np.uint64(ancestry.first_head[vertex] + index)
            side.upper[np.uint64(end)] = ancestry.heads[head]
            side.level[np.uint64(end)] = ancestry.head_levels[head]
            side.length[np.uint64(end)] = lengths[np.uint64(first_arc + index)]
            end += is_kept[np.uint64(first_arc + index)]
