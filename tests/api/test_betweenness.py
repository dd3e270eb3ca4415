"""Our own betweenness functions, against a count of all shortest paths in exact arithmetic."""

import math
import random
import sys
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import peers, shapes

from ..backend.test_betweenness import (
    KINDS,
    assert_values,
    method,  # noqa: F401
    methods_used,
    noisy_grid,
    weighted,
)
from ..support import each_graph

BOTH = [nxp.betweenness, nxp.edge_betweenness]
by_both_methods = pytest.mark.usefixtures("method")


def by_listing_paths(G, cutoff=math.inf, source_weight=None, target_weight=None, sources=None):
    """Return the values of nodes and of edges. All weights are integers, and ``G`` is simple."""

    def length(u, v, data):
        return data["weight"] * len(G) or 1

    nodes = dict.fromkeys(G, 0.0)
    arcs = Counter()
    for source in G if sources is None else sources:
        for target, paths in nx.single_source_all_shortest_paths(G, source, weight=length):
            if nx.path_weight(G, paths[0], "weight") > cutoff:
                continue
            share = (1 if G.is_directed() else 0.5) / len(paths)
            share *= source_weight[source] if source_weight else 1
            share *= target_weight[target] if target_weight else 1
            for path in paths:
                for node in path[1:-1]:
                    nodes[node] += share
                for arc in pairwise(path):
                    arcs[arc] += share
    back = 0 if G.is_directed() else 1
    return nodes, {(u, v): arcs[u, v] + back * arcs[v, u] for u, v in G.edges}


def assert_both(G, expected, **options):
    for function, values in zip(BOTH, expected, strict=True):
        assert_values(function(G, **options), values)


def random_options(G, rng):
    options = {
        "cutoff": rng.choice([0, 2, 3, 5, 8]),
        "source_weight": {node: rng.choice([0, 1, 2.5, 7]) for node in G},
        "target_weight": {node: rng.choice([0, 1, 0.5, 3]) for node in G},
        "sources": rng.sample(list(G), len(G) * 3 // 4),
    }
    return {name: value for name, value in options.items() if rng.random() < 0.6}


@pytest.mark.bounds
@by_both_methods
@each_graph
def test_matches_a_list_of_all_shortest_paths(family, request, caplog):
    rng = random.Random(family.__name__)
    for kind in KINDS[:2]:
        weights = rng.choice([[1], [1, 2, 3], [0, 1, 2], [0, 0, 1, 3]])
        G = weighted(family(rng.randint(36, 48), rng), kind, weights, rng)
        options = random_options(G, rng)
        expected = by_listing_paths(G, **options)
        assert_both(G, expected, weight="weight", **options)

        unit = rng.choice([0.1, 1 / 3, math.pi * 1e-20])
        if "cutoff" in options:
            options["cutoff"] *= unit
        assert_both(G, expected, weight=lambda u, v, data, k=unit: data["weight"] * k, **options)
    assert set(methods_used(caplog)) == {request.getfixturevalue("method")}


@pytest.mark.bounds
@by_both_methods
@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize("family", [shapes.grid, shapes.delaunay, shapes.deep_tree, shapes.islands])
def test_small_cutoffs_in_a_larger_graph_match_igraph(family, kind):
    pytest.importorskip("igraph")
    rng = random.Random(0)
    G = weighted(family(900, rng), kind, [1, 2, 3, 20], rng)
    for weight in "weight", None:
        graph, weights = peers.igraph_of(peers.Arcs(G, weight))
        for cutoff in 3, 12:
            found = nxp.betweenness(G, weight=weight, cutoff=cutoff)
            expected = graph.betweenness(weights=weights, cutoff=cutoff)
            np.testing.assert_allclose(list(found.values()), expected, 1e-9)


@by_both_methods
@pytest.mark.parametrize("kind", KINDS)
def test_defaults_give_the_values_of_networkx(kind):
    rng = random.Random(0)
    G = weighted(shapes.grid(49, rng), kind, [1, 2], rng)

    def lightest(u, v, data):
        return min(d["weight"] for d in data.values()) if G.is_multigraph() else data["weight"]

    view = G.subgraph(list(G)[:20])
    for graph, weight in (G, None), (G, "weight"), (G, lightest), (view, "weight"):
        options = {"normalized": False, "weight": weight, "backend": "networkx"}
        nodes = nx.betweenness_centrality(graph, **options)
        edges = nx.edge_betweenness_centrality(graph, **options)
        assert_both(graph, (nodes, edges), weight=weight)


@by_both_methods
def test_a_symmetric_digraph_keeps_its_directions_apart():
    rng = random.Random(0)
    G = weighted(shapes.grid(36, rng), nx.Graph, [1, 2], rng).to_directed()
    homes = {node: rng.randint(1, 9) for node in G}
    assert_both(G, by_listing_paths(G, source_weight=homes), weight="weight", source_weight=homes)


@by_both_methods
@pytest.mark.parametrize("unit", [1, 1 / 3])
@pytest.mark.parametrize("closed", [math.inf, None, sys.float_info.max, 10**18])
def test_a_closed_edge_carries_nothing(closed, unit):
    rng = random.Random(0)
    G = weighted(shapes.kings_grid(36, rng), nx.Graph, [0, 1, 2], rng)
    nodes, edges = by_listing_paths(G)
    G.add_edge((0, 0), (5, 5))
    edges = {edge: edges.get(edge, 0.0) for edge in G.edges}

    def length(u, v, data):
        return data["weight"] * unit if data else closed

    assert_both(G, (nodes, edges), weight=length)


@by_both_methods
def test_a_node_behind_a_hidden_edge_is_not_reached():
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 2, (1, 2): 2, (2, 3): math.inf}, "weight")
    assert nxp.edge_betweenness(G, weight="weight") == {(0, 1): 2, (1, 2): 2, (2, 3): 0}


