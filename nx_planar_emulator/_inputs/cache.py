"""Keeping a graph's arrays in NetworkX's cache, which every mutating method clears."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from .reading import IndexedGraph, base_graph, is_view


class _Transient:
    """Is stored and deep-copied as "", which any format can load without this package."""

    def __reduce__(self) -> tuple[Any, ...]:
        return str, ()


class _Entry(_Transient):
    def __init__(self, G: nx.Graph) -> None:
        self.indexed = IndexedGraph(G)


class _Store(_Transient):
    def __init__(self, size: int, promise: object) -> None:
        self.size, self.promise, self.items = size, promise, dict[Any, Any]()


class _BackendName(_Transient, str):
    """A key that NetworkX finds, but that leaves no trace in a pickle."""


class _Forgetful(dict[Any, Any]):
    def __setitem__(self, key: Any, value: Any) -> None:
        """Keep nothing."""

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


_KEY, _WATCH_KEY, _WEIGHTS_KEY = _Transient(), _Transient(), _Transient()


def keep_no_conversion(G: Any) -> None:
    """Stop the dispatcher from caching its "conversion" of ``G``, which is just ``G``.

    It would go into G's pickle, and each hit would warn of stale weights, which we never keep.
    """
    if (cache := getattr(G, "__networkx_cache__", None)) is not None:
        cache.setdefault("backends", {})[_BackendName("planar_emulator")] = _Forgetful()


def read_cached(G: nx.Graph) -> IndexedGraph:
    """Read ``G``, or reuse the arrays and the embedding of an earlier call."""
    cache = _cache_of(G)
    if cache is None:
        return IndexedGraph(G)
    entry = cache.get(_KEY)
    # A method that fails midway, such as add_edges_from, leaves the cache uncleared.
    if entry is None or not entry.indexed.has_size_of(G):
        entry = cache[_KEY] = _Entry(G)
    return entry.indexed


def forget(G: nx.Graph) -> None:
    """Drop all that is kept for a graph that has changed unseen."""
    for key in (_KEY, _WATCH_KEY, _WEIGHTS_KEY):
        (_cache_of(G) or {}).pop(key, None)


def is_cached(G: nx.Graph) -> bool:
    return _KEY in (_cache_of(G) or ())


def promised(G: nx.Graph) -> dict[Any, Any] | None:
    """Return a place for what depends on G's weights, which lasts as long as ``cache_weights``."""
    cache, settings = _cache_of(G), nx.config.backends.planar_emulator
    if cache is None or not settings.cache_weights:
        (cache or {}).pop(_WEIGHTS_KEY, None)
        return None
    store = cache.get(_WEIGHTS_KEY)
    if store is None or store.size != len(G) or store.promise is not settings.promise:
        store = cache[_WEIGHTS_KEY] = _Store(len(G), settings.promise)
    return store.items


def watch(G: nx.Graph) -> Callable[[], bool]:
    """Return a quick test of whether a method has changed ``G``, or the graph under it, since."""
    cache = getattr(base_graph(G), "__networkx_cache__", None)
    if cache is None:
        return lambda: False
    token = cache.setdefault(_WATCH_KEY, _Transient())
    return lambda: cache.get(_WATCH_KEY) is not token


def _cache_of(G: nx.Graph) -> dict[Any, Any] | None:
    # A view is not told when the graph under it changes.
    if is_view(G) or not nx.config.cache_converted_graphs:
        return None
    return getattr(G, "__networkx_cache__", None)
