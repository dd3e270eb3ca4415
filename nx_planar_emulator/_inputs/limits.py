"""Refusing a graph that is too large for 32-bit indices, or a sum too large for a float.

A distance that is too large for a float would come out as infinity, which everywhere else means
that there is no path. Huge lengths alone are no fault, though: users close a road by giving it
``sys.float_info.max``.
"""

import sys
from collections.abc import Hashable, Iterator, Sequence

import networkx as nx
import numpy as np

from .._engines.network import Network
from .._graph.arrays import Array, Bools, Floats, Ints, distinct
from .._graph.dijkstra import Dijkstra
from .._graph.tolerances import EXACT_LIMIT, ROUNDING, TIE
from .._graph.weighted import WeightedAdjacency
from .exceptions import WeightError

#: Indices have 32 bits, and some of them count up to four times the edges.
MAX_NODES = 2**28
MAX_EDGES = 2**28

#: A computed distance up to this stays finite in whatever order its lengths are added.
LARGEST_DISTANCE = sys.float_info.max * (1 - ROUNDING)
#: Several methods multiply a distance by ``1 + TIE`` to look for ties. That leaves this one finite.
_LONGEST_ARC = sys.float_info.max * (1 - 2 * TIE)
#: Half the gap between the two largest floats. Adding less than this makes no float infinite.
_NEGLIGIBLE = 2.0**970
#: A graph has fewer than 2**32 arcs, so no sum of lengths overflows once they are scaled by this.
_SCALE = 2.0**-32
#: After searches from this many sources, the lengths are refused as too close to call.
MOST_SOURCES = 1000


def check_size(nodes: int, darts: int) -> None:
    """Refuse a graph that 32-bit indices cannot address. An edge counts as two darts."""
    if nodes > MAX_NODES:
        raise nx.NetworkXError(f"G has {nodes:,} nodes; 32-bit indices allow {MAX_NODES:,}.")
    if darts // 2 > MAX_EDGES:
        raise nx.NetworkXError(f"G has {darts // 2:,} edges; 32-bit indices allow {MAX_EDGES:,}.")


def require_exact_sums(absolute_sums: Floats, name: Hashable) -> None:
    """Refuse the sums of a carried integer attribute if a float may not hold one of them exactly.

    ``absolute_sums`` has the sum of the absolute values along each path, or inf for no path.
    """
    largest = absolute_sums.max(initial=0, where=absolute_sums < np.inf)
    if largest >= EXACT_LIMIT:
        raise WeightError(
            f"The values of {name!r} along a path come to {largest:.3g} without their signs, but "
            "sums of integers are exact only below 2**53. Scale them down, or make them floats."
        )


def require_exact(distance: float) -> None:
    """Refuse a finite sum of integer weights that a float may have rounded."""
    if EXACT_LIMIT <= distance < np.inf:
        raise WeightError(
            f"A distance reaches {distance:.3g}, but integer weights are exact only below 2**53. "
            "Scale them down, or make them floats."
        )


def require_all_exact(distances: Array) -> None:
    """Apply `require_exact` to a whole array, whose sums may be negative."""
    require_exact(abs(distances).max(initial=0, where=distances < np.inf))


def safe_from_overflow(network: Network) -> Network:
    """Return a network in which no method overflows, or raise if there may be none.

    A length that would overflow in a test for ties is lowered in its 14th digit, within `ROUNDING`.
    """
    traits = network.traits
    if network.lengths is None or traits.bound <= LARGEST_DISTANCE:
        return network
    is_finite = network.lengths < np.inf
    lengths = np.where(is_finite, np.minimum(network.lengths, _LONGEST_ARC), np.inf)
    network = Network(
        network.topology, lengths, traits.is_integral, traits.is_symmetric, traits.precision
    )
    with np.errstate(under="ignore"):
        graphs = [graph._replace(length=graph.length * _SCALE) for graph in network.directions()]
    scaled = graphs[0].length
    # The longest arc is a float, even if it leaves no margin for rounding.
    limit = max(LARGEST_DISTANCE * _SCALE, scaled[is_finite].max())
    if scaled[is_finite].sum() <= limit:
        return network

    # What a shortest path does before its first huge arc is lost in rounding.
    arcs = network.topology.arcs
    is_huge = is_finite & (lengths >= _NEGLIGIBLE / arcs.n)
    found = eccentricities(graphs, distinct(arcs.tails()[is_huge]), np.ones(arcs.n, bool), limit)
    if any(far > limit or count == MOST_SOURCES for count, far in enumerate(found)):
        raise WeightError(
            f"With weights of up to {lengths[is_finite].max():.3g}, a distance may be too large "
            "for a float. Scale the weights down. To close an edge, give it an infinite weight."
        )
    return network


def eccentricities(
    directions: Sequence[WeightedAdjacency], sources: Ints, is_target: Bools, limit: float
) -> Iterator[float]:
    """Yield the distance from each source to its farthest target, if it may exceed ``limit``.

    ``directions`` has a graph and its reverse, and the sources are among the targets. Most of them
    need no search. If a vertex and an earlier source reach each other, then no distance from the
    vertex exceeds its distance to that source plus the source's eccentricity.
    """
    outward, inward = map(Dijkstra, directions)
    is_within_limit = np.zeros(len(is_target), np.bool_)
    for source in sources.tolist():
        if not is_within_limit[source]:
            reached = outward.search(source)
            eccentricity = outward.distance[reached[is_target[reached]][-1]]
            yield eccentricity
            inward.search(source)
            is_within_limit[reached] |= inward.distance[reached] <= limit - eccentricity
