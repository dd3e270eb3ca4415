"""Breadth-first searches give NetworkX's hop counts and components."""

import networkx as nx
import numpy as np
import pytest

from nx_planar_emulator._graph.arrays import FAR, graph_from_edges, indices, ints
from nx_planar_emulator._graph.breadth_first import (
    components,
    search_table,
)

pytestmark = [pytest.mark.bounds, pytest.mark.parametrize("seed", range(5))]


def sparse_graph(seed):
    """Return a random graph with several components, and its arrays."""
    G = nx.gnm_random_graph(60, 65, seed)
    u, v = zip(*G.edges, strict=True)
    return G, graph_from_edges(len(G), ints(u), ints(v))


def test_tables_hold_the_hop_counts(seed, scaled_down):
    G, graph = sparse_graph(seed)
    vertices = indices(len(G))
    expected = np.minimum(nx.floyd_warshall_numpy(G), FAR)
    assert (search_table(graph, vertices, vertices) == expected).all()

    expected[np.tril_indices(len(G), -1)] = FAR
    assert (search_table(graph, vertices, vertices, is_upper=True) == expected).all()


def test_components_leave_out_deleted_vertices(seed):
    G, graph = sparse_graph(seed)
    deleted = [3, 17, 40]
    count, component = components(graph, without=ints(deleted))
    G.remove_nodes_from(deleted)
    found = [set(np.flatnonzero(component == number).tolist()) for number in range(count)]
    assert found == list(nx.connected_components(G))
    assert (component[deleted] == -1).all()
