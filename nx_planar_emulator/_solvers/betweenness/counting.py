"""The entry point of betweenness: decide how lengths tie, choose a method, and run it.

The two methods are Brandes's searches (``by_searches.py``) and the sweeps of a contraction
hierarchy (``by_sweeps.py``).

Integer lengths tie exactly, and so do decimals of few digits, which are scaled to integers. Other
floats, and integers whose sums may pass `EXACT_LIMIT`, tie within the share `EQUAL_WITHIN`. A
sample of the sources then shows whether that tolerance matters.

NetworkX's values for a length of 0 follow the order of its operations, so they need searches.
`count_with_short_zeros` does not imitate them. It first replaces each 0 by a tiny positive length,
and can then use either method.

Both methods cut their work into tasks and add up the results in one fixed order, so the number of
threads does not change a bit of the result.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._costs.centrality import reached_shares, tree_for_betweenness
from ..._engines.hierarchy.customization.customize import customize
from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.queries.row_totals import Formula, Total, swept_totals
from ..._engines.hierarchy.queries.sweep import descent_to
from ..._engines.network import Network
from ..._graph.arrays import Array, Floats, indices
from ..._graph.brandes import (
    Betweenness,
    BrandesKernel,
    Demand,
    brandes_by_hops,
    brandes_by_lengths,
)
from ..._graph.even_shares import even_shares_by_hops, even_shares_by_lengths
from ..._graph.tolerances import EQUAL_WITHIN, EXACT_LIMIT, LOST_IN_SUM
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.progress import logger
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers, spans
from .by_searches import betweenness_by_searches
from .by_sweeps import betweenness_by_sweeps
from .decimals import decimal_scale
from .distance_bounds import distance_bound, longest_path_bound
from .near_ties import tolerance_decides
from .zero_lengths import most_zeros, with_zeros_as, zero_among_floats

_TOO_SHORT = (
    "a length is 0, or is lost in a sum. Then the values depend on the order of the edges. A small "
    "positive length, of at least 1e-11 of the longest distance, is better defined and far faster. "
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
        )
        return LoopedNetwork(network, self.graph._replace(length=lengths), self.network_arcs)


class Counted(NamedTuple):
    """The betweenness, and whether it depends on the tolerance."""

    values: Betweenness  # by the arcs of the graph with its loops
    tolerance_decides: bool  # whether another tolerance for ties would give other values
    zeros_spoil_exactness: bool = False  # whether only the zeros made a tolerance necessary


class _Searches(NamedTuple):
    """One variant of Brandes's algorithm, with a kernel for each kind of search."""

    by_hops: BrandesKernel
    by_lengths: BrandesKernel
    is_required_because: str | None  # why the hierarchy cannot give its values, or None if it can


_BRANDES = _Searches(brandes_by_hops, brandes_by_lengths, None)
_EVEN_SHARES = _Searches(
    even_shares_by_hops,
    even_shares_by_lengths,
    "NetworkX shares out the load of a subset by the ways into each node",
)


def count_betweenness(looped: LoopedNetwork, demand: Demand, workers: Workers) -> Counted:
    """Spread the weight of each pair equally over its shortest paths, and add it up."""
    return _count(looped, demand, _BRANDES, workers)


def count_with_even_shares(looped: LoopedNetwork, demand: Demand, workers: Workers) -> Counted:
    """Count the arcs as NetworkX's ``edge_betweenness_centrality_subset`` does."""
    if demand.target_weight.all():
        # Every vertex is a target, and at a target the variant shares as Brandes's algorithm does.
        # The two then differ only by loops of length 0, and those need searches anyway.
        return _count(looped, demand, _EVEN_SHARES._replace(is_required_because=None), workers)
    return _count(looped, demand, _EVEN_SHARES, workers)


def count_with_short_zeros(network: Network, demand: Demand, workers: Workers) -> Counted:
    """Count as `count_betweenness` does, but take each length of 0 as very short."""
    looped = LoopedNetwork(network, network.forward(), slice(None))
    # Among integers each 0 becomes 1. All other lengths become multiples of a unit that exceeds
    # the sum of those ones on any path, so the ones decide only between paths that were tied.
    zero_count = most_zeros(looped.graph)
    integers = _as_integers(looped, demand, unit=zero_count + 1)
    if integers is not None:
        looped, demand = _lengthen_zeros(1.0, *integers)
        return Counted(_by_cheaper_method(looped, 0.0, demand, _BRANDES, workers), False)

    zeros_spoil_exactness = zero_count > 0 and _as_integers(looped, demand, unit=1) is not None
    zero = zero_among_floats(network, demand.cutoff)
    if zero_count == 0 and zero > 0:  # then it stands for a length that would vanish in a tie
        lengths = looped.graph.length
        looped = looped.with_lengths(np.where(lengths < zero, 0.0, lengths), is_integral=False)
    wait_for_check = workers.meanwhile(partial(tolerance_decides, looped.graph, demand, zero))
    looped, demand = _lengthen_zeros(zero, looped, demand)
    values = _by_cheaper_method(looped, EQUAL_WITHIN, demand, _BRANDES, workers)
    return Counted(values, wait_for_check(), zeros_spoil_exactness)


