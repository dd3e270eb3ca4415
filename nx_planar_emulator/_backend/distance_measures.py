"""Eccentricity and its extremes, the barycenter, and the harmonic diameter."""

import math
from itertools import compress
from typing import Any

import networkx as nx

from .._api.arguments import make_workers
from .._convert.cache import read_cached
from .._convert.nodes import Node
from .._distances.extremes import extreme_eccentricity
from .._distances.totals import Total
from .costs import passes, searches
from .dispatch import serves
from .engine import is_connected, refuse_one_way_edges, totals, whole
from .objections import Arguments, given, weighted

_int_weights = weighted(types=(int,))


def _require_connected(G: nx.Graph, usebounds: bool = False) -> None:
    if is_connected(G):
        return
    if usebounds is True:
        raise nx.NetworkXError("Cannot compute metric because graph is not connected.")
    raise nx.NetworkXError("Found infinite path length because the graph is not connected")


@serves(given("sp"), _int_weights, should_not=[searches("v")])
def eccentricity(G: nx.Graph, v: Any = None, sp: None = None, weight: Any = None) -> Any:
    refuse_one_way_edges(G)
    nodes = list(dict.fromkeys(G.nbunch_iter(v)))
    if not nodes:
        return {}
    _require_connected(G)
    found = dict(zip(nodes, whole(totals(G, Total.MAX, nodes)), strict=True))
    return found[v] if v in G else found


def _extreme(
    G: nx.Graph, usebounds: bool, *, largest: bool, find_all: bool
) -> tuple[int, list[Node]]:
    _require_connected(G, usebounds)
    indexed = read_cached(G)
    with make_workers(None) as workers:
        value, vertices = extreme_eccentricity(indexed.topology, largest, find_all, workers)
    nodes = indexed.labels(vertices)
    if usebounds is True and type(G).__iter__ is not nx.Graph.__iter__:
        nodes = list(filter(set(nodes).__contains__, G))
    return value, nodes


def _extreme_work(call: Arguments) -> str | None:
    """With bounds, NetworkX needs five to ten searches, each with a slow pass over the nodes."""
    return (passes(50) if call["usebounds"] is True else searches())(call)


def _tree(call: Arguments) -> str | None:
    """The test is one that NetworkX is about to repeat, so it stops at counting."""
    G = call["G"]
    if call["weight"] is None and sum(map(len, G._adj.values())) == 2 * len(G) - 2:
        return "NetworkX has a linear-time method for trees"
    return None


@serves(given("e"), _int_weights, should_not=[_extreme_work])
def diameter(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> int:
    return _extreme(G, usebounds, largest=True, find_all=False)[0]


@serves(given("e"), _int_weights, should_not=[_extreme_work])
def radius(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> int:
    return _extreme(G, usebounds, largest=False, find_all=False)[0]


@serves(given("e"), weighted(), should_not=[_extreme_work])
def periphery(
    G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None
) -> list[Node]:
    return _extreme(G, usebounds, largest=True, find_all=True)[1]


@serves(given("e"), weighted(), should_not=[_extreme_work, _tree])
def center(G: nx.Graph, e: None = None, usebounds: bool = False, weight: Any = None) -> list[Node]:
    return _extreme(G, usebounds, largest=False, find_all=True)[1]


@serves(given("attr", "sp"), weighted(), should_not=[searches()])
def barycenter(G: nx.Graph, weight: Any = None, attr: None = None, sp: None = None) -> list[Node]:
    if weight is None and hasattr(nx.tree, "centroid") and nx.is_tree(G):
        return nx.tree.centroid(G, backend="networkx")  # linear, and in an order of its own
    if not is_connected(G):
        raise nx.NetworkXNoPath(
            f"Input graph {G} is disconnected, so every induced subgraph "
            "has infinite barycentricity."
        )
    nodes = list(G)
    sums = totals(G, Total.SUM, nodes)
    return list(compress(nodes, sums == sums.min()))


@serves(given("sp"), weighted(), should_not=[searches(saved=4)])
def harmonic_diameter(G: nx.Graph, sp: None = None, *, weight: Any = None) -> float:
    if reciprocals := math.fsum(totals(G, Total.RECIPROCALS)):
        return len(G) * (len(G) - 1) / reciprocals
    return math.inf if len(G) > 1 else math.nan
