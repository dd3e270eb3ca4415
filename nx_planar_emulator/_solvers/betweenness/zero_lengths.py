"""Replacing each length of 0 by a tiny positive one, so that sweeps can count the paths too.

Among equally long paths, those with the fewest arcs of length 0 are to be the shortest. A small
positive length in place of each 0 does that, if all of them together are less than any difference
between two paths. The cutoff applies to the true lengths, so it grows by that total.

Integers differ by at least 1, so for them this is exact. Other floats have no least difference.
There a 0 becomes just long enough not to vanish in a tie.

A positive float can be so short that it vanishes in a tie, too. If all those are equal, the true
order of paths is the one described above, and they are treated as zeros. They are also treated so
if one of them would leave a sum unchanged, since the searches would then count paths twice.
"""

import sys

import numpy as np

from ..._engines.network import Network
from ..._graph.tolerances import ZERO_IN_TIES
from ..._graph.weighted import WeightedAdjacency, median_length
from .distance_bounds import distance_bound, longest_path_bound
from .refusals import refuse_tiny_cycle

#: A positive length is raised to at most this share of the median length. That allows for distances
#: of 10,000 median lengths. Beyond that, searches with the true lengths are more exact.
_MOST_RAISED = 1e-7


def most_zeros(graph: WeightedAdjacency, below: float = 0.0) -> int:
    """Bound the number of arcs on one path that have the length 0, or a length ``below`` this.

    A path leaves each vertex at most once.
    """
    tails = graph.graph.tails()[(graph.length == 0) | (graph.length < below)]
    return int(np.count_nonzero(np.bincount(tails)))


def zero_among_floats(network: Network, cutoff: float, tolerance: float) -> float:
    """Return the length that stands for 0 and for all shorter lengths, or 0 if none is needed."""
    lengths = network.forward().length
    shortest = lengths.min(initial=np.inf)
    share = ZERO_IN_TIES * tolerance
    if shortest > share * longest_path_bound(lengths, network.topology.arcs.n):
        return 0.0  # known without the searches of `distance_bound`
    farthest = min(distance_bound(network), cutoff, sys.float_info.max)
    # Where only distances of 0 count, any length will do that is far below all the positive ones.
    least_positive = float(lengths.min(initial=1, where=lengths > 0))
    zero = max(share * (farthest or least_positive), sys.float_info.min)
    refuse_tiny_cycle(network, zero)
    if shortest <= sys.float_info.epsilon * farthest:
        return zero
    are_equal = lengths.max(initial=0, where=lengths < zero) == shortest
    return zero if are_equal and zero <= _MOST_RAISED * median_length(lengths) else 0.0
