"""The place on some edges that is nearest to each point."""

import math
import sys
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, distinct
from ..._runtime.extras import optional_module
from ..._runtime.progress import logger
from ..._runtime.workers import Workers, spans
from .lines import Lines
from .points import Points
from .street_map import StreetMap

#: One task finds the nearest segments of this many points.
TASK_POINTS = 2**11
#: A place within so many metres of a junction is that junction. A change of CRS moves it less.
_AT_JUNCTION = 0.001
#: A hub is a place at which more than so many segments end.
HUB_SEGMENTS = 100
#: The fractions at which a segment at a hub is divided. Its parts shrink toward both ends.
_STOPS = np.concatenate([4.0 ** np.arange(-12, 0), 1 - 4.0 ** np.arange(-1, -13, -1)])
_CAUSES = (
    "A point is (longitude, latitude), so those may be swapped. Or the points are in another CRS "
    "than G; then pass them as a GeoSeries with that CRS."
)


class Places(NamedTuple):
    """Each array has an entry for each point."""

    edge: Ints
    fraction: Floats  # as in `Lines`; it is exactly 0 or 1 at a junction
    distance: Floats  # from the point to its place


def nearest_places(lines: Lines, is_allowed: Bools, given: Points, workers: Workers) -> Places:
    """Return the nearest places on the allowed edges, of which there is one at least.

    A junction wins against another edge that is as near, so a point at a junction does not get the
    bridge above it.
    """
    streets = lines.streets
    points = lines.plane.project(given.xy)
    is_possible = (abs(points) < math.sqrt(sys.float_info.max) / 4).all(axis=1)  # they get squared
    if not is_possible.all():
        raise ValueError(f"{given.described(~is_possible)} are impossible in G's CRS. {_CAUSES}")

    spatial = optional_module("scipy.spatial", "geo")
    tolerance = max(lines.noise, _AT_JUNCTION * lines.plane.is_in_metres)
    edges = np.flatnonzero(is_allowed)
    ends = np.column_stack([lines.first[edges], lines.last[edges]]).ravel()
    ends = ends[_first_of_equal_rows(lines.projected[ends])]
    junctions = spatial.KDTree(lines.projected[ends], balanced_tree=False)
    to_junction, nearest_end = junctions.query(points, workers=workers.count)
    end = ends[nearest_end]
    edge = lines.edge_of[end]
    fraction = (end == lines.last[edge]).astype(np.float64)
    junction = np.where(fraction == 0, streets.tail[edge], streets.head[edge])

    # At a junction of many edges, each of them would be nearest. So those points skip the search.
    away = np.flatnonzero(to_junction > tolerance)
    corner, beyond, distance = _nearest_segments(lines, is_allowed, points[away], workers)
    found = lines.edge_of[corner]
    meets_junction = (junction[away] == [streets.tail[found], streets.head[found]]).any(axis=0)
    is_taken = meets_junction | (distance + tolerance < to_junction[away])
    edge[away[is_taken]] = found[is_taken]
    fraction[away[is_taken]] = lines.fractions_of(corner, beyond)[is_taken]

    is_at_end = np.minimum(fraction, 1 - fraction) * lines.length[edge] <= tolerance
    fraction[is_at_end] = fraction[is_at_end].round()
    return Places(edge, fraction, lines.plane.distances(given.xy, lines.xy_at(edge, fraction)))


def require_within(limit: float | None, lines: Lines, points: Points, places: Places) -> None:
    """Refuse the points beyond ``max_distance``, or by default beyond the graph's width."""
    is_beyond = places.distance > (lines.width if limit is None else limit)
    if is_beyond.any():
        farthest = places.distance.max()
        bound = "G is wide" if limit is None else f"max_distance={limit:g}"
        causes = f"{_CAUSES} " if farthest > lines.width else ""
        raise ValueError(
            f"{points.described(is_beyond)} lie farther from their edges than {bound}, up to "
            f"{farthest:,.6g}. {causes}Leave them out, or allow them with max_distance."
        )


def in_largest_component(streets: StreetMap, lengths: Iterable[Floats]) -> Bools:
    """Mark the edges inside the strongly connected component that has the most nodes.

    An edge counts as absent if any of its ``lengths`` is infinite.
    """
    sparse = optional_module("scipy.sparse", "geo")
    csgraph = optional_module("scipy.sparse.csgraph", "geo")
    n = len(streets.nodes)
    is_open = np.ones(len(streets.tail), np.bool_)
    for by_edge in lengths:
        is_open &= by_edge != math.inf
    has_way_back = is_open & streets.is_two_way
    tails = np.append(streets.tail[is_open], streets.head[has_way_back])
    heads = np.append(streets.head[is_open], streets.tail[has_way_back])
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (n, n))
    _, component = csgraph.connected_components(graph, connection="strong")
    component_of_edge = component[streets.tail]
    is_inside = is_open & (component_of_edge == component[streets.head])
    # Of equally large components, this takes the one with the first edge.
    sizes = np.where(is_inside, np.bincount(component)[component_of_edge], 0)
    return is_inside & (component_of_edge == component_of_edge[sizes.argmax()])


