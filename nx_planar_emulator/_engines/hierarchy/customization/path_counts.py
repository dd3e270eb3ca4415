"""How many shortest paths of the graph each arc of a contraction hierarchy stands for.

An ordinary hierarchy keeps one shortest path for each pair. Betweenness needs all of them, each
exactly once. This module and ``queries/dependencies.py`` get them as follows. All lengths must be
positive, so that no shortest path repeats a vertex. Customization drops the arcs that a detour can
replace, and here it must have kept every arc that only ties with its detour.

**Each shortest path has exactly one form in the hierarchy.** Walk along the path from its start to
its highest vertex, and mark every vertex that is higher than all before it. Do the same backward
from its end. Between two consecutive marks the path visits only vertices that are lower than both.
So the hierarchy has an arc between those marks, and has kept it, because that piece is a shortest
path. The marks therefore form a route that goes up and then down. Conversely, take such a route of
the shortest length, and replace each of its arcs by any shortest path whose inner vertices are
lower than both its ends. That gives a shortest path with exactly those marks.

**Counting.** Let the ``sigma`` of an arc be the number of those replacements. One is the original
arc, if there is one and it is as short. Any other has one highest inner vertex, its *middle*, which
cuts it into two pieces of the same kind. The two arcs of the middle and the whole arc form a
triangle, which is *tight* if the two together are as short as the whole. So::

    sigma[x, y] = (1 if the original arc is as short) + sum of sigma[x, m] * sigma[m, y]

where the sum is over the middles ``m`` of tight triangles. For example, take a square with the
corners 0, 2, 1, 3 in this cyclic order, named by rank, and with sides of length 1. The shortcut
from 2 to 3 has the middles 0 and 1, so its sigma is 1 * 1 + 1 * 1 = 2.

**Unpacking.** The sweeps find a *flow per path* for each arc: the weight that the pairs put on
each single one of its paths. In a tight triangle, a path from ``x`` to ``m`` is part of
``sigma[m, y]`` paths from ``x`` to ``y``, so it receives their flow per path that many times. The
middle is passed by ``sigma[x, m] * sigma[m, y]`` of them. An original arc is a single path, so its
final flow per path is its betweenness.

Counting and unpacking each look at every triangle once, as a basic customization does.
"""

from typing import NamedTuple

import numpy as np

from ...._graph.arrays import Array, Floats, Index, Ints, Longs, indices, pair_keys
from ...._graph.weighted import WeightedAdjacency
from ...._runtime.kernels import kernel
from ...._runtime.workers import spans_of_work
from .hierarchy import Hierarchy, Side, arcs_of

#: The number of triangles that one kernel call tries, which bounds the wait after Ctrl-C.
CALL_TRIANGLES = 2**25
#: A middle takes as long as this many triangles, even if it has no arcs.
_MIDDLE_TRIANGLES = 32
_NO_ARC = -1


class CountedSide(NamedTuple):
    """The upward or the downward arcs of a hierarchy, with their numbers of paths."""

    arcs: Side
    sigma: Floats  # arc -> the number of shortest paths that it stands for


class Flows(NamedTuple):
    """What the sweeps add up, and unpacking hands down."""

    up: Floats  # upward arc -> its flow per path
    down: Floats  # downward arc -> its flow per path
    through: Floats  # rank -> the weight that passes through that vertex

    def add(self, other: "Flows") -> None:
        """Add the flows of other pairs to these, in place."""
        for total, part in zip(self, other, strict=True):
            total += part


class _OriginalArcs(NamedTuple):
    """The arcs of the graph that are shortest paths, and that belong to one side."""

    in_graph: Array  # their numbers in the graph
    in_side: Array  # their numbers in that side of the hierarchy


class PathCounts:
    """A hierarchy of ``graph``, with the sigma of every arc.

    Two lengths tie if they differ by at most the share ``tolerance``. The hierarchy must have kept
    the arcs that tie with a detour.
    """

    def __init__(self, hierarchy: Hierarchy, graph: WeightedAdjacency, tolerance: float) -> None:
        self.hierarchy = hierarchy
        self.stretch = 1.0 + tolerance
        self._graph = graph

        tree = hierarchy.tree
        tail = tree.rank[graph.graph.tails()]
        head = tree.rank[graph.head]
        self._original_up = self._original_arcs(hierarchy.up, lower=tail, upper=head)
        self._original_down = self._original_arcs(hierarchy.down, lower=head, upper=tail)

        self.up = CountedSide(hierarchy.up, np.zeros(len(hierarchy.up.upper)))
        self.down = CountedSide(hierarchy.down, np.zeros(len(hierarchy.down.upper)))
        self.up.sigma[self._original_up.in_side] = 1
        self.down.sigma[self._original_down.in_side] = 1
        arc_at_level = np.full(tree.height, _NO_ARC, np.int64)
        for middles in self._batches(indices(len(tree.rank))):
            _count_paths(middles, (self.up, self.down), self.stretch, arc_at_level)

    def zero_flows(self) -> Flows:
        n = len(self.hierarchy.tree.rank)
        return Flows(np.zeros(len(self.up.sigma)), np.zeros(len(self.down.sigma)), np.zeros(n))

    def unpack(self, flows: Flows) -> Floats:
        """Return the betweenness of the graph's arcs, and complete ``flows`` in place.

        ``flows.through`` gains the weight that passes through each vertex inside a shortcut.
        """
        tree = self.hierarchy.tree
        arc_at_level = np.full(tree.height, _NO_ARC, np.int64)
        for middles in self._batches(indices(len(tree.rank))[::-1].copy()):
            _unpack_flows(middles, (self.up, self.down), self.stretch, arc_at_level, flows)

        betweenness = np.zeros(len(self._graph.head))
        betweenness[self._original_up.in_graph] = flows.up[self._original_up.in_side]
        betweenness[self._original_down.in_graph] = flows.down[self._original_down.in_side]
        return betweenness

    def _original_arcs(self, side: Side, lower: Ints, upper: Ints) -> _OriginalArcs:
        """Look up the graph's arcs in a side, given the ranks of their two ends.

        ``lower`` and ``upper`` cover all arcs of the graph. Those with ``lower < upper`` belong to
        this side.
        """
        n = len(side.first) - 1
        in_graph = np.flatnonzero(lower < upper)
        # A side is sorted by rising lower end, and then by falling upper end.
        side_keys = pair_keys(indices(n).repeat(np.diff(side.first)), n - side.upper)
        wanted_keys = pair_keys(lower[in_graph], n - upper[in_graph])
        in_side = side_keys.searchsorted(wanted_keys)

        was_kept = np.append(side_keys, -1)[in_side] == wanted_keys
        in_graph = in_graph[was_kept]
        in_side = in_side[was_kept]
        is_shortest = self._graph.length[in_graph] <= side.length[in_side] * self.stretch
        return _OriginalArcs(in_graph[is_shortest], in_side[is_shortest])

    def _batches(self, middles: Ints) -> list[Ints]:
        """Cut a list of middles into pieces for one kernel call each."""
        triangles = self.hierarchy.tree.arc_counts()[middles] ** 2 + _MIDDLE_TRIANGLES
        return [middles[span] for span in spans_of_work(triangles, CALL_TRIANGLES)]


