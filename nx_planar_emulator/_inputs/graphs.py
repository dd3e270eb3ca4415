"""Choosing the adapter for what a user passes as the graph, which may be an emulator."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network
from .adapter import GraphInput, Needs
from .exceptions import WeightError, type_name
from .networkx_graphs.adapter import NetworkXInput
from .networkx_graphs.plain_reader import edge_data, is_view
from .nodes import Node
from .sparse import SparseInput, is_sparse
from .tables.adapter import TableInput
from .tables.table_graph import TableGraph

#: The graph attribute of an emulator that was built undirected.
TWO_WAY = "two_way"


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
        if _is_emulator(G):
            require_unspoiled(G)
            needs = needs._replace(weight=_emulator_weight(G, weight))
        # A view of an embedding is a sound graph, but its links lead to nodes that it hides.
        if embedding is None and isinstance(G, nx.PlanarEmbedding) and not is_view(G):
            embedding = G
        graph = NetworkXInput(G, needs, embedding, reproducibly)
        graph.inner_nodes = _inner_nodes(G) if _is_emulator(G) else None
        graph.refuses_copies = not _is_emulator(G)
        return graph
    if not (isinstance(G, TableGraph) or is_sparse(G)):
        raise TypeError(
            "G must be a NetworkX graph, a TableGraph or a SciPy sparse array, not "
            f"{type_name(G)}. For a table of edges, pass nxp.TableGraph(G, 'source', 'target'). "
            "For an adjacency matrix in which 0 is no edge, pass scipy.sparse.csr_array(G)."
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
    graph.inner_nodes = _inner_nodes(H)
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


def _is_emulator(G: Any) -> bool:
    """Tell from its graph attributes whether ``G`` is an emulator that this package has built."""
    if not isinstance(G, nx.Graph) or not isinstance(G.graph.get("method"), str):
        return False
    return G.graph["method"] == "monge" or G.graph.keys() >= {"n", "k", "planar"}


def require_unspoiled(H: nx.Graph) -> None:
    """Refuse an undirected emulator, unless it is known to have been built so."""
    if not isinstance(H, nx.Graph):
        raise TypeError(f"H must be a NetworkX graph, not {type_name(H)}.")
    if not H.is_directed() and TWO_WAY not in H.graph:
        raise nx.NetworkXError(
            "This emulator is undirected, but its arcs may hold in one direction only. Use it as "
            "it was built, or build it with create_using=nx.Graph. If it was built so, and a file "
            f"has lost its graph attributes, set H.graph[{TWO_WAY!r}] = True."
        )


def _inner_nodes(G: nx.Graph) -> set[Node]:
    """Return an emulator's nodes that are no terminals, or none if a file has lost the marks."""
    inner = {node for node, is_terminal in G.nodes(data="terminal") if not is_terminal}
    return inner if len(inner) < len(G) else set()


def _emulator_weight(H: nx.Graph, weight: Any) -> Any:
    """Return the weight to read from an emulator. A name must stand for its own lengths."""
    if weight is None:
        return "weight"
    if callable(weight) or weight == "weight":
        return weight
    try:
        # A file format may have turned the emulator's own lengths into strings.
        differs = any(float(data[weight]) != float(data["weight"]) for data in edge_data(H))
    except (KeyError, TypeError, ValueError, OverflowError):
        return weight  # a missing or bad weight gets its own message when it is read
    if differs:
        raise WeightError(
            f"G is an emulator, and lacks the routes that are shortest by {weight!r}. For those, "
            "use the original graph."
        )
    return weight
