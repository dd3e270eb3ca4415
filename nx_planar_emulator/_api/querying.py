"""Distances in an emulator."""

from collections.abc import Iterable

import networkx as nx

from .._convert.dicts import Distances, as_dicts
from .._convert.emulators import emulator_terminals, read_arcs
from .._convert.limits import BYTES_PER_ENTRY, require_room_for_pairs
from .._convert.nodes import Node
from .._distances.oracles import DijkstraOracle
from .._graph.arrays import graph_from_edges, ints
from .arguments import make_workers


def emulator_apsp(
    H: nx.DiGraph, terminals: Iterable[Node] | None = None, *, n_jobs: int | None = None
) -> Distances:
    """Return the distances among an emulator's terminals, by a compiled Dijkstra search from each.

    Parameters
    ----------
    H : networkx.DiGraph
        An emulator from this package, perhaps read back from a file.
    terminals : iterable of nodes, optional
        Some of its terminals; by default all nodes with ``terminal=True``.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.

    Returns
    -------
    dict of dict of int
        As from `terminal_apsp`.

    Raises
    ------
    NodeNotFound
        If one of `terminals` is not a terminal of `H`.
    NetworkXError
        If `H` is undirected, or a ``weight`` is missing, negative or fractional.

    Examples
    --------
    >>> H = nxp.planar_distance_emulator(nx.cycle_graph(100), [0, 30, 90])
    >>> nxp.emulator_apsp(H)[90]
    {0: 10, 30: 40, 90: 0}
    """
    labels = emulator_terminals(H, terminals)
    arcs, index = read_arcs(H)
    vertices = ints([index[node] for node in labels])
    with make_workers(n_jobs) as workers:
        graph = graph_from_edges(len(H), arcs.tail, arcs.head)
        require_room_for_pairs(graph, vertices, BYTES_PER_ENTRY, "The dictionaries")
        return as_dicts(graph, vertices, labels, DijkstraOracle(arcs, vertices), workers)
