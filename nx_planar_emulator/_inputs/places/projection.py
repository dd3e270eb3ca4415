"""The plane in which nearness is measured. Its unit is the metre whenever the CRS is known.

A CRS that is true to scale, such as UTM or a state plane in feet, is such a plane already. Degrees
are not, and neither is Web Mercator. Those are replaced by the stereographic projection round the
graph's centre. It keeps angles, so it stretches the surroundings of any point equally in all
directions, and the nearest edge stays the nearest. The distance from a point to its place is then
measured on the ellipsoid, since the stretch grows with the extent of the graph. An edge without a
geometry is straight in the plane.
"""

import math
import re
from typing import Any

import numpy as np

from ..._graph.arrays import Floats
from ..._runtime.extras import optional_module

#: Computed coordinates are off by less than this share of their size. On Earth that is 6 microns.
_COORDINATE_NOISE = 1e-12
#: A CRS is true to scale if short distances in it are off by at most this share.
_SCALE_ERROR = 0.005
#: Old GraphML files of OSMnx hold their CRS as a text such as "{'init': 'epsg:4326'}".
_OLD_CRS = re.compile(r"\{'init': '(epsg:\d+)'\}")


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
        # The method of a projection takes degrees, and with ``inverse=True`` returns them.
        self._own_projection = None if crs.is_geographic else pyproj.Proj(crs)
        self._counts_to_360 = crs.is_geographic and node_xy[:, 0].max() > 180
        longitude, latitude = map(np.asarray, self._in_degrees(node_xy))
        # The mean of directions is right even across the 180th meridian.
        centre = np.angle(np.exp(1j * np.radians(longitude)).mean(), deg=True)
        self._projection = pyproj.Proj(
            proj="stere",
            lon_0=centre,
            lat_0=latitude.mean(),
            a=self._ellipsoid.a,
            b=self._ellipsoid.b,
        )
        self.noise = _COORDINATE_NOISE * self._ellipsoid.a

    def project(self, xy: Floats) -> Floats:
        return np.column_stack(self._projection(*self._in_degrees(xy)))

    def unproject(self, xy: Floats) -> Floats:
        columns = self._projection(*_columns(xy), inverse=True)
        if self._own_projection is not None:
            columns = self._own_projection(*columns)
        return self.as_in_graph(np.column_stack(columns))

    def as_in_graph(self, xy: Floats) -> Floats:
        return np.column_stack([xy[:, 0] % 360, xy[:, 1]]) if self._counts_to_360 else xy

    def distances(self, xy: Floats, other_xy: Floats) -> Floats:
        _, _, metres = self._ellipsoid.inv(*self._in_degrees(xy), *self._in_degrees(other_xy))
        return np.asarray(metres)

    def _in_degrees(self, xy: Floats) -> Any:
        if self._own_projection is None:
            return _columns(xy)
        return self._own_projection(*_columns(xy), inverse=True)


def _columns(xy: Floats) -> list[Any]:
    """Return x and y for pyproj, which takes an array of one number for a scalar, and warns."""
    return xy.T.tolist() if len(xy) == 1 else list(xy.T)


def read_crs(given: Any, how_to_set: str) -> Any:
    """Return the user's CRS as one of pyproj. None stays None."""
    if given is None:
        return None
    pyproj = optional_module("pyproj", "geo")
    old_form = _OLD_CRS.fullmatch(given) if isinstance(given, str) else None
    try:
        return pyproj.CRS.from_user_input(old_form[1] if old_form else given)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(
            f"The crs of G is {given!r:.80}, which pyproj does not know. Give it the code of the "
            f"coordinates, as in {how_to_set} for longitudes and latitudes."
        ) from error


def plane_of(node_xy: Floats, crs: Any) -> Plane:
    """Return the plane for a graph that has nodes. ``crs`` is the result of `read_crs`."""
    if crs is None:
        return Plane(node_xy, metres=None)
    unit = crs.axis_info[0]
    if crs.is_geographic:
        if not math.isclose(unit.unit_conversion_factor, math.radians(1)):
            raise ValueError(
                f"The crs of G has the unit {unit.unit_name!r}. Convert the graph to degrees or "
                "to metres, as with ox.project_graph(G, to_crs='EPSG:4326')."
            )
        highest = abs(node_xy[:, 1]).max()
        if highest > 90:
            raise ValueError(
                f"The crs of G is in degrees, but a node has the latitude {highest:g}. "
                "Set it to the CRS that the coordinates really have, with x as the longitude."
            )
        return _Stereographic(node_xy, crs)

    flat = Plane(node_xy, unit.unit_conversion_factor)
    if not crs.is_projected:  # local coordinates, as in a building
        return flat
    curved = _Stereographic(node_xy, crs)
    # A short step is taken in three directions, from each of the outermost nodes.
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
