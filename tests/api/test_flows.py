"""`DistanceOracle.flows`: the trips on each edge."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._solvers.oracle.paths import HierarchyPaths

from ..support import each_graph, weighted_instances


def loaded_by_hand(oracle, G, sources, targets, table):
    """Add the trips of each pair to each edge of its `edge_path`."""
    index_of = {edge: index for index, edge in enumerate(G.edges)}
    if not G.is_directed():
        index_of |= {(v, u, *key): index for (u, v, *key), index in index_of.items()}
    paths = oracle.edge_paths(*zip(*product(sources, targets), strict=True))
    volume = np.zeros(G.number_of_edges())
    for path, trips in zip(paths, table.ravel(), strict=True):
        for edge in path or ():
            volume[index_of[edge]] += trips
    return volume


def possible_trips(oracle, sources, targets):
    """Return whole numbers, whose sums are exact, with 0 where there is no path."""
    table = np.random.default_rng(0).integers(0, 1000, (len(sources), len(targets)))
    table[table % 4 == 0] = 0
    return np.where(np.isinf(oracle.matrix(sources, targets)), 0, table)


def assert_flows_follow_paths(G, sources, targets):
    rng = random.Random(0)
    for *_, data in G.edges(data=True):
        data["toll"] = rng.randint(-(10**6), 10**6)
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["toll"])
    assert oracle.edges == tuple(G.edges)
    table = possible_trips(oracle, sources, targets)
    expected = loaded_by_hand(oracle, G, sources, targets, table)

    volume = oracle.flows(sources, targets, table)
    np.testing.assert_array_equal(volume, expected, strict=True)
    np.testing.assert_array_equal(oracle.flows(sources, targets, sparse.csr_array(table)), expected)
    starts, ends = zip(*product(sources, targets), strict=True)
    np.testing.assert_array_equal(oracle.flows(starts, ends, table.ravel()), expected)

    # Loading trips is the transpose of adding up a value along paths.
    tolls = [toll for *_, toll in G.edges(data="toll")]
    paid = oracle.matrix(sources, targets, sum_of="toll")
    assert volume @ tolls == table[table > 0] @ paid[table > 0]


@pytest.mark.bounds
@each_graph
def test_trips_take_the_edge_path_of_their_pair(family, method, scaled_down):
    for G, terminals in weighted_instances(family, largest=90):
        assert_flows_follow_paths(G, terminals[:9] + terminals[:1], terminals[-6:] + terminals[-1:])


@pytest.mark.bounds
@pytest.mark.parametrize("weights", [[1], [0], [0, 1, 1], [0] + [1] * 9, [0.1, 0.2, 1e-18]])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_many_sources_through_zeros_and_ties(weights, kind, method, scaled_down):
    rng = random.Random(0)
    G = kind(shapes.kings_grid(300, rng))
    nx.set_edge_attributes(G, {edge: rng.choice(weights) for edge in G.edges}, "weight")
    assert_flows_follow_paths(G, shapes.scattered(G, 70, rng), shapes.scattered(G, 12, rng))


@pytest.mark.bounds
@pytest.mark.parametrize("extreme", [0, 1e-9, 1e-17, 1e12, 1e17])
@pytest.mark.parametrize("shape", [shapes.path, shapes.grid])
def test_few_extreme_lengths_among_floats(shape, extreme, scaled_down):
    rng = random.Random(0)
    G = shape(400, rng)
    for *_, data in G.edges(data=True):
        data["weight"] = extreme if rng.random() < 0.2 else rng.uniform(1, 2)
    assert_flows_follow_paths(G, shapes.scattered(G, 50, rng), shapes.scattered(G, 50, rng))


@pytest.mark.parametrize("length", [0, 1e-9, 1e12])
def test_connectors_and_an_unused_spur_need_no_paths(length, monkeypatch):
    rng = random.Random(0)
    G = shapes.grid(400, rng)
    nx.set_edge_attributes(G, {edge: rng.uniform(1, 2) for edge in G.edges}, "weight")
    junctions = rng.sample(list(G), 100)
    G.add_edges_from(((("zone", node), node) for node in junctions), weight=length)
    nodes = junctions if length > 1 else [("zone", node) for node in junctions]
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["weight"])
    table = np.ones((100, 100))
    expected = loaded_by_hand(oracle, G, nodes, nodes, table)
    monkeypatch.delattr(HierarchyPaths, "_paths_of_batch")
    np.testing.assert_array_equal(oracle.flows(nodes, nodes, table), expected)
    np.testing.assert_allclose(oracle.matrix(nodes, sum_of="weight"), oracle.matrix(nodes))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_one_trip_for_every_pair_gives_edge_betweenness(kind, method):
    rng = random.Random(0)
    G = kind(shapes.grid(80, rng))
    nx.set_edge_attributes(G, {edge: rng.random() for edge in G.edges}, "weight")
    expected = nx.edge_betweenness_centrality(G, normalized=False, weight="weight")
    trips = np.full((len(G), len(G)), 1 if G.is_directed() else 0.5)
    volume = nxp.DistanceOracle(G, weight="weight").flows(None, None, trips)
    assert volume.tolist() == [expected[edge] for edge in G.edges]


def test_graph_without_small_separators():
    G = shapes.regular(5000, random.Random(0))
    oracle = nxp.DistanceOracle(G)
    assert "dijkstra" in repr(oracle)
    hops = nx.shortest_path_length(G, 0)
    assert oracle.flows([0], None, np.ones((1, len(G)))).sum() == sum(hops.values())
    assert oracle.reweighted([3] * len(oracle.edges)).distance(0, 1) == 3 * hops[1]


def test_not_even_the_rounding_depends_on_threads(method, scaled_down):
    rng = random.Random(0)
    G = shapes.with_lengths(shapes.grid(300, rng), rng)
    trips = np.random.default_rng(0).random((len(G), len(G)))
    expected = nxp.DistanceOracle(G, weight="weight", n_jobs=1).flows(None, None, trips)
    oracle = nxp.DistanceOracle(G, weight="weight", n_jobs=3)
    with ThreadPoolExecutor(4) as pool:
        for volume in pool.map(lambda _: oracle.flows(None, None, trips), range(4)):
            np.testing.assert_array_equal(volume, expected)


def test_sparse_trips_never_become_a_table():
    n = 200_000
    oracle = nxp.DistanceOracle(sparse.eye(n, k=1))
    trips = sparse.coo_array(([2.0, 1.0, 4.0], ([0, 5, 5], [n - 1, 7, 7])), (n, n))
    expected = np.full(n - 1, 2.0)
    expected[5:7] += 5
    np.testing.assert_array_equal(oracle.flows(None, None, trips), expected)


@pytest.fixture
def line():
    """One-way streets a, b, c, d."""
    return nxp.DistanceOracle(nx.path_graph("abcd", nx.DiGraph))


TABLE = [[1, 2], [4, 0]]  # from a and b, to c and d
VOLUME = [3, 7, 2]


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.asfortranarray,
        lambda table: np.array(table, np.uint8),
        lambda table: np.array(table, ">f4"),
        lambda table: np.broadcast_to(np.array(table, float), (2, 2)),
        lambda table: [np.array(row) for row in table],
        lambda table: [[Decimal(trips) for trips in row] for row in table],
        lambda table: np.ma.masked_invalid(np.where(table, table, np.nan)),
        sparse.csc_matrix,
        sparse.dok_array,
        sparse.lil_array,
    ],
)
def test_forms_of_a_table(form, line):
    assert line.flows(iter("ab"), np.array(["c", "d"]), form(TABLE)).tolist() == VOLUME


def test_trips_are_left_as_they_were():
    G = nx.grid_2d_graph(6, 6)
    nx.set_edge_attributes(G, 0, "weight")
    trips = np.ones((36, 36))
    nxp.DistanceOracle(G, weight="weight").flows(None, None, trips)
    assert (trips == 1).all()


def test_no_trips(method):
    oracle = nxp.DistanceOracle(nx.DiGraph([(0, 0), (0, 1)]))
    for sources, targets, trips in [
        ([], [], []),
        ([0], [], [[]]),
        ([], [0], np.empty((0, 1))),
        ([1], [0], [0]),
        ([1], [0], [[0]]),
        ([0], [0], [5]),
    ]:
        assert oracle.flows(sources, targets, trips).tolist() == [0, 0]
    assert nxp.DistanceOracle(nx.Graph()).flows(None, None, []).shape == (0,)
    assert nxp.DistanceOracle(nx.empty_graph(2, nx.MultiGraph)).flows([0], [0], [1]).shape == (0,)


def test_data_frame_is_matched_by_its_labels(line):
    pd = pytest.importorskip("pandas")
    table = pd.DataFrame(TABLE, index=["a", "b"], columns=["c", "d"])
    for trips in table, table.iloc[::-1, ::-1], table.astype("Int64"):
        assert line.flows(["a", "b"], ["c", "d"], trips).tolist() == VOLUME
    with pytest.raises(ValueError, match=r"labels.*asarray"):
        line.flows(["a", "b"], ["c", "d"], pd.DataFrame(TABLE))
    with pytest.raises(ValueError, match="lack 'c', which is among the targets"):
        line.flows(["a", "b"], ["c", "d"], table.T)
    with pytest.raises(ValueError, match="lack 'b', which is among the sources"):
        line.flows(["a", "b"], ["c", "d"], table.iloc[:1])
    with pytest.raises(ValueError, match="from 'b' to 'd' are <NA>"):
        line.flows(["a", "b"], ["c", "d"], table.astype("Int64").replace(0, pd.NA))


def test_series_is_matched_by_its_labels(line):
    pd = pytest.importorskip("pandas")
    rows = pd.DataFrame({"from": list("aab"), "to": list("cdc"), "trips": [1, 2, 4]}, [7, 3, 5])
    by_pair = rows.set_index(["from", "to"])["trips"]
    for arguments in [
        (rows["from"], rows["to"], rows["trips"]),
        (["a", "b"], ["c", "d"], by_pair[::-1]),
        (None, None, by_pair),
        (rows["from"], rows["to"], rows["trips"].sort_index()),
        (list("aab"), list("cdc"), pd.Series([1, 2, 4])),
        (list("aab"), list("cdc"), pd.Series([1, 2, 4], list("aab"))),
    ]:
        assert line.flows(*arguments).tolist() == VOLUME
    for arguments in [
        (rows["from"], rows["to"], pd.Series([1, 2, 4])),
        (list("aab"), list("cdc"), pd.Series([4, 1, 2], list("baa"))),
    ]:
        with pytest.raises(ValueError, match="labels of trips do not fit"):
            line.flows(*arguments)
    with pytest.raises(ValueError, match="ways that differ"):
        nxp.DistanceOracle(nx.path_graph(4)).flows([1, 0], [3, 3], pd.Series([5, 9]))


def test_trips_without_a_path(method):
    oracle = nxp.DistanceOracle(nx.path_graph("abcd", nx.DiGraph))
    trips = np.array([[1, 1], [1, 1]])
    for form in trips, sparse.csr_array(trips):
        with pytest.raises(nx.NetworkXNoPath, match=r"from 'c' to 'b'.*skip_unreachable"):
            oracle.flows(["a", "c"], ["d", "b"], form)
    masked = np.where(np.isinf(oracle.matrix(["a", "c"], ["d", "b"])), 0, trips)
    assert oracle.flows(["a", "c"], ["d", "b"], masked).tolist() == [2, 1, 2]


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, None, "3", 1j])
def test_bad_number_is_named_with_its_pair(bad, line):
    for trips in [[1, 2], [3, bad]], [1, bad]:
        with pytest.raises(ValueError, match=f"from 'b' to 'd' are {bad!r}"):
            line.flows(["a", "b"], ["c", "d"], trips)


def test_other_bad_trips(line):
    for trips in [1], [[1, 2]], [[1, 2], [3]], np.ones((2, 2, 1)), sparse.eye(3), np.float64(1):
        with pytest.raises(ValueError, match="trips"):
            line.flows(["a", "b"], ["c", "d"], trips)
    for trips in 1, None, "12", {1, 2}, {("a", "c"): 1, ("b", "d"): 2}:
        with pytest.raises(TypeError, match="trips must be a table"):
            line.flows(["a", "b"], ["c", "d"], trips)
    with pytest.raises(ValueError, match="from 'b' to 'c' are -4"):
        line.flows(["a", "b"], ["c", "d"], sparse.csr_array([[1, 0], [-4, 0]]))
    with pytest.raises(ValueError, match="too many to add up"):
        line.flows(["a", "b"], ["c", "d"], [1e308, 1e308])


def test_integers_that_cannot_be_exact(method):
    oracle = nxp.DistanceOracle(nx.Graph([(0, 1, {"w": 3}), (1, 2, {"w": 2**53})]), weight="w")
    assert oracle.flows([0], [1, 2], [[1, 0]]).tolist() == [1, 0]
    with pytest.raises(nx.NetworkXError, match="exact only below"):
        oracle.flows([0], [2], [1])
