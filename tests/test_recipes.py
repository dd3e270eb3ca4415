"""The manual's recipes, run word for word on real graphs in place of their toy inputs."""

import ast
import doctest
import io
from itertools import pairwise, permutations
from operator import itemgetter
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import datasets

from .support import ROOT, dijkstra, searched_matrix

gpd = pytest.importorskip("geopandas")
ox = pytest.importorskip("osmnx")
pytest.importorskip("dask")

PAGE = (ROOT / "doc" / "guide" / "recipes.rst").read_text("utf-8")


def text_between(start, end=None):
    return PAGE[PAGE.index(start) : PAGE.index(end) if end else None]


def run(text, **inputs):
    """Run the page's imports and a text's examples, but for those that assign one of the inputs."""
    names = dict(inputs)
    imports = text_between("Each recipe solves", "Most of them also use")
    for example in doctest.DocTestParser().get_examples(imports + text):
        (statement,) = ast.parse(example.source).body
        targets = getattr(statement, "targets", [])
        assigned = {
            part for target in targets for part in ast.unparse(target).strip("()").split(", ")
        }
        if not assigned & inputs.keys():
            exec(example.source, names)
    return SimpleNamespace(**names)


def seconds(G, source, target):
    return nx.dijkstra_path_length(G, source, target, "travel_time")


def seconds_from(G, source, cutoff=None):
    return nx.single_source_dijkstra_path_length(G, source, cutoff, "travel_time")


def manhattan(real_graph):
    real_graph("manhattan_drive")  # skips the test if the file is absent
    G = ox.load_graphml(graphml_str=datasets.text("manhattan"))
    G.graph["crs"] = "EPSG:4326"
    middle = sorted(G, key=lambda node: G.nodes[node]["y"])[1500:1900]
    return ox.add_edge_travel_times(ox.add_edge_speeds(G.subgraph(middle).copy(), fallback=30))


