"""`attach_points` on a `TableGraph` that was made from a GeoDataFrame of lines."""

import pickle
import pickletools
from pathlib import Path

import numpy as np
import pytest

import nx_planar_emulator as nxp

from .test_points import gpd, pd, shapely
from .test_points_on_maps import REFUSAL, city  # noqa: F401

POINTS = [(25, 8), (104, 50)]


def triangle(turned=()):
    """Return three streets, of which the first is one-way. Labels differ from positions."""
    corners = [[(0, 0), (100, 0)], [(100, 0), (100, 100)], [(100, 100), (0, 100), (0, 0)]]
    lines = [shapely.LineString(c[::-1] if row in turned else c) for row, c in enumerate(corners)]
    columns = {"source": [1, 2, 3], "target": [2, 3, 1], "length": [100, 100, 200]}
    columns |= {"toll": [8, 4, 2], "oneway": [True, False, False], "name": ["A", "B", "C"]}
    return gpd.GeoDataFrame(columns, geometry=lines, index=[2, 0, 1])


def matrix(graph, nodes, weight="length"):
    return nxp.terminal_distance_matrix(graph, nodes, weight=weight)


@pytest.mark.parametrize("turned", [(), (0,), (1, 2), (0, 1, 2)])
@pytest.mark.parametrize(("directed", "back"), [(True, 275), (False, 125), ("oneway", 275)])
def test_directions_are_kept_wherever_a_line_starts(directed, back, turned):
    roads = nxp.TableGraph(triangle(turned), directed=directed)
    graph, nodes, away = nxp.attach_points(roads, POINTS)
    assert (type(graph), len(graph), len(roads)) == (nxp.TableGraph, 5, 3)
    np.testing.assert_allclose(matrix(graph, nodes), [[0, 125], [back, 0]])
    assert matrix(graph, [nodes[1], 2])[0, 1] == pytest.approx(350 if directed is True else 50)
    assert away == pytest.approx([8, 4])


def test_pieces_have_their_rows_and_connectors_have_none():
    table = triangle()
    result = nxp.attach_points(nxp.TableGraph(table), POINTS, connectors={"length": 1})
    assert result.edges.tolist() == [(1, 2, 0), (2, 3, 1)]
    oracle = nxp.DistanceOracle(result.graph, weight="length")
    assert oracle.distance(*result.nodes) == pytest.approx(137)
    rows = [row for *_, row in oracle.edge_path(*result.nodes)]
    assert rows == [None, 0, 1, None]
    assert table.iloc[rows[1:-1]]["name"].tolist() == ["A", "B"]


@pytest.mark.parametrize(
    "choose",
    [
        lambda table: [(1, 2, 0)],
        lambda table: np.array([True, False, False]),
        lambda table: table["name"] == "A",
        lambda table: table[table["name"] == "A"],
    ],
)
def test_two_calls_take_the_same_edges(choose):
    table = triangle()
    first = nxp.attach_points(nxp.TableGraph(table), POINTS, edges=choose(table))
    assert first.edges.tolist() == [(1, 2, 0)] * 2
    graph, nodes, away = nxp.attach_points(first.graph, [(1, 30), (90, 40)], edges=choose(table))
    assert matrix(graph, [1, *nodes])[0] == pytest.approx([0, 1, 90])
    assert away == pytest.approx([30, 40])
    assert [row for *_, row in nxp.DistanceOracle(graph).edge_path(1, 2)] == [0] * 4


def test_a_copied_column_is_not_added_up_even_after_pickling():
    roads = nxp.TableGraph(triangle())
    graph = nxp.attach_points(roads, POINTS).graph
    for copied in graph, pickle.loads(pickle.dumps(graph)):
        with pytest.raises(REFUSAL, match="split"):
            matrix(copied, [1, 2], "toll")
        with pytest.raises(REFUSAL, match="split"):
            nxp.DistanceOracle(copied, weight="length", carry=["toll"])
    graph, nodes, _ = nxp.attach_points(roads, POINTS, split=["toll"])
    assert matrix(graph, nodes, "toll")[0, 1] == pytest.approx(8)


def test_a_table_without_geometry_is_told_how_to_add_it():
    table = pd.DataFrame(triangle().drop(columns="geometry"))
    with pytest.raises(REFUSAL, match="GeoDataFrame"):
        nxp.attach_points(nxp.TableGraph(table, directed=False), POINTS)
    table = gpd.GeoDataFrame(table, geometry=triangle().geometry)
    graph, nodes, _ = nxp.attach_points(nxp.TableGraph(table, directed=False), POINTS)
    assert matrix(graph, nodes)[1, 0] == pytest.approx(125)


