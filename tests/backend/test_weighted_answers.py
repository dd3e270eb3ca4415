"""The served functions with weights and directions, against NetworkX."""

import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from benchmarks import shapes

from .comparing import assert_same

# These must be NetworkX's to the last bit.
EXACT = [
    "all_pairs_dijkstra_path_length",
    "shortest_path_length",
    "center",
    "periphery",
    "barycenter",
]
SUMS = [
    name
    for name in """
        eccentricity diameter radius harmonic_diameter wiener_index schultz_index gutman_index
        hyper_wiener_index average_shortest_path_length floyd_warshall_numpy
    """.split()  # noqa: SIM905
    if hasattr(nx, name)
]
WEIGHTS = {
    "ints": [0, 1, 2, 2**33],
    "ties": [0.1, 0.2, 0.3],
    "equal": [0.1],
    "zeros": [0.0, 0.0, 2**0.5],
    "whole": [1.0, 2.0],
    "mixed": [1, 1.0, 2, 0.1, True],
    "mixed ones": [1, 1.0],
    "numpy floats": [np.float64(0.1), np.float64(0.7)],
    "numpy ints": [np.int64(1), np.int64(5)],
}
each_weight = pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
each_kind = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])


def weighted(plain, kind, weights, rng, dropped=0.0):
    G = kind(plain)
    G.add_edges_from([*rng.sample(list(G.edges()), 4), (next(iter(G)),) * 2])
    G.remove_edges_from([edge for edge in G.edges if rng.random() < dropped])
    nx.set_edge_attributes(G, {edge: rng.choice(weights) for edge in G.edges}, "km")
    return G


@pytest.mark.bounds
@each_weight
@each_kind
def test_every_function(kind, weights, scaled_down):
    rng = random.Random(0)
    for plain, dropped in [
        (shapes.grid(36, rng), 0),
        (nx.cycle_graph(21), 0),
        (shapes.delaunay(40, rng), 0.1),
        (shapes.kings_grid(25, rng), 0.7),
    ]:
        G = weighted(plain, kind, weights, rng, dropped)
        rounded, nodes = not isinstance(weights[0], int | np.int64) or 0.1 in weights, list(G)
        for name in EXACT:
            assert_same(name, G, weight="km")
        for name in SUMS:
            assert_same(name, G, rounded=rounded or "hyper" in name, weight="km")
        assert_same("closeness_centrality", G, rounded=True, distance="km")
        assert_same("closeness_centrality", G, rounded=True, distance="km", u=nodes[3])
        assert_same("eccentricity", G, rounded=rounded, weight="km", v=nodes[:2])
        assert_same("average_shortest_path_length", G, weight="km", method="unweighted")
        for sides in [{}, {"nbunch": nodes[:5]}, {"sources": nodes[:5]}]:
            assert_same("harmonic_centrality", G, distance="km", **sides)
        for cutoff in [-1, 0, 0.3, Fraction(3, 10), 2, 10**40]:
            assert_same("all_pairs_dijkstra_path_length", G, weight="km", cutoff=cutoff)
        for source, target in [(nodes[2], None), (None, nodes[2]), (nodes[2], nodes[-1])]:
            assert_same("shortest_path_length", G, source=source, target=target, weight="km")


