"""Keeping a graph's arrays in NetworkX's cache, which every mutating method clears."""

from collections.abc import Callable
from typing import Any

import networkx as nx

from .reading import IndexedGraph, base_graph, count_entries, is_view


class _Transient:
    """Is stored and deep-copied as "", which any format can load without this package."""

    def __reduce__(self) -> tuple[Any, ...]:
        return str, ()


class _Entry(_Transient):
    def __init__(self, G: nx.Graph) -> None:
        self.indexed = IndexedGraph(G)

    def describes(self, G: nx.Graph) -> bool:
        sizes = len(G), count_entries(G)
        return sizes == (len(self.indexed.nodes), self.indexed.entries)


class _Store(_Transient):
    def __init__(self, size: int) -> None:
        self.size, self.items = size, dict[Any, Any]()


_KEY, _WATCH_KEY, _WEIGHTS_KEY = _Transient(), _Transient(), _Transient()


def read_cached(G: nx.Graph) -> IndexedGraph:
    """Read ``G``, or reuse the arrays and the embedding of an earlier call."""
    cache = _cache_of(G)
    if cache is None:
        return IndexedGraph(G)
    entry = cache.get(_KEY)
    # A method that fails midway, such as add_edges_from, leaves the cache uncleared.
    if entry is None or not entry.describes(G):
        entry = cache[_KEY] = _Entry(G)
    return entry.indexed


def is_cached(G: nx.Graph) -> bool:
    return _KEY in (_cache_of(G) or ())


def consented(G: nx.Graph, has_consent: bool) -> dict[Any, Any] | None:
    """Return a place for what depends on G's weights, if any can be had. Else empty it."""
    cache = _cache_of(G)
    if cache is None or not has_consent:
        (cache or {}).pop(_WEIGHTS_KEY, None)
        return None
    store = cache.get(_WEIGHTS_KEY)
    if store is None or store.size != len(G):
        store = cache[_WEIGHTS_KEY] = _Store(len(G))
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