def test_a_pickle_keeps_geometry_crs_and_rows_as_plain_values():
    roads = nxp.TableGraph(triangle().set_crs(3857))
    stored = pickle.dumps(nxp.attach_points(roads, POINTS[:1]).graph)
    names = [name for _, name, _ in pickletools.genops(stored) if isinstance(name, str)]
    assert not [name for name in names if name.startswith(("shapely", "geopandas", "pyproj"))]
    points = gpd.GeoSeries(shapely.points([(50, 103)]), ["inn"], crs=3857).to_crs(4326)
    result = nxp.attach_points(pickle.loads(stored), points)
    assert result.edges.to_dict() == {"inn": (3, 1, 2)}
    oracle = nxp.DistanceOracle(result.graph, weight="length")
    assert oracle.distance(1, result.nodes["inn"]) == pytest.approx(250, abs=0.5)
    assert [row for *_, row in oracle.edge_path(1, result.nodes["inn"])] == [0, 0, 1, 2]


def test_real_distances_are_those_along_the_rows(city):  # noqa: F811
    _, table, points, expected, expected_away = city
    result = nxp.attach_points(nxp.TableGraph(table, "u", "v"), points, largest_component=False)
    np.testing.assert_allclose(matrix(result.graph, result.nodes), expected, atol=0.02)
    np.testing.assert_allclose(result.distances, expected_away, rtol=1e-3, atol=2e-3)
    lines = table.geometry.iloc[[row for *_, row in result.edges]].to_numpy()
    away = shapely.distance(lines, shapely.points(points))
    np.testing.assert_allclose(away, expected_away, atol=2e-3)


def test_stored_table_of_version_2_takes_further_points():
    """The file has a row of length 100 along the x axis, with a connector at (20, 8)."""
    path = Path(__file__).parents[1] / "inputs" / "table_graph_version_2.pickle"
    roads = pickle.loads(path.read_bytes())
    assert roads.edges == ((1, 3, 0), (3, 2, 0), (4, 3, None))
    graph, (node,), _ = nxp.attach_points(roads, [(70, 1)], edges=[True])
    assert nxp.terminal_apsp(graph, [4, node], weight="length")[4] == {
        4: 0,
        node: pytest.approx(58),
    }
    with pytest.raises(ValueError, match="was copied to each piece"):
        nxp.terminal_apsp(graph, weight="toll")


@pytest.mark.parametrize("gap", [0, 1e-9, 0.5])
@pytest.mark.parametrize("step", [1, -1])
def test_a_turned_line_whose_end_is_slightly_off(gap, step):
    corners = [[(0, 0), (100, 0)][::step], [(200, 0), (100 + gap, 0)]]
    columns = {"source": [0, 1], "target": [1, 2], "length": 100.0}
    table = gpd.GeoDataFrame(columns, geometry=list(map(shapely.LineString, corners)))
    graph, nodes, _ = nxp.attach_points(nxp.TableGraph(table, directed=False), [(190, 1), (5, 1)])
    assert matrix(graph, [nodes[0], 2])[0, 1] == pytest.approx(10, rel=0.01)
    assert matrix(graph, [nodes[1], 0])[0, 1] == pytest.approx(5)


def test_a_point_keeps_its_connector_only_if_it_would_get_the_same():
    roads = nxp.TableGraph(triangle(), directed=False)
    graph, (first,), _ = nxp.attach_points(roads, [(25, 8)], connectors={"length": 1})
    assert nxp.attach_points(graph, [(25, 8)], connectors={"length": 1}).nodes.tolist() == [first]
    dearer, (node,), _ = nxp.attach_points(graph, [(25, 8)], connectors={"length": 5})
    assert matrix(dearer, [node, 1])[0, 1] == pytest.approx(40 + 25)
    other, (node,), _ = nxp.attach_points(
        graph, [(25, 8)], connectors={"length": 1}, edges=[(2, 3, 1)]
    )
    assert matrix(other, [node, 3])[0, 1] == pytest.approx(75 + 92)


def test_a_series_by_edge_may_name_connectors():
    graph = nxp.attach_points(nxp.TableGraph(triangle()), POINTS, connectors={"length": 1}).graph
    oracle = nxp.DistanceOracle(graph, weight="length")
    hops = oracle.reweighted(pd.Series(dict.fromkeys(oracle.edges, 1.0)))
    assert hops.distance(1, 3) == 4


@pytest.mark.parametrize("connectors", [None, {"length": 1}])
def test_no_points_leave_the_rows_as_they_are(connectors):
    roads = nxp.TableGraph(triangle().set_crs(3857))
    graph, nodes, _ = nxp.attach_points(roads, [], connectors=connectors)
    assert (graph.edges, len(nodes)) == (roads.edges, 0)
    assert matrix(graph, [1, 3], "toll")[0, 1] == 12


def test_turned_lines_with_gaps_and_parallel_lines():
    corners = [[(100, 0), (0, 0)], [(0.5, 0), (50, 40), (100, 0)], [(200, 0), (100.5, 0)]]
    columns = {"source": [0, 1, 1], "target": [1, 0, 2], "length": [100, 500, 100]}
    table = gpd.GeoDataFrame(columns, geometry=list(map(shapely.LineString, corners)))
    graph, (node,), _ = nxp.attach_points(nxp.TableGraph(table, directed=False), [(5, -1)])
    assert matrix(graph, [node, 0, 2])[0] == pytest.approx([0, 5, 195])
