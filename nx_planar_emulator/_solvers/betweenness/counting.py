"""The entry point of betweenness: decide how lengths tie, and run one of ``methods.py``.

Integers and short decimals tie exactly, and other floats within a tolerance. ``lengths.py`` has the
rules, and raises a `LengthError` where a length would spoil either kind of comparison.

NetworkX's values for a length of 0 follow the order of its operations, so they need searches.
`count_with_short_zeros` does not imitate them. It first replaces each 0 by a tiny positive length,
and can then use either method.

Both methods cut their work into tasks and add up the results in one fixed order, so the number of
threads does not change a bit of the result.
"""

from typing import NamedTuple

import numpy as np

from ..._engines.hierarchy.customization.customize import customize
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, mask_of
from ..._graph.brandes import Betweenness, Demand
from ..._graph.tolerances import EQUAL_WITHIN, EXACT_LIMIT, LOST_IN_SUM
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.progress import logger
from ..._runtime.workers import Workers
from .lengths import (
    decimal_scale,
    distance_bound,
    has_huge_arc,
    longest_arc,
    longest_path_bound,
    most_zeros,
    refuse_huge_arc,
    tie_tolerance,
    without_noise,
    zero_among_floats,
)
from .methods import (
    betweenness_by_searches,
    betweenness_by_sweeps,
    reached_shares,
    tree_for_betweenness,
)

_TOO_SHORT = (
    "a length is 0, or is lost in a sum. Then the values depend on the order of the edges. A small "
    "positive length, of at least 1e-10 of the longest distance, is better defined and far faster. "
    "The functions nx_planar_emulator.betweenness and edge_betweenness treat each 0 in that way"
)


class LoopedNetwork(NamedTuple):
    """A graph both without and with its self-loops.

    The searches need the loops, because NetworkX counts paths round a loop of length 0.
    """

    network: Network  # without the loops
    graph: WeightedAdjacency  # with the loops
    network_arcs: Array | slice  # picks the arcs of the network among those of the graph

    def with_lengths(self, lengths: Floats, is_integral: bool) -> "LoopedNetwork":
        """Return a copy with these lengths, one for each arc of ``graph``.

        Arcs that were equally long must stay so, because a symmetric network stays marked as such.
        """
        network = Network(
            self.network.topology,
            lengths[self.network_arcs],
            is_integral,
            self.network.traits.is_symmetric,
            self.network.traits.precision,
        )
        return LoopedNetwork(network, self.graph._replace(length=lengths), self.network_arcs)

    def without_arcs_above(self, length: float) -> "LoopedNetwork":
        """Return a copy in which all longer arcs are hidden."""
        lengths = np.where(self.graph.length > length, np.inf, self.graph.length)
        return self.with_lengths(lengths, self.network.traits.is_integral)


def require_comparable(looped: LoopedNetwork) -> None:
    """Raise `LengthError` unless `count_betweenness` can compare the paths of every pair."""
    if _integer_scale(looped, np.inf, unit=1) is None:
        network = _without_useless_arcs(looped, np.inf).network
        refuse_huge_arc(network, unit=1)
        # These two are called for their refusals.
        without_noise(looped.network, looped.graph.length)
        zero_among_floats(network, np.inf, EQUAL_WITHIN)


def count_betweenness(looped: LoopedNetwork, demand: Demand, workers: Workers) -> Betweenness:
    """Spread the weight of each pair equally over its shortest paths, and add it up.

    Lengths of 0 are left as they are. `require_comparable` must have passed.
    """
    scale = _integer_scale(looped, demand.cutoff, unit=1)
    if scale is not None:
        looped, demand = _as_integers(looped, demand, scale, unit=1)
        return _by_cheaper_method(looped, 0.0, demand, workers)
    looped = looped.with_lengths(without_noise(looped.network, looped.graph.length), False)
    return _by_cheaper_method(looped, EQUAL_WITHIN, demand, workers)


def count_with_short_zeros(network: Network, demand: Demand, workers: Workers) -> Betweenness:
    """Count as `count_betweenness` does, but take each length of 0 as very short."""
    looped = LoopedNetwork(network, network.forward(), slice(None))
    # Among integers each 0 becomes 1. All other lengths become multiples of a unit that exceeds
    # the sum of those ones on any path, so the ones decide only between paths that were tied.
    unit = most_zeros(looped.graph) + 1
    scale = _integer_scale(looped, demand.cutoff, unit)
    if scale is None and has_huge_arc(looped.network, unit):
        looped = _without_useless_arcs(looped, demand.cutoff)
        looped = _without_unused_arcs(looped, demand, unit, workers)
        scale = _integer_scale(looped, demand.cutoff, unit)
        if scale is None:
            refuse_huge_arc(looped.network, unit)

    if scale is not None:
        looped, demand = _as_integers(looped, demand, scale, unit)
        looped, demand = _lengthen_zeros(1.0, looped, demand)
        return _by_cheaper_method(looped, 0.0, demand, workers)

    looped = looped.with_lengths(without_noise(looped.network, looped.graph.length), False)
    tolerance = tie_tolerance(looped.network)
    zero = zero_among_floats(looped.network, demand.cutoff, tolerance)
    if zero > 0 and demand.cutoff < np.inf:
        demand = demand._replace(zero=zero, true_cutoff=demand.cutoff)
    looped, demand = _lengthen_zeros(zero, looped, demand)
    return _by_cheaper_method(looped, tolerance, demand, workers)


