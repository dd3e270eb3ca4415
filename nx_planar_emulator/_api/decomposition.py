"""The slices and separators on which the paper's emulator is built."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from .._emulators.slices.theorem import build_slices
from .._graph.arrays import distinct
from .._inputs.adapter import Needs
from .._inputs.exceptions import NotPlanarError
from .._inputs.graphs import graph_input
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .arguments import checked_count


def slice_decomposition(
    G: Any,
    terminals: Iterable[Node] | None,
    *,
    directed: bool = True,
    embedding: nx.PlanarEmbedding | None = None,
    width: int | None = None,
) -> tuple[dict[Node, int], list[set[Node]]]:
    """Return the slices of a planar graph, and the separators that cut them into regions.

    They are the ones that `planar_distance_emulator` uses for ``method="slices"`` and the same
    arguments. This function runs that construction, so it takes about as long.

    Parameters
    ----------
    G, terminals, directed, embedding, width
        As in `planar_distance_emulator`. The graph must be undirected and planar.

    Returns
    -------
    slice_of : dict
        The number of each node's slice. The outermost slice is 0, and a slice has a lower number
        than those in its holes. A node on a boundary counts for the outer slice, so a slice that
        has no other node leaves its number unused. A connected component with fewer than two
        terminals is not cut, and lies in slice 0.
    separators : list of sets of nodes
        The separator of each region that was cut. Each comes before those that cut its two sides,
        and has at most ``2 * width + 2`` nodes.

    Examples
    --------
    >>> G = nx.grid_2d_graph(20, 20)
    >>> slice_of, separators = nxp.slice_decomposition(G, [(1, 1), (2, 17), (9, 9)], width=4)
    >>> [slice_of[x, 9] for x in range(20)]
    [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1, 0, 0, 0, 0]
    >>> sorted(separators[0])
    [(0, 0), (1, 0), (1, 1)]
    """
    if width is not None:
        width = checked_count("width", width, 1)
    graph = graph_input(G, Needs(), embedding, reproducibly=True, directed=directed)
    vertices = distinct(graph.vertices(graph.listed(terminals)))
    if graph.topology.is_directed:
        raise nx.NetworkXError("G is directed, so it has no slices. Pass an undirected graph.")
    if graph.topology.plane is None:
        raise NotPlanarError("G is not planar, so it has no slices.")
    with make_workers(None) as workers:
        built = build_slices(graph.topology.plane, vertices, width, workers)
    slice_of = dict(zip(graph.nodes, built.of_vertex.tolist(), strict=True))
    cuts = [visit.separator for visit in built.visits if visit.separator is not None]
    return slice_of, [set(graph.nodes_of(separator)) for separator in cuts]
