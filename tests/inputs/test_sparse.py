import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import run_python, searched_matrix


@pytest.mark.parametrize("method", ["auto", "bfs", "separators"])
@pytest.mark.parametrize("kind", ["csr_array", "csc_array", "coo_array", "lil_array", "csr_matrix"])
def test_any_format(kind, method, scaled_down):
    G = nx.convert_node_labels_to_integers(shapes.sparse(200, random.Random(0)))
    G.add_edge(3, 3)
    A = getattr(sparse, kind)(nx.to_scipy_sparse_array(G, dtype=float))
    matrix = nxp.terminal_distance_matrix(A, np.arange(0, 200, 5), targets=[7, 3, 7], method=method)
    np.testing.assert_array_equal(matrix, searched_matrix(G, range(0, 200, 5), [7, 3, 7]))
    matrix = nxp.terminal_distance_matrix(A, method=method)
    np.testing.assert_array_equal(matrix, searched_matrix(G, range(200)))


def test_array_with_unsorted_rows_is_unchanged():
    A = sparse.csr_array(([9, 1, 2], [2, 1, 2], [0, 2, 3, 3]), (3, 3))
    assert nxp.terminal_distance_matrix(A, weight="weight")[0].tolist() == [0, 1, 3]
    assert (A.indices.tolist(), A.data.tolist()) == ([2, 1, 2], [9, 1, 2])


EDGE = sparse.csr_array([[0, 1], [1, 0]])


@pytest.mark.parametrize(
    ("A", "terminals", "error", "message"),
    [
        (sparse.csr_array((2, 3)), [0], nx.NetworkXError, "square"),
        (sparse.csr_array(([1], [9], [0, 1, 1]), (2, 2)), [0], ValueError, "ind"),
        (EDGE, [2], nx.NodeNotFound, "whose 2 nodes include 0"),
        (EDGE, [-1], nx.NodeNotFound, "whose 2 nodes include 0"),
        (EDGE, [0.5], nx.NodeNotFound, "whose 2 nodes include 0"),
        (EDGE, np.array([True, False]), nx.NodeNotFound, "boolean mask"),
        (EDGE, 1, nx.NodeNotFound, r"pass \[1\]"),
    ],
)
def test_bad_input(A, terminals, error, message):
    with pytest.raises(error, match=message):
        nxp.terminal_distance_matrix(A, terminals)


def test_scipy_is_not_required():
    code = """
        import sys
        sys.modules["scipy"] = None
        import networkx as nx, nx_planar_emulator as nxp
        print(nxp.terminal_distance_matrix(nx.grid_2d_graph(30, 30)).max())
    """
    assert run_python(code) == "58.0"


def test_entry_without_a_mirror_image_is_one_way():
    assert nxp.terminal_apsp(sparse.triu(EDGE)) == {0: {0: 0, 1: 1}, 1: {1: 0}}


def random_array(values, seed):
    """Return an array with loops, one-way entries, and opposite entries that differ."""
    rng = np.random.default_rng(seed)
    rows, columns = np.divmod(rng.permutation(30 * 30)[:70].astype(np.int32), 30)
    return sparse.csr_array((rng.choice(values, 70), (rows, columns)), (30, 30))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil"])
@pytest.mark.parametrize(
    ("values", "weight"),
    [([0, 0.5, 3, np.inf], "weight"), ([1, 2, 9], "weight"), ([True], None)],
    ids=["floats", "integers", "hops"],
)
def test_undirected_array_is_read_as_csgraph_reads_it(values, weight, layout):
    for seed in range(5):
        A = random_array(values, seed)
        expected = csgraph.dijkstra(A, directed=False, unweighted=weight is None)
        A = A.asformat(layout)
        found = nxp.terminal_distance_matrix(A, weight=weight, directed=False)
        np.testing.assert_array_equal(found, expected)
        assert nxp.terminal_apsp(A, weight=weight, directed=False) == {
            u: {v: distance for v, distance in enumerate(row) if distance < np.inf}
            for u, row in enumerate(expected)
        }


def test_undirected_array_as_a_lazy_matrix():
    pytest.importorskip("dask.array")
    A = random_array([0, 0.5, 3], seed=0)
    found = nxp.lazy_distance_matrix(A, weight="weight", directed=False, chunks=16)
    np.testing.assert_array_equal(found.compute(), csgraph.dijkstra(A, directed=False))


def test_directed_false_with_a_networkx_graph():
    assert nxp.terminal_apsp(nx.path_graph(2), directed=False)[1][0] == 1
    with pytest.raises(nx.NetworkXError, match="to_undirected"):
        nxp.terminal_apsp(nx.path_graph(2, nx.DiGraph), directed=False)
    with pytest.raises(TypeError, match="directed must be True or False"):
        nxp.terminal_apsp(EDGE, directed="no")
