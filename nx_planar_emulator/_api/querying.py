"""Using an emulator: its distances, the way back to the edges of its graph, and its check."""

import ast
from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints, indices, ints
from .._graph.tolerances import VERIFIED_WITHIN
from .._inputs.adapter import Needs
from .._inputs.edges import Edge
from .._inputs.graphs import emulator_input, emulator_network, graph_input, require_unspoiled
from .._inputs.limits import require_all_exact
from .._inputs.nodes import Node, as_hashable
from .._inputs.threads import make_workers
from .._results.dicts import Distances, as_dicts, require_memory_for_dicts
from .._solvers.costs import Job
from .._solvers.matrix.preparation import make_matrix, search_matrix
from .._solvers.matrix.streaming import each_block
from .arguments import checked_count


def emulator_apsp(
    H: nx.Graph, terminals: Iterable[Node] | None = None, *, n_jobs: int | None = None
) -> Distances:
    """Return the distances among an emulator's terminals.

    Parameters
    ----------
    H : NetworkX graph
        An emulator from this package, perhaps read back from a file.
    terminals : iterable of nodes, optional
        Some of its terminals; by default all nodes with ``terminal=True``.
    n_jobs : int, optional
        As in `terminal_apsp`.

    Returns
    -------
    dict of dict
        As from `terminal_apsp`.

    Raises
    ------
    NodeNotFound
        If one of `terminals` is not a terminal of `H`.
    NetworkXError
        If `H` was built directed and then made undirected, or a ``weight`` is missing, negative or
        no number.

    Examples
    --------
    >>> H = nxp.planar_distance_emulator(nx.cycle_graph(100), [0, 30, 90])
    >>> nxp.emulator_apsp(H)[90]
    {0: 10, 30: 40, 90: 0}
    """
    graph, nodes = emulator_input(H, terminals)
    network = emulator_network(graph)
    vertices = graph.vertices(nodes)
    undirected = network.topology.graph
    require_memory_for_dicts(undirected, vertices)
    with make_workers(n_jobs) as workers:
        matrix = make_matrix(network, Job(vertices, len(vertices)), "auto", workers)
        return as_dicts(undirected, vertices, nodes, matrix, workers)


def expand_edges(H: nx.Graph, edges: Iterable[Any]) -> list[Edge]:
    """Return the edges of the original graph for which some edges of its emulator stand.

    Parameters
    ----------
    H : NetworkX graph
        An emulator that was built with ``edge_paths=True``, perhaps read back from a file.
    edges : iterable of edges
        Edges of `H`, each as ``(u, v)``. A key or attributes may follow, as in
        ``H.edges(data=True)``. An undirected edge may be named from either end. A pair ``(u, u)``
        stands for no edge.

    Returns
    -------
    list of edges
        For each ``(u, v)`` in turn, the edges that lead from ``u`` to ``v``. Each is named in the
        direction of travel, as by `DistanceOracle.edge_path`. So a walk in `H` gives a walk in the
        graph. An edge that several paths share is listed for each of them.

    Raises
    ------
    NetworkXError
        If `H` has no edge paths, or a pair is no edge of `H`.

    Examples
    --------
    >>> from itertools import pairwise
    >>> G = nx.path_graph("abcde")
    >>> H = nxp.planar_distance_emulator(G, ["a", "c", "e"], edge_paths=True, create_using=nx.Graph)
    >>> nxp.expand_edges(H, pairwise(["c", "a", "c"]))
    [('c', 'b'), ('b', 'a'), ('a', 'b'), ('b', 'c')]
    """
    require_unspoiled(H)
    expanded: list[Edge] = []
    for edge in map(as_hashable, edges):
        if not (isinstance(edge, tuple) and len(edge) >= 2 and edge[0] in H and edge[1] in H):
            raise nx.NetworkXError(
                f"{edge!r} is no pair of nodes of H. For a list of nodes, such as a path or a "
                "tour, pass itertools.pairwise(nodes)."
            )
        if edge[0] != edge[1]:
            expanded += _edge_path(H, *edge[:2])
    return expanded


