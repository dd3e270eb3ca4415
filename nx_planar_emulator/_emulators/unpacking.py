"""The path in the graph for which each arc of an emulator stands.

The constructions do not record these paths. Each arc is as long as some walk between its ends, and
here it gets a shortest path between them. Nearly always the two are equally long. Where the walk
was longer, no shortest path between terminals takes the arc. To shorten such an arc to its path
keeps the emulator exact, because no path of the graph can undercut a distance of the graph.

Most arcs are short, and one short search finds the paths of all arcs that leave a vertex. For long
arcs an oracle is faster. So the searches come first, under a limit, and an oracle does the rest.
"""

import numpy as np

from .._engines.network import Network
from .._graph.arrays import Array, Ints, joined, pair_keys
from .._graph.dijkstra import Dijkstra
from .._graph.path_lists import PathList, concatenated, path_list, short_paths
from .._graph.weighted import Links
from .._runtime.memory import Spares, memory_limit, require_memory
from .._runtime.workers import Workers, spans
from .._solvers.costs import CUSTOMIZATION, DIJKSTRA, ORDERING, arcs_of_a_climb, tree_for_pairs
from .._solvers.oracle.oracles import make_oracle
from .._solvers.oracle.paths import search_path

#: The searches of one task may settle this many vertices in all.
TASK_VERTICES = 2**22
#: The arcs whose paths are searched for, to estimate the size of all paths.
SAMPLED_ARCS = 32
#: Building an oracle on a known elimination tree costs about this many times `CUSTOMIZATION`.
ORACLE_BUILD = 4
#: An oracle takes at least so many nanoseconds for a path. A high elimination tree makes it more.
ORACLE_PATH = 15_000
#: A limit on the settled vertices bounds a search's time only if degrees are low. If any degree is
#: higher than this, no search is tried.
MOST_DEGREE = 64
#: A further round of searches is tried if the last one has left at most this share of its pairs.
REMAINING_SHARE = 0.02


def require_memory_for_paths(network: Network, arcs: Links, step_bytes: int) -> None:
    """Refuse a clique if a sample shows that its paths cannot fit, at so many bytes for an edge."""
    most_steps = arcs.size * network.topology.arcs.n
    if most_steps * step_bytes <= memory_limit():
        return
    sizes = []
    for arc in np.random.default_rng(0).integers(arcs.size, size=SAMPLED_ARCS):
        path = search_path(network.forward(), int(arcs.tail[arc]), int(arcs.head[arc]))
        assert path is not None  # an arc of an emulator stands for a walk
        sizes.append(path.shape[1] - 1)
    # The longest is left out, so that one rare path cannot refuse a clique that would fit.
    steps = arcs.size * float(np.mean(sorted(sizes)[:-1]))
    require_memory(
        steps * step_bytes,
        f"The paths of the clique's {arcs.size:,} arcs, with about {steps:,.0f} edges in all,",
        "Use method='contracted', in which pairs share their arcs, or choose fewer terminals.",
    )


def unpack_arcs(network: Network, arcs: Links, workers: Workers) -> tuple[Links, PathList]:
    """Return the emulator's arcs, each as long as its path, and the paths.

    The ends of ``arcs`` must be numbered as the vertices of ``network``.
    """
    workers.progress.stage("Edge paths")
    if network.traits.is_symmetric:
        paths = _paths_both_ways(network, arcs, workers)
    else:
        paths = _shortest_paths(network, arcs.tail, arcs.head, workers)
    distance = paths.sums(network.forward().length)
    # An arc that differs from its path only by rounding keeps its weight to the last bit.
    is_too_long = arcs.weight > distance * (1 + network.traits.rounding_tolerance)
    return arcs._replace(weight=np.where(is_too_long, distance, arcs.weight)), paths


def _paths_both_ways(network: Network, arcs: Links, workers: Workers) -> PathList:
    """Find one path for each pair of opposite arcs, and let the other arc take it backward."""
    low = np.minimum(arcs.tail, arcs.head)
    high = np.maximum(arcs.tail, arcs.head)
    _, first_arc, pair = np.unique(pair_keys(low, high), return_index=True, return_inverse=True)
    low_to_high = _shortest_paths(network, low[first_arc], high[first_arc], workers)
    high_to_low = low_to_high.ways_back(network.topology.reversal.opposite)
    index = np.where(arcs.tail < arcs.head, pair, len(first_arc) + pair)
    return concatenated([low_to_high, high_to_low]).select(index)


def _shortest_paths(network: Network, sources: Ints, targets: Ints, workers: Workers) -> PathList:
    """Return a shortest path from each source to the target with the same index."""
    found: list[PathList] = []
    found_pairs: list[Array] = []
    pending = sources.argsort(kind="stable")  # pairs with the same source share a search
    # The fewer pairs share the cost of building an oracle, the farther each may search instead. So
    # a further round can find paths that the last one gave up on.
    while len(pending):
        paths = _searched_paths(network, sources[pending], targets[pending], workers)
        is_found = paths.sizes() > 0
        found.append(paths.select(np.flatnonzero(is_found)))
        found_pairs.append(pending[is_found])
        pending = pending[~is_found]
        if len(pending) > REMAINING_SHARE * len(is_found):
            break
    if len(pending):
        found.append(_oracle_paths(network, sources[pending], targets[pending], workers))
    return concatenated(found).select(np.concatenate([*found_pairs, pending]).argsort())


def _searched_paths(network: Network, sources: Ints, targets: Ints, workers: Workers) -> PathList:
    """Return the paths that short searches find, and an empty path for each other pair."""
    share = affordable_search(network, len(sources))
    graph = network.forward()
    searchers = Spares(lambda: Dijkstra(graph))

    def search(task: slice) -> PathList:
        dijkstra = searchers.take()
        paths = short_paths(dijkstra, sources[task], targets[task], share)
        searchers.give_back(dijkstra)
        return paths

    tasks = spans(len(sources), TASK_VERTICES // (share + 1))
    return concatenated(list(workers.map(search, tasks)))


def affordable_search(network: Network, pair_count: int) -> int:
    """Return how many vertices each pair's search may settle before an oracle would be cheaper."""
    arcs = network.topology.arcs
    if np.diff(arcs.start).max(initial=0) > MOST_DEGREE:
        return 0
    path_cost: float = ORACLE_PATH
    if pair_count * ORACLE_PATH > ORDERING.of(arcs):
        tree = tree_for_pairs(network.topology)
        path_cost = max(path_cost, DIJKSTRA.of(arcs) if tree is None else arcs_of_a_climb(tree) / 2)
    oracle_cost = path_cost + ORACLE_BUILD * CUSTOMIZATION.of(arcs) / pair_count
    vertex_cost = DIJKSTRA.of(arcs) / arcs.n
    return min(int(oracle_cost / vertex_cost), arcs.n + 1)


def _oracle_paths(network: Network, sources: Ints, targets: Ints, workers: Workers) -> PathList:
    """Build a distance oracle, and return its shortest path for each pair."""
    arcs_by_path = []
    for path in make_oracle(network, workers).paths(sources, targets, workers):
        assert path is not None  # an arc of an emulator stands for a walk
        # Row 1 of a path has the arc into each vertex. No arc leads into the first vertex.
        arcs_by_path.append(path[1, 1:])
    sizes = np.array([len(arcs) for arcs in arcs_by_path])
    return path_list(sizes, joined(arcs_by_path))
