"""Terminal distances as an array."""

from collections.abc import Iterable

import networkx as nx
import numpy as np
from numpy.typing import DTypeLike

from .._constructions.distances.choice import make_oracle
from .._constructions.distances.oracles import each_block
from .._plane.graph import Array, Ints, ints
from .arguments import Node, check_graph, check_method, make_workers, node_list
from .cache import read_cached
from .embeddings import require_planar, topology_of
from .entries import EntryFormat


def terminal_distance_matrix(
    G: nx.Graph,
    terminals: Iterable[Node] | None = None,
    *,
    targets: Iterable[Node] | None = None,
    embedding: nx.PlanarEmbedding | None = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    unreachable: float | None = None,
    n_jobs: int | None = None,
) -> Array:
    """Return the matrix of hop distances among terminals, or from terminals to targets.

    Distances count edges. Edge attributes, ``weight`` too, are ignored.

    Parameters
    ----------
    G : networkx.Graph
        An undirected graph. It need not be connected or simple.
    terminals : iterable of nodes, optional
        The rows, in order, repeats included. All nodes by default.
    targets : iterable of nodes, optional
        The columns. The terminals by default.
    embedding : networkx.PlanarEmbedding, optional
        An embedding of `G`, which is validated. Finding one is faster than reading one.
    method : {"auto", "bfs", "separators"}
        As in `terminal_apsp`.
    dtype : data-type
        A floating-point or integer type.
    unreachable : number, optional
        The entry for a pair that no path joins. It is ``inf`` for a floating-point type; an
        integer type needs it if there is such a pair.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.

    Returns
    -------
    numpy.ndarray
        Of shape ``(len(terminals), len(targets))``.

    Raises
    ------
    ValueError
        If `dtype` cannot hold an entry exactly.

    See Also
    --------
    terminal_apsp : The same distances as dictionaries. It lists the other exceptions.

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
    check_graph(G)
    check_method(method, ("auto", "bfs", "separators"))
    entries = EntryFormat(dtype, unreachable)
    sources = list(G) if terminals is None else node_list(G, terminals)
    sinks = sources if targets is None else node_list(G, targets, "target")
    with make_workers(n_jobs) as workers:
        indexed = read_cached(G)
        topology = topology_of(G, indexed, embedding)
        if method == "separators":
            require_planar(topology, method)
        both = indexed.vertices(G, sources + sinks)
        vertices, places = np.unique(both, return_inverse=True)
        rows, columns = ints(places[: len(sources)]), ints(places[len(sources) :])
        out = filled = np.empty((len(rows), len(columns)), entries.dtype)
        if len(rows) > len(columns):  # distances are symmetric: search from the shorter side
            rows, columns, filled = columns, rows, out.T
        oracle = make_oracle(topology, vertices, len(rows), method, workers)

        def store(places: Ints, span: slice, block: Array) -> None:
            filled[places, span] = entries.checked(block, oracle.far)

        each_block(oracle, rows, columns, store, workers)
    return out
