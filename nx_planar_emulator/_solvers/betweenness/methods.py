"""The two methods for betweenness, and the choice between them.

One is Brandes's algorithm, with the sources shared out among threads. The other works on a
contraction hierarchy: it counts the paths of the hierarchy's arcs, sweeps, and unpacks.
"""

import math
from functools import partial

import numpy as np

from ..._engines.hierarchy.customization.hierarchy import Hierarchy
from ..._engines.hierarchy.customization.path_counts import PathCounts
from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree, with_ancestors
from ..._engines.hierarchy.queries.dependencies import swept_dependencies, swept_pairs
from ..._engines.network import Network, Topology
from ..._graph.arrays import Floats, Ints, indices, ints, mask_of
from ..._graph.brandes import Betweenness, Demand, searched_betweenness, zero_betweenness
from ..._graph.breadth_first import components
from ..._graph.dijkstra import Dijkstra
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.lanes import WIDTH
from ..._runtime.workers import Workers, spans, spans_of_work
from ..costs import DIJKSTRA, THREADS, cheaper_tree, faster_tree

#: Brandes's algorithm takes this many times as long as its searches alone.
BRANDES_FACTOR = 2.5
#: Behind a hub, the frontier of a search overflows the processor's cache. The search then takes 1
#: plus up to this many times as long, in proportion to the hub's degree, up to `UNCACHED_FRONTIER`.
CACHE_MISS_FACTOR = 3
UNCACHED_FRONTIER = 100_000
#: The nanoseconds that one sweep takes for an arc of the hierarchy, and for a vertex.
ACCUMULATED_ARC = 5
ACCUMULATED_VERTEX = 50
#: The nanoseconds that the interpreter takes to set up one sweep.
SWEEP_SETUP = 100_000
#: A sweep passes about this many times as much of the graph as one of its sources reaches.
SWEPT_SURROUNDINGS = 2
#: The nanoseconds for a pair of arcs of one vertex, in customizing, counting paths and unpacking.
TRIANGLE = 1

#: To see how far the searches reach, one source in so many is tried,
SOURCES_PER_PROBE = 16
#: but no more than so many,
MOST_PROBES = 256
#: and only until they have together passed the whole graph so many times.
PROBED_GRAPHS = 1.5
#: Below this mean share, the few sources that the probes miss may do most of the work.
SMALL_SHARE = 0.01
#: Steps of this share of a list spread evenly over it, however many of them are taken.
_GOLDEN_STEP = (math.sqrt(5) - 1) / 2

#: The searches of one task pass about this many vertices and arcs, unless the graph is very large.
TASK_SIZE = 2**21

#: The most sweeps of one task. Each task fills arrays of its own, which are then added up.
TASK_SWEEPS = 16
#: Tasks are made smaller than that until there are about this many, so that threads share the work.
FEWEST_TASKS = 16


def reached_shares(network: Network, demand: Demand) -> Floats:
    """Estimate for each source the share of the graph that its search reaches.

    That is its component, unless directions or a cutoff stop the search. Then a sample tells.
    """
    topology = network.topology
    sources = np.flatnonzero(demand.source_weight)
    has_cutoff = demand.cutoff < math.inf and len(sources) > 0
    if has_cutoff or (topology.is_directed and len(sources) >= SOURCES_PER_PROBE):
        return np.full(len(sources), _mean_share(network, ints(sources), demand.cutoff))
    _, component = components(topology.graph)
    return np.bincount(component)[component[sources]] / topology.arcs.n


def _mean_share(network: Network, sources: Ints, cutoff: float) -> float:
    """Estimate the mean share of the vertices and arcs that a search from these sources passes.

    In a tree that points away from its root, a sample misses the few sources that reach far. So
    the same pairs are also counted from their other ends, by searches backward from any vertices.
    """
    arcs = network.topology.arcs
    size_of_vertex = (1 + np.diff(arcs.start)) / (arcs.n + len(arcs.head))
    probes = min(math.ceil(len(sources) / SOURCES_PER_PROBE), MOST_PROBES)
    share = _probed_share(network.forward(), sources, probes, cutoff, size_of_vertex)
    if share >= SMALL_SHARE or cutoff < math.inf:
        return share
    _, backward = network.directions()
    share_of_sources = mask_of(arcs.n, sources) / len(sources)
    return max(share, _probed_share(backward, indices(arcs.n), probes, cutoff, share_of_sources))