@by_both_methods
def test_a_split_of_the_sources_adds_up_and_threads_change_no_bit():
    rng = random.Random(0)
    G = weighted(shapes.delaunay(300, rng), nx.MultiGraph, [0, 1 / 3, 1], rng)
    options = {"weight": "weight", "cutoff": 2, "target_weight": {v: rng.random() for v in G}}
    for function in BOTH:
        whole = function(G, **options, n_jobs=1)
        assert function(G, **options, n_jobs=3) == whole
        parts = [function(G, **options, sources=iter(list(G)[i::3] * 2)) for i in range(3)]
        assert_values({key: sum(part[key] for part in parts) for key in whole}, whole)


@pytest.mark.parametrize("length", [0.1, 1 / 3, Decimal("0.1"), np.float64(0.7)])
def test_the_cutoff_follows_the_rule_of_within(length):
    G = nx.path_graph(8, nx.DiGraph)
    nx.set_edge_attributes(G, length, "weight")
    oracle = nxp.DistanceOracle(G, weight="weight")
    for cutoff, count in (7 * length, 7), (7 * float(length) * (1 - 1e-9), 6):
        assert oracle.within([0], range(1, 8), cutoff).nnz == count
        assert nxp.edge_betweenness(G, weight="weight", cutoff=cutoff, sources=[0])[0, 1] == count


@pytest.mark.parametrize("kind", KINDS[:2])
def test_sparse_arrays(kind):
    sparse = pytest.importorskip("scipy.sparse")
    rng = random.Random(0)
    G = weighted(shapes.delaunay(40, rng), kind, [0, 1, 2], rng)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    jobs = np.arange(len(G))
    nodes, edges = by_listing_paths(G, cutoff=3, target_weight=dict(enumerate(jobs)))
    lengths = [length for *_, length in G.edges(data="weight")]
    A = sparse.coo_array((lengths, tuple(zip(*G.edges, strict=True))), shape=(len(G), len(G)))
    if not G.is_directed():
        edges = {tuple(sorted(edge)): value for edge, value in edges.items()}
    expected = dict(sorted(nodes.items())), dict(sorted(edges.items()))
    options = {"weight": "weight", "cutoff": 3, "target_weight": jobs}
    assert_both(A, expected, directed=G.is_directed(), **options)
    with pytest.raises(ValueError, match="one for each row"):
        nxp.betweenness(A, weight="weight", source_weight="homes")


