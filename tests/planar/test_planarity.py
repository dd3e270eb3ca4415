"""The planarity test agrees with NetworkX's, and its embeddings pass NetworkX's check."""

import random

import networkx as nx
import pytest

from benchmarks import shapes
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.planarity import embed

from ..support import each_family, instances

pytestmark = pytest.mark.bounds


def assert_agrees_with_networkx(G):
    """Check the verdict on G, and its embedding if it has one. Return whether G is planar."""
    graph = graph_input(G, Needs()).topology.graph
    plane = embed(graph)
    assert (plane is not None) == nx.is_planar(G)
    if plane is not None:
        start, head = plane.start.tolist(), plane.head.tolist()
        embedding = nx.PlanarEmbedding()
        embedding.set_data({v: head[start[v] : start[v + 1]] for v in range(len(G))})
        embedding.check_structure()
        assert set(embedding.edges) == set(
            nx.convert_node_labels_to_integers(G).to_directed().edges
        )
        assert (plane.head[plane.twin] == graph.tails()).all()
    return plane is not None


def test_all_graphs_of_up_to_seven_nodes_are_judged_rightly():
    assert sum(map(assert_agrees_with_networkx, nx.graph_atlas_g())) == 1016  # OEIS A005470


@pytest.mark.parametrize("n", [10, 20, 50, 120])
def test_random_graphs_on_the_verge_of_planarity_are_judged_rightly(n):
    rng = random.Random(n)
    graphs = [nx.gnm_random_graph(n, rng.randint(n // 2, n + 10), seed) for seed in range(200)]
    assert set(map(assert_agrees_with_networkx, graphs)) == {True, False}


@each_family
def test_shuffled_planar_graphs_are_judged_rightly_with_one_more_edge(family):
    rng = random.Random(0)
    for G, _ in instances(family, 8):
        G = nx.Graph(rng.sample(list(G.edges), G.number_of_edges()))
        assert assert_agrees_with_networkx(G)
        G.add_edge(*shapes.scattered(G, 2, rng))
        assert_agrees_with_networkx(G)
