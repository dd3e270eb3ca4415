"""Basic and perfect customization."""

import math
import random
from collections import defaultdict
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._engines.hierarchy.customization.basic import basic_customization
from nx_planar_emulator._engines.hierarchy.customization.customize import customize
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._runtime.workers import Workers

from ...support import (
    dijkstra,
    searched_matrix,
)

matrix = nxp.terminal_distance_matrix


@pytest.mark.bounds
@pytest.mark.parametrize("family", [shapes.kings_grid, shapes.cube, shapes.regular])
@pytest.mark.parametrize("directed", [False, True])
def test_frontal_matrices_of_several_strips(family, directed):
    rng = random.Random(0)
    G = family(2000, rng)
    G = G.to_directed() if directed else G
    nx.set_edge_attributes(G, {edge: rng.choice([0.1, 0.2, 0.3]) for edge in G.edges}, "weight")
    terminals = shapes.scattered(G, 200, rng)
    found = matrix(G, terminals, weight="weight", method="elimination")
    expected = searched_matrix(G, terminals[::20], terminals, dijkstra)
    np.testing.assert_allclose(found[::20], expected, 1e-12)


def lengths_by_the_plain_loop(G, rank, heads):
    """Apply the rule with which ``basic.py`` begins. Vertices go by rank."""
    length = defaultdict(lambda: math.inf)
    for u, v, weight in G.to_directed().edges(data="weight"):
        length[rank[u], rank[v]] = weight
    for m in range(len(G)):
        for u, v in permutations(heads[m], 2):
            length[u, v] = min(length[u, v], length[u, m] + length[m, v])
    return length


@pytest.mark.bounds
@pytest.mark.parametrize("family", [shapes.grid, shapes.kings_grid, shapes.cube, shapes.regular])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("with_middles", [False, True])
def test_basic_customization_equals_the_plain_loop(family, directed, with_middles, scaled_down):
    rng = random.Random(0)
    G = nx.convert_node_labels_to_integers(family(220, rng))
    if directed:
        G = G.to_directed()
        G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.3])
    nx.set_edge_attributes(G, {edge: rng.choice([0, 0.1, 0.2, 0.7]) for edge in G.edges}, "weight")
    network = graph_input(G, Needs("weight")).network()
    tree = network.topology.tree(10**6)
    basic = basic_customization(tree, *network.directions(), Workers(), with_middles)
    for threads in 2, 5:
        with Workers(threads) as workers:
            shared = basic_customization(tree, *network.directions(), workers, with_middles)
        assert np.array_equal(shared.lengths, basic.lengths)
        if with_middles:
            is_finite = basic.lengths < math.inf
            assert np.array_equal(shared.middles[is_finite], basic.middles[is_finite])

    ancestry = tree.ancestry
    firsts_and_counts = zip(ancestry.first_head, tree.arc_counts(), strict=True)
    heads = [ancestry.heads[first:][:count].tolist() for first, count in firsts_and_counts]
    length = lengths_by_the_plain_loop(G, tree.rank.tolist(), heads)
    arcs = [(tail, head) for tail in range(len(G)) for head in heads[tail]]
    assert basic.lengths[0, : len(arcs)].tolist() == [length[u, v] for u, v in arcs]
    assert basic.lengths[-1, : len(arcs)].tolist() == [length[v, u] for u, v in arcs]
    if with_middles:
        for (u, v), middle in zip(arcs, basic.middles[0], strict=False):
            if length[u, v] < math.inf and middle >= 0:
                assert length[u, middle] + length[middle, v] == length[u, v]


@pytest.mark.parametrize("keeps_ties", [False, True])
def test_perfect_customization_keeps_only_shortest_paths(keeps_ties, scaled_down):
    rng = random.Random(0)
    G = shapes.kings_grid(200, rng).to_directed()
    nx.set_edge_attributes(G, {arc: rng.randint(1, 3) for arc in G.edges}, "weight")
    network = graph_input(G, Needs("weight")).network()
    tree = network.topology.tree(10**6)
    tolerance = 0.0 if keeps_ties else None
    basic = basic_customization(tree, *network.directions(), Workers())
    with Workers(3) as workers:
        is_kept = customize(tree, network, workers, keep_ties_within=tolerance).is_kept

    ancestry = tree.ancestry
    counts = tree.arc_counts()
    tails = np.arange(len(G)).repeat(counts)
    heads = np.concatenate(
        [
            ancestry.heads[first:][:count]
            for first, count in zip(ancestry.first_head, counts, strict=True)
        ]
    )
    distances = searched_matrix(G, G, G, dijkstra)[tree.vertex[tails], tree.vertex[heads]]
    is_shortest = basic.lengths[0, : len(tails)] == distances
    is_kept_upward = is_kept[0, : len(tails)]
    assert not (is_kept_upward & ~is_shortest).any()
    assert np.array_equal(is_kept_upward, is_shortest) == keeps_ties
