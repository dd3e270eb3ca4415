"""Reading a NetworkX graph into arrays."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Graph, Ints, Longs, ints, one_way_dart, without_darts
from .._graph.pairing import UNPAIRED, heads_by_edge
from .._planar.topology import Topology
from .._runtime.workers import spans
from .limits import check_size
from .nodes import Node


class OneWayEdgeError(nx.NetworkXError):
    """A filter or a broken embedding shows an edge from one end only."""


class IndexedGraph:
    """A graph's nodes, and its simple graph as arrays. Vertex ``i`` is ``nodes[i]``.

    Nodes and neighbours keep NetworkX's order. Self-loops and parallel edges are dropped.
    """

    def __init__(self, G: nx.Graph, nodes: list[Node] | None = None) -> None:
        check_size(len(G), 0)
        adjacency = G._adj
        self.nodes = list(adjacency) if nodes is None else nodes
        rows = list(adjacency.values() if nodes is None else map(adjacency.__getitem__, nodes))
        self._index: dict[Node, int] | None = None
        self._row_address: Longs | None = None

        shares_edge_data = _shares_edge_data(G)
        if not shares_edge_data:
            rows = [list(iter(row)) for row in rows]  # a view's rows are slow even to count
        start = row_starts(rows)
        self.entries = int(start[-1])  # in G's adjacency, self-loops included
        graph = _read_shared_edges(self.nodes, rows, start) if shares_edge_data else None
        if graph is None:
            graph = self._read_neighbors(rows, start)
        else:
            self._row_address = _addresses(rows, len(rows))
        self.topology = Topology(graph)

    @property
    def index(self) -> dict[Node, int]:
        if self._index is None:
            self._index = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        return self._index

    def vertices(self, G: nx.Graph, nodes: Sequence[Node]) -> Ints:
        """Return the vertex of each of these nodes of ``G``."""
        if self._row_address is None or not nodes:
            return np.fromiter(map(self.index.__getitem__, nodes), np.int32, len(nodes))
        # Finding the nodes' rows by address saves hashing every node of G.
        wanted = _addresses(map(G._adj.__getitem__, nodes), len(nodes))
        buckets = 2**20 - 3
        is_likely = np.zeros(buckets, np.bool_)
        is_likely[wanted % buckets] = True
        likely = np.flatnonzero(is_likely[self._row_address % buckets])
        likely = likely[self._row_address[likely].argsort()]
        return ints(likely[self._row_address[likely].searchsorted(wanted)])

    def labels(self, vertices: Ints) -> list[Node]:
        """Return G's own objects for these vertices: 1, say, where the user passed 1.0."""
        return list(map(self.nodes.__getitem__, vertices.tolist()))

    def _read_neighbors(self, rows: list[Any], start: Ints) -> Graph:
        heads = map(self.index.__getitem__, chain.from_iterable(rows))
        graph = Graph(start, np.fromiter(heads, np.int32, start[-1]))
        if ends := one_way_dart(graph):
            u, v = (self.nodes[end] for end in ends)
            raise OneWayEdgeError(f"G lists {v!r} as a neighbor of {u!r}, but not the reverse.")
        return without_darts(graph, graph.head == graph.tails())


def is_view(G: nx.Graph) -> bool:
    under = getattr(G, "_graph", None)
    return isinstance(under, nx.Graph) and under is not G and nx.is_frozen(G)


def base_graph(G: nx.Graph) -> nx.Graph:
    """Return the graph under all views."""
    while is_view(G):
        G = G._graph
    return G


def read_reproducibly(view: nx.Graph) -> IndexedGraph:
    """Read a view in the order of the graph under it. Its own can depend on the hash seed."""
    nodes = [node for node in base_graph(view)._adj if node in view]
    indexed = IndexedGraph(view, nodes if len(nodes) == len(view) else None)
    graph = indexed.topology.graph
    indexed.topology = Topology(
        graph._replace(head=graph.head[np.lexsort((graph.head, graph.tails()))])
    )
    return indexed


def row_starts(rows: Sequence[Any]) -> Ints:
    start = np.zeros(len(rows) + 1, np.int64)
    np.fromiter(map(len, rows), np.int64, len(rows)).cumsum(out=start[1:])
    check_size(len(rows), int(start[-1]))
    return ints(start)


def _shares_edge_data(G: nx.Graph) -> bool:
    """Tell whether ``G[u][v]`` and ``G[v][u]`` are one plain dict, which no other edge has."""
    factories = ["adjlist_inner_dict_factory", "edge_attr_dict_factory", "edge_key_dict_factory"]
    return (
        type(G._adj) is dict
        and not isinstance(G, nx.DiGraph)
        and all(getattr(G, factory, dict) is dict for factory in factories)
    )


def _read_shared_edges(nodes: list[Node], rows: list[Any], start: Ints) -> Graph | None:
    """Match the two darts of an edge by the address of their data, and so hash no label."""
    edge = np.empty(start[-1], np.int64)
    for span in spans(len(rows), 2**16):  # NumPy does not look for Ctrl-C either
        darts = edge[start[span.start] : start[span.stop]]
        darts[:] = _addresses(chain.from_iterable(map(dict.values, rows[span])), len(darts))
    tail = Graph(start, start).tails()
    head = heads_by_edge(tail, edge)
    if head is None:
        return None
    loops = head == UNPAIRED
    for vertex, address in zip(tail[loops].tolist(), edge[loops].tolist(), strict=True):
        if id(rows[vertex].get(nodes[vertex])) != address:
            return None
    return without_darts(Graph(start, head), loops)


def _addresses(objects: Iterable[Any], count: int) -> Longs:
    """Return the ``id`` of each object: an object array holds just these."""
    return np.frombuffer(np.fromiter(objects, object, count).tobytes(), np.intp).astype(np.int64)
