"""The emulator of one face: the paper's Lemma 4."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from .._emulators.methods import face_emulator
from .._graph.arrays import distinct
from .._inputs.adapter import Needs
from .._inputs.graphs import graph_input
from .._inputs.networkx_graphs.embeddings import check_embedding_type
from .._inputs.nodes import Node, node_list
from .._planar.faces import face_walk
from .._results.emulator_graph import emulator_graph, typed_weights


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
