"""Exceptions of this package."""

import networkx as nx


class NotPlanarError(nx.NetworkXException):
    """Raised when a method that needs a planar graph is given another."""
