"""Making points into nodes along the edges of a graph, whatever kind of graph that is.

An adapter shows its graph as the `StreetMap` of ``street_map.py``. The modules then work in this
order. Shapely and pyproj are imported only when needed.

1. ``points.py`` reads the points, and ``lines.py`` the line along which each edge runs.
2. ``nearest.py`` finds each point's place on the edges that may take it.
3. ``pieces.py`` plans the new nodes and edges, which the `StreetMap` then writes.
"""
