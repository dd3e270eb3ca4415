"""Betweenness as dicts with NetworkX's keys, in NetworkX's order."""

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
