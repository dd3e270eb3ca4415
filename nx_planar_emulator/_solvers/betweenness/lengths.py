"""Preparing lengths so that paths tie as the user means them to, or else refusing them.

Lengths that are short decimals are turned into integers, whose sums tie exactly.

Huge arcs
---------
The tolerance for ties is a share of a path's length. Behind a huge arc it therefore exceeds the
true differences between paths, and integers are exact only up to a limit. Such an arc is refused.

Noise
-----
Some floats have errors that exceed the rounding of float64. Such errors come from float32 or
float16, or from the coordinates that the lengths were computed from. A wider tolerance for all
graphs would make paths on a mesh tie by chance. So both rules here apply only where the lengths
take few values, as on a grid, which is where real ties are common.

Zeros
-----
Each length of 0 is replaced by a tiny positive one, so that sweeps can count the paths too.
Among equally long paths, those with the fewest arcs of length 0 are to be the shortest. A small
positive length in place of each 0 does that, if all of them together are less than any difference
between two paths. The cutoff applies to the true lengths, so it grows by that total.

Integers differ by at least 1, so for them this is exact. Other floats have no least difference.
There a 0 becomes just long enough not to vanish in a tie.

A positive float can be so short that it vanishes in a tie, too. If all those are equal, the true
order of paths is the one described above, and they are treated as zeros. They are also treated so
if one of them would leave a sum unchanged, since the searches would then count paths twice.
"""

import math
import sys
from collections.abc import Hashable, Sequence

import numpy as np

from ..._engines.network import Network
from ..._graph.arrays import Floats, distinct, graph_from_edges
from ..._graph.breadth_first import components
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import (
    COORDINATE_NOISE,
    DECIMAL_CHANCE,
    DECIMAL_NOISE,
    EQUAL_WITHIN,
    EXACT_LIMIT,
    HUGE_RATIO,
    ZERO_IN_TIES,
)
from ..._graph.weighted import WeightedAdjacency, median_length

#: A float holds the powers of ten up to this one exactly.
_MOST_DECIMAL_PLACES = 22
#: Every integer below this has at most 15 digits, and so survives the way through a decimal float.
_SIXTEEN_DIGITS = 1e15
#: A scale is tried on this many lengths first, since most wrong scales fail on any length.
_FIRST_LENGTHS = 100

#: Among up to so many distinct lengths, two paths seldom come close by chance.
FEW_LENGTHS = 128
#: Rounded coordinates give one length at most so many errors that occur only once.
MOST_SINGLE_ERRORS = 16

#: A positive length is raised to at most this share of the median length. That allows for distances
#: of 10,000 median lengths. Beyond that, searches with the true lengths are more exact.
_MOST_RAISED = 1e-7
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


def decimal_scale(lengths: Floats, n: int, precision: float = 0.0) -> float | None:
    """Return the least power of ten that turns all finite lengths into integers, if there is one.

    Also return None if a path in a graph of ``n`` vertices might, so scaled, reach `EXACT_LIMIT`.
    ``precision`` is as in `Traits`.

    >>> decimal_scale(np.array([0.5, 0.25, 0.1 + 0.2]), 4)
    100.0
    >>> decimal_scale(np.array([1 / 3, 1.0]), 4) is None
    True
    """
    lengths = lengths[lengths < np.inf]
    longest_path = longest_path_bound(lengths, n)
    # Where the error of a narrow type nears the last place, any length would pass for a decimal.
    typical_error = precision * median_length(lengths) if precision else 0.0
    for places in range(_MOST_DECIMAL_PLACES + 1):
        scale = float(10**places)
        if longest_path * scale >= EXACT_LIMIT or typical_error * scale > 0.25:
            break
        if all(
            _are_decimals(part, scale, precision) for part in (lengths[:_FIRST_LENGTHS], lengths)
        ):
            return scale
    return None


