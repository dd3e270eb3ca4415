"""What the served functions compute with: a graph's distances, in NetworkX's own types.

Our kernels compute in float64. NetworkX adds up the user's own objects, so its distances are ints
where the weights are ints, NumPy floats where they are NumPy floats, and so on. A `ServedGraph`
notes the types of the weights when it reads them, and gives each result the type that it would
have in NetworkX. With *mixed* weights, such as 1 and 0.5, the type of a distance depends on its
path, and the weights along that path are added up again in Python.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import islice, pairwise
from operator import add, getitem, mul
from typing import Any

import networkx as nx
import numpy as np

from .._engines.hierarchy.queries.row_totals import Total
from .._engines.network import Network
from .._graph.arrays import Array, Bools, Floats, Ints, indices
from .._graph.bounded_searches import BoundedSearches
from .._graph.breadth_first import search_order
from .._graph.dijkstra import Dijkstra
from .._graph.tolerances import EXACT_LIMIT
from .._inputs.adapter import Needs
from .._inputs.exceptions import WeightError
from .._inputs.networkx_graphs.adapter import NetworkXInput
from .._inputs.networkx_graphs.plain_reader import weight_function
from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._solvers.matrix.totals import Totals, row_totals

#: The types of weight that are served, because float64 gives the same sums as they do.
INTEGER_TYPES = {int, np.int64}
FLOAT_TYPES = {float, np.float64}

#: The distances from one source, by node.
Row = dict[Node, Any]


class _LenientInput(NetworkXInput):
    def _check_missing_weights(self, is_missing: Bools) -> None:
        """To NetworkX's functions, any missing weight is 1."""


def is_connected(G: nx.Graph) -> bool:
    """Test whether every node can reach every other."""
    topology = NetworkXInput(G, Needs()).topology
    directions = [topology.arcs, topology.reversal.graph] if G.is_directed() else [topology.arcs]
    return all(len(search_order(graph, 0)[0]) == graph.n for graph in directions)


def path_length(weights: Iterable[Any]) -> Any:
    """Add up weights one by one, as a search does. From Python 3.12 on, `sum` rounds otherwise."""
    return reduce(add, weights, 0)


