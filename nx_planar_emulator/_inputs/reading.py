"""Reading a NetworkX graph into arrays."""

from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import (
    Adjacency,
    Array,
    Ints,
    Longs,
    indices,
    ints,
    one_way_dart,
    without_darts,
)
from .._graph.pairing import UNPAIRED, heads_by_edge
from .._runtime.workers import spans
from .edges import Edges, read_edges
from .exceptions import OneWayEdgeError
from .limits import check_size
from .nodes import Node
from .weights import has_plain_dicts, read_lengths


class IndexedGraph:
    """A graph's nodes, and its simple graph as arrays. Vertex ``i`` is ``nodes[i]``.

    Self-loops and parallel edges are dropped. Nodes and neighbours keep NetworkX's order. For a
    view that can depend on the hash seed; ``reproducibly`` takes the order of the graph under it.
    """

    def __init__(self, G: nx.Graph, reproducibly: bool = False) -> None:
        check_size(len(G), 0)
        self._is_reordered = reproducibly and is_view(G)
        self.nodes = _nodes_in_base_order(G) if self._is_reordered else list(G._adj)
        self._index: dict[Node, int] | None = None
        self._row_address: Longs | None = None

        rows, is_plain = self._rows(G), has_plain_dicts(G)
        if not is_plain:
            rows = [list(iter(row)) for row in rows]  # a view's rows are slow even to count
        start = row_starts(rows)
        self.row_start, self.entries = start, int(start[-1])  # of G's adjacency, with self-loops
        head = None
        if is_plain and not isinstance(G, nx.DiGraph):
            head = _read_shared_edges(self.nodes, rows, start)
        self._shares_edge_data = head is not None
        self._by_number = _numbering(self.nodes) if head is None else None
        if head is not None:
            self._row_address = _addresses(rows, len(rows))
        graph = self._read_neighbors(G, rows, start) if head is None else Adjacency(start, head)

        tail = graph.tails()
        loops = graph.head == tail
        self.entry_of_arc: Array | slice = ~loops if loops.any() else slice(None)
        if self._is_reordered:
            order = np.lexsort((graph.head, tail))
            self.entry_of_arc = order[~loops[order]]
        arcs = Adjacency(without_darts(graph, loops).start, graph.head[self.entry_of_arc])
        self.topology = Topology(arcs, G.is_directed())

    @property
    def index(self) -> dict[Node, int]:
        if self._index is None:
            self._index = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        return self._index

    def has_size_of(self, G: nx.Graph) -> bool:
        return (len(G), count_entries(G)) == (len(self.nodes), self.entries)

    def vertices(self, G: nx.Graph, nodes: Sequence[Node]) -> Ints:
        """Return the vertex of each of these nodes of ``G``."""
        if self._row_address is None or not nodes:
            return self._look_up(nodes, len(nodes))
        # Finding the nodes' rows by address saves hashing every node of G.
        wanted = _addresses(map(G._adj.__getitem__, nodes), len(nodes))
        buckets = 2**20 - 3
        is_likely = np.zeros(buckets, np.bool_)
        is_likely[wanted % buckets] = True
        likely = np.flatnonzero(is_likely[self._row_address % buckets])
        likely = likely[self._row_address[likely].argsort()]
        return ints(likely[self._row_address[likely].searchsorted(wanted)])

    def nodes_of(self, vertices: Ints) -> list[Node]:
        """Return G's own objects for these vertices: 1, say, where the user passed 1.0."""
        return list(map(self.nodes.__getitem__, vertices.tolist()))

    def network(
        self,
        G: nx.Graph,
        weight: Any,
        topology: Topology | None = None,
        types: set[type] | None = None,
        keys: list[Array] | None = None,
    ) -> Network:
        """Read the weights as they are now. ``topology`` may stand in for the own one.

        ``types`` and ``keys`` are as in `read_lengths`.
        """
        topology = topology or self.topology
        if weight is None:
            return Network(topology)
        lengths, is_integral = read_lengths(G, self.nodes, self._rows(G), weight, types, keys)
        if len(lengths) != self.entries:
            raise RuntimeError("G changed while it was being read.")
        is_symmetric = self._shares_edge_data and not callable(weight)
        return Network(topology, lengths[self.entry_of_arc], is_integral, is_symmetric)

    def network_and_edges(
        self, G: nx.Graph, weight: Any, carry: list[Hashable]
    ) -> tuple[Network, Edges]:
        parts: list[Array] = []
        network = self.network(G, weight, keys=parts)
        keys, rows = np.concatenate(parts) if parts else None, self._rows(G)
        edges = read_edges(G, self.nodes, rows, weight, carry, keys)
        return network, edges.select(self.entry_of_arc)

    def _look_up(self, nodes: Iterable[Node], count: int) -> Ints:
        if self._by_number is not None:
            return self._by_number[np.fromiter(nodes, np.int64, count)]
        return np.fromiter(map(self.index.__getitem__, nodes), np.int32, count)

    def _rows(self, G: nx.Graph) -> list[Any]:
        return list(map(G._adj.__getitem__, self.nodes) if self._is_reordered else G._adj.values())

    def _read_neighbors(self, G: nx.Graph, rows: list[Any], start: Ints) -> Adjacency:
        graph = Adjacency(start, np.empty(start[-1], np.int32))
        for span, darts in _in_spans(start, graph.head):
            darts[:] = self._look_up(chain.from_iterable(rows[span]), len(darts))
        if not G.is_directed() and (ends := one_way_dart(graph)):
            u, v = (self.nodes[end] for end in ends)
            raise OneWayEdgeError(f"G lists {v!r} as a neighbor of {u!r}, but not the reverse.")
        return graph


