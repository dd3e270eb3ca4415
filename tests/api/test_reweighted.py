"""`DistanceOracle.edges`, and `DistanceOracle.reweighted`."""

import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import WEIGHTS, dijkstra, searched_matrix, weighted_instances

each_class = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])


def answers(oracle, sources, targets):
    starts, ends = zip(*product(sources, targets), strict=True)
    distances = oracle.distances(starts, ends)
    return (
        distances.tolist(),
        oracle.edge_paths(starts, ends),
        oracle.matrix(sources, targets, sum_of="toll").tolist(),
        oracle.flows(starts, ends, distances < math.inf).tolist(),
    )


def assert_as_if_built(oracle, G, terminals):
    sources, targets = terminals[:4], terminals[-4:]
    expected = searched_matrix(G, sources, targets, dijkstra)
    np.testing.assert_allclose(oracle.matrix(sources, targets), expected, 1e-12)
    built = nxp.DistanceOracle(G, weight="weight", carry=["toll"])
    assert answers(oracle, sources, targets) == answers(built, sources, targets)


@pytest.mark.bounds
@pytest.mark.parametrize(
    "family", [*shapes.ORDINARY[:3], *shapes.HARD[:3], *shapes.FAR_FROM_PLANAR]
)
def test_new_lengths_answer_as_a_new_build_does(family, method, scaled_down):
    rng = random.Random(0)
    for G, terminals in weighted_instances(family, largest=60):
        edges = list(G.edges)
        nx.set_edge_attributes(G, {edge: rng.randint(-999, 999) for edge in edges}, "toll")
        first = nxp.DistanceOracle(G, weight="weight", carry=["toll"])
        before = answers(first, terminals[:3], terminals[:3])

        weigh = rng.choice(WEIGHTS)
        lengths = {edge: weigh(rng) for edge in edges}
        second = first.reweighted(list(lengths.values()))
        some = {edge: rng.choice([math.inf, weigh(rng)]) for edge in edges[:: rng.randint(2, 9)]}
        third = pickle.loads(pickle.dumps(second)).reweighted(some)

        for oracle, changes in (second, lengths), (third, some):
            nx.set_edge_attributes(G, changes, "weight")
            assert_as_if_built(oracle, G, terminals)
        assert answers(first, terminals[:3], terminals[:3]) == before


def small_streets(kind):
    """A grid with shuffled nodes, self-loops, and parallel edges where the class allows them."""
    rng = random.Random(0)
    edges = list(nx.grid_2d_graph(5, 5).to_directed().edges) + [((1, 1), (1, 1))] * 2
    G = kind()
    for u, v in rng.choices(edges, k=150):
        G.add_edge(u, v, weight=rng.randint(1, 9), toll=rng.randint(1, 999))
    return G


VIEWS = {
    "plain": lambda G: G,
    "few nodes": lambda G: G.subgraph([node for node in G if max(node) < 3]),
    "most nodes": lambda G: G.subgraph(list(G)[2:]),
    "some edges": lambda G: G.edge_subgraph(list(G.edges)[::2]),
    "hidden edges": lambda G: nx.restricted_view(G, [], list(G.edges)[::3]),
    "directed": lambda G: G.to_directed(as_view=True),
    "reversed": lambda G: G.to_directed().reverse(copy=False),
    "undirected": lambda G: G.to_undirected(as_view=True),
}


@each_class
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("weight", [None, "weight", lambda u, v, data: 2])
def test_edges_of_every_class_and_view(kind, view, weight):
    G = VIEWS[view](small_streets(kind))
    oracle = nxp.DistanceOracle(G, weight=weight)
    assert oracle.edges == pickle.loads(pickle.dumps(oracle)).edges == tuple(G.edges)

    lengths = np.random.default_rng(0).random(len(oracle.edges))
    copy = nx.MultiDiGraph() if G.is_directed() else nx.MultiGraph()
    copy.add_nodes_from(G)
    copy.add_weighted_edges_from((*edge[:2], w) for edge, w in zip(G.edges, lengths, strict=True))
    expected = searched_matrix(copy, list(G), None, dijkstra)
    reweighted = oracle.reweighted(lengths)
    np.testing.assert_allclose(reweighted.matrix(None), expected)
    volume = reweighted.flows(None, None, expected < math.inf)
    assert volume @ lengths == pytest.approx(expected[expected < math.inf].sum())


def test_view_that_shows_a_parallel_edge_from_one_end():
    G = nx.MultiGraph([(0, 1), (0, 1)])
    oracle = nxp.DistanceOracle(nx.subgraph_view(G, filter_edge=lambda *edge: edge != (0, 1, 0)))
    assert oracle.edge_path(0, 1) == [(0, 1, 1)]
    with pytest.raises(ValueError, match="to_directed"):
        oracle.reweighted({})


