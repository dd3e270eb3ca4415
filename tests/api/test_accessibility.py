"""DistanceOracle.accessibility, against NetworkX's Dijkstra."""

import logging
import math
import random
from collections import defaultdict
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import dijkstra, each_graph, is_integral, searched_matrix, weighted_instances

# Costs under which each way to the sums is the cheapest, if there are few targets.
WAYS = {
    "sweeps": {"SWEEP_START": 0, "PREPARED_TARGET": 0},
    "blocks": {"SWEEP_START": 1e12, "PREPARED_VERTEX": 1e12},
    "searches from the sources": {"SWEEP_START": 1e12, "FILTERED_ENTRY": 1e9},
    "searches from the targets": {"SWEEP_START": 1e12, "FILTERED_ENTRY": 1e9},
}


@pytest.fixture(params=WAYS)
def way(request, set_constants):
    set_constants(**WAYS[request.param])
    return request.param


def decays(cutoff):
    """Yield the arguments of each decay, and what it makes of one distance."""
    yield {}, lambda d: 1
    yield {"decay": "exponential", "beta": 0.3}, lambda d: math.exp(-0.3 * d)
    yield {"decay": "exponential", "beta": 0}, lambda d: 1
    yield {"decay": "inverse"}, lambda d: 1 / d if d else 0
    yield {"decay": "distance"}, lambda d: d
    yield {"decay": np.sqrt}, math.sqrt
    if 0 < cutoff < math.inf:
        yield {"decay": "linear"}, lambda d: 1 - d / cutoff


def sums_of(table, amounts, cutoff, factor):
    return [
        math.fsum(
            amount * factor(d)
            for d, amount in zip(row, amounts, strict=True)
            if d <= cutoff and d < math.inf
        )
        for row in table.tolist()
    ]


def streets(n=400, seed=0):
    rng = random.Random(seed)
    G = shapes.with_lengths(shapes.grid(n, rng).to_directed(), rng)
    G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.2])
    return G


@pytest.mark.bounds
@each_graph
def test_sums_match_dijkstra(family, way, scaled_down):
    rng = np.random.default_rng(0)
    for G, terminals in weighted_instances(family):
        oracle = nxp.DistanceOracle(G, weight="weight")
        sources = terminals[:9] + terminals[:1]
        few = 3 if way in ("blocks", "searches from the targets") else 12
        targets = terminals[1:2] + terminals[:few]
        amounts = rng.random(len(targets)) + 0.5
        table = searched_matrix(G, sources, targets, dijkstra)
        middle = np.median(table[table < math.inf], keepdims=True)[0]
        for cutoff in 0, middle, math.inf:
            widened = cutoff if is_integral(G) else cutoff * (1 + 1e-11)
            for options, factor in decays(cutoff):
                found = oracle.accessibility(sources, targets, amounts, cutoff=cutoff, **options)
                expected = sums_of(table, amounts, widened, factor)
                np.testing.assert_allclose(found, expected, 1e-10, 1e-10)


@pytest.mark.bounds
@pytest.mark.parametrize("reverse", [False, True])
def test_each_way_in_each_direction(way, reverse, scaled_down, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    G = streets()
    oracle = nxp.DistanceOracle(G, weight="weight")
    targets = list(G) if way in ("sweeps", "searches from the sources") else list(G)[::9]
    amounts = np.random.default_rng(0).normal(size=len(targets))
    table = searched_matrix(G.reverse() if reverse else G, list(G), targets, dijkstra)
    cutoff = np.quantile(table[table < math.inf], 0.05)
    for options, factor in decays(cutoff):
        found = oracle.accessibility(
            None, targets, amounts, cutoff=cutoff, reverse=reverse, **options
        )
        expected = sums_of(table, amounts, cutoff * (1 + 1e-11), factor)
        np.testing.assert_allclose(found, expected, 1e-10, 1e-10)
    assert f"Near targets by {way}," in caplog.text


def test_centralities_of_networkx_after_reweighting(method, scaled_down):
    G = streets(150)
    oracle = nxp.DistanceOracle(G).reweighted({(u, v): w for u, v, w in G.edges(data="weight")})
    harmonic = nx.harmonic_centrality(G, distance="weight", backend="networkx")
    found = oracle.accessibility(None, None, decay="inverse", reverse=True)
    np.testing.assert_allclose(found, [harmonic[node] for node in G])

    closeness = nx.closeness_centrality(G, distance="weight", wf_improved=False, backend="networkx")
    others = oracle.accessibility(None, None, reverse=True) - 1
    total = oracle.accessibility(None, None, decay="distance", reverse=True)
    np.testing.assert_allclose(others, total * [closeness[node] for node in G])


def test_threads_do_not_change_a_digit(way, method, scaled_down):
    G = streets()
    targets = list(G)[:: 1 if way in ("sweeps", "searches from the sources") else 9]
    amounts = np.random.default_rng(0).random(len(targets))
    one, *others = (
        nxp.DistanceOracle(G, weight="weight", n_jobs=n_jobs)
        .accessibility(None, targets, amounts, cutoff=300, decay="linear")
        .tolist()
        for n_jobs in (1, 2, 5)
    )
    assert max(one) > 0
    assert others == [one, one]


def test_rule_at_the_cutoff_is_that_of_within(way):
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, 0.1, "weight")
    oracle = nxp.DistanceOracle(G, weight="weight")
    assert oracle.accessibility(None, [3], cutoff=0.3).tolist() == [1, 1, 1, 1]
    assert oracle.accessibility(None, [3], cutoff=0.3, decay="linear")[0] == 0
    assert oracle.accessibility(None, [3], cutoff=0.2999).tolist() == [0, 1, 1, 1]


