"""The table into which every kind of graph is read, and the arcs that it stands for.

The table has a row for each *passage*: a direction in which an edge can be travelled. So a two-way
edge has two passages, whose lengths may differ. The passages with the same tail and head share one
arc, which *takes* the first of the lightest among them. A self-loop has no arc.

Take the directed edges 1 -> 0, 0 -> 1, 0 -> 1 and 1 -> 1, with the lengths 7, 5, 3 and 9:

>>> table = EdgeTable(tail=ints([1, 0, 0, 1]), head=ints([0, 1, 1, 1]), keys=None, columns={})
>>> arcs = merge_passages(2, table, is_directed=True)
>>> arcs.of_passage.tolist()
[1, 0, 0, -2]
>>> lengths, taken = arcs.lightest(np.array([7.0, 5.0, 3.0, 9.0]))
>>> lengths.tolist(), taken.tolist()
([3.0, 7.0], [2, 0])
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Adjacency, Array, Floats, Index, Ints, group_by, indices, ints
from .._graph.numbering import numbered
from .._runtime.kernels import kernel
from .conversion import Lengths
from .limits import check_size


class EdgeTable(NamedTuple):
    """The passages of a graph, in the user's order. An edge's way back comes later."""

    tail: Ints  # passage -> the vertex that it leaves
    head: Ints  # passage -> the vertex that it enters
    keys: Array | None  # passage -> the key of its edge; None if there are none, or none are needed
    columns: dict[Hashable, Lengths]  # the name of an attribute -> its value for each passage
    types: frozenset[type] = frozenset()  # for a NetworkX graph, the types that those values had
    records: Sequence[object] = ()  # if they were asked for, the values of `NOT_SPLIT` that occur


class Arcs(NamedTuple):
    """The arcs of a table. Those of one tail are in the order of their first passages."""

    topology: Topology
    of_passage: Ints  # passage -> its arc; for a self-loop the negative number ``~vertex``
    are_passages: bool = False  # whether passage ``i`` is known to be arc ``i``, for every ``i``

    def lightest(self, lengths: Floats) -> tuple[Floats, Ints]:
        """Given the length of each passage, return that of each arc, and the passage it takes."""
        if self.are_passages:
            return lengths, self.of_passage
        least = np.full(len(self.topology.arcs.head), np.inf)
        taken = np.empty(len(least), np.int32)
        _take_lightest(self.of_passage, lengths, least, taken)
        return least, taken

    def network(self, lengths: Lengths) -> Network:
        """Return the network for these lengths of the passages."""
        least, _ = self.lightest(lengths.values)
        return Network(self.topology, least, lengths.is_integral, precision=lengths.precision)

    def ends(self) -> tuple[Ints, Ints]:
        """Return the tail and the head of each passage."""
        graph = self.topology.arcs
        # As an index, the ``~vertex`` of a self-loop counts from the end.
        backward_vertices = indices(graph.n)[::-1]
        tail = np.concatenate([graph.tails(), backward_vertices])[self.of_passage]
        head = np.concatenate([graph.head, backward_vertices])[self.of_passage]
        return tail, head

    def undirected_edges(self, key_numbers: Ints | int = 0) -> Ints:
        """Number the passages, so that those with the same two ends and key get the same number.

        The numbers count from 0 in the order of their first passages. Each arc needs an opposite.
        ``key_numbers`` has a small integer for the key of each passage.
        """
        pair = self.of_passage.astype(np.int64)
        has_arc = pair >= 0
        pair[has_arc] = np.minimum(pair[has_arc], self.topology.reversal.opposite[pair[has_arc]])
        _, numbers = numbered((pair << 32) | key_numbers)
        return numbers


def merge_passages(n: int, table: EdgeTable, is_directed: bool, sorts_heads: bool = False) -> Arcs:
    """Return the arcs on ``n`` vertices. With ``sorts_heads``, the table's order has no effect."""
    check_size(n, len(table.tail))
    if sorts_heads:
        _, by_head = group_by(table.head, n)
        start, by_tail = group_by(table.tail[by_head], n)
        order = by_head[by_tail]
    else:
        start, order = group_by(table.tail, n)
    graph = Adjacency(start, np.empty(len(order), np.int32))
    of_passage = np.empty(len(order), np.int32)
    count = _merge(order, ints(table.head), graph, of_passage, np.full(n, -1, np.int32))
    topology = Topology(Adjacency(start, graph.head[:count]), is_directed)
    are_passages = count == len(order) and bool(np.all(order[1:] > order[:-1]))
    return Arcs(topology, of_passage, are_passages)


@kernel
def _merge(order: Ints, head: Ints, graph: Adjacency, of_passage: Ints, last_arc_to: Ints) -> int:
    """Fill ``graph`` and ``of_passage``, and return the number of arcs.

    ``order`` lists the passages by tail, and ``graph.start`` comes as its ranges. The scratch entry
    ``last_arc_to[v]`` is the latest arc into ``v``. If that is among the current vertex's arcs,
    then the passage is parallel to an earlier one.
    """
    start = graph.start
    count = 0
    for vertex in range(len(last_arc_to)):
        passages = order[start[vertex] : start[vertex + 1]].view(Index)
        start[vertex] = count
        for passage in passages:
            neighbor = Index(head[passage])
            if neighbor == vertex:
                of_passage[passage] = ~vertex
                continue
            if last_arc_to[neighbor] < start[vertex]:
                last_arc_to[neighbor] = count
                graph.head[count] = neighbor
                count += 1
            of_passage[passage] = last_arc_to[neighbor]
    start[len(last_arc_to)] = count
    return count


@kernel
def _take_lightest(of_passage: Ints, lengths: Floats, least: Floats, taken: Ints) -> None:
    """Fill ``least``, which comes as infinity, and ``taken``. Going backward lets the first win."""
    for passage in range(len(of_passage) - 1, -1, -1):
        arc = of_passage[passage]
        if arc >= 0 and lengths[passage] <= least[arc]:
            least[arc] = lengths[passage]
            taken[arc] = passage