def test_a_symmetric_sparse_array_is_directed_by_default():
    pytest.importorskip("scipy")
    A = nx.to_scipy_sparse_array(nx.path_graph(3))
    assert nxp.betweenness(A) == {0: 0, 1: 2, 2: 0}
    assert nxp.edge_betweenness(A, sources=[0]) == {(0, 1): 2, (1, 0): 0, (1, 2): 1, (2, 1): 0}


def test_node_weights_as_users_hold_them():
    pd = pytest.importorskip("pandas")
    G = nx.path_graph("abcd", nx.DiGraph)
    homes = {"d": 0, "c": 0, "b": 2, "a": 3}
    nx.set_node_attributes(G, homes, "homes")
    some = defaultdict(int, a=3, b=2)
    for weights in (
        "homes",
        G.nodes(data="homes"),
        homes | {"elsewhere": None},
        pd.Series(homes),
        pd.Series(homes, dtype="Int64"),
        Counter("aaabb"),
        some,
        {"a": Decimal(3), "b": Fraction(2), "c": np.float32(0), "d": False},
    ):
        assert nxp.betweenness(G, source_weight=weights) == {"a": 0, "b": 6, "c": 5, "d": 0}
    assert len(some) == 2
    assert nxp.betweenness(G, source_weight={"a": 3}, sources=["a"])["b"] == 6
    with pytest.raises(ValueError, match="Node 'a' occurs more than once"):
        nxp.betweenness(G, source_weight=pd.Series([1, 2], ["a", "a"]))
    with pytest.raises(ValueError, match=r"Node 'c' has the source_weight (<NA>|nan)"):
        nxp.betweenness(G, source_weight=pd.Series(homes | {"c": None}, dtype="Int64"))


@pytest.mark.parametrize("argument", ["source_weight", "target_weight"])
def test_a_bad_node_weight_names_its_node(argument):
    G = nx.path_graph("abc")
    good = {"a": 1, "c": 1}
    nx.set_node_attributes(G, good, "homes")
    for weights in "homes", good:
        with pytest.raises(ValueError, match=f"Node 'b' has no .* for {argument}"):
            nxp.betweenness(G, **{argument: weights})
    for value in -1, "3", None, math.nan, math.inf, 1j, [1], 10**400, np.timedelta64(1, "s"):
        with pytest.raises(ValueError, match=f"Node 'b' has the {argument}"):
            nxp.edge_betweenness(G, **{argument: good | {"b": value}})
    with pytest.raises(TypeError, match="one number for each of the 3 nodes"):
        nxp.betweenness(G, **{argument: len})


def test_other_bad_arguments():
    G = nx.path_graph(3)
    huge = dict.fromkeys(G, 1e200)
    with pytest.raises(ValueError, match="Scale them down"):
        nxp.betweenness(G, source_weight=huge, target_weight=huge)
    with pytest.raises(ValueError, match="cutoff must be"):
        nxp.betweenness(G, cutoff=-1)
    with pytest.raises(nx.NodeNotFound, match="Source 9"):
        nxp.betweenness(G, sources=[9])
    G = nx.MultiGraph([(0, 1), (0, 1)])
    with pytest.raises(ValueError, match="no single edge from 0 to 1"):
        nxp.edge_betweenness(G, weight=lambda u, v, parallel: len(parallel))


