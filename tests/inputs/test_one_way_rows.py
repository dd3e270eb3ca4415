"""A table in which a column says which rows are one-way."""

import math
import pickle
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp

from ..support import searched_matrix

pd = pytest.importorskip("pandas")

ROADS = {"source": [0, 1, 2], "target": [1, 2, 0], "km": [1, 2, 9], "oneway": [False, True, False]}


def random_roads(seed):
    """Return a table, and the graph that has an edge for each direction of each row."""
    rng = random.Random(seed)
    rows = [
        (rng.randrange(25), rng.randrange(25), rng.randint(1, 10**6), rng.random() < 0.4)
        for _ in range(70)
    ]
    G = nx.MultiDiGraph()
    for row, (u, v, km, is_one_way) in enumerate(rows):
        G.add_edge(u, v, row, weight=km)
        if not is_one_way:
            G.add_edge(v, u, row, weight=km)
    return pd.DataFrame(rows, columns=list(ROADS)), G


@pytest.mark.parametrize("seed", range(6))
def test_every_call_follows_the_directions(seed, scaled_down):
    table, G = random_roads(seed)
    roads = pickle.loads(pickle.dumps(nxp.TableGraph(table, directed="oneway")))
    nodes = list(roads)
    expected = searched_matrix(G, nodes, search=nx.single_source_dijkstra_path_length)
    np.testing.assert_array_equal(nxp.terminal_distance_matrix(roads, weight="km"), expected)
    H = nxp.planar_distance_emulator(roads, nodes[:6], weight="km", edge_paths=True)
    assert all(G.has_edge(*edge) for *_, path in H.edges(data="edge_path") for edge in path)
    part = nxp.distance_preserver(roads, nodes[:6], weight="km")
    for smaller, weight in (H, None), (part, "km"):
        found = nxp.terminal_distance_matrix(smaller, nodes[:6], weight=weight)
        np.testing.assert_array_equal(found, expected[:6, :6])

    by_row = np.zeros(len(table))
    by_edge = nx.edge_betweenness_centrality(G, normalized=False, weight="weight")
    for (_, _, row), value in by_edge.items():
        by_row[row] += value
    table["betweenness"] = list(nxp.edge_betweenness(roads, weight="km").values())
    np.testing.assert_allclose(table["betweenness"], by_row)
    oracle = nxp.DistanceOracle(roads, weight="km")
    assert oracle.edges == roads.edges
    flows = oracle.flows(None, None, np.ones(expected.shape), skip_unreachable=True)
    np.testing.assert_allclose(flows, by_row)  # no two paths tie


@pytest.mark.parametrize("maker", ["builtins.dict", "polars.DataFrame", "pyarrow.table"])
@pytest.mark.parametrize("marks", [[False, True, False], [0, 1, 0], [0.0, 1.0, 0.0]])
def test_two_way_row_is_one_edge(maker, marks):
    library, name = maker.split(".")
    table = getattr(pytest.importorskip(library), name)(ROADS | {"oneway": marks})
    oracle = nxp.DistanceOracle(nxp.TableGraph(table, directed="oneway"), weight="km")
    assert oracle.edge_path(2, 1) == [(2, 0, 2), (0, 1, 0)]
    assert oracle.flows([0, 1], [1, 0], [5, 7]).tolist() == [12, 0, 0]
    assert oracle.reweighted({(1, 0, 0): math.inf}).matrix([0, 1]).tolist() == [
        [0, math.inf],
        [11, 0],
    ]
    with pytest.raises(ValueError, match="is not in oracle"):
        oracle.reweighted({(2, 1, 1): 4})


@pytest.mark.parametrize(
    ("marks", "message"),
    [([0, -1, 0], "has -1 in row 1"), ([0, None, 1], "row 1"), (["no", "yes", None], "has 'no'")],
)
def test_column_that_is_not_boolean(marks, message):
    with pytest.raises(ValueError, match=f"'oneway' must be True for each one-way row.*{message}"):
        nxp.TableGraph(pd.DataFrame(ROADS | {"oneway": marks}), directed="oneway")


def test_tags_of_openstreetmap_are_converted_as_the_error_says():
    table = pd.DataFrame(ROADS | {"oneway": ["no", "yes", None]})
    with pytest.raises(ValueError, match="OpenStreetMap") as caught:
        nxp.TableGraph(table, directed="oneway")
    table["oneway"] = eval(str(caught.value).partition("replace it by ")[2].partition(", after")[0])
    found = nxp.terminal_apsp(nxp.TableGraph(table, directed="oneway"), weight="km")
    assert (found[1][2], found[2][1]) == (2, 10)


def test_directed_names_a_column():
    with pytest.raises(ValueError, match="no column 'one_way' for directed"):
        nxp.TableGraph(ROADS, directed="one_way")
    with pytest.raises(TypeError, match="or the name of a column"):
        nxp.TableGraph(ROADS, directed=ROADS["oneway"])


def test_stored_oracle_of_version_5():
    oracle = pickle.loads(
        (Path(__file__).parents[1] / "api" / "oracle_version_5.pickle").read_bytes()
    )
    assert oracle.edges == ((0, 1, 0), (1, 2, 1), (2, 0, 2))
    assert oracle.edge_path(2, 1) == [(2, 0, 2), (0, 1, 0)]
    assert oracle.reweighted(pd.Series({"a": 4})).distance(1, 0) == 4
    assert oracle.distance(2, 1, sum_of="km") == 10
