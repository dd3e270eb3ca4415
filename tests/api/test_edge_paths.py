"""An emulator leads back to its graph: by the weight's name, edge paths, sums and attributes."""

import io
import itertools
import math
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators import unpacking

from ..support import dijkstra, run_python, weighted_instances

emulator = nxp.planar_distance_emulator
FAMILIES = [shapes.holed_grid, shapes.kings_grid, shapes.wheel, shapes.regular]


def add_tolls(G):
    rng = random.Random(0)
    for *_, data in G.edges(data=True):
        data["toll"] = rng.randint(-5, 20)


def assert_leads_back(H, G, weight):
    """Each arc's edges are a walk of G from its tail to its head, with its length and its toll."""
    for tail, head, arc in H.edges(data=True):
        edges = arc["edge_path"]
        assert [tail, *(edge[1] for edge in edges)] == [*(edge[0] for edge in edges), head]
        length = sum(G.edges[edge].get(weight, 1) for edge in edges)
        assert math.isclose(length, arc["weight"], rel_tol=1e-11)
        assert arc["toll"] == sum(G.edges[edge]["toll"] for edge in edges)
        assert type(arc["toll"]) is int


def assert_keeps_distances(H, G, terminals, weight):
    for source in terminals[:4]:
        expected = dijkstra(G, source, weight)
        found = dijkstra(H, source)
        for target in terminals:
            assert math.isclose(found.get(target, -1), expected.get(target, -1), rel_tol=1e-11)


@pytest.fixture(params=[0, 6, 10**4], ids=["oracle", "both", "searches"])
def each_way_to_find_paths(request, monkeypatch):
    monkeypatch.setattr(unpacking, "affordable_search", lambda network, pairs: request.param)


@pytest.mark.bounds
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_arcs_lead_back_with_lengths(family, scaled_down, each_way_to_find_paths):
    methods = itertools.cycle(["auto", "contracted", "clique"])
    for (G, terminals), method in zip(weighted_instances(family, 100), methods, strict=False):
        add_tolls(G)
        plain = emulator(G, terminals, weight="weight", method=method)
        H = emulator(G, terminals, weight="weight", method=method, carry="toll", edge_paths=True)
        assert list(H.edges) == list(plain.edges)
        assert_leads_back(H, G, "weight")
        assert_keeps_distances(H, G, terminals, "weight")


@pytest.mark.parametrize("method", ["auto", "routed", "contracted", "clique"])
@pytest.mark.parametrize("graph_class", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_arcs_lead_back_without_lengths(method, graph_class):
    if method == "routed" and graph_class().is_directed():
        pytest.skip("routing needs an undirected graph")
    rng = random.Random(0)
    G = graph_class(shapes.holed_grid(500, rng))
    add_tolls(G)
    terminals = shapes.scattered(G, 40, rng)
    H = emulator(G, terminals, method=method, carry=["toll"], edge_paths=True)
    assert list(H.edges) == list(emulator(G, terminals, method=method).edges)
    assert_leads_back(H, G, None)
    assert_keeps_distances(H, G, terminals, None)


def test_a_route_in_the_emulator_expands_to_a_shortest_route():
    rng = random.Random(0)
    G = shapes.with_lengths(shapes.kings_grid(900, rng), rng)
    terminals = shapes.scattered(G, 60, rng)
    H = emulator(G, terminals, weight="weight", edge_paths=True)
    for source, target in itertools.pairwise(terminals):
        arcs = itertools.pairwise(nx.dijkstra_path(H, source, target))
        route = [source, *(v for arc in arcs for _, v in H.edges[arc]["edge_path"])]
        expected = nx.dijkstra_path_length(G, source, target)
        assert nx.path_weight(G, route, "weight") == pytest.approx(expected)


@pytest.fixture
def streets():
    G = nx.MultiDiGraph(crs="epsg:4326", method="survey", k="kept by the user")
    G.add_edge("a", "b", key="slow", time=9.0, length=10.0)
    G.add_edge("a", "b", key="fast", time=1.5, length=30.0)
    G.add_edge("b", "c", key=0, time=0.0, length=2.5)
    G.add_node("a", x=1.0, y=2.0, terminal=False, shape=object())
    return G


def test_the_arc_of_a_street_graph(streets):
    H = emulator(streets, "ac", weight="time", carry=["length", "time"], edge_paths=True)
    edges = [("a", "b", "fast"), ("b", "c", 0)]
    assert H.edges["a", "c"] == {"weight": 1.5, "time": 1.5, "length": 32.5, "edge_path": edges}
    assert edges == nxp.DistanceOracle(streets, weight="time").edge_path("a", "c")
    carrying = emulator(streets, "ac", weight="time", carry=["length"])
    assert carrying.edges["a", "c"] == {"weight": 1.5, "time": 1.5, "length": 32.5}


def test_the_weight_keeps_its_name_and_the_emulator_still_saves(streets):
    H = emulator(streets, "ac", weight="time")
    assert nx.shortest_path_length(H, "a", "c", weight="time") == 1.5
    nx.write_graphml(H, io.BytesIO())
    by_function = emulator(streets, "ac", weight=lambda u, v, edges: 2)
    assert by_function.edges["a", "c"] == {"weight": 4}


def test_data_is_copied_and_our_names_win(streets):
    H = emulator(streets, "ac", weight="time", data=True)
    assert (H.graph["crs"], H.graph["method"], H.graph["k"]) == ("epsg:4326", "contracted", 2)
    assert (H.nodes["a"]["x"], H.nodes["a"]["terminal"]) == (1.0, True)
    assert streets.nodes["a"]["terminal"] is False

    star = nx.star_graph(5)
    star.nodes[0].update(terminal=True, name="centre")
    assert emulator(star, range(1, 6), data=True).nodes[0] == {"name": "centre"}
    grid = nx.grid_2d_graph(12, 12)
    nx.set_node_attributes(grid, 7, "height")
    sliced = emulator(grid, [(0, 0), (6, 6), (9, 2)], method="slices", width=2, data=True)
    assert all(height == (7 if node in grid else None) for node, height in sliced.nodes("height"))


def test_input_as_users_hold_it(streets):
    options = {"weight": "time", "edge_paths": np.True_, "data": True}
    expected = emulator(streets, ["a", "c"], carry=["length"], **options)
    for G, terminals, carry in [
        (streets.subgraph("abc"), pd.Series(["c", "a"]), pd.Index(["length"])),
        (streets, iter("ac"), iter(["length"])),
    ]:
        assert nx.utils.graphs_equal(emulator(G, terminals, carry=carry, **options), expected)
    assert len(emulator(streets, [], carry=["length"], **options)) == 0

    A = nx.to_scipy_sparse_array(nx.path_graph(3, nx.DiGraph))
    H = emulator(A, [0, 2], weight="weight", directed=False, edge_paths=True, data=True)
    assert H.edges[2, 0]["edge_path"] == [(2, 1), (1, 0)]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "slices", "edge_paths": True}, nx.NetworkXNotImplemented, "adds nodes"),
        ({"method": "slices", "carry": ["toll"]}, nx.NetworkXNotImplemented, "adds nodes"),
        ({"carry": ["weight"]}, ValueError, "name 'weight'"),
        ({"carry": ["edge_path"]}, ValueError, "name 'edge_path'"),
        ({"weight": "edge_path", "edge_paths": True}, ValueError, "name 'edge_path'"),
        ({"carry": ["missing"]}, nx.NetworkXError, "no 'missing'"),
        ({"carry": ["huge"]}, nx.NetworkXError, r"'huge'.*2\*\*53"),
        ({"data": "x"}, TypeError, "data must be True or False"),
    ],
)
def test_options_that_cannot_be_met(options, error, message):
    G = nx.Graph()
    nx.add_path(G, range(3), toll=1, weight=2, edge_path=3, huge=2**60 + 1)
    G.edges[1, 2]["huge"] = -(2**60)
    with pytest.raises(error, match=message):
        emulator(G, [0, 2], **options)


