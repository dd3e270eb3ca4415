"""Upper bounds on the finite distances in a graph: a rough one, and one that takes searches."""

import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats
from ..._graph.dijkstra import Dijkstra

#: `distance_bound` looks for a large strongly connected component from so many vertices.
HUBS = 8


def longest_arc(lengths: Floats) -> int:
    """Return the index of the greatest finite length."""
    return int(np.where(lengths < np.inf, lengths, -1).argmax())


def longest_path_bound(lengths: Floats, n: int) -> float:
    """Return a length that no path without a repeated vertex exceeds."""
    lengths = lengths[lengths < np.inf]
    with np.errstate(over="ignore"):
        return min(float(lengths.sum()), n * float(lengths.max(initial=0)))


def distance_bound(network: Network) -> float:
    """Return a length that no finite distance exceeds. On streets it is a few times the largest.

    A path enters a strongly connected component only once. If it is a shortest path, its part in
    there is no longer than the way by any *hub* in that component. So the bound adds up, for a few
    components, the longest way to the hub and the longest way from it. It then adds a bound for
    the arcs that lie within none of those components.
    """
    forward, backward = network.directions()
    n = forward.graph.n
    outward = Dijkstra(forward)
    inward = outward if backward is forward else Dijkstra(backward)
    tail = forward.graph.tails()
    is_covered = np.zeros(n, np.bool_)
    is_inner_arc = np.zeros(len(tail), np.bool_)
    bound = 0.0
    for hub in ((2 * np.arange(HUBS) + 1) * n // (2 * HUBS)).tolist():
        if is_covered[hub]:
            continue
        outward.search(hub)
        if inward is not outward:
            inward.search(hub)
        in_component = (outward.distance < np.inf) & (inward.distance < np.inf)
        bound += float(inward.distance[in_component].max())
        bound += float(outward.distance[in_component].max())
        is_covered |= in_component
        is_inner_arc |= in_component[tail] & in_component[forward.head]
    bound += longest_path_bound(forward.length[~is_inner_arc], n)
    return min(bound, longest_path_bound(forward.length, n))
