"""The costs choose what the benchmarks show to be faster.

Each case is one in which the benchmark sections ``choice``, ``choice_of_construction`` or
``few_sources_or_targets`` find a wide gap between the methods. The costs have their real values.
"""

import logging
import random

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators.methods import first_construction
from nx_planar_emulator._graph.arrays import distinct
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._solvers.costs import Job
from nx_planar_emulator._solvers.matrix.preparation import cheapest_matrix_method


def matrix_method(G, weight, terminal_count):
    graph = graph_input(G, Needs(weight))
    terminals = distinct(graph.vertices(shapes.scattered(G, terminal_count, random.Random(0))))
    return cheapest_matrix_method(graph.network(), Job(terminals, terminal_count))


@pytest.mark.parametrize(
    ("family", "weight", "terminal_count", "method"),
    [
        (shapes.grid, "weight", 2, "dijkstra"),
        (shapes.grid, "weight", 1000, "elimination"),
        (shapes.grid, None, 2, "bfs"),
        (shapes.grid, None, 1000, "separators"),
        (shapes.tree, None, 1000, "elimination"),
        (shapes.regular, "weight", 1000, "dijkstra"),
        (shapes.regular, None, 1000, "bfs"),
    ],
)
def test_matrix_method(family, weight, terminal_count, method):
    rng = random.Random(0)
    G = shapes.with_lengths(family(20_000, rng), rng)
    assert matrix_method(G, weight, terminal_count) == method


@pytest.mark.parametrize(
    ("name", "weight", "terminal_count", "method"),
    [
        ("luxembourg", "weight", 2, "dijkstra"),
        ("luxembourg", "weight", 200, "elimination"),
        ("koala", None, 15, "bfs"),
        ("maze", None, 1000, "elimination"),
    ],
)
def test_matrix_method_on_real_graphs(name, weight, terminal_count, method, real_graph):
    assert matrix_method(real_graph(name), weight, terminal_count) == method


@pytest.mark.parametrize(
    ("family", "terminal_count", "method"),
    [
        (shapes.grid, 100, "routed"),
        (shapes.grid, 5000, "contracted"),
        (shapes.delaunay, 100, "contracted"),
        (shapes.kings_grid, 100, "contracted"),
    ],
)
def test_construction_for_hop_counts(family, terminal_count, method):
    network = graph_input(family(40_000, random.Random(0)), Needs()).network()
    chosen, _ = first_construction(network, terminal_count)
    assert chosen == method


@pytest.mark.parametrize(
    ("source_step", "target_step", "cutoff", "method"),
    [
        (1, 1, 30, "sweeps"),
        (1000, 1, 2, "searches from the sources"),
        (1, 1000, 5, "searches from the targets"),
        (1, 1000, None, "blocks"),
    ],
)
def test_method_for_accessibility(source_step, target_step, cutoff, method, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    oracle = nxp.DistanceOracle(nx.grid_2d_graph(100, 100))
    oracle.accessibility(oracle.nodes[::source_step], oracle.nodes[::target_step], cutoff=cutoff)
    assert f"Near targets by {method}," in caplog.text
