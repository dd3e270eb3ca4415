"""What the backend needs of NetworkX beyond its public interface, with a check for each part.

A later NetworkX may change any of these parts. The backend then declines, and NetworkX answers.

==============================  ============================  ==================================
private part                    what it gives us              without it
==============================  ============================  ==================================
``_registered_algorithms``      the dispatchable functions    no function is served
``orig_func``                   a function without dispatch   that function is not served
``G._adj``, ``G._pred``         the plain adjacency dicts     every call is declined
``G._graph``, cache clearing    notice of changes             every call is declined
one class for each ``Config``   notice of a changed setting   single pairs are declined
``_dispatchable._is_testing``   NetworkX's test mode          one of its own tests would fail
==============================  ============================  ==================================

Betweenness also uses NetworkX's private scaling functions, and checks those itself.
"""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import networkx as nx

from .._inputs.networkx_graphs.cache import changes_are_noticed

#: The attribute, on the class of a settings object, that holds its current period.
_PERIOD = "_cache_weights_period"


def dispatchable_functions() -> Mapping[str, Any]:
    """Return NetworkX's dispatchable functions by name, or none if they cannot be found."""
    backends = getattr(nx.utils, "backends", None)
    functions = getattr(backends, "_registered_algorithms", None)
    return functions if isinstance(functions, Mapping) else {}


def undispatched(dispatchable: Any) -> Callable[..., Any] | None:
    """Return the plain function inside a dispatchable one, or None if it cannot be found."""
    function = getattr(dispatchable, "orig_func", None)
    return function if callable(function) else None


def is_networkx_testing() -> bool:
    """Tell whether NetworkX's own test suite is running against a backend."""
    dispatcher = getattr(nx, "_dispatchable", None)
    return getattr(dispatcher, "_is_testing", False) is True


@functools.cache
def graphs_are_readable() -> bool:
    """Check on a tiny graph that NetworkX stores graphs in the way that we read them."""
    G = nx.DiGraph()
    G.add_edge("tail", "head", km=2)
    successors = {"tail": {"head": {"km": 2}}, "head": {}}
    predecessors = {"tail": {}, "head": {"tail": {"km": 2}}}
    return (
        getattr(G, "_adj", None) == successors
        and getattr(G, "_pred", None) == predecessors
        and changes_are_noticed()
    )


def backend_settings() -> Any:
    """Return ``nx.config.backends.planar_emulator``, or None if the user has removed it."""
    return getattr(nx.config.backends, "planar_emulator", None)


def wants_cached_weights() -> bool:
    return bool(getattr(backend_settings(), "cache_weights", False))


def caching_period() -> object | None:
    """Return a token that stays the same for as long as the setting ``cache_weights`` stays on.

    The user may turn the setting off, edit weights, and turn it on again, all between two calls.
    The token then differs. It is None while the setting is off, or if we could miss such a change.
    """
    settings = backend_settings()
    if not getattr(settings, "cache_weights", False):
        return None
    # A copied, unpickled or replaced settings object has a new class, which nobody watches yet.
    if _PERIOD not in vars(type(settings)):
        if not settings_can_be_watched() or not isinstance(settings, nx.utils.Config):
            return None
        _watch_settings(type(settings))
    return getattr(settings, _PERIOD)


def _watch_settings(settings_class: Any) -> None:
    """Make this class start a new period whenever its ``cache_weights`` is turned off."""
    assign = settings_class.__setattr__

    def assign_and_notice(settings: Any, name: str, value: Any) -> None:
        assign(settings, name, value)
        if name == "cache_weights" and not value:
            setattr(settings_class, _PERIOD, object())

    settings_class.__setattr__ = assign_and_notice
    setattr(settings_class, _PERIOD, object())


@functools.cache
def settings_can_be_watched() -> bool:
    """Check on scratch settings that `_watch_settings` sees each way to turn the setting off."""
    try:
        settings = nx.utils.Config(cache_weights=True)
        if type(settings) is type(nx.utils.Config(cache_weights=True)):
            return False  # we would be changing a class that other backends' settings share
        _watch_settings(type(settings))
        periods = [getattr(settings, _PERIOD)]

        settings.cache_weights = False
        periods.append(getattr(settings, _PERIOD))

        settings.cache_weights = True
        settings["cache_weights"] = False
        periods.append(getattr(settings, _PERIOD))

        with settings(cache_weights=True):
            pass
        periods.append(getattr(settings, _PERIOD))

        settings.cache_weights = True
        with settings(cache_weights=False):
            periods.append(getattr(settings, _PERIOD))
    except Exception:  # whatever a changed Config raises, the answer is no
        return False
    return len(set(periods)) == len(periods)
