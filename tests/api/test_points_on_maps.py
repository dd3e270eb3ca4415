"""`attach_points` on maps as users hold them: its defaults, its geometry and the edges taken."""

import io
import pickle
import tempfile
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp

from ..support import dijkstra
from .test_points import distances_along_streets, each_kind, gpd, pd, pyproj, road, shapely

REFUSAL = (ValueError, nx.NetworkXError)
GEOD = pyproj.Geod(ellps="WGS84")
UTM = "EPSG:32635"
ORIGIN = np.array([500_000, 6_650_000])  # on the central meridian, where the scale is 0.9996
Line = shapely.LineString


def drawn(kind, places, edges, crs=None):
    """Return a graph from places in metres. With a CRS, those count from ORIGIN."""
    G = kind(crs=crs) if crs else kind()
    for node, place in places.items():
        x, y = on_map(place, crs) if crs else place
        G.add_node(node, x=x, y=y)
    G.add_edges_from(edges)
    return G


def on_map(place, crs=UTM):
    return pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform(*ORIGIN + place)


def between(graph, u, v, weight="length"):
    return dijkstra(graph, u, weight)[v]


def through_graphml(G):
    file = io.BytesIO()
    nx.write_graphml(G, file)
    return nx.read_graphml(io.BytesIO(file.getvalue()), node_type=int)


@each_kind
@pytest.mark.parametrize("split", [None, [], ["length"]])
def test_the_usual_weights_are_always_split(kind, split):
    G = road(kind, length=100, travel_time=20, weight=7)
    graph, (a, b), _ = nxp.attach_points(G, [(25, 1), (75, 1)], split=split)
    for name, total in ("length", 100), ("travel_time", 20), ("weight", 7):
        assert between(graph, 1, 2, name) == total
        assert between(graph, a, b, name) == pytest.approx(total / 2)


@pytest.mark.parametrize("stored", [nx.DiGraph, through_graphml])
def test_a_second_call_splits_what_the_first_did(stored):
    first = nxp.attach_points(road(toll=8), [(50, 1)], split=["toll"]).graph
    graph, (node,), _ = nxp.attach_points(stored(first), [(25, 1)])
    assert [between(graph, 1, v, "toll") for v in (node, 2)] == pytest.approx([2, 8])


@pytest.mark.parametrize("stored", [nx.DiGraph, through_graphml])
@pytest.mark.parametrize(
    "add_up",
    [
        lambda G: nxp.terminal_distance_matrix(G, [1, 2], weight="toll")[0, 1],
        lambda G: nxp.terminal_apsp(G, [1, 2], weight="toll")[1][2],
        lambda G: nxp.DistanceOracle(G, weight="toll").distance(1, 2),
        lambda G: nxp.DistanceOracle(G, weight="length", carry=["toll"]).distance(
            1, 2, sum_of="toll"
        ),
        lambda G: between(nxp.planar_distance_emulator(G, [1, 2], weight="toll"), 1, 2, "toll"),
    ],
)
def test_a_copied_attribute_is_not_added_up(add_up, stored):
    G = road(length=100, toll=8)
    with pytest.raises(REFUSAL, match=r"(?s)toll.*split"):
        add_up(stored(nxp.attach_points(G, [(25, 1)]).graph))
    assert add_up(stored(nxp.attach_points(G, [(25, 1)], split=["toll"]).graph)) == 8


def test_an_attribute_added_between_two_calls_is_refused_once_it_is_copied():
    first = nxp.attach_points(road(length=100), [(50, 1)]).graph
    nx.set_edge_attributes(first, 4, "toll")
    assert nxp.DistanceOracle(first, weight="toll").distance(1, 2) == 8
    with pytest.raises(REFUSAL, match="split"):
        nxp.DistanceOracle(nxp.attach_points(first, [(25, 1)]).graph, weight="toll")
    graph = nxp.attach_points(first, [(25, 1)], split=["toll"]).graph
    assert nxp.DistanceOracle(graph, weight="toll").distance(1, 2) == 8


