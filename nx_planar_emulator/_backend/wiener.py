"""The Wiener index and its relatives. Each adds up one term for every pair of nodes.

For nodes ``u`` and ``v`` at distance ``d``, the term is ``d`` in the Wiener index, ``d * (deg(u) +
deg(v))`` in Schultz's, ``d * deg(u) * deg(v)`` in Gutman's, and ``d * (d + 1)`` in the hyper-Wiener
index. The totals of all rows of an undirected graph count each pair twice, hence the halving.
"""

import math
from typing import Any

import networkx as nx
import numpy as np

from .._engines.hierarchy.queries.row_totals import Total
from .._graph.tolerances import EXACT_LIMIT
from .._inputs.exceptions import WeightError
from .dispatch import Arguments, directed, serves
from .served_graph import ServedGraph, is_connected
from .work_estimates import small_searches


def _node_named_weight(call: Arguments) -> str | None:
    if "weight" in call["G"]:
        return "NetworkX overwrites the degree of a node called 'weight'"
    return None


def _degrees(G: nx.Graph) -> list[int]:
    """Return the degree of each vertex."""
    return [G.degree[node] for node in G._adj]


@serves(should_not=[small_searches()])
def wiener_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    served = ServedGraph(G, weight)
    sums = served.totals(Total.SUM).values
    if not G.is_directed():
        return served.quotient_type(served.sum(sums) / 2)
    # Nothing is divided for a directed graph, so the index is an integer if every distance is one.
    if _has_float_distance(G, served):
        return served.quotient_type(served.sum(sums))
    if sums.max() >= EXACT_LIMIT:
        raise WeightError("the weights are integers too large to add up exactly")
    total = sum(map(int, sums))
    return total if served.quotient_type is float else np.int64(total)


def _has_float_distance(G: nx.Graph, served: ServedGraph) -> bool:
    if served.distance_type is not None:
        return not served.network.traits.is_integral and len(G) > 1
    rows = served.rows(list(G))
    return any(isinstance(distance, float) for row in rows for distance in row.values())


@serves(directed, _node_named_weight, should_not=[small_searches()])
def schultz_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    served = ServedGraph(G, weight)
    # Nothing is halved: the row of ``u`` gives ``d * deg(u)``, and that of ``v`` the other part.
    sums = served.totals(Total.SUM).values
    return served.quotient_type(served.sum(sums, _degrees(G)))


@serves(directed, _node_named_weight, should_not=[small_searches()])
def gutman_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    served = ServedGraph(G, weight)
    degrees = _degrees(G)
    sums = served.totals(Total.SUM, weights=np.array(degrees, np.float64)).values
    return served.quotient_type(served.sum(sums, degrees) / 2)


@serves(directed, should_not=[small_searches()])
def hyper_wiener_index(G: nx.Graph, weight: Any = None) -> Any:
    if not is_connected(G):
        return math.inf
    served = ServedGraph(G, weight)
    sums = served.totals(Total.PRONIC).values
    return served.quotient_type(served.sum(sums) / 2)
