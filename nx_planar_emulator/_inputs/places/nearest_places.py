"""The street that is nearest to each point, and the place along it.

A *street* is all the edges that run along one line between the same two nodes: usually the two
directions of a road. Two roads between the same nodes are two streets if their lines differ. A
street goes by its first edge, and *offsets* are measured in the plane from that edge's tail.
"""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, distinct, joined_ranges, pair_keys
from ..._runtime.extras import optional_module
from ..._runtime.workers import Workers, spans
from .edge_lines import EdgeLines

#: One task finds the nearest edges of this many points.
TASK_POINTS = 2**11
#: Two lines are the same if their corners differ by at most this share of the length.
_SAME_LINE = 1e-6


class StreetEdges(NamedTuple):
    """Pairs of a street and one of its edges, sorted by street and then by edge."""

    street: Array  # the edge by which the caller has named the street
    edge: Array  # an edge along the same line
    is_backward: Bools  # whether ``edge`` runs against ``street``


class Places(NamedTuple):
    """Each array has an entry for each point."""

    street: Array
    offset: Floats  # how far along the street's line the place is
    line_length: Floats  # of the street, in the plane
    xy: Floats  # the place, in the graph's coordinates


def nearest_edges(
    lines: EdgeLines, is_allowed: Bools, points: Array, workers: Workers
) -> tuple[Array, Floats]:
    """Return the allowed edge that is nearest to each point, and the distance.

    ``points`` are Shapely's points in the plane. Some edge must be allowed. Of equally near edges,
    the first wins whose nearest place is one of its ends, and failing that the first of all. So a
    point at a junction gets that junction, even if a bridge passes right over it.
    """
    shapely = optional_module("shapely", "geo")
    straight = np.flatnonzero(is_allowed & ~lines.has_curve)
    # The straight edges between two nodes all have one line, so the first can stand for them.
    _, first = np.unique(_end_keys(lines)[straight], return_index=True)
    edges = np.sort(np.append(straight[first], np.flatnonzero(is_allowed & lines.has_curve)))
    tree = shapely.STRtree(lines.projected(edges))

    nearest = np.empty(len(points), edges.dtype)
    distances = np.empty(len(points))
    tasks = spans(len(points), TASK_POINTS)
    results = workers.map(
        lambda task: tree.query_nearest(points[task], return_distance=True), tasks
    )
    for task, ((point, line), distance) in zip(tasks, results, strict=True):
        # These arrays have an entry for each pair of a point and one of its nearest edges.
        edge = edges[line]
        to_end = _distance_to_nearer_end(lines, edge, points[task][point])
        is_between_ends = to_end > distance + lines.plane.noise
        order = np.lexsort((edge, is_between_ends, point))
        _, first_of_point = np.unique(point[order], return_index=True)
        best = order[first_of_point]
        nearest[task] = edge[best]
        distances[task] = distance[best]
    return nearest, distances


def _distance_to_nearer_end(lines: EdgeLines, edges: Array, points: Array) -> Floats:
    """Return the distance in the plane from each point to the nearer end of its edge."""
    xy = optional_module("shapely", "geo").get_coordinates(points)
    to_tail = xy - lines.projected_nodes[lines.tail[edges]]
    to_head = xy - lines.projected_nodes[lines.head[edges]]
    return np.minimum(np.hypot(*to_tail.T), np.hypot(*to_head.T))


def _end_keys(lines: EdgeLines) -> Array:
    """Return a number for each edge, which is equal for all edges between the same two nodes."""
    return pair_keys(np.minimum(lines.tail, lines.head), np.maximum(lines.tail, lines.head))


def edges_of_streets(lines: EdgeLines, edges: Array) -> StreetEdges:
    """List for each of the sorted ``edges`` all the edges that run along its line, itself too."""
    shapely = optional_module("shapely", "geo")
    keys = _end_keys(lines)
    by_key = keys.argsort(kind="stable")
    first = keys[by_key].searchsorted(keys[edges])
    counts = keys[by_key].searchsorted(keys[edges], "right") - first
    edge = edges.repeat(counts)
    other = by_key[joined_ranges(first, counts)]

    is_forward = lines.tail[other] == lines.tail[edge]
    is_backward = lines.tail[other] == lines.head[edge]  # both hold for a loop, so far
    to_compare = np.flatnonzero((edge != other) & (lines.has_curve[edge] | lines.has_curve[other]))
    line = lines.projected(edge[to_compare])
    tolerance = _SAME_LINE * shapely.length(line)
    # A corner in the middle of a straight stretch makes no other line.
    line = shapely.simplify(line, tolerance)
    other_line = lines.projected(other[to_compare])
    for matches, turned in (is_forward, other_line), (is_backward, shapely.reverse(other_line)):
        turned = shapely.simplify(turned, tolerance)
        matches[to_compare] &= shapely.equals_exact(line, turned, tolerance)
    is_same = is_forward | is_backward
    return StreetEdges(edge[is_same], other[is_same], ~is_forward[is_same])


def places_on(lines: EdgeLines, edges: Array, points: Array) -> Places:
    """Return the place that is nearest to each point, on the street of that point's edge."""
    shapely = optional_module("shapely", "geo")
    along = edges_of_streets(lines, distinct(edges))
    street = along.edge[along.street.searchsorted(edges)]  # the first edge along each line
    streets = distinct(street)
    line = lines.projected(streets)[streets.searchsorted(street)]
    length = shapely.length(line)
    offset = np.zeros(len(points))
    has_length = length > 0
    offset[has_length] = shapely.line_locate_point(line[has_length], points[has_length])
    in_plane = shapely.get_coordinates(shapely.line_interpolate_point(line, offset))
    return Places(street, offset, length, lines.plane.unproject(in_plane))
