"""Reading the nodes and arcs of a NetworkX graph into arrays.

The dear part is to turn each neighbour into its vertex number, since hashing a node such as a tuple
is slow. There are three ways, and the first that applies is taken:

1. In an undirected graph, ``G[u][v]`` and ``G[v][u]`` are one dict. So the two entries of an edge
   can be matched by that dict's address, and each is the other's head. No node is hashed.
2. If the nodes are small natural numbers, an array maps them to their vertices.
3. Otherwise a dict does.

`weights` explains the words row and entry.
"""

from array import array
from collections.abc import Iterable, Iterator, Sequence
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
from .conversion import Lengths
from .exceptions import OneWayEdgeError
from .limits import check_size
from .nodes import Node
from .weights import WeightReader, has_plain_dicts

#: The rows that one NumPy call reads. NumPy does not look for Ctrl-C during a call.
_ROWS_AT_ONCE = 2**16
#: The size of the filter in `_find_addresses`. It is prime, because addresses are evenly spaced.
_FILTER_SIZE = 2**20 - 3


class IndexedGraph:
    """A graph's nodes, and its arcs as arrays. It holds no weights, so it can be cached.

    There is one arc for each entry of G's adjacency that is no self-loop. Nodes and neighbours keep
    NetworkX's order. For a view, that order can depend on the hash seed, so ``reproducibly`` takes
    the order of the graph under the view instead.

    >>> indexed = IndexedGraph(nx.DiGraph([("a", "a"), ("a", "b"), ("b", "a")]))
    >>> indexed.nodes, indexed.row_start.tolist(), indexed.entry_of_arc.tolist()
    (['a', 'b'], [0, 2, 3], [False, True, True])
    >>> indexed.topology.arcs.start.tolist(), indexed.topology.arcs.head.tolist()
    ([0, 1, 2], [1, 0])
    """

    nodes: list[Node]  # vertex -> its node
    row_start: Ints  # vertex -> its first entry
    entries: int  # the number of entries
    entry_of_arc: Array | slice  # an index that turns an array by entry into one by arc
    topology: Topology

    def __init__(self, G: nx.Graph, reproducibly: bool = False) -> None:
        check_size(len(G), 0)
        self._is_reordered = reproducibly and is_view(G)
        self.nodes = _nodes_in_base_order(G) if self._is_reordered else list(G._adj)
        self._index: dict[Node, int] | None = None
        self._row_address: Longs | None = None  # set if the entries were matched by address
        self._vertex_by_number: Ints | None = None  # set if the nodes were looked up in an array

        by_entry = self._read_entries(G)
        self.row_start = by_entry.start
        self.entries = len(by_entry.head)

        tail = by_entry.tails()
        is_loop = by_entry.head == tail
        if self._is_reordered:
            order = np.lexsort((by_entry.head, tail))
            self.entry_of_arc = order[~is_loop[order]]
        else:
            self.entry_of_arc = ~is_loop if is_loop.any() else slice(None)
        arcs = Adjacency(without_darts(by_entry, is_loop).start, by_entry.head[self.entry_of_arc])
        self.topology = Topology(arcs, G.is_directed())

    @property
    def index(self) -> dict[Node, int]:
        """The vertex of each node. Threads that race here build equal dicts, and each is whole."""
        if self._index is None:
            self._index = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        return self._index

    def has_size_of(self, G: nx.Graph) -> bool:
        """Tell whether ``G`` has as many nodes and entries as were read."""
        return len(G) == len(self.nodes) and count_entries(G) == self.entries

    def vertices(self, G: nx.Graph, nodes: Sequence[Node]) -> Ints:
        """Return the vertex of each of these nodes of ``G``."""
        if self._row_address is None or not nodes:
            return self._look_up(nodes, len(nodes))
        # Finding the nodes' rows by address saves hashing every node of G.
        wanted = _addresses(map(G._adj.__getitem__, nodes), len(nodes))
        return _find_addresses(wanted, self._row_address)

    def nodes_of(self, vertices: Ints) -> list[Node]:
        """Return G's own objects for these vertices: 1, say, where the user passed 1.0."""
        return list(map(self.nodes.__getitem__, vertices.tolist()))

    def weight_reader(self, G: nx.Graph, weight: Any) -> WeightReader:
        """Return a reader that gives one length for each entry here. ``weight`` is not None."""
        return WeightReader(G, self.nodes, self.rows(G), weight)

    def network_of(self, lengths: Lengths, weight: Any, topology: Topology) -> Network:
        """Put lengths from `weight_reader` on `topology`, or on the same arcs with an embedding."""
        if len(lengths.values) != self.entries:
            raise RuntimeError("G changed while it was being read.")
        # Where both directions share their attributes, only a function can tell them apart.
        is_symmetric = self._row_address is not None and not callable(weight)
        by_arc = lengths.values[self.entry_of_arc]
        return Network(topology, by_arc, lengths.is_integral, is_symmetric, lengths.precision)

    def network(self, G: nx.Graph, weight: Any, *, types: set[type] | None = None) -> Network:
        """Read the weights as they are now. As in NetworkX, a missing one is 1, with no warning.

        ``types`` receives the second result of `network_and_types`, which is the call to prefer.
        """
        if types is not None:
            network, found = self.network_and_types(G, weight)
            types.update(found)
            return network
        if weight is None:
            return Network(self.topology)
        return self.network_of(self.weight_reader(G, weight).lengths(), weight, self.topology)

    def network_and_types(self, G: nx.Graph, weight: Any) -> tuple[Network, set[type]]:
        """Return `network`, and the types of the weights that were read."""
        if weight is None:
            return Network(self.topology), set()
        lengths, types = self.weight_reader(G, weight).lengths_and_types()
        return self.network_of(lengths, weight, self.topology), types

    def rows(self, G: nx.Graph) -> list[Any]:
        """Return the row of each vertex."""
        if self._is_reordered:
            return list(map(G._adj.__getitem__, self.nodes))
        return list(G._adj.values())

    def _read_entries(self, G: nx.Graph) -> Adjacency:
        """Return the head of each entry, self-loops included, by the quickest way that applies."""
        rows = self.rows(G)
        is_plain = has_plain_dicts(G)
        if not is_plain:
            # A view's rows are slow even to count, and `iter` keeps `list` from counting them.
            rows = [list(iter(row)) for row in rows]
        start = row_starts(rows)

        if is_plain and not isinstance(G, nx.DiGraph):
            head = _match_by_address(self.nodes, rows, start)
            if head is not None:
                self._row_address = _addresses(rows, len(rows))
                return Adjacency(start, head)

        self._vertex_by_number = _vertex_by_number(self.nodes)
        by_entry = Adjacency(start, np.empty(start[-1], np.int32))
        for span, heads in _row_spans(start, by_entry.head):
            heads[:] = self._look_up(chain.from_iterable(rows[span]), len(heads))
        if not G.is_directed():
            _require_two_way(by_entry, self.nodes)
        return by_entry

    def _look_up(self, nodes: Iterable[Node], count: int) -> Ints:
        if self._vertex_by_number is not None:
            return self._vertex_by_number[np.fromiter(nodes, np.int64, count)]
        return np.fromiter(map(self.index.__getitem__, nodes), np.int32, count)


