"""The one way in which our own functions take a graph, be it a graph, a table or a sparse array.

Input that can mean two things is refused here, and so are lengths that overflow. The backend must
answer just as NetworkX does, so it bypasses this module and asks `IndexedGraph`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Ints, ints
from .cache import read_cached
from .conversion import Lengths
from .edge_reading import EdgeReader
from .edges import Edges
from .embeddings import topology_of
from .emulators import (
    emulator_weight,
    inner_node_error,
    inner_nodes,
    is_emulator,
    require_numeric_weights,
)
from .exceptions import WeightError, type_name
from .limits import check_size
from .nodes import Node, RowNumbers, is_table, node_list
from .overflow import safe_from_overflow
from .reading import IndexedGraph, is_view
from .sparse import (
    check_sparse,
    is_sparse,
    list_stored_edges,
    read_sparse,
    require_only_ones,
)
from .tables.table_graph import TableContents, TableGraph, contents_of
from .weights import WeightReader, check_weight, require_attribute


class GraphInput(ABC):
    """A graph with its weight. Making one does the quick checks; the rest is read on first need.

    It lives for one call, and only the calling thread uses it, so its lazy values need no lock.
    """

    members: Collection[Node]  # the nodes, in the user's order
    weight: Any  # the user's argument, or for an emulator its default
    inner_nodes: set[Node] | None = None  # an emulator's nodes that are no terminals

    def listed(self, nodes: Any, role: str = "terminal") -> list[Node]:
        """Check and list the nodes whose distances are wanted. ``role`` names them in errors.

        None means all nodes, or in an emulator all terminals.
        """
        listed = list(self.members) if nodes is None else node_list(self.members, nodes, role)
        if not self.inner_nodes:
            return listed
        if nodes is None:
            return [node for node in listed if node not in self.inner_nodes]
        for node in listed:
            if node in self.inner_nodes:
                raise inner_node_error(node)
        return listed

    def nodes_of(self, vertices: Ints) -> list[Node]:
        """Return the graph's own objects for these vertices."""
        return list(map(self.nodes.__getitem__, vertices.tolist()))

    @property
    @abstractmethod
    def nodes(self) -> Sequence[Node]:
        """The node of each vertex."""

    @property
    @abstractmethod
    def index(self) -> Mapping[Node, int]:
        """The vertex of each node."""

    @property
    @abstractmethod
    def topology(self) -> Topology:
        """The arcs without their lengths. They may come from the cache."""

    @abstractmethod
    def network(self) -> Network:
        """Read the edge lengths. Those that users can edit in place are never cached."""

    @abstractmethod
    def network_and_edges(self, carry: list[Hashable]) -> tuple[Network, Edges]:
        """Read the edge lengths, and also the edges, with the attributes named in ``carry``."""

    @abstractmethod
    def vertices(self, nodes: Sequence[Node]) -> Ints:
        """Return the vertex of each of these nodes, which `listed` has checked."""


def graph_input(
    G: Any,
    weight: Any,
    embedding: nx.PlanarEmbedding | None = None,
    reproducibly: bool = False,
    *,
    directed: bool = True,
) -> GraphInput:
    """Check the arguments that describe a graph, and return the reader that fits them.

    With ``reproducibly``, the numbering of a view does not depend on the hash seed. With
    ``directed=False``, each entry of a sparse array can be travelled both ways.
    """
    check_weight(weight)
    if not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True or False, not {directed!r}.")
    if isinstance(G, nx.Graph):
        if G.is_directed() and not directed:
            raise _directed_graph(G, weight)
        return _NetworkXInput(G, weight, embedding, reproducibly)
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
        return _TableInput(contents_of(G), weight, bool(directed))
    return _SparseInput(G, weight, bool(directed))


def read_emulator(H: nx.DiGraph) -> tuple[GraphInput, Network]:
    """Read an emulator with its lengths. Every arc must have a ``weight``."""
    require_numeric_weights(H)
    graph = graph_input(H, "weight")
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


