"""Small questions about a NetworkX graph that its dicts answer directly."""

from collections.abc import Callable, Iterator
from itertools import chain
from operator import methodcaller
from typing import Any

import networkx as nx


def is_view(G: nx.Graph) -> bool:
    """Tell whether ``G`` shows another graph, as a subgraph view does."""
    under = getattr(G, "_graph", None)
    return isinstance(under, nx.Graph) and under is not G and nx.is_frozen(G)


def base_graph(G: nx.Graph) -> nx.Graph:
    """Return the graph under all views."""
    while is_view(G):
        G = G._graph
    return G


def count_neighbors(G: nx.Graph) -> int:
    """Count the neighbours of all nodes, without reading any."""
    return sum(map(len, G._adj.values()))


def edge_data(G: nx.Graph) -> Iterator[Any]:
    """Yield the attributes of every edge, from each end that lists it."""
    found = iter(G._adj.values())
    for _ in range(2 if G.is_multigraph() else 1):
        found = chain.from_iterable(map(methodcaller("values"), found))
    return found


def weight_function(G: nx.Graph, weight: Any) -> Callable[[Any], Any]:
    """Return a function from ``G[u][v]`` to the length that NetworkX takes for it.

    ``weight`` is the name of an attribute. The length keeps its type, and is not checked.
    """
    if G.is_multigraph():
        return lambda keyed: min([data.get(weight, 1) for data in keyed.values()])
    return lambda data: data.get(weight, 1)
