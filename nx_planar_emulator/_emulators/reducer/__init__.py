"""Making any emulator smaller, while the distances among its terminals stay the same.

Integer distances stay exact. Float distances may change by the tolerance for ties at each arc.

The *terminals* are the vertices whose distances must be kept, and all others are *inner*. *Links*
are undirected edges if the network is symmetric, and arcs if it is not.

- ``vertex_removal.py`` replaces an inner vertex by shortcuts, where a local search shows that this
  adds no link.
- ``polishing.py`` chooses one shortest path for each pair of terminals, and drops all other links.
  ``chosen_paths.py`` makes that choice, with ``tight_arcs.py`` and ``splitting.py``.
- ``turns.py`` then removes the inner vertices that the chosen paths pass in only a few ways.
"""