class _NetworkXInput(GraphInput):
    def __init__(
        self, G: nx.Graph, weight: Any, embedding: nx.PlanarEmbedding | None, reproducibly: bool
    ) -> None:
        check_size(len(G), 0)
        if is_emulator(G):
            weight = emulator_weight(G, weight)
            self.inner_nodes = inner_nodes(G)
        require_attribute(G, weight)
        self.members = G
        self.weight = weight
        self._G = G
        self._embedding = embedding
        self._is_reordered = reproducibly and is_view(G)
        self._read_graph: IndexedGraph | None = None
        self._topology: Topology | None = None

    @property
    def _indexed(self) -> IndexedGraph:
        if self._read_graph is None:
            if self._is_reordered:
                self._read_graph = IndexedGraph(self._G, reproducibly=True)
            else:
                self._read_graph = read_cached(self._G)
        return self._read_graph

    @property
    def nodes(self) -> Sequence[Node]:
        return self._indexed.nodes

    @property
    def index(self) -> Mapping[Node, int]:
        return self._indexed.index

    @property
    def topology(self) -> Topology:
        if self._topology is None:
            self._topology = topology_of(self._G, self._indexed, self._embedding)
        return self._topology

    def network(self) -> Network:
        topology = self.topology
        if self.weight is None:
            return Network(topology)
        reader = self._indexed.weight_reader(self._G, self.weight)
        return self._checked_network(reader, reader.lengths(), topology)

    def network_and_edges(self, carry: list[Hashable]) -> tuple[Network, Edges]:
        if not self._G.is_multigraph():
            network = self.network()
            return network, EdgeReader(self._G, self._indexed, carry).simple_edges()

        topology = self.topology
        if self.weight is None:
            edge_reader = EdgeReader(self._G, self._indexed, carry)
            hops = np.ones(self._indexed.entries)
            edges = edge_reader.multigraph_edges(edge_reader.bundles_of_hops(), hops)
            return Network(topology), edges

        reader = self._indexed.weight_reader(self._G, self.weight)
        if callable(self.weight):
            lengths = reader.lengths()
            bundles = None
        else:
            lengths, bundles = reader.lengths_and_bundles()
        network = self._checked_network(reader, lengths, topology)
        edge_reader = EdgeReader(self._G, self._indexed, carry)
        if bundles is None:
            bundles = edge_reader.bundles_by_function(self.weight, lengths.values)
        return network, edge_reader.multigraph_edges(bundles, lengths.values)

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        return self._indexed.vertices(self._G, nodes)

    def _checked_network(
        self, reader: WeightReader, lengths: Lengths, topology: Topology
    ) -> Network:
        reader.require_none_missing()
        network = self._indexed.network_of(lengths, self.weight, topology)
        return safe_from_overflow(network, self.nodes)


class _TableInput(GraphInput):
    def __init__(self, contents: TableContents, weight: Any, directed: bool) -> None:
        if contents.rows.is_directed and not directed:
            raise nx.NetworkXError(
                "directed=False applies to a sparse array, but G is a directed TableGraph. To "
                "travel its rows both ways, pass directed=False to TableGraph itself."
            )
        if callable(weight):
            raise WeightError(
                "G is a TableGraph, so weight must name a column, and cannot be a function. Add "
                "the lengths to the table as a column."
            )
        self.members = contents.index()
        self.weight = weight
        self._contents = contents

    @property
    def nodes(self) -> Sequence[Node]:
        return self._contents.nodes

    @property
    def index(self) -> Mapping[Node, int]:
        return self._contents.index()

    @property
    def topology(self) -> Topology:
        return self._contents.arcs().topology

    def network(self) -> Network:
        return self._contents.arcs().network(self.weight)

    def network_and_edges(self, carry: list[Hashable]) -> tuple[Network, Edges]:
        return self.network(), self._contents.arcs().edges(self.weight, carry)

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        return np.fromiter(map(self.index.__getitem__, nodes), np.int32, len(nodes))


class _SparseInput(GraphInput):
    def __init__(self, A: Any, weight: Any, directed: bool) -> None:
        check_sparse(A)
        if weight not in (None, "weight"):
            raise WeightError(
                f"A sparse array has no weight={weight!r}. Pass weight='weight' to take its values "
                "as lengths, or None to count edges."
            )
        self._index = RowNumbers(A.shape[0])
        self.members = self._index
        self.weight = weight
        self._A = A
        self._directed = directed
        self._network: Network | None = None

    @property
    def _unchecked_network(self) -> Network:
        if self._network is None:
            self._network = read_sparse(self._A, self._directed, self.weight is not None)
        return self._network

    @property
    def nodes(self) -> Sequence[Node]:
        return range(len(self._index))

    @property
    def index(self) -> Mapping[Node, int]:
        return self._index

    @property
    def topology(self) -> Topology:
        return self._unchecked_network.topology

    def network(self) -> Network:
        network = self._unchecked_network
        # This is checked here, because values mean nothing to a caller that only draws G.
        if self.weight is None:
            require_only_ones(self._A)
        return safe_from_overflow(network, self.nodes)

    def network_and_edges(self, carry: list[Hashable]) -> tuple[Network, Edges]:
        if carry:
            raise WeightError(
                f"A sparse array has no attribute {carry[0]!r} to carry. Pass a NetworkX graph, "
                "or index another array by the pairs of edge_path."
            )
        network = self.network()
        entries = self._A.tocoo()
        edge_list = list_stored_edges(
            ints(entries.row), ints(entries.col), network.topology, self._directed
        )
        return network, Edges(keys=None, carried={}, edge_list=edge_list)

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        return ints(nodes)
