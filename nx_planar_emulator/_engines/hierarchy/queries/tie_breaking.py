"""The one rule that picks a pair's path among equally short ones.

A user may ask for a path, and separately for a sum along that path. Different code answers the two
questions, and it must speak of the same path. Every query that depends on the choice therefore
follows this rule:

    **A vertex keeps the first offer that it gets, until a later one is strictly shorter.**

The offers come in this order:

1. On the way up from the source, a vertex gets offers from the source and from the source's
   ancestors below that vertex, by rising rank. The source has the offer 0 before any other.
2. On the way down, a vertex's first offer is its upward path, if it has one. Offers along its
   downward arcs follow, from its lowest ancestor to its highest (``arcs_backward``). Where
   lengths are 0, `with_longest_offered_first` changes that order.

Each offer is computed as the distance so far plus the length of one arc. All queries thus add the
same floats in the same order, and rounding cannot make them disagree. The arcs that the rule picks
unpack in one way only, by the table of ``shortcuts.py``. If the unpacked walk contains a cycle,
which then adds no length, the path is the walk without that cycle.

The rule runs from the source to the target. The path back may differ, even in a symmetric graph.
"""

import numpy as np

from ...._graph.arrays import Bools, indices, mask_of
from ..customization.hierarchy import Hierarchy, Side
from ..customization.shortcuts import Shortcuts


def with_longest_offered_first(
    hierarchy: Hierarchy, shortcuts: Shortcuts, is_on_cycle: Bools
) -> tuple[Hierarchy, Shortcuts]:
    """Reorder the downward arcs, so that the rule seldom picks a walk with a cycle.

    ``is_on_cycle`` marks the ranks that may be on cycles of length 0. An offer from such an
    ancestor may stand for a walk that goes out to it and turns back. The walk without that cycle
    ties with it, and mostly ends with a longer arc.

    So each vertex with such an ancestor gets its arcs sorted by length. They are offered from the
    last, which is then the longest. Only the queries that follow this module's rule may read the
    result, because its downward arcs are no longer sorted by their upper ends.
    """
    tree, up, down = hierarchy
    lower = indices(len(tree.rank)).repeat(np.diff(down.first))
    is_reordered = mask_of(len(tree.rank), lower[is_on_cycle[down.upper]])
    moved = np.flatnonzero(is_reordered[lower])
    order = np.arange(len(lower))
    order[moved] = moved[np.lexsort((down.length[moved], lower[moved]))]
    down = Side(down.first, down.upper[order], down.level[order], down.length[order])
    return Hierarchy(tree, up, down), shortcuts._replace(down=shortcuts.down[order])
