"""The table of served functions, and the checks that every call to one of them passes.

A function enters the table by the decorator `serves`, with two lists of objections. Those under
``cannot`` say that our answer might differ from NetworkX's, and they always hold. Those under
``should_not`` say that NetworkX would be as fast. They hold under a backend priority, but not when
the user asks for this backend by name.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import networkx as nx

from .._inputs.exceptions import OneWayEdgeError, WeightError
from .._runtime.kernels import Function, JitDisabledError, require_jit
from .._runtime.workers import main_thread_has_ended
from .networkx_internals import dispatchable_functions, graphs_are_readable, undispatched
from .objections import Arguments, Objection, odd_weight, overridden_reading


class ServedFunction(NamedTuple):
    function: Callable[..., Any]  # ours
    original: Callable[..., Any]  # NetworkX's, without dispatch
    defaults: Arguments  # every named parameter, in order, with its default
    takes_any_keyword: bool  # whether the function has **kwargs
    cannot: tuple[Objection, ...]  # why the answer might differ from NetworkX's
    should_not: tuple[Objection, ...]  # why NetworkX would be as fast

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
            return self.original(G, *args, **kwargs)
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
        if not graphs_are_readable():
            return "this NetworkX stores its graphs in a new way"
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
    """Enter a function in the table, in place of the NetworkX function of its name.

    The function stays out if the installed NetworkX has none such, or if its parameters disagree.
    """

    def enter(function: Function) -> Function:
        name = _dispatch_name(function.__name__)
        original = undispatched(dispatchable_functions().get(name))
        if original is None:
            return function
        parameters = inspect.signature(function).parameters.values()
        defaults = _defaults(parameters)
        if _agrees_with(original, defaults):
            SERVED[name] = ServedFunction(
                function=function,
                original=original,
                defaults=defaults,
                takes_any_keyword=len(defaults) < len(parameters),
                cannot=(odd_weight, *cannot, overridden_reading),
                should_not=tuple(should_not),
            )
        return function

    return enter


def networkx_own(name: str) -> Callable[..., Any]:
    """Return NetworkX's implementation, whatever a user has patched into its namespace."""
    original = undispatched(dispatchable_functions().get(_dispatch_name(name)))
    if original is None:
        raise NotImplementedError(f"this NetworkX keeps its function {name} in a new way")
    return original


def _dispatch_name(name: str) -> str:
    """From release 3.7 on, NetworkX dispatches ``barycenter`` as ``centroid``."""
    if name == "barycenter" and name not in dispatchable_functions():
        return "centroid"
    return name


def _defaults(parameters: Iterable[inspect.Parameter]) -> Arguments:
    return {
        parameter.name: parameter.default
        for parameter in parameters
        if parameter.kind != parameter.VAR_KEYWORD and parameter.name != "backend"
    }


def _agrees_with(original: Callable[..., Any], defaults: Arguments) -> bool:
    """Tell whether a call means the same to NetworkX's function as to one with these defaults.

    Either may have further parameters at the end. A call that passes an unknown one is declined.
    """
    theirs = _defaults(inspect.signature(original).parameters.values())
    pairs = zip(defaults.items(), theirs.items(), strict=False)
    return all(our_parameter == their_parameter for our_parameter, their_parameter in pairs)
