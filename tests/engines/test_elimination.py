"""The order, the fronts and the hierarchy."""

import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._inputs.reading import IndexedGraph

from ..support import (
    dijkstra,
    searched_matrix,
)

matrix = nxp.terminal_distance_matrix


@pytest.mark.bounds
@pytest.mark.parametrize("family", [shapes.kings_grid, shapes.cube, shapes.regular])
@pytest.mark.parametrize("directed", [False, True])
def test_fronts_of_several_strips(family, directed):
    rng = random.Random(0)
    G = family(2000, rng)
    G = G.to_directed() if directed else G
    nx.set_edge_attributes(G, {edge: rng.choice([0.1, 0.2, 0.3]) for edge in G.edges}, "weight")
    terminals = shapes.scattered(G, 200, rng)
    found = matrix(G, terminals, weight="weight", method="elimination")
    expected = searched_matrix(G, terminals[::20], terminals, dijkstra)
    np.testing.assert_allclose(found[::20], expected, 1e-12)


@pytest.mark.parametrize("family", [shapes.path, shapes.ladder, shapes.tube, shapes.wheel])
def test_long_graphs_get_a_low_tree(family):
    assert IndexedGraph(family(20_000, None)).topology.tree(10**6).height < 150
