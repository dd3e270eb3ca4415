"""Betweenness on a contraction hierarchy: count the paths of its arcs, sweep, and unpack."""

import math
from functools import partial

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.customization.path_counts import PathCounts
from ..._engines.hierarchy.queries.dependencies import swept_dependencies, swept_pairs
from ..._engines.network import Network
from ..._graph.arrays import Floats
from ..._graph.brandes import Betweenness, Demand
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers, spans

#: The most sweeps of one task. Each task fills arrays of its own, which are then added up.
TASK_SWEEPS = 16
#: Tasks are made smaller than that until there are about this many, so that threads share the work.
FEWEST_TASKS = 16


def betweenness_by_sweeps(
    network: Network, hierarchy: Hierarchy, tolerance: float, demand: Demand, workers: Workers
) -> Betweenness | None:
    """Return the betweenness, or None if the path counts or the weights span more than a float.

    Also return None if the room that the cutoff has for zeros lets in a further pair. Only searches
    can tell whether that pair is truly within the cutoff.

    The hierarchy must have kept the arcs that tie within ``tolerance``.

    The sweeps divide the weight of a pair by its number of paths, which may be up to 1e308. So that
    no quotient rounds to 0, they use weights of at least 1. Scaling by powers of two is exact.
    """
    source_weight, source_exponent = _scaled_to_one(demand.source_weight)
    target_weight, target_exponent = _scaled_to_one(demand.target_weight)
    scaled_demand = demand._replace(source_weight=source_weight, target_weight=target_weight)
    if not scaled_demand.has_finite_total():
        return None
    scaled = _swept_betweenness(network, hierarchy, tolerance, scaled_demand, workers)
    if scaled is None:
        return None
    if demand.zero > 0:
        narrow_demand = scaled_demand._replace(cutoff=demand.true_cutoff)
        narrow = _swept_betweenness(network, hierarchy, tolerance, narrow_demand, workers)
        if narrow is None or not np.array_equal(narrow.arcs, scaled.arcs):
            return None
    exponent = source_exponent + target_exponent
    return Betweenness._make(np.ldexp(values, exponent) for values in scaled)


def _scaled_to_one(weights: Floats) -> tuple[Floats, int]:
    """Return ``weights / 2**exponent`` and the exponent. The least positive result is in [1, 2)."""
    least = weights.min(initial=weights.max(initial=0), where=weights > 0)
    exponent = math.frexp(least)[1] - 1
    with np.errstate(over="ignore"):  # the caller checks for that
        return np.ldexp(weights, -exponent), exponent


def _swept_betweenness(
    network: Network, hierarchy: Hierarchy, tolerance: float, demand: Demand, workers: Workers
) -> Betweenness | None:
    """Return the betweenness, or None if a pair has more shortest paths than a float can count."""
    tree = hierarchy.tree
    counts = PathCounts(hierarchy, network.forward(), tolerance)
    is_unordered = network.traits.is_symmetric and _suits_unordered_pairs(demand)
    pairs = swept_pairs(tree, demand, is_unordered)

    sweeps_per_task = min(TASK_SWEEPS, 1 + len(pairs.sources) // (FEWEST_TASKS * WIDTH))
    tasks = [pairs.sources[span] for span in spans(len(pairs.sources), sweeps_per_task * WIDTH)]
    flows = counts.zero_flows()
    workers.progress.stage("Betweenness")
    for part in workers.map(partial(swept_dependencies, counts, pairs), tasks):
        if not np.isfinite(part.through).all():
            return None
        flows.add(part)

    arcs = counts.unpack(flows)
    vertices = flows.through[tree.rank]
    if not (np.isfinite(arcs).all() and np.isfinite(vertices).all()):
        return None
    if is_unordered:
        arcs = (arcs + arcs[network.inward_arcs()]) / 2
    return Betweenness(arcs, vertices, _at_endpoints(network, arcs, vertices))


def _suits_unordered_pairs(demand: Demand) -> bool:
    """Tell whether to count both directions of a pair at once, given a symmetric network."""
    if np.array_equal(demand.source_weight, demand.target_weight):
        return True  # opposite arcs have equal values, so each has half of their sum
    sources = np.count_nonzero(demand.source_weight)
    targets = np.count_nonzero(demand.target_weight)
    ends = np.count_nonzero(demand.source_weight + demand.target_weight)
    # Every end of a pair then needs a sweep, which on average passes half of the ends.
    return not demand.needs_directions and bool(ends**2 / 2 < sources * targets)


def _at_endpoints(network: Network, arcs: Floats, vertices: Floats) -> Floats:
    """Return the weight that starts or ends at each vertex, from the other two kinds of values.

    A path uses two arcs of a vertex that it passes, and one arc of a vertex at either end.
    """
    graph = network.topology.arcs
    leaving = np.bincount(graph.tails(), arcs, graph.n)
    entering = np.bincount(graph.head, arcs, graph.n)
    return leaving + entering - 2 * vertices
