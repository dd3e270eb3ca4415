"""The edges of a NetworkX graph as arrays, and the line along which each of them runs."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Array, Floats, Ints
from ..._runtime.extras import optional_module
from ..conversion import Lengths, as_lengths, why_no_number
from ..edges import Edge
from ..exceptions import WeightError
from ..nodes import Node
from ..positions import read_positions
from .projection import plane_of


class EdgeLines:
    """An edge goes by its index in ``G.edges``. Its line runs from its tail to its head."""

    nodes: list[Node]  # vertex -> its node
    node_xy: Floats  # vertex -> its coordinates
    names: list[Edge]  # edge -> its ``(u, v)`` or ``(u, v, key)``
    data: list[Any]  # edge -> its attributes
    tail: Ints
    head: Ints
    curves: Array  # edge -> its geometry as a LineString from tail to head, or None if it has none

    def __init__(self, G: nx.Graph, crs: Any) -> None:
        self.is_directed = G.is_directed()
        self.nodes = list(G)
        self.node_xy = _node_coordinates(G, self.nodes)
        self.plane = plane_of(self.node_xy, crs)
        self.projected_nodes = self.plane.project(self.node_xy)

        edges = list(
            iter(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
        )
        self.names = [edge[:-1] for edge in edges]
        self.data = [edge[-1] for edge in edges]
        vertex_of = {node: vertex for vertex, node in enumerate(self.nodes)}
        self.tail = np.array([vertex_of[edge[0]] for edge in edges], np.int32)
        self.head = np.array([vertex_of[edge[1]] for edge in edges], np.int32)

        geometries = np.fromiter((data.get("geometry") for data in self.data), object, len(edges))
        self.curves = self._as_lines(geometries)
        self.has_curve = optional_module("shapely", "geo").is_geometry(self.curves)
        self._turn_curves_forward()

    def projected(self, edges: Array) -> Array:
        """Return the lines of some edges in the plane, as Shapely's LineStrings."""
        shapely = optional_module("shapely", "geo")
        lines = shapely.transform(self.curves[edges], self.plane.project)
        is_straight = ~self.has_curve[edges]
        ends = np.column_stack([self.tail[edges], self.head[edges]])[is_straight]
        lines[is_straight] = shapely.linestrings(self.projected_nodes[ends])
        return lines

    def coordinates(self, edge: int) -> Floats:
        """Return the corners of one edge's line, in the graph's coordinates."""
        if self.has_curve[edge]:
            return optional_module("shapely", "geo").get_coordinates(self.curves[edge])
        return self.node_xy[[self.tail[edge], self.head[edge]]]

    def numbers(self, name: Hashable) -> Lengths:
        """Return an attribute that is to be split, or raise for the first edge without a number."""
        values = [data.get(name) for data in self.data]
        numbers = as_lengths(values)
        if numbers is not None and not np.isnan(numbers.values).any():
            return numbers
        for edge, data in zip(self.names, self.data, strict=True):
            if name not in data:
                listed = ", ".join(map(repr, data)) or "no attributes"
                raise WeightError(f"Edge {edge!r} has no {name!r} to split. It has {listed}.")
            number = as_lengths([data[name]])
            if number is None or np.isnan(number.values[0]):
                reason = why_no_number(data[name], name)
                raise WeightError(f"Edge {edge!r} has {name} {data[name]!r}, {reason}")
        raise AssertionError("the values were refused as a whole, but each of them is valid")

    def _as_lines(self, geometries: Array) -> Array:
        """Return a LineString or None for each geometry. GraphML gives them as well-known text."""
        shapely = optional_module("shapely", "geo")
        curves = np.full(len(geometries), None)
        # pandas has NaN for a missing geometry, and a file may have an empty string.
        given = [
            edge
            for edge, value in enumerate(geometries)
            if not (
                value is None or isinstance(value, float) or (isinstance(value, str) and not value)
            )
        ]
        lines = geometries[given]
        is_text = np.array([isinstance(line, str) for line in lines], np.bool_)
        lines[is_text] = shapely.from_wkt(lines[is_text], on_invalid="ignore")
        lines[~shapely.is_geometry(lines)] = None
        is_in_parts = shapely.get_type_id(lines) == shapely.GeometryType.MULTILINESTRING
        lines[is_in_parts] = shapely.line_merge(lines[is_in_parts])

        is_empty = shapely.is_empty(lines)
        line_types = shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING
        is_valid = is_empty | np.isin(shapely.get_type_id(lines), line_types)
        if not is_valid.all():
            edge = given[is_valid.argmin()]
            raise ValueError(
                f"Edge {self.names[edge]!r} has the geometry {geometries[edge]!r:.60}, which is no "
                "single line. Give it a LineString, or remove the attribute to make it straight."
            )
        lines[is_empty] = None
        curves[given] = lines
        return curves

    def _turn_curves_forward(self) -> None:
        """Reverse each curve that begins at its edge's head, as it may in an undirected graph."""
        shapely = optional_module("shapely", "geo")
        edges = np.flatnonzero(self.has_curve)
        corners = shapely.get_coordinates(self.curves[edges])
        sizes = shapely.get_num_coordinates(self.curves[edges])
        first = corners[sizes.cumsum() - sizes]
        last = corners[sizes.cumsum() - 1]
        tail = self.node_xy[self.tail[edges]]
        head = self.node_xy[self.head[edges]]
        gap_forward = np.hypot(*(first - tail).T) + np.hypot(*(last - head).T)
        gap_backward = np.hypot(*(first - head).T) + np.hypot(*(last - tail).T)

        # A line need not end at its nodes. This only catches one that is in other coordinates, and
        # so misses them by more than the size of the whole graph.
        graph_size = np.hypot(*np.ptp(self.node_xy, axis=0))
        allowed_gap = graph_size + shapely.length(self.curves[edges])
        is_near = np.minimum(gap_forward, gap_backward) <= allowed_gap  # false for NaN too
        if not is_near.all():
            raise ValueError(
                f"The geometry of edge {self.names[edges[is_near.argmin()]]!r} lies far from its "
                "nodes. Give the nodes and the geometries the same CRS."
            )
        backward = edges[gap_backward < gap_forward]
        self.curves[backward] = shapely.reverse(self.curves[backward])


def _node_coordinates(G: nx.Graph, nodes: list[Node]) -> Floats:
    xy = read_positions(G._node, nodes, None, "G")
    is_missing = ~np.isfinite(xy).all(axis=1)
    if is_missing.any():
        raise ValueError(
            f"Node {nodes[is_missing.argmax()]!r} has no coordinates. Give every node the "
            "attributes 'x' and 'y', or a pair of numbers as 'pos'."
        )
    return xy
