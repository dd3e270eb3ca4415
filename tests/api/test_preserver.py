"""A distance preserver is a subgraph with the same distances among the terminals."""

import copy
import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators import preserver

from ..support import dijkstra, searched, weighted_instances

FAMILIES = [shapes.holed_grid, shapes.kings_grid, shapes.wheel, shapes.regular]


def for_csgraph(A):
    """Old releases of SciPy search only in arrays with 32-bit indices."""
    A = A.tocsr()
    return sparse.csr_array((A.data, A.indices.astype("int32"), A.indptr.astype("int32")), A.shape)


@pytest.fixture(params=["elimination", "dijkstra"])
def each_method(request, monkeypatch):
    def tree_for_marking(network, terminals, workers):
        return network.topology.tree(10**7) if request.param == "elimination" else None

    monkeypatch.setattr(preserver, "tree_for_marking", tree_for_marking)


@pytest.mark.bounds
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_subgraph_with_the_same_distances(family, scaled_down, each_method):
    for G, terminals in weighted_instances(family, 100):
        P = nxp.distance_preserver(G, terminals, weight="weight")
        assert type(P) is type(G)
        assert set(terminals) <= set(P) <= set(G)
        assert all(P.edges[edge] == G.edges[edge] for edge in P.edges)
        found = searched(P, terminals[:12], dijkstra)
        for source, expected in searched(G, terminals[:12], dijkstra).items():
            assert found[source] == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("lengths", [[1], [1, 2, 3], range(1, 10**6)], ids=["1", "3", "many"])
def test_no_more_edges_than_the_union_of_scipys_paths(lengths, each_method):
    rng = random.Random(0)
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(40, 40))
    nx.set_edge_attributes(G, {edge: rng.choice(lengths) for edge in G.edges}, "weight")
    terminals = rng.sample(list(G), 40)
    A = for_csgraph(nx.to_scipy_sparse_array(G))
    _, parents = csgraph.dijkstra(A, indices=terminals, return_predecessors=True)
    union = set()
    for parent in parents:
        for node in terminals:
            while parent[node] >= 0:
                union.add(frozenset([node, parent[node]]))
                node = parent[node]
    assert nxp.distance_preserver(G, terminals, weight="weight").size() <= len(union)


def test_attributes_and_keys_are_copied():
    G = nx.MultiDiGraph(crs="epsg:4326")
    G.add_edge("a", "b", key="slow", time=9)
    G.add_edge("a", "b", key="fast", time=np.int64(0), name="Quay Road")
    G.add_edge("b", "dead end", time=1)
    G.add_nodes_from(["a", "island"], x=1.5)
    before = copy.deepcopy(G)
    P = nxp.distance_preserver(G.subgraph(G), iter(["island", "a", "b"]), weight="time")
    assert P.graph == {"crs": "epsg:4326"}
    assert dict(P.nodes(data=True)) == {"a": {"x": 1.5}, "b": {}, "island": {"x": 1.5}}
    assert dict(P.edges) == {("a", "b", "fast"): {"time": 0, "name": "Quay Road"}}

    P.graph.clear()
    P.nodes["a"].clear()
    P.edges["a", "b", "fast"].clear()
    P.add_edge("new", "edge")
    assert nx.utils.graphs_equal(G, before)


def test_a_function_that_weighs_parallel_edges_as_a_whole():
    G = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    P = nxp.distance_preserver(G, [0, 1], weight=lambda u, v, edges: 1 / len(edges))
    assert list(P.edges) == [(0, 1, 0), (0, 1, 1)]


def test_the_preserver_of_an_embedding_is_an_embedding():
    _, embedding = nx.check_planarity(nx.grid_2d_graph(6, 6))
    terminals = [(0, 0), (2, 5), (5, 1), (3, 3)]
    P = nxp.distance_preserver(embedding, terminals)
    P.check_structure()
    assert searched(P, terminals) == searched(embedding, terminals)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array])
@pytest.mark.parametrize("directed", [True, False])
def test_sparse_arrays(kind, directed):
    rng = np.random.default_rng(0)
    rows, columns = np.array(nx.gnm_random_graph(60, 200, seed=0, directed=True).edges).T
    A = kind((rng.integers(0, 9, 200), (rows, columns)), shape=(60, 60))
    terminals = np.arange(0, 60, 9)
    P = nxp.distance_preserver(A, terminals, weight="weight", directed=directed)
    assert (type(P), P.shape, P.dtype) == (kind, A.shape, A.dtype)
    assert P.nnz < A.nnz
    found, expected = (csgraph.dijkstra(for_csgraph(M), directed, terminals) for M in (P, A))
    np.testing.assert_array_equal(found[:, terminals], expected[:, terminals])


def test_few_or_no_terminals_and_bad_input():
    G = nx.path_graph(5)
    assert len(nxp.distance_preserver(G, [])) == 0
    assert list(nxp.distance_preserver(G, [3])) == [3]
    assert nxp.distance_preserver(G, None, progress=False).edges == G.edges
    with pytest.raises(nx.NodeNotFound, match="Terminal 9"):
        nxp.distance_preserver(G, [9])
    nx.set_edge_attributes(G, 2**52, "weight")
    with pytest.raises(nx.NetworkXError, match=r"2\*\*53"):
        nxp.distance_preserver(G, [0, 4], weight="weight")


def test_it_is_dispatchable():
    G = nx.cycle_graph(9)
    G.nodes[1]["name"] = "kept"
    P = nxp.distance_preserver(G, [0, 2], backend="planar_emulator")
    assert dict(P.nodes(data=True)) == {0: {}, 1: {"name": "kept"}, 2: {}}


def test_preserver_of_an_emulator_marks_only_its_own_terminals():
    H = nxp.planar_distance_emulator(nx.cycle_graph(40), range(0, 40, 4))
    P = nxp.distance_preserver(H, [0, 12], weight="weight")
    assert 4 in P
    assert nxp.emulator_apsp(P) == {0: {0: 0, 12: 12}, 12: {0: 12, 12: 0}}
    assert (P.graph["k"], H.graph["k"], H.nodes[4]) == (2, 10, {"terminal": True})


def test_any_other_graph_keeps_an_attribute_called_terminal():
    G = nx.path_graph(3)
    G.nodes[1]["terminal"] = "ferry"
    assert nxp.distance_preserver(G, [0, 2]).nodes[1] == {"terminal": "ferry"}


@pytest.mark.parametrize("directed", [False, True])
def test_a_long_thin_graph_is_preserved_in_parts(directed, set_constants, monkeypatch):
    set_constants(THIN_PART_TERMINALS=50, LONGEST_THIN_BORDER=1)
    parts = []
    of_part = preserver._preserver_of_part
    monkeypatch.setattr(
        preserver, "_preserver_of_part", lambda *args: parts.append(1) or of_part(*args)
    )
    rng = random.Random(0)
    G = nx.ladder_graph(800).to_directed() if directed else nx.ladder_graph(800)
    nx.set_edge_attributes(G, {edge: rng.randint(0, 9) for edge in G.edges}, "weight")
    terminals = rng.sample(list(G), 300)
    P = nxp.distance_preserver(G, terminals, weight="weight")
    assert len(parts) == 6
    assert P.size() < G.size()
    assert searched(P, terminals[:40], dijkstra) == searched(G, terminals[:40], dijkstra)
