"""Input is read as it was meant, or the user is told."""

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
    with pytest.raises(nx.NodeNotFound, match=r"boolean mask.*flatnonzero"):
        function(P(10), form(np.isin(np.arange(10), [2, 9])))
    with pytest.raises(nx.NodeNotFound, match=r"boolean mask.*argwhere"):
        function(nx.grid_2d_graph(2, 2), form(np.eye(2, dtype=bool)))


def test_boolean_nodes_are_no_mask():
    assert M(P([True, "x", False]), np.array([True, False]))[0, 1] == 2


@pytest.mark.parametrize("both", ["123", ("1", "2"), frozenset("12")])
def test_node_that_is_also_a_collection_is_refused(both):
    G = P([both, "1", "2", "3"])
    with pytest.raises(nx.NodeNotFound, match="also a collection"):
        M(G, ["3"], targets=both)
    assert M(G, ["3"], targets=[both]).tolist() == [[3]]


def test_data_frame_gets_a_warning_at_the_users_line():
    frame = pytest.importorskip("pandas").DataFrame([[7, 8], [2, 9]])
    with pytest.warns(UserWarning, match="column names; pick a column") as caught:
        assert list(nxp.terminal_apsp(P(10), frame)) == [0, 1]
    assert caught[0].filename == __file__
    assert M(P(10), frame[0])[0, 1] == 5


@pytest.mark.parametrize(("value", "hops"), [(0, np.inf), (np.inf, 1)])
def test_zeros_and_infinities_get_a_warning_when_hops_are_counted(value, hops):
    A = sparse.csr_array(([value, value], [1, 0], [0, 1, 2]))
    with pytest.warns(UserWarning, match=r"G has 2 stored.*eliminate_zeros"):
        assert M(A)[0, 1] == hops


def test_zeros_on_the_diagonal_get_no_warning():
    assert M(sparse.csr_array(([0, 1, 1], [0, 1, 0], [0, 2, 3])))[0, 1] == 1


@each_function
def test_emulator_as_the_graph_gets_a_warning(function):
    H = nxp.planar_distance_emulator(P(10), [0, 9])
    with pytest.warns(UserWarning, match="emulator_apsp"):
        function(H.to_undirected(), [0, 9])


def test_unreachable_value_that_is_a_distance_gets_a_warning():
    with pytest.warns(UserWarning, match="255 is also a real distance"):
        assert M(P(256), [0, 255], dtype="uint8", unreachable=255)[0, 1] == 255
    assert M(P(256), [0, 254], dtype="uint8", unreachable=255)[0, 1] == 254
    assert M(nx.empty_graph(2), unreachable=0).tolist() == [[0, 0], [0, 0]]


def test_other_spellings_of_a_node_work():
    assert M(nx.to_scipy_sparse_array(P(5)), np.array([0.0, 2.0]))[0, 1] == 2
    assert M(nx.grid_2d_graph(3, 3), [[0, 0], [2, 2]])[0, 1] == 4
    assert M(nx.grid_2d_graph(3, 3), [(0, 0), np.array([2, 2])])[0, 1] == 4


def test_messages_name_the_cause():
    with pytest.raises(nx.NodeNotFound, match="But '1' is: its labels are strings"):
        M(nx.parse_edgelist(["1 2"]), [1])
    with pytest.raises(nx.NodeNotFound, match="But 1 is: its labels are integers"):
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
def test_partly_missing_weight_gets_one_warning(function, kind, scaled_down):
    G = P(40, kind)
    for u, _, data in G.edges(data=True):
        if u not in (20, 35):
            data["time"] = 1
    with pytest.warns(UserWarning, match=r"'time' .* 2 of the 39 edges .* \(20, 21") as caught:
        on_all_nodes(function, G, weight="time")
    assert [warning.filename for warning in caught] == [__file__]


def test_missing_weight_is_silent_by_its_usual_name_on_a_loop_and_in_the_backend():
    G = nx.Graph([(0, 1, {"weight": 5, "time": 5}), (1, 2)])
    assert M(G, weight="weight")[0, 2] == 6
    assert nx.floyd_warshall_numpy(G, weight="time", backend="planar_emulator")[0, 2] == 6
    assert M(nx.Graph([(0, 1, {"time": 5}), (1, 1)]), weight="time")[0, 1] == 5


@each_reader
def test_array_of_lengths_without_weight_gets_a_warning(function):
    A = sparse.csr_array([[0, 2, 0], [2, 0, 7], [0, 7, 0]])
    with pytest.warns(UserWarning, match=r'weight="weight".*astype\(bool\)') as caught:
        on_all_nodes(function, A)
    assert len(caught) == 1
    on_all_nodes(function, A.astype(bool))


def test_values_that_differ_only_on_the_diagonal_get_no_warning():
    assert M(sparse.csr_array([[9, 2], [2, 0]]))[0, 1] == 1


def test_dense_array_is_told_the_way_in_for_a_matrix_and_for_a_raster():
    with pytest.raises(TypeError, match=r"adjacency matrix.*csr_array.*raster.*grid_2d_graph"):
        M(np.ones((3, 3)))
    with pytest.raises(TypeError, match=r"raster.*grid_2d_graph") as caught:
        M(np.ones((3, 4)))
    assert "csr_array" not in str(caught.value)
