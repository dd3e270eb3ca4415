"""From a `networkx.PlanarEmbedding` to the array form of a plane graph."""

from itertools import chain
from operator import itemgetter
from typing import NoReturn

import networkx as nx
import numpy as np

from .._engines.network import Topology
from .._graph.arrays import Adjacency, Ints, indices, ints, pair_ends, pair_keys
from .._planar.faces import genus, rotations_from_links
from .._planar.plane import PlaneGraph
from .exceptions import type_name
from .reading import IndexedGraph, is_view, row_starts


def topology_of(
    G: nx.Graph, indexed: IndexedGraph, embedding: nx.PlanarEmbedding | None
) -> Topology:
    """Return G's topology, with the user's embedding if there is one."""
    # A view of an embedding is a sound graph, but its links lead to nodes that it hides.
    if embedding is None and isinstance(G, nx.PlanarEmbedding) and not is_view(G):
        embedding = G
    if embedding is None:
        return indexed.topology
    return Topology(indexed.topology.arcs, G.is_directed(), read_embedding(embedding, indexed))


def check_embedding_type(embedding: nx.PlanarEmbedding) -> None:
    if not isinstance(embedding, nx.PlanarEmbedding):
        raise nx.NetworkXError(
            f"embedding must be an nx.PlanarEmbedding, not {type_name(embedding)}; "
            "nx.check_planarity(G)[1] is one."
        )


def read_embedding(embedding: nx.PlanarEmbedding, indexed: IndexedGraph) -> PlaneGraph:
    """Validate an embedding of the indexed graph, and return it with clockwise rotations."""
    check_embedding_type(embedding)
    graph, index = indexed.topology.graph, indexed.index
    for node in embedding:
        if node not in index:
            raise nx.NetworkXError(f"The embedding is of another graph: G has no node {node!r}.")
    rows = [embedding._adj.get(node, {}) for node in indexed.nodes]
    head = ints([index[node] for node in chain.from_iterable(rows)])
    tail = Adjacency(row_starts(rows), head).tails()
    keys = pair_keys(tail, head)
    _check_same_edges(keys, pair_keys(graph.tails(), graph.head), indexed)
    by_key = keys.argsort()

    def corrupt(dart: int, problem: str) -> NoReturn:
        edge = indexed.nodes[tail[dart]], indexed.nodes[head[dart]]
        raise nx.NetworkXError(f"The embedding is corrupt: half-edge {edge!r} {problem}.")

    def find(tails: Ints, heads: Ints) -> Ints:
        places = keys.searchsorted(pair_keys(tails, heads), sorter=by_key)
        return ints(by_key[np.minimum(places, len(keys) - 1)])

    def linked(direction: str) -> Ints:
        data = chain.from_iterable(row.values() for row in rows)
        others: list[int] = []
        try:
            others.extend(map(index.__getitem__, map(itemgetter(direction), data)))
        except (KeyError, TypeError):
            corrupt(len(others), f"has no {direction!r} link to a node")
        darts = find(tail, ints(others))
        if len(bad := np.flatnonzero((head[darts] != others) | (tail[darts] != tail))):
            corrupt(bad[0], f"has a {direction!r} link to a node that is no neighbor")
        return darts

    clockwise, counterclockwise = linked("cw"), linked("ccw")
    if len(bad := np.flatnonzero(counterclockwise[clockwise] != indices(len(head)))):
        corrupt(bad[0], "has a 'cw' link that the 'ccw' link does not undo")
    order = rotations_from_links(graph.start, clockwise)
    place = np.full(len(order), -1, np.int32)
    place[order] = indices(len(order))
    if len(bad := np.flatnonzero(place < 0)):
        corrupt(bad[0], "is not on the cycle of 'cw' links round its node")
    plane = PlaneGraph(graph.start, head[order], place[find(head, tail)[order]])
    if handles := genus(plane):
        raise nx.NetworkXError(
            f"The embedding is not planar: by Euler's formula its surface has genus {handles}."
        )
    return plane


def _check_same_edges(given: np.ndarray, own: np.ndarray, indexed: IndexedGraph) -> None:
    if np.array_equal(np.sort(given), np.sort(own)):
        return
    extra = np.setdiff1d(given, own)
    keys, verb = (extra, "has") if len(extra) else (np.setdiff1d(own, given), "lacks")
    edge = tuple(indexed.nodes[ends[0]] for ends in pair_ends(keys))
    raise nx.NetworkXError(
        f"The embedding is of another graph, or corrupt: unlike G, it {verb} half-edge {edge!r}."
    )
