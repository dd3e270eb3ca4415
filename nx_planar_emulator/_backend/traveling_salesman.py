"""Tours through some stops.

NetworkX first finds the paths between all pairs of nodes, however few the stops are. We search
from the stops alone, and give their distances to the same solver. So the tour is NetworkX's own.
"""

from itertools import chain, compress, pairwise, product
from typing import Any

import networkx as nx
import numpy as np

from .._inputs.nodes import Node
from .._inputs.threads import make_workers
from .._runtime.workers import spans
from .dispatch import iterator, serves
from .served_graph import Row, ServedGraph, is_connected
from .work_estimates import small_searches

#: The searches from this many stops make one task.
TASK_STOPS = 8


@serves(iterator("nodes"), should_not=[small_searches()])
def traveling_salesman_problem(
    G: nx.Graph,
    weight: Any = "weight",
    nodes: Any = None,
    cycle: bool = True,
    method: Any = None,
    **kwargs: Any,
) -> list[Node]:
    served = ServedGraph(G, weight)
    stops = list(G.nodes if nodes is None else nodes)
    if G.is_directed() and not is_connected(G):
        raise nx.NetworkXError("G is not strongly connected")

    # An unknown or unreachable stop has no distance, which raises KeyError here as in NetworkX.
    distance = _distances_among(served, [stop for stop in dict.fromkeys(stops) if stop in G])
    complete_graph = nx.DiGraph() if G.is_directed() else nx.Graph()
    for u, v in product(stops, repeat=2):
        if u != v:
            complete_graph.add_edge(u, v, **{weight: distance[u][v]})

    if method is None:
        solvers = nx.approximation
        method = solvers.asadpour_atsp if G.is_directed() else solvers.christofides
    legs = list(pairwise(method(complete_graph, weight=weight, **kwargs)))
    if not cycle:  # open the tour at its longest leg
        longest = legs.index(max(legs, key=lambda leg: distance[leg[0]][leg[1]]))
        legs = legs[longest + 1 :] + legs[:longest]
    return _walk_along(served, legs)


def _distances_among(served: ServedGraph, stops: list[Node]) -> dict[Node, Row]:
    """Search from each stop. A solver breaks ties by the last bit, which a sweep could change."""
    vertices = served.graph.vertices(stops)
    ends = list(zip(stops, vertices.tolist(), strict=True))

    def search_from(span: slice) -> list[Row]:
        dijkstra = served.dijkstra()
        rows = []
        for source in vertices[span]:
            dijkstra.search(source, vertices)
            reached = compress(ends, dijkstra.distance[vertices] < np.inf)
            rows.append({stop: served.typed_distance(dijkstra, vertex) for stop, vertex in reached})
        return rows

    with make_workers(None) as workers:
        rows = chain.from_iterable(workers.map(search_from, spans(len(stops), TASK_STOPS)))
        return dict(zip(stops, rows, strict=True))


def _walk_along(served: ServedGraph, legs: list[tuple[Node, Node]]) -> list[Node]:
    """Return the nodes of a shortest path for each leg from stop to stop, joined into one walk."""
    dijkstra = served.dijkstra()
    leg_vertices = served.graph.vertices(list(chain.from_iterable(legs))).reshape(-1, 2)
    walk = []
    for start, end in leg_vertices:
        dijkstra.search(start, np.atleast_1d(end))
        path = dijkstra.path_to(end)
        assert path is not None
        walk += served.graph.nodes_of(path[:-1])  # the next leg begins with this one's end
    _, last_stop = legs[-1]
    return [*walk, last_stop]
