"""Distances in an emulator."""

from collections.abc import Iterable

import networkx as nx

from .._costs.rates import Job
from .._inputs.emulators import emulator_terminals
from .._inputs.graphs import read_emulator
from .._inputs.limits import require_memory_for_dicts
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.dicts import Distances, as_dicts
from .._solvers.matrix.preparation import make_matrix

_SMALLER_RESULT = (
    "Pass fewer terminals, or call terminal_distance_matrix(H, terminals), which "
    "takes far less memory for each pair and can write to disk with out=."
)


def emulator_apsp(
    H: nx.DiGraph, terminals: Iterable[Node] | None = None, *, n_jobs: int | None = None
) -> Distances:
    """Return the distances among an emulator's terminals.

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
    dict of dict
        As from `terminal_apsp`.

    Raises
    ------
    NodeNotFound
        If one of `terminals` is not a terminal of `H`.
    NetworkXError
        If `H` is undirected, or a ``weight`` is missing, negative or no number.

    Examples
    --------
    >>> H = nxp.planar_distance_emulator(nx.cycle_graph(100), [0, 30, 90])
    >>> nxp.emulator_apsp(H)[90]
    {0: 10, 30: 40, 90: 0}
    """
    nodes = emulator_terminals(H, terminals)
    graph, network = read_emulator(H)
    vertices = graph.vertices(nodes)
    undirected = network.topology.graph
    require_memory_for_dicts(undirected, vertices, _SMALLER_RESULT)
    with make_workers(n_jobs) as workers:
        matrix = make_matrix(network, Job(vertices, len(vertices)), "auto", workers)
        return as_dicts(undirected, vertices, nodes, matrix, workers)
