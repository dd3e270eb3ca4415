"""What NetworkX's own functions cost, and when serving a call in their place pays.

All costs are rough nanoseconds. NetworkX's are counted in *visits*: a visit is one look at a node,
or at one neighbour of a node. The *size* of a graph is the number of visits in a search of all of
it. This module is arithmetic alone; ``_backend/work_estimates.py`` counts the visits.

No clock is read. Two runs of one script therefore make the same choices, and get the same paths.
"""

import math

from .rates import LOADING_COST, SETUP_COST

#: One visit in NetworkX's breadth-first search, and in its Dijkstra search.
BFS_VISIT = 50
DIJKSTRA_VISIT = 250
#: What NetworkX takes for each unit of a graph's size: to test planarity, to return an embedding
#: as well, and to find an extreme eccentricity with ``usebounds``. Each is net of our own time.
PLANARITY_TEST = 7500
PLANAR_EMBEDDING = 5000
ECCENTRICITY_BOUNDS = 2500
#: One of the ``n**3`` additions in NetworkX's Floyd-Warshall, which runs in NumPy.
FLOYD_WARSHALL_ADDITION = 1

#: What serving saves, as a multiple of the time of NetworkX's searches. Where the result is a dict
#: of all distances, we spend half of that time on making the dict.
SAVED_WITH_DICTS = 0.5
#: NetworkX's harmonic diameter spends several times as long on each distance as its search does.
SAVED_IN_HARMONIC_DIAMETER = 4

#: What we take to read one node.
NODE_READING = 1500
#: Compiling the kernels of one call, if none is on disk.
COMPILING_COST = 5e9
#: A script that has had this much work declined is a long one, and can afford the loading.
LONG_SCRIPT = 10 * LOADING_COST
#: Reading a graph costs about as much as this many of NetworkX's searches of all of it.
FEW_SOURCES = 8
#: Reading a view costs as much as a search from every node with a cutoff up to this.
SHORT_CUTOFF = 2

#: A single search of a graph with fewer nodes than this is as fast in NetworkX.
FEWEST_SEARCHED_NODES = 1000
#: What we take to read a graph and to search it once, for each unit of its size.
SEARCH_SERVING = 50
#: A search is wide if it settles this share of the nodes. The kernel is then faster.
WIDE_SHARE = 0.1
#: NetworkX may pass this share of a graph in a search that is likely to be wide.
WIDE_ALLOWANCE = 0.005

#: Building an oracle, for each unit of a graph's size.
ORACLE_BUILDING = 300
#: NetworkX always answers this many single pairs first, and all pairs on fewer nodes than this.
FIRST_PAIRS = 3
FEWEST_ORACLE_NODES = 100


def start_up_cost(is_compiled: bool, declined_work: float) -> float:
    """Return the fixed cost of the first call, after the script has had so much work declined."""
    if is_compiled:
        return SETUP_COST if declined_work > LONG_SCRIPT else LOADING_COST
    return SETUP_COST if declined_work > LONG_SCRIPT + COMPILING_COST else COMPILING_COST


def search_allowance(size: int, is_likely_wide: bool, start_up: float) -> float:
    """Return how many visits NetworkX's search may make before the kernel's replaces it."""
    serving = start_up + SEARCH_SERVING * size
    if serving >= DIJKSTRA_VISIT * size:
        return math.inf
    return WIDE_ALLOWANCE * size if is_likely_wide else serving / DIJKSTRA_VISIT


def serving_cost(node_count: int, start_up: float) -> float:
    """Return the saving from which serving a call pays."""
    return start_up + NODE_READING * node_count


def pays_in_a_new_process(saved: float, node_count: int) -> bool:
    """Tell whether a saving makes up for serving, with the loading of the kernels included."""
    return saved >= serving_cost(node_count, LOADING_COST)


def search_visit_cost(is_weighted: bool) -> float:
    """Return the cost of one visit in the search that NetworkX picks."""
    return DIJKSTRA_VISIT if is_weighted else BFS_VISIT


def edge_relaxation_cost(is_multigraph: bool) -> float:
    """Return the cost of one edge in NetworkX's Dijkstra search.

    In a multigraph, finding the lightest of the parallel edges takes as long as all the rest.
    """
    return 2 * DIJKSTRA_VISIT if is_multigraph else DIJKSTRA_VISIT


def bidirectional_bfs_cost(hops: int, node_count: int) -> float:
    """Estimate NetworkX's search for one pair: two discs, each with a radius of half the path."""
    return 4 * BFS_VISIT * min(hops**2, node_count)


def floyd_warshall_cost(node_count: int) -> float:
    return FLOYD_WARSHALL_ADDITION * node_count**3


def oracle_pays(pairs: int, spent: float, size: int, start_up: float) -> bool:
    """Tell whether to build an oracle, now that NetworkX has ``spent`` so long on so many pairs.

    Nobody knows how many pairs will follow. This is the ski-rental rule: buy once the rent paid
    equals the price. No script then pays much more than twice what it would with hindsight.
    """
    return pairs >= FIRST_PAIRS and spent - start_up >= ORACLE_BUILDING * size
