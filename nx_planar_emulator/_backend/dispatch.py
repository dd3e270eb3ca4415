"""The table of served functions."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import networkx as nx
from networkx.utils.backends import _registered_algorithms

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._runtime.kernels import Function, JitDisabledError, require_jit
from .objections import Arguments, Objection, odd_weight

#: NetworkX 3.7 dispatches this function under a new name.
_NEW_NAMES = {} if "barycenter" in _registered_algorithms else {"barycenter": "centroid"}


class ServedFunction(NamedTuple):
    function: Callable[..., Any]
    defaults: Arguments  # every parameter, in order
    takes_more: bool  # whether it takes any further keyword
    cannot: tuple[Objection, ...]  # why the answer might differ from NetworkX's
    should_not: tuple[Objection, ...]  # why NetworkX would be as fast

    def named(self, args: tuple[Any, ...], kwargs: Arguments) -> Arguments:
        """Return every argument of a call, under its name."""
        return self.defaults | dict(zip(self.defaults, args, strict=False)) | kwargs

    def objection(self, args: tuple[Any, ...], kwargs: Arguments, forced: bool) -> str | None:
        """Say why to decline a call. Speed is no reason if the call is ``forced``."""
        call = self.named(args, kwargs)
        if len(call) > len(self.defaults) and not self.takes_more:
            return f"the argument {min(call.keys() - self.defaults.keys())!r} is not supported"
        if not isinstance(call["G"], nx.Graph):
            return "G is not a NetworkX graph"
        # The reasons of speed come first, since they are quick to find whatever the graph's size.
        for objection in self.cannot if forced else self.should_not + self.cannot:
            if reason := objection(call):
                return reason
        return None

    def run(self, G: nx.Graph, *args: Any, **kwargs: Any) -> Any:
        """Run the function, or raise the reason not to, which NetworkX passes on to the user."""
        if reason := self.objection((G, *args), kwargs, forced=True):
            raise NotImplementedError(reason)
        if len(G) == 0:  # each NetworkX release has its own answers here
            return networkx_own(self.function.__name__)(G, *args, **kwargs)
        try:
            require_jit()
            return self.function(G, *args, **kwargs)
        except (JitDisabledError, OneWayEdgeError, WeightError) as error:
            raise NotImplementedError(str(error)) from None


SERVED: dict[str, ServedFunction] = {}


def serves(
    *cannot: Objection, should_not: Iterable[Objection] = ()
) -> Callable[[Function], Function]:
    """Enter a function in the table, in place of the NetworkX function of its name."""

    def enter(function: Function) -> Function:
        name = _NEW_NAMES.get(function.__name__, function.__name__)
        if name in _registered_algorithms:  # or this NetworkX is older than the function
            parameters = inspect.signature(function).parameters.values()
            defaults = {p.name: p.default for p in parameters if p.kind != p.VAR_KEYWORD}
            takes_more = len(defaults) < len(parameters)
            SERVED[name] = ServedFunction(
                function, defaults, takes_more, (odd_weight, *cannot), tuple(should_not)
            )
        return function

    return enter


def networkx_own(name: str) -> Callable[..., Any]:
    """Return NetworkX's implementation, whatever a user has patched into its namespace."""
    return _registered_algorithms[_NEW_NAMES.get(name, name)].orig_func
