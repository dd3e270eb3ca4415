"""`attach_points`, against distances from places along the edges, found without splitting."""

import io
import logging
import math
import random
from decimal import Decimal
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import assert_emulates_by_scipy, dijkstra, searched_matrix

shapely = pytest.importorskip("shapely")
pyproj = pytest.importorskip("pyproj")
gpd = pytest.importorskip("geopandas")
pd = pytest.importorskip("pandas")

each_kind = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])


def town(kind, seed):
    """Return a graph with straight, bent and parallel streets and loops, and those streets.

    A street is ``(u, v, line, weight, weight of the way back or None)``.
    """
    rng = random.Random(seed)
    grid = shapes.grid(36, rng)
    G = kind()
    for node in grid:
        G.add_node(node, pos=tuple(100 * part + rng.uniform(-20, 20) for part in node))
    ends = list(grid.edges) + [(node, node) for node in rng.sample(list(grid), 6)]
    if G.is_multigraph():
        ends += [(v, u) for u, v in rng.sample(list(grid.edges), 15)]

    streets = []
    for u, v in ends:
        start, end = np.array([G.nodes[u]["pos"], G.nodes[v]["pos"]])
        is_bent = u == v or G.has_edge(v, u) or rng.random() < 0.5
        bends = [
            start + (end - start) * share + [rng.uniform(-35, 35) for _ in "xy"]
            for share in (0.3, 0.7)
        ]
        line = shapely.LineString([start, *(bends if is_bent else []), end])
        there = back = line.length * rng.uniform(1, 2)
        if G.is_directed():
            is_one_way = rng.random() < 0.25 or (u == v and not G.is_multigraph())
            back = None if is_one_way else line.length * rng.uniform(1, 2)
        is_turned = not G.is_directed() and u != v and rng.random() < 0.5
        geometry = {"geometry": line.reverse() if is_turned else line} if is_bent else {}
        G.add_edge(u, v, weight=there, whole=round(there), name="Quay Road", **geometry)
        if G.is_directed() and back is not None:
            geometry = {"geometry": line.reverse()} if is_bent else {}
            G.add_edge(v, u, weight=back, whole=round(back), name="Quay Road", **geometry)
        streets.append((u, v, line, there, back))
    return G, streets


def distances_along_streets(G, streets, points):
    """Return the matrix among the points, and how far each point lies from its street."""
    lines = np.array([street[2] for street in streets])
    places = []
    for point in shapely.points(points):
        away = shapely.distance(lines, point)
        nearest = away.argmin()
        places.append((nearest, lines[nearest].project(point, normalized=True), away[nearest]))

    def along(street, start, end):
        *_, there, back = streets[street]
        if end >= start:
            return there * (end - start)
        return math.inf if back is None else back * (start - end)

    def ways(street, share, cost):
        u, v, *_ = streets[street]
        if min(share, 1 - share) < 1e-9:
            return [(v if share > 0.5 else u, 0)]
        return [(u, cost(street, share, 0)), (v, cost(street, share, 1))]

    exits = [ways(street, share, along) for street, share, _ in places]
    entries = [ways(street, share, lambda s, a, b: along(s, b, a)) for street, share, _ in places]
    between = {node: dijkstra(G, node) for node in {node for way in exits for node, _ in way}}
    matrix = np.empty((len(points), len(points)))
    for i, j in product(range(len(points)), repeat=2):
        matrix[i, j] = min(
            out + between[u].get(v, math.inf) + back
            for u, out in exits[i]
            for v, back in entries[j]
        )
        if places[i][0] == places[j][0]:
            matrix[i, j] = min(matrix[i, j], along(places[i][0], places[i][1], places[j][1]))
    return matrix, [away for *_, away in places]


