"""Which arcs of the graph itself lie on shortest paths, for `WIDTH` sources in one sweep.

``sweep.py`` explains sweeps, their *descent*, and the *lane* of each source. An arc is *tight* in a
lane if the distance to its tail plus its length is the distance to its head. Floats need agree only
up to the tolerance for ties, which is `TIE` in ``_graph/tolerances.py``.

One end of every arc is an ancestor of the other in the elimination tree. So when the descent comes
to the lower end, it holds the distances to both ends, and one vector comparison gives the *mask* of
the arc: an integer with one bit for each lane in which the arc is tight.

A tight arc is *flat* in a lane if its length is 0, or is a negligible share of the distance. Any
other tight arc is *rising*, because the distance clearly rises along it. Along a flat arc the
distance may even fall, by the tolerance. But the negligible share is a million times that
tolerance, so a cycle of fewer arcs cannot take back a rise. A cycle of tight arcs thus has only
flat ones, and those are reported apart from the others.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Index, Ints, Masks, group_by, ints
from ...._graph.tolerances import Traits
from ...._graph.weighted import Links
from ...._runtime.kernels import kernel
from ...._runtime.lanes import WIDTH, Lanes, load
from ..customization.hierarchy import Hierarchy, Side, arcs_of
from .sweep import Sweep, advance_cursor, relax_downward, sweep_upward


class TightLanes(NamedTuple):
    """The result of one sweep."""

    rising: Masks  # arc -> the lanes in which it is tight and not flat
    flat: Masks  # arc -> the lanes in which it is flat
    reached: Masks  # rank -> the lanes in which it has a finite distance
    entered: Masks  # rank -> the lanes in which a rising arc enters it


class _ByLowerEnd(NamedTuple):
    """Some arcs of the graph, stored at their lower ends like those of a hierarchy."""

    side: Side
    arc: Ints  # entry of ``side`` -> the number of the arc in the graph


class _Tolerances(NamedTuple):
    tie_factor: float  # a sum is tight if it is at most this many times the distance
    flat_share: float  # an arc is flat if its length is at most this share of the distance
    longest_flat: float  # no longer arc is flat in any lane


class TightLaneSweeps:
    """The sweeps for one graph, whose ``arcs`` have ranks as their ends. Threads may share it."""

    def __init__(self, hierarchy: Hierarchy, arcs: Links, traits: Traits) -> None:
        self._hierarchy = hierarchy
        self._arc_count = arcs.size
        level = hierarchy.tree.ancestry.level
        self._upward = _by_lower_end(arcs, level)
        self._downward = _by_lower_end(arcs.reversed(), level)
        self._tolerances = _Tolerances(
            1 + traits.tie_tolerance, traits.flat_share, traits.longest_flat
        )

    def sweep(self, sources: Ints) -> TightLanes:
        """Return the masks for up to `WIDTH` ranks, of which ``sources[i]`` has lane ``i``."""
        n = len(self._hierarchy.tree.rank)
        masks = TightLanes(
            rising=np.empty(self._arc_count, np.uint32),
            flat=np.zeros(self._arc_count, np.uint32),
            reached=np.empty(n, np.uint32),
            entered=np.zeros(n, np.uint32),
        )
        sweep = sweep_upward(self._hierarchy, sources)
        _descend_and_compare(
            self._hierarchy.down, sweep, self._upward, self._downward, self._tolerances, masks
        )
        return masks


def _by_lower_end(arcs: Links, level: Ints) -> _ByLowerEnd:
    """List the arcs whose tail is their lower end."""
    numbers = ints(np.flatnonzero(arcs.tail < arcs.head))
    start, order = group_by(arcs.tail[numbers], len(level))
    numbers = numbers[order]
    upper = arcs.head[numbers]
    length = arcs.weight[numbers].astype(np.float64)
    side = Side(start.astype(np.int64), upper, level[upper].view(Index), length)
    return _ByLowerEnd(side, numbers)


@kernel
def _descend_and_compare(
    down: Side,
    sweep: Sweep,
    upward: _ByLowerEnd,
    downward: _ByLowerEnd,
    tolerances: _Tolerances,
    masks: TightLanes,
) -> None:
    """Descend to every vertex, and fill ``masks`` for it and for the arcs to its ancestors."""
    cursor = 0
    for vertex in range(len(masks.reached) - 1, -1, -1):
        cursor = advance_cursor(sweep, cursor, vertex)
        here = relax_downward(down, sweep, cursor, vertex)
        reached = here < np.inf
        masks.reached[vertex] = reached
        for entry in arcs_of(downward.side, vertex):
            above = load(sweep.by_level, downward.side.level[entry] * WIDTH)
            rising = _compare(downward, entry, above, here, reached, tolerances, masks)
            masks.entered[vertex] |= rising
        for entry in arcs_of(upward.side, vertex):
            above = load(sweep.by_level, upward.side.level[entry] * WIDTH)
            rising = _compare(upward, entry, here, above, reached, tolerances, masks)
            masks.entered[Index(upward.side.upper[entry])] |= rising


@kernel
def _compare(
    arcs: _ByLowerEnd,
    entry: int,
    to_tail: Lanes,
    to_head: Lanes,
    reached: int,
    tolerances: _Tolerances,
    masks: TightLanes,
) -> int:
    """Store both masks of one arc, and return its rising lanes.

    ``reached`` has the lanes that reach the lower end. It rules out a tie of inf with inf.
    """
    arc = Index(arcs.arc[entry])
    length = arcs.side.length[entry]
    tight = reached & (to_tail + length <= to_head * tolerances.tie_factor)
    if length <= tolerances.longest_flat:
        flat = tight & (length <= to_head * tolerances.flat_share)
        masks.flat[arc] = flat
        tight &= ~flat
    masks.rising[arc] = tight
    return tight
