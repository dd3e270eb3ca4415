"""A NetworkX graph as input. ``adapter.py`` has the adapter.

It reads the graph's dicts in a kernel, by ``dict_reader.py``, or else by ``plain_reader.py``.
``cache.py`` keeps what was learnt about its arcs.
"""