def _probed_share(
    graph: WeightedAdjacency, starts: Ints, probes: int, cutoff: float, share_of_vertex: Floats
) -> float:
    """Search from a sample of ``starts``, and return the mean share that a search reaches."""
    dijkstra = Dijkstra(graph)
    shares: list[float] = []
    settled = 0
    while len(shares) < probes and settled < PROBED_GRAPHS * graph.graph.n:
        position = (0.5 + len(shares) * _GOLDEN_STEP) % 1
        reached = dijkstra.search(starts[int(position * len(starts))], cutoff=cutoff)
        shares.append(float(share_of_vertex[reached].sum()))
        settled += len(reached)
    return sum(shares) / len(shares)


def tree_for_betweenness(
    topology: Topology, demand: Demand, shares: Floats, workers: Workers
) -> EliminationTree | None:
    """Return an elimination tree if finding it and sweeping it costs less than the searches."""
    whole_searches = shares.sum()  # the work, counted in searches of the whole graph
    searches_cost = whole_searches * BRANDES_FACTOR * DIJKSTRA.of(topology.arcs) / THREADS
    frontier = min(np.diff(topology.arcs.start).max(initial=0), UNCACHED_FRONTIER)
    searches_cost *= 1 + CACHE_MISS_FACTOR * frontier / UNCACHED_FRONTIER
    ends = ints(np.flatnonzero(demand.source_weight + demand.target_weight))
    cost_of = partial(_sweeps_cost, ends, shares)
    tree = faster_tree(topology, cost_of, searches_cost)
    return None if tree is None else cheaper_tree(topology, tree, cost_of, workers)


def _sweeps_cost(ends: Ints, shares: Floats, tree: EliminationTree) -> float:
    """Return the nanoseconds that betweenness takes on this tree.

    ``ends`` has the sources and targets. Every candidate arc is counted, because customization
    drops few arcs where many paths tie.
    """
    arc_counts = tree.arc_counts()
    swept = arc_counts[with_ancestors(tree.ancestry, tree.rank[ends])]
    one_sweep = ACCUMULATED_ARC * swept.sum() + ACCUMULATED_VERTEX * len(swept)
    swept_shares = np.minimum(SWEPT_SURROUNDINGS * shares, 1)
    sweeps_per_thread = math.ceil(swept_shares.sum() / WIDTH / THREADS)
    setup = SWEEP_SETUP * len(shares) / WIDTH
    return TRIANGLE * float(arc_counts @ arc_counts) + setup + one_sweep * sweeps_per_thread


def betweenness_by_searches(
    graph: WeightedAdjacency,
    tolerance: float,
    demand: Demand,
    reached_shares: Floats,
    workers: Workers,
) -> Betweenness:
    """Return the betweenness from a search for each source of ``demand``.

    ``reached_shares`` has the share of the graph that each source is expected to reach. It serves
    only to cut the sources into tasks of about equal work.
    """
    sources = ints(np.flatnonzero(demand.source_weight))
    size = graph.graph.n + len(graph.head)
    # A task fills arrays of the graph's size, so it must do more work than that.
    task_size = max(TASK_SIZE, 2 * size)
    tasks = [sources[span] for span in spans_of_work(reached_shares * size, task_size)]
    totals = zero_betweenness(graph)
    workers.progress.stage("Betweenness")
    for part in workers.map(partial(searched_betweenness, graph, tolerance, demand), tasks):
        totals.add(part)
    return totals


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
    # A path uses two arcs of a vertex that it passes, and one arc of a vertex at either end.
    graph = network.topology.arcs
    leaving = np.bincount(graph.tails(), arcs, graph.n)
    entering = np.bincount(graph.head, arcs, graph.n)
    return Betweenness(arcs, vertices, endpoints=leaving + entering - 2 * vertices)


def _suits_unordered_pairs(demand: Demand) -> bool:
    """Tell whether to count both directions of a pair at once, given a symmetric network."""
    if np.array_equal(demand.source_weight, demand.target_weight):
        return True  # opposite arcs have equal values, so each has half of their sum
    sources = np.count_nonzero(demand.source_weight)
    targets = np.count_nonzero(demand.target_weight)
    ends = np.count_nonzero(demand.source_weight + demand.target_weight)
    # Every end of a pair then needs a sweep, which on average passes half of the ends.
    return not demand.needs_directions and bool(ends**2 / 2 < sources * targets)