class ServedGraph:
    """A graph and its weights as arrays.

    Making one raises WeightError if NetworkX's answers could not be matched. Make it before a
    seed or an iterator is used or a generator is returned, so that the call can still fall back.
    """

    def __init__(self, G: nx.Graph, weight: Any = None) -> None:
        self._G = G
        self._weight = weight
        self._length_of = weight_function(G, weight)
        self._degrees: Array | None = None
        self._node_of: Array | None = None
        self.graph = _LenientInput(G, Needs(weight))
        self.network = self.graph.arcs.network(self.graph.lengths())
        table = self.graph.table
        weight_types = {int if each is bool else each for each in table.types}  # they add up alike
        if not weight_types or np.isnan(table.columns[weight].values).any():
            weight_types.add(int)  # that of a missing weight
        _require_matching_sums(G, self.network, weight_types)

        #: Every type that a distance can have.
        self.distance_types: set[type] = set(weight_types)
        if {np.int64, float} <= weight_types:
            self.distance_types.add(np.float64)
        #: The type of every distance but that of a node to itself, or None for mixed weights.
        self.distance_type = next(iter(weight_types)) if len(weight_types) == 1 else None
        #: The type of a quotient of distances.
        self.quotient_type: type = float if weight_types <= {int, float} else np.float64

    def many_nodes(self, vertices: Array) -> list[Node]:
        """Return the node of each vertex. The first call takes time for all nodes of the graph."""
        if self._node_of is None:
            self._node_of = np.fromiter(self.graph.nodes, object, len(self.graph.nodes))
        return self._node_of.take(vertices).tolist()

    def totals(
        self,
        total: Total,
        rows: Sequence[Node] | None = None,
        columns: Sequence[Node] | None = None,
        **options: Any,
    ) -> Totals:
        """Reduce the distances from each of ``rows`` to ``columns``, by default all nodes.

        The ``options`` are those of `row_totals`.
        """
        all_vertices = indices(len(self.graph.nodes))
        row_vertices = all_vertices if rows is None else self.graph.vertices(rows)
        column_vertices = all_vertices if columns is None else self.graph.vertices(columns)
        with make_workers(None) as workers:
            return row_totals(
                self.network, row_vertices, column_vertices, total, workers, **options
            )

    def sum(self, values: Floats, factors: Iterable[int] | None = None) -> Any:
        """Add up totals, each times its factor. With integer weights the sum is an exact int."""
        is_integral = self.distance_type in INTEGER_TYPES
        terms = list(map(int, values)) if is_integral else values.tolist()
        if factors is not None:
            terms = map(mul, terms, factors)
        return sum(terms) if is_integral else math.fsum(terms)

    def dijkstra(self) -> Dijkstra:
        """Return a search that adds from the source outward, and so rounds as NetworkX's does."""
        return Dijkstra(self.network.forward())

    def typed_distance(self, dijkstra: Dijkstra, target: int) -> Any:
        """Return the distance that the last search found to ``target``, in NetworkX's type."""
        if self.distance_type is not None:
            return self.distance_type(dijkstra.distance.item(target))
        vertices = dijkstra.path_to(target)
        assert vertices is not None
        return self.length_along(vertices)

    def length_along(self, vertices: Ints) -> Any:
        """Add up G's own weights along a path."""
        edges = pairwise(self.graph.nodes_of(vertices))
        return path_length(self._edge_weight(u, v) for u, v in edges)

    def unchanged_weights(self, path: Ints, nodes: list[Node]) -> list[Any] | None:
        """Return G's present weights along a path, or None if G has changed there.

        ``path`` has a row of vertices and a row of the arcs that enter them, and ``nodes`` are the
        nodes of those vertices. G has changed if a weight or a degree differs from what was read.
        """
        vertices = path[0]
        arcs = path[1, 1:]
        lengths = self.network.lengths
        old_weights = [1] * len(arcs) if lengths is None else lengths[arcs].tolist()
        try:
            # Each ``map`` is a loop in C, in which the waits for memory overlap.
            neighbors = list(map(self._G._adj.__getitem__, nodes))
            edges = list(map(getitem, neighbors, nodes[1:]))
            weights = self._weights_of(edges)
            if weights != old_weights:
                return None
        except (KeyError, TypeError, ValueError):  # an edge is gone, or its weight is no number
            return None
        if self._degrees is None:
            tails = self.graph.table.tail[self.graph.first_parallel_passages()]
            self._degrees = np.bincount(tails, minlength=len(self.graph.nodes))
        old_degrees = self._degrees[vertices].tolist()
        return weights if list(map(len, neighbors)) == old_degrees else None

    def rows(self, sources: Sequence[Node], radius: float = np.inf) -> Iterator[Row]:
        """Yield what NetworkX's Dijkstra finds from each source: the same numbers, in its order."""
        vertices = self.graph.vertices(sources)
        if self.distance_type is None or radius < 0:
            dijkstra = self.dijkstra()
            for source, vertex in zip(sources, vertices.tolist(), strict=True):
                yield self.row(dijkstra, dijkstra.search(vertex, cutoff=radius), [source])
            return
        # A short search takes less time than a call from Python, so these run in batches.
        all_vertices = indices(len(self.graph.nodes))
        searches = BoundedSearches(self.network.forward(), all_vertices, float(radius))
        remaining_sources = iter(sources)
        for found in searches.batches(vertices):
            entries = zip(self.many_nodes(found.head), self._typed_list(found.weight), strict=True)
            for size in np.bincount(found.tail - found.tail[0]).tolist():
                row = dict(islice(entries, size))
                row[next(remaining_sources)] = 0
                yield row

    def row(self, dijkstra: Dijkstra, settled: Ints, sources: list[Node]) -> Row:
        """Return the distances of the last search. ``settled`` begins with the ``sources``."""
        row = dict.fromkeys(sources, 0)  # NetworkX starts from the int 0, whatever the weights
        others = settled[len(sources) :]
        nodes = self.many_nodes(others)
        if self.distance_type is not None:
            row.update(zip(nodes, self._typed_list(dijkstra.distance.take(others)), strict=True))
            return row
        # Mixed weights are added up again, down the search tree. A parent precedes its children.
        for parent, node in zip(self.many_nodes(dijkstra.parent[others]), nodes, strict=True):
            row[node] = row[parent] + self._edge_weight(parent, node)
        return row

    def farthest(self, sources: Sequence[Node]) -> Iterator[Any]:
        """Yield ``max(row.values())`` for each of the `rows`, without making them.

        Of equal values, such as 2 and 2.0, that is the first.
        """
        dijkstra = self.dijkstra()
        for source in self.graph.vertices(sources).tolist():
            settled = dijkstra.search(source)
            vertex = int(settled[dijkstra.distance[settled].argmax()])
            yield self.typed_distance(dijkstra, vertex)

    def _edge_weight(self, u: Node, v: Node) -> Any:
        return self._length_of(self._G._adj[u][v])

    def _weights_of(self, edges: list[Any]) -> list[Any]:
        """Return the weight of each ``G[u][v]``. This runs for every single route."""
        attributes = edges
        if self._G.is_multigraph():
            attributes = [data for keyed in edges for data in keyed.values()]
        if len(attributes) != len(edges):  # some are parallel
            return list(map(self._length_of, edges))
        return [data.get(self._weight, 1) for data in attributes]

    def _typed_list(self, distances: Array) -> list[Any]:
        # The dtype is spelled out: under NumPy 1 on Windows, a plain ``int`` means 32 bits.
        dtype = np.int64 if self.distance_type in INTEGER_TYPES else np.float64
        distances = distances.astype(dtype, copy=False)
        return distances.tolist() if self.distance_type in (int, float) else list(distances)


def _require_matching_sums(G: nx.Graph, network: Network, weight_types: set[type]) -> None:
    """Raise WeightError unless sums in float64 are the distances that NetworkX finds."""
    other_types = weight_types - INTEGER_TYPES - FLOAT_TYPES
    if other_types:
        name = min(other.__name__ for other in other_types)
        raise WeightError(f"a weight has the type {name}")
    if network.lengths is not None and not network.traits.bound < np.inf:
        raise WeightError("a distance may be too large for a float")
    if network.lengths is not None and np.inf in network.lengths:
        raise WeightError("a weight is infinite, and NetworkX takes that for an edge")
    if weight_types & INTEGER_TYPES and network.traits.bound >= EXACT_LIMIT:
        raise WeightError("the weights are integers too large to add up exactly")
    if not G.is_directed() and not network.traits.is_symmetric:
        raise WeightError("G is undirected, but a weight differs between the two directions")
