"""Orders, and their elimination trees."""

import random

import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._runtime.workers import Workers
from nx_planar_emulator._solvers.matrix import preparation

from ...support import (
    dijkstra,
    each_graph,
    searched_matrix,
)

matrix = nxp.terminal_distance_matrix


@pytest.mark.parametrize("family", [shapes.path, shapes.ladder, shapes.tube, shapes.wheel])
def test_long_graphs_get_a_low_tree(family):
    assert graph_input(family(20_000, None), Needs()).topology.tree(10**6).height < 150


def test_dissection_gives_a_lower_tree_on_open_ground():
    G, trees = shapes.kings_grid(40_000, None), []
    for threads in 1, 3:
        topology = graph_input(G, Needs()).topology
        plain = topology.tree(10**7)
        with Workers(threads) as workers:
            trees.append(topology.dissected_tree(workers))
    assert trees[0].height < 0.8 * plain.height
    np.testing.assert_array_equal(trees[0].rank, trees[1].rank)


@pytest.mark.bounds
@each_graph
def test_dissected_tree_of_any_graph(family, scaled_down, monkeypatch):
    monkeypatch.setattr(
        preparation, "cheaper_tree", lambda topology, *rest: topology.dissected_tree(rest[-1])
    )
    rng = random.Random(0)
    G = shapes.with_lengths(family(600, rng), rng)
    terminals = shapes.scattered(G, 40, rng)
    found = matrix(G, terminals, weight="weight", method="elimination")
    np.testing.assert_allclose(
        found[:5], searched_matrix(G, terminals[:5], terminals, dijkstra), 1e-12
    )
