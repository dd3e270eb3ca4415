"""A distance that is too large for a float is an error, but a huge length alone is none."""

import random
import sys

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input

LARGEST = sys.float_info.max


def path(nodes, length, kind=nx.Graph):
    return kind((node, node + 1, {"weight": length}) for node in range(nodes - 1))


@pytest.mark.parametrize("form", [nx.Graph, nx.MultiDiGraph, nx.to_scipy_sparse_array])
@pytest.mark.parametrize(
    "call",
    [
        lambda G: nxp.terminal_apsp(G, weight="weight"),
        lambda G: nxp.terminal_distance_matrix(G, [0, 999], weight="weight"),
        lambda G: nxp.planar_distance_emulator(G, [0, 999], weight="weight"),
        lambda G: nxp.DistanceOracle(G, weight="weight"),
    ],
    ids=["dicts", "matrix", "emulator", "oracle"],
)
def test_overflow_names_its_cause(call, form):
    with pytest.raises(nx.NetworkXError, match="a distance may be too large for a float"):
        call(form(path(1000, 1e306)))


def test_overflow_in_a_small_graph_and_in_an_emulator():
    G = path(3, 1e308, nx.DiGraph)
    with pytest.raises(nx.NetworkXError, match="too large for a float"):
        nxp.terminal_apsp(G, weight="weight")
    with pytest.raises(nx.NetworkXError, match="too large for a float"):
        nxp.emulator_apsp(G, [0, 2])


@pytest.mark.parametrize("penalty", [1e308, LARGEST])
def test_penalties_that_no_path_takes_twice_keep_working(penalty):
    G = nx.grid_2d_graph(8, 8)
    nx.set_edge_attributes(G, 0.5, "weight")
    G.add_edges_from([((row, 3), (row, 4)) for row in range(7)], weight=penalty)
    G.add_edge((0, 0), "dead end", weight=penalty)
    terminals = [(0, 0), (0, 7), "dead end"]
    expected = [
        [nx.dijkstra_path_length(G, u, v, backend="networkx") for v in terminals] for u in terminals
    ]
    for method in ["dijkstra", "elimination"]:
        found = nxp.terminal_distance_matrix(G, terminals, weight="weight", method=method)
        np.testing.assert_allclose(found, expected, rtol=1e-13)
    H = nxp.planar_distance_emulator(G, terminals, weight="weight")
    for found in [
        nxp.terminal_apsp(G, terminals, weight="weight")[0, 7]["dead end"],
        nxp.emulator_apsp(H)[0, 7]["dead end"],
        nxp.DistanceOracle(G, weight="weight").distance((0, 7), "dead end"),
    ]:
        assert found == pytest.approx(penalty, rel=1e-13)


def test_exactly_the_graphs_with_an_overflow_are_refused():
    rng = random.Random(0)
    refused = 0
    for seed in range(200):
        G = nx.gnm_random_graph(12, rng.randrange(8, 30), seed, directed=seed % 2 == 0)
        for *_, data in G.edges(data=True):
            data["weight"] = rng.choice([0.0, 1.5, 1.5, 1.5, 1e307, 7e307, 1e308])
        rows = nx.all_pairs_dijkstra_path_length(G, backend="networkx")
        overflows = any(np.inf in row.values() for _, row in rows)
        if overflows:
            refused += 1
            with pytest.raises(nx.NetworkXError, match="too large for a float"):
                graph_input(G, Needs("weight")).network()
        else:
            graph_input(G, Needs("weight")).network()
    assert 20 < refused < 180


def test_a_junction_with_all_its_roads_closed_is_avoided():
    G = nx.grid_2d_graph(5, 5)
    nx.set_edge_attributes(G, 1.5, "weight")
    nx.set_edge_attributes(G, dict.fromkeys(G.edges((2, 2)), LARGEST), "weight")
    assert nxp.DistanceOracle(G, weight="weight").distance((2, 1), (2, 3)) == 6


def test_lengths_that_need_too_many_searches_are_refused(set_constants):
    set_constants(MOST_SOURCES=3)
    G = nx.DiGraph((source, "sink", {"weight": 1e308}) for source in range(4))
    with pytest.raises(nx.NetworkXError, match="may be too large for a float"):
        nxp.terminal_distance_matrix(G, weight="weight")


def test_closed_roads_that_no_shortest_path_takes_need_no_cycle():
    G = nx.DiGraph()
    nx.add_path(G, range(20), weight=1.5)
    G.add_edges_from([(node, node + 2) for node in range(18)], weight=LARGEST)
    assert nxp.DistanceOracle(G, weight="weight").distance(0, 19) == 28.5
