"""A table of edges as a graph. ``table_graph.py`` has the public class.

``columns.py`` and ``ids.py`` copy the user's table into the `Rows` of ``rows.py``.
``adapter.py`` reads those for a call.
"""
