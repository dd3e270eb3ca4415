"""Distances in a small graph by NetworkX's own searches, which need no kernel to be loaded.

The weights come from the same reader as for the compiled methods, with the same errors, and
the distances get the same types. Only the last digits of floats may differ.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx

from .._inputs.conversion import Lengths
from .._inputs.nodes import Node
from .._inputs.overflow import may_overflow, require_finite_distances
from .._inputs.reading import IndexedGraph
from .._inputs.weights import WeightReader, require_exact
from .dicts import Distances


def interpreted_distances(G: nx.Graph, nodes: list[Node], weight: Any) -> Distances:
    """Return the distances among distinct nodes of ``G``."""
    node_in_graph = {node: node for node in G}  # G may hold 1 where the user passed 1.0
    terminals = [node_in_graph[node] for node in nodes]
    if weight is None:
        search = partial(nx.single_source_shortest_path_length, G, backend="networkx")
        return _among(terminals, search)

    reader = WeightReader(G, list(G._adj), list(G._adj.values()), weight)
    lengths = reader.lengths()
    reader.require_none_missing()
    _require_no_overflow(G, lengths, weight)
    arcs = ((u, v) for u, row in G._adj.items() for v in row)
    length_of = {
        arc: length
        for arc, length in zip(arcs, lengths.values.tolist(), strict=True)
        if length < math.inf
    }
    search = partial(
        nx.single_source_dijkstra_path_length,
        G,
        weight=lambda u, v, _: length_of.get((u, v)),
        backend="networkx",
    )
    distances = _among(terminals, search)

    # In a symmetric graph only rounding can make the way back differ. The shorter sum counts.
    is_symmetric = all(length_of.get((v, u)) == length for (u, v), length in length_of.items())
    for source, row in distances.items():
        if lengths.is_integral:
            require_exact(max(row.values()))
        for target, distance in row.items():
            if is_symmetric:
                distance = min(distance, distances[target][source])
            row[target] = int(distance) if lengths.is_integral else float(distance)
    return distances


def _among(terminals: list[Node], search: Callable[[Node], dict[Node, Any]]) -> Distances:
    """Search from each terminal, and keep its distances to the terminals, in their order."""
    distances: Distances = {}
    for source in terminals:
        reached = search(source)
        distances[source] = {target: reached[target] for target in terminals if target in reached}
    return distances


def _require_no_overflow(G: nx.Graph, lengths: Lengths, weight: Any) -> None:
    """Apply the compiled methods' test. It loads kernels, so ordinary lengths are spared it."""
    longest = float(lengths.values.max(initial=0, where=lengths.values < math.inf))
    if may_overflow(len(G) * longest):
        indexed = IndexedGraph(G)
        network = indexed.network_of(lengths, weight, indexed.topology)
        require_finite_distances(network, indexed.nodes)
