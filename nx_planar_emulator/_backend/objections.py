"""The reasons for which a call is declined."""

from collections.abc import Callable, Collection, Iterable
from itertools import chain, islice
from typing import Any

import networkx as nx

from .._runtime.kernels import kernels_in_use

#: Below this many nodes NetworkX is done before the kernels are loaded, or called.
SMALL_BEFORE_LOADING, SMALL_AFTER_LOADING = 1000, 100
#: Reading the graph and setting up cost about as much as this many searches in NetworkX.
FEW_SOURCES = 8

Arguments = dict[str, Any]
#: Given a call's arguments by name, says why to decline it, or returns None.
Objection = Callable[[Arguments], str | None]


def directed(call: Arguments) -> str | None:
    return "the graph is directed" if call["G"].is_directed() else None


def small(call: Arguments) -> str | None:
    limit = SMALL_AFTER_LOADING if kernels_in_use() else SMALL_BEFORE_LOADING
    return "the graph is small" if len(call["G"]) < limit else None


def given(*names: str) -> Objection:
    """Object to arguments that hold the caller's own distances, or that change the graph."""

    def objection(call: Arguments) -> str | None:
        return next((f"{name}= is given" for name in names if call[name] is not None), None)

    return objection


def weighted(parameter: str = "weight", types: tuple[type, ...] = (int, float)) -> Objection:
    """Object unless every weight is 1. Where a result would keep their type, that must be int."""

    def objection(call: Arguments) -> str | None:
        weight = call[parameter]
        if callable(weight):
            return "the weight is a function"
        if weight is not None and not all(
            type(value) in types and value == 1 for value in edge_weights(call["G"], weight)
        ):
            return f"not every {weight!r} is 1" + ("" if float in types else ", as an int")
        return None

    return objection


def edge_weights(G: nx.Graph, weight: Any) -> Iterable[Any]:
    data = chain.from_iterable(row.values() for row in G._adj.values())
    if G.is_multigraph():
        data = chain.from_iterable(parallel.values() for parallel in data)
    return (attributes.get(weight, 1) for attributes in data)


def few_sources(*names: str) -> Objection:
    """Object if one of these arguments picks only a few nodes."""

    def objection(call: Arguments) -> str | None:
        for nodes in (call[name] for name in names if call[name] is not None):
            if nodes in call["G"] or (hasattr(nodes, "__len__") and len(nodes) < FEW_SOURCES):
                return "a few searches are as fast in NetworkX"
        return None

    return objection


def small_components(parameter: str) -> Objection:
    """Object if searches from some chosen nodes would see too little to repay reading the graph."""

    def objection(call: Arguments) -> str | None:
        G, nodes = call["G"], call[parameter]
        if not isinstance(nodes, Collection) or len(nodes) > len(G) // 4:
            return None
        needed = 2 * len(G) // max(len(nodes), 1)  # what one search must see, on average
        for source in islice(G.nbunch_iter(nodes), 1):
            if sum(1 for _ in islice(nx.bfs_edges(G, source, backend="networkx"), needed)) < needed:
                return "the searches stay in small components"
        return None

    return objection