def count_entries(G: nx.Graph) -> int:
    """Count the neighbours of all nodes, without reading any."""
    return sum(map(len, G._adj.values()))


def is_view(G: nx.Graph) -> bool:
    """Tell whether ``G`` shows another graph, as a subgraph view does."""
    under = getattr(G, "_graph", None)
    return isinstance(under, nx.Graph) and under is not G and nx.is_frozen(G)


def base_graph(G: nx.Graph) -> nx.Graph:
    """Return the graph under all views."""
    while is_view(G):
        G = G._graph
    return G


def row_starts(rows: Sequence[Any]) -> Ints:
    """Return the first entry of each row, and after those the number of entries."""
    start = np.zeros(len(rows) + 1, np.int64)
    np.fromiter(map(len, rows), np.int64, len(rows)).cumsum(out=start[1:])
    check_size(len(rows), int(start[-1]))
    return ints(start)


def _nodes_in_base_order(view: nx.Graph) -> list[Node]:
    """List a view's nodes in the order of the graph under it, provided that this has them all."""
    nodes = [node for node in base_graph(view)._adj if node in view]
    return nodes if len(nodes) == len(view) else list(view._adj)


def _require_two_way(by_entry: Adjacency, nodes: list[Node]) -> None:
    ends = one_way_dart(by_entry)
    if ends is not None:
        u, v = (nodes[end] for end in ends)
        raise OneWayEdgeError(
            f"G is undirected and lists {v!r} as a neighbor of {u!r}, but not the reverse. If the "
            "edge is meant to be one-way, pass G.to_directed(). Otherwise make the filter or the "
            "code that built G treat both directions alike."
        )


