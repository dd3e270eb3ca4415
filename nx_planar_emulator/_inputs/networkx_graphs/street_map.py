"""A NetworkX graph as a map, and its copy with points attached."""

import ast
import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Floats, Ints, ints
from ..conversion import as_float, as_lengths, why_no_number
from ..edges import Edge
from ..exceptions import WeightError
from ..nodes import Node
from ..places import records
from ..places.street_map import Cuts, NewEdges, StreetMap, as_text
from ..positions import read_positions

#: The attributes in which OSMnx, pyrosm and momepy repeat the two ends of an edge.
_END_NAMES = ("from", "to"), ("u", "v"), ("node_start", "node_end"), ("source", "target")
#: The node attributes that change evenly along an edge.
_HEIGHTS = "elevation", "z"

Attributes = dict[Hashable, Any]


class NetworkXMap(StreetMap):
    def __init__(self, G: nx.Graph) -> None:
        self._G = G
        self.nodes = list(G)
        self.node_xy = read_positions(G._node, self.nodes, None, "G", is_flat=True)
        is_missing = ~np.isfinite(self.node_xy).all(axis=1)
        if is_missing.any():
            node = self.nodes[is_missing.argmax()]
            raise ValueError(f"Node {node!r} has no coordinates. Give it 'x' and 'y', or 'pos'.")
        self.crs = G.graph.get("crs")
        view = G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True)
        edges = list(iter(view))  # without ``iter``, the edges are counted first
        self._names = [edge[:-1] for edge in edges]
        self._data = [edge[-1] for edge in edges]
        vertex_of = {node: vertex for vertex, node in enumerate(self.nodes)}
        self.tail = ints([vertex_of[edge[0]] for edge in edges])
        self.head = ints([vertex_of[edge[1]] for edge in edges])
        self.is_two_way = np.full(len(edges), not G.is_directed())
        marks = [str(data.get(records.CONNECTOR)) == "True" for data in self._data]
        self.is_connector = np.array(marks, np.bool_)
        geometries = np.fromiter((data.get("geometry") for data in self._data), object, len(edges))
        self.curves = self._as_curves(geometries)
        pieces = [data for data in self._data if records.WAS_SPLIT in data]
        in_use = dict.fromkeys(name for data in pieces for name in data)
        self.split_before = records.recorded(in_use, (data[records.WAS_SPLIT] for data in pieces))

    def named(self, edges: Ints) -> list[Edge]:
        return [self._names[edge] for edge in edges.tolist()]

    def earlier_names(self) -> Iterator[tuple[int, Edge]]:
        for edge, data in enumerate(self._data):
            for name in _ancestors(data):
                yield edge, name

    def numbers(self, name: Hashable, is_required: bool) -> Floats:
        """Text that spells a number counts as one, unless a number is required."""
        values = [data.get(name) for data in self._data]
        numbers = as_lengths(values)
        if numbers is not None and not np.isnan(numbers.values).any():
            return numbers.values
        if is_required:
            is_bad = [isinstance(value, str) or math.isnan(_parsed(value)) for value in values]
            edge, data = self._names[is_bad.index(True)], self._data[is_bad.index(True)]
            if name not in data:
                listed = ", ".join(map(repr, data)) or "no attributes"
                raise WeightError(f"Edge {edge!r} has no {name!r} to split. It has {listed}.")
            value = data[name]
            raise WeightError(f"Edge {edge!r} has {name} {value!r}, {why_no_number(value, name)}")
        if not any(name in data for data in self._data):
            return np.full(len(values), np.nan)
        # A missing "weight" is 1, as in NetworkX. But a connector without one has no known length.
        defaults = np.where(self.is_connector | (name != "weight"), np.nan, 1)
        by_edge = zip(self._data, defaults.tolist(), strict=True)
        return np.array([_parsed(data.get(name, default)) for data, default in by_edge])

    def changed(self, nodes: list[Node], cuts: Cuts, pieces: NewEdges, connectors: NewEdges) -> Any:
        graph = self._G.copy()
        by_cut = zip(*(each.tolist() for each in cuts), nodes[len(self.nodes) :], strict=False)
        for edge, fraction, xy, node in by_cut:
            tail, head = (graph._node[end] for end in self._names[edge][:2])
            graph.add_node(node, **_node_between(tail, head, fraction, tuple(xy), streets=2))
        self._add_pieces(graph, nodes, pieces)
        # Without pieces, the whole edges must tell a later call what to split.
        splits_further_names = any(name not in records.USUAL_LENGTHS for name in pieces.values)
        if len(pieces.edge) == 0 and splits_further_names:
            nx.set_edge_attributes(graph, records.as_record(pieces.values), records.WAS_SPLIT)
        # A missing "weight" would count as 1. Any other name is refused as missing.
        lacks_weight = "weight" in pieces.values and "weight" not in connectors.values
        record: Attributes = (
            {records.NOT_SPLIT: records.as_record(["weight"])} if lacks_weight else {}
        )
        for edge, point, place, values, line in _each(connectors, nodes):
            beside = graph._node[place]
            graph.add_node(point, **_node_between(beside, beside, 0, line.coords[0], streets=1))
            if math.isfinite(_parsed(beside.get("street_count"))):
                beside["street_count"] = int(beside["street_count"]) + 1
            tags = _tags_for_osmnx(self._data[edge], values)
            data = {records.CONNECTOR: True, **record, **tags, **values}
            graph.add_edges_from([(point, place, data)])
            if graph.is_directed():
                graph.add_edges_from([(place, point, data)])
        return graph

    def _add_pieces(self, graph: nx.Graph, nodes: list[Node], pieces: NewEdges) -> None:
        """Replace each cut edge by its pieces. A number or a line that was text stays text."""
        for edge, tail, head, shares, line in _each(pieces, nodes):
            name = self._names[edge]
            whole = self._data[edge]
            if graph.has_edge(*name):  # this is its first piece
                graph.remove_edge(*name)
                copied = _copied_to_pieces(whole, name, list(shares))
                end_names = _end_names(whole, *name[:2])
            data = copied.copy()
            for each, share in shares.items():
                data[each] = repr(share) if isinstance(whole.get(each), str) else share
            for tail_name, head_name in end_names:
                data[tail_name] = tail
                data[head_name] = head
            if self.curves[edge] is not None:
                data["geometry"] = line.wkt if isinstance(whole["geometry"], str) else line
            # In a multigraph a piece gets the key of its edge, unless another piece has that.
            key = () if graph.has_edge(tail, head, *name[2:]) else name[2:]
            graph.add_edges_from([(tail, head, *key, data)])