def coast(kind, offshore):
    """Return a mainland of edges of 100 m, and beside it an island or a one-way river."""
    places = {i: (100 * i, 0) for i in range(11)} | {20: (0, offshore), 21: (1000, offshore)}
    mainland = [edge for i in range(10) for edge in [(i, i + 1), (i + 1, i)]]
    G = drawn(kind, places, [(u, v, {"length": 100}) for u, v in mainland])
    G.add_edge(20, 21, length=1000)
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_points_are_not_moved_far_to_the_largest_component(kind):
    G = coast(kind, 3000)
    points = pd.Series({"inn": (50, 5), "hut": (150, 3005), "mill": (950, 3005)})
    with pytest.raises(REFUSAL, match=r"(?s)'hut', 'mill'.*largest_component"):
        nxp.attach_points(G, points)
    graph, nodes, away = nxp.attach_points(G, points, largest_component=False)
    assert between(graph, nodes["hut"], nodes["mill"]) == pytest.approx(800)
    assert away.tolist() == pytest.approx([5, 5, 5])
    moved = nxp.attach_points(G, points, largest_component=True)
    assert moved.distances.tolist() == pytest.approx([5, 3005, 3005])


def test_a_move_may_add_as_much_as_a_median_edge():
    point = [(450, 500)]
    assert nxp.attach_points(coast(nx.Graph, 905), point).distances == pytest.approx([500])
    with pytest.raises(REFUSAL, match="largest_component"):
        nxp.attach_points(coast(nx.Graph, 895), point)


@pytest.mark.parametrize("stray", [(0, 0), (60.0, 25.005)])
def test_one_stray_point_is_refused(stray):
    G = nx.Graph([((25.0, 60.0), (25.01, 60.0))], crs="EPSG:4326")
    points = pd.Series([(25.005, 60.0001)] * 20 + [stray], [*range(20), "stray"])
    with pytest.raises(REFUSAL, match=r"(?s)'stray'.*max_distance"):
        nxp.attach_points(G, points)
    away = nxp.attach_points(G, points, max_distance=2e7).distances
    assert away["stray"] == pytest.approx(GEOD.inv(*stray, 25, 60)[2], rel=0.1)


def test_a_point_may_be_as_far_as_the_graph_is_wide():
    assert nxp.attach_points(road(), [(50, 95)]).distances == pytest.approx([95])
    with pytest.raises(REFUSAL, match="max_distance"):
        nxp.attach_points(road(), [(50, 105)])


def test_an_integer_cost_is_split_into_fractions():
    G = nx.path_graph([(0, 0), (1, 0), (2, 0)])
    nx.set_edge_attributes(G, 1, "cost")
    graph, nodes, _ = nxp.attach_points(G, [(0.6, 0), (1.4, 0)], split=["cost"])
    assert between(graph, *nodes, "cost") == pytest.approx(0.8)
    assert between(graph, (0, 0), (2, 0), "cost") == 2


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:4326", "+proj=utm +zone=35 +units=us-ft"])
def test_a_known_crs_gives_metres(crs):
    G = drawn(nx.Graph, {1: (0, 0), 2: (1000, 0)}, [(1, 2, {"length": 1000})], crs)
    points = [on_map((200, 50), crs), on_map((622, -50), crs)]
    graph, nodes, away = nxp.attach_points(G, points, connectors={"length": 1}, max_distance=51)
    assert between(graph, *nodes) == pytest.approx(522, abs=0.5)
    assert away == pytest.approx([50, 50], abs=0.25)
    with pytest.raises(REFUSAL, match="max_distance"):
        nxp.attach_points(G, points, max_distance=49)


def test_degrees_without_a_crs_are_refused(helsinki):
    G = helsinki("driving")
    points = [(data["x"] + 1e-4, data["y"]) for _, data in G.nodes(data=True)][:20]
    expected = nxp.attach_points(G, points, largest_component=False).distances
    del G.graph["crs"]
    with pytest.raises(REFUSAL, match="crs"):
        nxp.attach_points(G, points, largest_component=False)
    G.graph["crs"] = "EPSG:4326"
    assert nxp.attach_points(G, points, largest_component=False).distances == pytest.approx(
        expected
    )