def test_planar_embedding_lists_both_directions():
    _, embedding = nx.check_planarity(nx.cycle_graph(4))
    oracle = nxp.DistanceOracle(embedding)
    assert oracle.edges == tuple(embedding.edges)
    closed = oracle.reweighted({(0, 1): math.inf})
    assert (closed.distance(0, 1), closed.distance(1, 0)) == (3, 1)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_sparse_array(layout, directed, weight, method):
    rng = np.random.default_rng(0)
    A = sparse.coo_array(rng.integers(1, 9, (12, 12)) * (rng.random((12, 12)) < 0.25))
    A = A.astype(int if weight else bool).asformat(layout)
    entries = A.tocoo()
    edges = []
    for row, column, value in zip(entries.row, entries.col, entries.data, strict=True):
        if (value or weight) and (directed or (column, row) not in edges):
            edges.append((row, column))
    oracle = nxp.DistanceOracle(A, weight=weight, directed=directed)
    assert oracle.edges == tuple(edges)

    lengths = rng.random(len(edges))
    B = sparse.csr_array((lengths, np.array(edges, np.int32).T), A.shape)
    expected = csgraph.dijkstra(B, directed=directed)
    for reweighted in [
        oracle.reweighted(lengths),
        pickle.loads(pickle.dumps(oracle)).reweighted(dict(zip(edges, lengths, strict=True))),
    ]:
        np.testing.assert_allclose(reweighted.matrix(None), expected)
        volume = reweighted.flows(None, None, expected < math.inf)
        assert volume @ lengths == pytest.approx(expected[expected < math.inf].sum())


def test_symmetric_array_may_become_one_way():
    oracle = nxp.DistanceOracle(sparse.csr_array([[0, 1], [1, 0]]))
    assert oracle.reweighted([5, math.inf]).matrix(None).tolist() == [[0, 5], [math.inf, 0]]


def test_array_with_zero_and_infinite_entries():
    A = sparse.coo_array(([1, 0, math.inf], ([2, 0, 1], [0, 1, 2])), (3, 3))
    oracle = nxp.DistanceOracle(A, weight="weight")
    assert oracle.edges == ((2, 0), (0, 1), (1, 2))
    assert oracle.reweighted({(1, 2): 4}).distance(0, 2) == 4


def test_closing_and_opening_parallel_edges(method):
    G = nx.MultiGraph()
    G.add_edge("a", "b", "road", s=60, m=500)
    G.add_edge("a", "b", "bridge", s=40, m=900)
    oracle = nxp.DistanceOracle(G, weight="s", carry=["m"])
    detour = oracle.reweighted({("b", "a", "bridge"): math.inf})
    closed = detour.reweighted({("a", "b", "road"): math.inf})
    opened = closed.reweighted({("a", "b", "bridge"): 70})
    for each, key, seconds, metres, volume in [
        (oracle, "bridge", 40, 900, [0, 1]),
        (detour, "road", 60, 500, [1, 0]),
        (opened, "bridge", 70, 900, [0, 1]),
        (oracle.reweighted([7, 7]), "road", 7, 500, [1, 0]),
    ]:
        assert each.edge_path("b", "a") == [("b", "a", key)]
        assert (each.distance("b", "a"), each.distance("b", "a", sum_of="m")) == (seconds, metres)
        assert each.flows(["b"], ["a"], [1]).tolist() == volume
    with pytest.raises(nx.NetworkXNoPath):
        closed.distance("a", "b")


def test_parallel_edges_under_a_weight_function():
    G = nx.MultiDiGraph([(0, 1, {"s": 60}), (0, 1, {"s": 40})])
    lightest = nxp.DistanceOracle(G, weight=lambda u, v, d: min(e["s"] for e in d.values()))
    assert lightest.reweighted({(0, 1, 1): math.inf}).distance(0, 1) == 60

    total = nxp.DistanceOracle(G, weight=lambda u, v, d: sum(e["s"] for e in d.values()))
    with pytest.raises(nx.NetworkXError, match=r"\(0, 1, 0\).*no length of its own"):
        total.reweighted({(0, 1, 1): 5})
    with pytest.raises(nx.NetworkXError, match="no single edge from 0 to 1"):
        total.flows([0], [1], [1])
    assert total.reweighted([9, 5]).edge_path(0, 1) == [(0, 1, 1)]


def test_distances_are_ints_while_the_lengths_are():
    hops = nxp.DistanceOracle(nx.path_graph(3))
    floats = hops.reweighted({(0, 1): 2.0})
    for oracle, distance in [
        (hops.reweighted({}), "1"),
        (hops.reweighted({(0, 1): np.int8(2), (1, 2): math.inf}), "2"),
        (floats, "2.0"),
        (floats.reweighted({(0, 1): 2}), "2.0"),
        (floats.reweighted(np.array([2, 3], np.uint8)), "2"),
        (floats.reweighted(iter([2, math.inf])), "2"),
    ]:
        assert repr(oracle.distance(0, 1)) == distance


