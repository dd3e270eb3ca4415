"""Input is read as it was meant, or is refused."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import nx_planar_emulator as nxp

from ..support import run_python

M, P = nxp.terminal_distance_matrix, nx.path_graph
each_function = pytest.mark.parametrize(
    "function", [M, nxp.terminal_apsp, nxp.planar_distance_emulator]
)


@each_function
@pytest.mark.parametrize("form", [np.array, list, np.ndarray.tolist])
def test_boolean_mask_is_refused(function, form):
    with pytest.raises(nx.NodeNotFound, match=r"boolean mask.*compress"):
        function(P(10), form(np.isin(np.arange(10), [2, 9])))
    with pytest.raises(nx.NodeNotFound, match=r"boolean mask.*compress"):
        function(nx.grid_2d_graph(2, 2), form(np.eye(2, dtype=bool)))


def test_boolean_nodes_are_no_mask():
    assert M(P([True, "x", False]), np.array([True, False]))[0, 1] == 2


@pytest.mark.parametrize("both", ["123", ("1", "2"), frozenset("12")])
def test_node_that_is_also_a_collection_is_refused(both):
    G = P([both, "1", "2", "3"])
    with pytest.raises(nx.NodeNotFound, match="also a collection"):
        M(G, ["3"], targets=both)
    assert M(G, ["3"], targets=[both]).tolist() == [[3]]


def test_zeros_on_the_diagonal_are_let_be():
    assert M(sparse.csr_array(([0, 1, 1], [0, 1, 0], [0, 2, 3])))[0, 1] == 1


def test_unreachable_value_that_is_a_distance_is_refused():
    with pytest.raises(ValueError, match="255 is also a real distance"):
        M(P(256), [0, 255], dtype="uint8", unreachable=255)
    assert M(P(256), [0, 254], dtype="uint8", unreachable=255)[0, 1] == 254
    assert M(nx.empty_graph(2), unreachable=0).tolist() == [[0, 0], [0, 0]]


def test_distance_that_is_rounded_to_the_unreachable_value_is_refused():
    G = nx.DiGraph([(0, 1, {"weight": 1e7 + 0.25})])
    with pytest.raises(ValueError, match="is also a real distance"):
        M(G, weight="weight", dtype="float32", unreachable=1e7)
    assert M(G, weight="weight", unreachable=1e7).tolist() == [[0, 1e7 + 0.25], [1e7, 0]]


def test_other_spellings_of_a_node_work():
    assert M(nx.to_scipy_sparse_array(P(5)), np.array([0.0, 2.0]))[0, 1] == 2
    assert M(nx.grid_2d_graph(3, 3), [[0, 0], [2, 2]])[0, 1] == 4
    assert M(nx.grid_2d_graph(3, 3), [(0, 0), np.array([2, 2])])[0, 1] == 4


def test_messages_name_the_cause():
    with pytest.raises(nx.NodeNotFound, match="1 is not in G, whose 2 nodes include '1'"):
        M(nx.parse_edgelist(["1 2"]), [1])
    with pytest.raises(nx.NodeNotFound, match="'1' is not in G, whose 3 nodes include 0"):
        M(P(3), ["1"])
    with pytest.raises(TypeError, match=r"not igraph\.Graph"):
        M(type("Graph", (), {"__module__": "igraph"})())


@pytest.mark.parametrize("own", ["text", None, P(2)])
@pytest.mark.parametrize("frozen", [False, True])
def test_graph_with_an_attribute_called_graph(own, frozen):
    G = nx.freeze(P(5)) if frozen else P(5)
    G._graph = own
    assert nxp.planar_distance_emulator(G, [0, 4])[0][4] == {"weight": 4}


def test_distances_do_not_depend_on_whether_kernels_are_loaded():
    code = """
        import random, networkx as nx, nx_planar_emulator as nxp
        graphs = [nx.grid_2d_graph(side, side) for side in (8, 16)]
        for G in graphs:
            nx.set_edge_attributes(G, {edge: random.random() for edge in G.edges}, "km")
        before = [nxp.terminal_apsp(G, weight="km") for G in graphs]
        nxp.terminal_distance_matrix(G)
        print(before == [nxp.terminal_apsp(G, weight="km") for G in graphs])
    """
    assert run_python(code) == "True"


def test_dask_array_as_out_is_refused():
    with pytest.raises(TypeError, match="lazy_distance_matrix"):
        M(P(3), out=pytest.importorskip("dask.array").zeros((3, 3)))


each_reader = pytest.mark.parametrize(
    "function", [M, nxp.terminal_apsp, nxp.planar_distance_emulator, nxp.DistanceOracle]
)


def on_all_nodes(function, G, **options):
    if function is nxp.DistanceOracle:
        return function(G, **options)
    return function(G, None, **options)


@each_reader
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_partly_missing_weight_is_refused(function, kind, scaled_down):
    G = P(40, kind)
    for u, _, data in G.edges(data=True):
        if u not in (20, 35):
            data["time"] = 1
    with pytest.raises(ValueError, match=r"\(20, 21.* lacks the attribute 'time'"):
        on_all_nodes(function, G, weight="time")


def test_missing_weight_is_1_by_its_usual_name_on_a_loop_and_in_the_backend():
    G = nx.Graph([(0, 1, {"weight": 5, "time": 5}), (1, 2)])
    assert M(G, weight="weight")[0, 2] == 6
    assert nx.floyd_warshall_numpy(G, weight="time", backend="planar_emulator")[0, 2] == 6
    assert M(nx.Graph([(0, 1, {"time": 5}), (1, 1)]), weight="time")[0, 1] == 5


@each_reader
def test_array_of_lengths_without_weight_is_refused(function):
    A = sparse.csr_array([[0, 2, 0], [2, 0, 7], [0, 7, 0]])
    with pytest.raises(ValueError, match=r'weight="weight".*To count'):
        on_all_nodes(function, A)
    on_all_nodes(function, A.astype(bool))


def test_values_that_differ_only_on_the_diagonal_are_let_be():
    assert M(sparse.csr_array([[9, 1], [1, 0]]))[0, 1] == 1


def test_one_column_as_both_ends_is_refused():
    with pytest.raises(ValueError, match="both name the column 'u'"):
        nxp.TableGraph({"u": [0], "v": [1]}, "u", "u")


def test_ids_that_differ_by_spaces_are_refused_until_they_are_stripped():
    table = pytest.importorskip("pandas").DataFrame({"source": ["a", "b"], "target": [" b", "c"]})
    with pytest.raises(ValueError, match=r"differ from 'b' only by spaces.*str\.strip"):
        nxp.TableGraph(table)
    stripped = table.apply(lambda column: column.str.strip())
    assert nxp.terminal_apsp(nxp.TableGraph(stripped))["a"]["c"] == 2


@pytest.mark.parametrize("largest", [2**62, 2**64 - 1])
def test_categories_of_signed_and_unsigned_ids(largest):
    pd = pytest.importorskip("pandas")
    table = {
        "source": pd.Series([2**60, 2**60 + 1], dtype="int64").astype("category"),
        "target": pd.Series([2**60 + 1, largest], dtype="uint64").astype("category"),
    }
    found = nxp.terminal_apsp(nxp.TableGraph(pd.DataFrame(table)))[2**60]
    assert found == {2**60: 0, 2**60 + 1: 1, largest: 2}


@pytest.mark.parametrize("library", ["pyarrow", "polars", "pandas"])
def test_unused_columns_may_hold_dates_that_python_cannot(library):
    pa = pytest.importorskip("pyarrow")
    far = pa.array([5_000_000], pa.date32())
    table = pa.table(
        {
            "source": [0],
            "target": [1],
            "until": far,
            "moment": pa.array([2**50], pa.timestamp("ms")),
            "span": pa.array([2**62], pa.duration("ms")),
            "closures": pa.ListArray.from_arrays([0, 1], far),
        }
    )
    if library == "polars":
        table = pytest.importorskip("polars").from_arrow(table)
    if library == "pandas":
        table = table.to_pandas(types_mapper=pytest.importorskip("pandas").ArrowDtype)
    roads = nxp.TableGraph(table)
    assert M(roads)[0, 1] == 1
    with pytest.raises(ValueError, match=r"'until' .* holds no numbers"):
        M(roads, weight="until")


@pytest.mark.parametrize("form", ["graph", "array", "table"])
@pytest.mark.parametrize("dtype", [np.float32, np.float16])
def test_cutoff_goes_by_the_precision_of_the_lengths(form, dtype):
    ends = [0, 1, 2, 3], [1, 2, 3, 4]
    lengths = np.array([0.1, 0.2, 0.4, 0.3], dtype)
    if form == "array" and dtype == np.float16:
        pytest.skip("SciPy has no sparse arrays of float16")
    G = {
        "graph": lambda: nx.DiGraph((u, u + 1, {"weight": x}) for u, x in enumerate(lengths)),
        "array": lambda: sparse.csr_array((lengths, ends), (5, 5)),
        "table": lambda: nxp.TableGraph({"source": ends[0], "target": ends[1], "weight": lengths}),
    }[form]()
    oracle = nxp.DistanceOracle(G, weight="weight")
    for count, cutoff in enumerate([0.099, 0.1, 0.3, 0.7, 1], start=1):
        assert oracle.within([0], None, cutoff).nnz == count
        assert oracle.accessibility([0], None, cutoff=cutoff).tolist() == [count]


def test_float32_cutoff_reaches_the_decimal_that_it_stands_for():
    oracle = nxp.DistanceOracle(nx.Graph([(0, 1, {"km": 0.7})]), weight="km")
    assert oracle.within([0], [1], np.float32(0.7)).data.tolist() == [0.7]
