"""Choosing the adapter for what a user passes as the graph, or saying how to convert that."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network
from .adapter import GraphInput, Needs
from .emulators import (
    emulator_weight,
    inner_nodes,
    is_emulator,
    require_numeric_weights,
    require_unspoiled,
)
from .exceptions import type_name
from .networkx_graphs.adapter import NetworkXInput
from .networkx_graphs.dicts import is_view
from .nodes import is_table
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
            raise _directed_graph(G, weight)
        if is_emulator(G):
            require_unspoiled(G)
            needs = needs._replace(weight=emulator_weight(G, weight))
        # A view of an embedding is a sound graph, but its links lead to nodes that it hides.
        if embedding is None and isinstance(G, nx.PlanarEmbedding) and not is_view(G):
            embedding = G
        graph = NetworkXInput(G, needs, embedding, reproducibly)
        graph.inner_nodes = inner_nodes(G)
        graph.refuses_copies = not is_emulator(G)
        return graph
    if not (isinstance(G, TableGraph) or is_sparse(G)):
        raise TypeError(
            "G must be a NetworkX graph, a TableGraph or a SciPy sparse array, not "
            f"{type_name(G)}.{_how_to_convert(G)}"
        )
    if embedding is not None:
        raise ValueError(
            "embedding goes with a NetworkX graph, not with a sparse array or a table."
        )
    if isinstance(G, TableGraph):
        return TableInput(G, needs, bool(directed))
    return SparseInput(G, needs, bool(directed))


def read_emulator(H: nx.Graph) -> tuple[GraphInput, Network]:
    """Read an emulator with its lengths. Every arc must have a ``weight``."""
    require_numeric_weights(H)
    graph = graph_input(H, Needs("weight"))
    network = graph.network()
    # An edge list loses the graph attributes, and it also turns the weight 3 into 3.0.
    if "method" not in H.graph and not network.traits.rounds:
        network.traits = network.traits._replace(is_integral=True)
    return graph, network


def _directed_graph(G: nx.Graph, weight: Any) -> nx.NetworkXError:
    """Make the error for a directed NetworkX graph with ``directed=False``."""
    message = (
        "directed=False applies to a sparse array, but G is a directed NetworkX graph. To travel "
        "its edges both ways, do not call to_undirected, which may drop the shorter of two "
        "opposite edges. Pass this graph: U = nx.MultiGraph(); "
        "U.add_nodes_from(G.nodes(data=True)); U.add_edges_from(G.edges(data=True))."
    )
    if callable(weight) and not G.is_multigraph():
        message += (
            " A weight function then gets all the parallel edges, and must return the least weight."
        )
    return nx.NetworkXError(message)


def _how_to_convert(G: Any) -> str:
    """Return advice for the types that are often passed as a graph, with a space before it."""
    if is_table(G):
        return (
            " For a table of edges, pass nxp.TableGraph(G, source='source', target='target'), with "
            "the names of your own two columns. If the edges run both ways, add directed=False."
        )
    if isinstance(G, list):
        return _how_to_convert_rows("G") + _how_to_convert_matrix(G)
    if not isinstance(G, np.ndarray) or G.ndim != 2:
        return ""
    height, width = G.shape
    advice = ""
    if height == width:
        advice += _how_to_convert_matrix(G)
    if width in (2, 3):
        advice += _how_to_convert_rows("G.tolist()")
    return advice + (
        " If it is a raster, with a cost for each cell, it is no adjacency matrix. Make one with "
        "skimage.graph.pixel_graph(G, mask=np.isfinite(G), connectivity=2, edge_function=lambda "
        "here, there, step: step * (here / 2 + there / 2))[0], and pass weight='weight'. Its nodes "
        "are the finite cells, row by row."
    )


def _how_to_convert_rows(rows: str) -> str:
    return (
        " If each row is an edge, make U = nx.MultiDiGraph(), or nx.MultiGraph() if they run both "
        f"ways. Then call U.add_edges_from({rows}) for rows (u, v), or "
        f"U.add_weighted_edges_from({rows}) for rows (u, v, weight)."
    )


def _how_to_convert_matrix(G: Any) -> str:
    advice = " If it is an adjacency matrix, whose entry [u, v] is the edge from node u to node v,"
    if isinstance(G, np.ma.MaskedArray):  # csr_array would read the values under the mask
        return advice + " call scipy.sparse.csgraph.csgraph_from_masked(G)."
    return advice + " or 0 for no edge, call scipy.sparse.csr_array(G)."
