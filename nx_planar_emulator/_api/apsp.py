"""Terminal distances as dictionaries."""

from collections.abc import Iterable

import networkx as nx

from .._convert.cache import read_cached
from .._convert.dicts import Distances, as_dicts
from .._convert.embeddings import require_planar, topology_of
from .._convert.emulators import warn_if_emulator
from .._convert.limits import BYTES_PER_ENTRY, require_room_for_pairs
from .._convert.nodes import Node, node_list
from .._distances.choice import make_oracle
from .._emulators.choice import slices_oracle
from .._runtime.kernels import kernels_in_use
from .._runtime.progress import logger
from .arguments import check_graph, check_method, make_workers

#: Up to this many node visits the interpreter beats loading the kernels, or calling them.
SMALL_BEFORE_LOADING, SMALL_AFTER_LOADING = 300_000, 400


@nx._dispatchable(name="planar_emulator_terminal_apsp")
def terminal_apsp(
    G: nx.Graph,
    terminals: Iterable[Node] | None = None,
    *,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Distances:
    """Return the hop distances among all pairs of terminals.

    Distances count edges. Edge attributes, ``weight`` too, are ignored, as in
    `~networkx.algorithms.shortest_paths.unweighted.all_pairs_shortest_path_length`.

    Parameters
    ----------
    G : networkx.Graph
        An undirected graph. It need not be connected or simple.
    terminals : iterable of nodes, optional
        All nodes by default. Repeats count once.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "bfs", "separators", "emulator"}
        "bfs" searches from each terminal. "separators" needs a planar graph, and costs a few
        searches for each doubling of the terminals. "auto" picks the faster, on any graph.
        "emulator" is the paper's Corollary 1: it searches the "slices" emulator, and is slow.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.
    progress : bool
        Show a progress bar. This needs tqdm.

    Returns
    -------
    dict of dict of int
        ``result[u][v]`` is the distance, with keys in the order of `terminals`. Pairs that no path
        joins are left out.

    Raises
    ------
    NetworkXNotImplemented
        If `G` is directed.
    NodeNotFound
        If a terminal is not in `G`.
    NetworkXError
        If `embedding` is corrupt, not planar, or of another graph.
    NotPlanarError
        If the method needs a planar graph and `G` is not.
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
    """
    check_graph(G)
    warn_if_emulator(G)
    check_method(method, ("auto", "bfs", "separators", "emulator"))
    nodes = list(G if terminals is None else dict.fromkeys(node_list(G, terminals)))
    with make_workers(n_jobs, progress) as workers:
        if method in ("auto", "bfs") and embedding is None and _is_small(G, len(nodes)):
            logger.info("Distances by method 'bfs', uncompiled, because the graph is small.")
            return _interpreted_searches(G, nodes)
        indexed = read_cached(G)
        topology = topology_of(G, indexed, embedding)
        if method not in ("auto", "bfs"):
            require_planar(topology, method)
        vertices = indexed.vertices(G, nodes)
        require_room_for_pairs(topology.graph, vertices, BYTES_PER_ENTRY, "The dictionaries")
        if method == "emulator":
            assert topology.plane is not None
            oracle = slices_oracle(topology.plane, vertices, workers)
        else:
            oracle = make_oracle(topology, vertices, len(vertices), method, workers)
        return as_dicts(topology.graph, vertices, indexed.labels(vertices), oracle, workers)


def _is_small(G: nx.Graph, k: int) -> bool:
    limit = SMALL_AFTER_LOADING if kernels_in_use() else SMALL_BEFORE_LOADING
    if max(k, 1) * len(G) > limit or isinstance(G, nx.PlanarEmbedding):
        return False
    return k * sum(map(len, G._adj.values())) <= 6 * limit


def _interpreted_searches(G: nx.Graph, nodes: list[Node]) -> Distances:
    own = {node: node for node in G}
    labels = [own[node] for node in nodes]
    result: Distances = {}
    for source in labels:
        reached = nx.single_source_shortest_path_length(G, source, backend="networkx")
        result[source] = {node: reached[node] for node in labels if node in reached}
    return result
