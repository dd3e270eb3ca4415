"""The nodes that a `DistanceOracle` keeps, to translate between them and its vertices."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .._graph.arrays import Array, Bools, Ints, indices
from .labels import require_same_labels
from .nodes import Node, checked_node, inner_node_error, node_list


def name_array(names: Sequence[Any]) -> Array:
    """Return nodes or keys as an array, so that ``array[indices].tolist()`` names many at once.

    Plain integers are held in the narrowest signed type. To make them anew is quicker than to fetch
    objects from all over memory.

    >>> name_array([7, 300]).dtype, name_array([7, "a"]).dtype
    (dtype('int16'), dtype('O'))
    """
    if set(map(type, names)) == {int}:
        with suppress(OverflowError):
            numbers = np.fromiter(names, np.int64, len(names))
            # A signed type holds x exactly if it holds -1 - x, and NumPy picks one for a negative.
            lowest = min(numbers.min(), -1 - numbers.max(), -1)
            return numbers.astype(np.min_scalar_type(lowest))
    return np.fromiter(names, object, len(names))


class NodeTable:
    """The node of each vertex, the vertex of each node, and the order of ``list(G)``.

    That order is usually the order of the vertices. But a view may list its nodes in the order of a
    set, which changes with the hash seed. Its vertices are numbered as in the graph under it, so
    that the choice among equal paths does not change too.

    In an emulator, only the distances among terminals are those of the original graph. Every query
    looks up its nodes here, so this is where a question about an inner node is refused.
    """

    def __init__(
        self,
        nodes: Sequence[Node],
        index: Mapping[Node, int],
        order: Ints | None,
        is_inner: Bools | None,
    ) -> None:
        self.names = name_array(nodes)  # vertex -> node
        self.index = index  # node -> vertex
        self.order = order  # index in list(G) -> vertex; None means that the two are equal
        self.is_inner = is_inner  # vertex -> whether it is no terminal; None unless in an emulator
        self._in_order: tuple[Node, ...] | None = None

    def __len__(self) -> int:
        return len(self.names)

    @property
    def in_order(self) -> tuple[Node, ...]:
        """The nodes of `all_vertices`. Threads that come at once may each make the tuple."""
        if self._in_order is None:
            self._in_order = tuple(self.nodes_of(self.all_vertices()))
        return self._in_order

    def all_vertices(self) -> Ints:
        """Return the vertices in the order of ``list(G)``. Of an emulator, only the terminals."""
        vertices = indices(len(self)) if self.order is None else self.order
        return vertices if self.is_inner is None else vertices[~self.is_inner[vertices]]

    def nodes_of(self, vertices: Ints) -> list[Node]:
        return self.names[vertices].tolist()

    def means_all(self, nodes: Iterable[Node] | None) -> bool:
        """Tell, without a look at any node, whether a collection is known to be `in_order`."""
        return nodes is None or nodes is self._in_order

    def vertices(self, nodes: Iterable[Node] | None, role: str) -> Ints:
        """Check a collection of nodes, and return their vertices. None means all nodes."""
        if self.means_all(nodes):
            vertices = self.all_vertices()
        else:
            listed = node_list(self.index, nodes, role)
            vertices = np.fromiter(map(self.index.__getitem__, listed), np.int32, len(listed))
        self._refuse_inner(vertices)
        return vertices

    def pair(self, source: Node, target: Node) -> tuple[int, int]:
        """Check two nodes, and return their vertices."""
        index = self.index
        try:
            vertices = index[source], index[target]
        except (KeyError, TypeError):
            vertices = None  # a node is missing, or has another form, such as a list for a tuple
        if vertices is None:
            source = checked_node(index, source, "source")
            target = checked_node(index, target, "target")
            vertices = index[source], index[target]
        if self.is_inner is not None:  # tested here to spare a single query the array
            self._refuse_inner(np.array(vertices))
        return vertices

    def pairs(
        self, sources: Iterable[Node] | None, targets: Iterable[Node] | None
    ) -> tuple[Ints, Ints]:
        """Check two collections of nodes that go pair by pair, and return their vertices."""
        source_vertices = self.vertices(sources, "source")
        target_vertices = self.vertices(targets, "target")
        if len(source_vertices) != len(target_vertices):
            raise ValueError(
                f"Sources and targets go pair by pair, but there are {len(source_vertices):,} and "
                f"{len(target_vertices):,}. For every source with every target, call matrix."
            )
        require_same_labels(sources, targets)
        return source_vertices, target_vertices

    def _refuse_inner(self, vertices: Ints) -> None:
        if self.is_inner is None:
            return
        inner = vertices[self.is_inner[vertices]]
        if len(inner):
            raise inner_node_error(self.nodes_of(inner[:1])[0])