def count_entries(G: nx.Graph) -> int:
    """Count the neighbours of all nodes, without reading any."""
    return sum(map(len, G._adj.values()))


def is_view(G: nx.Graph) -> bool:
    under = getattr(G, "_graph", None)
    return isinstance(under, nx.Graph) and under is not G and nx.is_frozen(G)


def base_graph(G: nx.Graph) -> nx.Graph:
    """Return the graph under all views."""
    while is_view(G):
        G = G._graph
    return G


def _nodes_in_base_order(view: nx.Graph) -> list[Node]:
    nodes = [node for node in base_graph(view)._adj if node in view]
    return nodes if len(nodes) == len(view) else list(view._adj)


def row_starts(rows: Sequence[Any]) -> Ints:
    start = np.zeros(len(rows) + 1, np.int64)
    np.fromiter(map(len, rows), np.int64, len(rows)).cumsum(out=start[1:])
    check_size(len(rows), int(start[-1]))
    return ints(start)


def _numbering(nodes: list[Node]) -> Ints | None:
    """If all nodes are small natural numbers, return the vertex of each: it beats a dict."""
    try:
        numbers = np.frombuffer(array("I", nodes), np.uintc)  # type: ignore[type-var]
    except (TypeError, OverflowError):
        return None
    if set(map(type, nodes)) != {int} or numbers.max() > 4 * len(nodes):
        return None
    vertex = np.zeros(numbers.max() + 1, np.int32)
    vertex[numbers] = indices(len(nodes))
    return vertex


def _in_spans(start: Ints, by_dart: Array) -> Iterator[tuple[slice, Array]]:
    """Yield spans of vertices with their darts' entries. NumPy does not look for Ctrl-C either."""
    for span in spans(len(start) - 1, 2**16):
        yield span, by_dart[start[span.start] : start[span.stop]]


def _read_shared_edges(nodes: list[Node], rows: list[Any], start: Ints) -> Ints | None:
    """Match the two darts of an edge by the address of their data, and so hash no name.

    Return the heads, or None unless ``G[u][v]`` and ``G[v][u]`` are one dict, of that edge alone.
    """
    edge = np.empty(start[-1], np.int64)
    for span, darts in _in_spans(start, edge):
        darts[:] = _addresses(chain.from_iterable(map(dict.values, rows[span])), len(darts))
    tail = Adjacency(start, start).tails()
    head = heads_by_edge(tail, edge)
    if head is None:
        return None
    loops = head == UNPAIRED
    for vertex, address in zip(tail[loops].tolist(), edge[loops].tolist(), strict=True):
        if id(rows[vertex].get(nodes[vertex])) != address:
            return None
    head[loops] = tail[loops]
    return head


def _addresses(objects: Iterable[Any], count: int) -> Longs:
    """Return the ``id`` of each object: an object array holds just these."""
    return np.frombuffer(np.fromiter(objects, object, count).tobytes(), np.intp).astype(np.int64)