def test_auto_does_not_try_slices_for_edge_paths(set_constants, monkeypatch):
    set_constants(SLICES_FLOOR=0)
    monkeypatch.setattr("nx_planar_emulator._emulators.methods._smaller", lambda best, other: other)
    G = nx.grid_2d_graph(9, 9)
    terminals = list(G)[::7]
    assert emulator(G, terminals).graph["method"] == "slices"
    assert emulator(G, terminals, edge_paths=True).graph["method"] != "slices"


def test_results_depend_on_neither_threads_nor_hash_seed():
    code = """
        import networkx as nx, nx_planar_emulator as nxp, os
        G = nx.relabel_nodes(nx.grid_2d_graph(30, 30), str)
        view = G.subgraph(list(G)[:420])
        options = {"n_jobs": int(os.environ["PYTHONHASHSEED"])}
        H = nxp.planar_distance_emulator(view, list(G)[:420:9], edge_paths=True, **options)
        print(H.edges(data=True), nxp.distance_preserver(view, list(G)[:420:9], **options).edges)
    """
    assert run_python(code, PYTHONHASHSEED=1) == run_python(code, PYTHONHASHSEED=3)


@pytest.mark.parametrize(
    "ask",
    [
        lambda H, nodes: nxp.terminal_apsp(H, nodes, weight="weight"),
        lambda H, nodes: nxp.terminal_distance_matrix(H, [1], targets=nodes, weight="weight"),
        lambda H, nodes: nxp.lazy_distance_matrix(H, nodes, weight="weight"),
        lambda H, nodes: emulator(H, nodes, weight="weight"),
        lambda H, nodes: nxp.distance_preserver(H, nodes, weight="weight"),
    ],
)
def test_only_questions_about_inner_nodes_are_refused(ask):
    H = emulator(nx.star_graph(5), range(1, 6))
    ask(H, [1, 2])
    for nodes in [1, 0], list(H):
        with pytest.raises(nx.NodeNotFound, match="0 is not one of its terminals"):
            ask(H, nodes)


def test_numpy_integers_in_an_edge_path_survive_graphml(tmp_path):
    ox = pytest.importorskip("osmnx")
    zero, one, two = np.arange(3)
    G = nx.MultiDiGraph([(zero, one, two, {}), (one, two, zero, {})])
    H = emulator(G, [0, 2], edge_paths=True)
    ox.save_graphml(nx.MultiDiGraph(H), tmp_path / "emulator.graphml")
    loaded = ox.load_graphml(tmp_path / "emulator.graphml")
    assert loaded.edges[0, 2, 0]["edge_path"] == [(0, 1, 2), (1, 2, 0)]


def test_edge_path_holds_no_numpy_scalars_inside_nodes():
    nodes = [(np.int32(0), np.float64(0.5)), np.str_("end")]
    H = emulator(nx.path_graph(nodes, nx.DiGraph), None, edge_paths=True)
    assert repr(H.edges[nodes]["edge_path"]) == "[((0, 0.5), 'end')]"
