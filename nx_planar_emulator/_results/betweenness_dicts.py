"""Betweenness as dicts with NetworkX's keys, in NetworkX's order."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Adjacency, Floats, Ints, pair_keys
from .._inputs.edges import unknown_edge
from .._inputs.graphs import GraphInput
from .._inputs.nodes import Node


def edge_values(G: nx.Graph, graph: Adjacency, arcs: Floats) -> dict[tuple[Node, Node], float]:
    """Key the values of arcs by ``G.edges()``. ``graph`` is G's adjacency, loops included.

    An undirected edge gets the sum of its two arcs. ``G.edges()`` lists it at its earlier end.
    """
    if not G.is_directed():
        tail = graph.tails()
        forward = np.flatnonzero(tail < graph.head)
        backward = np.flatnonzero(tail > graph.head)
        forward = forward[pair_keys(tail[forward], graph.head[forward]).argsort()]
        backward = backward[pair_keys(graph.head[backward], tail[backward]).argsort()]
        arcs = arcs.copy()
        arcs[forward] += arcs[backward]
        arcs = arcs[tail <= graph.head]
    return dict(zip(dict.fromkeys(G.edges()), arcs.tolist(), strict=True))


def looked_up_edge_values(
    G: nx.Graph, graph: GraphInput, arcs: Floats
) -> dict[tuple[Node, Node], float]:
    """Key the values of the arcs of ``graph``, which may be in any order, by ``G.edges()``.

    An undirected edge gets the sum of its two arcs. A loop has no arc, and gets 0.
    """
    values = dict.fromkeys(G.edges(), 0.0)
    edges = [edge for edge in values if edge[0] != edge[1]]
    tail = graph.vertices([u for u, _ in edges])
    head = graph.vertices([v for _, v in edges])
    found = _values_between(graph.topology.arcs, arcs, tail, head)
    if not G.is_directed():
        found += _values_between(graph.topology.arcs, arcs, head, tail)
    values.update(zip(edges, found.tolist(), strict=True))
    return values


def entry_values(graph: Adjacency, arcs: Floats, directed: bool) -> dict[tuple[Node, Node], float]:
    """Key the values of a sparse array's arcs by row and column.

    Unless the array is ``directed``, the entry above the diagonal gets the sum of both arcs.
    """
    if directed:
        tail, head = graph.tails(), graph.head
    else:
        tail, head = graph.edges()
        arcs = _values_between(graph, arcs, tail, head) + _values_between(graph, arcs, head, tail)
    entries = zip(tail.tolist(), head.tolist(), strict=True)
    return dict(zip(entries, arcs.tolist(), strict=True))


def _values_between(graph: Adjacency, arcs: Floats, tail: Ints, head: Ints) -> Floats:
    """Return the value of the arc from each tail to its head. All these arcs must exist."""
    keys = pair_keys(graph.tails(), graph.head)
    order = keys.argsort()
    return arcs[order[keys[order].searchsorted(pair_keys(tail, head))]]


def with_edge_keys(
    G: nx.MultiGraph, values: Mapping[tuple[Node, Node], float], weight: Any
) -> dict[tuple[Node, Node, Any], float]:
    """Divide the value of each pair of nodes equally among the lightest of its parallel edges."""
    keyed_values = {}
    adjacency = G._adj
    for (u, v), value in values.items():
        parallel = adjacency[u][v]
        if len(parallel) == 1:
            keyed_values[u, v, next(iter(parallel))] = value
            continue
        lightest = _lightest_keys(u, v, parallel, weight)
        if not lightest and value > 0:
            raise unknown_edge(u, v)
        for key in parallel:
            keyed_values[u, v, key] = value / len(lightest) if key in lightest else 0.0
    return keyed_values


def _lightest_keys(u: Node, v: Node, parallel: Mapping[Any, Any], weight: Any) -> set[Any]:
    """Return the keys of the parallel edges that weigh as much alone as they all do together."""
    if not callable(weight):
        lengths = {key: data.get(weight, 1) for key, data in parallel.items()}
        least = min(lengths.values())
        return {key for key, length in lengths.items() if length == least}
    least = weight(u, v, parallel)
    keys = set()
    for key, data in parallel.items():
        with suppress(LookupError, TypeError, ValueError):  # the function may expect other keys
            if weight(u, v, {key: data}) == least:
                keys.add(key)
    return keys