@each_kind
@pytest.mark.parametrize("seed", range(4))
def test_distances_are_those_along_the_streets(kind, seed, scaled_down):
    G, streets = town(kind, seed)
    before = G.copy()
    points = np.random.default_rng(seed).uniform(-40, 540, (90, 2))
    loops = [line for u, v, line, *_ in streets if u == v]
    on_loops = [line.interpolate(0.3, normalized=True).coords[0] for line in loops]
    points = np.concatenate([points, on_loops, points[:3], [G.nodes[2, 2]["pos"]]])
    options = {"split": ["weight", "whole"], "largest_component": False}
    graph, nodes, away = nxp.attach_points(G, points, **options)
    assert type(graph) is kind
    assert nx.utils.graphs_equal(G, before)

    expected, expected_away = distances_along_streets(G, streets, points)
    np.testing.assert_allclose(searched_matrix(graph, nodes, search=dijkstra), expected, atol=1e-6)
    np.testing.assert_allclose(away, expected_away, atol=1e-9)
    assert nodes[-4:].tolist() == [*nodes[:3], (2, 2)]
    for weight in "weight", "whole":
        old, new = (
            searched_matrix(X, list(G), search=lambda X, u, w=weight: dijkstra(X, u, w))
            for X in (G, graph)
        )
        np.testing.assert_allclose(new, old, rtol=1e-13 if weight == "weight" else 0)
        assert graph.size(weight) == pytest.approx(G.size(weight), rel=1e-13)

    def total_length(X):
        total = 0
        for u, v, data in X.edges(data=True):
            ends = [X.nodes[u]["pos"], X.nodes[v]["pos"]]
            line = data.get("geometry", shapely.LineString(ends))
            found = [line.coords[0], line.coords[-1]]
            assert found == ends or (found[::-1] == ends and not X.is_directed())
            assert data["name"] == "Quay Road"
            total += line.length
        return total

    assert total_length(graph) == pytest.approx(total_length(G))
    assert nx.utils.graphs_equal(nxp.attach_points(G, points, **options).graph, graph)
    again = nxp.attach_points(graph, points, **options)
    assert (again.nodes.tolist(), len(again.graph)) == (nodes.tolist(), len(graph))


def road(kind=nx.DiGraph, **data):
    G = kind(nx.Graph([(1, 2, {"m": 100} | data)]))
    nx.set_node_attributes(G, {1: {"x": 0, "y": 0}, 2: {"x": 100, "y": 0}})
    return G


