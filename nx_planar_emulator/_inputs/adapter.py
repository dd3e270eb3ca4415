"""The base class of the adapters, through which a call reads its graph and writes its result."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import filterfalse
from operator import is_
from typing import Any, NamedTuple

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Bools, Floats, Ints, mask_of
from .conversion import Lengths
from .edge_table import Arcs, EdgeTable, merge_passages
from .edges import Edge, Edges
from .exceptions import WeightError
from .limits import safe_from_overflow
from .node_table import NodeTable
from .nodes import Node, RowNumbers, inner_node_error, node_list
from .places.street_map import StreetMap


class Needs(NamedTuple):
    """What a call needs of the edges. An adapter knows this early, and reads all in one pass."""

    weight: Any = None  # the name of an attribute, a function, or None for hop counts
    carry: Sequence[Hashable] = ()  # the names of the attributes to add up along paths
    edges: bool = False  # whether the call asks for `GraphInput.edges`, which takes their keys

    def names(self) -> list[Hashable]:
        """List the attributes to read, each once."""
        is_named = self.weight is not None and not callable(self.weight)
        return list(dict.fromkeys([self.weight, *self.carry] if is_named else self.carry))


class GraphInput(ABC):
    """A graph with its weight. Making one does the quick checks; the rest is read on first need.

    It lives for one call, and only the calling thread uses it, so its lazy values need no lock.
    """

    members: Collection[Node]  # the nodes, in the user's order
    nodes: Sequence[Node]  # vertex -> its node
    is_directed: bool  # as the user sees it, even if every edge happens to have an opposite
    inner_nodes: set[Node] | None = None  # an emulator's nodes that are no terminals
    row_labels: Any = None  # the pandas index of a table's rows
    graph_attributes: Mapping[Any, Any] = {}
    node_attributes: Mapping[Node, Mapping[Any, Any]] | None = None  # None if it can have none
    name = "G"  # what errors call the graph

    def __init__(self, needs: Needs) -> None:
        self.needs = needs
        self.weight = needs.weight
        self._index: Mapping[Node, int] | None = None
        self._table: EdgeTable | None = None
        self._arcs: Arcs | None = None
        self._lengths: Lengths | None = None
        self._is_unknown: Bools | None = None  # as in `Edges`; it is set with the lengths

    # What each adapter must say.

    @abstractmethod
    def _read_table(self) -> EdgeTable:
        """Read the passages, with a column for each of the `Needs.names`."""

    @abstractmethod
    def _describe(self, passage: int, name: Hashable, value: Any) -> str:
        """Begin an error about this value of a passage, in the user's terms."""

    @abstractmethod
    def edge_numbers(self) -> Ints | None:
        """Return the edge of each passage, as its index in ``list(G.edges)``, if that is known."""

    @abstractmethod
    def values_by_edge(self, by_arc: Floats) -> dict[Edge, float]:
        """Share the value of each arc among its lightest edges, and add up those of each edge."""

    @abstractmethod
    def subgraph(self, arcs: Ints, terminals: Ints) -> Any:
        """Return a graph of the user's kind, with the terminals and the arcs' edges."""

    @abstractmethod
    def street_map(self) -> StreetMap:
        """Return the graph as a map, to attach points to, or raise why it is none."""

    # What an adapter may say otherwise.

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        """Return the vertex of each of these nodes, which `listed` has checked."""
        return np.fromiter(map(self.index.__getitem__, nodes), np.int32, len(nodes))

    def is_small(self, searches: int) -> bool:
        """Tell whether the `table` needs no kernel, and so many searches are faster without any."""
        return False

    def geometries(self) -> Mapping[Edge, Any]:
        """Return the attribute ``geometry`` by edge. OSMnx keeps a street's course in it."""
        return {}

    def _make_arcs(self) -> Arcs:
        return merge_passages(len(self.nodes), self.table, self.is_directed)

    def _read_lengths(self) -> Lengths:
        return self.table.columns[self.weight]

    # What all adapters share.

    def listed(self, nodes: Any, role: str = "terminal") -> list[Node]:
        """Check and list the nodes whose distances are wanted. ``role`` names them in errors.

        None means all nodes, or in an emulator all terminals.
        """
        inner = self.inner_nodes
        if nodes is None:
            return list(filterfalse(inner.__contains__, self.members) if inner else self.members)
        listed = node_list(self.members, nodes, role, self.name)
        if inner and not inner.isdisjoint(listed):
            raise inner_node_error(next(node for node in listed if node in inner))
        return listed

    def nodes_of(self, vertices: Ints) -> list[Node]:
        """Return the graph's own objects for these vertices: 1, say, where the user passed 1.0."""
        return list(map(self.nodes.__getitem__, vertices.tolist()))

    def node_table(self) -> NodeTable:
        """Return the nodes in the form that outlives the call."""
        order = None
        if not (isinstance(self.index, RowNumbers) or all(map(is_, self.members, self.nodes))):
            order = self.vertices(list(self.members))
        is_inner = None
        if self.inner_nodes is not None:
            is_inner = mask_of(len(self.nodes), self.vertices(list(self.inner_nodes)))
        return NodeTable(self.nodes, self.index, order, is_inner)

    @property
    def index(self) -> Mapping[Node, int]:
        """The vertex of each node."""
        if self._index is None:
            self._index = dict(zip(self.nodes, range(len(self.nodes)), strict=True))
        return self._index

    @property
    def table(self) -> EdgeTable:
        if self._table is None:
            self._table = self._read_table()
        return self._table

    @property
    def arcs(self) -> Arcs:
        if self._arcs is None:
            self._arcs = self._make_arcs()
        return self._arcs

    @property
    def topology(self) -> Topology:
        return self.arcs.topology

    def lengths(self) -> Lengths:
        """Return the length of each passage, or raise for the first one that is negative."""
        if self.weight is None:
            return Lengths(np.ones(len(self.table.tail)), is_integral=True)
        if self._lengths is None:
            lengths = self._read_lengths()
            if not lengths.values.min(initial=0) >= 0:  # NaN fails this too
                reason = "but a length must not be negative or NaN. To close an edge, give it inf."
                raise self._bad_value(self.weight, lengths, ~(lengths.values >= 0), reason)
            self._lengths = lengths
        return self._lengths

    def network(self) -> Network:
        """Return the arcs with their lengths, or raise if a distance would overflow."""
        if self.weight is None:
            return Network(self.topology)
        return safe_from_overflow(self.arcs.network(self.lengths()))

    def edges(self) -> Edges:
        """Return the passages with their keys and carried values. The `Needs` must ask for them."""
        carried = {name: self.table.columns[name] for name in self.needs.carry}
        for name, column in carried.items():
            with np.errstate(over="ignore"):
                is_too_large = abs(column.values) * len(self.nodes) == np.inf
            if is_too_large.any():
                raise self._bad_value(name, column, is_too_large, "which is too large to add up.")
        edges = Edges(self.arcs, self.table.keys, self.lengths(), carried, self._is_unknown)
        edges.require_known(bool(carried), self.nodes_of)
        return edges

    def _bad_value(self, name: Any, column: Lengths, is_bad: Bools, reason: str) -> WeightError:
        passage = int(is_bad.argmax())
        value = column.values.item(passage)
        shown = int(value) if column.is_integral and np.isfinite(value) else value
        return WeightError(f"{self._describe(passage, name, shown)}, {reason}")
