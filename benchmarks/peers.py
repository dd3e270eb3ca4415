"""Other libraries. Each builds its own graph, untimed, and returns a function that measures in it.

That function takes lists of source and target nodes, and returns their distance matrix.
"""

import networkx as nx
import numpy as np

from .measure import once


def _numbered(G):
    number = {node: place for place, node in enumerate(G)}
    return number, [(number[u], number[v]) for u, v in G.edges]


def _by_node(number, table):
    return lambda *sides: table(*([number[node] for node in side] for side in sides))


def networkx(G):
    def table(sources, targets):
        rows = (nx.single_source_shortest_path_length(G, source) for source in sources)
        return np.array([[row.get(target, np.inf) for target in targets] for row in rows])

    return table


def scipy(G):
    from scipy.sparse import coo_array, csgraph

    number, edges = _numbered(G)
    half = coo_array((np.ones(len(edges)), np.array(edges, np.int32).T), (len(G), len(G)))
    A = (half + half.T).tocsr()
    return _by_node(number, lambda s, t: csgraph.dijkstra(A, indices=s, unweighted=True)[:, t])


def igraph_of(G):
    import igraph

    number, edges = _numbered(G)
    return number, igraph.Graph(len(G), edges)


def igraph(G):
    number, graph = igraph_of(G)
    return _by_node(number, lambda s, t: np.array(graph.distances(s, t)))


def rustworkx_of(G):
    import rustworkx

    number, edges = _numbered(G)
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(G)))
    graph.add_edges_from_no_data(edges)
    return number, graph


def rustworkx(G):
    """Its only unweighted search from chosen sources returns layers."""
    from rustworkx import bfs_layers

    number, graph = rustworkx_of(G)

    def row(source, targets):
        distance = np.full(len(G), np.inf)
        for depth, layer in enumerate(bfs_layers(graph, [source])):
            distance[layer] = depth
        return distance[targets]

    return _by_node(number, lambda s, t: np.array([row(source, t) for source in s]))


def networkit(G):
    """The only peer that uses every core."""
    import networkit

    number, edges = _numbered(G)
    graph = networkit.Graph(len(G))
    for u, v in edges:
        graph.addEdge(u, v)

    def table(sources, targets):
        search = networkit.distance.SPSP(graph, sources, targets)
        search.run()
        distances = np.array(search.getDistances())
        return np.where(distances > len(G), np.inf, distances)

    return _by_node(number, table)


PEERS = {
    "NetworkX": networkx,
    "SciPy": scipy,
    "igraph": igraph,
    "rustworkx": rustworkx,
    "NetworKit": networkit,
}


def igraph_seconds_per_source(G, terminals):
    return once(igraph(G), terminals[:20], terminals[:1000]).seconds / 20
