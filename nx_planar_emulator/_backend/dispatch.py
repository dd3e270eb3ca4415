"""The table of served functions, and the objections by which they decline a call.

A function enters the table by the decorator `serves`, with two lists of objections. Those under
``cannot`` say that our answer might differ from NetworkX's, and they always hold. Those under
``should_not`` say that NetworkX would be as fast. They hold under a backend priority, but not when
the user asks for this backend by name. ``work_estimates.py`` has most of that second kind.
"""

import inspect
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable
from typing import Any

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._runtime.kernels import Function, JitDisabledError, require_jit
from .._runtime.workers import main_thread_has_ended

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


class ServedFunction:
    """A function of ours, which has the name and the parameters of NetworkX's."""

    def __init__(
        self, function: Any, cannot: Iterable[Objection], should_not: Iterable[Objection]
    ) -> None:
        self.function = function
        self.name = function.__name__
        if self.name == "barycenter" and hasattr(nx, "centroid"):  # as from NetworkX 3.7 on
            self.name = "centroid"
        parameters = inspect.signature(function).parameters
        #: Every named parameter, in order, with its default.
        self.defaults = {
            name: each.default for name, each in parameters.items() if name != "kwargs"
        }
        self.takes_any_keyword = "kwargs" in parameters
        self.cannot = (odd_weight, *cannot, overridden_reading)
        self.should_not = tuple(should_not)

    def named(self, args: tuple[Any, ...], kwargs: Arguments) -> Arguments:
        """Return every argument of a call under its name, the defaults included."""
        call = self.defaults.copy()
        call.update(zip(self.defaults, args), **kwargs)  # noqa: B905, as a keyword slows this down
        return call

    def objection_under_priority(self, args: tuple[Any, ...], kwargs: Arguments) -> str | None:
        """Say why to leave a call to NetworkX, when the choice is ours."""
        # The reasons of speed come first, since they are quick to find whatever the graph's size.
        return self._first_reason(self.should_not + self.cannot, args, kwargs)

    def run(self, G: nx.Graph, *args: Any, **kwargs: Any) -> Any:
        """Run the function, or decline with NotImplementedError.

        Under a priority, NetworkX then answers itself. Otherwise it passes the reason to the user.
        """
        reason = self._first_reason(self.cannot, (G, *args), kwargs)
        if reason:
            raise NotImplementedError(reason)
        if len(G) == 0:  # each NetworkX release has its own answers here
            return networkx_own(self.name)(G, *args, **kwargs)
        try:
            require_jit()
            return self.function(G, *args, **kwargs)
        except (JitDisabledError, OneWayEdgeError, WeightError) as error:
            raise NotImplementedError(str(error)) from None

    def _first_reason(
        self, objections: tuple[Objection, ...], args: tuple[Any, ...], kwargs: Arguments
    ) -> str | None:
        call = self.named(args, kwargs)
        if len(args) > len(self.defaults):
            return "the call has more positional arguments than are supported"
        if len(call) > len(self.defaults) and not self.takes_any_keyword:
            return f"the argument {min(call.keys() - self.defaults.keys())!r} is not supported"
        if not isinstance(call["G"], nx.Graph):
            return "G is not a NetworkX graph"
        if main_thread_has_ended():
            return "the main thread has ended, so no thread pool can be started"
        for objection in objections:
            reason = objection(call)
            if reason:
                return reason
        return None


#: The served functions, under the names by which NetworkX dispatches them.
SERVED: dict[str, ServedFunction] = {}


def serves(
    *cannot: Objection, should_not: Iterable[Objection] = ()
) -> Callable[[Function], Function]:
    """Enter a function in the table, in place of the NetworkX function of its name."""

    def enter(function: Function) -> Function:
        served = ServedFunction(function, cannot, should_not)
        SERVED[served.name] = served
        return function

    return enter


def networkx_own(name: str) -> Callable[..., Any]:
    """Return NetworkX's function without dispatch, whatever a user has patched into ``nx``.

    The private table is looked up only now, so a NetworkX that lacks it can still load the backend.
    """
    try:
        return nx.utils.backends._registered_algorithms[name].orig_func
    except (AttributeError, KeyError):
        raise NotImplementedError(f"this NetworkX keeps its function {name} in a new way") from None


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
