"""The adapter for a NetworkX graph, which also copies its subgraphs.

The passages are in the order of ``G._adj``. Lengths are read anew for each call, because users can
edit them in place. The same pass reads the neighbours, so a cached topology is used only if it
equals the one just read.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain, islice
from numbers import Number
from typing import Any

import networkx as nx
import numpy as np

from ..._engines.network import Topology
from ..._graph.arrays import (
    Array,
    Bools,
    Floats,
    Ints,
    distinct,
    indices,
    ints,
    joined,
    pair_ends,
    pair_keys,
)
from ..._graph.directions import ONE_WAY
from ..._runtime.memory import collector_paused
from ..adapter import GraphInput, Needs
from ..conversion import Lengths
from ..edge_table import Arcs, EdgeTable, merge_passages
from ..edges import Edge, Edges
from ..exceptions import OneWayEdgeError, WeightError
from ..limits import check_size
from ..nodes import Node
from ..places.records import NOT_SPLIT, USUAL_LENGTHS, recorded, why_not_summable
from .cache import cached_if_equal
from .dict_reader import DictReader, dict_reader_for
from .embeddings import read_embedding
from .plain_reader import (
    base_graph,
    call_weight_function,
    count_neighbors,
    edge_data,
    is_view,
    lengths_alone,
    passage_names,
    read_plainly,
)
from .street_map import NetworkXMap

#: NetworkX's searches answer a call if they pass at most so many nodes and arcs in all. That takes
#: about 25 ms, the geometric mean of a compiled call's fixed cost before and after the kernels have
#: been loaded. The two ways round differently, so the choice must not depend on what is loaded.
MOST_INTERPRETED_NODES = 20_000
MOST_INTERPRETED_ARCS = 120_000


class NetworkXInput(GraphInput):
    """A NetworkX graph, with an embedding of it if the user has one.

    A view may list its nodes and neighbours in the order of a set, which changes with the hash
    seed. If it is read ``reproducibly``, the order of the graph under it counts instead.
    """

    #: Whether to refuse an attribute that `attach_points` has copied. The backend follows NetworkX.
    refuses_copies = False

    def __init__(
        self,
        G: nx.Graph,
        needs: Needs,
        embedding: nx.PlanarEmbedding | None = None,
        reproducibly: bool = False,
    ) -> None:
        super().__init__(needs)
        check_size(len(G), 0)
        self._G = G
        self._embedding = embedding
        self._is_reordered = reproducibly and is_view(G)
        # Parallel edges are told apart only if something of theirs is needed.
        self._by_key = G.is_multigraph() and (needs.edges or bool(needs.names()))
        self._reader: DictReader | None = None
        self.nodes: list[Node] = _nodes_in_base_order(G) if self._is_reordered else list(G._adj)
        self.members = G
        self.is_directed = G.is_directed()
        self.graph_attributes = G.graph
        self.node_attributes = G._node

    def vertices(self, nodes: Sequence[Node]) -> Ints:
        """For a few nodes, the kernel's table of nodes saves building the `index`."""
        if self._index is None and 0 < len(nodes) < len(self.nodes) // 2:
            reader = self._dict_reader()
            found = None if reader is None else reader.vertices(nodes)
            if found is not None:
                return found
        return super().vertices(nodes)

    def is_small(self, searches: int) -> bool:
        if self._embedding is not None:  # it takes kernels to validate an embedding
            return False
        if max(searches, 1) * len(self.nodes) > MOST_INTERPRETED_NODES:
            return False
        return searches * count_neighbors(self._G) <= MOST_INTERPRETED_ARCS

    def geometries(self) -> Mapping[Edge, Any]:
        return nx.get_edge_attributes(self._G, "geometry")

    def first_parallel_passages(self) -> Array:
        """Return the first passage to each neighbour of each node, self-loops included."""
        return np.flatnonzero(np.diff(pair_keys(self.table.tail, self.table.head), prepend=-1))

    def edges(self) -> Edges:
        for name in self.needs.carry:
            is_missing = np.isnan(self.table.columns[name].values)
            if is_missing.any():
                edge = f"Edge {self._named(int(is_missing.argmax()))!r}"
                raise WeightError(f"{edge} has no {name!r} to carry. Give it one, such as 0.")
        return super().edges()

    def edge_numbers(self) -> Ints | None:
        """Return None if the two ends of an undirected edge disagree on its key."""
        if isinstance(self._G, nx.DiGraph):  # as a PlanarEmbedding is, which lists both directions
            return indices(len(self.table.tail))
        if self.table.keys is None:
            return self.arcs.undirected_edges()
        keys = self.table.keys.tolist()
        number_of = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        edge = self.arcs.undirected_edges(ints([number_of[key] for key in keys]))
        is_paired = (np.bincount(edge)[edge] == 2) | (self.arcs.of_passage < 0)
        return edge if is_paired.all() else None

    def values_by_edge(self, by_arc: Floats) -> dict[Edge, float]:
        edge_numbers = self.edge_numbers()
        if edge_numbers is None:
            raise OneWayEdgeError(f"G shows a parallel edge from one end only. {_ONE_WAY_ADVICE}")
        if isinstance(self._G, nx.PlanarEmbedding):  # each half of an edge gets the whole's value
            by_arc = by_arc + by_arc[self.topology.reversal.opposite]
        edges = self.edges()
        edges.require_known(by_arc > 0, self.nodes_of)
        by_edge = np.bincount(edge_numbers, edges.shared_among_lightest(by_arc))
        return dict(zip(self._G.edges, by_edge.tolist(), strict=True))

    def subgraph(self, arcs: Ints, terminals: Ints) -> nx.Graph:
        if isinstance(self._G, nx.PlanarEmbedding):  # copying follows its links, so check them
            whole = base_graph(self._G)
            NetworkXInput(whole, Needs(), embedding=whole)._make_arcs()
        subgraph = _copy_subgraph(self._G, self.nodes, self.edges(), arcs, terminals)
        if self.inner_nodes is not None:  # the subgraph lacks the other terminals' distances
            for node in set(subgraph).difference(self.nodes_of(terminals)):
                subgraph.nodes[node].pop("terminal", None)
            if "k" in subgraph.graph:
                subgraph.graph["k"] = len(terminals)
        return subgraph

    def street_map(self) -> NetworkXMap:
        if isinstance(self._G, nx.PlanarEmbedding):
            raise TypeError("New nodes would spoil a PlanarEmbedding. Pass nx.Graph(G).")
        if self.inner_nodes is not None:
            raise nx.NetworkXError(
                "G is an emulator, whose arcs are no streets. Attach the points to the original "
                "graph, and build the emulator with their nodes among the terminals."
            )
        return NetworkXMap(self._G)

    def _dict_reader(self) -> DictReader | None:
        # An index means that the plain reader was chosen, or that its dearest part is paid for.
        if self._reader is None and self._index is None:
            self._reader = dict_reader_for(self._G._adj, self.nodes)
        return self._reader

    def _read_table(self) -> EdgeTable:
        suspects = [name for name in self.needs.names() if name not in USUAL_LENGTHS]
        return self._read_summable(suspects)

    def _read_summable(self, suspects: list[Hashable]) -> EdgeTable:
        """Read the table, and refuse the ``suspects`` that the record of some piece lists."""
        names = self.needs.names()
        record = NOT_SPLIT if suspects and self.refuses_copies else None
        table = None
        reader = self._dict_reader()
        if reader is not None:
            table = reader.table(names, record, by_key=self._by_key, needs_keys=self.needs.edges)
        table = table or read_plainly(self._G, self.index, names, self._by_key, record)
        copied = recorded(suspects, table.records)
        if copied:
            raise WeightError(f"The attribute {copied[0]!r} {why_not_summable(copied[0])}")
        return table

    def _make_arcs(self) -> Arcs:
        arcs = merge_passages(len(self.nodes), self.table, self.is_directed, self._is_reordered)
        topology = cached_if_equal(self._G, arcs.topology)
        if not self.is_directed:
            self._require_two_way(topology)
        if self._embedding is not None:
            plane = read_embedding(self._embedding, self.nodes, self.index, topology.graph)
            topology = Topology(topology.arcs, self.is_directed, plane)
        return arcs._replace(topology=topology)

    def _require_two_way(self, topology: Topology) -> None:
        """Kernels rely on this. A filter, or another thread's edit, can make it false."""
        one_way = np.flatnonzero(topology.reversal.opposite == ONE_WAY)
        if len(one_way):
            u, v = self.nodes_of(ints([topology.arcs.tails(), topology.arcs.head])[:, one_way[0]])
            raise OneWayEdgeError(f"G shows edge {(u, v)!r} from one end only. {_ONE_WAY_ADVICE}")

    def _read_lengths(self) -> Lengths:
        if callable(self.weight):
            return self._lengths_by_function()
        lengths = self.table.columns[self.weight]
        is_missing = np.isnan(lengths.values)
        if not is_missing.any():
            return lengths
        self._check_missing_weights(is_missing)
        if self.refuses_copies:  # a connector must not count as 1
            self._read_summable([self.weight])
        return lengths._replace(values=np.where(is_missing, 1.0, lengths.values))

    def _check_missing_weights(self, is_missing: Bools) -> None:
        """Raise unless it is beyond doubt that these passages are 1 long, as they are in NetworkX.

        NetworkX's users leave out the name "weight" to mean 1. But if no edge has it, other numbers
        may be the lengths that were meant. A self-loop lies on no shortest path, and needs none.
        """
        name = self.weight
        if is_missing.all() and (name != "weight" or _has_numbers(self._G)):
            names = dict.fromkeys(chain.from_iterable(edge_data(self._G)))
            listed = ", ".join(map(repr, islice(names, 20))) or "no attributes"
            raise WeightError(
                f"No edge of G has the attribute {name!r}. Its edges have {listed}. "
                "To count edges, pass weight=None."
            )
        is_needed = is_missing & (self.table.tail != self.table.head)
        if name != "weight" and is_needed.any():
            edge = self._named(int(is_needed.argmax()))
            raise WeightError(
                f"Edge {edge!r} lacks the attribute {name!r}. Give every edge its {name!r}, or an "
                "infinite one to hide the edge."
            )

    def _lengths_by_function(self) -> Lengths:
        """Call the function for all the edges between two nodes, and if need be for each alone."""
        tail = self.table.tail
        head = self.table.head
        together = call_weight_function(self._G, self.weight)
        first = self.first_parallel_passages() if self._by_key else indices(len(tail))
        if len(together.values) != len(first):
            raise RuntimeError("G changed while it was being read.")
        if not self._by_key:
            return together

        counts = np.diff(first, append=len(tail))
        lengths = together.values.repeat(counts)
        is_unknown = np.zeros(len(tail), np.bool_)
        can_be_taken = (together.values < np.inf) & (tail[first] != head[first])
        for group in np.flatnonzero((counts > 1) & can_be_taken).tolist():
            passages = slice(first[group], first[group] + counts[group])
            u, v = self.nodes[tail[first[group]]], self.nodes[head[first[group]]]
            alone = lengths_alone(self._G, self.weight, u, v, together.values[group])
            is_unknown[passages] = np.isnan(alone)
            if not is_unknown[passages].all():
                lengths[passages] = np.where(is_unknown[passages], np.inf, alone)
        self._is_unknown = is_unknown if is_unknown.any() else None
        return together._replace(values=lengths)

    def _describe(self, passage: int, name: Hashable, value: Any) -> str:
        shown = "weight" if callable(name) else name
        return f"Edge {self._named(passage)!r} has {shown} {value!r}"

    def _named(self, passage: int) -> Edge:
        return passage_names(self._G, self._by_key)[passage]