def _count(looped: LoopedNetwork, demand: Demand, searches: _Searches, workers: Workers) -> Counted:
    """Count with the lengths of 0 left as they are."""
    integers = _as_integers(looped, demand, unit=1)
    if integers is not None:
        looped, demand = integers
        return Counted(_by_cheaper_method(looped, 0.0, demand, searches, workers), False)
    wait_for_check = workers.meanwhile(partial(tolerance_decides, looped.graph, demand, zero=0.0))
    values = _by_cheaper_method(looped, EQUAL_WITHIN, demand, searches, workers)
    return Counted(values, wait_for_check())


def _as_integers(
    looped: LoopedNetwork, demand: Demand, unit: int
) -> tuple[LoopedNetwork, Demand] | None:
    """Scale the lengths and the cutoff to whole multiples of ``unit``.

    Return None if no power of ten makes the lengths integers, or if a scaled distance might be too
    large to be exact.
    """
    lengths = looped.graph.length
    n = looped.graph.graph.n
    scale = 1.0 if looped.network.traits.is_integral else decimal_scale(lengths, n)
    if scale is None:
        return None
    limit = (EXACT_LIMIT / unit - 1) / scale  # with room for the zeros of a path
    if longest_path_bound(lengths, n) > limit and distance_bound(looped.network) > limit:
        return None
    if scale * unit > 1 or not looped.network.traits.is_integral:
        with np.errstate(over="ignore"):  # such an arc is on no shortest path
            looped = looped.with_lengths(np.rint(lengths * scale) * unit, is_integral=True)
    cutoff = float(np.floor(demand.cutoff * scale)) * unit
    return looped, demand._replace(cutoff=cutoff)


def _lengthen_zeros(
    zero: float, looped: LoopedNetwork, demand: Demand
) -> tuple[LoopedNetwork, Demand]:
    """Give each arc of length 0 the positive length ``zero``, and widen the cutoff to match."""
    if looped.graph.length.all():
        return looped, demand
    graph, demand = with_zeros_as(zero, looped.graph, demand)
    return looped.with_lengths(graph.length, looped.network.traits.is_integral), demand


def _by_cheaper_method(
    looped: LoopedNetwork, tolerance: float, demand: Demand, searches: _Searches, workers: Workers
) -> Betweenness:
    """Use the hierarchy where it applies and pays, and else searches. Log which, and why."""
    network, graph, network_arcs = looped
    counts_hops = bool(np.all(graph.length == 1))
    # A breadth-first search passes no arc of a vertex at the cutoff, so it does the work of one
    # that passes all arcs and stops a hop sooner.
    scanned_radius = demand.cutoff - 1 if counts_hops else demand.cutoff
    shares = reached_shares(network, demand._replace(cutoff=scanned_radius))

    reason = f"{len(shares)} searches cost less than finding and using separators"
    if graph.length.min(initial=np.inf) == 0:
        reason = _TOO_SHORT
    elif searches.is_required_because is not None:
        reason = searches.is_required_because
    elif tree := tree_for_betweenness(network.topology, demand, shares, counts_hops, workers):
        hierarchy = customize(tree, network, workers, keep_ties_within=tolerance).hierarchy()
        if tolerance > 0 and _has_lost_length(looped, hierarchy, demand, workers):
            reason = _TOO_SHORT
        elif values := betweenness_by_sweeps(network, hierarchy, tolerance, demand, workers):
            logger.info("Betweenness by method 'elimination', because it costs less than searches.")
            arcs = np.zeros(len(graph.head))
            arcs[network_arcs] = values.arcs
            return values._replace(arcs=arcs)
        else:
            reason = "a pair has over 1e308 shortest paths, or over 1e308 times another's weight"

    method = "bfs" if counts_hops else "dijkstra"
    logger.info("Betweenness by method %r, because %s.", method, reason)
    run = searches.by_hops if counts_hops else searches.by_lengths
    return betweenness_by_searches(run, graph, tolerance, demand, shares, workers)


def _has_lost_length(
    looped: LoopedNetwork, hierarchy: Hierarchy, demand: Demand, workers: Workers
) -> bool:
    """Tell whether some shortest path might tie with itself plus the shortest arc.

    That arc then acts as a length of 0, for which the hierarchy's path counts do not hold.
    """
    graph = looped.graph
    too_far = float(graph.length.min(initial=np.inf)) / LOST_IN_SUM
    if min(demand.cutoff, longest_path_bound(graph.length, graph.graph.n)) < too_far:
        return False
    if distance_bound(looped.network) < too_far:
        return False
    tree = hierarchy.tree
    sources = np.sort(tree.rank[demand.source_weight > 0])
    descent = descent_to(tree, indices(len(tree.rank)))

    weights = np.ones(len(descent.ranks))

    def farthest(span: slice) -> float:
        return swept_totals(hierarchy, sources[span], descent, Formula(Total.MAX), weights)[0].max()

    return any(far >= too_far for far in workers.map(farthest, spans(len(sources), 4 * WIDTH)))
