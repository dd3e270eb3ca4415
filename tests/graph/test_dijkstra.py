"""Dijkstra's search settles the same nodes as NetworkX's, in its order and with its floats."""

import networkx as nx
import pytest

from benchmarks import shapes
from nx_planar_emulator._graph.dijkstra import Dijkstra
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input

from ..support import assert_route, dijkstra, weighted_instances

pytestmark = [
    pytest.mark.bounds,
    pytest.mark.parametrize("family", [shapes.grid, shapes.delaunay, shapes.islands]),
]


def prepared(family):
    """Yield weighted graphs, each with its terminals, its arrays and a search in them."""
    for G, terminals in weighted_instances(family):
        graph = graph_input(G, Needs("weight"))
        yield G, terminals, graph, Dijkstra(graph.network().forward())


def test_a_cutoff_leaves_the_order_and_the_sums_of_networkx(family):
    for G, terminals, graph, searcher in prepared(family):
        for source in terminals[:4]:
            distances = sorted(dijkstra(G, source).values())
            cutoff = distances[2 * len(distances) // 3]
            order = searcher.search(graph.index[source], cutoff=cutoff)
            found = zip(graph.nodes_of(order), searcher.distance[order], strict=True)
            expected = nx.single_source_dijkstra_path_length(G, source, cutoff)
            assert list(found) == list(expected.items())


def test_a_search_that_ends_early_spoils_no_later_one(family):
    for G, terminals, graph, searcher in prepared(family):
        for source, target in nx.utils.pairwise(terminals[:8]):
            searcher.search(graph.index[source], graph.vertices([target]))
            path, expected = searcher.path_to(graph.index[target]), dijkstra(G, source)
            assert (path is None) == (target not in expected)
            if path is not None:
                assert_route(G, graph.nodes_of(path), source, target, expected[target])
