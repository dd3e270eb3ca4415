"""Choosing the adapter for what a user passes as the graph."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network
from .adapter import GraphInput, Needs
from .emulators import emulator_weight, inner_nodes, is_emulator, require_unspoiled
from .exceptions import WeightError, type_name
from .networkx_graphs.adapter import NetworkXInput
from .networkx_graphs.plain_reader import is_view
from .nodes import Node
from .sparse import SparseInput, is_sparse
from .tables.adapter import TableInput
from .tables.table_graph import TableGraph


def graph_input(
    G: Any,
    needs: Needs,
    embedding: nx.PlanarEmbedding | None = None,
    reproducibly: bool = False,
    *,
    directed: bool = True,
) -> GraphInput:
    """Check the arguments that describe a graph, and return the adapter that fits them.

    With ``reproducibly``, the numbering of a view does not depend on the hash seed. With
    ``directed=False``, each entry of a sparse array can be travelled both ways.
    """
    weight = needs.weight
    if not callable(weight) and not isinstance(weight, Hashable):
        raise TypeError(f"weight must be an attribute name or a function, not {type_name(weight)}.")
    if not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True or False, not {directed!r}.")
    if isinstance(G, nx.Graph):
        if G.is_directed() and not directed:
            raise nx.NetworkXError(
                "directed=False applies to a sparse array, but G is a directed NetworkX graph. To "
                "travel its edges both ways, do not call to_undirected, which may drop the shorter "
                "of two opposite edges. Pass this graph: U = nx.MultiGraph(); "
                "U.add_nodes_from(G.nodes(data=True)); U.add_edges_from(G.edges(data=True))."
            )
        if is_emulator(G):
            require_unspoiled(G)
            needs = needs._replace(weight=emulator_weight(G, weight))
        # A view of an embedding is a sound graph, but its links lead to nodes that it hides.
        if embedding is None and isinstance(G, nx.PlanarEmbedding) and not is_view(G):
            embedding = G
        graph = NetworkXInput(G, needs, embedding, reproducibly)
        graph.inner_nodes = inner_nodes(G) if is_emulator(G) else None
        graph.refuses_copies = not is_emulator(G)
        return graph
    if not (isinstance(G, TableGraph) or is_sparse(G)):
        raise TypeError(
            "G must be a NetworkX graph, a TableGraph or a SciPy sparse array, not "
            f"{type_name(G)}. For a table of edges, pass nxp.TableGraph(G, 'source', 'target')."
        )
    if embedding is not None:
        raise ValueError("embedding goes with a NetworkX graph, not a sparse array or a table.")
    if isinstance(G, TableGraph):
        return TableInput(G, needs, bool(directed))
    return SparseInput(G, needs, bool(directed))


def emulator_input(H: nx.Graph, terminals: Any) -> tuple[GraphInput, list[Node]]:
    """Return the adapter of the argument ``H``, and the chosen terminals, each once.

    Unlike `graph_input`, this takes ``H`` for an emulator even if a file has lost its attributes.
    """
    require_unspoiled(H)
    if terminals is None and len(H) and not any(mark for _, mark in H.nodes(data="terminal")):
        raise nx.NetworkXError("No node of H has terminal=True; pass the terminals.")
    graph = graph_input(H, Needs("weight"))
    graph.name = "H"
    graph.inner_nodes = inner_nodes(H)
    nodes = list(dict.fromkeys(graph.listed(terminals)))
    return graph, graph.nodes_of(graph.vertices(nodes))


def emulator_network(graph: GraphInput) -> Network:
    """Return the network of an `emulator_input`. Every arc must have a ``weight``."""
    is_missing = np.isnan(graph.table.columns["weight"].values)
    if is_missing.any():
        arc = graph.nodes_of(np.array([graph.table.tail, graph.table.head])[:, is_missing.argmax()])
        raise WeightError(f"Arc {tuple(arc)!r} of H has no weight, so H is no emulator.")
    network = graph.network()
    # An edge list loses the graph attributes, and it also turns the weight 3 into 3.0.
    if "method" not in graph.graph_attributes and not network.traits.rounds:
        network.traits = network.traits._replace(is_integral=True)
    return network
