"""Betweenness by both methods, against NetworkX."""

import importlib
import logging
import math
import random
import re

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import peers, shapes
from nx_planar_emulator._backend import work_estimates
from nx_planar_emulator._solvers.betweenness import counting
from nx_planar_emulator._solvers.costs import tree_at_any_cost

from ..support import each_graph

OURS, THEIRS = {"backend": "planar_emulator"}, {"backend": "networkx"}
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
WHOLE = [nx.betweenness_centrality, nx.edge_betweenness_centrality]
SUBSET = [nx.betweenness_centrality_subset, nx.edge_betweenness_centrality_subset]


@pytest.fixture(params=["elimination", "search"])
def method(request, scaled_down, monkeypatch, caplog):
    """Make the hierarchy always seem cheaper, or never."""

    def tree(topology, *_):
        return tree_at_any_cost(topology) if request.param == "elimination" else None

    caplog.set_level(logging.INFO, "nx_planar_emulator")
    monkeypatch.setattr(counting, "tree_for_betweenness", tree)
    return request.param


def methods_used(caplog):
    """List the method of each call so far, as the fixture ``method`` names it."""
    names = re.findall(r"Betweenness by method '(\w+)'", caplog.text)
    return [name if name == "elimination" else "search" for name in names]


def weighted(plain, kind, weights, rng):
    """With loops, with some edges missing, and with parallel ones if the kind has them."""
    G = kind()
    G.add_nodes_from(rng.sample(list(plain), len(plain)))
    edges = [
        e for e in (plain.to_directed() if G.is_directed() else plain).edges if rng.random() < 0.9
    ]
    edges += rng.sample(edges, len(edges) // 5) + [(node, node) for node in list(G)[::7]]
    rng.shuffle(edges)
    G.add_weighted_edges_from((u, v, rng.choice(weights)) for u, v in edges)
    return G


def assert_values(found, expected):
    assert list(found) == list(expected)
    assert {type(value) for value in found.values()} <= {float}
    np.testing.assert_allclose(list(found.values()), list(expected.values()), 1e-9)


def assert_same(function, G, *args, **options):
    assert_values(function(G, *args, **options, **OURS), function(G, *args, **options, **THEIRS))


def assert_every_function(G, weight, rng):
    sources, targets = rng.choices(list(G), k=9), [*shapes.scattered(G, 12, rng), "elsewhere"]
    for function in WHOLE:
        assert_same(function, G, weight=weight, normalized=rng.random() < 0.5)
    assert_same(nx.betweenness_centrality, G, weight=weight, endpoints=True)
    for function in SUBSET:
        for some in targets, G:
            assert_same(function, G, sources, some, rng.random() < 0.5, weight)


@pytest.mark.bounds
@each_graph
def test_matches_networkx(family, method, caplog):
    rng = random.Random(family.__name__)
    for kind, weights in zip(
        KINDS, rng.sample([[1, 2], [1, 2, 3], range(1, 99), [0.5, 1.25]], 4), strict=True
    ):
        G = weighted(family(rng.randint(30, 70), rng), kind, weights, rng)
        caplog.clear()
        assert_every_function(G, "weight", rng)
        assert_same(rng.choice(WHOLE), G)
        # Only the edges of a subset of the targets always need searches.
        assert methods_used(caplog) == [*[method] * 5, "search", method, method]


@pytest.mark.parametrize("kind", KINDS[:2])
def test_the_same_subset_as_sources_and_as_targets(kind, method, caplog):
    G = kind(nx.grid_2d_graph(9, 9))
    some = shapes.scattered(G, 40, random.Random(0))
    assert_same(nx.betweenness_centrality_subset, G, some, some)
    assert methods_used(caplog) == [method]


@pytest.mark.parametrize("weight", ["weight", None])
def test_manhattan_matches_igraph(weight, real_graph, caplog):
    pytest.importorskip("igraph")
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    G = real_graph("manhattan_drive")
    graph, weights = peers.igraph_of(peers.Arcs(G, weight))
    found = nx.betweenness_centrality(G, normalized=False, weight=weight, **OURS)
    np.testing.assert_allclose(list(found.values()), graph.betweenness(weights=weights), 1e-9)
    assert methods_used(caplog) == ["elimination"]


@pytest.mark.bounds
@pytest.mark.parametrize("kind", KINDS)
def test_zero_lengths_give_networkx_values(kind, method, caplog):
    rng = random.Random(0)
    for family in shapes.grid, shapes.delaunay, shapes.tree, shapes.random_graph:
        for weights in [0, 1], [0, 1, 1, 2, 2, 3], [1e-30, 1.0, 2.0], [0.0]:
            assert_every_function(weighted(family(36, rng), kind, weights, rng), "weight", rng)
    assert "A small positive length" in caplog.text


def test_a_loop_that_is_lost_in_the_sums(method):
    G = shapes.grid(49, None)
    G.add_edge((3, 3), (3, 3), weight=1e-30)
    assert_every_function(G, "weight", random.Random(0))


@pytest.mark.parametrize("kind", KINDS[:2])
@pytest.mark.parametrize("unit", [0.1, 1 / 3, math.pi * 1e-20])
def test_floats_tie_as_the_integers_do(kind, unit, method):
    rng = random.Random(0)
    G = weighted(shapes.kings_grid(100, rng), kind, [1, 2, 3, 7], rng)
    for *_, data in G.edges(data=True):
        data["km"] = data["weight"] * unit
    for function in WHOLE:
        expected = function(G, weight="weight", **THEIRS)
        assert_values(function(G, weight="km", **OURS), expected)
    assert function(G, weight="km", **THEIRS) != pytest.approx(expected)


@pytest.mark.parametrize("integers", [[1, 2, 3, 10**12], [10**12, 10**12 + 1], [0, 1, 2, 3]])
def test_short_decimals_give_exactly_the_values_of_integers(integers, method):
    rng = random.Random(0)
    G = weighted(shapes.grid(64, rng), nx.Graph, integers, rng)
    for *_, data in G.edges(data=True):
        data["decimal"] = data["weight"] / 1000
    for function in WHOLE:
        found = function(G, weight="decimal", **OURS)
        assert found == function(G, weight="weight", **OURS)
        assert_values(found, function(G, weight="weight", **THEIRS))


def test_a_huge_penalty_makes_no_unequal_paths_tie(method):
    G = nx.Graph()
    G.add_weighted_edges_from(
        [("s", "a", 1e9), ("a", "b", 0.5), ("b", "t", 0.5), ("a", "c", 0.5), ("c", "t", 0.501)]
    )
    found = nx.betweenness_centrality(G, normalized=False, weight="weight", **OURS)
    assert (found["b"], found["c"]) == (2, 0)


def noisy_grid(rng):
    G = nx.grid_2d_graph(30, 30)
    nx.set_edge_attributes(G, {edge: 1 + 1e-9 * rng.random() for edge in G.edges}, "weight")
    return G


def turned_grid(rng, spacing=100):
    """Its lengths come from projected coordinates, and so carry noise of about 1e-9."""
    grid = nx.grid_2d_graph(20, 20)
    turn = complex(math.cos(0.5), math.sin(0.5))
    point = {(x, y): complex(4e5, 6e6) + spacing * turn * complex(x, y) for x, y in grid}
    G = nx.Graph()
    edges = rng.sample(list(grid.edges), len(grid.edges))
    G.add_weighted_edges_from((u, v, abs(point[u] - point[v])) for u, v in edges)
    return G


def finely_turned_grid(rng):
    return turned_grid(rng, spacing=1)


def grid_behind_a_penalty(rng):
    G = shapes.with_lengths(nx.grid_2d_graph(30, 30), rng)
    G.add_edge("outside", (0, 0), weight=1e12)
    return G


@pytest.mark.parametrize("make", [turned_grid, finely_turned_grid])
def test_noise_from_coordinates_breaks_no_tie(make, method):
    G = make(random.Random(0))
    sources = list(G)[::40]
    assert_values(
        nx.betweenness_centrality_subset(G, sources, G, weight="weight", **OURS),
        nx.betweenness_centrality_subset(G, sources, G, **THEIRS),
    )


@pytest.mark.parametrize(
    ("make", "reason"), [(noisy_grid, "round(length, 3)"), (grid_behind_a_penalty, "'outside'")]
)
def test_declines_false_ties_before_it_draws_a_sample(make, reason):
    G = make(random.Random(0))
    seed = random.Random(1)
    with pytest.raises(NotImplementedError) as declined:
        nx.betweenness_centrality(G, 9, weight="weight", seed=seed, **OURS)
    assert reason in str(declined.value.__cause__)
    assert seed.getstate() == random.Random(1).getstate()


def test_networkx_answers_for_a_huge_spur_under_a_priority(scaled_down):
    G = shapes.with_lengths(nx.grid_2d_graph(12, 12), random.Random(0))
    G.add_edge("spur", (0, 0), weight=1e12)
    with nx.config.backend_priority(algos=["planar_emulator"]):
        found = nx.betweenness_centrality(G, weight="weight")
    assert found == nx.betweenness_centrality(G, weight="weight", **THEIRS)


def test_serves_a_huge_edge_that_no_path_takes(method):
    G = shapes.with_lengths(nx.grid_2d_graph(8, 8), random.Random(0))
    G.add_edge((0, 0), (5, 5), weight=1e20)
    assert_every_function(G, "weight", random.Random(0))


def test_an_emulator_is_a_graph_like_any_other():
    G = nx.grid_2d_graph(12, 12)
    H = nxp.planar_distance_emulator(G, list(G)[::7])
    assert_same(nx.betweenness_centrality, H, weight="weight")


def test_a_grid_with_diagonals_ties(method):
    G = shapes.kings_grid(144, None)
    for u, v, data in G.edges(data=True):
        data["weight"] = math.dist(u, v)
        data["integer"] = round(data["weight"] * 10**6)
    expected = nx.betweenness_centrality(G, weight="integer", **THEIRS)
    assert_values(nx.betweenness_centrality(G, weight="weight", **OURS), expected)


def test_a_real_mesh_matches_igraph(real_graph):
    pytest.importorskip("igraph")
    G = real_graph("koala_length")
    graph, weights = peers.igraph_of(peers.Arcs(G, "weight"))
    found = nx.betweenness_centrality_subset(G, list(G)[::2000], G, weight="weight", **OURS)
    expected = graph.betweenness(weights=weights, sources=range(0, len(G), 2000))
    np.testing.assert_allclose(list(found.values()), expected, 1e-9)


@pytest.mark.parametrize(("weights", "is_served"), [([0.1, 0.2, 0.3], False), ([1, 2.0, 3], True)])
def test_loaded_kernels_take_over_only_where_the_values_are_the_same(weights, is_served, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    rng = random.Random(0)
    G = weighted(nx.grid_2d_graph(10, 10), nx.Graph, weights, rng)
    nx.betweenness_centrality(G, weight="weight", **OURS)
    assert work_estimates.kernels_in_use()
    caplog.clear()
    with nx.config.backend_priority(algos=["planar_emulator"]):
        found = nx.betweenness_centrality(G, weight="weight")
    assert bool(methods_used(caplog)) == is_served
    assert_values(found, nx.betweenness_centrality(G, weight="weight", **THEIRS))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 10, 49])
