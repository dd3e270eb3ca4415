"""The distance emulator of a graph."""

from collections.abc import Iterable

import networkx as nx
import numpy as np

from .._convert.cache import read_cached
from .._convert.embeddings import require_planar, topology_of
from .._convert.emulators import emulator_digraph, warn_if_emulator
from .._convert.limits import BYTES_PER_ARC, require_room_for_pairs
from .._convert.nodes import Node, node_list
from .._convert.reading import is_view, read_reproducibly
from .._emulators.choice import build_emulator
from .arguments import check_graph, check_method, checked_count, make_workers


@nx._dispatchable(name="planar_emulator_planar_distance_emulator", returns_graph=True)
def planar_distance_emulator(
    G: nx.Graph,
    terminals: Iterable[Node] | None,
    *,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    width: int | None = None,
    polish: int = 1,
    n_jobs: int | None = None,
    progress: bool = False,
) -> nx.DiGraph:
    """Return a small weighted digraph with the same distances among the terminals as `G`.

    Distances in `G` count edges; its edge attributes, ``weight`` too, are ignored. Distances in the
    result add up ``weight``. Only those between two terminals mean anything.

    Parameters
    ----------
    G : networkx.Graph
        An undirected graph. It need not be connected or simple.
    terminals : iterable of nodes, or None
        None means all nodes. Order and repeats make no difference.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "routed", "slices", "clique"}
        "routed" sends terminal pairs through shared separator vertices, and is the smallest in
        practice. "slices" is Theorem 1 of [1]_: it has ``O(sqrt(kn) log(n)**3)`` arcs for ``k``
        terminals and ``n`` nodes, but is larger than `G` at everyday sizes. Both need a planar
        graph. "clique" joins every pair. "auto" takes any graph, has at most ``min(k(k - 1), 2m)``
        arcs for ``m`` edges, and on a planar graph keeps the bound of "slices" too.
    width : int, optional
        The number of levels in a slice; ``12 * sqrt(n / k)`` by default. Only for "slices".
    polish : int
        How many rounds of dropping unneeded edges follow the routing. A round costs ``k`` searches
        of the emulator, and each gains less than the last.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores. The result does not depend on it.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    networkx.DiGraph
        Arcs have an integer ``weight`` from 0 to ``len(G)``. Terminals have ``terminal=True``.
        Nodes of `G` keep their labels, and added nodes have strings that are not in `G`. The graph
        attributes are ``method``, ``planar``, ``n`` and ``k``;
        "slices" adds ``width`` and its arcs by type.

    See Also
    --------
    terminal_apsp : The distances themselves. It lists the exceptions.

    References
    ----------
    .. [1] Hsien-Chih Chang, Paweł Gawrychowski, Shay Mozes and Oren Weimann. "Near-Optimal
       Distance Emulator for Planar Graphs." ESA 2018.

    Examples
    --------
    >>> G = nx.grid_2d_graph(30, 30)
    >>> H = nxp.planar_distance_emulator(G, [(0, 0), (10, 20), (29, 29)])
    >>> nx.dijkstra_path_length(H, (0, 0), (29, 29))
    58
    >>> H.number_of_edges()
    4
    """
    check_graph(G)
    warn_if_emulator(G)
    check_method(method, ("auto", "routed", "slices", "clique"))
    polish = checked_count("polish", polish, 0)
    if width is not None:
        width = checked_count("width", width, 1)
        if method != "slices":
            raise ValueError(f"width applies to method='slices' only, not to {method!r}.")
    nodes = list(G) if terminals is None else node_list(G, terminals)
    with make_workers(n_jobs, progress) as workers:
        indexed = read_reproducibly(G) if is_view(G) else read_cached(G)
        topology = topology_of(G, indexed, embedding)
        if method not in ("auto", "clique"):
            require_planar(topology, method)
        vertices = np.unique(indexed.vertices(G, nodes))
        if method == "clique":
            require_room_for_pairs(topology.graph, vertices, BYTES_PER_ARC, "The clique")
        emulator = build_emulator(topology, vertices, method, width, polish, workers)
    return emulator_digraph(emulator, vertices, indexed.nodes)
