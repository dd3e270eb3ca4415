"""Checking an emulator against its graph."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._convert.cache import read_cached
from .._convert.emulators import emulator_terminals, read_arcs
from .._convert.nodes import Node, node_list
from .._distances.oracles import DijkstraOracle, SearchOracle
from .._graph.arrays import FAR, Ints, indices, ints
from .arguments import check_graph, checked_count, make_workers


def verify_emulator(
    G: nx.Graph,
    H: nx.DiGraph,
    terminals: Iterable[Node] | None = None,
    *,
    sample: int | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
) -> bool:
    """Check by plain search in both graphs that `H` has the terminal distances of `G`.

    Parameters
    ----------
    G : networkx.Graph
        The graph. Its distances count edges.
    H : networkx.DiGraph
        The emulator.
    terminals : iterable of nodes, optional
        Some of the terminals; by default all nodes of `H` with ``terminal=True``.
    sample : int, optional
        Search from only this many random terminals, each against all the others.
    seed : int, random state or None
        Chooses the sample, as elsewhere in NetworkX.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.

    Returns
    -------
    bool
        True. A difference raises an exception instead, so that it cannot go unnoticed.

    Raises
    ------
    NetworkXError
        Naming the first wrong pair, with both distances.

    Examples
    --------
    >>> G = nx.path_graph(10)
    >>> H = nxp.planar_distance_emulator(G, [0, 9])
    >>> nxp.verify_emulator(G, H)
    True
    >>> G.add_edge(2, 7)
    >>> nxp.verify_emulator(G, H)
    Traceback (most recent call last):
    networkx.exception.NetworkXError: From 0 to 9, G has distance 5 but H has distance 9.
    """
    check_graph(G)
    labels = node_list(G, emulator_terminals(H, terminals))
    columns = rows = indices(len(labels))
    if sample is not None and checked_count("sample", sample, 1) < len(labels):
        chosen = nx.utils.create_py_random_state(seed).sample(range(len(labels)), sample)
        rows = ints(sorted(chosen))
    if not labels:
        return True
    indexed, (arcs, index) = read_cached(G), read_arcs(H)
    oracle = SearchOracle(indexed.topology.graph, indexed.vertices(G, labels))
    in_graph = oracle.against(columns)
    in_emulator = DijkstraOracle(arcs, ints([index[node] for node in labels])).against(columns)

    def first_difference(places: Ints) -> str | None:
        right, found = in_graph(rows[places]), in_emulator(rows[places])
        for row, column in np.argwhere(right != found)[:1]:
            return (
                f"From {labels[rows[places[row]]]!r} to {labels[column]!r}, G has "
                f"{_in_words(right[row, column])} but H has {_in_words(found[row, column])}."
            )
        return None

    with make_workers(n_jobs) as workers:
        for message in workers.map(first_difference, oracle.row_groups(rows, len(columns))):
            if message:
                raise nx.NetworkXError(message)
    return True


def _in_words(distance: int) -> str:
    return "no path" if distance == FAR else f"distance {distance}"
