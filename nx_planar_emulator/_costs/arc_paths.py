"""The choice between short searches and an oracle, to find the path that each emulator arc takes.

The searches run in rounds, and an oracle answers the pairs that remain. With fewer pairs, each one
bears more of the cost of building the oracle, so each round can afford longer searches. All costs
are rough nanoseconds on one thread.
"""

import numpy as np

from .._engines.network import Network
from .rates import CUSTOMIZATION, DIJKSTRA, ORDERING
from .trees import arcs_of_a_climb, tree_for_pairs

#: Building an oracle on a known elimination tree costs about this many times `CUSTOMIZATION`.
ORACLE_BUILD = 4
#: The least cost of finding one path with an oracle. A high elimination tree makes it more.
ORACLE_PATH = 15_000
#: A limit on the settled vertices bounds a search's time only if degrees are low. If any degree is
#: higher than this, no search is tried.
MOST_DEGREE = 64
#: A further round of searches is tried if the last one has left at most this share of its pairs.
REMAINING_SHARE = 0.02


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


def searches_again(pairs_before: int, pairs_left: int) -> bool:
    """Tell whether the last round of searches did so well that longer ones may finish the rest."""
    return pairs_left <= REMAINING_SHARE * pairs_before
