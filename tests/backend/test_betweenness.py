"""Betweenness by both methods, against NetworkX."""

import logging
import math
import random

import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes
from nx_planar_emulator._queries import betweenness

from ..support import each_graph

OURS, THEIRS = {"backend": "planar_emulator"}, {"backend": "networkx"}
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
WHOLE = [nx.betweenness_centrality, nx.edge_betweenness_centrality]
SUBSET = [nx.betweenness_centrality_subset, nx.edge_betweenness_centrality_subset]


@pytest.fixture(params=["elimination", "search"])
def method(request, scaled_down, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    monkeypatch.setattr(betweenness, "COUNTING", 1e9 if request.param == "elimination" else 0)
    return request.param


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
        assert_every_function(G, "weight", rng)
        assert_same(rng.choice(WHOLE), G)
    assert ("'elimination'" in caplog.text) == (method == "elimination")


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
def test_floats_tie_as_the_integers_do(kind, method):
    rng = random.Random(0)
    G = weighted(shapes.kings_grid(150, rng), kind, [1, 2, 3, 7], rng)
    for *_, data in G.edges(data=True):
        data["km"] = data["weight"] / 10
    for function in WHOLE:
        expected = function(G, weight="weight", **THEIRS)
        assert_values(function(G, weight="km", **OURS), expected)
        assert function(G, weight="km", **THEIRS) != pytest.approx(expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("k", [1, 10, 49])
def test_samples_are_those_of_networkx(kind, k, method):
    G = weighted(shapes.grid(49, None), kind, [1, 2], random.Random(0))
    for function, options in [*((f, {}) for f in WHOLE), (WHOLE[0], {"endpoints": True})]:
        for make in random.Random, np.random.default_rng:
            seeds = make(5), make(5)
            found, expected = (
                function(G, k, k == 10, "weight", seed=seed, **options, **backend)
                for seed, backend in zip(seeds, (OURS, THEIRS), strict=True)
            )
            assert_values(found, expected)
            assert seeds[0].random() == seeds[1].random()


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
