"""From a `networkx.PlanarEmbedding` to the array form of a plane graph.

An embedding stores each edge as two half-edges, which are our darts. Each has the links "cw" and
"ccw", which name the next neighbour clockwise and counterclockwise round its tail. Kernels check no
bounds, so the links are validated here: they must form one cycle round each node, and the faces
that result must satisfy Euler's formula.
"""

from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any, NoReturn

import networkx as nx
import numpy as np

from ..._graph.arrays import Adjacency, Bools, Ints, Longs, indices, ints, pair_ends, pair_keys
from ..._planar.faces import genus, rotations_from_links
from ..._planar.plane import PlaneGraph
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
    darts = _Darts(embedding, nodes, index)
    _check_same_edges(pair_keys(darts.tail, darts.head), graph, nodes)
    all_darts = indices(len(darts.head))
    clockwise = darts.linked("cw")
    counterclockwise = darts.linked("ccw")
    darts.refuse_any(
        counterclockwise[clockwise] != all_darts,
        "has a 'cw' link that the 'ccw' link does not undo",
    )

    # Following the links for as many darts as a node has must visit every one of them.
    start = graph.start
    order = rotations_from_links(start, clockwise)
    position = np.full(len(order), -1, np.int32)
    position[order] = all_darts
    darts.refuse_any(position < 0, "is not on the cycle of 'cw' links round its node")

    opposite = darts.find(darts.head, darts.tail)
    plane = PlaneGraph(start, darts.head[order], position[opposite[order]])
    handles = genus(plane)
    if handles:
        raise nx.NetworkXError(
            f"The embedding is not planar: by Euler's formula its surface has genus {handles}."
        )
    return plane


class _Darts:
    """The half-edges of an embedding, numbered by tail, and then in the order of its dicts."""

    def __init__(
        self, embedding: nx.PlanarEmbedding, nodes: Sequence[Node], index: Mapping[Node, int]
    ) -> None:
        self._nodes = nodes
        self._index = index
        for node in embedding:
            if node not in index:
                raise nx.NetworkXError(
                    f"The embedding is of another graph: G has no node {node!r}."
                )
        self._rows: list[Any] = [embedding._adj.get(node, {}) for node in nodes]
        self.head = ints([index[node] for node in chain.from_iterable(self._rows)])
        self.tail = indices(len(nodes)).repeat(ints(list(map(len, self._rows))))
        self._keys = pair_keys(self.tail, self.head)
        self._by_key = self._keys.argsort()

    def find(self, tails: Ints, heads: Ints) -> Ints:
        """Return the dart between each pair of vertices, or another dart if the pair has none."""
        found = self._keys.searchsorted(pair_keys(tails, heads), sorter=self._by_key)
        return ints(self._by_key[np.minimum(found, len(self._keys) - 1)])

    def linked(self, direction: str) -> Ints:
        """Return the dart to which each one links in this direction, "cw" or "ccw"."""
        attributes = chain.from_iterable(row.values() for row in self._rows)
        linked_nodes = map(itemgetter(direction), attributes)
        neighbors: list[int] = []
        try:
            neighbors.extend(map(self._index.__getitem__, linked_nodes))
        except (KeyError, TypeError):  # the list has grown up to the dart that is at fault
            self._refuse(len(neighbors), f"has no {direction!r} link to a node")
        darts = self.find(self.tail, ints(neighbors))
        self.refuse_any(
            (self.head[darts] != neighbors) | (self.tail[darts] != self.tail),
            f"has a {direction!r} link to a node that is no neighbor",
        )
        return darts

    def refuse_any(self, is_corrupt: Bools, problem: str) -> None:
        """Raise for the first dart that is marked, if there is one."""
        if is_corrupt.any():
            self._refuse(int(is_corrupt.argmax()), problem)

    def _refuse(self, dart: int, problem: str) -> NoReturn:
        edge = self._nodes[self.tail[dart]], self._nodes[self.head[dart]]
        raise nx.NetworkXError(f"The embedding is corrupt: half-edge {edge!r} {problem}.")


def _check_same_edges(in_embedding: Longs, graph: Adjacency, nodes: Sequence[Node]) -> None:
    """Compare the `pair_keys` of an embedding's darts with those of the graph."""
    in_graph = pair_keys(graph.tails(), graph.head)
    if np.array_equal(np.sort(in_embedding), np.sort(in_graph)):
        return
    verb = "has"
    different = np.setdiff1d(in_embedding, in_graph)
    if len(different) == 0:
        verb = "lacks"
        different = np.setdiff1d(in_graph, in_embedding)
    tails, heads = pair_ends(different)
    edge = nodes[tails[0]], nodes[heads[0]]
    raise nx.NetworkXError(
        f"The embedding is of another graph, or corrupt: unlike G, it {verb} half-edge {edge!r}."
    )
