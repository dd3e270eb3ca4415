"""The entry point of customization: from an elimination tree and lengths to a hierarchy."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, indices
from ...._graph.short_cycles import ShortCycles
from ...._runtime.kernels import kernel
from ...._runtime.workers import Workers
from ...network import Network
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .basic import BasicCustomization, basic_customization
from .hierarchy import Hierarchy, Side
from .perfect import handicap_to_drop_ties, handicap_to_keep_ties, perfect_customization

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
        handicap = handicap_to_drop_ties(network.traits.tie_tolerance)
    else:
        handicap = handicap_to_keep_ties(keep_ties_within)
    surcharge = np.zeros(len(tree.rank))
    if avoided_cycles is not None:
        surcharge[tree.rank[avoided_cycles.may_be_on_cycle]] = avoided_cycles.hidden_length
    return Customization(basic, perfect_customization(basic, ranks, handicap, surcharge, workers))


class _CopyTask(NamedTuple):
    """The kept arcs of the ranks ``low:high`` become the arcs ``start:stop`` of a side."""

    low: int
    high: int
    start: int
    stop: int


def _side_of(ancestry: Ancestry, lengths: Floats, is_kept: Bools, workers: Workers) -> Side:
    """Copy the kept candidate arcs into arrays of their own, for queries to read in a stream."""
    n = len(ancestry.parent)
    # Each task takes a range of ranks with about `TASK_ARCS` candidate arcs.
    task_starts = ancestry.first_arc.searchsorted(range(TASK_ARCS, len(is_kept), TASK_ARCS))
    rank_ranges = list(pairwise([0, *task_starts.tolist(), n]))
    first_kept = [0]
    for low, high in rank_ranges:
        candidates = is_kept[ancestry.first_arc[low] : ancestry.first_arc[high]]
        first_kept.append(first_kept[-1] + int(np.count_nonzero(candidates)))
    count = first_kept[-1]
    side = Side(
        first=np.full(n + 1, count),
        upper=np.empty(count, np.int32),
        level=np.empty(count, Index),
        length=np.empty(count),
    )

    ranges = zip(rank_ranges, pairwise(first_kept), strict=True)
    tasks = [_CopyTask(*ranks, *arcs) for ranks, arcs in ranges]
    workers.run(partial(_copy_kept_arcs, ancestry, lengths, is_kept, side), tasks)
    return side


@kernel
def _copy_kept_arcs(
    ancestry: Ancestry,
    lengths: Floats,
    is_kept: Bools,
    side: Side,
    task: _CopyTask,
) -> None:
    """Copy the kept arcs of one task's ranks into ``side``.

    Each candidate is written, and stays only if the end moves past it. That avoids a branch which
    the processor cannot predict.
    """
    low, high, start, stop = task
    end = start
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
