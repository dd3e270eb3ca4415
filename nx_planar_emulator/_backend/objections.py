"""Reasons to decline a call whose answer might differ from NetworkX's.

An objection is a function of a call's arguments. It returns a reason, or None to let the call
pass. The reasons of speed are in ``work_estimates.py``.
"""

from collections import Counter
from collections.abc import Callable, Collection, Hashable
from typing import Any

import networkx as nx

Arguments = dict[str, Any]
#: Given a call's arguments by name, says why to decline it, or returns None.
Objection = Callable[[Arguments], str | None]

#: The classes whose methods are known to show just what ``G._adj`` holds. A view has the class of
#: the graph under it, with an ``_adj`` that does the filtering, so views are covered.
_NETWORKX_CLASSES = {nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph, nx.PlanarEmbedding}

#: The methods through which NetworkX's functions read a graph. Betweenness reads ``G[v]``, the
#: barycenter of a tree ``G.neighbors``, closeness ``G.reverse``, eccentricity ``G.order``, and so
#: on. Which function reads which differs between releases, so all share one list.
_READING_METHODS = frozenset(
    {
        "adjacency",
        "get_edge_data",
        "has_edge",
        "has_node",
        "is_directed",
        "is_multigraph",
        "nbunch_iter",
        "neighbors",
        "number_of_edges",
        "number_of_nodes",
        "order",
        "predecessors",
        "reverse",
        "size",
        "successors",
    }
)
#: A class can also change what is read through these operators, views and private dicts.
_READING_ATTRIBUTES = _READING_METHODS.union(
    ["__contains__", "__getitem__", "__len__"],
    ["adj", "pred", "succ", "nodes", "edges", "in_edges", "out_edges"],
    ["degree", "in_degree", "out_degree"],
    ["_adj", "_node", "_pred", "_succ"],
)


def directed(call: Arguments) -> str | None:
    """Object to a directed graph, for which NetworkX has an error of its own."""
    return "the graph is directed" if call["G"].is_directed() else None


def given(*names: str) -> Objection:
    """Object to arguments that hold the caller's own distances, or that change the graph."""

    def objection(call: Arguments) -> str | None:
        for name in names:
            if call[name] is not None:
                return f"{name}= is given"
        return None

    return objection


def iterator(name: str) -> Objection:
    """Object to nodes that can be listed only once. NetworkX passes over them several times."""

    def objection(call: Arguments) -> str | None:
        is_usable = call[name] is None or isinstance(call[name], Collection)
        return None if is_usable else f"{name}= must be a collection, not an iterator"

    return objection


def odd_weight(call: Arguments) -> str | None:
    """Object unless the weight is an attribute name. Its values are judged when they are read."""
    weight = call.get("weight", call.get("distance"))
    if callable(weight):
        return "the weight is a function"
    if not isinstance(weight, Hashable):
        return "the weight is no attribute name"
    return None


def overridden_reading(call: Arguments) -> str | None:
    """Object to a graph that may show NetworkX other nodes or edges than we find in ``G._adj``.

    A subclass that only adds methods, or changes how the graph is built or stored, passes.
    """
    G = call["G"]
    overridden = set(_READING_METHODS.intersection(vars(G)))
    for graph_class in type(G).__mro__:
        if graph_class is nx.Graph:
            break  # the classes after this one override nothing of it
        if graph_class not in _NETWORKX_CLASSES:
            overridden |= _READING_ATTRIBUTES.intersection(vars(graph_class))
    if overridden:
        return f"the graph overrides {min(overridden)}, through which NetworkX may read it"
    if has_custom_order(G) and Counter(iter(G)) != Counter(iter(G._adj)):
        return "the graph overrides __iter__, and does not yield each node once"
    return None


def has_custom_order(G: nx.Graph) -> bool:
    """Tell whether G's class overrides ``__iter__``. The served functions follow that order."""
    return type(G).__iter__ is not nx.Graph.__iter__
