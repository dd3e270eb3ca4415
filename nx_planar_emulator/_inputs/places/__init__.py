"""Finding the place along a graph's edges that is nearest to each of the user's points.

``points.py`` reads the points, and ``edge_lines.py`` the line along which each edge runs. Both are
measured in the plane of ``projection.py``. ``allowed_edges.py`` says which edges may take a point,
and ``nearest_places.py`` puts the rest together. Shapely and pyproj are imported only when needed.
"""
