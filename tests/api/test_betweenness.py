"""Our own betweenness functions, against a count of all shortest paths in exact arithmetic."""

import math
import random
import re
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
    turned_grid,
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
        assert set(methods_used(caplog)) == {request.getfixturevalue("method")}

        unit = rng.choice([0.1, 1 / 3, math.pi * 1e-20])
        if "cutoff" in options:
            options["cutoff"] *= unit
        assert_both(G, expected, weight=lambda u, v, data, k=unit: data["weight"] * k, **options)
        caplog.clear()  # among floats, zeros on a path that ends at the cutoff need searches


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
    with pytest.raises(ValueError, match="one number per node"):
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


def in_exact_arithmetic(G, **options):
    """Return `by_listing_paths` for the exact values of float lengths."""
    scale = max(Fraction(length).denominator for *_, length in G.edges(data="weight"))
    exact = G.copy()
    for *_, data in exact.edges(data=True):
        data["weight"] = int(Fraction(data["weight"]) * scale)
    if "cutoff" in options:
        options["cutoff"] = Fraction(options["cutoff"]) * scale
    return by_listing_paths(exact, **options)


def assert_exact(G, **options):
    assert_both(G, in_exact_arithmetic(G, **options), weight="weight", **options)


def random_grid(kind, number, side=7):
    rng = random.Random(0)
    G = kind(nx.grid_2d_graph(side, side))
    for *_, data in G.edges(data=True):
        data["weight"] = number(rng.uniform(10, 100))
    return G


HUGE = [(float, 1e8), (float, 1e12), (float, 1e30), (int, 10**18)]


@by_both_methods
@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize(("number", "huge"), HUGE)
def test_a_huge_spur_is_refused_and_both_ways_out_work(kind, number, huge):
    G = random_grid(kind, number)
    G.add_edge("spur", (3, 3), weight=huge)
    for function in BOTH:
        with pytest.raises(ValueError, match=r"Edge .*'spur'.* remove that edge") as refused:
            function(G, weight="weight")
    exponent = re.search(r"min\(length, 10\*\*(\d+)\)", str(refused.value))[1]
    G.edges["spur", (3, 3)]["weight"] = 10 ** int(exponent)
    assert_exact(G)
    G.remove_edge("spur", (3, 3))
    assert_exact(G)


@by_both_methods
@pytest.mark.parametrize(("number", "huge"), HUGE)
def test_a_huge_edge_that_no_counted_path_takes_does_no_harm(number, huge):
    G = nx.DiGraph(random_grid(nx.Graph, number).edges(data=True))  # it has no cycle
    G.edges[(2, 2), (2, 3)]["weight"] = 0
    G.add_edge((0, 0), (5, 5), weight=huge)
    assert_exact(G)
    G.add_edge("spur", (0, 0), weight=huge)
    assert_exact(G, cutoff=300)
    assert_exact(G, sources=list(G)[:-1])
    with pytest.raises(ValueError, match="remove that edge"):
        nxp.betweenness(G, weight="weight", sources=["spur"])


@pytest.mark.parametrize("share", [0.2, 0.8])
@pytest.mark.parametrize(("number", "huge"), HUGE[1:])
def test_many_huge_edges_are_refused(number, huge, share):
    G = random_grid(nx.Graph, number)
    bridged = nx.disjoint_union(G, G)
    bridged.add_edge(0, len(G), weight=huge)
    for *_, length_of in random.Random(0).sample(list(bridged.edges(data=True)), int(168 * share)):
        length_of["weight"] += huge
    with pytest.raises(ValueError, match="remove that edge"):
        nxp.betweenness(bridged, weight="weight", sources=[20])


@by_both_methods
def test_noise_from_coordinates_breaks_no_tie():
    G = turned_grid(random.Random(0))
    sources = list(G)[::40]
    expected = nx.betweenness_centrality_subset(G, sources, G, backend="networkx")
    assert_values(nxp.betweenness(G, weight="weight", sources=sources), expected)


def test_differences_that_may_be_noise_are_refused_and_rounding_is_the_way_out():
    G = noisy_grid(random.Random(0))
    with pytest.raises(ValueError, match=r"Edge .* round\(length, 3\)"):
        nxp.betweenness(G, weight="weight")
    found = nxp.betweenness(G, weight=lambda u, v, data: round(data["weight"], 3), sources=[(9, 9)])
    assert_values(found, nx.betweenness_centrality_subset(G, [(9, 9)], G, backend="networkx"))


