"""A NetworkX graph as a map, and its copy with points attached.

The copy records what was done, in strings that survive any file format. Each piece has the
attribute `_PIECE_OF`, and the graph has `_SPLIT` and `_UNSPLIT`.
"""

import ast
import json
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Floats, Ints, ints
from ..._runtime.extras import optional_module
from ..conversion import as_lengths, why_no_number
from ..edges import Edge
from ..exceptions import WeightError
from ..nodes import Node
from ..places.lines import as_curves
from ..places.street_map import Changes, Connectors, Pieces, StreetMap
from ..positions import read_positions

#: The edges that a piece has come from, in the order of the calls, as a list of tuples of strings.
_PIECE_OF = "piece_of"
#: The names of the attributes that were split, and of those that can no longer be added up, in
#: JSON.
_SPLIT = "split_attributes"
_UNSPLIT = "unsplit_attributes"
_CONNECTOR = "connector"
#: The attributes in which OSMnx, pyrosm and momepy repeat the two ends of an edge.
_END_NAMES = ("from", "to"), ("u", "v"), ("node_start", "node_end"), ("source", "target")
#: The node attributes that change evenly along an edge.
_HEIGHTS = "elevation", "z"


def require_summable(G: nx.Graph, names: Iterable[Hashable]) -> None:
    """Refuse to add up an attribute that `attach_points` has copied to the pieces of an edge."""
    for name in names:
        if str(name) in json.loads(G.graph.get(_UNSPLIT, "[]")):
            raise WeightError(
                f"attach_points has copied {name!r} to each piece of an edge, or left it off the "
                f"connectors, so its sums would be wrong. Attach the points with split=[{name!r}], "
                "and name it in connectors if you pass those. If you have since given each piece a "
                "value of its own, store that under another name."
            )


