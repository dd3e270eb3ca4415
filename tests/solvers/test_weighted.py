"""Lengths and directions, against NetworkX's Dijkstra."""

import logging
import random

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import (
    assert_close,
    dijkstra,
    each_graph,
    is_integral,
    searched,
    searched_matrix,
    weighted_instances,
)

matrix = nxp.terminal_distance_matrix
each_method = pytest.mark.parametrize("method", ["dijkstra", "elimination"])


@pytest.mark.bounds
@each_graph
def test_distances_match_dijkstra(family, scaled_down):
    for G, terminals in weighted_instances(family):
        expected, exactly = searched(G, terminals, dijkstra), is_integral(G)
        nodes = list(G)
        wide = searched_matrix(G, terminals[:5], nodes, dijkstra)
        tall = searched_matrix(
            G.reverse() if G.is_directed() else G, terminals[:5], nodes, dijkstra
        ).T
        for method in ["auto", "dijkstra", "elimination"]:
            options = {"weight": "weight", "method": method}
            result = nxp.terminal_apsp(G, terminals, **options)
            assert_close(result, expected, exactly)
            types = {type(d) for row in result.values() for d in row.values()}
            assert types == {int if exactly else float}
            if not G.is_directed():
                assert all(result[v][u] == d for u in result for v, d in result[u].items())
            np.testing.assert_allclose(matrix(G, terminals[:5], targets=G, **options), wide, 1e-12)
            np.testing.assert_allclose(matrix(G, targets=terminals[:5], **options), tall, 1e-12)


@pytest.mark.bounds
@each_graph
def test_hops_with_directions(family, scaled_down):
    for G, terminals in list(weighted_instances(family))[:4]:
        expected = searched_matrix(G, terminals, terminals[:9])
        for method in ["auto", "bfs", "dijkstra", "elimination"]:
            found = matrix(G, terminals, targets=terminals[:9], method=method)
            np.testing.assert_array_equal(found, expected)


@each_graph
def test_uncompiled_search_of_a_small_graph(family, set_constants, caplog):
    set_constants(MOST_INTERPRETED_NODES=1e9, MOST_INTERPRETED_ARCS=1e9)
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    for G, terminals in weighted_instances(family, largest=25):
        result = nxp.terminal_apsp(G, terminals, weight="weight")
        assert_close(result, searched(G, terminals, dijkstra), is_integral(G))
        assert type(result[terminals[0]][terminals[0]]) is (int if is_integral(G) else float)
        assert G.is_directed() or all(
            result[v][u] == result[u][v] for u in result for v in result[u]
        )
    assert caplog.text.count("uncompiled") == len(caplog.records)


@each_method
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_floats_are_symmetric_and_the_same_by_every_way(method, dtype, scaled_down, tmp_path):
    zarr, rng = pytest.importorskip("zarr"), random.Random(0)
    G = shapes.with_lengths(shapes.sparse(400, rng), rng)
    terminals = [*shapes.scattered(G, 90, rng), 0, 0]
    options = {"weight": "weight", "method": method, "dtype": dtype}
    found = matrix(G, terminals, n_jobs=1, **options)
    assert np.array_equal(found, found.T)
    assert not found.diagonal().any()
    stored = zarr.zeros(found.shape, chunks=(20, 9), dtype=dtype)
    mapped = np.memmap(tmp_path / "D", dtype, "w+", shape=found.shape)
    for other in [
        matrix(G, terminals, n_jobs=3, **options),
        nxp.lazy_distance_matrix(G, terminals, chunks=(30, 17), **options).compute(),
    ]:
        np.testing.assert_array_equal(other, found)
    for out in mapped, stored:  # these compute each pair from one end only
        other = matrix(G, terminals, out=out, **options)[:]
        np.testing.assert_array_equal(other, other.T)
        np.testing.assert_allclose(other, found, 1e-14 if dtype == "float64" else 2e-7)


@each_method
def test_lazy_matrix_of_a_directed_graph(method):
    pytest.importorskip("dask")
    G, terminals = list(weighted_instances(shapes.grid))[1]
    lazy = nxp.lazy_distance_matrix(G, terminals, weight="weight", method=method, chunks=(9, 4))
    np.testing.assert_array_equal(lazy.compute(), searched_matrix(G, terminals, search=dijkstra))


@pytest.mark.parametrize(
    ("family", "k", "method"),
    [
        (shapes.kings_grid, 3, "dijkstra"),
        (shapes.kings_grid, 300, "elimination"),
        (shapes.star, 300, "elimination"),
        (shapes.regular, 300, "dijkstra"),
    ],
)
def test_auto_finds_out_whether_separators_pay(family, k, method, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    rng = random.Random(0)
    G = shapes.with_lengths(family(10_000, rng), rng)
    terminals = shapes.scattered(G, k, rng)
    found = matrix(G, terminals, weight="weight")
    np.testing.assert_allclose(found[:1], searched_matrix(G, terminals[:1], terminals, dijkstra))
    assert f"by method {method!r}, because" in caplog.text


def test_overpasses_get_elimination(caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    rng = random.Random(0)
    G = shapes.with_overpasses(shapes.holed_grid(10_000, rng), 30, rng)
    terminals = shapes.scattered(G, 1000, rng)
    found = matrix(G, terminals, n_jobs=1)
    np.testing.assert_array_equal(found[:3], searched_matrix(G, terminals[:3], terminals))
    assert "by method 'elimination'" in caplog.text


@pytest.mark.parametrize(
    ("method", "G", "weight", "reason"),
    [
        ("bfs", nx.path_graph(3), "weight", "counts edges"),
        ("separators", nx.path_graph(3), "weight", "counts edges"),
        ("emulator", nx.path_graph(3), "weight", "counts edges"),
        ("separators", nx.DiGraph([(0, 1)]), None, "G is directed"),
        ("elimination", shapes.regular(500, random.Random(0)), None, "no small separators"),
    ],
)
def test_method_that_does_not_apply_says_why(method, G, weight, reason, set_constants):
    set_constants(ASKED_DARTS=0, MOST_GROWTH=2)
    with pytest.raises(nx.NetworkXNotImplemented, match=reason):
        nxp.terminal_apsp(G, weight=weight, method=method)


@each_method
@pytest.mark.parametrize("G", [nx.Graph(), nx.DiGraph(), nx.empty_graph(2, nx.MultiDiGraph)])
def test_graphs_without_edges(method, G):
    expected = np.where(np.eye(len(G)), 0, np.inf)
    np.testing.assert_array_equal(matrix(G, weight="km", method=method), expected)
    assert nxp.terminal_apsp(G, weight="km", method=method) == {v: {v: 0} for v in G}