@by_both_methods
@pytest.mark.parametrize("narrow", [np.float32, np.float16])
@pytest.mark.parametrize("unit", [0.1, 1 / 3, math.pi])
def test_narrow_floats_tie_by_their_precision(narrow, unit):
    sparse = pytest.importorskip("scipy.sparse")
    tails, heads = [0, 1, 0], [1, 2, 2]
    lengths = (unit * np.arange(1, 4)).astype(narrow)
    G = nx.DiGraph()
    G.add_weighted_edges_from(zip(tails, heads, lengths, strict=True))
    graphs = [G, nxp.TableGraph({"source": tails, "target": heads, "weight": lengths})]
    if narrow is np.float32:  # SciPy has no sparse arrays of float16
        graphs.append(sparse.coo_array((lengths, (tails, heads)), shape=(3, 3)))
    for graph in graphs:
        assert nxp.betweenness(graph, weight="weight") == {0: 0, 1: 0.5, 2: 0}
        assert sum(nxp.edge_betweenness(graph, weight="weight", cutoff=unit).values()) == 1


@by_both_methods
@pytest.mark.parametrize(
    ("narrow", "unit", "integers"),
    [
        (np.float32, 0.001, range(1000, 1200)),
        (np.float32, 1 / 3, [0, 1, 2, 3, 7]),
        (np.float16, 0.1, [0, 1, 2, 3, 7]),
    ],
)
def test_narrow_floats_give_the_values_of_the_integers(narrow, unit, integers):
    G = weighted(shapes.kings_grid(49, None), nx.Graph, integers, random.Random(0))
    assert_both(G, by_listing_paths(G), weight=lambda u, v, data: narrow(data["weight"] * unit))


@pytest.mark.parametrize("narrow", [np.float32, np.float16])
def test_a_mesh_of_narrow_floats_has_no_ties_by_chance(narrow):
    rng = random.Random(0)
    G = shapes.delaunay(900, rng)
    nx.set_edge_attributes(G, {edge: narrow(rng.uniform(1, 2)) for edge in G.edges}, "weight")
    wide = nxp.betweenness(G, weight=lambda u, v, data: float(data["weight"]))
    assert_values(nxp.betweenness(G, weight="weight"), wide)


@by_both_methods
def test_zeros_do_not_widen_the_cutoff():
    G = nx.DiGraph()
    nx.add_path(G, range(40), weight=0)
    G.add_edge(39, "within", weight=math.pi)
    G.add_edge(0, "beyond", weight=math.pi * (1 + 1e-10))
    G.add_edge("far", "away", weight=math.e)
    G.add_edge("far", "off", weight=math.sqrt(2))
    assert_exact(G, cutoff=math.pi)


def test_an_emulator_is_refused_and_the_original_graph_is_the_way_out():
    G = nx.grid_2d_graph(12, 12)
    terminals = list(G)[::7]
    H = nxp.planar_distance_emulator(G, terminals)
    for function in BOTH:
        with pytest.raises(nx.NetworkXError, match="G is an emulator"):
            function(H, weight="weight")
    found = nxp.betweenness(G, sources=terminals, target_weight=Counter(terminals))
    expected = nx.betweenness_centrality_subset(G, terminals, terminals, backend="networkx")
    assert_values(found, expected)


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
    fork = [("s", "a", 10**5), ("s", "b", 10**5), ("a", "t", 0), ("b", "t", 1), ("x", "y", 10**12)]
    G.add_weighted_edges_from((u, v, length * unit) for u, v, length in fork)
    G.add_weighted_edges_from((node, -node, 0) for node in range(1, 10_001))
    return G


@pytest.mark.parametrize("unit", [1, 0.5, math.pi])
def test_zeros_beside_a_huge_length_are_refused_and_removing_it_is_the_way_out(unit):
    G = fork_among_zeros(unit)
    for function in BOTH:
        with pytest.raises(ValueError, match=r"Edge \('x', 'y'\).*remove that edge"):
            function(G, weight="weight")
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
def test_a_choice_among_tiny_lengths_is_refused_and_zeros_are_the_way_out():
    G = random_grid(nx.Graph, float)
    G.add_weighted_edges_from([((0, 0), 1, 1e-20), (1, 2, 1e-20), ((0, 0), 2, 5e-20)])
    with pytest.raises(ValueError, match=r"length 5e-20.* set all lengths below \S+ to 0"):
        nxp.betweenness(G, weight="weight")
    nx.set_edge_attributes(G, dict.fromkeys([((0, 0), 1), (1, 2), ((0, 0), 2)], 0), "weight")
    assert_exact(G)


@by_both_methods
@pytest.mark.parametrize("tiny", [1e-10, 1e-20])
def test_a_few_unequal_tiny_lengths_are_exact(tiny):
    G = random_grid(nx.Graph, float)
    G.edges[(1, 1), (1, 2)]["weight"] = tiny
    G.edges[(4, 4), (4, 5)]["weight"] = 3 * tiny
    assert_exact(G)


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


def test_small_differences_that_do_not_recur_count():
    G = nx.Graph()
    G.add_weighted_edges_from(
        [(0, 1, 1 + 2**-31), (1, 2, 1 + 2**-32), (0, 3, 1 + 2**-33), (3, 2, 1.0)]
    )
    expected = nx.betweenness_centrality(G, normalized=False, weight="weight")
    assert nxp.betweenness(G, weight="weight") == expected
