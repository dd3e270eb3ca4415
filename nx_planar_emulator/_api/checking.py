"""Checking an emulator against its graph."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Array, Ints, indices, ints
from .._graph.tolerances import VERIFIED_WITHIN
from .._inputs.adapter import Needs
from .._inputs.graphs import emulator_input, emulator_network, graph_input
from .._inputs.limits import require_all_exact
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.matrix.preparation import search_matrix
from .._solvers.matrix.streaming import each_block
from .arguments import checked_count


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
