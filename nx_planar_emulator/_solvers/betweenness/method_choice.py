"""The choice between the two methods for betweenness: sweeps of a hierarchy, or searches."""

import math
from functools import partial

import numpy as np

from ..._engines.hierarchy.preprocessing.elimination_tree import EliminationTree, with_ancestors
from ..._engines.network import Network, Topology
from ..._graph.arrays import Floats, Ints, indices, ints, mask_of
from ..._graph.brandes import Demand
from ..._graph.breadth_first import components
from ..._graph.dijkstra import Dijkstra
from ..._graph.weighted import WeightedAdjacency
from ..._runtime.vectors import WIDTH
from ..._runtime.workers import Workers
from ..costs import DIJKSTRA, THREADS
from ..trees import cheaper_tree, faster_tree

#: Brandes's algorithm takes this many times as long as its searches alone.
BRANDES_FACTOR = 2.5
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
