"""Putting this package's functions into the NetworkX namespace, on request."""

import networkx as nx

from .emulator import distance_preserver, planar_distance_emulator
from .matrix import terminal_apsp


def register() -> None:
    """Add three of this package's functions to the ``networkx`` namespace.

    They are ``nx.planar_distance_emulator``, ``nx.distance_preserver`` and ``nx.terminal_apsp``.
    Importing the package never adds them, and the backend works without them.

    Examples
    --------
    >>> nxp.register()
    >>> nx.terminal_apsp(nx.path_graph(4), [0, 3])
    {0: {0: 0, 3: 3}, 3: {0: 3, 3: 0}}
    """
    nx.planar_distance_emulator = planar_distance_emulator
    nx.distance_preserver = distance_preserver
    nx.terminal_apsp = terminal_apsp