def test_an_address_listed_twice_is_one_node():
    points = [(20, 45), (20, -45), (20, 45)]
    graph, nodes, _ = nxp.attach_points(road(length=100), points, connectors={"length": 1})
    assert nodes[0] == nodes[2]
    assert between(graph, nodes[0], nodes[1]) == pytest.approx(90)


def test_a_mesh_in_three_dimensions_is_refused():
    G = nx.hypercube_graph(3)
    nx.set_node_attributes(G, {node: node for node in G}, "pos")
    with pytest.raises(REFUSAL, match=r"three|third|3|height"):
        nxp.attach_points(G, [(0.5, 0)], split=[])


SQUARE = [(0, 0), (15, 0), (15, 15), (0, 15), (0, 0)]


def test_a_two_way_loop_may_share_one_geometry():
    G = drawn(nx.MultiDiGraph, {1: (0, 0)}, [(1, 1, {"length": 60, "geometry": Line(SQUARE)})] * 2)
    graph, (node,), _ = nxp.attach_points(G, [(12, -1)])
    assert [between(graph, 1, node), between(graph, node, 1)] == pytest.approx([12, 12])


@pytest.mark.parametrize("corner", range(4))
def test_a_loop_in_parts_is_measured_from_its_node(corner):
    ring = SQUARE[corner:4] + SQUARE[: corner + 1]
    loop = {"length": 60, "geometry": shapely.MultiLineString([ring[:3], ring[2:]])}
    G = drawn(nx.MultiDiGraph, {1: ring[0]}, [(1, 1, loop)])
    graph, (node,), _ = nxp.attach_points(G, [Line(ring).interpolate(12)])
    assert [between(graph, 1, node), between(graph, node, 1)] == pytest.approx([12, 48])


def bent(offset):
    return Line(ORIGIN + np.array([(0, 0), (50, 10 + offset), (100, 0)]))


@pytest.mark.parametrize(("gap", "back"), [(0.001, 25), (0.009, 25), (0.5, 175)])
def test_two_directions_that_nearly_agree_are_one_street(gap, back):
    G = drawn(nx.DiGraph, {1: (0, 0), 2: (100, 0)}, [], UTM)
    G.add_edge(1, 2, length=100, geometry=bent(0))
    G.add_edge(2, 1, length=100, geometry=bent(gap).reverse())
    graph, (node,), _ = nxp.attach_points(G, [on_map((25, 5))])
    assert between(graph, node, 1) == pytest.approx(back, abs=0.05)


@pytest.mark.parametrize("offsets", list(permutations([0, 0.0007, 0.0014])))
@pytest.mark.parametrize("crs", [None, UTM])
def test_three_parallel_edges_a_hair_apart(offsets, crs):
    G = nx.MultiGraph(crs=crs) if crs else nx.MultiGraph()
    ends = tuple(ORIGIN), tuple(ORIGIN + np.array([1000, 0]))
    for offset in offsets:
        bends = ORIGIN + np.array([(100, 10 + offset), (900, 10 + offset)])
        line = Line([ends[0], *bends, ends[1]])
        G.add_edge(*ends, length=line.length, geometry=line)
    points = ORIGIN + np.array([(250, 5), (500, 10.0007), (750, 15)])
    graph, nodes, _ = nxp.attach_points(G, points)
    found = [between(graph, ends[0], node) for node in nodes]
    assert found == pytest.approx([250.5, 500.5, 750.5], abs=0.01)


@pytest.mark.parametrize("split", [["s", "toll"], ["toll", "s"]])
def test_each_parallel_edge_on_one_line_is_cut(split):
    G = road(nx.MultiGraph, s=4, toll=40)
    G.add_edge(1, 2, s=20, toll=8)
    graph, (node,), _ = nxp.attach_points(G, [(25, 1)], split=split)
    assert [between(graph, 1, node, name) for name in ("s", "toll")] == pytest.approx([1, 2])