@pytest.mark.parametrize("name", ["diameter", "radius", "center", "periphery"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_bounds_with_integers(name, kind):
    rng = random.Random(0)
    G = weighted(shapes.delaunay(200, rng), kind, range(1, 9), rng)
    assert_same(name, G, weight="km", usebounds=True)
    assert_same(name, G, weight="no edge has this")


@pytest.mark.parametrize("name", ["diameter", "radius", "center", "periphery"])
@pytest.mark.parametrize("zero", [0, 0.0, np.float64(0), np.int64(0)], ids=repr)
def test_bounds_where_every_distance_is_zero(name, zero):
    for G in nx.path_graph(1), nx.path_graph(2), nx.path_graph(5), nx.star_graph([4, 3, 2, 1]):
        nx.set_edge_attributes(G, zero, "km")
        assert_same(name, G, weight="km", usebounds=True)


@each_weight
@each_kind
def test_tour_is_networkx_own(kind, weights):
    rng = random.Random(1)
    G = weighted(shapes.grid(64, rng), kind, weights, rng)
    stops, solvers = shapes.scattered(G, 7, rng), nx.approximation
    annealing = {"method": solvers.simulated_annealing_tsp, "init_cycle": "greedy", "seed": 1}
    for options in [
        {} if not G.is_directed() else {"method": solvers.greedy_tsp},
        {"method": solvers.greedy_tsp, "cycle": False},
        {**annealing, "N_inner": 5},
    ]:
        assert_same("traveling_salesman_problem", G, weight="km", nodes=stops, **options)


def test_other_tours():
    name, G = "traveling_salesman_problem", nx.grid_2d_graph(4, 4)
    assert_same(name, G)
    assert_same(name, nx.cycle_graph(6, nx.DiGraph), nodes=[0, 2, 4], seed=1)
    assert_same(name, nx.path_graph(4, nx.DiGraph), nodes=[0, 1])
    G.add_node("island")
    for stops in [
        [(0, 0), (3, 3)],
        [(0, 0), (1, 2), (0, 0), (3, 1)],
        [(0, 0), "island"],
        [(0, 0), 9],
    ]:
        assert_same(name, G, nodes=stops, cycle=False)


@pytest.mark.parametrize(
    ("weight", "reason"),
    [
        (-1, "must not be negative"),
        (math.nan, "no number"),
        (None, "no number"),
        (math.inf, "infinite"),
        (1e308, "too large for a float"),
        (2**60, "too large to add up"),
        (Fraction(1, 3), "type Fraction"),
        (np.float32(1.5), "type float32"),
    ],
)
@pytest.mark.parametrize("name", ["diameter", "all_pairs_dijkstra_path_length", "wiener_index"])
def test_what_cannot_be_matched_is_declined_with_its_reason(name, weight, reason):
    G = nx.cycle_graph(5, nx.DiGraph)
    G[1][2]["weight"] = weight
    with pytest.raises(NotImplementedError) as caught:
        getattr(nx, name)(G, weight="weight", backend="planar_emulator")
    assert reason in str(caught.value.__cause__)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", ["harmonic_diameter", "floyd_warshall_numpy", "eccentricity"])
def test_undirected_view_with_two_weights_for_an_edge_is_declined(name, kind):
    D = kind(nx.path_graph(9))
    nx.set_edge_attributes(D, {arc: 1 if arc[0] < arc[1] else 5 for arc in D.edges}, "weight")
    with pytest.raises(NotImplementedError) as caught:
        getattr(nx, name)(D.to_undirected(as_view=True), weight="weight", backend="planar_emulator")
    assert "differs between the two directions" in str(caught.value.__cause__)


@each_kind
@pytest.mark.parametrize("seed", range(4))
def test_extreme_eccentricities_are_the_diameter_and_the_radius(kind, seed, scaled_down):
    G = shapes.with_lengths(kind(nx.grid_2d_graph(12, 12)), random.Random(seed))
    ours = {"weight": "weight", "backend": "planar_emulator"}
    found, expected = nx.eccentricity(G, **ours), nx.eccentricity(G, weight="weight")
    for pick, value, nodes in [(max, nx.diameter, nx.periphery), (min, nx.radius, nx.center)]:
        assert pick(found.values()) == value(G, **ours) == pick(expected.values())
        assert [v for v in G if found[v] == value(G, **ours)] == nodes(G, e=expected)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("family", [shapes.delaunay, shapes.kings_grid])
def test_planarity_of_directed_graphs(kind, family):
    rng = random.Random(0)
    G = weighted(family(40, rng), kind, [1], rng, dropped=0.3)
    assert_same("is_planar", G)
    assert_same("check_planarity", G)
