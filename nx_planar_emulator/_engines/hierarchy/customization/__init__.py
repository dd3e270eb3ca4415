"""The second phase of the contraction hierarchy, which depends on the lengths.

``customize`` is the entry point. It runs ``basic`` customization, which gives every arc a length,
and then ``perfect`` customization, which drops the arcs that no shortest path needs. The result is
laid out in ``hierarchy``.

Two more modules prepare what only some queries need: ``shortcuts`` for unpacking paths, and
``path_counts`` for betweenness.
"""
