"""Eccentricity and its extremes, the barycenter, and the harmonic diameter.

The center, the periphery and the barycenter are the nodes whose value *equals* an extreme. With
float weights, that depends on the last bit of each sum, and a sweep adds in another order than
NetworkX does. So the fast methods only narrow down the candidates. Each candidate then gets a
search of its own, which rounds as NetworkX's does.
"""

import math
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np

from .._engines.hierarchy.queries.row_totals import Total
from .._graph.arrays import Floats
from .._graph.tolerances import EXACT_LIMIT, ROUNDING
from .._inputs.exceptions import WeightError
from .._inputs.networkx_graphs.plain_reader import count_neighbors
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.matrix.extremes import Extreme, extreme_eccentricity, searched_eccentricities
from .dispatch import Arguments, given, has_custom_order, networkx_own, serves
from .served_graph import ServedGraph, is_connected
from .work_estimates import small_linear_work, small_searches

#: The nanoseconds that serving saves for each unit of a graph's size, with ``usebounds``.
ECCENTRICITY_BOUNDS = 2500
#: NetworkX's harmonic diameter spends several times as long on each distance as its search does.
SAVED_IN_HARMONIC_DIAMETER = 4

_DEPENDS_ON_BOUNDS = "with usebounds and these weights, the result depends on NetworkX's bounds"


@serves(given("sp"), should_not=[small_searches("v")])
def eccentricity(G: nx.Graph, v: Any = None, sp: None = None, weight: Any = None) -> Any:
    if v is None and not is_connected(G):
        raise _infinite_path_error(G)
    served = ServedGraph(G, weight)
    nodes = list(dict.fromkeys(G.nbunch_iter(v)))
    values, reached = served.totals(Total.MAX, nodes)
    if v is not None and np.any(reached < len(G)):
        raise _infinite_path_error(G)
    if served.network.traits.rounds and len(nodes) > 1:
        _search_near_extremes(served, nodes, values)
    by_node = dict(zip(nodes, _typed_eccentricities(served, nodes, values.tolist()), strict=True))
    return by_node[v] if v in G else by_node


def _search_near_extremes(served: ServedGraph, nodes: list[Node], values: Floats) -> None:
    """Replace the eccentricities near the largest and the smallest by NetworkX's, to the last bit.

    Those are the ones that a script compares with each other, and with the diameter or the radius.
    """
    margin = 4 * ROUNDING * values.max()
    is_near = (values >= values.max() - margin) | (values <= values.min() + margin)
    vertices = served.graph.vertices(nodes)[is_near]
    with make_workers(None) as workers:
        values[is_near] = searched_eccentricities(served.network, vertices, workers)


def _typed_eccentricities(served: ServedGraph, nodes: list[Node], values: list[float]) -> list[Any]:
    """Give the values NetworkX's types. With mixed weights, only a search can tell those."""
    if served.distance_type is None:
        return list(served.farthest(nodes))
    return [served.distance_type(value) if value else 0 for value in values]


def _infinite_path_error(G: nx.Graph) -> nx.NetworkXError:
    cause = "digraph is not strongly connected" if G.is_directed() else "graph is not connected"
    return nx.NetworkXError(f"Found infinite path length because the {cause}")


def _networkx_uses_bounds(G: nx.Graph, usebounds: Any) -> bool:
    """NetworkX heeds ``usebounds`` only if it is the object True, and ``G`` is undirected."""
    return usebounds is True and not G.is_directed()


def _quick_extreme(call: Arguments) -> str | None:
    """With bounds, NetworkX needs five to ten searches, each with a slow pass over the nodes."""
    if _networkx_uses_bounds(call["G"], call["usebounds"]):
        return small_linear_work(ECCENTRICITY_BOUNDS)(call)
    return small_searches()(call)


def _likely_tree(call: Arguments) -> str | None:
    """Object if ``G`` has as many edges as a tree. NetworkX is about to make the full test."""
    G = call["G"]
    if call["weight"] is None and not G.is_directed() and count_neighbors(G) == 2 * (len(G) - 1):
        return "NetworkX has a linear-time method for trees"
    return None


