"""Distances in an emulator."""

import numbers
from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._constructions.distances.oracles import DijkstraOracle
from .._plane.graph import graph_from_edges, ints
from .._plane.weighted import MAX_WEIGHT, Links
from .apsp import Distances, as_dicts
from .arguments import Node, make_workers, node_list
from .limits import BYTES_PER_ENTRY, require_room_for_pairs


def emulator_apsp(
    H: nx.DiGraph, terminals: Iterable[Node] | None = None, *, n_jobs: int | None = None
) -> Distances:
    """Return the distances among an emulator's terminals, by a compiled Dijkstra search from each.

    Parameters
    ----------
    H : networkx.DiGraph
        An emulator from this package, perhaps read back from a file.
    terminals : iterable of nodes, optional
        Some of its terminals; by default all nodes with ``terminal=True``.
    n_jobs : int, optional
        The number of threads; -1 means all usable cores.

    Returns
    -------
    dict of dict of int
        As from `terminal_apsp`.

    Raises
    ------
    NodeNotFound
        If one of `terminals` is not a terminal of `H`.
    NetworkXError
        If `H` is undirected, or a ``weight`` is missing, negative or fractional.

    Examples
    --------
    >>> H = nxp.planar_distance_emulator(nx.cycle_graph(100), [0, 30, 90])
    >>> nxp.emulator_apsp(H)[90]
    {0: 10, 30: 40, 90: 0}
    """
    labels = emulator_terminals(H, terminals)
    arcs, index = read_arcs(H)
    vertices = ints([index[node] for node in labels])
    with make_workers(n_jobs) as workers:
        graph = graph_from_edges(len(H), arcs.tail, arcs.head)
        require_room_for_pairs(graph, vertices, BYTES_PER_ENTRY, "The dictionaries")
        return as_dicts(graph, vertices, labels, DijkstraOracle(arcs, vertices), workers)


def emulator_terminals(H: nx.DiGraph, terminals: Iterable[Node] | None) -> list[Node]:
    """List the chosen terminals once each. A file format may have lost the marks on them."""
    if not isinstance(H, nx.Graph):
        raise TypeError(f"H must be a NetworkX graph, not {type(H).__name__}.")
    if not H.is_directed():
        raise nx.NetworkXError(
            "H is undirected, but an emulator's arcs hold in one direction only."
        )
    marked = {node: node for node, mark in H.nodes(data="terminal") if mark}
    if terminals is None:
        if len(H) and not marked:
            raise nx.NetworkXError("No node of H has terminal=True; pass the terminals.")
        return list(marked)
    own = marked or {node: node for node in H}
    nodes = node_list(H, terminals, name="H")
    for node in nodes:
        if node not in own:
            raise nx.NodeNotFound(f"{node!r} is no terminal of H, so its distances are not kept.")
    return [own[node] for node in dict.fromkeys(nodes)]


def read_arcs(H: nx.DiGraph) -> tuple[Links, dict[Node, int]]:
    index = {node: vertex for vertex, node in enumerate(H)}
    tails, heads, weights = [], [], []
    for u, v, weight in H.edges(data="weight"):
        if not _is_weight(weight):
            raise nx.NetworkXError(
                f"Arc {(u, v)!r} has weight {weight!r}, not an integer from 0 to {MAX_WEIGHT:,}."
            )
        tails.append(index[u])
        heads.append(index[v])
        weights.append(weight)
    return Links(ints(tails), ints(heads), ints(weights)), index


def _is_weight(value: Any) -> bool:
    is_number = type(value) is int or isinstance(value, numbers.Real)
    return is_number and 0 <= value <= MAX_WEIGHT and value % 1 == 0