def _without_useless_arcs(looped: LoopedNetwork, cutoff: float) -> LoopedNetwork:
    """Hide the arcs that are clearly longer than any distance within the cutoff."""
    return looped.without_arcs_above(min(2 * distance_bound(looped.network), cutoff))


def _without_unused_arcs(
    looped: LoopedNetwork, demand: Demand, unit: int, workers: Workers
) -> LoopedNetwork:
    """Hide the arcs that are longer than all those on the shortest paths of ``demand``.

    A count with the tolerance finds those paths, since a false tie only adds further ones. If the
    longest arc is used, the paths from its tail mostly show that, and save the count of all others.
    """
    if not has_huge_arc(looped.network, unit):
        return looped
    graph = looped.graph
    longest = longest_arc(graph.length)
    is_tail = mask_of(graph.graph.n, graph.graph.tails()[[longest]])
    for source_weight in demand.source_weight * is_tail, demand.source_weight:
        trial = demand._replace(source_weight=source_weight)
        is_used = _by_cheaper_method(looped, EQUAL_WITHIN, trial, workers).arcs > 0
        if is_used[longest]:
            break
    return looped.without_arcs_above(graph.length.max(initial=0, where=is_used))


def _integer_scale(looped: LoopedNetwork, cutoff: float, unit: int) -> float | None:
    """Return the power of ten that makes the lengths integers, or None if there is none.

    Also return None if a distance, so scaled and times ``unit``, might be too large to be exact.
    """
    lengths = looped.graph.length
    n = looped.graph.graph.n
    traits = looped.network.traits
    scale = 1.0 if traits.is_integral else decimal_scale(lengths, n, traits.precision)
    if scale is None:
        return None
    limit = (EXACT_LIMIT / unit - 1) / scale  # with room for the zeros of a path
    is_short = min(cutoff, longest_path_bound(lengths, n)) <= limit
    return scale if is_short or distance_bound(looped.network) <= limit else None


def _as_integers(
    looped: LoopedNetwork, demand: Demand, scale: float, unit: int
) -> tuple[LoopedNetwork, Demand]:
    """Scale the lengths and the cutoff to integers, and multiply those by ``unit``."""
    if scale * unit > 1 or not looped.network.traits.is_integral:
        with np.errstate(over="ignore"):  # such an arc is on no shortest path
            lengths = np.rint(looped.graph.length * scale) * unit
        looped = looped.with_lengths(lengths, is_integral=True)
    cutoff = float(np.floor(demand.cutoff * scale)) * unit
    return looped, demand._replace(cutoff=cutoff)


def _lengthen_zeros(
    zero: float, looped: LoopedNetwork, demand: Demand
) -> tuple[LoopedNetwork, Demand]:
    """Raise each shorter length to ``zero``, and make room for those arcs in the cutoff."""
    graph = looped.graph
    if graph.length.min(initial=np.inf) >= zero:
        return looped, demand
    cutoff = demand.cutoff + most_zeros(graph, below=zero) * zero
    looped = looped.with_lengths(np.maximum(graph.length, zero), looped.network.traits.is_integral)
    return looped, demand._replace(cutoff=cutoff)


def _by_cheaper_method(
    looped: LoopedNetwork, tolerance: float, demand: Demand, workers: Workers
) -> Betweenness:
    """Use the hierarchy where it applies and pays, and else searches. Log which, and why."""
    network, graph, network_arcs = looped
    shares = reached_shares(network, demand)
    reason = f"{len(shares)} searches cost less than finding and using separators"
    if _has_lost_length(looped, demand.cutoff, tolerance):
        reason = _TOO_SHORT
    elif demand.shares_evenly and not demand.target_weight.all():
        # At a target the variant shares as Brandes's algorithm does, and so as the sweeps do.
        reason = "NetworkX shares out the load of a subset by the ways into each node"
    elif tree := tree_for_betweenness(network.topology, demand, shares, workers):
        hierarchy = customize(tree, network, workers, keep_ties_within=tolerance).hierarchy(workers)
        if values := betweenness_by_sweeps(network, hierarchy, tolerance, demand, workers):
            logger.info("Betweenness by method 'elimination', because it costs less than searches.")
            arcs = np.zeros(len(graph.head))
            arcs[network_arcs] = values.arcs
            return values._replace(arcs=arcs)
        reason = (
            "a pair has over 1e308 shortest paths, or over 1e308 times another's weight, or "
            "lengths of 0 and a distance very near the cutoff"
        )

    logger.info("Betweenness by method 'dijkstra', because %s.", reason)
    return betweenness_by_searches(graph, tolerance, demand, shares, workers)


def _has_lost_length(looped: LoopedNetwork, cutoff: float, tolerance: float) -> bool:
    """Tell whether some shortest path might tie with itself plus the shortest arc.

    That arc then acts as a length of 0, for which the hierarchy's path counts do not hold.
    """
    lengths = looped.graph.length
    shortest = float(lengths.min(initial=np.inf))
    if shortest == 0 or tolerance == 0:
        return shortest == 0
    too_far = shortest / LOST_IN_SUM
    if min(cutoff, longest_path_bound(lengths, looped.graph.graph.n)) < too_far:
        return False
    return distance_bound(looped.network) >= too_far
