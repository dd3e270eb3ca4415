"""Noticing when the tolerance for float lengths decides the betweenness.

Two paths tie if their lengths differ by at most the share `EQUAL_WITHIN`. That is harmless where
any two paths either differ by rounding alone, or differ by far more. Otherwise the values depend
on the tolerance. They then also depend on the method and on the order of the edges, because such a
tie is not transitive.

So a few sources are counted twice, with a much stricter and with a much looser tolerance, and the
results are compared. A length that stands for 0 shrinks and grows with the tolerance. This is a
sample: in a large graph it can miss what only a few sources see.
"""

import numpy as np

from ..._graph.arrays import Floats, Ints, distinct, ints
from ..._graph.brandes import Demand, brandes_by_lengths, searched_betweenness
from ..._graph.dijkstra import Dijkstra
from ..._graph.tolerances import (
    CLEARLY_UNEQUAL,
    EQUAL_WITHIN,
    NEGLIGIBLE_ZERO,
    NOTICEABLE_CHANGE,
    TIE,
)
from ..._graph.weighted import WeightedAdjacency
from .zero_lengths import median_length, with_zeros_as

#: One in so many sources is tried, which keeps the check to a few percent of the time,
SOURCES_FOR_EACH_TRIAL = 128
#: but no more than so many,
MOST_TRIALS = 8
#: unless the graph is so small that further trials pass only this many vertices and arcs in all.
FREE_TRIAL_SIZE = 2**14


def tolerance_decides(graph: WeightedAdjacency, demand: Demand, zero: float) -> bool:
    """Tell whether another tolerance would noticeably change the betweenness of some sources.

    ``graph`` and ``demand`` have the true lengths, and each 0 was counted as the length ``zero``.
    """
    if zero > 0 and _is_too_long_for_zero(graph, zero):
        return True
    sources = _trial_sources(graph, demand)
    dijkstra = Dijkstra(graph)
    has_near_tie = False
    for source in sources.tolist():
        order = dijkstra.search(source, cutoff=demand.cutoff)
        if _swamps_lengths(graph, farthest=dijkstra.distance[order[-1]]):
            return True
        has_near_tie = has_near_tie or _has_near_tie(graph, dijkstra.distance, zero)
    if not has_near_tie:
        return False

    def arc_values(tolerance: float) -> Floats:
        trial_graph, trial_demand = with_zeros_as(zero * tolerance / EQUAL_WITHIN, graph, demand)
        run = brandes_by_lengths
        return searched_betweenness(run, trial_graph, tolerance, trial_demand, sources).arcs

    strict = arc_values(TIE)
    loose = arc_values(CLEARLY_UNEQUAL)
    return bool(abs(strict - loose).max() > NOTICEABLE_CHANGE * strict.max())


def _is_too_long_for_zero(graph: WeightedAdjacency, zero: float) -> bool:
    """Tell whether the length that stands for 0 outweighs a positive one, or is not negligible."""
    least_positive = graph.length.min(initial=np.inf, where=graph.length > 0)
    return bool(zero >= least_positive) or zero > NEGLIGIBLE_ZERO * median_length(graph.length)


def _trial_sources(graph: WeightedAdjacency, demand: Demand) -> Ints:
    """Pick evenly spread sources, and the sources at the ends of the longest arc that leaves one.

    The tolerance grows with the distance, so it is widest for the paths over a huge penalty.
    """
    is_source = demand.source_weight > 0
    tail = graph.graph.tails()
    leaves_source = is_source[tail] & (graph.length < np.inf)
    if not leaves_source.any():
        return ints([])
    longest_arc = np.where(leaves_source, graph.length, -1).argmax()

    sources = np.flatnonzero(is_source)
    count = min(1 + len(sources) // SOURCES_FOR_EACH_TRIAL, MOST_TRIALS)
    count = max(count, FREE_TRIAL_SIZE // (graph.graph.n + len(graph.head)))
    spread = sources[(2 * np.arange(count) + 1) * len(sources) // (2 * count)]
    picked = distinct(np.append(spread, [tail[longest_arc], graph.head[longest_arc]]))
    return ints(picked[is_source[picked]])


def _swamps_lengths(graph: WeightedAdjacency, farthest: float) -> bool:
    """Tell whether most positive lengths vanish in a tie at this distance.

    Then the strict and the loose tolerance may agree only because both make everything tie.
    """
    is_positive = graph.length > 0
    is_swamped = is_positive & (graph.length <= EQUAL_WITHIN * farthest)
    return bool(2 * np.count_nonzero(is_swamped) > np.count_nonzero(is_positive))


def _has_near_tie(graph: WeightedAdjacency, distance: Floats, zero: float) -> bool:
    """Tell whether any arc ends a shortest path by the loose tolerance, but not by the strict one.

    This takes less time than the two counts, which are skipped if no trial source has such an arc.
    """
    shortest = distance.take(graph.head)
    with np.errstate(over="ignore"):  # a closed edge may have the largest float as its length
        by_arc = distance.repeat(np.diff(graph.start)) + graph.length
        loosest = shortest * (1 + CLEARLY_UNEQUAL) + zero * (CLEARLY_UNEQUAL / EQUAL_WITHIN)
        is_near = (by_arc > shortest * (1 + TIE)) & (by_arc <= loosest)
    return bool(is_near.any())
