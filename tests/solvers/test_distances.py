"""Distances in hops, against NetworkX's breadth-first search."""

import logging
import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import each_family, instances, searched, searched_matrix

each_method = pytest.mark.parametrize("method", ["auto", "bfs", "separators", "elimination"])


@pytest.mark.bounds
@each_family
@each_method
def test_distances_match_search(family, method, scaled_down):
    for G, terminals in instances(family, 12):
        result = nxp.terminal_apsp(G, terminals, method=method)
        expected = searched(G, terminals)
        assert [(u, list(row.items())) for u, row in result.items()] == [
            (u, list(row.items())) for u, row in expected.items()
        ]
        assert {type(d) for row in result.values() for d in row.values()} == {int}
        for rows, columns in [(terminals, list(G)), (list(G), terminals[:5])]:
            matrix = nxp.terminal_distance_matrix(G, rows, targets=columns, method=method)
            np.testing.assert_array_equal(matrix, searched_matrix(G, rows, columns))


@each_family
def test_default_thresholds(family):
    rng = random.Random(1)
    G = family(6000, rng)
    terminals = shapes.scattered(G, 400, rng)
    matrix = nxp.terminal_distance_matrix(G, terminals, method="separators")
    np.testing.assert_array_equal(matrix[::40], searched_matrix(G, terminals[::40], terminals))


@each_method
@pytest.mark.parametrize("n", [16_000, 17_000, 33_000, 70_000, 140_000])
def test_distances_past_16_bits(method, n):
    terminals = np.linspace(0, n - 1, 60).astype(int)
    apart = abs(terminals[:, None] - terminals)
    for G, expected in [
        (nx.path_graph(n), apart),
        (nx.cycle_graph(n), np.minimum(apart, n - apart)),
    ]:
        matrix = nxp.terminal_distance_matrix(G, terminals, method=method)
        np.testing.assert_array_equal(matrix, expected)


def test_auto_weighs_terminals_against_separators(caplog):
    G, rng = nx.grid_2d_graph(150, 150), random.Random(0)
    for terminals, method in [
        (shapes.scattered(G, 5, rng), "'bfs'"),
        (shapes.clustered(G, 100, rng), "'bfs'"),
        (shapes.scattered(G, 500, rng), "'separators'"),
    ]:
        caplog.clear()
        with caplog.at_level(logging.INFO, "nx_planar_emulator"):
            nxp.terminal_distance_matrix(G, terminals)
        assert f"by method {method}, because" in caplog.text


def test_matrix_keeps_order_and_repeats():
    matrix = nxp.terminal_distance_matrix(nx.path_graph(5), [4, 0, 4], targets=[1, 1])
    assert matrix.tolist() == [[3, 3], [1, 1], [3, 3]]
    assert matrix.dtype == np.float64


@each_method
def test_empty_sides(method):
    G = nx.path_graph(3)
    assert nxp.terminal_distance_matrix(G, [], method=method).shape == (0, 0)
    assert nxp.terminal_distance_matrix(G, [1], targets=[], method=method).shape == (1, 0)
    assert nxp.terminal_distance_matrix(G, [], targets=G, method=method).shape == (0, 3)
    assert nxp.terminal_distance_matrix(nx.Graph(), method=method).shape == (0, 0)


@each_method
@pytest.mark.parametrize(
    ("dtype", "unreachable"), [("int8", -1), ("uint8", 255), ("uint64", 2**64 - 1), ("float16", -1)]
)
def test_unreachable_value(method, dtype, unreachable):
    G = nx.Graph([(0, 1), (2, 3)])
    matrix = nxp.terminal_distance_matrix(
        G, [0, 1, 2], method=method, dtype=dtype, unreachable=unreachable
    )
    assert matrix.dtype == dtype
    assert matrix.tolist() == [[0, 1, unreachable], [1, 0, unreachable], [unreachable] * 2 + [0]]


@pytest.mark.parametrize(
    ("terminals", "options", "message"),
    [
        ([0, "island"], {"dtype": int}, "unreachable="),
        ([0, 128], {"dtype": "int8"}, "128 does not fit"),
        ([0, 128, "island"], {"dtype": "int8", "unreachable": -1}, "128 does not fit"),
        ([0, 2049], {"dtype": "float16"}, "2049 does not fit"),
        ([0], {"dtype": "uint8", "unreachable": -1}, "does not fit"),
        ([0], {"dtype": int, "unreachable": 0.5}, "does not fit"),
        ([0], {"dtype": int, "unreachable": np.inf}, "does not fit"),
        ([0], {"unreachable": "none"}, "must be a number"),
        ([0], {"dtype": bool}, "integer or floating-point"),
    ],
)
def test_entries_that_do_not_fit_are_refused(terminals, options, message):
    G = nx.path_graph(2050)
    G.add_node("island")
    with pytest.raises(ValueError, match=message):
        nxp.terminal_distance_matrix(G, terminals, **options)
