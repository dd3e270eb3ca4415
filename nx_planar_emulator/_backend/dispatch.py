"""The table of served functions, and the checks that every call to one of them passes.

A function enters the table by the decorator `serves`, with two lists of objections. Those under
``cannot`` say that our answer might differ from NetworkX's, and they always hold. Those under
``should_not`` say that NetworkX would be as fast. They hold under a backend priority, but not when
the user asks for this backend by name.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._runtime.kernels import Function, JitDisabledError, require_jit
from .._runtime.workers import main_thread_has_ended
from .networkx_internals import networkx_own
from .objections import Arguments, Objection, odd_weight, overridden_reading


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
