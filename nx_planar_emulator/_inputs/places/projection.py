"""The plane in which nearness is measured.

A degree of longitude is shorter than one of latitude, so a graph in degrees needs a projection. The
stereographic projection round the graph's centre keeps angles. It therefore stretches the
surroundings of any point equally in all directions, and the nearest edge stays the nearest. The
distance from a point to its place is measured on the ellipsoid instead, since the stretch grows
with the extent of the graph. An edge without a geometry is straight in the plane.
"""

import math
import re
from typing import Any

import numpy as np

from ..._graph.arrays import Floats
from ..._runtime.extras import optional_module

#: Computed coordinates are off by less than this share of their size. On Earth that is 6 microns.
_COORDINATE_NOISE = 1e-12
#: Old GraphML files of OSMnx hold their CRS as a text such as "{'init': 'epsg:4326'}".
_OLD_CRS = re.compile(r"\{'init': '(epsg:\d+)'\}")


class Plane:
    """The plane of a graph whose coordinates are flat already. A subclass serves degrees.

    In each array, a row has the x and the y of one place.
    """

    unit = "units"  # of a distance, for messages

    def __init__(self, node_xy: Floats) -> None:
        #: Two places that are at most this far apart differ only by rounding.
        self.noise = _COORDINATE_NOISE * float(abs(node_xy).max(initial=0))

    def project(self, xy: Floats) -> Floats:
        """Convert the graph's coordinates to the plane's. An impossible place gives inf."""
        return xy

    def unproject(self, xy: Floats) -> Floats:
        return xy

    def distances(self, xy: Floats, other_xy: Floats) -> Floats:
        """Return the distance between each two points, which are in the graph's coordinates."""
        return np.hypot(*(xy - other_xy).T)


class _Stereographic(Plane):
    unit = "m"

    def __init__(self, node_xy: Floats, crs: Any) -> None:
        pyproj = optional_module("pyproj", "geo")
        unit = crs.axis_info[0]
        if not math.isclose(unit.unit_conversion_factor, math.radians(1)):
            raise ValueError(
                f"G.graph['crs'] has the unit {unit.unit_name!r}. Convert the graph to degrees or "
                "to metres, as with ox.project_graph(G, to_crs='EPSG:4326')."
            )
        longitude, latitude = node_xy.T
        highest = abs(latitude).max()
        if highest > 90:
            raise ValueError(
                f"G.graph['crs'] is in degrees, but a node has the latitude {highest:g}. "
                "Set it to the CRS that the coordinates really have, with x as the longitude."
            )
        # The mean of directions is right even across the 180th meridian.
        centre = np.angle(np.exp(1j * np.radians(longitude)).mean(), deg=True)
        self._ellipsoid = crs.get_geod()
        self._projection = pyproj.Proj(
            proj="stere",
            lon_0=centre,
            lat_0=latitude.mean(),
            a=self._ellipsoid.a,
            b=self._ellipsoid.b,
        )
        self.noise = _COORDINATE_NOISE * self._ellipsoid.a

    def project(self, xy: Floats) -> Floats:
        return np.column_stack(self._projection(*_columns(xy)))

    def unproject(self, xy: Floats) -> Floats:
        return np.column_stack(self._projection(*_columns(xy), inverse=True))

    def distances(self, xy: Floats, other_xy: Floats) -> Floats:
        _, _, metres = self._ellipsoid.inv(*_columns(xy), *_columns(other_xy))
        return np.asarray(metres)


def _columns(xy: Floats) -> list[Any]:
    """Return x and y for pyproj, which takes an array of one number for a scalar, and warns."""
    return xy.T.tolist() if len(xy) == 1 else list(xy.T)


def read_crs(given: Any) -> Any:
    """Return ``G.graph["crs"]`` as a CRS of pyproj. None stays None."""
    if given is None:
        return None
    pyproj = optional_module("pyproj", "geo")
    old_form = _OLD_CRS.fullmatch(given) if isinstance(given, str) else None
    try:
        return pyproj.CRS.from_user_input(old_form[1] if old_form else given)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(
            f"G.graph['crs'] is {given!r:.80}, which pyproj does not know. Give it the code of "
            "the coordinates, as in G.graph['crs'] = 'EPSG:4326' for longitudes and latitudes."
        ) from error


def plane_of(node_xy: Floats, crs: Any) -> Plane:
    """Return the plane for a graph that has nodes. ``crs`` is the result of `read_crs`."""
    is_in_degrees = crs is not None and crs.is_geographic
    return _Stereographic(node_xy, crs) if is_in_degrees else Plane(node_xy)
