"""Splitting the edges of a graph at some places, so that no distance among its nodes changes.

A *cut* is a place at which a street gets a new node. ``_inputs/places/nearest_places.py`` explains
streets and offsets.
"""

import math
import numbers
from collections.abc import Hashable, Iterator, Mapping
from itertools import count, filterfalse, groupby, pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Bools, Floats, distinct
from .._inputs.conversion import Lengths
from .._inputs.nodes import Node
from .._inputs.places.allowed_edges import CONNECTOR
from .._inputs.places.edge_lines import EdgeLines
from .._inputs.places.nearest_places import Places, edges_of_streets
from .._runtime.extras import optional_module
from .._runtime.progress import Progress
from .emulator_graph import unused_prefix

#: Two offsets are one place if they differ by at most this share of the street, plus rounding.
_SAME_PLACE = 1e-9
#: New integer nodes count on from the largest one, unless that is beyond this.
_LARGE_NODE = 2**62


class _Cut(NamedTuple):
    offset: float
    xy: list[float]
    node: Node


class EdgeSplitter:
    """Adds nodes to ``graph``, which is a copy of the graph that ``lines`` has read.

    ``split`` has the values by edge of each attribute that is to be shared among the pieces.
    """

    def __init__(
        self, graph: nx.Graph, lines: EdgeLines, split: Mapping[Hashable, Lengths]
    ) -> None:
        self._graph = graph
        self._lines = lines
        self._split = split
        self._new_names = _new_names(lines.nodes)

    def split_at(self, places: Places, is_allowed: Bools, progress: Progress) -> list[Node]:
        """Split the streets, and return the node at each place. ``is_allowed`` goes by edge."""
        nodes: list[Node] = [None] * len(places.street)
        order = np.lexsort((places.offset, places.street)).tolist()
        edges_of = self._edges_to_split(distinct(places.street), is_allowed)
        progress.add(len(edges_of))
        for street, group in groupby(order, places.street.tolist().__getitem__):
            points = list(group)
            length = places.line_length.item(points[0])
            cuts = self._make_cuts(street, length, points, places, nodes)
            if cuts:
                self._split_street(street, length, cuts, edges_of[street])
            progress.advance()
        return nodes

    def connect(
        self, xy: Floats, street_nodes: list[Node], distances: Floats, rates: Mapping[Any, float]
    ) -> list[Node]:
        """Add a node for each point, with a two-way edge to its street. Return those nodes."""
        nodes = []
        for place, street_node, distance in zip(
            xy.tolist(), street_nodes, distances.tolist(), strict=True
        ):
            node = self._add_node(place, like=street_node)
            data: dict[Hashable, Any] = {CONNECTOR: True}
            for name, rate in rates.items():
                is_integral = name in self._split and self._split[name].is_integral
                data[name] = round(rate * distance) if is_integral else rate * distance
            self._add_edge(node, street_node, 0, data)
            if self._graph.is_directed():
                self._add_edge(street_node, node, 0, data)
            nodes.append(node)
        return nodes

    def _edges_to_split(
        self, streets: Array, is_allowed: Bools
    ) -> dict[int, list[tuple[int, bool]]]:
        """Choose the edges of each street to split, and tell whether each runs backward.

        Of parallel edges along one line, only one is split: the lightest of the allowed ones, if
        any is allowed. If they all met at the new nodes, a route could mix their pieces, and with
        rounded integers be shorter than any.
        """
        street, edge, is_backward = edges_of_streets(self._lines, streets)
        direction = is_backward & self._lines.is_directed
        by_lightness = [each.values[edge] for each in reversed(list(self._split.values()))]
        order = np.lexsort((edge, *by_lightness, ~is_allowed[edge], direction, street))
        is_lightest = np.diff(2 * street[order] + direction[order], prepend=-1) != 0
        chosen = order[is_lightest]
        edges_of: dict[int, list[tuple[int, bool]]] = {}
        for index in chosen.tolist():
            edges_of.setdefault(street.item(index), []).append(
                (edge.item(index), is_backward.item(index))
            )
        return edges_of

    def _make_cuts(
        self, street: int, length: float, points: list[int], places: Places, nodes: list[Node]
    ) -> list[_Cut]:
        """Fill ``nodes`` for the points of one street, which come by rising offset."""
        tail, head = self._lines.names[street][:2]
        tolerance = _SAME_PLACE * length + self._lines.plane.noise
        cuts: list[_Cut] = []
        for point in points:
            offset = places.offset.item(point)
            if offset <= tolerance:
                nodes[point] = tail
            elif offset >= length - tolerance:
                nodes[point] = head
            else:
                if not cuts or offset > cuts[-1].offset + tolerance:
                    xy = places.xy[point].tolist()
                    cuts.append(_Cut(offset, xy, self._add_node(xy, like=tail)))
                nodes[point] = cuts[-1].node

        # One cut would turn a loop into two parallel edges, of which a simple graph keeps one.
        is_simple = not (self._graph.is_directed() or self._graph.is_multigraph())
        if is_simple and tail == head and len(cuts) == 1:
            cuts.append(self._cut_at(street, (cuts[0].offset + length) / 2))
        return cuts

    def _cut_at(self, street: int, offset: float) -> _Cut:
        (line,) = self._lines.projected(np.array([street]))
        (xy,) = self._lines.plane.unproject(np.array(line.interpolate(offset).coords)).tolist()
        return _Cut(offset, xy, self._add_node(xy, like=self._lines.names[street][0]))

    def _split_street(
        self, street: int, length: float, cuts: list[_Cut], edges: list[tuple[int, bool]]
    ) -> None:
        """Replace each of the street's edges by its pieces."""
        lines = self._lines
        tail, head = lines.names[street][:2]
        nodes = [tail, *(cut.node for cut in cuts), head]
        shares = [cut.offset / length for cut in cuts]
        has_curve = any(lines.has_curve[edge] for edge, _ in edges)
        courses = self._courses(street, cuts) if has_curve else []
        for edge, is_backward in edges:
            _, _, *key = lines.names[edge]
            data = lines.data[edge]
            self._graph.remove_edge(*lines.names[edge])
            values = {name: shared_out(data[name], shares) for name in self._split}
            for piece, (u, v) in enumerate(pairwise(nodes)):
                piece_data = dict(data)
                for name, parts in values.items():
                    piece_data[name] = parts[piece]
                if lines.has_curve[edge]:
                    course = courses[piece][::-1] if is_backward else courses[piece]
                    piece_data["geometry"] = _geometry(course, like=data["geometry"])
                if is_backward:
                    u, v = v, u
                self._add_edge(u, v, key[0] if key else None, piece_data)

    def _courses(self, street: int, cuts: list[_Cut]) -> list[list[list[float]]]:
        """Return the corners of each piece of a street."""
        corners = self._lines.coordinates(street)
        steps = np.diff(self._lines.plane.project(corners), axis=0)
        corner_offsets = np.append(0, np.hypot(*steps.T).cumsum())
        # A corner at a cut is left out, since the cut stands in for it.
        offsets = np.array([cut.offset for cut in cuts])
        stops = corner_offsets.searchsorted(offsets - self._lines.plane.noise).tolist()
        starts = corner_offsets.searchsorted(offsets + self._lines.plane.noise, "right").tolist()
        listed = corners.tolist()
        courses = [
            listed[start:stop] for start, stop in zip([0, *starts], [*stops, None], strict=True)
        ]
        for piece, cut in enumerate(cuts):
            courses[piece].append(cut.xy)
            courses[piece + 1].insert(0, cut.xy)
        return courses

    def _add_node(self, xy: list[float], like: Node) -> Node:
        """Add a node, and store its coordinates in the same way as those of another node."""
        model = self._graph.nodes[like]
        attributes: dict[str, Any] = {}
        has_x_and_y = "x" in model and "y" in model
        if "pos" in model or not has_x_and_y:
            attributes["pos"] = tuple(xy)
        # Beside "pos", which has priority, "x" and "y" may be other coordinates.
        if has_x_and_y and (
            "pos" not in model or np.array_equal(model["pos"], (model["x"], model["y"]))
        ):
            attributes["x"], attributes["y"] = xy
        node = next(self._new_names)
        self._graph.add_node(node, **attributes)
        return node

    def _add_edge(self, u: Node, v: Node, key: Hashable, data: dict[Hashable, Any]) -> None:
        """Add an edge. In a multigraph it gets ``key``, unless another piece has that."""
        graph = self._graph
        if graph.is_multigraph():
            key = graph.add_edge(u, v, None if graph.has_edge(u, v, key) else key)
            graph._adj[u][v][key].update(data)
        else:
            graph.add_edge(u, v)
            graph._adj[u][v].update(data)


