"""The entry point of customization: from an elimination tree and lengths to a hierarchy."""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Bools, Floats, Index, Ints, indices
from ...._graph.short_cycles import ShortCycles
from ...._runtime.workers import Workers
from ...network import Network
from ..preprocessing.elimination_tree import Ancestry, EliminationTree
from .basic import BasicCustomization, basic_customization
from .hierarchy import Hierarchy, Side
from .perfect import handicap_to_drop_ties, handicap_to_keep_ties, perfect_customization


class Customization(NamedTuple):
    """The lengths of all candidate arcs, and which of them the hierarchy keeps.

    Both fields are large. Callers derive the `hierarchy` from them, and the table of
    ``shortcuts.py`` if they unpack paths. Neither needs the other, so two threads can do that.
    """

    basic: BasicCustomization
    is_kept: Bools  # side, candidate arc -> whether the hierarchy has that arc

    def hierarchy(self) -> Hierarchy:
        """Copy the kept arcs into a hierarchy."""
        tree = self.basic.tree
        sides = [
            _side_of(tree.ancestry, lengths, self.is_kept[side])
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


def _side_of(ancestry: Ancestry, lengths: Floats, is_kept: Bools) -> Side:
    """Copy the kept candidate arcs into arrays of their own, for queries to read in a stream."""
    kept_arcs = np.flatnonzero(is_kept)
    first = kept_arcs.searchsorted(ancestry.first_arc)
    head_offset_of_rank = ancestry.first_head - ancestry.first_arc[:-1]
    upper = ancestry.heads[kept_arcs + head_offset_of_rank.repeat(np.diff(first))]
    return Side(first, upper, ancestry.level[upper].view(Index), lengths[kept_arcs])
