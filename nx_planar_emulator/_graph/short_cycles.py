"""The cycles that a shortest walk can take, because they add nothing to its length.

Such a cycle has length 0, or is so short that the rounding of the distance hides it. Where sums are
exact, an arc is *short* if its length is 0. Otherwise it is short if rounding could hide it in an
*ordinary* distance, which is the median length times the number of vertices. The median ignores a
huge length with which a user has closed a road, so that length makes no other arc short. A walk
that is far longer than ordinary can hide more, and ``safe_distance`` says where that begins.

The short arcs that may be on a cycle are put into *groups*, so that all arcs of any one short cycle
are in the same group. Take those arcs as undirected edges. In a component that is a tree, the only
cycles go along one edge and straight back, so each edge is a group of its own. Any other component
is one group.
"""

from typing import NamedTuple

import numpy as np

from .arrays import (
    Array,
    Bools,
    Ints,
    distinct,
    graph_from_edges,
    mask_of,
    pair_ends,
    pair_keys,
)
from .breadth_first import components
from .tolerances import ROUNDING, Traits
from .weighted import WeightedAdjacency, median_length

#: The group of an arc that is on no short cycle.
NO_GROUP = -1


class ShortCycles(NamedTuple):
    """Where a shortest walk may have a cycle."""

    group: Ints  # arc -> its group, or `NO_GROUP`
    may_be_on_cycle: Bools  # vertex -> whether an arc with a group enters it
    safe_distance: float  # a walk that is shorter than this has cycles only inside groups
    hidden_length: float  # the rounding of an ordinary distance hides no more than this


def short_cycles(graph: WeightedAdjacency, traits: Traits) -> ShortCycles | None:
    """Group the short arcs of a graph. Return None if no arc can be on such a cycle by its length.

    Here the edges 0 - 1 and 1 - 2 have length 0, and the arc 2 -> 3 has length 5:

    >>> start, head = np.int32([0, 1, 3, 5, 5]), np.int32([1, 0, 2, 1, 3])
    >>> graph = WeightedAdjacency(start, head, np.array([0.0, 0, 0, 0, 5]))
    >>> traits = Traits(is_integral=True, is_symmetric=False, rounds=False, bound=20)
    >>> short_cycles(graph, traits).group.tolist()
    [0, 0, 1, 1, -1]
    """
    if graph.length.min(initial=np.inf) > traits.negligible:
        return None
    hidden_length = ROUNDING * median_length(graph.length) * graph.graph.n
    is_short = graph.length <= min(hidden_length, traits.negligible)
    safe_distance = np.inf
    if traits.rounds:
        safe_distance = float(graph.length.min(initial=np.inf, where=~is_short)) / ROUNDING

    arcs = np.flatnonzero(is_short)
    tail = graph.graph.tails()[arcs]
    head = graph.head[arcs]
    # An arc of a short cycle has another short arc before it, and another one after it.
    gets_group = mask_of(graph.graph.n, head)[tail] & mask_of(graph.graph.n, tail)[head]
    group = np.full(len(graph.head), NO_GROUP, np.int32)
    group[arcs[gets_group]] = _groups(tail[gets_group], head[gets_group])
    may_be_on_cycle = mask_of(graph.graph.n, head[gets_group])
    return ShortCycles(group, may_be_on_cycle, safe_distance, hidden_length)


def _groups(tail: Ints, head: Ints) -> Array:
    """Return the group of each of these arcs, by the rule at the top of this module."""
    arc_keys = pair_keys(np.minimum(tail, head), np.maximum(tail, head))
    edge_keys = distinct(arc_keys)
    edge_of_arc = edge_keys.searchsorted(arc_keys)
    low, high = pair_ends(edge_keys)
    count, component = components(graph_from_edges(int(high.max(initial=0)) + 1, low, high))
    edge_counts = np.bincount(component[low], minlength=count)
    vertex_counts = np.bincount(component)
    is_tree = edge_counts < vertex_counts
    # The groups of whole components are numbered after those of single edges.
    return np.where(is_tree[component[tail]], edge_of_arc, len(edge_keys) + component[tail])
