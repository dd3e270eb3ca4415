"""A graph as a map, and the changes to it that attach some points.

Here an edge is its index in ``G.edges``. A *cut* is a new node on an edge, and cuts divide the edge
into *pieces*. A *connector* is a two-way edge from a point to its place on an edge.
"""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from itertools import count, filterfalse, islice
from typing import Any, NamedTuple

from ..._graph.arrays import Array, Bools, Floats, Ints
from ..edges import Edge
from ..nodes import Node, unused_prefix

#: These attributes are always split, since routes commonly add them up.
USUAL_LENGTHS = ("length", "travel_time", "weight")
#: New integer nodes count on from the largest one, unless that is beyond this.
_LARGE_NODE = 2**62


class Pieces(NamedTuple):
    """The pieces of the edges that are cut. Those of one edge run from its tail to its head."""

    edge: Ints  # piece -> the edge that it is a part of, in rising order
    tail: Ints  # piece -> its first vertex
    head: Ints
    values: dict[Hashable, Floats]  # an attribute that is split -> the share of each piece, or NaN
    lines: Array  # piece -> its LineString from tail to head, or None if it needs none
    is_turned: Bools  # piece -> whether its edge's own geometry runs from the head to the tail


class Connectors(NamedTuple):
    point: Ints  # connector -> the vertex at the point
    place: Ints  # connector -> the vertex at the point's place on an edge
    edge: Ints  # connector -> that edge
    values: dict[Hashable, Floats]  # the name of an attribute -> its value on each connector


class Changes(NamedTuple):
    """The vertices after the graph's own are the cuts, and then the points of the connectors."""

    new_xy: Floats  # new vertex -> its coordinates
    cut_edge: Ints  # cut -> one of the edges that it lies on
    cut_fraction: Floats  # cut -> how far along that edge it lies, from 0 to 1
    pieces: Pieces
    connectors: Connectors


class StreetMap(ABC):
    """The edges of a graph, with their places on the map."""

    nodes: Sequence[Node]  # vertex -> its node
    node_xy: Floats  # vertex -> its coordinates
    tail: Ints  # edge -> its first vertex
    head: Ints
    is_two_way: Bools  # edge -> whether it can be travelled from its head to its tail too
    is_connector: Bools
    curves: (
        Array  # edge -> its LineString, which may start at either end, or None if it is straight
    )
    crs: Any  # as the user has given it, or None
    split_before: Iterable[Hashable]  # the attributes that earlier calls have split
    needs_all_lines: bool  # whether even the piece of a straight edge needs a LineString
    how_to_set_crs: str  # an example, for errors

    @abstractmethod
    def named(self, edges: Ints) -> list[Edge]:
        """Return these edges as ``G.edges`` names them."""

    @abstractmethod
    def earlier_names(self) -> Iterable[tuple[int, Edge]]:
        """Yield each piece from an earlier call, with the name of an edge that it came from.

        The parts of that name are strings, since a file may have changed the type of the nodes.
        """

    def rows_of(self, edges: Any) -> Bools | None:
        """If the argument ``edges`` picks rows of a table, and names no edges, mark their edges."""
        return None

    @abstractmethod
    def numbers(self, name: Hashable, is_required: bool) -> Floats:
        """Return an attribute by edge. A value that is no number is NaN, unless it is required."""

    @abstractmethod
    def copy(self) -> Any:
        """Return the graph as it would be with no points attached."""

    @abstractmethod
    def with_changes(self, changes: Changes, nodes: list[Node]) -> Any:
        """Return a new graph. ``nodes`` has the node of every vertex, old or new."""

    def new_nodes(self, how_many: int) -> list[Node]:
        """Return names that no node has: integers if all nodes are, and otherwise strings."""
        if not all(issubclass(kind, numbers.Integral) for kind in set(map(type, self.nodes))):
            prefix = unused_prefix(self.nodes, "point")
            return [f"{prefix}{number}" for number in range(how_many)]
        integers: Any = self.nodes
        largest = int(max(integers))
        if largest < _LARGE_NODE:
            return list(range(largest + 1, largest + 1 + how_many))
        return list(islice(filterfalse(set(self.nodes).__contains__, count()), how_many))