def shared_out(total: Any, shares: list[float]) -> list[Any]:
    """Cut a number at these rising shares of it, into parts that add up to exactly that number.

    The running totals are rounded, and not the parts. An integer is cut at whole numbers. A float
    is cut at multiples of its last bit, so that no sum of the parts is rounded.

    >>> shared_out(10, [0.25, 0.5, 0.75]), shared_out(1.0, [0.25])
    ([2, 3, 3, 2], [0.25, 0.75])
    """
    if isinstance(total, int | np.integer | np.bool_):
        unit: float = 1
        units = int(total)
    elif math.isinf(total):
        return [float(total)] * (len(shares) + 1)
    else:
        unit = math.ulp(total)
        units = int(float(total) / unit)
    running = [0, *(round(share * units) for share in shares), units]
    return [(after - before) * unit for before, after in pairwise(running)]


def _geometry(course: list[list[float]], like: Any) -> Any:
    """Return a line in the form of another geometry: as a LineString, or as well-known text."""
    shapely = optional_module("shapely", "geo")
    line = shapely.linestrings(course)
    return shapely.to_wkt(line, rounding_precision=-1) if isinstance(like, str) else line


def _new_names(nodes: list[Node]) -> Iterator[Node]:
    """Yield names that no node has: integers if all nodes are, and otherwise strings."""
    if all(issubclass(kind, numbers.Integral) for kind in set(map(type, nodes))):
        integers: Any = nodes
        largest = int(max(integers))
        return (
            count(largest + 1)
            if largest < _LARGE_NODE
            else filterfalse(set(nodes).__contains__, count())
        )
    prefix = unused_prefix(nodes, "point")
    return (f"{prefix}{number}" for number in count())
