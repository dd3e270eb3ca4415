"""Replacing each length of 0 by a tiny positive one, so that sweeps can count the paths too.

Among equally long paths, those with the fewest arcs of length 0 are to be the shortest. A small
positive length in place of each 0 does that, if all of them together are less than any difference
between two paths. The cutoff applies to the true lengths, so it grows by that total.

Integers differ by at least 1, so for them this is exact. Other floats have no least difference.
There a 0 becomes just long enough not to vanish in a tie, and ``near_ties.py`` checks the outcome.

A positive float can be so short that it vanishes in a tie, too. If all those are equal, the true
order of paths is the one described above, and they are treated as zeros.
"""

import sys

import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats
from ..._graph.brandes import Demand
from ..._graph.tolerances import ZERO_SHARE
from ..._graph.weighted import WeightedAdjacency
from .distance_bounds import distance_bound, longest_path_bound

#: A positive length is raised to at most this share of the median length. That allows for distances
#: of 10,000 median lengths. Beside a huge penalty, searches with the true lengths are more exact.
_MOST_RAISED = 1e-7


def most_zeros(graph: WeightedAdjacency) -> int:
    """Bound the number of arcs of length 0 on one path, which leaves each vertex at most once."""
    tails = graph.graph.tails()[graph.length == 0]
    return int(np.count_nonzero(np.bincount(tails)))


def zero_among_floats(network: Network, cutoff: float) -> float:
    """Return the length that stands for 0 among lengths that are compared with a tolerance.

    In a graph without zeros, it stands for all shorter lengths. It is 0 if it stands for nothing.
    """
    graph = network.forward()
    shortest = graph.length.min(initial=np.inf)
    if shortest > ZERO_SHARE * longest_path_bound(graph.length, graph.graph.n):
        return 0.0  # known without the searches of `distance_bound`
    zero = _shortest_visible_length(network, cutoff)
    if shortest == 0:
        return zero
    lost = graph.length[graph.length < zero]
    if len(lost) == 0 or lost.max() > shortest:
        return 0.0
    return zero if zero <= _MOST_RAISED * median_length(graph.length) else 0.0


def median_length(lengths: Floats) -> float:
    """Return the median of the positive finite lengths, or infinity if there are none."""
    lengths = np.sort(lengths[(lengths > 0) & (lengths < np.inf)])
    return float(lengths[len(lengths) // 2]) if len(lengths) > 0 else np.inf


def _shortest_visible_length(network: Network, cutoff: float) -> float:
    """Return a length that is just too long to vanish in a tie at any distance that counts."""
    lengths = network.forward().length
    farthest = min(distance_bound(network), cutoff, sys.float_info.max)
    # Where only distances of 0 count, any length will do that is far below all the positive ones.
    least_positive = float(lengths.min(initial=1, where=lengths > 0))
    return max(ZERO_SHARE * (farthest or least_positive), sys.float_info.min)


def with_zeros_as(
    zero: float, graph: WeightedAdjacency, demand: Demand
) -> tuple[WeightedAdjacency, Demand]:
    """Give each arc of length 0 the length ``zero``, and make room for those in the cutoff."""
    lengths = np.where(graph.length == 0, zero, graph.length)
    cutoff = demand.cutoff + most_zeros(graph) * zero
    return graph._replace(length=lengths), demand._replace(cutoff=cutoff)
