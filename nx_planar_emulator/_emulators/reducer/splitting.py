"""The pairs of terminals that need no path of their own, because a third terminal *splits* them.

If ``x`` lies on some shortest path from ``s`` to ``t``, then the paths from ``s`` to ``x`` and from
``x`` to ``t`` together serve that pair. Where shortest paths are unique, they are its path anyway.
Where many tie, as on a grid, leaving such pairs out saves up to a third of the links.

Two pairs must not rely on each other. They could if ``x`` were at distance 0 from ``s``, so ``x``
counts only if the path enters it by a *long* arc: one that is not flat in any lane, in the sense of
``tight_lanes.py``. A split pair then relies on two others:

- The pair from ``x`` to ``t`` is shorter by a long arc, which outweighs the tolerance for ties
  along a million further steps.
- The pair from ``s`` to ``x`` is no longer, up to that tolerance. It is traced or split in the lane
  of ``s``, where ``x`` comes before ``t`` along the tight arcs, which have no cycle. In a symmetric
  graph that happens in the lane of ``x`` instead, if ``x`` is an earlier source than ``s``.

A chain of pairs that rely on each other thus cannot return to its start. Steps of the first kind
lower the distance for good. Steps of the second kind go to an earlier source, or back along one
source's tight arcs. So every chain ends at pairs that have chosen paths.
"""

import numpy as np

from ..._engines.hierarchy.queries.sweep import ALL_LANES
from ..._graph.arrays import Bools, Index, Ints, Masks, ints, mask_of
from ..._runtime.kernels import kernel
from .tight_arcs import ArcLists, spread_lanes


class Splitting:
    """The test for one emulator, in which ``is_long`` marks the long arcs. Threads may share it."""

    def __init__(self, arcs: ArcLists, is_long: Bools, terminals: Ints) -> None:
        self._arcs = arcs
        self._terminals = terminals
        enters_terminal = mask_of(arcs.n, terminals)[arcs.head]
        self._into_terminals = ints(np.flatnonzero(enters_terminal))
        self._long_into_terminals = ints(np.flatnonzero(enters_terminal & is_long))

    def split_lanes(self, tight: Masks) -> Masks:
        """Return for each vertex the lanes in which the pair of the source and it is split."""
        arcs = self._arcs
        # For each vertex, the lanes in which a shortest path to it includes a terminal that counts.
        has_met_terminal = np.zeros(arcs.n, np.uint32)
        all_lanes = np.full(arcs.n, ALL_LANES, np.uint32)
        _pass_to_heads(arcs, self._long_into_terminals, tight, all_lanes, has_met_terminal)
        spread_lanes(arcs, tight, self._terminals, has_met_terminal)

        is_split = np.zeros(arcs.n, np.uint32)
        _pass_to_heads(arcs, self._into_terminals, tight, has_met_terminal, is_split)
        return is_split


@kernel
def _pass_to_heads(
    arcs: ArcLists, listed: Ints, tight: Masks, at_tails: Masks, at_heads: Masks
) -> None:
    """Give the head of each listed arc those lanes of its tail in which the arc is tight."""
    for arc in listed.view(Index):
        at_heads[Index(arcs.head[arc])] |= tight[arc] & at_tails[Index(arcs.tail[arc])]
