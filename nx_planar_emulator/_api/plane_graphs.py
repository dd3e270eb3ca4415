"""Parts of the paper's construction: the emulator of one face, and the slices and separators."""

from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._emulators.methods import face_emulator
from .._emulators.slices.theorem import build_slices
from .._graph.arrays import distinct
from .._inputs.adapter import Needs
from .._inputs.exceptions import NotPlanarError
from .._inputs.graphs import graph_input
from .._inputs.networkx_graphs.embeddings import check_embedding_type
from .._inputs.nodes import Node, node_list
from .._inputs.threads import make_workers
from .._planar.plane import face_walk
from .._results.emulator_graph import emulator_graph, typed_weights
from .arguments import checked_count


def face_distance_emulator(embedding: nx.PlanarEmbedding, face: Sequence[Node]) -> nx.DiGraph:
    """Return an emulator whose terminals are the nodes of one face.

    This is Lemma 4 of the paper with Lemma 1. For a face of length ``f`` it has ``O(f log f)``
    arcs, and it takes linear time besides. Distances count the edges of the whole graph.

    Parameters
    ----------
    embedding : networkx.PlanarEmbedding
        The plane graph. It is validated.
    face : sequence of nodes
        A half-edge ``(u, v)``, which stands for the face on its right, or all of that face as
        ``embedding.traverse_face(u, v)`` lists it.

    Returns
    -------
    networkx.DiGraph
        As from `planar_distance_emulator`.

    Raises
    ------
    NetworkXError
        If `embedding` is corrupt, or `face` is not one of its faces.

    Examples
    --------
    >>> _, embedding = nx.check_planarity(nx.cycle_graph(50))
    >>> H = nxp.face_distance_emulator(embedding, (0, 1))
    >>> nx.dijkstra_path_length(H, 5, 45)
    10
    """
    check_embedding_type(embedding)
    nodes = node_list(embedding, face, "face node", "the embedding")
    graph = graph_input(embedding, Needs(), embedding)
    plane = graph.topology.plane
    assert plane is not None
    if len(nodes) < 2 or not embedding.has_edge(*nodes[:2]):
        raise nx.NetworkXError(f"face must begin with a half-edge, but begins with {nodes[:2]!r}.")
    vertices = graph.vertices(nodes)
    # NetworkX walks round a face in the opposite sense, so our walk begins with the reverse dart.
    is_reverse = (plane.graph.tails() == vertices[1]) & (plane.head == vertices[0])
    walk = face_walk(plane, int(is_reverse.argmax()))
    on_face = plane.head[walk]
    as_networkx_lists_it = np.roll(on_face[::-1], 1)
    if len(nodes) > 2 and not np.array_equal(vertices, as_networkx_lists_it):
        raise nx.NetworkXError(
            f"face is not a face: it differs from embedding.traverse_face{tuple(nodes[:2])!r}."
        )
    emulator = face_emulator(plane, walk)
    attributes = {"weight": typed_weights(emulator.arcs)}
    return emulator_graph(emulator, distinct(on_face), graph.nodes, attributes)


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
