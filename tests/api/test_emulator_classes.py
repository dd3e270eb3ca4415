"""Emulators of all four classes, and the way from their edges back to the graph."""

import io
import json
import math
import random
import re
from itertools import pairwise

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import assert_emulates_by_scipy, dijkstra, searched

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
each_kind = pytest.mark.parametrize("kind", KINDS)
emulator = nxp.planar_distance_emulator


def two_way_streets(kind, seed):
    """Return a graph whose lengths are the same both ways, though its keys are not."""
    rng = random.Random(seed)
    plain = nx.convert_node_labels_to_integers(shapes.holed_grid(120, rng))
    plain = plain.subgraph(max(nx.connected_components(plain), key=len))
    G = kind()
    for u, v in plain.edges:
        values = {"km": rng.randint(1, 9), "toll": rng.randint(-3, 3)}
        if G.is_multigraph() and rng.random() < 0.3:
            G.add_edge(u, v, km=20, toll=0)
        G.add_edge(u, v, **values)
        if G.is_directed():
            G.add_edge(v, u, **values)
    return G, rng.sample(list(G), 12)


def assert_walks(H, G, terminals):
    for source, target in pairwise(terminals + terminals[::-1]):
        route = nx.dijkstra_path(H, source, target)
        edges = nxp.expand_edges(H, pairwise(route))
        assert [source, *(edge[1] for edge in edges)] == [*(edge[0] for edge in edges), target]
        assert sum(G.edges[edge]["km"] for edge in edges) == dijkstra(G, source, "km")[target]
        assert sum(G.edges[edge]["toll"] for edge in edges) == nx.path_weight(H, route, "toll")


@each_kind
@pytest.mark.parametrize("graph_kind", KINDS)
@pytest.mark.parametrize("method", ["auto", "clique"])
def test_every_class_keeps_distances_and_paths(kind, graph_kind, method, scaled_down):
    G, terminals = two_way_streets(graph_kind, 0)
    options = {"weight": "km", "carry": ["toll"], "edge_paths": True, "method": method}
    H = emulator(G, terminals, create_using=kind, **options)
    assert type(H) is kind
    assert H.size() * (1 if H.is_directed() else 2) == emulator(G, terminals, **options).size()
    expected = searched(G, terminals, lambda G, source: dijkstra(G, source, "km"))
    stored = json.dumps(nx.node_link_data(H, edges="edges"))
    for each in H, nx.node_link_graph(json.loads(stored), edges="edges"), H.to_directed():
        assert searched(each, terminals, dijkstra) == expected
        assert nxp.emulator_apsp(each) == nxp.terminal_apsp(each) == expected
        assert nxp.verify_emulator(G, each, weight="km")
        assert_walks(each, G, terminals)


@each_kind
@pytest.mark.parametrize("method", ["auto", "routed", "contracted"])
def test_hop_counts_through_graphml(kind, method, scaled_down):
    G, terminals = two_way_streets(nx.Graph, 1)
    file = io.BytesIO()
    nx.write_graphml(emulator(G, terminals, method=method, create_using=kind()), file)
    loaded = nx.parse_graphml(file.getvalue().decode(), node_type=int)
    assert loaded.is_directed() == kind().is_directed()
    assert nxp.emulator_apsp(loaded) == searched(G, terminals)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_multigraphs_go_straight_into_osmnx(kind, helsinki, tmp_path):
    ox = pytest.importorskip("osmnx")
    figure = pytest.importorskip("matplotlib.figure").Figure()
    G = ox.truncate.largest_component(helsinki("walking"), strongly=True)
    for u, v, data in G.edges(data=True):
        data |= {"km": round(data["length"]), "toll": u % 3 + v % 3}
    terminals = random.Random(0).sample(list(G), 12)
    options = {"weight": "km", "carry": ["toll"], "edge_paths": True, "data": True}
    H = emulator(G, terminals, create_using=kind, **options)
    assert len(ox.graph_to_gdfs(H, nodes=False)) == H.size()
    ox.save_graphml(H, tmp_path / "H.graphml")
    loaded = ox.load_graphml(tmp_path / "H.graphml", edge_dtypes={"weight": int, "toll": int})
    assert nxp.verify_emulator(G, loaded, weight="km")
    assert_emulates_by_scipy(loaded, G, terminals, "km")
    assert_walks(loaded, G, terminals)
    assert len(nxp.draw_emulator(G, loaded, ax=figure.subplots()).collections) == 3


