"""Refusing lengths with which a distance would be too large for a float.

Such a distance would come out as infinity, which everywhere else means that there is no path. Huge
lengths alone are no fault, though: users close a road by giving it ``sys.float_info.max``, and no
shortest path may ever take two such roads. So there are three tests, each dearer and sharper than
the one before, and the first that passes accepts the graph:

1. The number of vertices times the longest arc is a float. This is known already, so ordinary
   lengths cost nothing here.
2. The sum of all arcs is a float.
3. Dijkstra's searches, on lengths that are scaled down, find no distance that is too large.

The searches need to start only at the tails of huge arcs. Whatever a shortest path does before its
first huge arc is lost in rounding, and the rest is a shortest path too. Most of those tails then
need no search of their own, by the triangle inequality: if a vertex and an earlier source reach
each other, no distance from the vertex exceeds its distance to that source plus the source's
eccentricity.
"""

import sys
from collections.abc import Sequence

import numpy as np

from .._engines.network import Network
from .._graph.arrays import Ints, distinct
from .._graph.dijkstra import Dijkstra
from .._graph.tolerances import ROUNDING, TIE
from .._graph.weighted import WeightedAdjacency
from .exceptions import WeightError
from .nodes import Node

#: A computed distance up to this stays finite in whatever order its lengths are added.
_LARGEST_DISTANCE = sys.float_info.max * (1 - ROUNDING)
#: Several methods multiply a distance by ``1 + TIE`` to look for ties. That leaves this one finite.
_LONGEST_ARC = sys.float_info.max * (1 - 2 * TIE)
#: Half the gap between the two largest floats. Adding less than this makes no float infinite.
_NEGLIGIBLE = 2.0**970
#: A graph has fewer than 2**32 arcs, so no sum of scaled lengths overflows. A power of two changes
#: no digit of a huge length.
_SCALE = 2.0**-32
#: After searches from this many sources, the lengths are refused as too close to call.
MOST_SOURCES = 1000

_WAY_OUT = "Scale the weights down. To close an edge, give it an infinite weight."


def may_overflow(bound: float) -> bool:
    """Tell whether distances of up to ``bound`` need `require_finite_distances`."""
    return bound > _LARGEST_DISTANCE


def safe_from_overflow(network: Network, nodes: Sequence[Node]) -> Network:
    """Return a network in which no method overflows, or raise why there is none.

    That is the same network, unless a length is so close to the largest float that testing it for a
    tie would overflow. Such a length is lowered in its 14th digit, which is within `ROUNDING`.
    """
    if network.lengths is None or not may_overflow(network.traits.bound):
        return network
    is_too_long = (network.lengths > _LONGEST_ARC) & (network.lengths < np.inf)
    if is_too_long.any():
        lengths = np.where(is_too_long, _LONGEST_ARC, network.lengths)
        traits = network.traits
        network = Network(
            network.topology, lengths, traits.is_integral, traits.is_symmetric, traits.precision
        )
    require_finite_distances(network, nodes)
    return network


def require_finite_distances(network: Network, nodes: Sequence[Node]) -> None:
    """Raise a `WeightError` if a path joins two nodes, but their distance is no finite float."""
    forward, backward = map(_scaled, network.directions())
    is_arc = forward.length < np.inf
    lengths = forward.length[is_arc]
    # The longest arc is a float, even if it leaves no margin for rounding.
    limit = max(_LARGEST_DISTANCE * _SCALE, lengths.max())
    if lengths.sum() <= limit:
        return
    is_huge = is_arc & (forward.length >= _NEGLIGIBLE * _SCALE / len(nodes))
    sources = distinct(forward.graph.tails()[is_huge])
    _search_for_overflow(Dijkstra(forward), Dijkstra(backward), sources, limit, nodes)


def _scaled(graph: WeightedAdjacency) -> WeightedAdjacency:
    with np.errstate(under="ignore"):
        return WeightedAdjacency(graph.start, graph.head, graph.length * _SCALE)


def _search_for_overflow(
    forward: Dijkstra, backward: Dijkstra, sources: Ints, limit: float, nodes: Sequence[Node]
) -> None:
    """Raise unless every distance from these sources is at most ``limit``."""
    for _ in range(MOST_SOURCES):
        source = int(sources[0])
        farthest = int(forward.search(source)[-1])
        eccentricity = forward.distance[farthest]
        if eccentricity > limit:
            raise WeightError(
                f"The distance from {nodes[source]!r} to {nodes[farthest]!r} is too large for a "
                f"float, which overflows at {sys.float_info.max:.2g}. {_WAY_OUT}"
            )
        backward.search(source)
        is_reached = forward.distance[sources] < np.inf
        is_safe = is_reached & (backward.distance[sources] + eccentricity <= limit)
        sources = sources[~is_safe]
        if len(sources) == 0:
            return
    raise WeightError(
        "So many weights are huge that a distance may be too large for a float, which overflows "
        f"at {sys.float_info.max:.2g}. {_WAY_OUT}"
    )