def test_reprojected_points_at_a_junction_stay_off_the_bridge():
    junctions = {i: (37.3 * i, 0) for i in range(100)}
    places = junctions | {100: (-50, 0), 101: (4000, 0), 102: (2000, 900)}
    edges = [(100, 101), (101, 102), *((i, 102) for i in junctions)]
    G = drawn(nx.Graph, places, edges, UTM)
    points = gpd.GeoSeries(shapely.points(ORIGIN + list(junctions.values())), crs=UTM)
    for given in points.to_crs(4326), points.translate(0.0005, -0.0005):
        assert nxp.attach_points(G, given, split=[]).nodes.tolist() == list(junctions)


def test_pieces_keep_their_heights():
    G = road(geometry=Line([(0, 0, 10), (50, 0, 30), (100, 0, 20)]))
    nx.set_node_attributes(G, {1: 10, 2: 20}, "elevation")
    graph, (node,), _ = nxp.attach_points(G, [(25, 1)], split=[])
    lines = [graph.edges[edge]["geometry"].coords for edge in [(1, node), (node, 2)]]
    np.testing.assert_allclose(lines[0], [(0, 0, 10), (25, 0, 20)])
    np.testing.assert_allclose(lines[1], [(25, 0, 20), (50, 0, 30), (100, 0, 20)])


@pytest.mark.parametrize("longitude", [200.004, -159.996])
def test_longitudes_up_to_360_stay_so(longitude):
    G = drawn(nx.Graph, {1: (200, 20), 2: (200.01, 20)}, [(1, 2)])
    G.graph["crs"] = "EPSG:4326"
    graph, (node,), _ = nxp.attach_points(G, [(longitude, 20.0001)], split=[])
    assert graph.nodes[node]["x"] == pytest.approx(200.004, abs=1e-6)


def test_osmnx_reads_the_result():
    ox = pytest.importorskip("osmnx")
    data = {"length": 100.0, "speed_kph": 36.0, "highway": "residential", "osmid": 7}
    edges = [(u, v, data | {"from": u, "to": v}) for u, v in [(1, 2), (2, 1)]]
    G = drawn(nx.MultiDiGraph, {1: (0, 0), 2: (100, 0)}, edges, UTM)
    nx.set_node_attributes(G, 1, "street_count")
    nx.set_node_attributes(G, {1: 10.0, 2: 20.0}, "elevation")
    points = [on_map((25, 10))]
    graph, (node,), _ = nxp.attach_points(G, points)
    assert ox.basic_stats(graph)["streets_per_node_counts"] == {0: 0, 1: 2, 2: 1}
    assert ox.add_edge_grades(graph).edges[1, node, 0]["grade"] == pytest.approx(0.1, abs=1e-3)
    for u, v, piece in graph.edges(data=True):
        assert (piece.get("from", u), piece.get("to", v)) == (u, v)

    graph, (node,), _ = nxp.attach_points(G, points, connectors={"length": 1})
    assert dict(graph.nodes(data="street_count")) == ox.stats.count_streets_per_node(graph)
    grades = nx.get_edge_attributes(ox.add_edge_grades(graph), "grade")
    assert np.isfinite(list(grades.values())).all()
    assert 2.5 < between(ox.add_edge_travel_times(graph), 1, node, "travel_time") < 60


def test_many_points_at_a_hub():
    angles = np.linspace(0, 3, 20_000)
    G = nx.star_graph([(0, 0), *zip(np.cos(angles), np.sin(angles), strict=True)])
    points = np.random.default_rng(0).uniform(-0.2, -0.1, (20_000, 2)) * (0.01, 1)
    assert set(nxp.attach_points(G, points, split=[]).nodes) == {(0, 0)}