@each_kind
def test_connectors(kind):
    G = road(kind, s=50.0)
    rates = {"m": 1, "s": 0.75}
    points = [(20, 8), (20, 8), (60, -4.4)]
    graph, nodes, _ = nxp.attach_points(G, points, split=["m", "s"], connectors=rates)
    assert [(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in nodes] == points
    assert nodes[0] == nodes[1]
    found = nxp.terminal_distance_matrix(graph, nodes, weight="m")[2]
    assert found.tolist() == pytest.approx([52.4, 52.4, 0])
    assert dijkstra(graph, nodes[0], "s")[nodes[2]] == pytest.approx(20 + 0.75 * 12.4)
    again = nxp.attach_points(graph, points, connectors=rates)
    assert (again.nodes.tolist(), len(again.graph)) == (nodes.tolist(), len(graph))
    assert nxp.attach_points(graph, [(21, 7)], split="m").distances == [7]


@pytest.mark.parametrize("total", [7, np.int32(7), 2**53 - 1, 0, -7, 0.1, np.float32(0.1), 5e-324])
def test_thousands_of_pieces_add_up_exactly(total):
    points = np.random.default_rng(0).uniform(0, 100, (2000, 2))
    graph, nodes, _ = nxp.attach_points(road(m=total), points, split=["m"])
    path = [1, *nodes[points[:, 0].argsort()], 2]
    assert nx.path_weight(graph, path, "m") == nx.path_weight(graph, path[::-1], "m") == total
    assert all(m * np.sign(total) >= 0 for *_, m in graph.edges(data="m"))


def test_parallel_edges_along_one_line_keep_their_distance():
    G = road(nx.MultiDiGraph, m=11)
    G.add_edge(1, 2, m=10, geometry=shapely.LineString([(0, 0), (50, 0), (100, 0)]))
    graph, nodes, _ = nxp.attach_points(G, [(x, 1) for x in range(4, 100, 7)], split=["m"])
    assert (dijkstra(graph, 1, "m")[2], dijkstra(graph, 2, "m")[1]) == (10, 11)
    assert [dijkstra(graph, end, "m")[nodes[-2]] for end in (1, 2)] == pytest.approx([8.8, 1.32])


@pytest.mark.parametrize("west", [25, 179.9995])
def test_nearness_is_in_metres_at_a_high_latitude(west):
    G = nx.Graph(crs="EPSG:4326")
    east = (west + 0.01 + 180) % 360 - 180
    nx.add_path(G, [(east, 70.0), (west, 70.0), (west, 70.01)], share=1.0)
    # In degrees the point is nearer to the parallel. On the ground it is nearer to the meridian.
    point = (west + 0.002 + 180) % 360 - 180, 70.001
    graph, (node,), (away,) = nxp.attach_points(G, [point], split=["share"])
    assert graph.nodes[node]["pos"] == pytest.approx((west, 70.001), abs=1e-7)
    assert away == pytest.approx(pyproj.Geod(ellps="WGS84").inv(*point, west, 70.001)[2], abs=1e-3)
    assert graph.edges[(west, 70.0), node]["share"] == pytest.approx(0.1, abs=1e-5)


def test_forms_of_points():
    G = road()
    G.graph["crs"] = "EPSG:3857"
    pairs = [(20, 8), (70, -4)]
    series = gpd.GeoSeries(shapely.points(pairs), ["inn", "mill"], crs=3857)
    labelled = [series, series.to_crs(4326), series.buffer(1, 1), gpd.GeoDataFrame(geometry=series)]
    labelled += [series.get_coordinates(), pd.Series(pairs, series.index)]
    plain = [pairs, iter(pairs), np.array(pairs), list(series), series.to_crs(4326).array]
    plain.append([(Decimal(20), np.float32(8)), np.array([70, -4])])
    for points in labelled + plain:
        graph, nodes, away = nxp.attach_points(nx.subgraph_view(G), points, split=["m"])
        assert [dijkstra(graph, 1, "m")[node] for node in nodes] == pytest.approx(
            [20, 70], abs=1e-3
        )
        np.testing.assert_allclose(away, [8, 4], atol=0.53)
        if any(points is other for other in labelled):
            assert nodes.index.tolist() == away.index.tolist() == ["inn", "mill"]
        else:
            assert type(nodes) is type(away) is np.ndarray


def test_tables_of_points_are_read_by_their_names():
    columns = {"id": ["a"], "y": [8], "x": [25]}
    for library, kind in ("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "table"):
        table = getattr(pytest.importorskip(library), kind)(columns)
        graph, (node,), (distance,) = nxp.attach_points(road(), table, split=[])
        assert (nx.get_node_attributes(graph, "x")[node], distance) == (25, 8)


def test_a_tunnel_under_a_listed_road_takes_no_point():
    G = nx.MultiDiGraph()
    G.add_edges_from(
        [((0, 0), (100, 0), name, {"s": s}) for name, s in [("tunnel", 4), ("road", 20)]]
    )
    G.add_edge((100, 0), (0, 0), s=20)
    graph, (node,), _ = nxp.attach_points(
        G, [(25, 8)], split={"s"}, edges=[((0, 0), (100, 0), "road")]
    )
    assert nx.dijkstra_path_length(graph, (0, 0), node, "s") == 5
    assert nx.dijkstra_path_length(graph, (0, 0), (100, 0), "s") == 4


def test_a_point_under_a_bridge_gets_its_junction():
    west, east, junction, north = (-10, 0), (10, 0), (0, 0), (0, 10)
    G = nx.Graph([(west, east), (junction, north), (north, east)])
    graph, nodes, distances = nxp.attach_points(G, [(0, 0), (0, -1)], split=[])
    assert nodes.tolist() == [junction, junction]
    assert distances.tolist() == [0, 1]
    assert nx.utils.edges_equal(graph.edges, G.edges)


def test_a_crs_from_an_old_file_is_read_and_an_unknown_one_refused():
    G = nx.Graph([((25.0, 60.0), (25.01, 60.0))], crs="degrees")
    points = gpd.GeoSeries.from_xy([25.005], [60.001], crs=4326).to_crs(3857)
    with pytest.raises(ValueError, match=r"does not know.*= 'EPSG:4326'"):
        nxp.attach_points(G, points, split=[])
    _, _, metres = pyproj.Geod(ellps="WGS84").inv(25.005, 60, 25.005, 60.001)
    for crs in "EPSG:4326", "{'init': 'epsg:4326'}":
        G.graph["crs"] = crs
        found = nxp.attach_points(G, points, split=[]).distances
        assert found.tolist() == pytest.approx([metres], rel=1e-3)


def test_a_crs_in_grads_is_refused():
    ox = pytest.importorskip("osmnx")
    G = nx.MultiDiGraph([(1, 2), (2, 1)], crs="EPSG:4807")
    nx.set_node_attributes(G, {1: {"x": 0, "y": 54}, 2: {"x": 0.01, "y": 54}})
    with pytest.raises(ValueError, match=r"unit 'grad'.*ox\.project_graph"):
        nxp.attach_points(G, [(0.005, 54.001)], split=[])
    G = ox.project_graph(G, to_crs="EPSG:4326")
    beside = G.nodes[1]["x"] + 0.004, G.nodes[1]["y"] + 0.0009
    assert nxp.attach_points(G, [beside], split=[]).distances == pytest.approx([100], abs=1)


def test_no_points_give_a_plain_copy():
    G = road()
    for points in [], np.empty((0, 2)), gpd.GeoSeries([]):
        graph, nodes, away = nxp.attach_points(G, points, split=["m"])
        assert graph is not G
        assert nx.utils.graphs_equal(graph, G)
        assert len(nodes) == len(away) == 0


@pytest.mark.parametrize("names", [("point0", "b"), (np.int64(5), -3), (2**63 - 1, 0), (3, "x")])
def test_new_nodes_have_unused_names(names):
    G = nx.relabel_nodes(road(), dict(zip((1, 2), names, strict=True)))
    graph, nodes, _ = nxp.attach_points(G, [(20, 1), (30, 1)], split=["m"])
    assert len(graph) == 4
    assert (nodes.dtype == np.int64) == (str not in map(type, names))


@pytest.mark.parametrize("back", [None, math.inf])
def test_points_avoid_dead_ends_and_edges_that_are_not_listed(back, caplog):
    G = road(nx.MultiDiGraph)
    G.add_node(3, x=100, y=100)
    G.add_edge(2, 3, m=100)
    if back:
        G.add_edge(3, 2, m=back)
    points = [(99, 50), (50, 1)]
    with caplog.at_level(logging.INFO, "nx_planar_emulator"):
        assert nxp.attach_points(G, points, split=["m"]).distances.tolist() == [50, 1]
    assert "1 of 2 points were moved" in caplog.text
    anywhere = {"split": ["m"], "largest_component": False}
    assert nxp.attach_points(G, points, **anywhere).distances.tolist() == [1, 1]
    mask = pd.Series({edge: edge == (2, 3, 0) for edge in G.edges})
    for edges in [(2, 3)], iter([[2, 3, 0]]), mask, mask[mask].to_frame(), mask[mask].index:
        assert nxp.attach_points(G, points, edges=edges, **anywhere).distances.tolist() == [1, 50]
    with pytest.raises(ValueError, match="largest_component=False"):
        nxp.attach_points(G, points, split=["m"], edges=[(2, 3)])


@pytest.mark.parametrize(
    ("G", "points", "options", "message"),
    [
        (
            road(),
            [(1, 1), (1, 9), (2, 9)],
            {"max_distance": 5},
            r"2 of the 3 points \(by position: 1, 2\)",
        ),
        (road(), pd.Series({"inn": (1, 9)}), {"max_distance": 5}, "by label: 'inn'"),
        (
            road(),
            [(1, 1), None, shapely.Point(), (1, np.nan)],
            {},
            "3 of the 4 points.*missing or empty",
        ),
        (road(), (1, 1), {}, r"pass \[\(x, y\)\]"),
        (road(), shapely.Point(1, 1), {}, r"pass \[point\]"),
        (road(), [("1", "1")], {}, "pair of numbers"),
        (road(), [(1e200, 1)], {}, "impossible"),
        (road(), gpd.GeoSeries.from_xy([1], [1], crs=4326), {}, "but G has none"),
        (road(), pd.DataFrame({"lat": [1], "lon": [1]}), {}, "rename"),
        (nx.path_graph(2), [(1, 1)], {}, "Node 0 has no coordinates"),
        (nx.Graph(), [(1, 1)], {}, "no edge"),
        (nx.empty_graph([(0, 0)]), [(1, 1)], {}, "no edge"),
        (road(), [(1, 1)], {"split": ["km"]}, r"Edge \(1, 2\) has no 'km' to split. It has 'm'"),
        (road(m="100"), [(1, 1)], {}, "a string; convert"),
        (road(m=math.nan), [(1, 1)], {}, "no number"),
        (road(geometry=shapely.Point(0, 0)), [(1, 1)], {}, "no single line"),
        (road(geometry="a bend"), [(1, 1)], {}, "no single line"),
        (road(geometry=shapely.LineString([(1e6, 0), (1e6, 9)])), [(1, 1)], {}, "same CRS"),
        (road(), [(1, 1)], {"split": [None]}, "takes the names"),
        (road(), [(1, 1)], {"connectors": {"s": 1}}, "connectors lacks 'm'"),
        (road(), [(1, 1)], {"connectors": {"m": -1}}, "at least 0"),
        (road(), [(1, 1)], {"edges": [(1, 3)]}, "no edge of G"),
        (road(), [(1, 1)], {"edges": road().edges(data=True)}, "must list edges"),
    ],
)
def test_bad_input_is_named(G, points, options, message):
    with pytest.raises((ValueError, TypeError, nx.NetworkXError), match=message):
        nxp.attach_points(G, points, **{"split": ["m"]} | options)


def test_swapped_coordinates_are_refused():
    G = nx.Graph([((25.0, 60.0), (25.01, 60.0))], crs="EPSG:4326")
    with pytest.raises(ValueError, match=r"than G is wide.*swapped.*another CRS"):
        nxp.attach_points(G, [(60.0, 25.005)], split=[])
    with pytest.raises(ValueError, match=r"impossible.*another CRS"):
        nxp.attach_points(G, [(388_700, 6_653_100)], split=[])
    points = gpd.GeoSeries.from_xy([388_700], [6_653_100], crs=32635)
    assert nxp.attach_points(G, points, split=[]).distances[0] < 50


def test_array_is_told_the_way_out():
    A = sparse.csr_array([[0, 10], [10, 0]])
    with pytest.raises(TypeError, match="nodes have a 'pos'"):
        nxp.attach_points(A, [(3, 1)])
    G = nx.from_scipy_sparse_array(A)
    nx.set_node_attributes(G, {0: (0, 0), 1: (10, 0)}, "pos")
    graph, (node,), _ = nxp.attach_points(G, [(3, 1)])
    assert dijkstra(graph, node) == {node: 0, 0: 3, 1: 7}


def test_progress_bar(capsys):
    pytest.importorskip("tqdm")
    nxp.attach_points(road(), [(3, 1)], split=["m"], progress=True)
    assert "Splitting edges" in capsys.readouterr().err


def assert_attaches_to_real_streets(G, count, **options):
    """Return the graph and its emulator, after checking the old and the new distances."""
    xy = np.array([(data["x"], data["y"]) for _, data in G.nodes(data=True)], float)
    rng = np.random.default_rng(0)
    points = rng.choice(xy, count) + rng.normal(0, 0.005, (count, 2)) * np.ptp(xy, axis=0)
    graph, nodes, _ = nxp.attach_points(G, points, split=["length"], **options)
    old = random.Random(0).sample(list(G), 5)
    before, after = (
        searched_matrix(X, old, list(G), lambda X, u: dijkstra(X, u, "length")) for X in (G, graph)
    )
    np.testing.assert_allclose(after, before, rtol=1e-12)
    assert np.isfinite(nxp.terminal_distance_matrix(graph, nodes, weight="length")).all()
    H = nxp.planar_distance_emulator(graph, nodes, weight="length", edge_paths=True, data=True)
    assert_emulates_by_scipy(H, graph, nodes, "length")
    return graph, H


def test_manhattan_as_networkx_reads_it(real_graph):
    G = real_graph("manhattan_drive")
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "weight"), "length")
    G.graph = {"crs": "{'init': 'epsg:4326'}"}  # as the file has it
    graph, _ = assert_attaches_to_real_streets(G, 800)
    nx.write_graphml(graph, io.BytesIO())
    assert {type(line) for line in nx.get_edge_attributes(graph, "geometry").values()} == {str}


@pytest.mark.parametrize("connectors", [None, {"length": 1}])
@pytest.mark.parametrize("is_projected", [False, True])
def test_helsinki_goes_through_osmnx(is_projected, connectors, helsinki, tmp_path):
    ox = pytest.importorskip("osmnx")
    figure = pytest.importorskip("matplotlib.figure").Figure()
    G = ox.project_graph(helsinki("driving")) if is_projected else helsinki("driving")
    graph, H = assert_attaches_to_real_streets(G, 300, connectors=connectors)
    for X in graph, nx.MultiDiGraph(H):
        ox.save_graphml(X, tmp_path / "streets.graphml")
        loaded = ox.load_graphml(tmp_path / "streets.graphml")
        assert set(loaded.edges) == set(X.edges)
        corners, streets = ox.graph_to_gdfs(loaded)
        assert (len(corners), len(streets)) == (len(X), X.size())
        ox.plot_graph(loaded, ax=figure.subplots(), show=False, close=False)
    streets = ox.graph_to_gdfs(graph, nodes=False)
    on_the_ground = streets.to_crs(streets.estimate_utm_crs()).length
    np.testing.assert_allclose(streets["length"], on_the_ground, rtol=0.01, atol=0.01)
