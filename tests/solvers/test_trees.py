"""The choice of an elimination tree."""

import networkx as nx

from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._solvers.costs import tree_for_pairs


def test_an_oracle_gets_a_tree_only_where_separators_are_small():
    grid = graph_input(nx.grid_2d_graph(50, 50), Needs())
    expander = graph_input(nx.random_regular_graph(6, 2500, seed=1), Needs())
    assert tree_for_pairs(grid.topology) is not None
    assert tree_for_pairs(expander.topology) is None
