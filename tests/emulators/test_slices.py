import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators import methods as emulators
from nx_planar_emulator._emulators.clique import clique_links
from nx_planar_emulator._emulators.slices import theorem
from nx_planar_emulator._emulators.slices.components import component_tree
from nx_planar_emulator._emulators.slices.theorem import build_slices
from nx_planar_emulator._engines.network import Network, Topology
from nx_planar_emulator._inputs.adapter import Needs
from nx_planar_emulator._inputs.graphs import graph_input
from nx_planar_emulator._planar.pieces import copy_components
from nx_planar_emulator._planar.plane import trace_faces
from nx_planar_emulator._runtime.workers import Workers

from ..support import assert_emulates, assert_emulates_by_scipy, each_family, instances

#: The graph attribute that counts the arcs of each type.
ARC_TYPES = {
    "arcs_1": "1",
    "arcs_2A_i": "2A(i)",
    "arcs_2A_ii": "2A(ii)",
    "arcs_2A_iii_A": "2A(iii)A",
    "arcs_2A_iii_B": "2A(iii)B",
    "arcs_2B": "2B",
    "arcs_2C": "2C",
}


def arcs_by_type(G, terminals, width):
    """Build an emulator, check that it is exact, and return its number of arcs of each type."""
    H = nxp.planar_distance_emulator(G, terminals, method="slices", width=width, n_jobs=1)
    assert_emulates(H, G, terminals)
    assert H.graph["method"] == "slices"
    assert width in (None, H.graph["width"])
    counts = Counter({name: H.graph[name] for name in ARC_TYPES})
    assert counts.total() == H.number_of_edges()
    types = Counter(arc_type for *_, arc_type in H.edges(data="type"))
    assert counts == Counter({name: types[arc_type] for name, arc_type in ARC_TYPES.items()})
    return counts


@pytest.mark.bounds
@each_family
def test_exact_at_every_width(family):
    for seed, (G, terminals) in enumerate(instances(family, 20)):
        arcs_by_type(G, terminals[:30], [1, 2, 3, 6, None][seed % 5])


def rosettes(rng):
    """Several triangulations in a ring of faces: sibling holes, all light but one."""
    G, anchors = nx.Graph(), []
    for number in range(rng.randint(2, 4)):
        part = nx.triangular_lattice_graph(rng.randint(3, 7), rng.randint(5, 12))
        G.update(nx.relabel_nodes(part, {cell: (number, *cell) for cell in part}))
        anchors.append((number, 0, 0))
    nx.add_path(G, anchors)
    return G


