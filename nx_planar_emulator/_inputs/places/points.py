"""Reading the user's points, in the coordinates of the graph."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from ..._graph.arrays import Array, Floats
from ..._runtime.extras import optional_module
from ..conversion import as_lengths
from ..exceptions import type_name
from ..nodes import is_table
from ..number_arrays import is_pandas

#: An error names at most this many points.
_NAMED_POINTS = 5


class Points(NamedTuple):
    xy: Floats  # point -> its two coordinates
    index: Any  # the pandas index of the points, or None

    def described(self, is_meant: Any) -> str:
        """Count some of the points, and name the first few by their labels or positions."""
        first = np.flatnonzero(is_meant)[:_NAMED_POINTS]
        kind = "position" if self.index is None else "label"
        names = first.tolist() if self.index is None else self.index[first].tolist()
        listed = ", ".join(map(repr, names))
        return f"{int(is_meant.sum()):,} of the {len(self.xy):,} points (by {kind}: {listed})"


def read_points(points: Any, graph_crs: Any, how_to_set_crs: str) -> Points:
    """Check the points, and convert them to the graph's CRS if they have one of their own."""
    is_labelled = is_pandas(points, "Series") or is_pandas(points, "DataFrame")
    index = points.index if is_labelled else None
    if is_table(points):
        points = _points_in_frame(points)
    if getattr(points, "crs", None) is not None and hasattr(points, "to_crs"):
        if graph_crs is None:
            raise ValueError(
                f"The points have the CRS {points.crs}, but G has none. Say which coordinates its "
                f"nodes have, as in {how_to_set_crs} for longitudes and latitudes."
            )
        points = points.to_crs(graph_crs)
    if isinstance(points, str | bytes | Mapping | Set) or not isinstance(points, Iterable):
        raise TypeError(
            "points must be a GeoSeries, a GeoDataFrame, or a sequence of (x, y) or of Shapely "
            f"points, not {type_name(points)}. For a single point, pass [point]."
        )

    read = Points(_coordinates(points), index)
    is_missing = ~np.isfinite(read.xy).all(axis=1)
    if is_missing.any():
        raise ValueError(
            f"{read.described(is_missing)} are missing or empty, or have no finite coordinates in "
            "the CRS of G. Leave them out."
        )
    return read


def _points_in_frame(frame: Any) -> Any:
    if hasattr(frame, "set_geometry") and hasattr(frame, "to_crs"):
        return frame.geometry
    names = frame.column_names if hasattr(type(frame), "column_names") else frame.columns
    if "x" in names and "y" in names:
        return np.column_stack([np.asarray(frame["x"]), np.asarray(frame["y"])])
    raise TypeError(
        "points is a DataFrame without a geometry, and without the columns 'x' and 'y'. Name its "
        "coordinates so, as in points.rename(columns={'lon': 'x', 'lat': 'y'}) in pandas."
    )


def _coordinates(points: Any) -> Floats:
    """Return a row with x and y for each point, or with NaN for one that is missing or empty."""
    shapely = optional_module("shapely", "geo")
    is_array = isinstance(points, np.ndarray) and points.dtype.kind in "iuf"
    if is_array and np.shape(points)[1:] == (2,):
        return np.ma.filled(np.ma.asarray(points, np.float64), np.nan).copy()

    objects: Array = np.fromiter(points, object)
    xy = np.full((len(objects), 2), np.nan)
    is_geometry = shapely.is_geometry(objects)
    has_extent = is_geometry.copy()
    has_extent[is_geometry] = ~shapely.is_empty(objects[is_geometry])
    # Unlike the centroid, this lies inside a polygon of any shape. A point stays what it is.
    inside = shapely.point_on_surface(objects[has_extent])
    xy[has_extent] = np.column_stack([shapely.get_x(inside), shapely.get_y(inside)])
    for position in np.flatnonzero(~is_geometry).tolist():
        xy[position] = _pair(objects[position], position)
    return xy


def _pair(point: Any, position: int) -> Any:
    if point is None or (isinstance(point, float) and np.isnan(point)):
        return np.nan
    is_pair = isinstance(point, tuple | list | np.ndarray) and len(point) == 2
    numbers = as_lengths([np.nan if part is None else part for part in point]) if is_pair else None
    if numbers is None:
        raise TypeError(
            f"The point at position {position} is {point!r:.60}, but must be a Shapely geometry or "
            "a pair of numbers (x, y). For a single point, pass [(x, y)]."
        )
    return numbers.values
