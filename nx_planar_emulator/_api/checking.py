"""Checking an emulator against its graph."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._engines.network import Network
from .._graph.arrays import Floats, Ints, indices, ints
from .._graph.tolerances import VERIFIED_WITHIN
from .._inputs.adapter import GraphInput, Needs
from .._inputs.emulators import emulator_terminals
from .._inputs.graphs import graph_input, read_emulator
from .._inputs.limits import require_all_exact
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.matrix.preparation import search_matrix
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
    G : NetworkX graph, TableGraph or SciPy sparse array
        The graph.
    H : NetworkX graph
        The emulator.
    terminals : iterable of nodes, optional
        The terminals to check. By default they are all nodes of `H` with ``terminal=True``.
    weight : str or function, optional
        The lengths in `G`, as given to `planar_distance_emulator`. Integers must match exactly,
        and floats to a relative 1e-9.
    directed : bool
        If False, each entry of a sparse array `G` can be travelled both ways. Pass the value that
        was given to `planar_distance_emulator`.
    sample : int, optional
        If given, only the distances from this many random terminals to all others are checked.
    seed : int, random state or None
        The source of randomness for the sample, as elsewhere in NetworkX.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.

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
    nodes = graph.listed(emulator_terminals(H, terminals))
    sources = _source_indices(len(nodes), sample, seed)
    if not nodes:
        return True
    network = graph.network()
    in_graph = _Searches(graph, network, nodes)
    emulator, emulator_network = read_emulator(H)
    in_emulator = _Searches(emulator, emulator_network, nodes)
    tolerance = 0 if network.traits.is_integral else VERIFIED_WITHIN

    def first_difference(group: Ints) -> str | None:
        rows = sources[group]
        expected = in_graph.from_rows(rows)
        found = in_emulator.from_rows(rows)
        if network.traits.is_integral:
            require_all_exact(expected)
        wrong = np.argwhere(~np.isclose(found, expected, rtol=tolerance, atol=0))
        if len(wrong) == 0:
            return None
        row, column = wrong[0]
        return (
            f"From {nodes[rows[row]]!r} to {nodes[column]!r}, G has "
            f"{_in_words(expected[row, column])} but H has {_in_words(found[row, column])}."
        )

    groups = in_graph.matrix.row_groups(sources, len(nodes))
    with make_workers(n_jobs) as workers:
        for difference in workers.map(first_difference, groups):
            if difference is not None:
                raise nx.NetworkXError(difference + _likely_causes(graph, H, network))
    return True


def _source_indices(terminal_count: int, sample: int | None, seed: Any) -> Ints:
    """Return the indices of the terminals to search from, in rising order."""
    if sample is None or checked_count("sample", sample, 1) >= terminal_count:
        return indices(terminal_count)
    chosen = nx.utils.create_py_random_state(seed).sample(range(terminal_count), sample)
    return ints(sorted(chosen))


def _likely_causes(graph: GraphInput, H: nx.Graph, network: Network) -> str:
    """Name the arguments that may have been given for `H`, but forgotten in this check."""
    hints = ""
    if graph.weight is None and H.graph.get("method") in ("contracted", "clique"):
        hints += " If H was built with weight=, pass the same here."
    if not network.traits.is_symmetric:
        hints += graph.direction_hint
    return hints


class _Searches:
    """The distances among terminals of one graph, by a plain search from each source."""

    def __init__(self, graph: GraphInput, network: Network, terminals: list[Node]) -> None:
        self.matrix = search_matrix(network, graph.vertices(terminals))
        self._block_of = self.matrix.against(indices(len(terminals)))

    def from_rows(self, rows: Ints) -> Floats:
        """Return the distances from the terminals with these indices to all; inf means no path."""
        block = self._block_of(rows)
        return np.where(block == self.matrix.far, np.inf, block)


def _in_words(distance: float) -> str:
    return "no path" if distance == np.inf else f"distance {distance:.16g}"
