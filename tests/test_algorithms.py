"""The manual's page on other algorithms, run word for word and set against the whole graph."""

import doctest
import random
from collections import Counter
from itertools import combinations, pairwise
from types import SimpleNamespace

import networkx as nx
import pytest

from .support import ROOT

PAGE = (ROOT / "doc" / "guide" / "algorithms.rst").read_text("utf-8")


@pytest.fixture(scope="module", params=["walking", "driving"])
def page(request, helsinki):
    """The variables that the page leaves behind, for streets on which NetworkX is quick."""
    G = helsinki(request.param)
    G = G.subgraph(list(nx.bfs_tree(G, min(G)))[:400]) if request.param == "walking" else G
    G = G.subgraph(max(nx.strongly_connected_components(G), key=len)).copy()
    names = {"G": G, "hotels": random.Random(0).sample(sorted(G), 16)}
    imports = PAGE[: PAGE.index(">>> osm =")]
    solutions = PAGE[PAGE.index("Build the emulator\n") : PAGE.index("The answers on the map\n")]
    for example in doctest.DocTestParser().get_examples(imports + solutions):
        exec(example.source, names)
    assert len(names["hotels"]) < len(names["H"]) < len(G)  # there are inner nodes
    return SimpleNamespace(**names)


def metres(G, edges):
    return sum(G.edges[edge]["metres"] for edge in edges)


def distances(G, sources):
    return {source: nx.shortest_path_length(G, source, weight="metres") for source in sources}


def test_the_flow_meets_the_demands_at_the_least_cost(page):
    G = page.G.copy()
    nx.set_node_attributes(G, page.demand, "demand")
    assert metres(G, page.bags.elements()) == nx.min_cost_flow_cost(G, weight="metres")
    received = Counter()
    for u, v, _ in page.bags.elements():
        received[u] -= 1
        received[v] += 1
    assert received == Counter(page.demand)


def test_the_tour_is_a_closed_walk_as_short_as_on_the_graph(page):
    G, walk = page.two_way, page.tour_streets
    assert all(first[1] == second[0] for first, second in pairwise([*walk, walk[0]]))
    assert set(page.hotels) <= {u for u, _, _ in walk}
    expected = nx.approximation.traveling_salesman_problem(G, weight="metres", nodes=page.hotels)
    assert metres(G, walk) == nx.path_weight(G, expected, "metres")


def test_the_steiner_tree_keeps_its_guarantee_and_is_as_good_as_on_the_graph(page):
    G = page.two_way
    assert nx.is_tree(page.cables)
    assert set(page.hotels) <= set(page.cables)
    distance = distances(G, page.hotels)
    complete = nx.Graph()
    complete.add_weighted_edges_from((u, v, distance[u][v]) for u, v in combinations(distance, 2))
    found = metres(G, page.cables.edges)
    assert found <= nx.minimum_spanning_tree(complete).size("weight")
    on_the_graph = nx.approximation.steiner_tree(G, page.hotels, weight="metres")
    assert found <= 1.01 * on_the_graph.size("metres")  # ties may fall another way


def test_the_medians_are_the_best_and_their_routes_are_shortest(page):
    distance = distances(page.G, page.hotels)
    least = min(
        sum(min(distance[site][hotel] for site in sites) for hotel in page.hotels)
        for sites in combinations(page.hotels, 3)
    )
    assert page.total_metres(page.stores) == least
    assert sum(metres(page.G, route) for route in page.deliveries.values()) == least
    for hotel in set(page.hotels) - set(page.stores):
        route = page.deliveries[hotel]
        assert route[0][0] in page.stores
        assert [v for _, v, _ in route] == [u for u, _, _ in route[1:]] + [hotel]
