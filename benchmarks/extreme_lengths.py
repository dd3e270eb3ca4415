"""A check that lengths of 0 and huge penalties cost little more than ordinary lengths."""

import random

import networkx as nx
import numpy as np

import nx_planar_emulator as nxp

from .measure import figure, typical


def _float_grid(side):
    rng = random.Random(0)
    G = nx.grid_2d_graph(side, side)
    for *_, data in G.edges(data=True):
        data.update(weight=rng.uniform(1, 2), metres=rng.uniform(50, 100))
    return G


def _flows(G, nodes):
    oracle = nxp.DistanceOracle(G, weight="weight")
    return typical(oracle.flows, nodes, nodes, np.ones((len(nodes), len(nodes)))).seconds


def _sums_among_leaves(length):
    G = _float_grid(60)
    junctions = random.Random(0).sample(list(G), 900)
    G.add_edges_from(enumerate(junctions), weight=length, metres=10.0)
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["metres"])
    return typical(oracle.matrix, range(900), sum_of="metres").seconds


def _flows_beside_a_spur(length):
    G = _float_grid(100)
    nodes = random.Random(0).sample(list(G), 500)
    G.add_edge((50, 50), "spur", weight=length)
    return _flows(G, nodes)


def _flows_with_every_tenth(G, length):
    rng = random.Random(0)
    for *_, data in G.edges(data=True):
        data["weight"] = length if rng.random() < 0.1 else rng.uniform(1, 2)
    return _flows(G, rng.sample(list(G), 300))


def _flows_on_a_path(length):
    return _flows_with_every_tenth(nx.path_graph(10_000), length)


def _flows_on_a_grid(length):
    return _flows_with_every_tenth(nx.grid_2d_graph(100, 100), length)


def _betweenness_with_one_edge(length):
    G = _float_grid(80)
    G.edges[(40, 40), (40, 41)]["weight"] = length
    return typical(nxp.betweenness, G, weight="weight").seconds


def extreme_lengths():
    for case, seconds_with, length in [
        ("sum_of among 900 leaves", _sums_among_leaves, 0),
        ("sum_of among 900 leaves", _sums_among_leaves, 1e-9),
        ("flows beside an unused spur", _flows_beside_a_spur, 1e12),
        ("flows on a path, a tenth of its edges", _flows_on_a_path, 0),
        ("flows on a grid, a tenth of its edges", _flows_on_a_grid, 0),
        ("betweenness, one edge", _betweenness_with_one_edge, 1e-10),
    ]:
        extreme = seconds_with(length)
        ordinary = seconds_with(1.5)
        yield {
            "case": case,
            "length": f"{length:g}",
            "seconds": figure(extreme),
            "with ordinary lengths": figure(ordinary),
            "ratio": figure(extreme / ordinary),
        }