@pytest.mark.bounds
def test_clusters_and_nested_cycles_reach_every_arc_type():
    seen = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        G = shapes.nested_cycles(150, rng) if seed % 2 else rosettes(rng)
        terminals = [t for k in (12, 3, 1) for t in shapes.clustered(G, k, rng)]
        seen += arcs_by_type(G, terminals, 1 + seed // 2 % 3)
    assert set(seen) == set(ARC_TYPES)


def shortcut_outside_a_hole():
    G = nx.cycle_graph("abc")
    nx.add_cycle(G, range(6))
    nx.add_cycle(G, range(10, 19))
    G.add_edges_from([("a", 0), ("a", 3), ("s", 0), ("t", 3), ("b", 10)])
    return G, 4


def shortcut_through_a_light_hole():
    G = nx.cycle_graph(8)
    nx.add_cycle(G, "wxyz")
    nx.add_cycle(G, range(10, 15))
    G.add_edges_from([("s", 0), ("t", 4), (0, "w"), (4, "y"), ("w", "y"), (2, 10)])
    return G, 5


def thin_ring_round_the_heavy_hole():
    return nx.relabel_nodes(nx.grid_2d_graph(4, 12, (False, True)), {(0, 0): "s", (1, 6): "t"}), 7


@pytest.mark.parametrize(
    ("G", "distance"),
    [
        shortcut_outside_a_hole(),
        shortcut_through_a_light_hole(),
        thin_ring_round_the_heavy_hole(),
        (nx.Graph(["st"]), 1),
        (nx.Graph(["sa", "ab", "at"]), 2),
        (nx.Graph(["sa", "ax", "xs", "xb", "bt", "tx"]), 2),
    ],
    ids=["hole to itself", "light hole", "thin ring", "one edge", "tree", "bowtie"],
)
def test_counterexamples_to_the_published_text(G, distance):
    rng = random.Random(0)
    for seed in range(24):  # the order of the edges decides the embedding
        shuffled = nx.Graph(rng.sample(list(G.edges), G.number_of_edges()))
        H = nxp.planar_distance_emulator(shuffled, ["s", "t"], method="slices", width=1 + seed % 3)
        assert nx.dijkstra_path_length(H, "s", "t") == distance
        assert nx.dijkstra_path_length(H, "t", "s") == distance


@each_family
@pytest.mark.parametrize("width", [1, 2, 5])
def test_boundaries_are_short_simple_cycles_and_separators_are_small(family, width):
    rng = random.Random(width)
    G = family(1500, rng)
    indexed = graph_input(G, Needs())
    plane = indexed.topology.plane

    piece = copy_components(plane).piece(0).plane
    tree = component_tree(piece, trace_faces(piece), width)
    inward = np.flatnonzero(tree.of_dart > tree.of_dart[piece.twin])
    assert len(inward) <= len(piece.head) / 2 / width
    for component in set(tree.of_dart[inward]):
        darts = inward[tree.of_dart[inward] == component]
        cycle = nx.Graph(zip(piece.head[darts], piece.head[piece.twin[darts]], strict=True))
        assert nx.is_connected(cycle)
        assert {degree for _, degree in cycle.degree} == {2}

    terminals = np.unique(
        indexed.vertices(shapes.clustered(G, 30, rng) + shapes.scattered(G, 30, rng))
    )
    visits = build_slices(plane, terminals, width, Workers()).visits
    separators = [visit.separator for visit in visits if visit.separator is not None]
    assert all(len(separator) <= 2 * width + 2 for separator in separators)
    deepest = max(visit.depth for visit in visits)
    assert deepest <= math.log2(len(terminals)) * math.log2(len(G)) / 2


@pytest.mark.parametrize("family", [shapes.grid, shapes.delaunay])
def test_size_at_the_default_width(family):
    rng = random.Random(0)
    G = family(10_000, rng)
    terminals = shapes.scattered(G, 400, rng)
    H = nxp.planar_distance_emulator(G, terminals, method="slices")
    assert H.graph["width"] == 60
    assert H.number_of_edges() <= 150 * math.sqrt(400 * 10_000)
    assert_emulates_by_scipy(H, G, terminals, sample=20)


def test_auto_falls_back_on_slices_when_routing_does_badly(set_constants, monkeypatch):
    G = nx.grid_2d_graph(40, 40)
    terminals = list(G)[::53]
    set_constants(ROUTED_VERTICES_PER_TERMINAL=1)
    tried, slices = [], emulators.build_slices
    monkeypatch.setattr(emulators, "build_slices", lambda *args: tried.append(1) or slices(*args))
    assert nxp.planar_distance_emulator(G, terminals).graph["method"] == "routed"
    assert not tried

    set_constants(SLICES_FLOOR=0)
    assert nxp.planar_distance_emulator(G, terminals).graph["method"] == "routed"
    assert tried

    # With 60 terminals on a line, a routing that gave up would return the clique: 3,540 arcs.
    G, terminals = nx.path_graph(2000), range(0, 1800, 30)
    set_constants(OPEN_GRID_SHARE=0, SLICES_FLOOR=8)
    monkeypatch.setattr(
        emulators,
        "routed_edges",
        lambda plane, terminals, _, workers: clique_links(
            Network(Topology(plane.graph)), terminals, workers
        ),
    )
    H = nxp.planar_distance_emulator(G, terminals)
    assert H.graph["method"] == "slices"
    assert_emulates(H, G, terminals)


@pytest.mark.parametrize(
    "options", [{"method": "slices", "width": 0}, {"method": "slices", "width": 1.5}, {"width": 2}]
)
def test_bad_width_is_refused(options):
    with pytest.raises(ValueError, match="width"):
        nxp.planar_distance_emulator(nx.path_graph(3), [0, 2], **options)


def test_enormous_width_is_one_slice():
    G = nx.grid_2d_graph(9, 9)
    assert arcs_by_type(G, list(G)[::7], 10**30)["arcs_1"] == 0


@pytest.mark.parametrize(("leaves", "kind"), [("", "arcs_2B"), ("ijklmn", "arcs_2A_iii_A")])
def test_path_that_leaves_a_light_hole_and_comes_back(leaves, kind):
    """The terminals s and t hang inside a hexagon, whose opposite corners a joins from outside.

    With more terminals inside, as leaves of s, no cut is balanced and the hole is disposable.
    """
    rotations = {
        **{v: [(v + 1) % 6, (v - 1) % 6] for v in range(6)},
        **{v: [10 + (v - 9) % 9, 10 + (v - 11) % 9] for v in range(10, 19)},
        **{v: [v - 1, v + 1] for v in [*range(21, 39), *range(41, 59)]},
        **{0: [5, "a", 1, "s"], 3: [4, "t", 2, "a"], 10: [18, "b", 11, "u"]},
        **{20: ["c", 21], 39: [38, "b"], 40: ["c", 41], 59: [58], "t": [3]},
        **{"a": ["c", 3, 0, "b"], "b": [39, "a", 10], "c": [20, "a", 40]},
        **{"s": [0, *leaves], **{leaf: ["s"] for leaf in leaves}},
        **{"u": [10, *range(60, 80)], **{v: ["u"] for v in range(60, 80)}},  # the heavy hole
    }
    embedding = nx.PlanarEmbedding()
    embedding.set_data(rotations)
    G = nx.Graph(list(embedding.edges))
    terminals = [*"stu", *leaves] + [45] * bool(leaves)
    H = nxp.planar_distance_emulator(G, terminals, embedding=embedding, method="slices", width=2)
    assert H.graph[kind] > 0
    assert_emulates(H, G, terminals)


def test_heavy_holes_keep_the_work_linear(monkeypatch):
    darts = []
    whole_slice = theorem.whole_slice

    def counted(*args):
        region = whole_slice(*args)
        darts.append(len(region.plane.head))
        return region

    monkeypatch.setattr(theorem, "whole_slice", counted)
    G = shapes.nested_triangles(900, None)
    arcs_by_type(G, list(G)[::31], 2)
    assert len(darts) > 30
    assert sum(darts) < 3 * 2 * G.number_of_edges()
