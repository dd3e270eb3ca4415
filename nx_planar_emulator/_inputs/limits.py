"""Refusing a graph or a result that is too large for 32-bit indices, for memory or for a float."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from .._graph.arrays import Adjacency, Array, Floats, Ints
from .._graph.tolerances import EXACT_LIMIT
from .._runtime.memory import require_memory
from .._solvers.matrix.streaming import connected_pairs
from .exceptions import WeightError

#: Indices have 32 bits, and some of them count up to four times the edges.
MAX_NODES = 2**28
MAX_EDGES = 2**28
#: The least that Python needs for an entry of a dict of distances.
BYTES_PER_ENTRY = 36
#: The least that NetworkX needs for a weighted arc of a DiGraph.
BYTES_PER_ARC = 256
#: The least that one edge of one arc's path needs while the paths are found, and while they are
#: turned into the lists of ``edge_path``.
BYTES_PER_STEP = 16
BYTES_PER_LISTED_STEP = 32


def check_size(nodes: int, darts: int) -> None:
    """Refuse a graph that 32-bit indices cannot address. An edge counts as two darts."""
    if nodes > MAX_NODES:
        raise nx.NetworkXError(f"G has {nodes:,} nodes; 32-bit indices allow {MAX_NODES:,}.")
    if darts // 2 > MAX_EDGES:
        raise nx.NetworkXError(f"G has {darts // 2:,} edges; 32-bit indices allow {MAX_EDGES:,}.")


def require_memory_for_dicts(graph: Adjacency, terminals: Ints) -> None:
    """Make sure that a dict entry for each connected pair of terminals fits in memory."""
    pairs = connected_pairs(graph, terminals)
    way_out = "Pass fewer terminals, or call terminal_distance_matrix, which can write to out=."
    require_memory(pairs * BYTES_PER_ENTRY, f"The dictionaries for {pairs:,} pairs", way_out)


def require_exact_sums(absolute_sums: Floats, name: Hashable) -> None:
    """Refuse the sums of a carried integer attribute if a float may not hold one of them exactly.

    ``absolute_sums`` has the sum of the absolute values along each path, or inf for no path.
    """
    largest = absolute_sums.max(initial=0, where=absolute_sums < np.inf)
    if largest >= EXACT_LIMIT:
        raise WeightError(
            f"The values of {name!r} along a path come to {largest:.3g} without their signs, but "
            "sums of integers are exact only below 2**53. Scale them down, or make them floats."
        )


def require_exact(distance: float) -> None:
    """Refuse a finite sum of integer weights that a float may have rounded."""
    if EXACT_LIMIT <= distance < np.inf:
        raise WeightError(
            f"A distance reaches {distance:.3g}, but integer weights are exact only below 2**53. "
            "Scale them down, or make them floats."
        )


def require_all_exact(distances: Array) -> None:
    """Apply `require_exact` to a whole array, whose sums may be negative."""
    require_exact(abs(distances).max(initial=0, where=distances < np.inf))
