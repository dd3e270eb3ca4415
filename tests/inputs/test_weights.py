"""What ``weight`` means, and which weights are refused."""

import datetime
import math
from collections import UserDict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes

from ..support import dijkstra, searched, searched_matrix, weighted_instances

matrix = nxp.terminal_distance_matrix


@pytest.fixture(params=["uncompiled", "dijkstra", "elimination", "emulator"])
def distances(request, set_constants):
    limit = 1e12 if request.param == "uncompiled" else 0
    set_constants(MOST_INTERPRETED_NODES=limit, MOST_INTERPRETED_ARCS=limit)

    def compute(G, weight="weight"):
        if request.param == "emulator":
            return nxp.emulator_apsp(nxp.planar_distance_emulator(G, None, weight=weight))
        method = "auto" if limit else request.param
        return nxp.terminal_apsp(G, weight=weight, method=method)

    return compute


def chain(*weights, kind=nx.Graph, name="weight"):
    return kind((node, node + 1, {name: weight}) for node, weight in enumerate(weights))


def test_missing_weight_is_1_and_the_lightest_parallel_edge_counts(distances):
    G = nx.MultiGraph([(1, 2, {})])
    G.add_weighted_edges_from([(0, 1, 5), (0, 1, 3), (1, 2, 7)])
    assert distances(G, "weight")[0] == {0: 0, 1: 3, 2: 4}
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "weight"), "km")
    with pytest.raises(ValueError, match=r"\(1, 2, 0\) lacks the attribute 'km'"):
        distances(G, "km")
    assert distances(G, None)[0] == {0: 0, 1: 1, 2: 2}


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_function_may_hide_edges_and_differ_by_direction(distances, kind):
    def uphill(u, v, data):
        assert data == G[u][v]
        return None if (u, v) == (2, 3) else 3 if v > u else 1

    G = nx.cycle_graph(6, kind)
    assert distances(G, uphill) == searched(G, G, lambda G, s: dijkstra(G, s, uphill))


@pytest.mark.parametrize(
    ("weights", "total"),
    [
        ((np.int8(100), np.uint64(100), True), 201),
        ((2**52, 2**52 - 1), 2**53 - 1),
        ((1.0, 1.0), 2.0),
        ((1, 2.0), 3.0),
        ((np.float32(0.5), Fraction(1, 4), Decimal(2)), 2.75),
        ((-0.0, 0.0), 0.0),
        ((1e300, 1e300), 2e300),
    ],
)
def test_kinds_of_numbers(distances, weights, total):
    found = distances(chain(*weights))[0][len(weights)]
    assert (found, type(found)) == (total, type(total))


