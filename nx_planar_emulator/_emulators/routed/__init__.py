"""The emulator of the method "routed", for hop counts in an undirected planar graph.

``route_and_reduce.py`` is the entry point. ``routing.py`` recurses on planar separators, and
``hubs.py`` handles one separator.
"""
