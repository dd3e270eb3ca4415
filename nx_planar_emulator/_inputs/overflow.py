"""Refusing lengths with which a distance may be too large for a float.

Such a distance would come out as infinity, which everywhere else means that there is no path. Huge
lengths alone are no fault, though: users close a road by giving it ``sys.float_info.max``.
"""

import sys

import numpy as np

from .._engines.network import Network
from .._graph.arrays import ints
from .._graph.dijkstra import Dijkstra
from .._graph.tolerances import ROUNDING, TIE
from .._graph.weighted import Links
from .exceptions import WeightError

#: A computed distance up to this stays finite in whatever order its lengths are added.
LARGEST_DISTANCE = sys.float_info.max * (1 - ROUNDING)
#: Several methods multiply a distance by ``1 + TIE`` to look for ties. That leaves this one finite.
_LONGEST_ARC = sys.float_info.max * (1 - 2 * TIE)


def safe_from_overflow(network: Network) -> Network:
    """Return a network in which no method overflows, or raise if there may be none.

    A length that would overflow in a test for ties is lowered in its 14th digit, within `ROUNDING`.
    """
    traits = network.traits
    if network.lengths is None or traits.bound <= LARGEST_DISTANCE:
        return network
    is_finite = network.lengths < np.inf
    lengths = np.where(is_finite, np.minimum(network.lengths, _LONGEST_ARC), np.inf)
    graph = network.topology.arcs
    arcs = Links(graph.tails(), graph.head, lengths).select(is_finite)
    longest = float(arcs.weight.max())  # this is a float, even if it leaves no margin for rounding
    if not distances_stay_within(max(LARGEST_DISTANCE, longest), arcs, graph.n):
        raise WeightError(
            f"With weights of up to {longest:.3g}, a distance may be too large for a float. Scale "
            "the weights down. To close an edge, give it an infinite weight."
        )
    return Network(
        network.topology, lengths, traits.is_integral, traits.is_symmetric, traits.precision
    )


@np.errstate(over="ignore")
def distances_stay_within(limit: float, arcs: Links, n: int) -> bool:
    """Try to prove that no finite distance exceeds ``limit``, by a short search for each heavy arc.

    An arc is heavy if ``n`` of its kind would exceed the limit. Where light arcs lead round a heavy
    one, no pair needs it. The arcs between one pair of vertices may lack such a detour, since a
    simple path takes only one of those.
    """
    if arcs.weight.sum(dtype=float) <= limit:
        return True
    is_heavy = arcs.weight > limit / n
    light_graph, _ = arcs.select(~is_heavy).adjacency(n)
    dijkstra = Dijkstra(light_graph)
    light_sum = light_graph.length.sum()
    needed_ends: set[int] = set()
    for tail, head, weight in zip(*arcs.select(is_heavy), strict=True):
        dijkstra.search(tail, ints([head]))
        if dijkstra.distance[head] == np.inf:
            needed_ends |= {tail, head}
            if len(needed_ends) > 2 or light_sum + weight > limit:
                return False
    return True
