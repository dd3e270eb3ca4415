"""The first phase of the contraction hierarchy, which depends on the topology alone.

``minimum_degree`` chooses the order in which the vertices are eliminated. Where a better order is
worth more time, ``nested_dissection`` first picks separators to be eliminated
last. ``elimination_tree`` turns an order into the tree and the arcs that the later phases use.
``Topology``, in ``_engines/network.py``, runs these steps and keeps their result.
"""