def _each(new: NewEdges, nodes: list[Node]) -> Iterator[tuple[int, Node, Node, Attributes, Any]]:
    """Yield the fields of each new edge, with nodes for its ends, and without missing values."""
    for row, line in enumerate(new.lines):
        values = {name: by_row.item(row) for name, by_row in new.values.items()}
        values = {name: value for name, value in values.items() if not math.isnan(value)}
        yield new.edge.item(row), nodes[new.tail[row]], nodes[new.head[row]], values, line


def _copied_to_pieces(whole: Attributes, edge: Edge, split: list[Hashable]) -> Attributes:
    """Return the attributes that are the same on all pieces of an edge, with the records."""
    spoiled = records.recorded(split, [whole.get(records.NOT_SPLIT)])
    not_split = whole.keys() - {*split, records.PIECE_OF, records.WAS_SPLIT, records.NOT_SPLIT}
    spoiled += records.recorded(["weight"], [whole.get(records.NOT_SPLIT)])  # as on a connector
    copied = {name: whole[name] for name in whole if name not in records.USUAL_LENGTHS}
    copied[records.PIECE_OF] = repr([*_ancestors(whole), as_text(edge)])
    copied[records.WAS_SPLIT] = records.as_record(split)
    copied[records.NOT_SPLIT] = records.as_record([*not_split, *spoiled])
    return copied


def _node_between(tail: Any, head: Any, fraction: float, xy: Any, streets: int) -> dict[str, Any]:
    """Return the attributes of a new node, in the form in which two neighbours have theirs."""
    attributes = {}
    tail_xy = tail.get("x"), tail.get("y")
    if "pos" in tail or None in tail_xy:
        attributes["pos"] = xy
    # Beside "pos", which has priority, "x" and "y" may be other coordinates.
    if None not in tail_xy and ("pos" not in tail or np.array_equal(tail["pos"], tail_xy)):
        attributes["x"], attributes["y"] = xy
    for name in _HEIGHTS:
        if name in tail and name in head:
            low, high = _parsed(tail[name]), _parsed(head[name])
            attributes[name] = low + fraction * (high - low)
    if "street_count" in tail:  # OSMnx counts both directions of a street as one
        attributes["street_count"] = streets
    return attributes


def _ancestors(data: Attributes) -> list[Edge]:
    """Read `PIECE_OF`. OSMnx parses it when it loads a file, and JSON turns tuples into lists."""
    names = data.get(records.PIECE_OF)
    if isinstance(names, str):
        names = ast.literal_eval(names or "[]")
    # A trip through a table gives NaN or None to the edges that are no pieces.
    return list(map(tuple, names)) if isinstance(names, list | tuple) else []


def _end_names(data: Attributes, tail: Node, head: Node) -> list[tuple[str, str]]:
    """List the pairs of attributes that hold an edge's tail and its head, in that order."""
    pairs = [pair for pair in _END_NAMES if pair[0] in data and pair[1] in data]
    if tail != head:
        pairs += [pair[::-1] for pair in pairs]
    return [(u, v) for u, v in pairs if as_text((data[u], data[v])) == as_text((tail, head))]


def _tags_for_osmnx(street: Attributes, own: Attributes) -> Attributes:
    """Return what OSMnx needs on a connector for travel times, if its street has the like."""
    tags: Attributes = {"highway": records.CONNECTOR, "oneway": False}
    tags["speed_kph"] = street.get("speed_kph")
    if own.get("length") and own.get("travel_time"):
        tags["speed_kph"] = 3.6 * own["length"] / own["travel_time"]
    return {name: tag for name, tag in tags.items() if name in street}


def _parsed(value: Any) -> float:
    """Return a number, or text that spells one, as a float. Anything else gives NaN."""
    if isinstance(value, float | str):
        with suppress(ValueError):
            return float(value)
    return as_float(value)