def test_many_points_on_a_line_with_many_corners():
    x = np.linspace(0, 100, 300_001)
    G = road(nx.Graph, length=100, geometry=Line(np.c_[x, np.arange(len(x)) % 2 * 1e-5]))
    points = np.c_[np.linspace(1, 99, 20_000), np.zeros(20_000)]
    graph, nodes, _ = nxp.attach_points(G, points)
    reached = dijkstra(graph, 1, "length")
    np.testing.assert_allclose([reached[node] for node in nodes], points[:, 0], atol=1e-3)


def test_a_result_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr("nx_planar_emulator._runtime.memory.memory_limit", lambda: 10**8)
    G = road(nx.MultiGraph)
    G.add_edges_from([(1, 2)] * 1000, m=100)
    with pytest.raises(MemoryError):
        nxp.attach_points(G, np.c_[np.linspace(1, 99, 3000), np.ones(3000)], split=["m"])


@each_kind
def test_the_result_names_each_edge_and_a_second_call_takes_the_same_edges(kind):
    places = {1: (0, 0), 2: (100, 0), 3: (100, 100)}
    G = drawn(kind, places, [(1, 2), (2, 3), (3, 1)])
    nx.set_edge_attributes(G, 100, "length")
    street, tunnel = (edge for edge in G.edges if 2 in edge[:2])
    points = [(20, 1), (99, 30)]
    taken = nxp.attach_points(G, points).edges
    assert (taken.dtype, taken.tolist()) == (object, [street, tunnel])
    labelled = nxp.attach_points(G, pd.Series(points, ["inn", "mill"])).edges
    assert labelled.to_dict() == {"inn": street, "mill": tunnel}

    first = nxp.attach_points(G, points, edges=[street])
    assert first.edges.tolist() == [street, street]
    graph, nodes, away = nxp.attach_points(first.graph, [(10, 9), (95, 40)], edges=[street])
    assert [between(graph, 1, node) for node in nodes] == pytest.approx([10, 95])
    assert away == pytest.approx([9, 40])


@pytest.fixture(params=["helsinki", "manhattan"])
def city(request, helsinki, real_graph):
    """Return a projected graph, its streets, some points, and their expected distances."""
    ox = pytest.importorskip("osmnx")
    if request.param == "helsinki":
        G = helsinki("driving")
    else:
        G = nx.MultiDiGraph(real_graph("manhattan_drive"), crs="EPSG:4326")
        for _, data in G.nodes(data=True):
            data.update(x=float(data["x"]), y=float(data["y"]))
        for *_, data in G.edges(data=True):
            data["length"] = data["weight"]
            if "geometry" in data:
                data["geometry"] = shapely.from_wkt(data["geometry"])
    table = ox.graph_to_gdfs(G, nodes=False)[["length", "geometry"]]
    table = table.to_crs(table.estimate_utm_crs())
    G = nx.MultiDiGraph(crs=table.crs)
    streets = {}
    for (u, v, key), length, line in table.itertuples():
        G.add_edge(u, v, key, weight=length, length=length, geometry=line)
        G.add_nodes_from([(u, {"pos": line.coords[0]}), (v, {"pos": line.coords[-1]})])
        if (v, u, line.reverse()) in streets:
            streets[v, u, line.reverse()][-1] = length
        else:
            streets[u, v, line] = [u, v, line, length, None]
    rng = np.random.default_rng(0)
    near = rng.choice(table.geometry.to_numpy(), 25)
    places = shapely.line_interpolate_point(near, rng.uniform(0.2, 0.8, 25), normalized=True)
    points = shapely.get_coordinates(places) + rng.normal(0, 3, (25, 2))
    return G, table, points, *distances_along_streets(G, list(streets.values()), points)


def test_real_distances_are_those_along_the_streets(city):
    G, _, points, expected, expected_away = city
    result = nxp.attach_points(G, points, largest_component=False)
    found = nxp.terminal_distance_matrix(result.graph, result.nodes, weight="length")
    np.testing.assert_allclose(found, expected, atol=0.02)
    np.testing.assert_allclose(result.distances, expected_away, rtol=1e-3, atol=2e-3)
    lines = [G.edges[edge]["geometry"] for edge in result.edges]
    away = shapely.distance(lines, shapely.points(points))
    np.testing.assert_allclose(away, expected_away, atol=2e-3)


