"""Copying some arcs of a graph into a new NetworkX graph or sparse array, like the user's input."""

from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints, distinct, joined, pair_keys
from .._graph.weighted import Links
from .._inputs.nodes import Node
from .._inputs.reading import base_graph
from .._runtime.memory import collector_paused


def networkx_subgraph(
    G: nx.Graph, nodes: Sequence[Node], terminals: Ints, arcs: Links, keys: Array | None
) -> nx.Graph:
    """Copy the terminals and the edges behind ``arcs``, with all their attributes, out of ``G``.

    ``nodes`` has the node of each vertex. In a multigraph, ``keys`` has the key of each of
    ``arcs``.
    """
    subgraph = G.__class__()
    subgraph.graph.update(G.graph)
    vertices = distinct(joined([terminals, arcs.tail, arcs.head]))
    kept_nodes = [nodes[vertex] for vertex in vertices.tolist()]
    tails = [nodes[vertex] for vertex in arcs.tail.tolist()]
    heads = [nodes[vertex] for vertex in arcs.head.tolist()]
    with collector_paused():
        subgraph.add_nodes_from((node, G._node[node]) for node in kept_nodes)
        if isinstance(G, nx.PlanarEmbedding):
            _copy_half_edges(G, subgraph, set(zip(tails, heads, strict=True)))
        elif keys is None:
            edges = zip(tails, heads, strict=True)
            subgraph.add_edges_from((u, v, G._adj[u][v]) for u, v in edges)
        else:
            subgraph.add_edges_from(_keyed_edges(G, tails, heads, keys))
    return subgraph


def _keyed_edges(
    G: nx.MultiGraph, tails: list[Node], heads: list[Node], keys: Array
) -> Iterator[tuple[Any, ...]]:
    """Yield ``(u, v, key, attributes)`` for each arc.

    A weight function may weigh parallel edges as a whole, and no key is known then. All those edges
    are kept, so that the function gives the same weight in the subgraph.
    """
    for u, v, known_key in zip(tails, heads, keys, strict=True):
        parallel_edges = G._adj[u][v]
        for key in parallel_edges if known_key is None else [known_key]:
            yield u, v, key, parallel_edges[key]


def _copy_half_edges(
    embedding: nx.PlanarEmbedding, subgraph: nx.PlanarEmbedding, arcs: set[tuple[Node, Node]]
) -> None:
    """Add both halves of each arc's edge, in their old clockwise order round each node."""
    rotations = {
        u: [v for v in _clockwise_neighbors(embedding, u) if (u, v) in arcs or (v, u) in arcs]
        for u in subgraph
    }
    subgraph.set_data(rotations)
    for u, v, attributes in subgraph.edges(data=True):
        for name, value in embedding[u][v].items():
            attributes.setdefault(name, value)  # keep the "cw" and "ccw" that set_data has made


def _clockwise_neighbors(embedding: nx.PlanarEmbedding, node: Node) -> Iterator[Node]:
    """Return a node's neighbours in clockwise order, including those that a view hides.

    A "cw" link may lead to a hidden neighbour, so the links are followed in the underlying graph.
    """
    return base_graph(embedding).neighbors_cw_order(node)


def sparse_subgraph(A: Any, arcs: Links) -> Any:
    """Return an array of the same shape and dtype, with only the entries that ``arcs`` stand for.

    The result is in the format of ``A`` if that is CSR, CSC or COO. Otherwise it is CSR, since some
    formats cannot tell a length of 0 from no edge.
    """
    entries = A.tocoo()
    is_kept = np.isin(pair_keys(entries.row, entries.col), pair_keys(arcs.tail, arcs.head))
    places = entries.row[is_kept], entries.col[is_kept]
    subgraph = type(entries)((entries.data[is_kept], places), shape=A.shape)
    return subgraph.asformat(A.format if A.format in ("csc", "coo") else "csr")
