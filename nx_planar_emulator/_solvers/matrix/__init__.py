"""A distance matrix that is computed block by block, and what is made of its blocks.

``preparation.py`` builds one of the matrices of ``distance_matrix.py``. ``streaming.py`` covers it
with blocks. ``totals.py`` reduces each row to one number, and ``extremes.py`` finds the diameter
and the radius, mostly from a few rows.
"""
