"""Refusing lengths with which betweenness cannot tell equally long paths from others.

The tolerance for ties is a share of a path's length. Behind a huge arc it therefore exceeds the
true differences between paths, and integers are exact only up to a limit. These checks look at all
lengths, so they cannot miss such an arc.
"""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats, distinct, graph_from_edges
from ..._graph.breadth_first import components
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import EXACT_LIMIT, HUGE_RATIO
from ..._graph.weighted import median_length

#: `distance_bound` looks for a large strongly connected component from so many vertices.
HUBS = 8


class LengthError(Exception):
    """An arc keeps paths from being compared. Only the layers above know the names of its ends."""

    def __init__(self, network: Network, arc: int, reason: str) -> None:
        super().__init__(reason)
        self._graph = network.forward()
        self._arc = arc

    def message(self, nodes: Sequence[Hashable]) -> str:
        """Name the edge, the cause and the way out. ``nodes`` has the node of each vertex."""
        tail = self._graph.graph.tails()[self._arc]
        head = self._graph.head[self._arc]
        length = self._graph.length[self._arc]
        return f"Edge {(nodes[tail], nodes[head])!r} has length {length:.15g}, {self}"


def longest_allowed(network: Network, unit: int) -> float:
    """Return a length up to which no arc is huge.

    Integers are multiplied by ``unit``, so that each edge of length 0 can count as 1 beside them.
    """
    if network.traits.is_integral:
        return (EXACT_LIMIT / unit - 1) / network.topology.arcs.n
    return HUGE_RATIO * _ordinary_length(network.forward().length)


def _ordinary_length(lengths: Floats) -> float:
    """Return a length that is typical of the short arcs, even if most arcs are huge.

    That is the lowest decile of the distinct lengths, unless the median of all is lower. The least
    length is passed over, since users often give one tiny length to many edges in place of 0.
    """
    values = distinct(lengths[lengths < np.inf])
    if len(values) < 2:
        return math.inf
    return min(float(values[max(1, len(values) // 10)]), median_length(lengths))


def refuse_huge_arc(network: Network, unit: int) -> None:
    """Raise if an arc is longer than `longest_allowed`."""
    lengths = network.forward().length
    allowed = longest_allowed(network, unit)
    if lengths.max(initial=0, where=lengths < np.inf) <= allowed:
        return
    if network.traits.is_integral:
        cause = "and betweenness cannot add up such large integers exactly"
        if unit > 1:
            cause += " beside so many edges of length 0"
        other_way = "If all lengths are large, round them to a coarser unit."
    else:
        cause = "and beside it betweenness would take paths of different lengths for equally long"
        other_way = "If the short lengths stand for 0, set them to 0."
    # The margin allows for a change of `_ordinary_length` when the huge lengths become equal.
    exponent = math.floor(math.log10(allowed / 2))
    raise LengthError(
        network,
        longest_arc(lengths),
        f"{cause}. If it stands for a closed edge, remove that edge. If it is a penalty, lower it, "
        f"as in min(length, 10**{exponent}). {other_way}",
    )


def refuse_tiny_cycle(network: Network, visible: float) -> None:
    """Raise if lengths below ``visible`` differ, and offer a choice of ways among themselves."""
    lengths = network.forward().length
    links = network.links()
    tiny = links.select((links.weight > 0) & (links.weight < visible)).lightest_edges()
    if len(distinct(lengths[lengths < visible])) < 2:
        return
    n = network.topology.arcs.n
    component_count, _ = components(graph_from_edges(n, tiny.tail, tiny.head))
    if tiny.size > n - component_count:  # more edges than a forest has
        raise LengthError(
            network,
            int(np.flatnonzero(lengths == tiny.weight.max())[0]),
            "which vanishes beside the longest distances, so betweenness cannot choose among such "
            f"short edges. If they stand for 0, set all lengths below {2 * visible:.2g} to 0. If "
            "huge lengths stand for closed edges, remove those edges.",
        )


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
