"""Solvers on an emulator, from building it to mapping back, beside the same on the whole graph.

Each solver returns a dict from each edge of its answer to the number of times that it is used.
"""

import random
import signal
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx

import nx_planar_emulator as nxp

from . import datasets, shapes
from .measure import figure, gain, settled, typical

LIMIT_SECONDS = 30


def flow(G, terminals):
    """Send one unit from each terminal of the first half, to any of the second half."""
    half = len(terminals) // 2
    demand = dict.fromkeys(terminals[:half], -1) | dict.fromkeys(terminals[half:], 1)
    nx.set_node_attributes(G, demand, "demand")
    try:
        units = nx.min_cost_flow(G)
    finally:
        nx.set_node_attributes(G, dict.fromkeys(terminals, 0), "demand")
    return {(u, v): units[u][v] for u, v in G.edges if units[u][v]}


def tour(G, terminals):
    return Counter(pairwise(nx.approximation.traveling_salesman_problem(G, nodes=terminals)))


def steiner_tree(G, terminals):
    return Counter(list(nx.approximation.steiner_tree(G, terminals).edges))


def medians(G, terminals):
    """Choose the best 3 of the first 20 terminals, to serve all terminals."""
    distance = {site: nx.shortest_path_length(G, site, weight="weight") for site in terminals[:20]}

    def total(sites):
        return sum(min(distance[site][terminal] for site in sites) for terminal in terminals)

    routes = nx.multi_source_dijkstra_path(G, min(combinations(distance, 3), key=total))
    return Counter(edge for terminal in terminals for edge in pairwise(routes[terminal]))


def _through_emulator(solve, G, terminals):
    G.__networkx_cache__.clear()
    H = nxp.planar_distance_emulator(
        G, terminals, weight="weight", edge_paths=True, create_using=type(G)
    )
    streets = Counter()
    for edge, count in solve(H, terminals).items():
        for street in nxp.expand_edges(H, [edge]):
            streets[street] += count
    if solve is steiner_tree:  # the paths may overlap
        return steiner_tree(G.edge_subgraph(streets).copy(), terminals)
    return streets


def _within_the_limit(solve, G, terminals):
    """Time a solver, or return None if it has not finished in time."""

    def stop(*_):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, stop)
    signal.alarm(LIMIT_SECONDS)
    try:
        return typical(solve, G, terminals)
    except TimeoutError:
        return None
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)


def _streets(name):
    """Return the largest strongly connected part, with integer lengths and no parallel arcs."""
    G = nx.DiGraph()
    longest_first = sorted(datasets.load(name).edges(data="weight"), key=lambda arc: -arc[2])
    G.add_weighted_edges_from((u, v, round(length)) for u, v, length in longest_first)
    return G.subgraph(max(nx.strongly_connected_components(G), key=len)).copy()


def _cost(G, answer):
    return sum(count * G.edges[edge]["weight"] for edge, count in answer.items())


def algorithms():
    luxembourg = _streets("luxembourg")
    manhattan = _streets("manhattan_drive")
    two_way = manhattan.to_undirected()
    # NetworkX's tour stores a path for every pair of nodes, so a large graph fills the memory.
    district = two_way.subgraph(shapes.clustered(two_way, 1500, random.Random(0))).copy()
    for problem, solve, title, G, k in [
        ("minimum-cost flow", flow, "Luxembourg roads", luxembourg, 200),
        ("minimum-cost flow", flow, "Manhattan streets", manhattan, 200),
        ("minimum-cost flow", flow, "Manhattan streets", manhattan, 2000),
        ("tour", tour, "1,500 nodes of Manhattan", district, 30),
        ("Steiner tree", steiner_tree, "Luxembourg roads", luxembourg.to_undirected(), 200),
        ("Steiner tree", steiner_tree, "Manhattan streets", two_way, 1000),
        ("3 medians of 20 sites", medians, "Luxembourg roads", luxembourg, 200),
        ("3 medians of 20 sites", medians, "Manhattan streets", manhattan, 1000),
    ]:
        terminals = shapes.scattered(settled(G), k, random.Random(0))
        ours = typical(_through_emulator, solve, G, terminals)
        row = {"problem": problem, "graph": title, "k": figure(k)}
        row["emulator, s"] = figure(ours.seconds)
        if theirs := _within_the_limit(solve, G, terminals):
            row["whole graph, s"] = figure(theirs.seconds)
            row["as fast"] = gain(theirs.seconds, ours.seconds)
            row["cost"] = f"{_cost(G, ours.result) / _cost(G, theirs.result):.2%}"
        else:
            row["whole graph, s"] = f"over {LIMIT_SECONDS}"
            row["as fast"] = f"over {gain(LIMIT_SECONDS, ours.seconds)}"
            row["cost"] = ""
        yield row
