"""Plane graphs, in which every edge has length 1. Each module builds on those above it.

- ``plane.py``: the array form of a plane graph and its faces, with an example for all modules.
- ``planarity.py``: the planarity test, which finds that form for a graph.
- ``pieces.py``: connected copies, numbered so that they hold a breadth-first search tree.
- ``tour.py``: the Euler tour of that tree, and the cotree on the faces.
- ``mssp.py``: multiple-source shortest paths, from all the vertices of a face in linear time.
"""
