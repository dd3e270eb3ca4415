"""The edges of a path, sums along it, and everything within a cutoff."""

import logging
import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._runtime import memory
from nx_planar_emulator._solvers.oracle import candidates

from ..support import dijkstra, each_graph, is_integral, searched_matrix, weighted_instances


def with_tolls(G):
    rng = random.Random(0)
    for *_, data in G.edges(data=True):
        data.update(toll=rng.randint(-(10**6), 10**6), climb=rng.uniform(-1, 1))
    return G


def assert_one_path(oracle, G, sources, targets):
    """No two paths have the same toll."""
    pairs = list(product(sources, targets))
    ends = list(zip(*pairs, strict=True))
    routes, lengths = oracle.edge_paths(*ends), searched_matrix(G, sources, targets, dijkstra)
    for pair, edges, path, length in zip(
        pairs, routes, oracle.paths(*ends), lengths.ravel(), strict=True
    ):
        assert (edges is None) == (path is None) == (length == math.inf)
        if edges is not None:
            assert edges == oracle.edge_path(*pair)
            assert [edge[:2] for edge in edges] == list(pairwise(path))
            assert math.isclose(sum(G.edges[e]["weight"] for e in edges), length, rel_tol=1e-12)
            toll = oracle.distance(*pair, sum_of="toll")
            assert repr(toll) == repr(sum(G.edges[e]["toll"] for e in edges))
    for name in "toll", "climb":
        sums = [math.inf if r is None else sum(G.edges[e][name] for e in r) for r in routes]
        np.testing.assert_allclose(oracle.distances(*ends, sum_of=name), sums, 0, 1e-11)
        np.testing.assert_allclose(
            oracle.matrix(sources, targets, sum_of=name).ravel(), sums, 0, 1e-11
        )


@pytest.mark.bounds
@each_graph
def test_every_query_speaks_of_one_path(family, method, scaled_down):
    for G, terminals in weighted_instances(family):
        oracle = nxp.DistanceOracle(with_tolls(G), weight="weight", carry=["toll", "climb"])
        assert_one_path(oracle, G, terminals[:7], terminals[:-6:-1])


@pytest.mark.bounds
@pytest.mark.parametrize("weights", [[1], [0, 1, 1], [1.0, 2**0.5], [0.1, 0.2, 1e-18]])
def test_ties_where_only_the_lengths_are_symmetric(weights, method, scaled_down):
    rng = random.Random(0)
    G = shapes.kings_grid(500, rng)
    nx.set_edge_attributes(G, {edge: rng.choice(weights) for edge in G.edges}, "weight")
    G, terminals = with_tolls(G.to_directed()), shapes.scattered(G, 36, rng)
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["toll", "climb"])
    assert_one_path(pickle.loads(pickle.dumps(oracle)), G, terminals, terminals)


def test_parallel_edges(method):
    G = nx.MultiGraph()
    for key, seconds, metres in [("slow", 60, 500), ("fast", 40, 900), ("late", 40, 100)]:
        G.add_edge(0, 1, key, s=seconds, m=metres)
    for weight, key in [
        ("s", "fast"),
        (None, "slow"),
        (lambda u, v, d: min(e["m"] for e in d.values()), "late"),
        (lambda u, v, d: d["late"]["s"], "late"),
    ]:
        oracle = nxp.DistanceOracle(G, weight=weight, carry="m")
        assert oracle.edge_paths([1, 0], [0, 0]) == [[(1, 0, key)], []]
        assert oracle.distance(0, 1, sum_of="m") == G.edges[0, 1, key]["m"]
    oracle = nxp.DistanceOracle(G, weight=lambda u, v, d: len(d))
    assert oracle.distance(0, 1) == 3
    with pytest.raises(nx.NetworkXError, match="no single edge from 0 to 1"):
        oracle.edge_path(0, 1)
    with pytest.raises(nx.NetworkXError, match="no single edge"):
        nxp.DistanceOracle(G, weight=lambda u, v, d: len(d), carry=["m"])


def test_matrix_of_sums_in_other_types(method):
    G = nx.DiGraph([(0, 1, {"up": -200}), (1, 2, {"up": 199})])
    oracle, out = nxp.DistanceOracle(G, carry=["up"]), np.empty((3, 3), np.int16)
    assert oracle.matrix(None, sum_of="up", unreachable=999, out=out) is out
    assert out.tolist() == [[0, -200, -1], [999, 0, 199], [999, 999, 0]]
    for dtype in "uint16", "int8":
        with pytest.raises(ValueError, match="-200 does not fit"):
            oracle.matrix([0], [1], sum_of="up", dtype=dtype)
    with pytest.raises(ValueError, match="also a real distance"):
        oracle.matrix(None, sum_of="up", dtype="int32", unreachable=-1)
    for query in oracle.edge_path, lambda *pair: oracle.distance(*pair, sum_of="up"):
        with pytest.raises(nx.NetworkXNoPath):
            query(2, 0)