@serves(given("e"), should_not=[_quick_extreme])
def diameter(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> Any:
    return _extreme_value(G, Extreme.LARGEST, usebounds, weight)


@serves(given("e"), should_not=[_quick_extreme])
def radius(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> Any:
    return _extreme_value(G, Extreme.SMALLEST, usebounds, weight)


@serves(given("e"), should_not=[_quick_extreme])
def periphery(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> Any:
    return _extreme_nodes(G, Extreme.LARGEST, usebounds, weight)


@serves(given("e"), should_not=[_quick_extreme, _likely_tree])
def center(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> Any:
    return _extreme_nodes(G, Extreme.SMALLEST, usebounds, weight)


def _extreme_value(G: nx.Graph, extreme: Extreme, usebounds: Any, weight: Any) -> Any:
    """Return the largest or the smallest eccentricity."""
    served = _read_connected(G, usebounds, weight)
    has_mixed_weights = served.distance_type is None
    if has_mixed_weights and _networkx_uses_bounds(G, usebounds):
        raise WeightError(_DEPENDS_ON_BOUNDS)
    with make_workers(None) as workers:
        # With mixed weights, the result has the type that it has at the first of all its nodes.
        value, vertices = extreme_eccentricity(
            served.network, extreme, workers, find_all=has_mixed_weights
        )
    if value == 0 and _networkx_uses_bounds(G, usebounds):
        # NetworkX gives 0 or 0.0 by the order of a set. With all distances 0, it needs one search.
        name = "diameter" if extreme is Extreme.LARGEST else "radius"
        return networkx_own(name)(G, usebounds=True, weight=weight)
    first_node = served.graph.nodes_of(vertices[:1])
    return _typed_eccentricities(served, first_node, [value])[0]


def _extreme_nodes(G: nx.Graph, extreme: Extreme, usebounds: Any, weight: Any) -> list[Node]:
    """Return all nodes that have the largest or the smallest eccentricity."""
    served = _read_connected(G, usebounds, weight)
    uses_bounds = _networkx_uses_bounds(G, usebounds)
    if uses_bounds and served.network.traits.rounds:
        raise WeightError(_DEPENDS_ON_BOUNDS)
    with make_workers(None) as workers:
        _, vertices = extreme_eccentricity(served.network, extreme, workers, find_all=True)
    nodes = served.graph.nodes_of(vertices)
    if uses_bounds and has_custom_order(G):  # only then does NetworkX list them by iterating G
        found = set(nodes)
        return [node for node in G if node in found]
    return nodes


def _read_connected(G: nx.Graph, usebounds: Any, weight: Any) -> ServedGraph:
    """Read ``G``, or raise the error that NetworkX has for an infinite eccentricity."""
    if is_connected(G):
        return ServedGraph(G, weight)
    if _networkx_uses_bounds(G, usebounds):
        raise nx.NetworkXError("Cannot compute metric because graph is not connected.")
    raise _infinite_path_error(G)


@serves(given("attr", "sp"), should_not=[small_searches()])
def barycenter(G: nx.Graph, weight: Any = None, attr: None = None, sp: None = None) -> list[Node]:
    if weight is None and not G.is_directed() and nx.is_tree(G):
        # NetworkX does the same. That takes linear time, and lists the nodes in another order.
        return nx.tree.centroid(G, backend="networkx")
    if not is_connected(G):
        raise nx.NetworkXNoPath(
            f"Input graph {G} is disconnected, so every induced subgraph "
            "has infinite barycentricity."
        )
    served = ServedGraph(G, weight)
    nodes = list(G)
    sums = served.totals(Total.SUM, nodes).values
    if served.network.traits.rounds or sums.min() >= EXACT_LIMIT:
        # These sums are rounded. Add up those near the smallest again, as NetworkX does.
        nodes = list(compress(nodes, sums <= sums.min() * (1 + 4 * ROUNDING)))
        sums = np.array([sum(row.values()) for row in served.rows(nodes)], object)
    return list(compress(nodes, sums == sums.min()))


@serves(given("sp"), should_not=[small_searches(saved=SAVED_IN_HARMONIC_DIAMETER)])
def harmonic_diameter(G: nx.Graph, sp: None = None, *, weight: Any = None) -> Any:
    served = ServedGraph(G, weight)
    reciprocals = math.fsum(served.totals(Total.RECIPROCALS).values)
    if reciprocals == 0:
        return math.inf if len(G) > 1 else math.nan
    return served.quotient_type(len(G) * (len(G) - 1) / reciprocals)
