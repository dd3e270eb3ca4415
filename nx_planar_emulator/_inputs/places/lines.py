"""The line along which each edge runs, as arrays of corners.

A place on a line is given by its *fraction*: how far along it lies, from 0 at the edge's tail to 1
at its head.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._graph.arrays import Array, Bools, Floats, Ints, indices, ints, joined_ranges
from ..._runtime.extras import optional_module
from .projection import Plane
from .street_map import StreetMap


def as_curves(geometries: Array, named: Callable[[Ints], list[Any]]) -> Array:
    """Return a LineString or None for each geometry. GraphML gives them as well-known text."""
    shapely = optional_module("shapely", "geo")
    curves = geometries.copy()
    others = np.flatnonzero(~shapely.is_valid_input(curves))
    # pandas has NaN for a missing geometry, and a file may have an empty string.
    is_given = np.array(
        [not isinstance(each, float) and each != "" for each in curves[others]], bool
    )
    texts = [each if isinstance(each, str) else None for each in curves[others]]
    curves[others] = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    is_bad = np.zeros(len(curves), np.bool_)
    is_bad[others] = is_given & shapely.is_missing(curves[others])

    for keeps_direction in True, False:  # the direction of a one-way loop is in its parts alone
        is_in_parts = shapely.get_type_id(curves) == shapely.GeometryType.MULTILINESTRING
        curves[is_in_parts] = shapely.line_merge(curves[is_in_parts], directed=keeps_direction)
    curves[shapely.is_empty(curves)] = None
    kinds = shapely.GeometryType
    is_bad |= ~np.isin(
        shapely.get_type_id(curves), (kinds.MISSING, kinds.LINESTRING, kinds.LINEARRING)
    )
    if is_bad.any():
        edge = is_bad.argmax()
        raise ValueError(
            f"Edge {named(ints([edge]))[0]!r} has the geometry {geometries[edge]!r:.60}, which is "
            "no single line. Give it a LineString, or None to make it straight."
        )
    return curves


class Lines:
    """The corners of all lines, one line after the other. Each runs from its tail to its head."""

    first: Array  # edge -> its first corner
    last: Array  # edge -> its last corner
    edge_of: Ints  # corner -> its edge
    corners: Floats  # corner -> its x, y and height in the graph's coordinates; NaN for no height
    projected: Floats  # corner -> its x and y in the plane
    along: Floats  # corner -> the length in the plane of all the lines up to it
    length: Floats  # edge -> the length of its line in the plane
    is_turned: Bools  # edge -> whether its geometry runs the other way

    def __init__(self, streets: StreetMap, plane: Plane) -> None:
        shapely = optional_module("shapely", "geo")
        self.plane = plane
        self.has_curve = shapely.is_geometry(streets.curves)
        sizes = np.where(self.has_curve, shapely.get_num_coordinates(streets.curves), 2)
        self.last = sizes.cumsum() - 1
        self.first = self.last + 1 - sizes
        self.edge_of = indices(len(sizes)).repeat(sizes)
        self.corners = np.full((len(self.edge_of), 3), np.nan)
        self.corners[self.first, :2] = streets.node_xy[streets.tail]
        self.corners[self.last, :2] = streets.node_xy[streets.head]
        self.corners[self.has_curve[self.edge_of]] = shapely.get_coordinates(
            streets.curves, include_z=True
        )
        self.projected = plane.project(self.corners[:, :2])

        node_xy = plane.project(streets.node_xy)
        #: The diagonal of the box round the graph, in the plane.
        self.width = float(np.hypot(*np.ptp(node_xy, axis=0)))
        self._turn_forward(streets, node_xy)
        self.width = max(self.width, float(np.hypot(*np.ptp(self.projected, axis=0))))

        steps = np.hypot(*np.diff(self.projected, axis=0, prepend=0).T)
        steps[self.first] = 0
        self.along = steps.cumsum()
        self.length = self.along[self.last] - self.along[self.first]
        #: Two places that are at most this far apart differ only by rounding.
        self.noise = plane.noise + 4 * np.spacing(self.along[-1])

    def fractions_of(self, corners: Array, beyond: Floats | float = 0) -> Floats:
        """Return the fraction of the place that lies so far ``beyond`` each corner."""
        edges = self.edge_of[corners]
        offset = self.along[corners] - self.along[self.first[edges]] + beyond
        return np.minimum(offset / np.maximum(self.length[edges], np.finfo(float).tiny), 1)

    def interpolate(self, by_corner: Floats, edges: Array, fractions: Floats) -> Floats:
        """Return the row of ``corners`` or of ``projected`` that each place would have."""
        target = self.along[self.first[edges]] + fractions * self.length[edges]
        after = np.clip(self.along.searchsorted(target), self.first[edges] + 1, self.last[edges])
        step = np.maximum(self.along[after] - self.along[after - 1], np.finfo(float).tiny)
        share = np.clip((target - self.along[after - 1]) / step, 0, 1)[:, np.newaxis]
        return by_corner[after - 1] + share * (by_corner[after] - by_corner[after - 1])

    def parts(self, edges: Array, fractions: Floats, end_xy: Floats) -> Array:
        """Return parts of these lines as LineStrings, with the heights that the lines have.

        For the start and then for the end of each part, ``fractions`` has the place, and ``end_xy``
        has its coordinates. Where that place is an end of the line, the line's own corner stays.
        """
        shapely = optional_module("shapely", "geo")
        first = self.first[edges]
        last = self.last[edges]
        # A corner at an end of a part is left out, since that end stands in for it.
        start, stop = self.along[first] + fractions * self.length[edges]
        low = np.clip(self.along.searchsorted(start + self.noise, "right"), first + 1, last)
        high = np.clip(self.along.searchsorted(stop - self.noise), low, last)
        sizes = high - low + 2
        corners = self.corners[joined_ranges(low - 1, sizes)]
        ends = sizes.cumsum() - sizes, sizes.cumsum() - 1
        for end, fraction, xy, own in zip(ends, fractions, end_xy, (first, last), strict=True):
            is_cut = (fraction > 0) & (fraction < 1)
            corners[end] = self.corners[own]
            corners[end[is_cut]] = self.interpolate(self.corners, edges[is_cut], fraction[is_cut])
            corners[end[is_cut], :2] = xy[is_cut]

        part = indices(len(edges)).repeat(sizes)
        has_height = ~np.isnan(self.corners[first, 2])[part]
        lines = np.full(len(edges), None)
        for is_chosen, dimensions in (has_height, 3), (~has_height, 2):
            if is_chosen.any():
                shapely.linestrings(
                    corners[is_chosen, :dimensions], indices=part[is_chosen], out=lines
                )
        return lines

    def _turn_forward(self, streets: StreetMap, node_xy: Floats) -> None:
        """Reorder the corners of each line that does not begin at its edge's tail."""
        tail = node_xy[streets.tail]
        head = node_xy[streets.head]
        start = self.projected[self.first]
        end = self.projected[self.last]
        gap_forward = np.hypot(*(start - tail).T) + np.hypot(*(end - head).T)
        gap_backward = np.hypot(*(start - head).T) + np.hypot(*(end - tail).T)
        # A line need not end at its nodes. This only catches one that is in other coordinates, and
        # so misses them by more than the size of the whole graph and of the line itself.
        own_size = np.maximum.reduceat(
            np.hypot(*(self.projected - start[self.edge_of]).T), self.first
        )
        is_near = np.minimum(gap_forward, gap_backward) <= self.width + 2 * own_size  # not for NaN
        if not is_near.all():
            (edge,) = streets.named(ints([is_near.argmin()]))
            raise ValueError(
                f"The geometry of edge {edge!r} lies far from its nodes. Give the nodes and the "
                "geometries the same CRS."
            )

        self.is_turned = gap_backward < gap_forward
        order = np.arange(len(self.edge_of))
        is_reversed = self.is_turned[self.edge_of]
        order[is_reversed] = (self.first + self.last)[self.edge_of[is_reversed]] - order[
            is_reversed
        ]
        # A ring that was joined from parts may begin at any corner. The nearest one is its node.
        is_ring = (streets.tail == streets.head) & (start == end).all(axis=1)
        for loop in np.flatnonzero(is_ring & (gap_forward > 0)).tolist():
            ring = np.arange(self.first.item(loop), self.last.item(loop))
            ring = np.roll(ring, -np.hypot(*(self.projected[ring] - tail[loop]).T).argmin())
            order[self.first[loop] : self.last[loop] + 1] = np.append(ring, ring[0])
        self.corners = self.corners[order]
        self.projected = self.projected[order]