@by_both_methods
@pytest.mark.parametrize("cutoff", [None, 1])
def test_nothing_to_count(cutoff):
    for G in nx.Graph(), nx.empty_graph(20, nx.DiGraph), nx.Graph([(0, 0)]):
        assert_both(G, (dict.fromkeys(G, 0), dict.fromkeys(G.edges, 0)), cutoff=cutoff)
    G = nx.path_graph(3)
    zeros = dict.fromkeys(G, 0), dict.fromkeys(G.edges, 0)
    options = {"cutoff": cutoff, "weight": lambda *_: 1 / 3}
    assert_both(G, zeros, sources=[], **options)
    assert_both(G, zeros, target_weight=Counter(), **options)


def test_warns_where_the_tolerance_decides():
    G = noisy_grid(random.Random(0))
    with pytest.warns(UserWarning, match="depend on that tolerance") as caught:
        nxp.betweenness(G, weight="weight", cutoff=15)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(("excess", "penalty"), [(1e-11 / 3, 1), (1e-3 / 3, 1e9)])
def test_warns_where_a_zero_outweighs_a_true_difference(excess, penalty):
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 0), (1, 2, 1), (0, 2, 1 + excess), (2, 3, penalty)])
    with pytest.warns(UserWarning, match="depend on that tolerance"):
        nxp.betweenness(G, weight="weight")


def test_warns_of_the_inner_nodes_of_an_emulator():
    G = nx.grid_2d_graph(12, 12)
    terminals = list(G)[::7]
    H = nxp.planar_distance_emulator(G, terminals)
    for options in {}, {"sources": terminals}, {"target_weight": Counter(terminals)}:
        with pytest.warns(UserWarning, match="not one of its terminals"):
            nxp.betweenness(H, weight="weight", **options)
    nxp.betweenness(H, weight="weight", sources=terminals, target_weight=Counter(terminals))


def test_the_method_follows_what_the_searches_reach(caplog):
    caplog.set_level("INFO", "nx_planar_emulator")
    G = nx.grid_2d_graph(60, 60)
    river = nx.DiGraph((node, node // 2) for node in range(1, 5000))
    nxp.betweenness(G, cutoff=1)
    nxp.betweenness(G, cutoff=60)
    nxp.betweenness(river)
    nxp.betweenness(river.to_undirected())
    assert methods_used(caplog) == ["search", "elimination", "search", "elimination"]


def test_a_zero_among_real_lengths_keeps_the_hierarchy(real_graph, caplog):
    pytest.importorskip("igraph")
    caplog.set_level("INFO", "nx_planar_emulator")
    G = real_graph("manhattan_drive").copy()
    for *_, data in list(G.edges(data=True))[::500]:
        data["weight"] = 0
    found = nxp.betweenness(G, weight="weight")
    graph, weights = peers.igraph_of(peers.Arcs(G, "weight"))
    expected = graph.betweenness(weights=[length or 1e-5 for length in weights])
    np.testing.assert_allclose(list(found.values()), expected, 1e-9)
    assert methods_used(caplog) == ["elimination"]


def fork_among_zeros(unit):
    """The way from s to t by a is shorter, by one unit. Elsewhere lie zeros and a huge length."""
    G = nx.DiGraph()
    fork = [("s", "a", 10**7), ("s", "b", 10**7), ("a", "t", 0), ("b", "t", 1), ("x", "y", 10**12)]
    G.add_weighted_edges_from((u, v, length * unit) for u, v, length in fork)
    G.add_weighted_edges_from((node, -node, 0) for node in range(1, 10_001))
    return G


@pytest.mark.parametrize(
    ("unit", "message"),
    [(1, "compared exactly"), (0.5, "compared exactly"), (math.pi, "depend on that tolerance")],
)
def test_warns_where_zeros_outweigh_a_unit_and_removing_the_edge_is_the_way_out(unit, message):
    G = fork_among_zeros(unit)
    for function in BOTH:
        with pytest.warns(UserWarning, match=f"{message}.*remove that edge") as caught:
            function(G, weight="weight")
        assert [warning.filename for warning in caught] == [__file__]
    G.remove_edge("x", "y")
    found = nxp.betweenness(G, weight="weight")
    assert (found["a"], found["b"]) == (1, 0)


def test_positive_lengths_for_the_zeros_are_the_other_way_out():
    G = fork_among_zeros(2)
    for *_, data in G.edges(data=True):
        data["weight"] = data["weight"] or 1
    found = nxp.betweenness(G, weight="weight")
    assert (found["a"], found["b"]) == (1, 0)


@by_both_methods
@pytest.mark.parametrize("tiny", [1e-11 / 3, 1e-30])
@pytest.mark.parametrize("kind", KINDS[:2])
def test_equal_tiny_lengths_are_exact_by_either_method(kind, tiny, request, caplog):
    rng = random.Random(0)
    G = weighted(shapes.grid(49, rng), kind, [0, 1, 1, 2, 3], rng)
    assert_both(G, by_listing_paths(G), weight=lambda u, v, data: data["weight"] / 3 or tiny)
    assert set(methods_used(caplog)) == {request.getfixturevalue("method")}


@by_both_methods
@pytest.mark.filterwarnings("ignore:Some paths differ")
def test_unequal_tiny_lengths_keep_their_order():
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 1e-20), (1, 2, 1e-20), (0, 2, 5e-20)])
    nx.add_path(G, "abcdefgh", weight=1 / 3)
    assert nxp.betweenness(G, weight="weight")[1] == 1


