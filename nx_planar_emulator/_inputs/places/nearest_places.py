"""The place on some edges that is nearest to each point."""

from typing import NamedTuple

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, distinct
from ..._runtime.extras import optional_module
from ..._runtime.workers import Workers, spans
from .lines import Lines
from .street_map import StreetMap

#: One task finds the nearest segments of this many points.
TASK_POINTS = 2**11
#: A place within so many metres of a junction is that junction. A change of CRS moves it less.
_AT_JUNCTION = 0.001
#: A hub is a place at which more than so many segments end.
HUB_SEGMENTS = 100
#: The fractions at which a segment at a hub is divided. Its parts shrink toward both ends.
_STOPS = np.concatenate([4.0 ** np.arange(-12, 0), 1 - 4.0 ** np.arange(-1, -13, -1)])


class Places(NamedTuple):
    """Each array has an entry for each point."""

    edge: Ints
    fraction: Floats  # as in `Lines`; it is exactly 0 or 1 at a junction


def nearest_places(
    streets: StreetMap, lines: Lines, is_allowed: Bools, points: Floats, workers: Workers
) -> Places:
    """Return the nearest places on the allowed edges, of which there is one at least.

    The points are in the plane. A junction wins against another edge that is as near, so a point
    at a junction does not get the bridge above it.
    """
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
    meets_junction = (streets.tail[found] == junction[away]) | (
        streets.head[found] == junction[away]
    )
    is_taken = meets_junction | (distance + tolerance < to_junction[away])
    edge[away[is_taken]] = found[is_taken]
    fraction[away[is_taken]] = lines.fractions_of(corner, beyond)[is_taken]

    is_at_end = np.minimum(fraction, 1 - fraction) * lines.length[edge] <= tolerance
    return Places(edge, np.where(is_at_end, fraction.round(), fraction))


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
    kept = _first_of_equal_rows(both_ends.view(np.float64))
    parts, segment_of_part = _divided_at_hubs(both_ends[kept])
    tree = shapely.STRtree(shapely.linestrings(parts))

    def nearest_in(task: slice) -> Array:
        return kept[segment_of_part[tree.nearest(shapely.points(points[task]))]]

    nearest = np.concatenate([kept[:0], *workers.map(nearest_in, spans(len(points), TASK_POINTS))])
    start = segments[nearest, 0]
    step = segments[nearest, 1] - start
    length = np.hypot(*step.T)
    direction = step / np.maximum(length, np.finfo(float).tiny)[:, np.newaxis]
    beyond = np.clip(((points - start) * direction).sum(axis=1), 0, length)
    place = start + beyond[:, np.newaxis] * direction
    return corners[nearest], beyond, np.hypot(*(points - place).T)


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


def _first_of_equal_rows(rows: Floats) -> Array:
    """Return the rising indices of the rows, without most of those that repeat an earlier one."""
    mixed = (rows * np.sqrt([2, 3, 5, 7])[: rows.shape[1]]).sum(axis=1)  # equal rows sort together
    order = mixed.argsort(kind="stable")
    is_first = np.append(True, np.diff(rows[order], axis=0).any(axis=1))
    return np.sort(order[is_first])
