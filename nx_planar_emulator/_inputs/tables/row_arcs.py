"""From the rows of a table to arcs with lengths.

A *passage* is one way to travel a row: from its source to its target, or in an undirected table
also back. A self-loop has none. The passages with the same two ends share one arc, which *takes*
the first row among the lightest.

Examples
--------
Take the directed rows 1 -> 0, 0 -> 1 and 0 -> 1, with the lengths 7, 5 and 3. Sorted by their ends,
the passages have the rows [1, 2, 0] and the arcs [0, 0, 1]. The arcs have the lengths [3, 7], and
take the rows [2, 0].
"""

from collections.abc import Hashable

import numpy as np

from ..._engines.network import Network, Topology
from ..._graph.arrays import Adjacency, Floats, Ints, group_by, ints, joined
from ..edges import EdgeList, Edges, ParallelEdges
from ..overflow import safe_from_overflow
from .rows import Rows


class RowArcs:
    """The arcs of some rows, with the network of each column that has served as the lengths.

    Threads may share it without a lock. Two of them may compute one network, with equal results.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._networks: dict[Hashable, Network] = {}
        n = len(rows.nodes)
        row = ints(np.flatnonzero(rows.tail != rows.head))
        tail = rows.tail[row]
        head = rows.head[row]
        if not rows.is_directed:  # each row's way back follows it, so that the rows stay sorted
            tail, head = (
                np.column_stack([tail, head]).ravel(),
                np.column_stack([head, tail]).ravel(),
            )
            row = row.repeat(2)

        # Two stable sorts order the passages by tail, then by head, and then by row.
        _, by_head = group_by(head, n)
        first_passage, by_tail = group_by(tail.take(by_head), n)
        order = by_head.take(by_tail)
        tail = tail.take(order)
        head = head.take(order)
        starts_arc = np.ones(len(order), np.bool_)
        starts_arc[1:] = (tail[1:] != tail[:-1]) | (head[1:] != head[:-1])
        arcs_before = joined([ints([0]), starts_arc.cumsum(dtype=np.int32)])

        self._row = row.take(order)  # passage -> its row
        self._arc = arcs_before[1:] - 1  # passage -> its arc
        arcs = Adjacency(arcs_before[first_passage], head[starts_arc])
        self.topology = Topology(arcs, rows.is_directed)

    def network(self, weight: Hashable) -> Network:
        """Return the arcs with the lengths of a column, or with hop counts for None."""
        if weight not in self._networks:
            self._networks[weight] = self._new_network(weight)
        return self._networks[weight]

    def _new_network(self, weight: Hashable) -> Network:
        if weight is None:
            return Network(self.topology)
        lengths = self._rows.lengths(weight)
        is_symmetric = not self._rows.is_directed
        by_arc = self._least_by_arc(lengths.values.take(self._row))
        network = Network(
            self.topology, by_arc, lengths.is_integral, is_symmetric, lengths.precision
        )
        return safe_from_overflow(network, self._rows.nodes)

    def _least_by_arc(self, by_passage: Floats) -> Floats:
        if len(by_passage) == len(self.topology.arcs.head):  # no rows are parallel
            return by_passage
        least = np.full(len(self.topology.arcs.head), np.inf)
        np.minimum.at(least, self._arc, by_passage)
        return least

    def _row_lengths(self, weight: Hashable) -> Floats:
        return (
            np.ones(len(self._rows.tail)) if weight is None else self._rows.lengths(weight).values
        )

    def _lightest_passages(self, row_lengths: Floats) -> Ints:
        """List the passages that are as short as their arc, in order."""
        by_passage = row_lengths.take(self._row)
        return ints(np.flatnonzero(by_passage == self._least_by_arc(by_passage).take(self._arc)))

    def taken_rows(self, weight: Hashable) -> Ints:
        """Return the row that each arc takes."""
        lightest = self._lightest_passages(self._row_lengths(weight))
        is_first = np.diff(self._arc[lightest], prepend=-1) != 0
        return self._row[lightest[is_first]]

    def edges(self, weight: Hashable, carry: list[Hashable]) -> Edges:
        """Return the rows as the edges of a multigraph, whose keys are the row numbers."""
        rows = self._rows
        carried = {name: rows.carried(name) for name in carry}
        taken = self.taken_rows(weight)
        # A self-loop has no arc. In its place, `EdgeList` wants -1 - v for a loop at the vertex v.
        arc_of_row = -1 - rows.tail
        is_forward = self.topology.arcs.head[self._arc] == rows.head[self._row]
        arc_of_row[self._row[is_forward]] = self._arc[is_forward]

        def by_direction(values: Floats) -> Floats:
            return np.broadcast_to(values, (1 if rows.is_directed else 2, len(values)))

        parallel = ParallelEdges(
            keys=rows.number,
            lengths=by_direction(self._row_lengths(weight)),
            carried={
                name: each._replace(values=by_direction(each.values))
                for name, each in carried.items()
            },
            taken=taken,
        )
        carried_by_arc = {name: values.select(taken) for name, values in carried.items()}
        edge_list = EdgeList(rows.is_directed, arc_of_row, parallel, rows.labels)
        return Edges(rows.number[taken], carried_by_arc, edge_list)

    def shared_among_rows(self, by_arc: Floats, weight: Hashable) -> Floats:
        """Divide the value of each arc equally among its lightest rows, and add up each row's.

        This serves betweenness, which counts every path that ties. A route takes only one row.
        """
        lightest = self._lightest_passages(self._row_lengths(weight))
        arcs = self._arc[lightest]
        shares = by_arc[arcs] / np.bincount(arcs)[arcs]
        return np.bincount(self._row[lightest], shares, len(self._rows.tail)).astype(np.float64)
