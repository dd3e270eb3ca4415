"""Distances in a small graph by NetworkX's own searches, which need no kernel to be loaded.

The lengths come from the same table as for the compiled methods, with the same errors, and the
distances get the same types. Only the last digits of floats may differ.
"""

import networkx as nx
import numpy as np

from .._inputs.adapter import GraphInput
from .._inputs.limits import require_exact
from .._inputs.nodes import Node
from .._inputs.overflow import LARGEST_DISTANCE
from .dicts import Distances


def interpreted_distances(graph: GraphInput, nodes: list[Node]) -> Distances:
    """Return the distances among distinct nodes."""
    lengths = graph.lengths()
    # The longest passages come first, so that a lighter parallel one replaces them.
    order = np.argsort(-lengths.values)
    order = order[lengths.values[order] < np.inf]
    ends = zip(graph.table.tail[order].tolist(), graph.table.head[order].tolist(), strict=True)
    length_of = dict(zip(ends, lengths.values[order].tolist(), strict=True))
    is_symmetric = all(length_of.get((v, u)) == length for (u, v), length in length_of.items())
    is_suspect = not (is_symmetric or graph.is_directed)
    if is_suspect or len(graph.nodes) * max(length_of.values(), default=0) > LARGEST_DISTANCE:
        graph.network()  # this loads kernels, to refuse one-way edges and distances that overflow

    simple = nx.empty_graph(len(graph.nodes), nx.DiGraph, backend="networkx")
    simple.add_edges_from((u, v, {"weight": length}) for (u, v), length in length_of.items())
    search = nx.single_source_dijkstra_path_length
    if graph.weight is None:
        search = nx.single_source_shortest_path_length
    terminals = graph.vertices(nodes).tolist()
    reached = {source: search(simple, source, backend="networkx") for source in terminals}

    distances: Distances = {}
    number_type = int if lengths.is_integral else float
    for source, found in reached.items():
        row = {target: found[target] for target in terminals if target in found}
        if lengths.is_integral:
            require_exact(max(row.values()))
        if is_symmetric:  # only rounding can make the way back differ, and the shorter sum counts
            row = {target: min(there, reached[target][source]) for target, there in row.items()}
        distances[graph.nodes[source]] = {graph.nodes[v]: number_type(d) for v, d in row.items()}
    return distances
