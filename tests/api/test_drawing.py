import io
import json
import random
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

Figure = pytest.importorskip("matplotlib.figure").Figure


def drawn(G, terminals, pos=None, **options):
    """Return the segments of the graph and of the emulator, and the points of the terminals."""
    H = nxp.planar_distance_emulator(G, terminals, **options)
    ax = Figure().subplots()
    assert nxp.draw_emulator(G, H, pos, ax=ax) is ax
    ax.figure.savefig(io.BytesIO())
    *lines, marks = ax.collections
    strokes = ([np.empty((0, 2)), *(path.vertices for path in c.get_paths())] for c in lines)
    graph, emulator = (np.vstack(stroke).reshape(-1, 3, 2)[:, :2] for stroke in strokes)
    assert (len(graph), len(emulator)) == (G.size(), H.to_undirected().size())
    assert np.isfinite(np.vstack([graph, emulator])).all()
    return graph, emulator, marks.get_offsets().tolist()


def test_each_source_of_positions():
    G = nx.grid_2d_graph(4, 4)
    assert drawn(G, [(0, 1), (3, 2)])[2] == [[0, 1], [3, 2]]
    assert drawn(G, [(0, 1), (3, 2)], {(x, y): (-x, y) for x, y in G})[2] == [[0, 1], [-3, 2]]
    for attributes, pos, expected in [
        ({"x": 7, "y": 8}, None, [7, 8]),
        ({"pos": (5, 6)}, None, [5, 6]),
        *(({"pos": text}, None, [440, 4.5]) for text in ["440,4.5", '"440,4.5!"', "(440, 4.5)"]),
        ({"xyz": (1, 2, 3)}, "xyz", [1, 2]),
    ]:
        G.nodes[0, 1].update(attributes)
        assert drawn(G, [(0, 1), (3, 2)], pos)[2][0] == expected


def test_nodes_without_a_position_go_among_their_neighbours():
    G = nx.path_graph(3)
    G.add_node("alone")
    assert drawn(G, G, {0: (0, 0), 2: (4, 2)})[2][1] == pytest.approx([2, 1])
    _, emulator, _ = drawn(
        nx.grid_2d_graph(20, 20), [(0, 0), (9, 9), (5, 14)], method="slices", width=2
    )
    assert 0 <= emulator.min() < emulator.max() <= 19


def test_computed_layout_keeps_edges_short():
    G = nx.relabel_nodes(shapes.holed_grid(3000, random.Random(0)), str)
    graph, _, _ = drawn(G, list(G)[::100])
    lengths = np.linalg.norm(graph[:, 0] - graph[:, 1], axis=1)
    assert np.median(lengths) < np.ptp(graph.reshape(-1, 2), axis=0).min() / 30


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(1), nx.empty_graph(3)], ids=str)
def test_graphs_without_edges(G):
    assert len(drawn(G, G)[2]) == len(G)


@pytest.mark.parametrize(
    ("pos", "error", "message"),
    [
        ("missing", nx.NetworkXError, "no node"),
        ({0: 5}, nx.NetworkXError, "position of 0 is 5"),
        ([(0, 0)], TypeError, "dict or an attribute"),
    ],
)
def test_bad_positions(pos, error, message):
    with pytest.raises(error, match=message):
        drawn(nx.path_graph(3), [0, 2], pos)


def test_street_graph_and_sparse_array():
    G = nx.MultiDiGraph([(7, 8, {"length": 2.5}), (7, 8, {"length": 3.0}), (8, 9, {"length": 0.5})])
    G.add_nodes_from((node, {"x": str(node), "y": 1.0}) for node in G)
    H = nxp.planar_distance_emulator(G, [7, 9], weight="length")
    *_, marks = nxp.draw_emulator(G, H, ax=Figure().subplots()).collections
    assert marks.get_offsets().tolist() == [[7, 1], [9, 1]]
    A = nx.to_scipy_sparse_array(G, weight="length")
    H = nxp.planar_distance_emulator(A, [0, 2], weight="weight")
    *_, marks = nxp.draw_emulator(A, H, {0: (0, 0), 2: (4, 2)}, ax=Figure().subplots()).collections
    assert marks.get_offsets().tolist() == [[0, 0], [4, 2]]


def blue_segments(ax):
    (lines,) = [lines for lines in ax.collections if lines.get_label() == "emulator"]
    return lines.get_paths()[0].vertices.reshape(-1, 3, 2)[:, :2].tolist()


