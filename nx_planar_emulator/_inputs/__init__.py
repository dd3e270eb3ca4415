"""From what users hold to arrays, and back to values by edge and to subgraphs.

``graphs.py`` picks an adapter for the user's graph: that of ``networkx_graphs``, of ``tables`` or
of ``sparse.py``. Each adapter reads its graph into the `EdgeTable` of ``edge_table.py``. Their base
class, in ``adapter.py``, does the rest for all of them.
"""