def _vertex_by_number(nodes: list[Node]) -> Ints | None:
    """If all nodes are small natural numbers, return an array that holds the vertex of each."""
    try:
        numbers = np.frombuffer(array("I", nodes), np.uintc)  # type: ignore[type-var]
    except (TypeError, OverflowError):
        return None
    if set(map(type, nodes)) != {int} or numbers.max() > 4 * len(nodes):
        return None
    vertex = np.zeros(numbers.max() + 1, np.int32)
    vertex[numbers] = indices(len(nodes))
    return vertex


def _row_spans(start: Ints, by_entry: Array) -> Iterator[tuple[slice, Array]]:
    """Yield spans of rows, each with the part of ``by_entry`` that belongs to it."""
    for span in spans(len(start) - 1, _ROWS_AT_ONCE):
        yield span, by_entry[start[span.start] : start[span.stop]]


def _match_by_address(nodes: list[Node], rows: list[Any], start: Ints) -> Ints | None:
    """Return the head of each entry, found by pairing the two entries that hold the same dict.

    Return None unless ``G[u][v]`` and ``G[v][u]`` are one dict, which no other edge shares.
    """
    address = np.empty(start[-1], np.int64)
    for span, part in _row_spans(start, address):
        part[:] = _addresses(chain.from_iterable(map(dict.values, rows[span])), len(part))
    tail = np.repeat(indices(len(rows)), np.diff(start))
    head = heads_by_edge(tail, address)
    if head is None:
        return None
    # Only a self-loop may be left without a partner.
    is_unpaired = head == UNPAIRED
    unpaired = zip(tail[is_unpaired].tolist(), address[is_unpaired].tolist(), strict=True)
    for vertex, data_address in unpaired:
        if id(rows[vertex].get(nodes[vertex])) != data_address:
            return None
    head[is_unpaired] = tail[is_unpaired]
    return head


def _addresses(objects: Iterable[Any], count: int) -> Longs:
    """Return the ``id`` of each object. The bytes of an object array are just these."""
    pointers = np.fromiter(objects, object, count).tobytes()
    return np.frombuffer(pointers, np.intp).astype(np.int64)


def _find_addresses(wanted: Longs, addresses: Longs) -> Ints:
    """Return the index in ``addresses`` of each wanted one, all of which occur there.

    A filter by remainder first leaves few candidates, so that only those need to be sorted.
    """
    is_wanted_remainder = np.zeros(_FILTER_SIZE, np.bool_)
    is_wanted_remainder[wanted % _FILTER_SIZE] = True
    candidates = np.flatnonzero(is_wanted_remainder[addresses % _FILTER_SIZE])
    candidates = candidates[addresses[candidates].argsort()]
    return ints(candidates[addresses[candidates].searchsorted(wanted)])
