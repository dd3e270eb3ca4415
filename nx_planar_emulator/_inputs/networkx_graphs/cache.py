"""Keeping what is known of a graph between calls, in the cache that NetworkX gives every graph.

That cache is the dict ``G.__networkx_cache__``. The methods that change the graph clear it, but an
edit in place does not, nor a method that fails midway. So a kept topology is compared with the arcs
that were just read. Weights are kept only if the user turns on the setting ``cache_weights``. A
view is not told when the graph under it changes, so nothing is kept for a view.

The dict is pickled and deep-copied with its graph. All that we put there turns into an empty
string on the way, so that a stored graph loads without this package.
"""

from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

from ..._engines.network import Topology
from .plain_reader import base_graph, is_view


class _Transient:
    """An object that is pickled and deep-copied as the empty string."""

    def __reduce__(self) -> tuple[Any, ...]:
        return str, ()


class _Kept(_Transient):
    def __init__(self, value: Any, condition: object = None) -> None:
        self.value = value
        self.condition = condition  # the value holds only while this stays equal


class _TransientName(_Transient, str):
    """A key that NetworkX finds under its plain string, but that leaves no trace in a pickle."""


class _AlwaysEmpty(dict[Any, Any]):
    def __setitem__(self, key: Any, value: Any) -> None:
        """Keep nothing."""

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


_TOPOLOGY_KEY = _Transient()
_WEIGHTS_KEY = _Transient()
_WATCH_KEY = _Transient()
#: The attribute, on the class of a settings object, that holds its current period.
_PERIOD = "_cache_weights_period"


def cached_if_equal(G: nx.Graph, topology: Topology) -> Topology:
    """Return an earlier call's topology, with its embedding and trees, if it has the same arcs."""
    cache = _usable_cache(G)
    if cache is None:
        return topology
    kept = cache.get(_TOPOLOGY_KEY)
    if kept is not None and all(map(np.array_equal, kept.value.arcs, topology.arcs)):
        return kept.value
    cache[_TOPOLOGY_KEY] = _Kept(topology)
    return topology


def forget(G: nx.Graph) -> None:
    """Drop the weights of a graph that has changed without clearing its cache."""
    cache = _usable_cache(G)
    if cache is not None:
        for key in (_WEIGHTS_KEY, _WATCH_KEY):
            cache.pop(key, None)


def weight_store(G: nx.Graph) -> tuple[dict[Any, Any], bool]:
    """Return a dict for values that depend on G's weights, and whether it may hold the weights.

    The dict starts empty for each `_caching_period`. If nothing may be kept, it is always new.
    """
    cache = _usable_cache(G)
    if cache is None:
        return {}, False
    period = _caching_period()
    condition = len(G._adj), period
    kept = cache.get(_WEIGHTS_KEY)
    if kept is None or kept.condition != condition:
        kept = _Kept({}, condition)
        cache[_WEIGHTS_KEY] = kept
    return kept.value, period is not None


def _caching_period() -> object | None:
    """Return a token that stays the same while the setting ``cache_weights`` stays on, or None.

    The user may turn the setting off, edit weights, and turn it on again, all between two calls.
    The token then differs.
    """
    settings = getattr(nx.config.backends, "planar_emulator", None)  # the user may have removed it
    if not getattr(settings, "cache_weights", False):
        return None
    # Each Config has a class of its own. That of a copied or replaced one is not watched yet.
    if _PERIOD not in vars(type(settings)):
        if not isinstance(settings, nx.utils.Config):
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


def watch(G: nx.Graph) -> Callable[[], bool]:
    """Return a quick test of whether a method has changed ``G``, or the graph under it, since."""
    cache = getattr(base_graph(G), "__networkx_cache__", None)
    if cache is None:
        return lambda: False
    token = cache.setdefault(_WATCH_KEY, _Transient())
    return lambda: cache.get(_WATCH_KEY) is not token


def keep_no_conversion(G: Any) -> None:
    """Stop NetworkX's dispatcher from caching its "conversion" of ``G``, which is just ``G``.

    That entry would go into G's pickle, and each hit would warn of stale weights, which we never
    keep. If NetworkX stores conversions elsewhere one day, the warning returns, and nothing worse.
    """
    cache = getattr(G, "__networkx_cache__", None)
    if not isinstance(cache, dict):
        return
    conversions = cache.setdefault("backends", {})
    if type(conversions.get("planar_emulator")) is not _AlwaysEmpty:
        conversions[_TransientName("planar_emulator")] = _AlwaysEmpty()


def _usable_cache(G: nx.Graph) -> dict[Any, Any] | None:
    if is_view(G) or not nx.config.cache_converted_graphs:
        return None
    return getattr(G, "__networkx_cache__", None)
