"""The third phase of the contraction hierarchy, which depends on the question.

For one pair at a time there are ``pair_distance`` and ``pair_path``.

For many sources at a time there is the ``sweep``. Each of its uses has a module:
``distance_blocks``, ``row_totals``, ``path_sums``, ``flow_sweep``, ``marking`` and ``tight_lanes``
for emulators, and ``dependencies`` for betweenness. ``carrying`` adds a second value to a sweep.

``nearest_lists`` passes lists of targets along the same arcs.

``tie_breaking`` says which of several shortest paths the queries speak of, and ``walk_cycles``
which pairs may run into a cycle of length 0.
"""