def test_no_sources_or_no_targets():
    oracle = nxp.DistanceOracle(nx.path_graph(3))
    assert oracle.accessibility([], None).tolist() == []
    assert oracle.accessibility(None, [], []).tolist() == [0, 0, 0]


def test_parallel_edges_zeros_and_views():
    G = nx.MultiGraph([(0, 1, {"m": 9}), (0, 1, {"m": 0}), (1, 2, {"m": 4}), (0, 3, {"m": 1})])
    oracle = nxp.DistanceOracle(G.subgraph([0, 1, 2]), weight="m")
    assert oracle.accessibility([0], None, decay="inverse").tolist() == [0.25]
    assert oracle.accessibility([0], None, cutoff=0).tolist() == [2]


def test_integers_that_are_too_large_are_refused():
    G = nx.DiGraph([(0, 1, {"m": 2**52}), (1, 2, {"m": 2**52 + 1})])
    oracle = nxp.DistanceOracle(G, weight="m")
    assert oracle.accessibility([0], None, cutoff=2**52).tolist() == [2]
    assert oracle.accessibility([2], None).tolist() == [1]
    for sources, reverse in ([0], False), ([2], True):
        with pytest.raises(nx.NetworkXError, match="exact"):
            oracle.accessibility(sources, None, decay="distance", reverse=reverse)


@pytest.fixture
def reach():
    """Return the sum from node "a" of a path, whose distances to "b" and "d" are 1 and 3."""
    oracle = nxp.DistanceOracle(nx.path_graph("abcd"))
    return lambda *arguments: oracle.accessibility(["a"], *arguments, decay="distance").item()


def test_amounts_as_users_hold_them(reach):
    pd = pytest.importorskip("pandas")
    pl = pytest.importorskip("polars")
    G = nx.Graph()
    G.add_nodes_from([("d", {"jobs": 100}), ("b", {"jobs": 10})])
    unused = defaultdict(int, b=10, d=100)
    for amounts in (
        [10, 100],
        (amount for amount in (10, 100)),
        np.array([10, 100], np.uint8),
        [np.float32(10), Decimal(100)],
        np.ma.array([10, 100]),
        {"d": 100, "b": 10, "c": 7},
        G.nodes(data="jobs"),
        pd.Series({"d": 100, "b": 10}),
        pd.Series({"d": 100, "b": 10}, dtype="Int64"),
        pl.Series([10, 100]),
    ):
        assert reach(iter("bd"), amounts) == 310
    assert reach(None, unused) == 310
    assert len(unused) == 2
    assert reach(["b", "d", "b"], {"b": 10, "d": 100}) == 320

    shops = pd.DataFrame({"node": ["b", "d", "b"], "staff": [1, 100, 9]}, index=[7, 5, 6])
    assert reach(shops["node"], shops["staff"]) == 310
    assert reach(shops["node"], shops["staff"].sort_values()) == 310


