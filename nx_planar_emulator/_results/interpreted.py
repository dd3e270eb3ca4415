"""Distances in a small graph by NetworkX's own searches, which need no kernel to be loaded."""

import math
from typing import Any

import networkx as nx

from .._inputs.nodes import Node
from .._inputs.weights import read_lengths, require_exact
from .dicts import Distances


def interpreted_distances(G: nx.Graph, nodes: list[Node], weight: Any) -> Distances:
    """Answer as the compiled methods do, with the same checks, types and symmetry."""
    own = {node: node for node in G}
    names = [own[node] for node in nodes]
    if weight is None:
        return _among(names, nx.single_source_shortest_path_length, G)

    lengths, is_integral = read_lengths(G, list(G._adj), list(G._adj.values()), weight)
    arcs = ((u, v) for u, row in G._adj.items() for v in row)
    length = {arc: x for arc, x in zip(arcs, lengths.tolist(), strict=True) if x < math.inf}
    search = nx.single_source_dijkstra_path_length
    result = _among(names, search, G, weight=lambda u, v, _: length.get((u, v)))
    is_symmetric = all(length.get((v, u)) == x for (u, v), x in length.items())
    for source, row in result.items():
        if is_integral:
            require_exact(max(row.values()))
        for target, distance in row.items():
            if is_symmetric:
                distance = min(distance, result[target][source])
            row[target] = int(distance) if is_integral else float(distance)
    return result


def _among(names: list[Node], search: Any, G: nx.Graph, **options: Any) -> Distances:
    result: Distances = {}
    for source in names:
        reached = search(G, source, backend="networkx", **options)
        result[source] = {node: reached[node] for node in names if node in reached}
    return result
