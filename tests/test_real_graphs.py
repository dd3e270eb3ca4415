import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import datasets, shapes
from benchmarks.main_job import MOST_ARCS

from .support import searched_matrix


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
    H = nxp.planar_distance_emulator(G, shapes.scattered(G, 300, random.Random(0)))
    assert (H.graph["method"], H.graph["planar"]) == ("contracted", False)
    assert H.number_of_edges() < G.number_of_edges()
    assert nxp.verify_emulator(G, H)


def test_published_maze_answers(real_graph):
    G, (starts, goals, expected) = real_graph("maze"), datasets.answers("maze")
    assert len(expected) == 12_120
    matrix = nxp.terminal_distance_matrix(
        G, starts, targets=goals, method="separators", dtype="uint16"
    )
    assert matrix.diagonal().tolist() == expected