def test_samples_are_those_of_networkx(kind, k, method):
    G = weighted(shapes.delaunay(49, random.Random(0)), kind, [1, 2], random.Random(0))
    for function, options in [*((f, {}) for f in WHOLE), (WHOLE[0], {"endpoints": True})]:
        for make in random.Random, np.random.default_rng, np.random.RandomState:
            seeds = make(5), make(5)
            found, expected = (
                function(G, k, k == 10, "weight", seed=seed, **options, **backend)
                for seed, backend in zip(seeds, (OURS, THEIRS), strict=True)
            )
            assert_values(found, expected)
            assert seeds[0].random() == seeds[1].random()


SEEDS = {
    "int": lambda: 5,
    "None": lambda: random.seed(5),
    "the module random": lambda: random.seed(5) or random,
    "the module numpy.random": lambda: np.random.seed(5) or np.random,  # noqa: NPY002
    "Generator": lambda: np.random.default_rng(5),
    "RandomState": lambda: np.random.RandomState(5),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_every_kind_of_seed_gives_the_outcome_of_networkx(kind, seed):
    def outcome(function, G, backend):
        try:
            return function(G, np.int64(4), seed=SEEDS[seed](), **backend)
        except (KeyError, ValueError) as error:  # a RandomState turns the nodes into an array
            return type(error), str(error)

    for nodes in range(9), "abcdefghi", [(0, y) for y in range(9)], [*range(8), "a"]:
        G = nx.path_graph(nodes, kind)
        for function in WHOLE:
            expected = outcome(function, G, THEIRS)
            assert outcome(function, G, OURS) == pytest.approx(expected)


def new_signature(rescale):
    return lambda values, scale: values


@pytest.mark.parametrize("change", [new_signature, None])
def test_declines_if_the_private_scaling_of_networkx_changes(change, monkeypatch):
    module = importlib.import_module("networkx.algorithms.centrality.betweenness")
    G = nx.path_graph(9)
    assert_same(nx.betweenness_centrality, G, 3, seed=1)
    if change is None:
        monkeypatch.delattr(module, "_rescale")
    else:
        monkeypatch.setattr(module, "_rescale", change(module._rescale))
    with pytest.raises(NotImplementedError) as declined:
        nx.betweenness_centrality(G, 3, seed=1, **OURS)
    assert "scales betweenness" in str(declined.value.__cause__)


def test_more_paths_than_a_float_can_count(method, caplog):
    count = 1100  # a chain of diamonds, with the joints 0, 3, 6, ...
    G = nx.DiGraph(
        (3 * i + a, 3 * i + b) for i in range(count) for a, b in [(0, 1), (0, 2), (1, 3), (2, 3)]
    )
    last = 3 * count
    expected = {
        v: (v - v % 3 + 1) * (last - v + v % 3 - 2) / 2 if v % 3 else v * (last - v) for v in G
    }
    assert_values(nx.betweenness_centrality(G, normalized=False, **OURS), expected)
    assert ("1e308" in caplog.text) == (method == "elimination")


def test_threads_do_not_change_a_bit(method):
    rng, found = random.Random(0), []
    G = shapes.with_lengths(shapes.delaunay(700, rng), rng)
    nx.set_edge_attributes(G, {edge: rng.choice([0.1, 0.2, 0.3]) for edge in G.edges}, "weight")
    for n_jobs in 1, 3:
        with nx.config.backends.planar_emulator(n_jobs=n_jobs):
            found.append(nx.edge_betweenness_centrality(G, weight="weight", **OURS))
    assert found[0] == found[1]


def test_odd_graphs_and_arguments(method):
    for G in (
        nx.Graph(),
        nx.empty_graph(1),
        nx.path_graph(2),
        nx.grid_2d_graph(6, 6).subgraph([(0, y) for y in range(5)]),
    ):
        for function in WHOLE:
            assert_same(function, G, weight="absent")
        for function in SUBSET:
            assert_same(function, G, [], None)
            assert_same(function, G, G, [])
    G = nx.path_graph(4)
    for backend in OURS, THEIRS:
        with pytest.raises(KeyError, match="9"):
            nx.betweenness_centrality_subset(G, iter([0, 9]), G, **backend)
        with pytest.raises(ValueError, match="larger than population"):
            nx.betweenness_centrality(G, 5, **backend)
    with pytest.raises(NotImplementedError) as declined:
        nx.betweenness_centrality_subset(G, G, iter(G), **OURS)
    assert "iterator" in str(declined.value.__cause__)


def test_a_declined_call_leaves_the_seed_to_networkx():
    G = nx.path_graph(400)
    G[0][1]["weight"] = math.inf
    with nx.config.backend_priority(algos=["planar_emulator"]):
        found = nx.betweenness_centrality(G, 300, weight="weight", seed=random.Random(1))
    assert found == nx.betweenness_centrality(G, 300, weight="weight", seed=1, **THEIRS)
