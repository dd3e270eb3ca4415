"""Gaussian elimination with (min, +) in place of (+, x), for any graph with small separators.

``ordering`` and ``tree`` need only the topology. ``fronts`` adds the lengths and gives a hierarchy,
which ``sweeps``, ``pairs``, ``routes`` and ``nearest`` query.
"""