class NetworkXMap(StreetMap):
    needs_all_lines = False
    how_to_set_crs = "G.graph['crs'] = 'EPSG:4326'"

    def __init__(self, G: nx.Graph) -> None:
        self._G = G
        self.nodes = list(G)
        self.node_xy = _node_coordinates(G, self.nodes)
        self.crs = G.graph.get("crs")
        edges = list(
            iter(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
        )
        self._names = [edge[:-1] for edge in edges]
        self._data = [edge[-1] for edge in edges]
        vertex_of = {node: vertex for vertex, node in enumerate(self.nodes)}
        self.tail = ints([vertex_of[edge[0]] for edge in edges])
        self.head = ints([vertex_of[edge[1]] for edge in edges])
        self.is_two_way = np.full(len(edges), not G.is_directed())
        # OSMnx reads the mark back from a file as text.
        marks = [_CONNECTOR in data and str(data[_CONNECTOR]) == "True" for data in self._data]
        self.is_connector = np.array(marks, np.bool_)
        geometries = np.fromiter((data.get("geometry") for data in self._data), object, len(edges))
        self.curves = as_curves(geometries, self.named)
        spelled = json.loads(G.graph.get(_SPLIT, "[]"))
        in_use = dict.fromkeys(name for data in self._data for name in data) if spelled else {}
        self.split_before = [name for name in in_use if str(name) in spelled]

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
            for edge, data in zip(self._names, self._data, strict=True):
                _require_number(edge, data, name)
        if not any(name in data for data in self._data):
            return np.full(len(values), np.nan)
        missing = 1 if name == "weight" else None  # as in NetworkX
        return np.array([_as_float(data.get(name, missing)) for data in self._data])

    def copy(self) -> nx.Graph:
        return self._G.copy()

    def with_changes(self, changes: Changes, nodes: list[Node]) -> nx.Graph:
        graph = self._G.copy()
        self._add_nodes(graph, changes, nodes)
        unsplit = self._add_pieces(graph, changes.pieces, nodes)
        self._add_connectors(graph, changes.connectors, nodes)
        self._count_streets(graph, changes, nodes)
        split = changes.pieces.values.keys()
        if len(changes.connectors.point) and "weight" in split - changes.connectors.values.keys():
            unsplit.add("weight")  # it would count as 1; any other name is refused as missing
        for record, names in (_SPLIT, split), (_UNSPLIT, unsplit):
            spelled = {*json.loads(graph.graph.get(record, "[]")), *map(str, names)}
            graph.graph[record] = json.dumps(sorted(spelled))
        return graph

    def _add_nodes(self, graph: nx.Graph, changes: Changes, nodes: list[Node]) -> None:
        """Give each new node its coordinates and its height, in the way that its neighbours do."""
        new = zip(nodes[len(self.nodes) :], changes.new_xy.tolist(), strict=True)
        cuts = zip(changes.cut_edge.tolist(), changes.cut_fraction.tolist(), strict=True)
        for (edge, fraction), (node, xy) in zip(cuts, new, strict=False):
            tail, head = (graph._node[end] for end in self._names[edge][:2])
            attributes = _coordinates_like(tail, xy)
            for name in _HEIGHTS:
                if name in tail and name in head:
                    low, high = _as_float(tail[name]), _as_float(head[name])
                    attributes[name] = low + fraction * (high - low)
            graph.add_node(node, **attributes)
        for street, (node, xy) in zip(changes.connectors.place.tolist(), new, strict=True):
            beside = graph._node[nodes[street]]
            heights = {name: beside[name] for name in _HEIGHTS if name in beside}
            graph.add_node(node, **_coordinates_like(beside, xy), **heights)

    def _add_pieces(self, graph: nx.Graph, pieces: Pieces, nodes: list[Node]) -> set[Hashable]:
        """Replace each cut edge by its pieces. Return the attributes that were copied."""
        shapely = optional_module("shapely", "geo")
        lines = pieces.lines.copy()
        lines[pieces.is_turned] = shapely.reverse(lines[pieces.is_turned])
        values = {name: by_piece.tolist() for name, by_piece in pieces.values.items()}
        copied: set[Hashable] = set()
        previous_edge = None
        ends = zip(pieces.edge.tolist(), pieces.tail.tolist(), pieces.head.tolist(), strict=True)
        for piece, (edge, tail, head) in enumerate(ends):
            if edge != previous_edge:
                previous_edge = edge
                name = self._names[edge]
                graph.remove_edge(*name)
                whole = self._data[edge]
                template = {**whole, _PIECE_OF: repr([*_ancestors(whole), tuple(map(str, name))])}
                split = [each for each in values if not np.isnan(values[each][piece])]
                copied.update(whole.keys() - split)
                end_names = _end_names(whole, *name[:2])
            data = template.copy()
            for each in split:
                share = values[each][piece]
                data[each] = repr(share) if isinstance(whole.get(each), str) else share
            for tail_name, head_name in end_names:
                data[tail_name] = nodes[tail]
                data[head_name] = nodes[head]
            if lines[piece] is not None:
                data["geometry"] = lines[piece]
                if isinstance(whole["geometry"], str):
                    data["geometry"] = shapely.to_wkt(lines[piece], rounding_precision=-1)
            _add_edge(graph, nodes[tail], nodes[head], name[2:], data)
        return copied

    def _add_connectors(self, graph: nx.Graph, connectors: Connectors, nodes: list[Node]) -> None:
        values = {name: by_connector.tolist() for name, by_connector in connectors.values.items()}
        rows = zip(
            connectors.point.tolist(),
            connectors.place.tolist(),
            connectors.edge.tolist(),
            strict=True,
        )
        for connector, (point, street, edge) in enumerate(rows):
            own = {name: by_connector[connector] for name, by_connector in values.items()}
            data = {_CONNECTOR: True, **_tags_for_osmnx(self._data[edge], own), **own}
            _add_edge(graph, nodes[point], nodes[street], (0,), data)
            if graph.is_directed():
                _add_edge(graph, nodes[street], nodes[point], (0,), data)

    def _count_streets(self, graph: nx.Graph, changes: Changes, nodes: list[Node]) -> None:
        """Keep OSMnx's ``street_count``: the edges at a node, with both directions as one."""
        if "street_count" not in graph._node[nodes[0]]:
            return
        for vertex, count in Counter(changes.connectors.place.tolist()).items():
            attributes = graph._node[nodes[vertex]]
            if "street_count" in attributes:
                attributes["street_count"] = int(attributes["street_count"]) + count
        sides = [graph._adj, graph._pred] if graph.is_directed() else [graph._adj]
        for node in nodes[len(self.nodes) :]:
            streets = {
                (neighbor, key)
                for side in sides
                for neighbor, keyed in side[node].items()
                for key in (keyed if graph.is_multigraph() else [0])
            }
            graph._node[node]["street_count"] = len(streets)


def _node_coordinates(G: nx.Graph, nodes: list[Node]) -> Floats:
    xy = read_positions(G._node, nodes, None, "G", is_flat=True)
    is_missing = ~np.isfinite(xy).all(axis=1)
    if is_missing.any():
        raise ValueError(
            f"Node {nodes[is_missing.argmax()]!r} has no coordinates. Give every node the "
            "attributes 'x' and 'y', or a pair of numbers as 'pos'."
        )
    return xy


def _coordinates_like(model: dict[str, Any], xy: list[float]) -> dict[str, Any]:
    """Return the attributes that store coordinates in the same way as another node's do."""
    attributes: dict[str, Any] = {}
    has_x_and_y = "x" in model and "y" in model
    if "pos" in model or not has_x_and_y:
        attributes["pos"] = tuple(xy)
    # Beside "pos", which has priority, "x" and "y" may be other coordinates.
    if has_x_and_y and (
        "pos" not in model or np.array_equal(model["pos"], (model["x"], model["y"]))
    ):
        attributes["x"], attributes["y"] = xy
    return attributes


def _ancestors(data: dict[Hashable, Any]) -> list[Edge]:
    """Read `_PIECE_OF`. OSMnx parses it when it loads a file, and JSON turns tuples into lists."""
    names = data.get(_PIECE_OF)
    if isinstance(names, str):
        names = ast.literal_eval(names or "[]")
    # A trip through a table gives NaN or None to the edges that are no pieces.
    return list(map(tuple, names)) if isinstance(names, list | tuple) else []


def _end_names(data: dict[Hashable, Any], tail: Node, head: Node) -> list[tuple[str, str]]:
    """List the pairs of attributes that hold an edge's tail and its head, in that order."""
    pairs = [pair for pair in _END_NAMES if pair[0] in data and pair[1] in data]
    if tail != head:
        pairs += [pair[::-1] for pair in pairs]
    return [
        (one, other)
        for one, other in pairs
        if (str(data[one]), str(data[other])) == (str(tail), str(head))
    ]


def _tags_for_osmnx(street: dict[Hashable, Any], own: dict[Hashable, float]) -> dict[Hashable, Any]:
    """Return what OSMnx needs on a connector for travel times, if its street has the like."""
    tags: dict[Hashable, Any] = {"highway": _CONNECTOR, "oneway": False}
    tags["speed_kph"] = street.get("speed_kph")
    if own.get("length") and own.get("travel_time"):
        tags["speed_kph"] = 3.6 * own["length"] / own["travel_time"]
    return {name: tag for name, tag in tags.items() if name in street}


def _add_edge(graph: nx.Graph, u: Node, v: Node, key: Edge, data: dict[Hashable, Any]) -> None:
    """Add an edge. In a multigraph it gets the key in this tuple, unless another piece has that."""
    if graph.is_multigraph():
        new_key = graph.add_edge(u, v, None if graph.has_edge(u, v, *key) else key[0])
        graph._adj[u][v][new_key].update(data)
    else:
        graph.add_edge(u, v)
        graph._adj[u][v].update(data)


def _require_number(edge: Edge, data: dict[Hashable, Any], name: Hashable) -> None:
    if name not in data:
        listed = ", ".join(map(repr, data)) or "no attributes"
        raise WeightError(f"Edge {edge!r} has no {name!r} to split. It has {listed}.")
    value = data[name]
    if isinstance(value, str) or np.isnan(_as_float(value)):
        raise WeightError(f"Edge {edge!r} has {name} {value!r}, {why_no_number(value, name)}")


def _as_float(value: Any) -> float:
    """Return a number, or text that spells one, as a float. Anything else gives NaN."""
    if isinstance(value, float | str):
        with suppress(ValueError):
            return float(value)
    number = as_lengths([value])
    return np.nan if number is None else number.values.item()
