"""The pairs of terminals that need no path of their own, because a third terminal *splits* them.

If ``x`` lies on some shortest path from ``s`` to ``t``, then the paths from ``s`` to ``x`` and from
``x`` to ``t`` together serve that pair. Where shortest paths are unique, they are its path anyway.
Where many tie, as on a grid, leaving such pairs out saves up to a third of the links.

Two pairs must not rely on each other. They could if ``x`` were at distance 0 from ``s``, so ``x``
counts only if a *long* arc leads to it: one that no rounding can hide in any distance. The pair
from ``x`` to ``t`` is then clearly shorter than the whole. The pair from ``s`` to ``x`` is no
longer than the whole, apart from rounding, which a long arc outweighs. It is also decided earlier:
by an earlier source, or earlier along the tight arcs of ``s``, which have no cycle. So by induction
every pair is served by chosen paths.
"""

import numpy as np

from ..._engines.hierarchy.queries.sweep import ALL_LANES
from ..._graph.arrays import Bools, Index, Ints, Masks, ints, mask_of
from ..._runtime.kernels import kernel
from .lane_masks import ArcLists, spread_lanes


class Splitting:
    """The test for one emulator, in which ``is_long`` marks the long arcs. Threads may share it."""

    def __init__(self, arcs: ArcLists, is_long: Bools, terminals: Ints) -> None:
        self._arcs = arcs
        self._terminals = terminals
        enters_terminal = mask_of(arcs.n, terminals)[arcs.head]
        self._into_terminals = ints(np.flatnonzero(enters_terminal))
        self._long_into_terminals = ints(np.flatnonzero(enters_terminal & is_long))

    def split_lanes(self, tight: Masks) -> Masks:
        """Return a mask for each vertex. A terminal's has the lanes in which another splits it."""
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
