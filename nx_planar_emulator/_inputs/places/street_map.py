"""A graph as a map, and the changes to it that attach some points.

Here an edge is its index in ``G.edges``. A *cut* is a new node on an edge, and cuts divide the edge
into *pieces*. A *connector* is a two-way edge from a point to its place on an edge.
"""

import numbers
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count, filterfalse, islice
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, indices, ints
from ..._runtime.extras import optional_module
from ..conversion import is_pandas
from ..edges import Edge
from ..nodes import Node, as_hashable, unused_prefix

#: New integer nodes count on from the largest one, unless that is beyond this.
_LARGE_NODE = 2**62


class Cuts(NamedTuple):
    """The cuts, by edge and then by fraction. Their vertices follow the graph's own."""

    edge: Ints  # cut -> one of the edges that it lies on
    fraction: Floats  # cut -> how far along that edge it lies, from 0 to 1
    xy: Floats


class NewEdges(NamedTuple):
    """Pieces, by edge and from its tail to its head; or connectors, from point to place."""

    edge: Ints  # the edge that a piece is a part of, or that a connector leads to
    tail: Ints
    head: Ints
    values: dict[Hashable, Floats]  # the name of an attribute -> its value on each, or NaN
    lines: Array  # the LineString of each


NO_EDGES = NewEdges(indices(0), indices(0), indices(0), {}, np.empty(0, object))


class StreetMap(ABC):
    """The edges of a graph, with their places on the map."""

    nodes: Sequence[Node]  # vertex -> its node
    node_xy: Floats  # vertex -> its coordinates
    tail: Ints  # edge -> its first vertex
    head: Ints
    is_two_way: Bools  # edge -> whether it can be travelled from its head to its tail too
    is_connector: Bools
    curves: Array  # edge -> its LineString, which may start at either end; None if it is straight
    crs: Any  # as the user has given it, or None
    split_before: Iterable[Hashable]  # the attributes that earlier calls have split

    @abstractmethod
    def named(self, edges: Ints) -> list[Edge]:
        """Return these edges as ``G.edges`` names them."""

    @abstractmethod
    def earlier_names(self) -> Iterable[tuple[int, Edge]]:
        """Yield each piece from an earlier call, with the name of an edge that it came from."""

    @abstractmethod
    def numbers(self, name: Hashable, is_required: bool) -> Floats:
        """Return an attribute by edge. A value that is no number is NaN, unless it is required."""

    @abstractmethod
    def changed(self, nodes: list[Node], cuts: Cuts, pieces: NewEdges, connectors: NewEdges) -> Any:
        """Return a new graph. ``nodes`` has the old nodes, the cuts, and the connectors' points."""

    def listed(self, edges: Any) -> Bools:
        """Mark the edges that the user's ``edges`` names, and the pieces that came from those."""
        # A file may have changed the type of the nodes, so earlier names are compared as text.
        by_name = self._by_spelling(enumerate(self.named(indices(len(self.tail)))))
        by_text = self._by_spelling((edge, as_text(name)) for edge, name in self.earlier_names())
        is_listed = np.zeros(len(self.tail), np.bool_)
        for name in dict.fromkeys(_edge_names(edges)):
            found = by_name.get(name, []) + by_text.get(as_text(name), [])
            if not found:
                raise nx.NetworkXError(f"edges has {name!r}, which is no edge of G.")
            is_listed[found] = True
        return is_listed

    def new_nodes(self, how_many: int) -> list[Node]:
        """Return names that no node has: integers if all nodes are, and otherwise strings."""
        if not all(issubclass(kind, numbers.Integral) for kind in set(map(type, self.nodes))):
            prefix = unused_prefix(self.nodes, "point")
            return [f"{prefix}{number}" for number in range(how_many)]
        integers: Any = self.nodes
        largest = int(max(integers))
        unused = count(largest + 1 if largest < _LARGE_NODE else 0)
        return list(islice(filterfalse(set(self.nodes).__contains__, unused), how_many))

    def _as_curves(self, geometries: Array) -> Array:
        """Return a LineString or None for each geometry. GraphML gives them as well-known text."""
        shapely = optional_module("shapely", "geo")
        curves = geometries.copy()
        is_bad = np.zeros(len(curves), np.bool_)
        for edge in np.flatnonzero(~shapely.is_valid_input(curves)).tolist():
            given = curves[edge]
            is_text = isinstance(given, str)
            curves[edge] = shapely.from_wkt(given, on_invalid="ignore") if is_text else None
            # pandas has NaN for a missing geometry, and a file may have an empty string.
            is_bad[edge] = curves[edge] is None and not isinstance(given, float) and given != ""

        kinds = shapely.GeometryType
        for keeps_direction in True, False:  # the direction of a one-way loop is in its parts alone
            is_in_parts = shapely.get_type_id(curves) == kinds.MULTILINESTRING
            curves[is_in_parts] = shapely.line_merge(curves[is_in_parts], directed=keeps_direction)
        curves[shapely.is_empty(curves)] = None
        allowed = kinds.MISSING, kinds.LINESTRING, kinds.LINEARRING
        is_bad |= ~np.isin(shapely.get_type_id(curves), allowed)
        if is_bad.any():
            (name,) = self.named(ints([is_bad.argmax()]))
            raise ValueError(f"Edge {name!r} has no single line as its geometry. Give it one.")
        return curves

    def _by_spelling(self, named: Iterable[tuple[int, Edge]]) -> dict[Edge, list[int]]:
        """Index edges by their names: with and without a key, and if two-way from either end."""
        edges = defaultdict(list)
        for edge, (u, v, *key) in named:
            for ends in [(u, v), (v, u)] if self.is_two_way[edge] else [(u, v)]:
                edges[ends].append(edge)
                edges[*ends, *key].append(edge)
        return edges


def as_text(name: Edge) -> Edge:
    return tuple(map(str, name))


def _edge_names(edges: Any) -> list[Any]:
    """List the user's edges. A table of OSMnx has them as its index, and so has a mask of it."""
    if is_pandas(edges, "Series") and edges.dtype.kind == "b":
        edges = edges[edges].index
    elif is_pandas(edges, "DataFrame"):
        edges = edges.index
    names = list(map(as_hashable, edges)) if isinstance(edges, Iterable) else [edges]
    for name in names:
        if not isinstance(name, tuple) or any(isinstance(part, dict) for part in name):
            raise TypeError(f"edges must list edges, as (u, v) or (u, v, key), not {name!r:.60}.")
    return names