def test_infinite_weight_is_no_edge_and_no_float(distances):
    assert repr(distances(chain(2, math.inf))[0]) == "{0: 0, 1: 2}"


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    ("weight", "message"),
    [
        (-1, "-1, but a length must not be negative"),
        (-math.inf, "must not be negative"),
        (math.nan, "nan, which is no number"),
        (None, "None, which is no number"),
        ([1, 2], "which is no number"),
        (1j, "which is no number"),
        (10**400, "too large"),
        ("31.5", r"'31.5', a string; convert each 'length' to a number"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_weight_names_its_edge(distances, kind, weight, message):
    with pytest.raises(nx.NetworkXError, match=rf"Edge \(1, 2(, 0)?\) has length .*{message}"):
        distances(chain(1, weight, 1, kind=kind, name="length"), "length")


def test_bad_result_of_a_function(distances):
    with pytest.raises(nx.NetworkXError, match=r"Edge \(1, 0\) has weight -1"):
        distances(chain(1), lambda u, v, data: v - u)


def test_name_that_no_edge_has(distances):
    with pytest.raises(nx.NetworkXError, match=r"attribute 'lenght'. Its edges have 'length'"):
        distances(chain(1, 2, name="length", kind=nx.MultiDiGraph), "lenght")
    with pytest.raises(TypeError, match="attribute name or a function, not list"):
        distances(chain(1), [1])


@pytest.mark.parametrize("weights", [(2**52, 2**52 + 1), (2**53 + 1,), (2**70,)])
def test_integers_that_cannot_be_exact(distances, weights):
    with pytest.raises(nx.NetworkXError, match=r"exact only below 2\*\*53"):
        distances(chain(*weights))
    with pytest.raises(nx.NetworkXError, match="exact only below"):
        matrix(chain(*weights), weight="weight", dtype="int64")


def test_enormous_weight_that_no_path_takes():
    G = chain(1, 1)
    G.add_edge(0, 2, weight=10**30)
    assert matrix(G, weight="weight")[0].tolist() == [0, 1, 2]
    assert nxp.planar_distance_emulator(G, None, weight="weight").size("weight") == 4


def test_dtypes():
    assert matrix(chain(1.0, 2.0), [0, 2], weight="weight", dtype="uint8").max() == 3
    assert matrix(chain(0.1), weight="weight", dtype="float32").max() == np.float32(0.1)
    G = chain(0.5, 0.5, math.inf)
    found = matrix(G, [0, 2, 3], weight="weight", dtype=int, unreachable=-1)
    assert found.tolist() == [[0, 1, -1], [1, 0, -1], [-1, -1, 0]]
    for G, dtype, message in [
        (chain(0.5, 1), int, "0.5 is fractional"),
        (chain(2**24 + 1), "float32", "16777217 does not fit"),
        (chain(1e39), "float32", "does not fit"),
    ]:
        with pytest.raises(ValueError, match=message):
            matrix(G, weight="weight", dtype=dtype)


def test_weights_edited_in_place_are_seen(distances):
    G = chain(1, 2, 3)
    assert distances(G)[0][3] == 6
    G[1][2]["weight"] = 20
    assert distances(G)[0][3] == 24


def test_views_and_other_mappings(distances):
    class Custom(nx.DiGraph):
        edge_attr_dict_factory = adjlist_inner_dict_factory = UserDict

    multiple, plain = (G for G, _ in list(weighted_instances(shapes.grid, 40))[:2])
    for G in [
        multiple.subgraph(list(multiple)[3:]),
        plain.subgraph(list(plain)[::-1][:9]),
        plain.reverse(copy=False),
        multiple.to_directed(as_view=True),
        Custom(plain),
        nx.graphviews.generic_graph_view(Custom(plain), nx.DiGraph),
    ]:
        assert distances(G) == searched(G, G, dijkstra)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil"])
def test_sparse_array_is_read_as_csgraph_reads_it(layout):
    sparse = pytest.importorskip("scipy.sparse")
    from scipy.sparse.csgraph import dijkstra as reference

    rng = np.random.default_rng(0)
    rows, columns = np.divmod(rng.permutation(60 * 60)[:200].astype(np.int32), 60)
    A = sparse.csr_array((rng.choice([0, 0.5, 3, np.inf], 200), (rows, columns)), (60, 60))
    expected, A = reference(A), A.asformat(layout)
    for method in ["dijkstra", "elimination"]:
        np.testing.assert_array_equal(matrix(A, weight="weight", method=method), expected)
    H = nxp.planar_distance_emulator(A, range(20), weight="weight")
    np.testing.assert_array_equal(
        searched_matrix(H, range(20), search=dijkstra), expected[:20, :20]
    )
    assert nxp.verify_emulator(A, H, weight="weight")
    assert nxp.terminal_apsp(A, range(20), weight="weight") == nxp.emulator_apsp(H)


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr"])
def test_sparse_entries_that_share_a_place(layout):
    sparse = pytest.importorskip("scipy.sparse")

    def parallel(*values):
        if layout == "coo":
            return sparse.coo_array((values, ([0, 0], [1, 1])), (2, 2))
        data = np.reshape(values, (2, 1, 1)) if layout == "bsr" else values
        places = ([0, 0], [0, 0, 2]) if layout == "csc" else ([1, 1], [0, 2, 2])
        return getattr(sparse, f"{layout}_array")((data, *places), (2, 2))

    A = parallel(250, 90)
    with pytest.raises(nx.NetworkXError, match=r"entry \(0, 1\) more than once"):
        nxp.terminal_apsp(A, weight="weight")
    assert A.data.ravel().tolist() == [250, 90]


@pytest.mark.parametrize("unit", ["s", "ns", "pandas", "datetime"])
def test_a_duration_is_refused(unit):
    if unit == "pandas":
        duration = pytest.importorskip("pandas").Timedelta(seconds=90)
    elif unit == "datetime":
        duration = datetime.timedelta(seconds=90)
    else:
        duration = np.timedelta64(90, "s").astype(f"m8[{unit}]")
    G = nx.Graph([(0, 1), (1, 2, {"time": duration})])
    with pytest.raises(nx.NetworkXError, match="convert each 'time' to seconds"):
        matrix(G, weight="time")
    with pytest.raises(ValueError, match="cutoff must be a number"):
        nxp.DistanceOracle(G).nearest([0], [1], cutoff=duration)


def test_a_table_of_edges_is_told_the_way_in():
    table = pytest.importorskip("pandas").DataFrame({"source": [0], "target": [1]})
    for function in (matrix, nxp.terminal_apsp, nxp.DistanceOracle):
        with pytest.raises(TypeError, match=r"TableGraph\(G"):
            function(table)


def test_bad_sparse_weights():
    sparse = pytest.importorskip("scipy.sparse")
    for value, weight, message in [
        (-2, "weight", r"Entry \(0, 1\) of G is -2"),
        (np.nan, "weight", "is nan"),
        (1j, "weight", "complex"),
        (1, "length", "Pass weight='weight'"),
    ]:
        with pytest.raises(nx.NetworkXError, match=message):
            matrix(sparse.csr_array([[0, value], [0, 0]]), weight=weight)


@pytest.mark.parametrize("method", ["auto", "slices"])
@pytest.mark.parametrize("terminals", [None, range(1, 6)])
def test_emulator_as_the_graph_has_its_own_lengths_and_terminals(method, terminals):
    G = nx.Graph()
    for leaf in range(1, 6):
        nx.add_path(G, [0, *((leaf, step) for step in range(leaf)), leaf])
    expected = {u: {v: nx.shortest_path_length(G, u, v) for v in range(1, 6)} for u in range(1, 6)}
    H = nxp.planar_distance_emulator(G, range(1, 6), method=method)
    assert len(H) > 5
    assert nxp.terminal_apsp(H, terminals) == expected
    assert matrix(H, terminals).tolist() == [list(row.values()) for row in expected.values()]
    assert nxp.DistanceOracle(H).distance(1, 5) == expected[1][5]
    for shrink in nxp.planar_distance_emulator, nxp.distance_preserver:
        smaller = shrink(H, terminals)
        assert nxp.emulator_apsp(smaller) == expected
        assert nxp.verify_emulator(H, smaller)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_huge_integer_edge_is_refused_only_where_a_path_needs_it(kind, scaled_down):
    G = chain(*[1] * 120, kind=kind)
    G.add_edge(3, 100, weight=10**16)
    H = nxp.planar_distance_emulator(G, None, weight="weight", polish=0)
    assert nx.dijkstra_path_length(H, 3, 100) == 97
    G.remove_edge(50, 51)
    with pytest.raises(ValueError, match="exact only below"):
        nxp.planar_distance_emulator(G, None, weight="weight", polish=0)
