import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import datasets, shapes

from .support import assert_emulates_by_scipy, assert_route, dijkstra, searched_matrix

MOST_ARCS = {"berlin": 12_000, "roads_ny": 16_200, "rooms": 12_750, "koala": 20_900, "4elt": 12_800}


@pytest.mark.parametrize("name", datasets.FILES)
def test_exact_and_small(name, real_graph):
    G = real_graph(name)
    terminals = shapes.scattered(G, 1000, random.Random(0))
    matrix = nxp.terminal_distance_matrix(G, terminals)
    np.testing.assert_array_equal(matrix[:2], searched_matrix(G, terminals[:2], terminals))
    H = nxp.planar_distance_emulator(G, terminals)
    assert H.number_of_edges() <= MOST_ARCS.get(name, 2 * G.number_of_edges())
    for source, row in list(zip(terminals, matrix, strict=True))[::50]:
        reached = nx.single_source_dijkstra_path_length(H, source)
        assert [reached.get(target, np.inf) for target in terminals] == row.tolist()


def test_streets_with_overpasses(real_graph):
    G = real_graph("manhattan")
    terminals = shapes.scattered(G, 300, random.Random(0))
    H = nxp.planar_distance_emulator(G, terminals)
    assert (H.graph["method"], H.graph["planar"]) == ("contracted", False)
    assert H.number_of_edges() < G.number_of_edges()
    assert_emulates_by_scipy(H, G, terminals)


def test_published_maze_answers(real_graph):
    G, (starts, goals, expected) = real_graph("maze"), datasets.answers("maze")
    assert len(expected) == 12_120
    matrix = nxp.terminal_distance_matrix(
        G, starts, targets=goals, method="separators", dtype="uint16"
    )
    assert matrix.diagonal().tolist() == expected


@pytest.mark.parametrize("name", ["luxembourg", "rooms8", "berlin8"])
def test_published_weighted_answers(name, real_graph):
    G, (sources, targets, expected) = real_graph(name), datasets.answers(name)
    oracle, atol = nxp.DistanceOracle(G, weight="weight"), 0 if name == "luxembourg" else 1e-5
    np.testing.assert_allclose(oracle.distances(sources, targets), expected, 0, atol)
    some = sources[-500:], targets[-500:]
    matrix = nxp.terminal_distance_matrix(G, some[0], targets=some[1], weight="weight")
    np.testing.assert_allclose(matrix.diagonal(), expected[-500:], 0, atol)
    for *trip, path, distance in zip(*some, oracle.paths(*some), matrix.diagonal(), strict=True):
        if distance < np.inf:
            assert_route(G, path, *trip, distance)


@pytest.mark.parametrize(
    ("name", "most_arcs"),
    [
        ("manhattan_drive", 9762),
        ("luxembourg", 15_000),
        ("ny_time", 15_000),
        ("koala_length", 75_000),
    ],
)
def test_weighted_emulator_is_exact_and_small(name, most_arcs, real_graph):
    G = real_graph(name)
    terminals = shapes.scattered(G, 1000, random.Random(0))
    H = nxp.planar_distance_emulator(G, terminals, weight="weight")
    assert H.number_of_edges() <= most_arcs
    found, expected = (searched_matrix(X, terminals[:2], terminals, dijkstra) for X in (H, G))
    np.testing.assert_allclose(found, expected, 1e-12)
    assert nxp.verify_emulator(G, H, weight="weight", sample=30, seed=0)