def test_lengths_are_copied():
    lengths = np.array([2.0, 3.0])
    oracle = nxp.DistanceOracle(nx.path_graph(3, nx.DiGraph)).reweighted(lengths)
    lengths[:] = 9
    assert oracle.distance(0, 2) == pickle.loads(pickle.dumps(oracle)).distance(0, 2) == 5


def test_series_is_matched_by_its_labels():
    pd = pytest.importorskip("pandas")
    oracle = nxp.DistanceOracle(nx.path_graph(3, nx.MultiDiGraph))
    by_edge = pd.Series([2, 3], pd.MultiIndex.from_tuples(oracle.edges))
    for lengths in by_edge, by_edge[::-1], by_edge.astype("Int64"), by_edge[:1]:
        assert oracle.reweighted(lengths).distance(0, 1) == 2
    with pytest.raises(nx.NetworkXError, match="to_numpy"):
        oracle.reweighted(pd.Series([2, 3])[::-1])
    with pytest.raises(TypeError, match="DataFrame"):
        oracle.reweighted(by_edge.to_frame())


@pytest.mark.parametrize("bad", [-1, math.nan, None, "3", 1j, np.timedelta64(3, "s")])
def test_bad_length_is_named_with_its_edge(bad):
    oracle = nxp.DistanceOracle(nx.path_graph("abc"))
    for lengths in [1, bad], {("c", "b"): bad}:
        with pytest.raises(nx.NetworkXError, match=r"Edge \('b', 'c'\) is given the length"):
            oracle.reweighted(lengths)


@pytest.mark.parametrize(
    ("lengths", "error", "message"),
    [
        ({(0, 2): 1}, nx.NetworkXError, r"\(0, 2\) is not in oracle.edges"),
        ({(9, 0): 1}, nx.NetworkXError, r"\(9, 0\) is not in oracle.edges"),
        ({(0, 1, 0): 1}, nx.NetworkXError, r"have the form \(u, v\)"),
        ({(0, 1): 1, (1, 0): 2}, nx.NetworkXError, "are one edge"),
        (np.ma.masked_equal([1, 2], 2), nx.NetworkXError, "masked"),
        (np.array([1, 2], "m8[ns]"), nx.NetworkXError, "must be a number"),
        (np.array([1, 2], "M8[ns]"), nx.NetworkXError, "must be a number"),
        ([sys.float_info.max] * 2, nx.NetworkXError, "too large for a float"),
        ([1, 2, 3], ValueError, r"2 edges.*\(3,\)"),
        (np.ones((2, 1)), ValueError, r"2 edges.*\(2, 1\)"),
        ("km", TypeError, "one number for each"),
        ({1, 2}, TypeError, "one number for each"),
        (min, TypeError, "one number for each"),
    ],
)
def test_other_bad_lengths(lengths, error, message):
    with pytest.raises(error, match=message):
        nxp.DistanceOracle(nx.path_graph(3)).reweighted(lengths)


def test_one_way_edge_is_not_named_from_its_head():
    with pytest.raises(nx.NetworkXError, match=r"\(1, 0\) is not in"):
        nxp.DistanceOracle(nx.DiGraph([(0, 1)])).reweighted({(1, 0): 2})


def test_threads_reweight_one_oracle(method):
    G = nx.MultiGraph(shapes.grid(200, random.Random(0)))
    nodes = list(G)
    hops = searched_matrix(G, nodes[:1], nodes)[0]
    oracle = nxp.DistanceOracle(G)
    shared = oracle.reweighted([2] * G.number_of_edges())

    def ask(length):
        scaled = oracle.reweighted(dict.fromkeys(G.edges, length))
        return [each.distances(nodes[:1] * len(G), nodes) for each in (scaled, shared)]

    with ThreadPoolExecutor(4) as pool:
        for length, found in enumerate(pool.map(ask, range(8))):
            np.testing.assert_array_equal(found, [length * hops, 2 * hops])


@pytest.mark.parametrize("method", ["clique", "contracted"])
def test_oracle_of_an_emulator_is_refused(method):
    H = nxp.planar_distance_emulator(nx.star_graph(5), range(1, 6), method=method)
    oracle = nxp.DistanceOracle(H, weight="weight")
    for each in oracle, pickle.loads(pickle.dumps(oracle)):
        with pytest.raises(nx.NetworkXError, match="Build the oracle on the original graph"):
            each.reweighted({oracle.edges[0]: 9})
    assert nxp.DistanceOracle(nx.star_graph(5)).reweighted({(0, 1): 9}).distance(1, 2) == 10
