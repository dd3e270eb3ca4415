"""The estimate of how far the searches of betweenness reach."""

import math

import networkx as nx
import numpy as np
import pytest

from nx_planar_emulator._graph.brandes import Demand
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._solvers.betweenness.methods import reached_shares

TREE = nx.balanced_tree(4, 6, nx.DiGraph)


@pytest.mark.parametrize(
    ("G", "cutoff"),
    [(TREE, math.inf), (TREE.reverse(), math.inf), (nx.grid_2d_graph(40, 40), 5.0)],
    ids=["away from the root", "towards the root", "within a cutoff"],
)
def test_the_estimated_reach_is_near_the_true_one(G, cutoff):
    ones = np.ones(len(G))
    shares = reached_shares(graph_input(G, Needs()).network(), Demand(ones, ones, cutoff))
    pairs = sum(len(nx.single_source_shortest_path_length(G, node, cutoff)) for node in G)
    assert shares.sum() * len(G) == pytest.approx(pairs, rel=0.25)
