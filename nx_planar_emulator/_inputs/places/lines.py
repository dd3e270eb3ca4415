"""The line along which each edge runs, as arrays of corners in a plane.

A place on a line is given by its *fraction*: how far along it lies, from 0 at the edge's tail to 1
at its head. The unit of the plane is the metre whenever the CRS is known.

Degrees are not flat, and a projection such as Web Mercator is not true to scale. So a graph on the
Earth is measured in the stereographic projection round its centre. That keeps angles, so it
stretches the surroundings of any point equally in all directions, and the nearest edge stays the
nearest. The distance from a point to its place is measured on the ellipsoid, since the stretch
grows with the extent of the graph. An edge without a geometry is straight in the plane.
"""

import math
from typing import Any

import numpy as np

from ..._graph.arrays import Array, Floats, indices, ints, joined_ranges
from ..._runtime.extras import optional_module
from .street_map import StreetMap

#: Computed coordinates are off by less than this share of their size. On Earth that is 6 microns.
_COORDINATE_NOISE = 1e-12
#: A CRS is true to scale if short distances in it are off by at most this share.
_SCALE_ERROR = 0.005


class Lines:
    """The corners of all lines, one line after the other. Each runs from its tail to its head."""

    def __init__(self, streets: StreetMap, crs: Any) -> None:
        shapely = optional_module("shapely", "geo")
        self.streets = streets
        self.plane = plane = _plane_of(streets.node_xy, crs)
        has_curve = shapely.is_geometry(streets.curves)
        sizes = np.where(has_curve, shapely.get_num_coordinates(streets.curves), 2)
        self.last = sizes.cumsum() - 1  # edge -> its last corner
        self.first = self.last + 1 - sizes
        self.edge_of = indices(len(sizes)).repeat(sizes)  # corner -> its edge
        self.corners = np.full((len(self.edge_of), 3), np.nan)  # x, y and any height, as in G
        self.corners[self.first, :2] = streets.node_xy[streets.tail]
        self.corners[self.last, :2] = streets.node_xy[streets.head]
        curve_corners = shapely.get_coordinates(streets.curves, include_z=True)
        self.corners[has_curve[self.edge_of]] = curve_corners
        self.projected = plane.project(self.corners[:, :2])  # corner -> its x and y in the plane

        node_xy = plane.project(streets.node_xy)
        #: The diagonal of the box round the graph, in the plane.
        self.width = float(np.hypot(*np.ptp(node_xy, axis=0)))
        self._turn_forward(streets, node_xy)
        self.width = max(self.width, float(np.hypot(*np.ptp(self.projected, axis=0))))

        steps = np.hypot(*np.diff(self.projected, axis=0, prepend=0).T)
        steps[self.first] = 0
        self.along = steps.cumsum()  # corner -> the length in the plane of all lines up to it
        self.length = self.along[self.last] - self.along[self.first]  # by edge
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

    def xy_at(self, edges: Array, fractions: Floats) -> Floats:
        """Return these places in the graph's coordinates."""
        return self.plane.unproject(self.interpolate(self.projected, edges, fractions))

    def parts(self, edges: Array, fractions: Floats, end_xy: Floats) -> Array:
        """Return parts of these edges' geometries, with the same heights and direction.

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
        for is_chosen, axes in (has_height, 3), (~has_height, 2):
            if is_chosen.any():
                shapely.linestrings(corners[is_chosen, :axes], indices=part[is_chosen], out=lines)
        lines[self.is_turned[edges]] = shapely.reverse(lines[self.is_turned[edges]])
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
        from_start = np.hypot(*(self.projected - start[self.edge_of]).T)
        own_size = np.maximum.reduceat(from_start, self.first)
        is_near = np.minimum(gap_forward, gap_backward) <= self.width + 2 * own_size  # not for NaN
        if not is_near.all():
            (edge,) = streets.named(ints([is_near.argmin()]))
            raise ValueError(f"The geometry of {edge!r} is far from its nodes. Use the same CRS.")

        self.is_turned = gap_backward < gap_forward  # edge -> whether its geometry runs backward
        order = np.arange(len(self.edge_of))
        reversed_order = (self.first + self.last)[self.edge_of] - order
        order = np.where(self.is_turned[self.edge_of], reversed_order, order)
        # A ring that was joined from parts may begin at any corner. The nearest one is its node.
        is_ring = (streets.tail == streets.head) & (start == end).all(axis=1)
        for loop in np.flatnonzero(is_ring & (gap_forward > 0)).tolist():
            ring = np.arange(self.first.item(loop), self.last.item(loop))
            ring = np.roll(ring, -np.hypot(*(self.projected[ring] - tail[loop]).T).argmin())
            order[self.first[loop] : self.last[loop] + 1] = np.append(ring, ring[0])
        self.corners = self.corners[order]
        self.projected = self.projected[order]


class Plane:
    """The plane of a graph whose coordinates are flat already.

    In each array, a row has the x and the y of one place. ``metres`` is the length of the graph's
    unit, or None if that is not known.
    """

    def __init__(self, node_xy: Floats, metres: float | None) -> None:
        self.is_in_metres = metres is not None
        self._scale = metres or 1.0
        #: Two places that are at most this far apart differ only by rounding.
        self.noise = _COORDINATE_NOISE * self._scale * float(abs(node_xy).max(initial=0))

    def project(self, xy: Floats) -> Floats:
        """Convert the graph's coordinates to the plane's. An impossible place gives inf."""
        return xy * self._scale

    def unproject(self, xy: Floats) -> Floats:
        return xy / self._scale

    def as_in_graph(self, xy: Floats) -> Floats:
        """Write coordinates in the range that the graph's own use."""
        return xy

    def distances(self, xy: Floats, other_xy: Floats) -> Floats:
        """Return the distance between each two points, which are in the graph's coordinates."""
        return np.hypot(*(xy - other_xy).T) * self._scale


