"""From a `networkx.PlanarEmbedding` to the array form of a plane graph.

An embedding stores each edge as two half-edges, which are our darts. Each has the links "cw" and
"ccw", which name the next neighbour clockwise and counterclockwise round its tail. Kernels check no
bounds, so the links are validated here: they must form one cycle round each node, and the faces
that result must satisfy Euler's formula.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from ..._graph.arrays import Adjacency, Bools, Ints, indices, ints, pair_keys
from ..._planar.plane import PlaneGraph, genus, rotations_from_links
from ..exceptions import type_name
from ..nodes import Node


def check_embedding_type(embedding: nx.PlanarEmbedding) -> None:
    """Refuse anything but a `networkx.PlanarEmbedding`."""
    if not isinstance(embedding, nx.PlanarEmbedding):
        raise nx.NetworkXError(
            f"embedding must be an nx.PlanarEmbedding, not {type_name(embedding)}; "
            "nx.check_planarity(G)[1] is one."
        )


def read_embedding(
    embedding: nx.PlanarEmbedding,
    nodes: Sequence[Node],
    index: Mapping[Node, int],
    graph: Adjacency,
) -> PlaneGraph:
    """Validate an embedding of an undirected graph, and return it with clockwise rotations."""
    check_embedding_type(embedding)
    # The darts are numbered by tail, and then in the order of the embedding's dicts.
    rows = [embedding._adj.get(node, {}) for node in nodes]
    tail = indices(len(nodes)).repeat(ints(list(map(len, rows))))
    head = ints([index.get(node, -1) for row in rows for node in row])
    keys = pair_keys(tail, head)
    by_key = ints(keys.argsort())
    sorted_keys = keys[by_key]
    has_same_edges = np.array_equal(sorted_keys, np.sort(pair_keys(graph.tails(), graph.head)))
    if not (has_same_edges and all(node in index for node in embedding)):
        raise nx.NetworkXError(
            "The embedding is of another graph, or corrupt: its nodes or edges are not those of G."
        )

    def require(is_sound: Bools, problem: str) -> None:
        if not is_sound.all():
            edge = nodes[tail[is_sound.argmin()]], nodes[head[is_sound.argmin()]]
            raise nx.NetworkXError(f"The embedding is corrupt: half-edge {edge!r} {problem}.")

    def linked(direction: str) -> Ints:
        """Return the dart to which each one links in this direction."""
        links = (data.get(direction) for row in rows for data in row.values())
        wanted = pair_keys(tail, ints([_vertex_of(link, index) for link in links]))
        darts = by_key.take(sorted_keys.searchsorted(wanted), mode="clip")
        require(keys[darts] == wanted, f"has no {direction!r} link to a neighbor")
        return darts

    all_darts = indices(len(head))
    clockwise = linked("cw")
    require(linked("ccw")[clockwise] == all_darts, "has a 'cw' link that 'ccw' does not undo")

    # Following the links for as many darts as a node has must visit every one of them.
    order = rotations_from_links(graph.start, clockwise)
    position = np.full(len(order), -1, np.int32)
    position[order] = all_darts
    require(position >= 0, "is not on the cycle of 'cw' links round its node")

    opposite = by_key[sorted_keys.searchsorted(pair_keys(head, tail))]
    plane = PlaneGraph(graph.start, head[order], position[opposite[order]])
    if genus(plane):
        raise nx.NetworkXError("The embedding is not planar: it fails Euler's formula.")
    return plane


def _vertex_of(link: Any, index: Mapping[Node, int]) -> int:
    try:
        return index[link]
    except (KeyError, TypeError):  # the link is missing, or is no node
        return -1
