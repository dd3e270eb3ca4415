"""The table of served functions."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import networkx as nx

from .._convert.reading import OneWayEdgeError
from .._runtime.kernels import Function
from .objections import Arguments, Objection, directed, small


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
        SERVED[original.name] = Served(run, defaults, (directed, *cannot), (small, *should_not))
        return function

    return enter


def forget_conversion(G: nx.Graph) -> None:
    """Drop the dispatcher's own cache entry, which is just ``G``.

    It would go into G's pickle, and each hit would warn of stale weights, which we never keep.
    """
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("planar_emulator", None)
