"""Copying a part of a NetworkX graph into a new graph of the same class."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Ints, distinct, ints, joined, pair_ends, pair_keys
from ..._runtime.memory import collector_paused
from ..edges import Edges
from ..nodes import Node
from .dicts import base_graph


def copy_subgraph(
    G: nx.Graph, nodes: Sequence[Node], edges: Edges, arcs: Ints, terminals: Ints
) -> nx.Graph:
    """Copy the terminals and the edges that ``arcs`` take. ``nodes`` goes by vertex."""
    passages = edges.taken[arcs]
    if edges.is_unknown is not None:
        # Where a function weighs parallel edges only together, it needs all of them in the copy.
        unknown_arcs = arcs[edges.is_unknown[passages]]
        parallel = np.flatnonzero(np.isin(edges.arcs.of_passage, unknown_arcs))
        passages = joined([passages, ints(parallel)])
    tail, head = (end[passages] for end in edges.arcs.ends())
    if not (G.is_directed() or G.is_multigraph()):  # the two arcs of an edge need only one copy
        tail, head = pair_ends(distinct(pair_keys(np.minimum(tail, head), np.maximum(tail, head))))
    parts = [[nodes[vertex] for vertex in end.tolist()] for end in (tail, head)]
    kept_nodes = [nodes[vertex] for vertex in distinct(joined([terminals, tail, head])).tolist()]

    subgraph = G.__class__()
    subgraph.graph.update(G.graph)
    with collector_paused():
        subgraph.add_nodes_from((node, G._node[node]) for node in kept_nodes)
        if isinstance(G, nx.PlanarEmbedding):
            _copy_half_edges(G, subgraph, set(zip(*parts, strict=True)))
        elif edges.keys is None:
            subgraph.add_edges_from((u, v, G._adj[u][v]) for u, v in zip(*parts, strict=True))
        else:
            keyed = zip(*parts, edges.keys[passages], strict=True)
            subgraph.add_edges_from((u, v, key, G._adj[u][v][key]) for u, v, key in keyed)
    return subgraph


def _copy_half_edges(
    embedding: nx.PlanarEmbedding, subgraph: nx.PlanarEmbedding, arcs: set[tuple[Any, ...]]
) -> None:
    """Add both halves of each arc's edge, in their old clockwise order round each node."""
    # A "cw" link may lead to a neighbour that a view hides, so the links are followed under it.
    clockwise = base_graph(embedding).neighbors_cw_order
    rotations = {u: [v for v in clockwise(u) if (u, v) in arcs or (v, u) in arcs] for u in subgraph}
    subgraph.set_data(rotations)
    for u, v, attributes in subgraph.edges(data=True):
        for name, value in embedding[u][v].items():
            attributes.setdefault(name, value)  # keep the "cw" and "ccw" that set_data has made
