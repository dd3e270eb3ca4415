"""Reading the user's points, and the CRS of the graph to which they are converted."""

import re
from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from ..._graph.arrays import Array, Floats
from ..._runtime.extras import optional_module
from ..conversion import as_lengths, is_pandas
from ..exceptions import type_name
from ..nodes import is_table

HOW_TO_SET_CRS = "Set it, as in G.graph['crs'] = 'EPSG:4326', or with set_crs for a table."
#: Old GraphML files of OSMnx hold their CRS as a text such as "{'init': 'epsg:4326'}".
_OLD_CRS = re.compile(r"\{'init': '(epsg:\d+)'\}")


class Points(NamedTuple):
    xy: Floats  # point -> its two coordinates
    index: Any  # the pandas index of the points, or None

    def described(self, is_meant: Any) -> str:
        """Count some of the points, and name the first few by their labels or positions."""
        first = np.flatnonzero(is_meant)[:5]
        kind = "position" if self.index is None else "label"
        names = first.tolist() if self.index is None else self.index[first].tolist()
        listed = ", ".join(map(repr, names))
        return f"{int(is_meant.sum()):,} of the {len(self.xy):,} points (by {kind}: {listed})"

    def labelled(self, values: Array, name: str) -> Any:
        """Return a value for each point, as a Series if the points have an index."""
        if self.index is None:
            return values
        return optional_module("pandas", "geo").Series(values, self.index, values.dtype, name)


def read_crs(given: Any) -> Any:
    """Return the user's CRS as one of pyproj. None stays None."""
    if given is None:
        return None
    pyproj = optional_module("pyproj", "geo")
    old_form = _OLD_CRS.fullmatch(given) if isinstance(given, str) else None
    try:
        return pyproj.CRS.from_user_input(old_form[1] if old_form else given)
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"pyproj does not know the CRS {given!r:.80}. {HOW_TO_SET_CRS}") from error


def read_points(points: Any, graph_crs: Any) -> Points:
    """Check the points, and convert them to the graph's CRS if they have one of their own."""
    is_labelled = is_pandas(points, "Series") or is_pandas(points, "DataFrame")
    index = points.index if is_labelled else None
    if is_table(points):
        points = points.geometry if hasattr(points, "to_crs") else _x_and_y(points)
    if getattr(points, "crs", None) is not None and hasattr(points, "to_crs"):
        if graph_crs is None:
            raise ValueError(f"points has a CRS, but G has none. {HOW_TO_SET_CRS}")
        points = points.to_crs(graph_crs)
    if isinstance(points, str | bytes | Mapping | Set) or not isinstance(points, Iterable):
        kind = type_name(points)
        raise TypeError(f"points must be a sequence, not {kind}. For one point, pass [point].")

    read = Points(_coordinates(points), index)
    is_missing = ~np.isfinite(read.xy).all(axis=1)
    if is_missing.any():
        described = read.described(is_missing)
        raise ValueError(f"{described} are missing or empty in the CRS of G. Leave them out.")
    return read


def _x_and_y(frame: Any) -> Array:
    names = frame.column_names if hasattr(type(frame), "column_names") else frame.columns
    if "x" in names and "y" in names:
        return np.column_stack([np.asarray(frame["x"]), np.asarray(frame["y"])])
    raise TypeError("points has no geometry, so rename its columns of coordinates to 'x' and 'y'.")


def _coordinates(points: Any) -> Floats:
    """Return a row with x and y for each point, or with NaN for one that is missing or empty."""
    shapely = optional_module("shapely", "geo")
    is_array = isinstance(points, np.ndarray) and points.dtype.kind in "iuf"
    if is_array and np.shape(points)[1:] == (2,):
        return np.ma.filled(np.ma.asarray(points, np.float64), np.nan).copy()

    objects: Array = np.fromiter(points, object)
    xy = np.full((len(objects), 2), np.nan)
    is_geometry = shapely.is_geometry(objects)
    # Unlike the centroid, this lies inside a polygon of any shape. A point stays what it is.
    inside = shapely.point_on_surface(np.where(is_geometry, objects, np.array(None)))
    coordinates, positions = shapely.get_coordinates(inside, return_index=True)
    xy[positions] = coordinates
    for position in np.flatnonzero(~is_geometry).tolist():
        xy[position] = _pair(objects[position])
    return xy


def _pair(point: Any) -> Any:
    if point is None or (isinstance(point, float) and np.isnan(point)):
        return np.nan
    is_pair = isinstance(point, tuple | list | np.ndarray) and len(point) == 2
    numbers = as_lengths([np.nan if part is None else part for part in point]) if is_pair else None
    if numbers is None:
        advice = "For a single point, pass [(x, y)]."
        raise TypeError(f"points has {point!r:.60}, which is no pair of numbers. {advice}")
    return numbers.values