@pytest.mark.parametrize(
    "tolls",
    [
        [-(2**60), 0, 0],
        [2**60 + 1, -(2**60), 0],  # the first is rounded when it is read
        [2**53 - 1, 2, 1 - 2**53],  # each is exact, but a partial sum is not
    ],
)
def test_carried_integers_that_cannot_be_exact(tolls, method):
    G = nx.DiGraph((u, u + 1, {"toll": toll}) for u, toll in enumerate([*tolls, 7]))
    oracle = nxp.DistanceOracle(G, carry=["toll"])
    for query, ends in [
        (oracle.distance, (0, 3)),
        (oracle.distances, ([0], [3])),
        (oracle.matrix, ([0], [3])),
    ]:
        with pytest.raises(nx.NetworkXError, match=r"'toll' along a path.*exact only below"):
            query(*ends, sum_of="toll")
    assert oracle.matrix([3], [4, 0], sum_of="toll").tolist() == [[7, math.inf]]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "has no 'toll'"),
        ({"toll": None}, "has toll None, which is no number"),
        ({"toll": "3"}, "has toll '3', a string"),
        ({"toll": math.nan}, "has toll nan, which is no number"),
        ({"toll": -math.inf}, "has toll -inf, which is too large"),
    ],
)
def test_value_that_cannot_be_carried(data, message):
    G = nx.MultiDiGraph([(0, 1, {"toll": 1}), (0, 1, data)])
    with pytest.raises(nx.NetworkXError, match=rf"Edge \(0, 1, 1\) {message}"):
        nxp.DistanceOracle(G, carry=["toll"])


def test_name_that_is_not_carried():
    G = with_tolls(nx.path_graph(3))
    oracle = nxp.DistanceOracle(G, carry=["toll"])
    with pytest.raises(ValueError, match=r"carry=\['toll'\], not 'climb'"):
        oracle.matrix([0], sum_of="climb")
    with pytest.raises(TypeError, match="names of edge attributes"):
        nxp.DistanceOracle(G, carry=len)
    A = nx.to_scipy_sparse_array(G)
    assert nxp.DistanceOracle(A).edge_path(2, 0) == [(2, 1), (1, 0)]
    with pytest.raises(nx.NetworkXError, match="sparse array has no attribute"):
        nxp.DistanceOracle(A, carry=["toll"])


@pytest.mark.bounds
@each_graph
@pytest.mark.parametrize("way", ["blocks", "searches from the sources"])
def test_within_matches_dijkstra(family, way, scaled_down, set_constants, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    set_constants(**{"PREPARED_VERTEX" if way == "blocks" else "FILTERED_ENTRY": 1e9})
    for G, terminals in weighted_instances(family):
        oracle = nxp.DistanceOracle(G, weight="weight")
        sources, targets = terminals[:9] + terminals[:1], terminals[1:2] + terminals[:12]
        table = searched_matrix(G, sources, targets, dijkstra)
        middle = np.sort(table[table < math.inf])[-5:][0]  # a distance, to the last bit
        for cutoff, width in product([0, 0.6, middle, math.inf], [3, 13]):
            found = oracle.within(sources, targets[:width], cutoff)
            part = table[:, :width]
            widened = cutoff if is_integral(G) else cutoff * (1 + 1e-11)
            is_near = (part <= widened) & (part < math.inf)
            assert (found.format, found.shape) == ("csr", part.shape)
            np.testing.assert_array_equal(np.diff(found.indptr), is_near.sum(axis=1))
            np.testing.assert_array_equal(found.indices, np.nonzero(is_near)[1])
            np.testing.assert_allclose(found.data, part[is_near], 0 if is_integral(G) else 1e-12)
    assert f"Near targets by {way}," in caplog.text


def test_within_at_the_edges(method, monkeypatch):
    oracle = nxp.DistanceOracle(nx.path_graph(3000))
    assert (oracle.within([], None, 1).shape, oracle.within(None, [], 1).nnz) == ((0, 3000), 0)
    with pytest.raises(ValueError, match="cutoff must be"):
        oracle.within(None, None, -1)
    for module in memory, candidates:
        monkeypatch.setattr(module, "memory_limit", lambda: 10**8)
    assert oracle.within(None, None, 1).nnz == 3 * 3000 - 2
    with pytest.raises(MemoryError, match=r"About 9,000,000 pairs.*smaller cutoff"):
        oracle.within(None, None, 3000)
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    with pytest.raises(ImportError, match="'sparse' extra"):
        oracle.within([0], [0], 1)


def test_threads_share_one_oracle(method):
    G = with_tolls(shapes.grid(400, None))
    oracle, nodes = nxp.DistanceOracle(G, carry=["toll"]), list(G)[::9]

    def ask(_):
        routes = [oracle.edge_path(nodes[0], node) for node in nodes]
        return (
            routes,
            oracle.matrix(nodes, sum_of="toll").tolist(),
            oracle.within(nodes, None, 3).indices.tolist(),
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(8))) == [ask(0)] * 8
