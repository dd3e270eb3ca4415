"""Betweenness on a network. ``counting.py`` is the entry point, and calls the other modules."""
