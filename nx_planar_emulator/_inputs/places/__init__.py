"""Making points into nodes along the edges of a graph, whatever kind of graph that is.

An adapter shows its graph as the `StreetMap` of ``street_map.py``. The modules then work in this
order. Shapely and pyproj are imported only when needed.

1. ``points.py`` reads the points, and ``lines.py`` the line along which each edge runs. Both are
   measured in the plane of ``projection.py``.
2. ``allowed_edges.py`` says which edges may take a point.
3. ``nearest_places.py`` finds the nearest place on those.
4. ``streets.py`` finds the other edges along the same lines, such as the way back.
5. ``pieces.py`` plans the new nodes and edges, which the `StreetMap` then writes.
"""