def test_ways_out_for_labels_that_do_not_fit(reach):
    pd = pytest.importorskip("pandas")
    targets = pd.Series(["b", "d"], ["bakery", "dairy"])

    amounts = pd.Series([10, 100])
    with pytest.raises(ValueError, match=r"amounts\.to_numpy\(\)"):
        reach(targets, amounts)
    assert reach(targets, amounts.to_numpy()) == reach(list(targets), amounts) == 310

    amounts = pd.Series({"d": 100, "b": 10})
    assert reach(targets, amounts) == 310

    amounts = pd.Series({"dairy": 100, "bakery": 10, "mill": 5})
    with pytest.raises(ValueError, match=r"amounts\.reindex\(targets\.index\)"):
        reach(targets, amounts)
    assert reach(targets, amounts.reindex(targets.index).to_numpy()) == 310

    amounts = pd.Series([1, 100, 9], ["b", "d", "b"])
    with pytest.raises(ValueError, match=r"'b' occurs more than once.*groupby"):
        reach(["b", "d"], amounts)
    assert reach(["b", "d"], amounts.groupby(amounts.index).sum()) == 310
    assert reach(amounts.index, amounts) == 310

    amounts = pd.Series({"b": 10, "c": None, "d": 100})
    with pytest.raises(ValueError, match=r"target 'c' is nan, not a finite number"):
        reach(amounts.index, amounts)
    assert reach(amounts.index, amounts.fillna(0)) == 310


def test_default_labels_that_may_be_nodes_are_refused():
    pd = pytest.importorskip("pandas")
    oracle = nxp.DistanceOracle(nx.path_graph(2))
    amounts = pd.Series([10, 100])
    with pytest.raises(ValueError, match="ways that differ"):
        oracle.accessibility([0], [1, 0], amounts, cutoff=0)
    assert oracle.accessibility([0], [1, 0], amounts.to_dict(), cutoff=0) == 10
    assert oracle.accessibility([0], [1, 0], amounts.to_numpy(), cutoff=0) == 100


@pytest.mark.parametrize(
    ("amounts", "message"),
    [
        ([1], "each of the 2 targets"),
        ([1, None], "target 'd' is None"),
        ([1, math.inf], "target 'd' is inf"),
        (["1", "2"], "target 'b' is '1'"),
        (np.ma.array([1, 2], mask=[0, 1]), "target 'd' is nan"),
        ({"b": 1}, "'d' has no number"),
        ({"b": 1, "d": 1, "z": 1}, "'z' is no node"),
    ],
)
def test_bad_amounts(reach, amounts, message):
    with pytest.raises(ValueError, match=message):
        reach(["b", "d"], amounts)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decay": "exp"}, "decay must be one of"),
        ({"decay": ["linear"]}, "decay must be one of"),
        ({"decay": "linear"}, "needs a cutoff"),
        ({"decay": "linear", "cutoff": 0}, "needs a cutoff"),
        ({"decay": "exponential"}, "needs a finite beta"),
        ({"decay": "exponential", "beta": -0.1}, "beta of at least 0"),
        ({"decay": "exponential", "beta": math.nan}, "needs a finite beta"),
        ({"beta": 0.1}, "beta goes only with"),
        ({"decay": np.sqrt, "beta": 0.1}, "beta goes only with"),
        ({"decay": np.sum}, "a number for each"),
        ({"decay": lambda d: np.where(d > 0, d, np.inf)}, "returned inf for the distance 0"),
    ],
)
def test_bad_decays(options, message):
    with pytest.raises(ValueError, match=message):
        nxp.DistanceOracle(nx.path_graph(3)).accessibility(None, None, **options)


@pytest.mark.parametrize("function", [math.sqrt, lambda d: 1 if d < 1 else 0.5])
def test_advice_for_a_function_of_one_distance(function):
    oracle = nxp.DistanceOracle(nx.path_graph(3))
    with pytest.raises((TypeError, ValueError), match=r"np\.vectorize\(function, otypes=\[float"):
        oracle.accessibility([0], None, decay=function)
    found = oracle.accessibility([0], None, decay=np.vectorize(function, otypes=[float]))
    assert found == pytest.approx([function(0) + function(1) + function(2)])


def test_advice_for_beta_halves_the_amount():
    oracle = nxp.DistanceOracle(nx.path_graph(5))
    found = oracle.accessibility([0], [4], decay="exponential", beta=math.log(2) / 4)
    assert found == pytest.approx([0.5])


def test_exponential_has_every_digit(set_constants):
    set_constants(SWEEP_START=0)
    lengths = np.random.default_rng(0).random(500) ** 4 * 700
    lengths[:3] = 0, 800, 1e300
    star = nx.DiGraph((leaf, "hub", {"m": length}) for leaf, length in enumerate(lengths))
    oracle = nxp.DistanceOracle(star, weight="m")
    found = oracle.accessibility(range(500), ["hub"], decay="exponential", beta=1)
    np.testing.assert_allclose(found, [math.exp(-length) for length in lengths], rtol=1e-15)