@kernel
def _count_paths(
    middles: Ints, sides: tuple[CountedSide, CountedSide], stretch: float, arc_at_level: Longs
) -> None:
    """Add the paths of the tight triangles with these middles to the sigma of the arcs above them.

    A triangle joins the middle, an ancestor ``x`` and a higher ancestor ``y``. The arc ``whole``
    between ``x`` and ``y`` is on ``side``. So is ``to_higher``, between the middle and ``y``. The
    arc ``to_lower``, between the middle and ``x``, is on the ``opposite`` side. For example, an
    upward arc from ``x`` to ``y`` stands for paths that go down to the middle and then up to ``y``.

    The middles must come by rising rank. The arcs of a middle have only lower middles themselves,
    so their sigma is complete by then.
    """
    for middle in middles:
        for index in range(2):
            side = sides[index]
            opposite = sides[1 - index]
            _enter_arcs(side.arcs, middle, arc_at_level)
            for to_lower in arcs_of(opposite.arcs, middle):
                for whole in arcs_of(side.arcs, opposite.arcs.upper[to_lower]):
                    to_higher = arc_at_level[side.arcs.level[whole]]
                    if _is_tight(side.arcs, opposite.arcs, whole, to_lower, to_higher, stretch):
                        side.sigma[whole] += opposite.sigma[to_lower] * side.sigma[Index(to_higher)]
            _remove_arcs(side.arcs, middle, arc_at_level)


@kernel
def _unpack_flows(
    middles: Ints,
    sides: tuple[CountedSide, CountedSide],
    stretch: float,
    arc_at_level: Longs,
    flows: Flows,
) -> None:
    """Go over the triangles of `_count_paths`, and hand each flow down to the middle and its arcs.

    The middles must come by falling rank. An arc receives flow only when its lower end is the
    middle, so its flow is complete before any of its own middles comes.
    """
    side_flows = flows.up, flows.down
    for middle in middles:
        for index in range(2):
            side = sides[index]
            opposite = sides[1 - index]
            side_flow = side_flows[index]
            opposite_flow = side_flows[1 - index]
            _enter_arcs(side.arcs, middle, arc_at_level)
            for to_lower in arcs_of(opposite.arcs, middle):
                for whole in arcs_of(side.arcs, opposite.arcs.upper[to_lower]):
                    to_higher = arc_at_level[side.arcs.level[whole]]
                    if _is_tight(side.arcs, opposite.arcs, whole, to_lower, to_higher, stretch):
                        lower_sigma = opposite.sigma[to_lower]
                        higher_sigma = side.sigma[Index(to_higher)]
                        opposite_flow[to_lower] += side_flow[whole] * higher_sigma
                        side_flow[Index(to_higher)] += side_flow[whole] * lower_sigma
                        flows.through[middle] += side_flow[whole] * lower_sigma * higher_sigma
            _remove_arcs(side.arcs, middle, arc_at_level)


@kernel
def _is_tight(
    side: Side, opposite: Side, whole: int, to_lower: int, to_higher: int, stretch: float
) -> bool:
    """Tell whether the middle has both arcs, and they are together as short as the whole."""
    if to_higher == _NO_ARC:
        return False
    length = opposite.length[to_lower] + side.length[Index(to_higher)]
    return length <= side.length[whole] * stretch


@kernel
def _enter_arcs(side: Side, vertex: int, arc_at_level: Longs) -> None:
    """Enter each arc of a vertex under the level of its upper end, which identifies that end."""
    for arc in arcs_of(side, vertex):
        arc_at_level[side.level[arc]] = arc


@kernel
def _remove_arcs(side: Side, vertex: int, arc_at_level: Longs) -> None:
    """Undo `_enter_arcs`, which leaves `_NO_ARC` at every level."""
    for arc in arcs_of(side, vertex):
        arc_at_level[side.level[arc]] = _NO_ARC
