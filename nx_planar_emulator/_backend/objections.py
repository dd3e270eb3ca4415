"""The reasons for which a call is declined."""

from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

import networkx as nx

Arguments = dict[str, Any]
#: Given a call's arguments by name, says why to decline it, or returns None.
Objection = Callable[[Arguments], str | None]


def directed(call: Arguments) -> str | None:
    return "the graph is directed" if call["G"].is_directed() else None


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
