"""The NetworkX backend. Its modules mirror those of ``networkx.algorithms``."""
