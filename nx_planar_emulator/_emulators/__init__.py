"""The emulator constructions.

An *emulator* is a small weighted graph with the same distances among the terminals as a given
graph. Its other vertices are *inner* vertices. ``methods.py`` runs a construction by its public
name:

- "contracted" is in ``contracted.py``. It keeps one shortest path for each pair of terminals.
- "routed" is in ``routed``. It sends the pairs through shared vertices of planar separators.
- "slices" is in ``slices``. It is the construction of the paper.
- "clique" is in ``clique.py``. It joins every pair.

The first two end in the ``reducer``, which makes any emulator smaller.
"""
