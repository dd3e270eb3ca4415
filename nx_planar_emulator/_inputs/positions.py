"""Reading the points at which to draw a graph's nodes, and the curves of its edges."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array
from .nodes import Node


def read_positions(
    attributes: Mapping[Node, Any],
    nodes: Sequence[Node],
    pos: Any,
    name: str,
    is_flat: bool = False,
) -> Array:
    """Return a row with x and y for each node, or with NaN if the node has no point.

    ``attributes`` are those of the nodes. ``pos`` is as in ``draw_emulator``, and ``name`` is what
    an error calls the graph. Further coordinates are dropped, or refused if the graph ``is_flat``.
    """
    if pos is None:
        given = (_default_point(node, attributes.get(node, {})) for node in nodes)
    elif isinstance(pos, str):
        given = (attributes.get(node, {}).get(pos) for node in nodes)
    elif isinstance(pos, Mapping):
        given = (pos.get(node) for node in nodes)
    else:
        raise TypeError(f"pos must be a dict or an attribute name, not {type(pos).__name__}.")

    points = np.full((len(nodes), 2), np.nan)
    for vertex, point in enumerate(given):
        if point is None:
            continue
        try:
            x, y, *further = _coordinates(point)
            points[vertex] = x, y
        except (TypeError, ValueError, LookupError):
            message = f"The position of {nodes[vertex]!r} is {point!r}, not a pair of numbers."
            raise nx.NetworkXError(message) from None
        if further and is_flat:
            raise ValueError(
                f"The position of {nodes[vertex]!r} has {2 + len(further)} coordinates, but points "
                "are attached on a flat map. If the graph is one, keep only x and y in 'pos'. On a "
                "surface, take the nearest nodes instead, as with scipy.spatial.KDTree."
            )
    if pos is not None and len(nodes) and np.isnan(points).all():
        raise nx.NetworkXError(f"pos gives a position to no node of {name}.")
    return points


def _default_point(node: Node, attributes: Mapping[str, Any]) -> Any:
    """Return a node's point by the usual conventions, or None if it has none."""
    if "pos" in attributes:
        return attributes["pos"]
    if "x" in attributes and "y" in attributes:
        return attributes["x"], attributes["y"]
    match node:
        case tuple((numbers.Real(), numbers.Real())):
            return node
    return None


def _coordinates(point: Any) -> Any:
    """Return the coordinates of a point, which may still be strings."""
    if isinstance(point, bytes):
        point = point.decode()
    if isinstance(point, str):  # Graphviz writes "3,4" or "3,4!", and a file may hold "(3, 4)"
        point = point.strip("\"'()[]! ").replace(",", " ").split()
    return point


def read_curve(geometry: Any, start: Array, end: Array) -> Array | None:
    """Return the points of an edge's ``geometry``, if that is a line between these two points.

    A line that ends elsewhere is in other coordinates than the nodes are drawn in.
    """
    if getattr(geometry, "geom_type", None) != "LineString" or len(geometry.coords) < 2:
        return None
    curve = np.array(geometry.coords)[:, :2]
    tolerance = 0.01 * np.ptp(curve, axis=0).max()
    for ends in (start, end), (end, start):
        if abs(curve[[0, -1]] - np.array(ends)).max() <= tolerance:
            return curve
    return None
