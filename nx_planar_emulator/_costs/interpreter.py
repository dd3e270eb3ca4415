"""The choice between NetworkX's own searches and the compiled methods, for a small graph.

The compiled methods have a fixed cost, which is large while their kernels are not yet loaded. The
two ways round floats differently, so the choice must depend on the call alone, and not on what the
process has loaded. The interpreter is therefore allowed the geometric mean of the two fixed costs,
which loses the same factor at worst in either case. Costs are rough nanoseconds.
"""

import math
from collections.abc import Callable

from .rates import LOADING_COST, SETUP_COST

#: What an interpreted search spends for each node, where the graph has few arcs.
NODE_COST = 1200
#: What it spends for each arc, where the graph has more than six arcs for each node.
ARC_COST = 200


def interpreter_is_faster(searches: int, nodes: int, count_arcs: Callable[[], int]) -> bool:
    """Tell whether so many interpreted searches take less than the compiled methods' fixed cost.

    Counting the arcs takes a pass over the nodes, so it is done only for a graph with few nodes.
    """
    fixed_cost = math.sqrt(SETUP_COST * LOADING_COST)
    if max(searches, 1) * nodes * NODE_COST > fixed_cost:
        return False
    return searches * count_arcs() * ARC_COST <= fixed_cost
