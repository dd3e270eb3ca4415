"""Betweenness as dicts with NetworkX's keys, in NetworkX's order."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Adjacency, Floats, pair_keys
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
        lengths = {key: data.get(weight, 1) for key, data in parallel.items()}
        least = min(lengths.values())
        lightest = {key for key, length in lengths.items() if length == least}
        for key in parallel:
            keyed_values[u, v, key] = value / len(lightest) if key in lightest else 0.0
    return keyed_values
