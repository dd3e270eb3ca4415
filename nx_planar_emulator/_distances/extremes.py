"""The largest and smallest eccentricities of a connected graph, by bounds (Takes and Kosters).

A search from ``v`` puts the eccentricity of ``u`` between ``max(d, e - d)`` and ``e + d``, where
``e`` is that of ``v`` and ``d`` their distance. A few searches often settle the extremes.
"""

import numpy as np

from .._graph.arrays import FAR, Ints, indices, ints
from .._graph.search import search_order
from .._runtime.workers import Workers
from .network import Topology
from .totals import Total, row_totals

#: After this many searches, the vertices still in doubt are measured all at once.
MOST_SEARCHES = 100


def extreme_eccentricity(
    topology: Topology, largest: bool, find_all: bool, workers: Workers
) -> tuple[int, Ints]:
    """Return the diameter or the radius, and the vertices that have it: all, or at least one."""
    n = topology.graph.n
    lower, upper = np.zeros(n, np.int32), np.full(n, FAR, np.int32)
    distance, spread = np.empty(n, np.int32), np.zeros(n, np.int64)
    source = 0
    for searches in range(MOST_SEARCHES + 1):
        order, depth = search_order(topology.graph, source)
        distance[order] = depth
        np.maximum(lower, np.maximum(distance, depth[-1] - distance), out=lower)
        np.minimum(upper, depth[-1] + distance, out=upper)
        spread += distance

        margin = upper - lower.max() if largest else upper.min() - lower
        doubtful = ints(np.flatnonzero((lower < upper) & (margin >= (0 if find_all else 1))))
        if len(doubtful) == 0:
            break
        # Take turns: remote vertices raise the lower bounds, and central ones cut the upper.
        if searches % 2 == 0:
            pool = doubtful if largest else np.flatnonzero(distance == depth[-1])
            source = int(pool[np.lexsort((spread[pool], upper[pool]))[-1]])
        else:
            pool = np.flatnonzero(lower < upper)
            pool = pool[lower[pool] == lower[pool].min()]
            source = int(pool[spread[pool].argmin()])
    else:
        exact = row_totals(topology, doubtful, indices(n), Total.MAX, workers)
        lower[doubtful] = upper[doubtful] = exact
    value = int(lower.max() if largest else upper.min())
    return value, ints(np.flatnonzero((lower if largest else upper) == value))