def test_table_with_a_row_for_each_direction():
    table = {"source": [0, 1, 2, 1], "target": [1, 2, 1, 0], "km": [3, 4, 4, 3]}
    H = emulator(nxp.TableGraph(table), [0, 2], weight="km", edge_paths=True, create_using=nx.Graph)
    assert nxp.expand_edges(H, [(0, 2), (2, 0)]) == [(0, 1, 0), (1, 2, 1), (2, 1, 2), (1, 0, 3)]


@pytest.mark.parametrize(
    ("back", "message"),
    [
        (None, "length 2"),
        ({"km": 5, "toll": 1}, "length 2"),
        ({"km": math.inf, "toll": 1}, "length 2"),
        ({"km": 2, "toll": -1}, "'toll' 1"),
    ],
)
def test_undirected_class_needs_symmetry(back, message):
    G = nx.Graph([(0, 1, {"km": 2, "toll": 1})]).to_directed()
    G.add_edge(1, 2, km=2, toll=1)
    if back:
        G.add_edge(2, 1, **back)
    options = {"weight": "km", "carry": ["toll"]}
    with pytest.raises(nx.NetworkXError, match=rf"\(1, 2\) has no way back .* {message}.*DiGraph"):
        emulator(G, [0, 2], create_using=nx.Graph, **options)
    assert emulator(G, [0, 2], create_using=nx.DiGraph, **options)[0][2]["km"] == 4
    G.add_edge(2, 1, km=2, toll=1)
    assert emulator(G, [0, 2], create_using=nx.Graph, **options)[2][0]["toll"] == 2


def test_slices_is_directed():
    G = nx.grid_2d_graph(6, 6)
    with pytest.raises(nx.NetworkXNotImplemented, match=r"one-way arcs.*method='auto'"):
        emulator(G, list(G)[::5], method="slices", create_using=nx.Graph)
    H = emulator(G, list(G)[::5], method="slices", create_using=nx.MultiDiGraph)
    assert searched(H, list(G)[::5], dijkstra) == searched(G, list(G)[::5])


@pytest.mark.parametrize(
    "ask",
    [
        nxp.emulator_apsp,
        nxp.terminal_distance_matrix,
        nxp.DistanceOracle,
        lambda H: nxp.verify_emulator(nx.path_graph(5), H),
        lambda H: nxp.draw_emulator(None, H),
        lambda H: nxp.expand_edges(H, H.edges),
    ],
)
def test_emulator_that_to_undirected_has_spoiled(ask):
    undirected = emulator(nx.path_graph(5), [0, 4], create_using=nx.Graph)
    for H in emulator(nx.path_graph(5), [0, 4]), emulator(undirected, None, data=True):
        with pytest.raises(nx.NetworkXError, match=r"create_using=nx\.Graph"):
            ask(H.to_undirected())


def test_undirected_emulator_from_an_edge_list():
    H = emulator(nx.path_graph(5), [0, 4], create_using=nx.Graph)
    H = nx.parse_edgelist(nx.generate_edgelist(H), nodetype=int)
    with pytest.raises(nx.NetworkXError) as caught:
        nxp.emulator_apsp(H, [0, 4])
    exec(re.search(r"H\.graph.*True", str(caught.value))[0], {"H": H})
    assert nxp.emulator_apsp(H, [0, 4])[4] == {0: 4, 4: 0}


@pytest.mark.parametrize("bad", [nx.PlanarEmbedding, nx.path_graph(2), "Graph", dict])
def test_other_values_of_create_using(bad):
    with pytest.raises(TypeError, match="create_using must be"):
        emulator(nx.path_graph(3), [0, 2], create_using=bad)


def test_each_error_of_expand_edges_gives_a_way_out():
    G = nx.path_graph(7)
    with pytest.raises(nx.NetworkXError, match="edge_paths=True"):
        nxp.expand_edges(emulator(G, [0, 3, 6]), [(0, 3)])
    H = emulator(G, [0, 3, 6], edge_paths=True, create_using=nx.MultiGraph)
    for given, way_out in ([6, 3, 0], "itertools.pairwise"), ([(6, 0)], "a shortest path"):
        with pytest.raises(nx.NetworkXError, match=way_out):
            nxp.expand_edges(H, given)
    path = nx.shortest_path(H, 6, 0, weight="weight")
    assert nxp.expand_edges(H, pairwise(path)) == list(pairwise(range(6, -1, -1)))
    assert sorted(nxp.expand_edges(H, H.edges(keys=True, data=True))) == list(G.edges)