def _edge_path(H: nx.Graph, u: Node, v: Node) -> list[Edge]:
    if not H.has_edge(u, v):
        raise nx.NetworkXError(f"{(u, v)!r} is no edge of H. Expand a shortest path between them.")
    data = next(iter(H[u][v].values())) if H.is_multigraph() else H[u][v]
    if "edge_path" not in data:
        raise nx.NetworkXError(
            f"Edge {(u, v)!r} of H has no edge_path. Build the emulator with edge_paths=True."
        )
    path = _as_edges(data["edge_path"])
    if path[0][0] == u or (path[0][0] != v and str(path[0][0]) == str(u)):  # a file may spell nodes
        return path
    if "edge_path_back" in data:
        return _as_edges(data["edge_path_back"])
    return [(head, tail, *key) for tail, head, *key in reversed(path)]


def _as_edges(stored: Any) -> list[Edge]:
    """Read an edge path. A file may hold it as text, and JSON turns its tuples into lists."""
    return list(map(as_hashable, ast.literal_eval(stored) if isinstance(stored, str) else stored))


def verify_emulator(
    G: Any,
    H: nx.Graph,
    terminals: Iterable[Node] | None = None,
    *,
    weight: Any = None,
    directed: bool = True,
    sample: int | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
) -> bool:
    """Check by plain search in both graphs that `H` has the terminal distances of `G`.

    Parameters
    ----------
    G, weight, directed, n_jobs
        As given to `planar_distance_emulator`. Integer distances must match exactly, and floats to
        a relative 1e-9.
    H : NetworkX graph
        The emulator.
    terminals : iterable of nodes, optional
        The terminals to check. By default they are all nodes of `H` with ``terminal=True``.
    sample : int, optional
        If given, only the distances from this many random terminals to all others are checked.
    seed : int, random state or None
        The source of randomness for the sample, as elsewhere in NetworkX.

    Returns
    -------
    bool
        Always True. A difference raises an exception instead, so that it cannot go unnoticed.

    Raises
    ------
    NetworkXError
        If a distance differs. The message names the first wrong pair, and both distances.

    Examples
    --------
    >>> G = nx.path_graph(10)
    >>> H = nxp.planar_distance_emulator(G, [0, 9])
    >>> nxp.verify_emulator(G, H)
    True
    >>> G.add_edge(2, 7)
    >>> nxp.verify_emulator(G, H)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    networkx.exception.NetworkXError: From 0 to 9, G has distance 5 but H has distance 9...
    """
    graph = graph_input(G, Needs(weight), directed=directed)
    emulator, nodes = emulator_input(H, terminals)
    nodes = graph.listed(nodes)
    sources = indices(len(nodes))
    if sample is not None and checked_count("sample", sample, 1) < len(nodes):
        chosen = nx.utils.create_py_random_state(seed).sample(range(len(nodes)), sample)
        sources = ints(sorted(chosen))
    if not nodes:
        return True
    in_graph = search_matrix(graph.network(), graph.vertices(nodes))
    in_emulator = search_matrix(emulator_network(emulator), emulator.vertices(nodes))
    is_integral = in_graph.traits.is_integral
    tolerance = 0 if is_integral else VERIFIED_WITHIN

    def compare(group: Ints, span: slice, block: Array) -> None:
        rows = sources[group]
        expected = np.where(block == in_graph.far, np.inf, block)
        found = in_emulator.against(indices(len(nodes))[span])(rows)
        found = np.where(found == in_emulator.far, np.inf, found)
        if is_integral:
            require_all_exact(expected)
        wrong = np.argwhere(~np.isclose(found, expected, rtol=tolerance, atol=0))
        if len(wrong):
            row, column = wrong[0]
            raise nx.NetworkXError(
                f"From {nodes[rows[row]]!r} to {nodes[span][column]!r}, G has distance "
                f"{expected[row, column]:.16g} but H has distance {found[row, column]:.16g}. If H "
                "was built with weight= or directed=, pass the same here."
            )

    with make_workers(n_jobs) as workers:
        each_block(in_graph, sources, indices(len(nodes)), compare, workers)
    return True
