"""Putting this package's functions into the NetworkX namespace, on request."""

import networkx as nx

from .apsp import terminal_apsp
from .emulator import planar_distance_emulator


def register() -> None:
    """Make ``nx.planar_distance_emulator`` and ``nx.terminal_apsp`` exist.

    No import does this. The backend works without it.

    Examples
    --------
    >>> nxp.register()
    >>> nx.terminal_apsp(nx.path_graph(4), [0, 3])
    {0: {0: 0, 3: 3}, 3: {0: 3, 3: 0}}
    """
    nx.planar_distance_emulator = planar_distance_emulator
    nx.terminal_apsp = terminal_apsp
