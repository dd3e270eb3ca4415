"""The table of served functions, and the reasons for which a call is declined."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterable
from itertools import chain, islice
from typing import Any, NamedTuple

import networkx as nx

from ..._plane.search import components
from ..._runtime.kernels import Function, kernels_in_use
from ..cache import is_cached, read_cached
from ..reading import OneWayEdgeError

#: Below this many nodes NetworkX is done before the kernels are loaded, or called.
SMALL_BEFORE_LOADING, SMALL_AFTER_LOADING = 1000, 100
#: Reading the graph and setting up cost about as much as this many searches in NetworkX.
FEW_SOURCES = 8

Arguments = dict[str, Any]
#: Given a call's arguments by name, says why to decline it, or returns None.
Objection = Callable[[Arguments], str | None]


class Served(NamedTuple):
    run: Callable[..., Any]
    defaults: Arguments  # every parameter, in order
    cannot: tuple[Objection, ...]  # why the answer might differ from NetworkX's
    should_not: tuple[Objection, ...]  # why NetworkX would be as fast


SERVED: dict[str, Served] = {}


def serves(
    *cannot: Objection, should_not: Iterable[Objection] = ()
) -> Callable[[Function], Function]:
    """Enter a function in the table, in place of the NetworkX function of its name."""

    def enter(function: Function) -> Function:
        original = getattr(nx, function.__name__, None)
        if original is None:  # this NetworkX is older than the function
            return function

        @functools.wraps(function)
        def run(G: nx.Graph, *args: Any, **kwargs: Any) -> Any:
            forget_conversion(G)
            if len(G) == 0:  # each NetworkX release has its own answers here
                return original(G, *args, **kwargs, backend="networkx")
            try:
                return function(G, *args, **kwargs)
            except OneWayEdgeError as error:
                raise NotImplementedError(str(error)) from None

        parameters = inspect.signature(function).parameters.values()
        defaults = {parameter.name: parameter.default for parameter in parameters}
        SERVED[original.name] = Served(run, defaults, (_directed, *cannot), (_small, *should_not))
        return function

    return enter


def forget_conversion(G: nx.Graph) -> None:
    """Drop the dispatcher's own cache entry, which is just ``G``.

    It would go into G's pickle, and each hit would warn of stale weights, which we never keep.
    """
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("planar_emulator", None)


def _directed(call: Arguments) -> str | None:
    return "the graph is directed" if call["G"].is_directed() else None


def _small(call: Arguments) -> str | None:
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


def is_connected(G: nx.Graph) -> bool:
    """NetworkX gives up after the first component; do not read a graph just to do the same."""
    if is_cached(G):
        return components(read_cached(G).topology.graph)[0] == 1
    return nx.is_connected(G, backend="networkx")