def test_a_second_call_after_a_trip_through_a_table():
    G = nx.path_graph([(0, 0), (100, 0), (200, 0)])
    nx.set_edge_attributes(G, 100, "length")
    first = nxp.attach_points(G, [(30, 1)]).graph
    again = nx.from_pandas_edgelist(nx.to_pandas_edgelist(first), edge_attr=True)
    again.add_nodes_from(first.nodes(data=True))
    graph, (node,), _ = nxp.attach_points(again, [(150, 1)])
    assert nx.dijkstra_path_length(graph, (0, 0), node, "length") == pytest.approx(150)


def through_osmnx_tables(G):
    ox = pytest.importorskip("osmnx")
    return ox.graph_from_gdfs(*ox.graph_to_gdfs(G))


def through_osmnx_file(G):
    ox = pytest.importorskip("osmnx")
    with tempfile.TemporaryDirectory() as folder:
        ox.save_graphml(G, f"{folder}/streets.graphml")
        loaded = ox.load_graphml(f"{folder}/streets.graphml", edge_dtypes={"toll": float})
    return through_osmnx_tables(loaded)


def as_table_graph(G):
    ox = pytest.importorskip("osmnx")
    return nxp.TableGraph(ox.graph_to_gdfs(G, nodes=False), "u", "v", directed="oneway")


def as_stored_table_graph(G):
    return pickle.loads(pickle.dumps(as_table_graph(through_osmnx_file(G))))


each_trip = pytest.mark.parametrize(
    "trip", [through_osmnx_tables, through_osmnx_file, as_table_graph, as_stored_table_graph]
)


def toll_road(**more):
    """Return two streets in a row, so that the first edge is no piece if the second is cut."""
    data = {"length": 100, "toll": 8, "oneway": True} | more
    edges = [(u, v, data) for u, v in [(1, 2), (2, 1), (2, 3), (3, 2)]]
    return drawn(nx.MultiDiGraph, {1: (-100, 0), 2: (0, 0), 3: (100, 0)}, edges, UTM)


def end_to_end(G, weight):
    return nxp.DistanceOracle(G, weight=weight).distance(1, 3)


@each_trip
@pytest.mark.parametrize("fewest_nodes", [0, 10**9])  # for the kernel that reads dicts
def test_a_copied_attribute_is_refused_after_a_trip(trip, fewest_nodes, set_constants):
    set_constants(FEWEST_NODES=fewest_nodes)
    points = [on_map((25, 1))]
    copied = trip(nxp.attach_points(toll_road(), points).graph)
    assert end_to_end(copied, "length") == 200
    with pytest.raises(ValueError, match=r"'toll' was copied.*split=\['toll'\]"):
        end_to_end(copied, "toll")
    with pytest.raises(ValueError, match="'toll' was copied"):
        nxp.DistanceOracle(copied, weight="length", carry=["toll"])
    with pytest.raises(ValueError, match="'toll' was copied"):  # it is too late to split it
        end_to_end(nxp.attach_points(copied, [on_map((50, 1))], split=["toll"]).graph, "toll")

    split = trip(nxp.attach_points(toll_road(), points, split=["toll"]).graph)
    assert end_to_end(split, "toll") == 16
    assert end_to_end(nxp.attach_points(split, [on_map((50, 1))]).graph, "toll") == 16


@each_trip
def test_an_attribute_added_between_two_calls_is_told_apart_after_a_trip(trip):
    first = nxp.attach_points(toll_road(), [on_map((25, 1))], split=["toll"]).graph
    nx.set_edge_attributes(first, 1, "stops")
    second = nxp.attach_points(first, [on_map((50, 1))]).graph
    with pytest.raises(ValueError, match="'stops'"):
        end_to_end(trip(second), "stops")
    assert end_to_end(through_osmnx_tables(first), "stops") == 3


