"""The pairs of terminals that need no path of their own, because a third terminal *splits* them.

If ``x`` lies on some shortest path from ``s`` to ``t``, then the paths from ``s`` to ``x`` and from
``x`` to ``t`` together serve that pair. Where shortest paths are unique, they are its path anyway.
Where many tie, as on a grid, leaving such pairs out saves up to a third of the links.

Two pairs must not rely on each other. They could if ``x`` were at distance 0 from ``s``, so ``x``
counts only if a *long* arc leads to it: one that no rounding can hide in any distance. The pair
from ``x`` to ``t`` is then clearly shorter than the whole. The pair from ``s`` to ``x`` is no
longer, and it is decided earlier: by an earlier source, or earlier along the tight arcs of ``s``,
which have no cycle. So by induction every pair is served by chosen paths.
"""

import numpy as np

from ..._graph.arrays import Bools, Index, Ints, Masks
from ..._runtime.kernels import kernel
from .lane_masks import ArcLists, arcs_into, spread_lanes


def drop_split_pairs(
    arcs: ArcLists, is_long: Bools, terminals: Ints, tight: Masks, needed: Masks
) -> None:
    """Take from each terminal's mask in ``needed`` the lanes in which another terminal splits it."""
    # For each vertex, the lanes in which a shortest path to it includes a terminal that counts.
    has_met_terminal = np.zeros(len(needed), np.uint32)
    _note_terminals(arcs, is_long, terminals, tight, has_met_terminal)
    spread_lanes(arcs, tight, terminals, has_met_terminal)
    _drop_lanes(arcs, terminals, tight, has_met_terminal, needed)


@kernel
def _note_terminals(
    arcs: ArcLists, is_long: Bools, terminals: Ints, tight: Masks, has_met_terminal: Masks
) -> None:
    """Give each terminal the lanes in which a long arc into it is tight."""
    for terminal in terminals.view(Index):
        for arc in arcs_into(arcs, terminal):
            if is_long[arc]:
                has_met_terminal[terminal] |= tight[arc]


@kernel
def _drop_lanes(
    arcs: ArcLists, terminals: Ints, tight: Masks, has_met_terminal: Masks, needed: Masks
) -> None:
    """Take from each terminal the lanes that have met a terminal before they come to it."""
    for terminal in terminals.view(Index):
        for arc in arcs_into(arcs, terminal):
            needed[terminal] &= ~(tight[arc] & has_met_terminal[Index(arcs.tail[arc])])
