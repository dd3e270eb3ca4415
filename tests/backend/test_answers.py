"""Every served function gives what NetworkX gives: values, types, order and exceptions."""

import math
import random

import networkx as nx
import pytest

from benchmarks import shapes

from ..support import each_family, instances
from .comparing import assert_same

PLAIN = [
    name
    for name in """
        all_pairs_shortest_path_length all_pairs_dijkstra_path_length shortest_path_length
        eccentricity diameter radius center periphery barycenter closeness_centrality
        harmonic_centrality harmonic_diameter wiener_index schultz_index gutman_index
        hyper_wiener_index average_shortest_path_length global_efficiency floyd_warshall_numpy
        is_planar check_planarity
    """.split()  # noqa: SIM905
    if hasattr(nx, name)
]


@pytest.mark.bounds
@each_family
def test_families(family, scaled_down):
    for G, _ in instances(family, 2, largest=70):
        for name in PLAIN:
            assert_same(name, G)


@pytest.mark.parametrize(
    "G",
    [
        nx.Graph(),
        nx.empty_graph(1),
        nx.empty_graph(3),
        nx.path_graph([3, 1, 2, 0]),
        nx.Graph([(0, 0), (0, 1), (1, "a"), ("a", "a")]),
        nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 2), (2, 3), (3, 0)]),
        nx.cycle_graph(31),
        nx.empty_graph(1, nx.DiGraph),
        nx.path_graph(4, nx.DiGraph),
        nx.MultiDiGraph([(0, 1), (0, 1), (1, 2), (2, 2), (2, 0), (2, 3), (3, 2)]),
        nx.petersen_graph(),
        nx.gnm_random_graph(60, 70, seed=1),
        nx.grid_2d_graph(6, 6).subgraph([(x, y) for x in range(4) for y in range(4)]),
        nx.check_planarity(nx.wheel_graph(6))[1],
    ],
    ids=str,
)
@pytest.mark.parametrize("name", PLAIN)
def test_odd_graphs(name, G, scaled_down):
    if isinstance(G, nx.PlanarEmbedding) and name == "floyd_warshall_numpy":
        G = nx.Graph(G)
    assert_same(name, G)


@pytest.mark.parametrize("family", [shapes.holed_grid, shapes.delaunay])
def test_arguments(family, scaled_down):
    G = family(64, random.Random(3))
    nodes = list(G)
    for cutoff in [-1, 0, 1, 2.5, math.inf, 10**400, -(10**400)]:
        assert_same("all_pairs_shortest_path_length", G, cutoff=cutoff)
        assert_same("all_pairs_dijkstra_path_length", G, cutoff=cutoff)
    for some in [nodes[3], nodes[9:2:-1], [], [nodes[0], "absent", nodes[0]], nodes[5:], 1.5]:
        assert_same("eccentricity", G, v=some)
        assert_same("harmonic_centrality", G, nbunch=some)
        assert_same("harmonic_centrality", G, sources=some, nbunch=nodes[::2])
    for node in [nodes[0], nodes[-1], "absent"]:
        assert_same("closeness_centrality", G, u=node, wf_improved=False)
        assert_same("shortest_path_length", G, source=node)
        assert_same("shortest_path_length", G, target=node)
        assert_same("shortest_path_length", G, source=nodes[7], target=node)
    for name in ["diameter", "radius", "center", "periphery"]:
        assert_same(name, G, usebounds=True)
    for nodelist in [nodes[::-1], nodes[1:], ["absent", *nodes[1:]]]:
        assert_same("floyd_warshall_numpy", G, nodelist=nodelist)
    for method in ["floyd-warshall", "nonsense"]:
        assert_same("average_shortest_path_length", G, method=method)
        assert_same("shortest_path_length", G, method=method)


@pytest.mark.parametrize("one", [1, 1.0])
def test_weights_of_one(one):
    G = nx.grid_2d_graph(4, 5)
    nx.set_edge_attributes(G, one, "weight")
    assert_same("all_pairs_dijkstra_path_length", G)
    assert_same("floyd_warshall_numpy", G)
    assert_same("closeness_centrality", G, distance="weight")
    for name in ["wiener_index", "average_shortest_path_length", "center", "barycenter"]:
        assert_same(name, G, weight="weight")


def test_counterexample():
    planar, obstruction = nx.check_planarity(nx.complete_graph(6), True, backend="planar_emulator")
    assert not planar
    assert not nx.is_planar(obstruction, backend="networkx")


def test_sums_past_16_bits_at_default_thresholds():
    n = 20_000
    assert nx.wiener_index(nx.path_graph(n), backend="planar_emulator") == (n**3 - n) // 6
    assert nx.diameter(nx.cycle_graph(3001), backend="planar_emulator") == 1500


class Backwards(nx.Graph):
    def __iter__(self):
        return reversed(self._node)


@pytest.mark.parametrize("name", PLAIN)
def test_subclass_that_iterates_in_its_own_order(name):
    G = Backwards(nx.lollipop_graph(4, 4))
    assert_same(name, G)
    if name in ("center", "periphery"):
        assert_same(name, G, usebounds=True)


@pytest.mark.parametrize("view", [False, True])
@pytest.mark.parametrize("name", PLAIN[:3])
def test_open_generator_follows_changes(name, view):
    def rows(backend):
        G = nx.cycle_graph(9)
        generator = getattr(nx, name)(G.subgraph(G) if view else G, backend=backend)
        G[0][1]["weight"] = 1 + 4 * view
        first = next(generator)
        G.remove_edge(3, 4)
        return [first, *generator]

    assert rows("planar_emulator") == rows("networkx")
