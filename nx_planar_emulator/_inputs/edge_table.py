"""The edges that a `DistanceOracle` keeps, to translate between them and its arcs.

An oracle computes on arcs, but its user speaks of the edges in ``list(G.edges)``. The two differ in
three ways. A self-loop has no arc. An undirected edge has two arcs, one for each *direction*. And
parallel edges share an arc, which *takes* the first of the lightest among them.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._engines.network import Network, Topology
from .._graph.arrays import Array, Floats, Ints, indices, ints, mask_of
from .._runtime.memory import collector_paused
from .conversion import Lengths
from .edges import UNKNOWN_EDGE, Edge, EdgeList, Edges, ParallelEdges, unknown_edge
from .exceptions import WeightError
from .labels import LabelError
from .node_table import NodeTable
from .overflow import may_overflow, safe_from_overflow

#: In place of an arc: the edge is a self-loop. As an index, it picks a spare entry at the end.
NO_ARC = -1


def arcs_by_direction(edge_list: EdgeList, topology: Topology) -> Ints:
    """Return the arc of each edge, or `NO_ARC`, with a row for each direction."""
    rows = [np.maximum(edge_list.arc, NO_ARC)]
    if not edge_list.is_directed:
        rows.append(np.append(topology.reversal.opposite, NO_ARC)[rows[0]])
    return ints(rows)


class EdgeTable:
    """What is known of the edges apart from their lengths, so that reweighted oracles share it.

    Cached values are computed on first need, without a lock. Two threads may both compute one, but
    their results are equal.
    """

    def __init__(self, edge_list: EdgeList, topology: Topology, nodes: NodeTable) -> None:
        self.is_directed = edge_list.is_directed
        self.keys = None if edge_list.parallel is None else edge_list.parallel.keys
        self.row_labels = edge_list.row_labels
        self._arc = edge_list.arc
        self._topology = topology
        self._nodes = nodes
        self._in_order: tuple[Edge, ...] | None = None
        self._arcs_by_direction: Ints | None = None

    def __len__(self) -> int:
        return len(self._arc)

    @property
    def in_order(self) -> tuple[Edge, ...]:
        """The edges as ``list(G.edges)`` had them."""
        if self._in_order is None:
            self._in_order = tuple(self.named(indices(len(self))))
        return self._in_order

    def named(self, edges: Array | Sequence[int]) -> list[Edge]:
        """Return the edges with these indices, as ``G.edges`` names them."""
        parts = [self._nodes.nodes_of(end[edges]) for end in self.ends()]
        if self.keys is not None:
            parts.append(self.keys[edges].tolist())
        with collector_paused():
            return list(zip(*parts, strict=True))

    def find(self, names: list[Any]) -> Ints:
        """Return the index of each named edge. Only the edges at the named nodes go into a dict."""
        size = 2 if self.keys is None else 3
        for name in names:
            if not isinstance(name, tuple) or len(name) != size:
                raise self._no_edge(name)
        vertex_of = self._nodes.index.get
        wanted = [(vertex_of(u), vertex_of(v), *key) for u, v, *key in names]

        first_ends = [edge[0] for edge in wanted if edge[0] is not None]
        is_first_end = mask_of(len(self._nodes), ints(first_ends))
        tail, head = self.ends()
        directions = [(tail, head)] if self.is_directed else [(tail, head), (head, tail)]
        index_of: dict[tuple[Any, ...], int] = {}
        for first, second in directions:
            nearby = np.flatnonzero(is_first_end[first])
            parts = [first[nearby].tolist(), second[nearby].tolist()]
            if self.keys is not None:
                parts.append(self.keys[nearby].tolist())
            index_of.update(zip(zip(*parts, strict=True), nearby.tolist(), strict=True))

        found = list(map(index_of.get, wanted))
        if None in found:
            raise self._no_edge(names[found.index(None)])
        return ints(found)

    def _no_edge(self, name: Any) -> LabelError:
        if name in self._nodes.index:
            return LabelError(
                f"{name!r} is a node, but only edges have lengths. To close a node, close its "
                f"edges: {{edge: math.inf for edge in oracle.edges if {name!r} in edge[:2]}}."
            )
        form = "(u, v)" if self.keys is None else "(u, v, key)"
        return LabelError(
            f"{name!r} is not in oracle.edges, which have the form {form}. Only edges that the "
            "graph had can be given a length; for a new edge, build a new oracle."
        )

    def ends(self) -> tuple[Ints, Ints]:
        """Return the first and the second vertex of each edge."""
        arcs = self._topology.arcs
        # A self-loop has ``~vertex`` for its arc, which as an index counts from the end.
        backward_vertices = indices(arcs.n)[::-1]
        tail = np.concatenate([arcs.tails(), backward_vertices])[self._arc]
        head = np.concatenate([arcs.head, backward_vertices])[self._arc]
        return tail, head

    def flows_by_edge(self, arc_flows: Floats, edges: Edges) -> Floats:
        """Give the flow on each arc to the edge that the arc takes."""
        edge_list = edges.edge_list
        assert edge_list is not None
        if edge_list.parallel is None:
            return np.append(arc_flows, 0).take(self._arcs()).sum(axis=0)
        loaded = np.flatnonzero(arc_flows > 0)
        taken = edge_list.parallel.taken[loaded]
        is_unknown = taken == UNKNOWN_EDGE
        if is_unknown.any():
            arc = loaded[is_unknown.argmax()]
            arcs = self._topology.arcs
            raise unknown_edge(*self._nodes.nodes_of(ints([arcs.tails()[arc], arcs.head[arc]])))
        flows = np.zeros(len(self))
        np.add.at(flows, taken, arc_flows[loaded])
        return flows

    def with_lengths(
        self, network: Network, edges: Edges, changed: Ints, lengths: Lengths
    ) -> tuple[Network, Edges]:
        """Return a new network and new edges, in which the ``changed`` edges have ``lengths``.

        No edge may occur twice in ``changed``. An undirected edge gets its length both ways.
        """
        assert edges.edge_list is not None
        # The self-loops have `NO_ARC`, so their lengths go to a spare entry at the end.
        arc_lengths = np.append(network.forward().length, np.inf)
        parallel = edges.edge_list.parallel
        if parallel is None:
            for arcs in self._arcs():
                arc_lengths[arcs.take(changed)] = lengths.values
        else:
            parallel = self._take_lightest(parallel, changed, lengths.values, arc_lengths)
            edges = self._edges_taken(edges.edge_list._replace(parallel=parallel))
        all_are_new = len(changed) == len(self)
        is_integral = lengths.is_integral and (all_are_new or network.traits.is_integral)
        precision = max(lengths.precision, 0.0 if all_are_new else network.traits.precision)
        network = Network(self._topology, arc_lengths[:-1], is_integral, precision=precision)
        if may_overflow(network.traits.bound):
            network = safe_from_overflow(network, self._nodes.names.tolist())
        return network, edges

    def _arcs(self) -> Ints:
        if self._arcs_by_direction is None:
            edge_list = EdgeList(self.is_directed, self._arc, parallel=None)
            self._arcs_by_direction = arcs_by_direction(edge_list, self._topology)
        return self._arcs_by_direction

    def _take_lightest(
        self, parallel: ParallelEdges, changed: Ints, values: Floats, arc_lengths: Floats
    ) -> ParallelEdges:
        """Let each arc of a changed edge choose among its edges again, and set ``arc_lengths``."""
        edge_lengths = parallel.lengths.copy()
        edge_lengths[:, changed] = values
        arcs = self._arcs()
        is_affected = mask_of(len(arc_lengths), arcs.take(changed, axis=1))
        is_affected[NO_ARC] = False

        # A candidate is the flat index ``direction * len(self) + edge`` into both 2-D arrays.
        candidates = np.flatnonzero(is_affected.take(arcs))
        candidate_arcs = arcs.take(candidates)
        candidate_lengths = edge_lengths.take(candidates)
        unknown = candidates[np.isnan(candidate_lengths)]
        if len(unknown):
            raise _unknown_length(self.named([unknown[0] % len(self)])[0])
        arc_lengths[is_affected] = np.inf
        np.minimum.at(arc_lengths, candidate_arcs, candidate_lengths)

        is_lightest = candidate_lengths == arc_lengths.take(candidate_arcs)
        lightest_edges = ints(candidates[is_lightest]) % len(self)
        # An affected arc starts above every edge's index, so the minimum is its first lightest.
        taken = np.where(is_affected[:-1], np.int32(len(self)), parallel.taken)
        np.minimum.at(taken, candidate_arcs[is_lightest], lightest_edges)
        return parallel._replace(lengths=edge_lengths, taken=taken)

    def _edges_taken(self, edge_list: EdgeList) -> Edges:
        """Look up the key and the carried values of the edge that each arc takes."""
        parallel = edge_list.parallel
        assert parallel is not None
        keys = parallel.keys.take(parallel.taken)
        if keys.dtype.hasobject:  # the row numbers of a table are always known
            keys[parallel.taken == UNKNOWN_EDGE] = None
        # If anything is carried, every arc's edge is known: `EdgeReader` refuses any other graph.
        carried = {}
        if parallel.carried:
            is_first_direction = self._arc[parallel.taken] == indices(len(parallel.taken))
            direction = np.where(is_first_direction, 0, 1)
            for name, values in parallel.carried.items():
                carried[name] = values.select((direction, parallel.taken))
        return Edges(keys, carried, edge_list)


def _unknown_length(edge: Edge) -> WeightError:
    return WeightError(
        f"The weight function weighed edge {edge!r} only together with its parallel edges, so it "
        "has no length of its own. Give new lengths to all the edges between its two nodes."
    )