@by_both_methods
@pytest.mark.filterwarnings("ignore:Some paths differ")
def test_a_penalty_elsewhere_does_not_lengthen_a_short_edge():
    G = nx.DiGraph()
    G.add_weighted_edges_from([(0, 1, 1e7), (1, 2, 1 / 3), (0, 2, 1e7 + 1), (3, 4, 1e12)])
    assert nxp.betweenness(G, weight="weight")[1] == 1


def chain_of_diamonds(count):
    """Its joints are 0, 3, 6, and so on. There are ``2**count`` paths from end to end."""
    diamond = [(0, 1), (0, 2), (1, 3), (2, 3)]
    return nx.DiGraph((3 * i + a, 3 * i + b) for i in range(count) for a, b in diamond)


@by_both_methods
@pytest.mark.parametrize(
    ("source", "target"), [(1e-100, 1), (1, 1e-100), (1e-150, 1e-150), (1e-300, 1e290), (1e290, 1)]
)
def test_extreme_weights_on_many_paths_scale_the_values(source, target):
    G = chain_of_diamonds(1000)
    last = max(G)
    pairs = {
        v: (v - v % 3 + 1) * (last - v + v % 3 - 2) / 2 if v % 3 else v * (last - v) for v in G
    }
    found = nxp.betweenness(
        G, source_weight=dict.fromkeys(G, source), target_weight=dict.fromkeys(G, target)
    )
    assert_values(found, {v: value * (source * target) for v, value in pairs.items()})


@by_both_methods
@pytest.mark.parametrize("heavy", [1, 1e200])
def test_a_light_source_beside_a_heavy_one_keeps_its_values(heavy):
    G = chain_of_diamonds(1000)
    nx.add_path(G, "abc")
    found = nxp.betweenness(G, source_weight=Counter({0: 1e-200, "a": heavy}))
    assert found["b"] == heavy
    assert found[3] == pytest.approx(1e-200 * 2997, rel=1e-9, abs=0)


@pytest.mark.bounds
@by_both_methods
@pytest.mark.parametrize("cutoff", [0, 0.5, 1, 1.5, 2, 3])
def test_hops_within_a_cutoff_round_a_hub(cutoff):
    G = nx.wheel_graph(12)
    nx.add_path(G, [1, 20, 21, 22, 23])
    nx.set_edge_attributes(G, 1, "weight")
    assert_both(G, by_listing_paths(G, cutoff), cutoff=cutoff)