class _Stereographic(Plane):
    is_in_metres = True

    def __init__(self, node_xy: Floats, crs: Any) -> None:
        pyproj = optional_module("pyproj", "geo")
        self._ellipsoid = crs.get_geod()
        self._to_graph = pyproj.Proj(crs)  # a Proj takes degrees, and its inverse returns them
        self._counts_to_360 = crs.is_geographic and node_xy[:, 0].max() > 180
        # The mean of directions is right even across the 180th meridian.
        directions = np.exp(1j * np.radians(self._in_degrees(node_xy)))
        longitude, latitude = np.angle(directions.mean(axis=1), deg=True)
        axes = {"a": self._ellipsoid.a, "b": self._ellipsoid.b}
        self._to_plane = pyproj.Proj(proj="stere", lon_0=longitude, lat_0=latitude, **axes)
        self.noise = _COORDINATE_NOISE * self._ellipsoid.a

    def project(self, xy: Floats) -> Floats:
        return np.column_stack(self._to_plane(*self._in_degrees(xy)))

    def unproject(self, xy: Floats) -> Floats:
        degrees = self._to_plane(*_columns(xy), inverse=True)
        return self.as_in_graph(np.column_stack(self._to_graph(*degrees)))

    def as_in_graph(self, xy: Floats) -> Floats:
        return np.column_stack([xy[:, 0] % 360, xy[:, 1]]) if self._counts_to_360 else xy

    def distances(self, xy: Floats, other_xy: Floats) -> Floats:
        _, _, metres = self._ellipsoid.inv(*self._in_degrees(xy), *self._in_degrees(other_xy))
        return np.asarray(metres)

    def _in_degrees(self, xy: Floats) -> Any:
        return self._to_graph(*_columns(xy), inverse=True)


def _columns(xy: Floats) -> list[Any]:
    """Return x and y for pyproj, which takes an array of one number for a scalar, and warns."""
    return xy.T.tolist() if len(xy) == 1 else list(xy.T)


def _plane_of(node_xy: Floats, crs: Any) -> Plane:
    """Return the plane for a graph that has nodes. ``crs`` is the result of `read_crs`."""
    if crs is None:
        return Plane(node_xy, metres=None)
    unit = crs.axis_info[0]
    flat = Plane(node_xy, unit.unit_conversion_factor)
    if not (crs.is_geographic or crs.is_projected):  # local coordinates, as in a building
        return flat
    if crs.is_geographic and not math.isclose(unit.unit_conversion_factor, math.radians(1)):
        raise ValueError(
            f"The crs of G has the unit {unit.unit_name!r}. Convert the graph to degrees or to "
            "metres, as with ox.project_graph(G, to_crs='EPSG:4326')."
        )
    if crs.is_geographic and abs(node_xy[:, 1]).max() > 90:
        raise ValueError("The crs of G is in degrees, but some y is over 90. Set the real CRS.")
    curved = _Stereographic(node_xy, crs)
    if crs.is_geographic:
        return curved
    # A projection that is true to scale, such as UTM, is used as it is. To test that, a short step
    # is taken in three directions from each of the outermost nodes.
    starts = node_xy[[*node_xy.argmin(axis=0), *node_xy.argmax(axis=0)]].repeat(3, axis=0)
    ends = starts + np.tile([(10, 0), (0, 10), (10, 10)], (4, 1))
    error = abs(curved.distances(starts, ends) / flat.distances(starts, ends) - 1).max()
    return flat if error <= _SCALE_ERROR else curved


def seem_to_be_degrees(tail_xy: Floats, head_xy: Floats, lengths: Floats) -> bool:
    """Tell whether edges are about as many metres long as their ends are apart on Earth."""
    step = head_xy - tail_xy
    is_telling = step.any(axis=1) & (lengths > 0) & (lengths < np.inf)
    if not is_telling.any() or np.any(abs(tail_xy) > (360, 90)):
        return False
    east = step[:, 0] * np.cos(np.radians(tail_xy[:, 1]))
    metres = np.hypot(east, step[:, 1]) * 40_000_000 / 360
    # A bent street is longer than that. With x and y swapped, the estimate is off by a factor.
    return bool(0.2 < np.median(lengths[is_telling] / metres[is_telling]) < 5)