def _are_decimals(lengths: Floats, scale: float, precision: float) -> bool:
    """Tell whether each length stands for a whole number of units of ``1 / scale``.

    A length does so if parsing such a decimal of at most 15 digits gives exactly that float. It
    also does so if it is off only by the rounding of a short computation, such as ``0.1 + 0.2``,
    or by the precision of its narrow type.
    """
    scaled = lengths * scale
    whole = np.rint(scaled)
    if precision > 0:
        return bool(np.all(abs(scaled - whole) <= precision * scaled))
    is_parsed = whole / scale == lengths
    if scale > 1:
        is_long = whole >= _SIXTEEN_DIGITS
        is_parsed[is_long] &= whole[is_long] % 10 == 0  # a trailing 0 is no digit of the decimal
    allowed_error = DECIMAL_NOISE * scaled
    is_computed = (abs(scaled - whole) <= allowed_error) & (allowed_error <= DECIMAL_CHANCE)
    return bool((is_parsed | is_computed).all())


def tie_tolerance(network: Network) -> float:
    """Return the share by which two paths may differ and still tie."""
    graph = network.forward()
    precision = network.traits.precision
    if precision == 0 or len(distinct(graph.length)) > FEW_LENGTHS:
        return EQUAL_WITHIN
    # Neither a tie nor the lengths that stand for a path's zeros may outweigh a whole arc.
    blur = precision * distance_bound(network) * ZERO_IN_TIES * (1 + most_zeros(graph))
    is_sharp = blur < graph.length.min(initial=np.inf, where=graph.length > 0)
    return precision if is_sharp else EQUAL_WITHIN


def without_noise(network: Network, lengths: Floats) -> Floats:
    """Lower each length to the least that differs from it only by `COORDINATE_NOISE`.

    That is done if it at least halves the number of distinct lengths. Rounded coordinates yield the
    same few errors again and again. Differences that do not repeat may be meant. Many of those are
    refused, and a few stay as they are.
    """
    values, counts = np.unique(network.links().weight, return_counts=True)
    is_least = np.diff(values, prepend=-np.inf) > COORDINATE_NOISE * values
    group = is_least.cumsum() - 1
    least = values[is_least][group]
    excess = values - least
    is_narrow = np.all(excess <= COORDINATE_NOISE * values)
    is_within_ties = np.all(excess <= EQUAL_WITHIN / 10 * values)
    if is_within_ties or not is_narrow or 2 * np.count_nonzero(is_least) > len(values):
        return lengths
    if np.bincount(group, counts == 1).max() > MOST_SINGLE_ERRORS:
        raise LengthError(
            network,
            int(np.flatnonzero(network.forward().length == values[excess.argmax()])[0]),
            "and many lengths differ from others only after their eighth digit. Betweenness cannot "
            "tell whether that is noise. Round the lengths to the precision that they really have, "
            "as in round(length, 3), since short decimals and integers are compared exactly.",
        )
    if 2 * np.count_nonzero(counts == 1) > counts.sum():
        return lengths
    position = values.searchsorted(lengths).clip(max=len(values) - 1)
    return np.where(values[position] == lengths, least[position], lengths)  # loops stay as they are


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
    _refuse_tiny_cycle(network, zero)
    if shortest <= sys.float_info.epsilon * farthest:
        return zero
    are_equal = lengths.max(initial=0, where=lengths < zero) == shortest
    return zero if are_equal and zero <= _MOST_RAISED * median_length(lengths) else 0.0


def has_huge_arc(network: Network, unit: int) -> bool:
    """Tell whether an arc is longer than `_longest_allowed`."""
    lengths = network.forward().length
    return bool(lengths.max(initial=0, where=lengths < np.inf) > _longest_allowed(network, unit))


def _longest_allowed(network: Network, unit: int) -> float:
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
    """Raise if the network `has_huge_arc`."""
    if not has_huge_arc(network, unit):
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
    exponent = math.floor(math.log10(_longest_allowed(network, unit) / 2))
    raise LengthError(
        network,
        longest_arc(network.forward().length),
        f"{cause}. If it stands for a closed edge, remove that edge. If it is a penalty, lower it, "
        f"as in min(length, 10**{exponent}). {other_way}",
    )


def _refuse_tiny_cycle(network: Network, visible: float) -> None:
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