def test_arcs_follow_their_edge_paths_or_the_emulators_own_coordinates():
    G = nx.path_graph("abc")
    for node, x, y in ("a", 0, 0), ("b", 5, 0), ("c", 5, 2):
        G.add_node(node, x=x, y=y)
    H = nxp.planar_distance_emulator(G, ["a", "c"], edge_paths=True, data=True)
    along = nxp.draw_emulator(G, H, ax=Figure().subplots())
    assert blue_segments(along) == [[[0, 0], [5, 0]], [[5, 0], [5, 2]]]
    alone = nxp.draw_emulator(None, H, ax=Figure().subplots())
    assert blue_segments(alone) == [[[0, 0], [5, 2]]]


def test_a_street_follows_its_geometry_unless_the_nodes_are_drawn_elsewhere():
    bend = SimpleNamespace(geom_type="LineString", coords=[(4, 0), (2, 3), (0, 0)])
    G = nx.MultiGraph([("a", "b", {"km": 9}), ("a", "b", {"km": 5, "geometry": bend})])
    G.add_node("a", x=0, y=0)
    G.add_node("b", x=4, y=0)
    H = nxp.planar_distance_emulator(G, G, weight="km", edge_paths=True)
    streets, arcs, _ = nxp.draw_emulator(G, H, ax=Figure().subplots()).collections
    assert len(streets.get_paths()) == 2
    assert arcs.get_paths()[0].vertices.tolist() == [[4, 0], [2, 3], [0, 0]]
    moved = nxp.draw_emulator(G, H, {"a": (0, 0), "b": (1, 1)}, ax=Figure().subplots())
    assert blue_segments(moved) == [[[0, 0], [1, 1]]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_edge_paths_of_tuple_nodes_from_json(kind):
    G = nx.path_graph([(0, 0), (0, 1), (1, 1)], kind)
    H = nxp.planar_distance_emulator(G, [(0, 0), (1, 1)], edge_paths=True)
    text = json.dumps(nx.node_link_data(H, edges="edges"))
    loaded = nx.node_link_graph(json.loads(text), edges="edges")
    ax = nxp.draw_emulator(G, loaded, ax=Figure().subplots())
    segments = ax.collections[1].get_paths()[0].vertices.reshape(-1, 3, 2)[:, :2]
    assert segments.tolist() == [[[0, 0], [0, 1]], [[0, 1], [1, 1]]]


@pytest.mark.parametrize("is_alone", [False, True])
def test_chosen_types_are_drawn_in_a_colour_each(is_alone):
    G = nx.grid_2d_graph(14, 14)
    H = nxp.planar_distance_emulator(G, list(G)[::17], method="slices", width=3)
    types = ["2A(i)", "2C", "2B"]  # the last has no arcs
    ax = nxp.draw_emulator(None if is_alone else G, H, types=iter(types), ax=Figure().subplots())
    ax.figure.savefig(io.BytesIO())
    layers = ax.collections[0 if is_alone else 1 : -1]
    assert len({tuple(lines.get_color()[0]) for lines in layers}) == 3
    for arc_type, lines in zip(types, layers, strict=True):
        assert lines.get_label() == f"type {arc_type}"
        segments = [s for path in lines.get_paths() for s in path.vertices.reshape(-1, 3, 2)]
        assert {frozenset(map(tuple, segment[:2])) for segment in segments} == {
            frozenset((u, v)) for u, v, each in H.edges(data="type") if each == arc_type
        }


def test_types_must_be_known_and_the_arcs_must_have_them():
    G = nx.path_graph(3)
    with pytest.raises(nx.NetworkXError, match="method='slices'"):
        nxp.draw_emulator(G, nxp.planar_distance_emulator(G, [0, 2]), types=["2A(i)"])
    H = nxp.planar_distance_emulator(G, [0, 2], method="slices")
    for types in (["2A_i"], "2C", [1], 1):
        with pytest.raises(ValueError, match="list of strings among"):
            nxp.draw_emulator(G, H, types=types)
    ax = nxp.draw_emulator(G, H, types=["2A(i)"], ax=Figure().subplots())
    assert ax.get_legend_handles_labels()[1] == ["graph", "type 2A(i)", "terminals"]


def test_an_emulator_whose_lengths_a_file_has_made_text_is_drawn():
    G = nx.grid_2d_graph(6, 6)
    H = nxp.planar_distance_emulator(G, [(0, 0), (5, 5)])
    for *_, data in H.edges(data=True):
        data["weight"] = str(data["weight"])
    ax = nxp.draw_emulator(G, H, ax=Figure().subplots())
    assert [drawn.get_label() for drawn in ax.collections] == ["graph", "emulator", "terminals"]
