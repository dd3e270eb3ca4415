import logging
import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import assert_emulates, searched_matrix


@pytest.mark.bounds
@pytest.mark.parametrize("family", shapes.ORDINARY, ids=lambda family: family.__name__)
def test_overpasses_keep_the_separators(family, scaled_down, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    for seed in range(6):
        rng = random.Random(seed)
        G = shapes.with_overpasses(family(200, rng), 3, rng, hops=3)
        G.update(nx.complete_graph([*"wxyz", "fifth"]).edges | {("fifth", next(iter(G)))})
        terminals = shapes.scattered(G, 160, rng)
        matrix = nxp.terminal_distance_matrix(G, terminals, n_jobs=1)
        np.testing.assert_array_equal(matrix, searched_matrix(G, terminals))
        H = nxp.planar_distance_emulator(G, terminals[:50])
        assert_emulates(H, G, terminals[:50])
        assert H.graph["planar"] is False
    assert "Distances by method 'separators', because the graph is planar but for" in caplog.text
    assert "Emulator by method 'routed', because the graph is planar but for" in caplog.text


def test_overpasses_cost_the_emulator_little():
    rng = random.Random(0)
    G = shapes.holed_grid(20_000, rng)
    terminals = shapes.scattered(G, 200, rng)
    planar = nxp.planar_distance_emulator(G, terminals)
    H = nxp.planar_distance_emulator(shapes.with_overpasses(G, 15, rng), terminals)
    assert (planar.graph["planar"], H.graph["planar"]) == (True, False)
    assert H.number_of_edges() < 1.5 * planar.number_of_edges()
    assert nxp.verify_emulator(G, H)


@pytest.mark.parametrize("family", shapes.FAR_FROM_PLANAR, ids=lambda family: family.__name__)
@pytest.mark.parametrize("k", [12, 150])
def test_far_from_planar(family, k, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    rng = random.Random(0)
    G = family(1600, rng)
    terminals = shapes.scattered(G, k, rng)
    matrix = nxp.terminal_distance_matrix(G, terminals)
    np.testing.assert_array_equal(matrix, searched_matrix(G, terminals))
    assert "by method 'bfs'" in caplog.text
    H = nxp.planar_distance_emulator(G, terminals)
    assert_emulates(H, G, terminals)
    assert H.number_of_edges() <= min(k * (k - 1), 2 * G.number_of_edges())