@pytest.fixture(scope="module", params=["walking", "driving, projected", "Manhattan"])
def town(request, helsinki, real_graph):
    """The variables that the recipes for streets leave behind."""
    if request.param == "walking":
        G = helsinki("walking")
        loop, *_ = nx.nodes_with_selfloops(ox.truncate.largest_component(G, strongly=True))
        G = G.subgraph(list(seconds_from(G, loop))[:400]).copy()  # NetworkX's betweenness is slow
    elif request.param == "Manhattan":
        G = manhattan(real_graph)
    else:
        G = ox.project_graph(helsinki("driving"))
    G = ox.truncate.largest_component(G, strongly=True)
    for *_, street in G.edges(data=True):  # eighths add up exactly, so NetworkX finds all ties
        street["travel_time"] = np.ceil(8 * street["travel_time"]).item() / 8

    junctions = [node for node in G if G.in_degree(node) > 2 and G.out_degree(node) > 2]
    junctions.sort(key=lambda node: G.nodes[node]["y"])
    depot, market, school, harbour = (junctions[len(junctions) * i // 8] for i in (1, 3, 5, 7))
    route = nx.dijkstra_path(G, depot, harbour, "travel_time")
    u, v = route[len(route) // 2 :][:2]
    corners = ox.graph_to_gdfs(G, edges=False).to_crs("EPSG:4326")
    shops = corners.sample(20, random_state=0).translate(2e-4, 1e-4).to_frame("geometry")
    shops["staff"] = np.arange(len(shops))
    return run(
        text_between("From OSMnx\n", "From a cost raster\n") + text_between("Getting results out"),
        G=G,
        depot=depot,
        market=market,
        school=school,
        harbour=harbour,
        underpass=[(u, v, key) for key in G[u][v]],
        shops=shops,
        first_street=(*route[:2], 0),
        last_street=(*route[-2:], 0),
    )


def test_routes_and_tables(town):
    G, expected = town.G, seconds(town.G, town.depot, town.harbour)
    assert town.route["travel_time"].sum() == expected
    assert nx.path_weight(G, town.routes[0], "travel_time") == expected
    assert town.links.iloc[town.rows]["travel_time"].sum() == expected
    assert expected < town.congested.distance(town.depot, town.harbour) <= 1.5 * expected
    assert town.corners["seconds"].to_dict() == seconds_from(G, town.depot)


def test_trips_on_the_tables_of_streets(town):
    for G, table in (town.G, town.streets), (town.two_way, town.two_way_streets):
        there = seconds(G, town.depot, town.harbour)
        back = seconds(G, town.harbour, town.depot)
        assert table["trips"] @ table["travel_time"] == 30 * there + 12 * back
    assert town.streets_back["travel_time"].sum() == seconds(town.two_way, town.market, town.depot)
    expected = nx.edge_betweenness_centrality(town.two_way, weight="travel_time", normalized=False)
    assert town.two_way_streets["betweenness"].to_dict() == pytest.approx(expected)


def test_routes_from_one_depot(town):
    assert nx.is_arborescence(town.delivery_routes)
    for customer in town.customers:
        expected = seconds(town.G, town.depot, customer)
        assert seconds(town.delivery_routes, town.depot, customer) == expected


def test_shops_and_what_is_within_reach(town):
    assert town.metres_away.median() < 20
    assert town.attached.edges.isin(town.may_stop.index).all()
    for row, shop in zip(town.seconds, town.shop_nodes, strict=True):
        reached = seconds_from(town.with_shops, shop)
        assert row == pytest.approx([reached[other] for other in town.shop_nodes])
    for corner in town.corners.index[::40]:
        to_shops = town.shop_nodes.map(seconds_from(town.with_shops, corner))
        found = town.corners.loc[corner]
        assert found["jobs"] == town.shops["staff"][to_shops <= 45].sum()
        assert found["gravity"] == pytest.approx(town.shops["staff"] @ 0.5 ** (to_shops / 60))
    near = seconds_from(town.G, town.depot, cutoff=45)
    assert town.corners.loc[town.depot, "closeness"] == (len(near) - 1) / sum(near.values())


def test_isochrone_covers_the_streets_that_are_reached_in_part(town):
    """Compare with discs round the points, at short steps along each street, that are in reach."""
    G = town.G
    corners = town.corners.geometry.to_crs(town.metric_crs)
    shares = np.linspace(0, 1, 200)
    points = []
    for u, time_to_u in seconds_from(G, town.depot, cutoff=town.limit).items():
        for _, v, key, time in G.out_edges(u, keys=True, data="travel_time"):
            line = town.lines[u, v, key]
            assert line.interpolate(0).distance(corners[u]) < 0.01
            in_reach = shares[time_to_u + shares * time <= town.limit]
            points.extend(line.interpolate(in_reach, normalized=True))
    expected = gpd.GeoSeries(points).buffer(25).union_all()
    assert town.isochrone.symmetric_difference(expected).area < 0.01 * expected.area


def test_integer_matrices_follow_the_fastest_routes(helsinki):
    G = helsinki("driving").copy()
    G.add_node("island")
    stops = [*list(G)[:-1:4], "island"]
    oracle = nxp.DistanceOracle(G, weight="travel_time", carry=["length"])
    recipe = run(text_between("An integer matrix", "What is within"), oracle=oracle, stops=stops)
    expected_seconds = np.full((len(stops), len(stops)), 10**7)
    expected_metres = expected_seconds.copy()
    for row, source in enumerate(stops):
        times, paths = nx.single_source_dijkstra(G, source, weight="travel_time")
        for column, target in enumerate(stops):
            if target in paths:
                streets = [
                    min(G[u][v].values(), key=itemgetter("travel_time"))
                    for u, v in pairwise(paths[target])
                ]
                metres = sum(street["length"] for street in streets)
                expected_seconds[row, column] = np.ceil(round(times[target], 9))
                expected_metres[row, column] = np.ceil(round(metres, 9))
    np.testing.assert_array_equal(recipe.whole_seconds, expected_seconds)
    np.testing.assert_array_equal(recipe.whole_metres, expected_metres)
    by_way_of_a_stop = recipe.whole_seconds[:, :, None] + recipe.whole_seconds
    np.testing.assert_array_equal(by_way_of_a_stop.min(axis=1), recipe.whole_seconds)


def test_closed_road_and_planned_bridge(town):
    closed = nx.restricted_view(town.G, [], town.underpass)
    detour = town.roadworks.distance(town.depot, town.harbour)
    assert detour == seconds(closed, town.depot, town.harbour)
    bridged = town.G.copy()
    bridged.add_edge(town.depot, town.school, travel_time=20)
    saved = [
        seconds(town.G, town.depot, node) - seconds(bridged, town.depot, node)
        for node in town.customers
    ]
    assert town.seconds_saved.tolist() == [saved]
    assert max(saved) > 0


def test_turn_costs(town):
    trip = town.first_street, town.last_street
    assert town.turn_oracle.distance(*trip) == nx.dijkstra_path_length(town.turns, *trip, "seconds")
    for (u, v, _), (_, w, _) in pairwise(town.turn_oracle.path(*trip)):
        assert u != w or u == v
    # Going back along the same street is a U-turn, however the street bends.
    for (u, v, key), line in town.lines.items():
        if u != v and town.G.has_edge(v, u, key) and town.lines[v, u, key].equals(line):
            assert town.turn_seconds((u, v, key), (v, u, key)) == np.inf


def test_zones_and_one_selected_link(town):
    total_seconds = 0
    for origin, destination in permutations(town.zones, 2):
        others = set(town.zones) - {origin, destination}
        time = seconds(nx.restricted_view(town.G, others, []), origin, destination)
        total_seconds += town.trip_table.loc[origin, destination] * time
    assert town.links["volume"] @ town.links["travel_time"] == total_seconds
    volume, selected = town.links[["volume", "selected"]].iloc[town.selected_link]
    assert volume == selected == town.selected_trips.sum().sum()
    assert (town.links["selected"] <= town.links["volume"]).all()


def test_betweenness_on_dask_workers(town):
    expected = nx.betweenness_centrality(town.G, weight="travel_time", normalized=False)
    assert town.total == pytest.approx(expected)


def test_cost_raster_of_a_game_map(real_graph):
    skimage_graph = pytest.importorskip("skimage.graph")
    real_graph("rooms")
    marks = np.array([list(line) for line in datasets.text("rooms").splitlines()[4:]])
    cost = np.where(marks == ".", np.random.default_rng(0).uniform(1, 9, marks.shape), np.inf)
    start, *_, goal = map(tuple, np.argwhere(marks == "."))
    text = text_between("From a cost raster\n", "From a triangle mesh\n")
    recipe = run(text, cost=cost, start_cell=start, goal_cell=goal)
    _, expected = skimage_graph.route_through_array(cost, start, goal)
    assert recipe.raster_oracle.distance(recipe.start, recipe.goal) == pytest.approx(expected)


def test_triangle_mesh_of_a_koala(real_graph):
    G = real_graph("koala_length")
    lines = [line.split() for line in io.StringIO(datasets.text("koala"))]
    vertices = np.array([line[1:4] for line in lines if line[:1] == ["v"]], float)
    faces = [line[1:] for line in lines if line[:1] == ["f"]]
    triangles = np.array([[int(corner.split("/")[0]) - 1 for corner in face] for face in faces])
    text = text_between("From a triangle mesh\n", "Getting results out")
    recipe = run(text, vertices=vertices, triangles=triangles, poles=[0, 30_000])
    np.testing.assert_allclose(
        recipe.across_mesh, searched_matrix(G, [1, 30_001], [1, 30_001], dijkstra)
    )


def test_mesh_distances_exceed_geodesics_as_the_limits_say():
    spatial = pytest.importorskip("scipy.spatial")
    golden = (1 + 5**0.5) / 2
    rectangle = [(0, y, z) for y in (1, -1) for z in (golden, -golden)]
    vertices = np.array([np.roll(corner, shift) for corner in rectangle for shift in range(3)])
    vertices /= np.linalg.norm(vertices, axis=1, keepdims=True)
    for _ in range(5):
        triangles = np.sort(spatial.ConvexHull(vertices).simplices)
        sides = np.unique(triangles[:, [[0, 1], [0, 2], [1, 2]]].reshape(-1, 2), axis=0)
        middles = vertices[sides].sum(axis=1)
        vertices = np.vstack([vertices, middles / np.linalg.norm(middles, axis=1, keepdims=True)])
    poles = np.random.default_rng(0).choice(len(vertices), 300, replace=False)
    triangles = spatial.ConvexHull(vertices).simplices
    text = text_between("From a triangle mesh\n", "Getting results out")
    recipe = run(text, vertices=vertices, triangles=triangles, poles=poles)
    geodesics = 2 * np.arcsin(np.minimum(spatial.distance.pdist(vertices[poles]) / 2, 1))
    ratios = spatial.distance.squareform(recipe.across_mesh, checks=False) / geodesics
    assert (ratios.mean(), ratios.max()) == pytest.approx((1.07, 1.23), abs=0.005)
