"""Terminal distances as dictionaries."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._emulators.methods import slices_matrix
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._inputs.limits import require_memory_for_dicts
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.dicts import Distances, as_dicts
from .._results.interpreted import interpreted_distances
from .._runtime.progress import logger
from .._solvers.costs import Job
from .._solvers.matrix.preparation import make_matrix
from .arguments import METHODS, check_method, require_applicable


@nx._dispatchable(name="planar_emulator_terminal_apsp", preserve_edge_attrs=True)
def terminal_apsp(
    G: Any,
    terminals: Iterable[Node] | None = None,
    *,
    weight: Any = None,
    directed: bool = True,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Distances:
    """Return the distances among all pairs of terminals.

    Parameters
    ----------
    G : NetworkX graph, TableGraph or SciPy sparse array
        Any graph: directed or not, with parallel edges, in several components. In an array the
        nodes are the row numbers, and entry ``(u, v)`` is an arc from ``u`` to ``v``.
    terminals : iterable of nodes, optional
        All nodes by default, or in an emulator all its terminals. Repeats count once.
    weight : str or function, optional
        By default distances count edges, but an emulator has its own lengths. A name is the edge
        attribute that holds the lengths, and the lightest of parallel edges counts. Every edge
        needs it, except that a missing "weight" is 1. A function takes ``(u, v, data)`` as in
        NetworkX, and returns None to hide the edge. Lengths may be 0, and ``inf`` is no edge. For
        an array, "weight" takes its stored values as the lengths; without it they must all be 1.
        For a `TableGraph`, a name is a column, and a function is refused.
    directed : bool
        If False, each entry of a sparse array can be travelled both ways, as in
        `scipy.sparse.csgraph`. Where ``(u, v)`` and ``(v, u)`` are both stored, the shorter counts.
        A NetworkX graph says by its class whether it is directed.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "bfs", "dijkstra", "separators", "elimination", "emulator"}
        "auto" picks the fastest that applies. "bfs" and "dijkstra" search from each terminal.
        "elimination" needs small separators, as street graphs, grids and meshes have.
        "separators" counts hops in an undirected planar graph. So does "emulator", the paper's
        Corollary 1, which is slow.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores. The result does not depend on it.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    dict of dict
        ``result[u][v]`` is the distance from ``u`` to ``v``, with keys in the order of `terminals`.
        Pairs that no path joins are left out. Distances are exact ints if all weights are ints.
        Floats may differ from NetworkX's in their last digits, and are symmetric if `G` is.

    Raises
    ------
    NodeNotFound
        If a terminal is not in `G`, or is an inner node of an emulator.
    NetworkXError
        If a weight is negative or no number; if edges lack the attribute `weight`; if a distance
        of integer weights reaches ``2**53``; if any distance in `G` is too large for a float; if
        `directed` is False for a directed NetworkX graph; or if `embedding` is not a planar
        embedding of `G`.
    NotPlanarError
        If the method needs a planar graph and `G` is not.
    NetworkXNotImplemented
        If the method does not apply for another reason.
    MemoryError
        At once, if the result cannot fit in memory.

    See Also
    --------
    terminal_distance_matrix : The same distances as an array, which is faster for many terminals.

    Examples
    --------
    >>> G = nx.grid_2d_graph(5, 5)
    >>> nxp.terminal_apsp(G, [(0, 0), (4, 3)])
    {(0, 0): {(0, 0): 0, (4, 3): 7}, (4, 3): {(0, 0): 7, (4, 3): 0}}
    >>> G = nx.DiGraph([("a", "b", {"km": 1.5}), ("b", "c", {"km": 2.0})])
    >>> nxp.terminal_apsp(G, ["a", "c"], weight="km")
    {'a': {'a': 0.0, 'c': 3.5}, 'c': {'c': 0.0}}
    """
    graph = graph_input(G, Needs(weight), embedding, directed=directed)
    check_method(method, (*METHODS, "emulator"))
    nodes = list(dict.fromkeys(graph.listed(terminals)))
    search = "bfs" if graph.weight is None else "dijkstra"
    with make_workers(n_jobs, progress) as workers:
        if method in ("auto", search) and graph.is_small(len(nodes)):
            logger.info("Distances by method %r, uncompiled, because the graph is small.", search)
            return interpreted_distances(graph, nodes)
        vertices = graph.vertices(nodes)
        undirected = graph.topology.graph
        require_memory_for_dicts(undirected, vertices)
        require_applicable(method, graph)
        if method == "emulator":
            matrix = slices_matrix(graph.network(), vertices, workers)
        else:
            matrix = make_matrix(graph.network(), Job(vertices, len(vertices)), method, workers)
        return as_dicts(undirected, vertices, graph.nodes_of(vertices), matrix, workers)
