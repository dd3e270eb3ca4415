"""The exceptions of this package."""

import networkx as nx


class NotPlanarError(nx.NetworkXException):
    """Raised when a method that needs a planar graph is given another."""


class MethodError(nx.NetworkXNotImplemented, ValueError):
    """The method that was asked for does not apply."""


class WeightError(nx.NetworkXError, ValueError):
    """The weights give no distances, or no exact ones."""


class OneWayEdgeError(nx.NetworkXError):
    """A filter or a broken embedding shows an edge from one end only."""


def type_name(value: object) -> str:
    """Name a type with its module, since many libraries have a class called Graph."""
    return f"{type(value).__module__}.{type(value).__qualname__}".removeprefix("builtins.")
