"""One search by the kernel, read out in the forms in which NetworkX returns its own."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from .._graph.arrays import Ints, group_by, indices, ints, joined
from .._graph.dijkstra import Dijkstra
from .._graph.weighted import WeightedAdjacency
from .._inputs.nodes import Node
from .._runtime.memory import collector_paused
from .cutoffs import dijkstra_radius
from .served_graph import Row, ServedGraph

#: Two sums of floats tie if they differ by less than this share of the distance to the target.
_ROUNDING = 1e-9


class SearchTree:
    """The nodes that a search settles, each with the node before it on its path.

    The search begins at an added vertex, which has an arc of length 0 to each source. So the
    sources are settled first and in their given order, as in NetworkX.
    """

    def __init__(
        self, G: nx.Graph, weight: Any, sources: Collection[Node], target: Node, cutoff: Any
    ) -> None:
        served = ServedGraph(G, weight)
        self._served = served
        # NetworkX's answers hold the caller's own objects for sources and targets: 1.0, say, for 1.
        self._first_paths = {source: [source] for source in sources}
        self._sources = list(self._first_paths)
        self._target = target
        self._target_vertex = served.graph.vertices([target]).item() if target in G._adj else None
        self._graph = served.network.forward()
        start, head, length = self._graph
        with_added_vertex = WeightedAdjacency(
            start=ints(np.append(start, np.int32(len(head) + len(self._sources)))),
            head=joined([head, served.graph.vertices(self._sources)]),
            length=np.append(length, np.zeros(len(self._sources))),
        )
        radius = dijkstra_radius(cutoff, served)
        if radius < 0:  # NetworkX keeps the sources under any cutoff
            with_added_vertex.length[: len(head)] = np.inf
        targets = None if self._target_vertex is None else ints([self._target_vertex])
        self._dijkstra = Dijkstra(with_added_vertex)
        self._settled = self._dijkstra.search(len(G), targets, max(radius, 0))[1:]
        #: The share of the graph's nodes that the search has settled.
        self.share = len(self._settled) / len(G)
        #: The graph's nodes and arcs.
        self.size = len(G) + len(head)

    def lengths(self) -> Row:
        """Return the distance of each node, from near to far."""
        return self._served.row(self._dijkstra, self._settled, self._sources)

    def paths(self) -> dict[Node, list[Node]]:
        """Return the path to each node, from near to far."""
        source_count = len(self._sources)
        nodes = self._served.many_nodes(self._settled[source_count:])
        with collector_paused():
            paths = list(self._first_paths.values())
            parents = self._parent_places()[source_count:].tolist()
            for parent, node in zip(parents, nodes, strict=True):
                paths.append(paths[parent] + [node])
            return dict(zip(self._sources + nodes, paths, strict=True))

    def cells(self) -> dict[Any, set[Node]]:
        """Return the nodes whose paths begin at each source, as ``nx.voronoi_cells`` does."""
        root = self._parent_places()
        while root.max() >= len(self._sources):
            root = root.take(root)  # each round doubles how far up the tree an entry points
        start, by_cell = group_by(root, len(self._sources))
        nodes = self._served.many_nodes(self._settled[by_cell])
        cells: dict[Any, set[Node]] = {}
        for source, (low, high) in zip(self._sources, pairwise(start.tolist()), strict=True):
            nodes[low] = source
            cells[self._first_paths[source][0]] = set(nodes[low:high])
        unreachable = np.flatnonzero(self._dijkstra.distance == np.inf)
        if len(unreachable):
            cells["unreachable"] = set(self._served.many_nodes(unreachable))
        return cells

    def route(self, no_path: str) -> tuple[Any, list[Node]]:
        """Return the distance and the path to the target, or raise NetworkXNoPath."""
        vertices = self._path_vertices()
        if not len(vertices):
            raise nx.NetworkXNoPath(no_path)
        source, *between, _ = self._served.graph.nodes_of(vertices)
        path = [*self._first_paths[source], *between, self._target]
        return self._served.length_along(vertices), path

    def has_tie(self) -> bool:
        """Tell whether another path to the target may be equally short, even by rounding.

        Of any other path, take the last arc that is not on ours. That arc enters a vertex of ours,
        so it is enough to test such arcs. One that only leads back along our path is left out.
        """
        path = self._path_vertices()
        distance = self._dijkstra.distance
        total = distance[path[-1]]
        step = np.zeros(len(distance), np.int32)  # vertex -> its place on the path, from 1; else 0
        step[path] = indices(len(path)) + 1
        arcs = np.flatnonzero(step.take(self._graph.head) > 1)
        tail = self._graph.start.searchsorted(ints(arcs), "right") - 1
        head = self._graph.head[arcs]
        is_other = (step[tail] == 0) | (step[tail] < step[head] - 1)
        # A vertex that the search has not settled is at least as far away as the target.
        over_arc = np.minimum(distance[tail], total) + self._graph.length[arcs]
        slack = _ROUNDING * total if self._served.network.traits.rounds else 0
        return bool((is_other & (over_arc <= distance[head] + slack)).any())

    def _path_vertices(self) -> Ints:
        """Return the path to the target without the added vertex. It is empty if there is none."""
        target = self._target_vertex
        vertices = None if target is None else self._dijkstra.path_to(target)
        return indices(0) if vertices is None else vertices[1:]

    def _parent_places(self) -> Ints:
        """Return the place of each settled vertex's parent among them. A source is its own."""
        place = np.zeros(len(self._dijkstra.parent), np.int32)
        place[self._settled] = indices(len(self._settled))
        parents = place.take(self._dijkstra.parent.take(self._settled))
        parents[: len(self._sources)] = indices(len(self._sources))
        return parents
