"""Terminal distances, as dictionaries or as an array."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._emulators.methods import slices_matrix
from .._graph.arrays import Ints, distinct_of_both
from .._inputs.adapter import GraphInput, Needs
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.dicts import Distances, as_dicts, interpreted_distances, require_memory_for_dicts
from .._results.entries import make_output
from .._results.filling import fill_matrix
from .._runtime.progress import logger
from .._runtime.workers import Workers
from .._solvers.costs import Job
from .._solvers.matrix.distance_matrix import DistanceMatrix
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


def terminal_distance_matrix(
    G: Any,
    terminals: Iterable[Node] | None = None,
    *,
    targets: Iterable[Node] | None = None,
    weight: Any = None,
    directed: bool = True,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    unreachable: float | None = None,
    out: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return the matrix of distances among terminals, or from terminals to targets.

    Parameters
    ----------
    G, weight, directed, embedding, n_jobs, progress
        As in `terminal_apsp`. A sparse array is faster to read than a NetworkX graph.
    terminals : iterable of nodes, optional
        The rows, in order, repeats included. All nodes by default.
    targets : iterable of nodes, optional
        The columns. The terminals by default.
    method : {"auto", "bfs", "dijkstra", "separators", "elimination"}
        As in `terminal_apsp`.
    dtype : data-type
        A floating-point or integer type.
    unreachable : number, optional
        The entry for a pair that no path joins. It is ``inf`` for a floating-point type; an
        integer type needs it if there is such a pair. It must differ from every distance between
        two different nodes.
    out : array, optional
        Where to put the result, block by block: a `numpy.memmap`, a Zarr array, or anything else
        of the right shape that takes assignments to slices. Its dtype is used.

    Returns
    -------
    numpy.ndarray
        Of shape ``(len(terminals), len(targets))``; or `out`. If `G` is undirected and the targets
        are the terminals, it is exactly symmetric.

    Raises
    ------
    ValueError
        If `dtype` cannot hold an entry. Only a distance of float weights may be rounded to fit.
    MemoryError
        At once, if the matrix cannot fit in memory and there is no `out`.

    See Also
    --------
    terminal_apsp : The same distances as dictionaries. It lists the other exceptions.
    lazy_distance_matrix : The same matrix as a Dask array.

    Examples
    --------
    >>> G = nx.path_graph(5)
    >>> G.add_node("island")
    >>> nxp.terminal_distance_matrix(G, [0, 3, "island"])
    array([[ 0.,  3., inf],
           [ 3.,  0., inf],
           [inf, inf,  0.]])
    >>> nxp.terminal_distance_matrix(G, [0], targets=G, dtype="int16", unreachable=-1)
    array([[ 0,  1,  2,  3,  4, -1]], dtype=int16)
    """
    graph = graph_input(G, Needs(weight), embedding, directed=directed)
    check_method(method, METHODS)
    sources = graph.listed(terminals)
    ends = sources if targets is None else graph.listed(targets, "target")
    # The graph has not been read yet, so a result that is too large is refused at once.
    result, entries = make_output((len(sources), len(ends)), dtype, unreachable, out)
    # Searches can start from the rows or from the columns, whichever are fewer.
    searches = min(len(sources), len(ends))
    with make_workers(n_jobs, progress) as workers:
        matrix, rows, columns = prepare_matrix(graph, sources, ends, method, searches, workers)
        fill_matrix(result, matrix, rows, columns, entries, workers)
    return result


def prepare_matrix(
    graph: GraphInput,
    sources: list[Node],
    targets: list[Node],
    method: str,
    searches: int,
    workers: Workers,
) -> tuple[DistanceMatrix, Ints, Ints]:
    """Return a matrix over the distinct nodes, and the index in it of each source and target.

    ``searches`` is how many searches would give all entries, which bears on the method.
    """
    vertices = graph.vertices(sources + targets)
    terminals, rows, columns = distinct_of_both(vertices[: len(sources)], vertices[len(sources) :])
    require_applicable(method, graph)
    matrix = make_matrix(graph.network(), Job(terminals, searches), method, workers)
    return matrix, rows, columns