_ONE_WAY_ADVICE = "If the edge is meant to be one-way, pass G.to_directed()."


def _nodes_in_base_order(view: nx.Graph) -> list[Node]:
    """List a view's nodes in the order of the graph under it, provided that this has them all."""
    nodes = [node for node in base_graph(view)._adj if node in view]
    return nodes if len(nodes) == len(view) else list(view._adj)


def _has_numbers(G: nx.Graph) -> bool:
    """Tell whether some edge has a number. The links of a `PlanarEmbedding` are nodes."""
    links = ("cw", "ccw") if isinstance(G, nx.PlanarEmbedding) else ()
    values = (value for data in edge_data(G) for name, value in data.items() if name not in links)
    return any(isinstance(value, Number) and not isinstance(value, bool) for value in values)


def _copy_subgraph(
    G: nx.Graph, nodes: Sequence[Node], edges: Edges, arcs: Ints, terminals: Ints
) -> nx.Graph:
    """Copy the terminals and the edges that ``arcs`` take. ``nodes`` goes by vertex."""
    passages = edges.taken[arcs]
    if edges.is_unknown is not None:
        # Where a function weighs parallel edges only together, it needs all of them in the copy.
        unknown_arcs = arcs[edges.is_unknown[passages]]
        parallel = np.flatnonzero(np.isin(edges.arcs.of_passage, unknown_arcs))
        passages = joined([passages, ints(parallel)])
    tail, head = (end[passages] for end in edges.arcs.ends())
    if not (G.is_directed() or G.is_multigraph()):  # the two arcs of an edge need only one copy
        tail, head = pair_ends(distinct(pair_keys(np.minimum(tail, head), np.maximum(tail, head))))
    parts = [[nodes[vertex] for vertex in end.tolist()] for end in (tail, head)]
    kept_nodes = [nodes[vertex] for vertex in distinct(joined([terminals, tail, head])).tolist()]

    subgraph = G.__class__()
    subgraph.graph.update(G.graph)
    with collector_paused():
        subgraph.add_nodes_from((node, G._node[node]) for node in kept_nodes)
        if isinstance(G, nx.PlanarEmbedding):
            _copy_half_edges(G, subgraph, set(zip(*parts, strict=True)))
        elif edges.keys is None:
            subgraph.add_edges_from((u, v, G._adj[u][v]) for u, v in zip(*parts, strict=True))
        else:
            keyed = zip(*parts, edges.keys[passages], strict=True)
            subgraph.add_edges_from((u, v, key, G._adj[u][v][key]) for u, v, key in keyed)
    return subgraph


def _copy_half_edges(
    embedding: nx.PlanarEmbedding, subgraph: nx.PlanarEmbedding, arcs: set[tuple[Any, ...]]
) -> None:
    """Add both halves of each arc's edge, in their old clockwise order round each node."""
    # A "cw" link may lead to a neighbour that a view hides, so the links are followed under it.
    clockwise = base_graph(embedding).neighbors_cw_order
    rotations = {u: [v for v in clockwise(u) if (u, v) in arcs or (v, u) in arcs] for u in subgraph}
    subgraph.set_data(rotations)
    for u, v, attributes in subgraph.edges(data=True):
        for name, value in embedding[u][v].items():
            attributes.setdefault(name, value)  # keep the "cw" and "ccw" that set_data has made