@each_trip
def test_a_connector_takes_no_point_after_a_trip(trip):
    G = toll_road()
    options = {"connectors": {"length": 1}}
    first, (door,), _ = nxp.attach_points(G, [on_map((25, 40))], **options)
    nx.set_edge_attributes(first, True, "oneway")
    graph, nodes, away = nxp.attach_points(
        trip(first), [on_map((27, 30)), on_map((25, 40))], **options
    )
    assert away == pytest.approx([30, 40], abs=0.05)
    assert nodes[1] == door
    assert nxp.DistanceOracle(graph, weight="length").distance(*nodes) == pytest.approx(
        72, abs=0.05
    )


@pytest.mark.parametrize("trip", [nx.MultiDiGraph, through_osmnx_tables])
def test_a_connector_without_a_weight_does_not_count_as_1(trip):
    G = toll_road(weight=50)
    points = [on_map((0, 40))]
    with pytest.raises(ValueError, match=r"'weight'.*in connectors"):
        end_to_end(trip(nxp.attach_points(G, points, connectors={"length": 1}).graph), "weight")
    graph, (door,), _ = nxp.attach_points(G, points, connectors={"weight": 2})
    found = nxp.DistanceOracle(trip(graph), weight="weight").distance(1, door)
    assert found == pytest.approx(130, abs=0.05)


def test_a_usual_weight_that_is_no_number_is_left_off_the_pieces():
    graph = nxp.attach_points(toll_road(travel_time="9 s"), [on_map((25, 1))]).graph
    times = nx.get_edge_attributes(graph, "travel_time")
    assert times == {(1, 2, 0): "9 s", (2, 1, 0): "9 s"}


def test_a_weight_function_may_read_a_copied_rate():
    graph = nxp.attach_points(road(length=100, speed=5), [(25, 1)]).graph
    oracle = nxp.DistanceOracle(graph, weight=lambda u, v, data: data["length"] / data["speed"])
    assert oracle.distance(1, 2) == 20


def straight_road(crs=None, **attributes):
    edges = [(0, 1, dict(attributes)), (1, 2, dict(attributes))]
    return drawn(nx.Graph, {0: (0, 0), 1: (100, 0), 2: (200, 0)}, edges, crs)


def test_split_is_remembered_from_a_call_that_cuts_nothing():
    G = nxp.attach_points(straight_road(toll=8), [(100, 1)], split=["toll"]).graph
    G = nxp.attach_points(G, [(50, 1)]).graph
    assert nx.dijkstra_path_length(G, 0, 2, "toll") == 16


def test_pieces_of_a_connector_without_a_weight_do_not_count_as_1():
    G = nxp.attach_points(straight_road(weight=50), [(0, 40)], connectors={"length": 1}).graph
    G = nxp.attach_points(G, [(1, 20)], edges=list(G.edges)).graph
    with pytest.raises(REFUSAL, match="weight"):
        nxp.terminal_apsp(G, [3, 2], weight="weight")


def test_weights_that_are_no_numbers_do_not_turn_into_hops():
    G = nxp.attach_points(straight_road(weight=None), [(25, 1), (150, 1)]).graph
    with pytest.raises(REFUSAL, match="weight"):
        nxp.terminal_apsp(G, [0, 2], weight="weight")


def test_a_connector_may_join_a_junction_whose_street_count_is_missing():
    G = straight_road(length=100)
    G.nodes[1]["street_count"] = float("nan")
    G, nodes, _ = nxp.attach_points(G, [(100, 5)], connectors={"length": 1})
    assert nx.dijkstra_path_length(G, 0, nodes[0], "length") == 105


def test_utm_is_measured_in_its_own_metres():
    G = straight_road(UTM, length=100)
    attached = nxp.attach_points(G, [ORIGIN + np.array([50, 10])], max_distance=10.000001)
    assert attached.distances[0] == pytest.approx(10, rel=1e-7)
