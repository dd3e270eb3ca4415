"""The part of a graph that keeps the distances among terminals."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.preserver import preserver_arcs
from .._graph.arrays import distinct, ints, pair_keys
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._results.emulator_graph import with_exact_weights


@nx._dispatchable(
    name="planar_emulator_distance_preserver", preserve_all_attrs=True, returns_graph=True
)
def distance_preserver(
    G: Any,
    terminals: Iterable[Node] | None,
    *,
    weight: Any = None,
    directed: bool = True,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Return a subgraph of `G` with the same distances among the terminals.

    The subgraph holds every terminal, and one shortest path for each pair of them. Where shortest
    paths tie, it prefers edges that other pairs take too. It is larger than an emulator, but its
    edges are those of `G`, so any function of NetworkX or OSMnx works on it unchanged.

    Only the distance from one terminal to another is kept. A distance that involves any other node
    may be longer than in `G`.

    Parameters
    ----------
    G, terminals, weight, directed, n_jobs, progress
        As in `planar_distance_emulator`.

    Returns
    -------
    NetworkX graph, TableGraph or SciPy sparse array
        A new graph of the class of `G`, in which parallel edges keep their keys. The attributes of
        the graph, its nodes and its edges are copied as ``G.copy()`` copies them: the dicts are
        new, and their values are shared. For a sparse array the result is an array of the same
        shape, with fewer entries. It is in CSR format, unless `G` is in CSC or COO format.
        For a `TableGraph` it is a `TableGraph`, whose edges keep their row numbers.
        If `G` is an emulator, only the nodes in `terminals` keep their mark ``terminal``.

    See Also
    --------
    planar_distance_emulator : A smaller graph, whose arcs stand for whole paths.
    terminal_apsp : The distances themselves. Its page lists the exceptions of both functions.

    Examples
    --------
    >>> G = nx.Graph()
    >>> G.add_edge("depot", "bridge", minutes=4, name="Quay Road")
    >>> G.add_edge("bridge", "shop", minutes=3, name="High Street")
    >>> G.add_edge("depot", "shop", minutes=9, name="Ring Road")
    >>> P = nxp.distance_preserver(G, ["depot", "shop"], weight="minutes")
    >>> list(P.edges(data="name"))
    [('depot', 'bridge', 'Quay Road'), ('bridge', 'shop', 'High Street')]
    """
    graph = graph_input(G, Needs(weight, edges=True), reproducibly=True, directed=directed)
    vertices = distinct(graph.vertices(graph.listed(terminals)))
    with make_workers(n_jobs, progress) as workers:
        network = graph.network()
        arcs = preserver_arcs(network, vertices, workers)
    if network.traits.is_integral:
        arcs = with_exact_weights(arcs, vertices)
    all_arcs = network.topology.arcs
    is_kept = np.isin(pair_keys(all_arcs.tails(), all_arcs.head), pair_keys(arcs.tail, arcs.head))
    return graph.subgraph(ints(np.flatnonzero(is_kept)), vertices)