def move_to(
    lines: Lines, is_inside: Bools, points: Points, places: Places, force: bool, workers: Workers
) -> None:
    """Move the ``places`` on other edges to those of the largest component, or refuse to."""
    is_outside = ~is_inside[places.edge]
    added = np.where(is_outside, math.inf, 0)
    if is_inside.any() and is_outside.any():
        moved = nearest_places(lines, is_inside, Points(points.xy[is_outside], None), workers)
        added[is_outside] = moved.distance - places.distance[is_outside]
        places.edge[is_outside], places.fraction[is_outside], places.distance[is_outside] = moved
    limit = sys.float_info.max if force else np.median(lines.length[~lines.streets.is_connector])
    if added.max(initial=0) > limit:
        how_far = f"is up to {added.max():,.6g} farther" if is_inside.any() else "has no such edge"
        way_in = ", or True to move them" if is_inside.any() else ""
        raise ValueError(
            f"{points.described(added > limit)} are nearest to allowed edges outside the largest "
            f"strongly connected component of G, which {how_far}. Pass largest_component=False to "
            f"leave them where some pairs have no path{way_in}."
        )
    message = "%d of %d points were moved to the largest strongly connected component."
    logger.info(message, np.count_nonzero(added > lines.noise), len(added))


def _nearest_segments(
    lines: Lines, is_allowed: Bools, points: Floats, workers: Workers
) -> tuple[Array, Floats, Floats]:
    """Return the corner at which each point's nearest segment begins, and two distances.

    The first is from that corner to the nearest place, and the second from there to the point. The
    tree holds single segments, so that a line with many corners costs no more than any other.
    """
    shapely = optional_module("shapely", "geo")
    begins_segment = is_allowed[lines.edge_of]
    begins_segment[lines.last] = False
    corners = np.flatnonzero(begins_segment)
    segments = np.stack([lines.projected[corners], lines.projected[corners + 1]], axis=1)
    # The two directions of a street share their segments, and the first stands for both.
    both_ends = np.sort(segments.view(np.complex128)[..., 0], axis=1)
    kept = _first_of_equal_rows(both_ends)
    parts, segment_of_part = _divided_at_hubs(both_ends[kept])
    tree = shapely.STRtree(shapely.linestrings(parts))
    shapes = shapely.points(points)

    def nearest_in(task: slice) -> Array:
        return kept[segment_of_part[tree.nearest(shapes[task])]]

    nearest = np.concatenate([kept[:0], *workers.map(nearest_in, spans(len(points), TASK_POINTS))])
    found = shapely.linestrings(segments[nearest])
    beyond = shapely.line_locate_point(found, shapes)
    return corners[nearest], beyond, shapely.distance(found, shapes)


def _divided_at_hubs(ends: Array) -> tuple[Floats, Array]:
    """Divide the segments at hubs into parts. Return all parts, and the segment of each.

    ``ends`` has each segment's two ends as complex numbers. The tree searches by bounding boxes,
    and every box that reaches the hub would seem nearer to a point than the hub itself. So the
    parts stop just short of the ends, and each end is entered once, as a part without length.
    """
    _, first, place, counts = np.unique(
        ends.ravel(), return_index=True, return_inverse=True, return_counts=True
    )
    is_at_hub = (counts[place] > HUB_SEGMENTS).reshape(-1, 2).any(axis=1)
    start, end = ends[is_at_hub].T[..., np.newaxis]
    stops = start + (end - start) * _STOPS
    divided = np.stack([stops[:, :-1], stops[:, 1:]], axis=2).reshape(-1, 2)
    tips = first[distinct(place.reshape(-1, 2)[is_at_hub].ravel())]
    parts = np.concatenate([ends[~is_at_hub], divided, ends.ravel()[tips].repeat(2).reshape(-1, 2)])
    of_divided = np.flatnonzero(is_at_hub).repeat(len(_STOPS) - 1)
    segment = np.concatenate([np.flatnonzero(~is_at_hub), of_divided, tips // 2])
    return parts.view(np.float64).reshape(-1, 2, 2), segment


def _first_of_equal_rows(rows: Array) -> Array:
    """Return the rising indices of the distinct rows. As bytes, rows sort several times as fast."""
    _, first = np.unique(rows.view(f"V{rows[0].nbytes}"), return_index=True)
    return np.sort(first)
