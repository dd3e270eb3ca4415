"""Each way out that a message offers gives the right answer, on each input that gets the message.

Where a message holds code, the test runs the very text that a user would paste.
"""

import itertools
import math
import re
from datetime import timedelta

import networkx as nx
import numpy as np
import pytest
import scipy
from scipy import sparse

import nx_planar_emulator as nxp

pd = pytest.importorskip("pandas")

matrix = nxp.terminal_distance_matrix
INF = math.inf
MODULES = {"itertools": itertools, "math": math, "np": np, "nx": nx, "nxp": nxp, "scipy": scipy}
each_kind = pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])


def error_of(function, *arguments, **options):
    """Return the message of the call's error."""
    refusals = nx.NetworkXException, TypeError, ValueError, MemoryError
    with pytest.raises(refusals) as caught:
        function(*arguments, **options)
    return str(caught.value)


def evaluate(message, pattern, **variables):
    """Evaluate the expression that the pattern finds in the message."""
    return eval(re.search(pattern, message)[0], MODULES | variables)


def execute(message, pattern, **variables):
    """Run the statements that the pattern finds in the message, and return the variables."""
    variables |= MODULES
    exec(re.search(pattern, message)[0], variables)
    return variables


def chain(*lengths, kind=nx.DiGraph, name="weight"):
    return kind([(u, u + 1, {name: length}) for u, length in enumerate(lengths)])


# Graphs


def test_parallel_edges_that_are_weighed_only_together():
    G = nx.MultiDiGraph([(0, 1, {"m": 2}), (0, 1, {"m": 3})])
    oracle = nxp.DistanceOracle(G, weight=lambda u, v, edges: sum(e["m"] for e in edges.values()))
    assert "to all the edges between" in error_of(oracle.reweighted, {(0, 1, 0): 7})
    assert oracle.reweighted({(0, 1, 0): 7, (0, 1, 1): 6}).distance(0, 1) == 6
    assert "return the least weight" in error_of(oracle.edge_path, 0, 1)
    oracle = nxp.DistanceOracle(G, weight=lambda u, v, edges: min(e["m"] for e in edges.values()))
    assert oracle.edge_path(0, 1) == [(0, 1, 0)]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("there", "back"), [(1, 9), (9, 1)])
def test_directed_graph_that_is_to_be_travelled_both_ways(kind, there, back):
    G = nx.empty_graph([3, 2, 1, 0], kind)
    G.add_weighted_edges_from([(0, 1, there), (1, 0, back), (2, 1, 5)])
    message = error_of(matrix, G, weight="weight", directed=False)
    U = execute(message, r"U = .*\)", G=G)["U"]
    assert list(U) == list(G)
    assert matrix(U, [0], targets=range(4), weight="weight").tolist() == [[0, 1, 6, INF]]


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_view_that_shows_an_edge_from_one_end(kind):
    view = nx.subgraph_view(nx.path_graph(3, kind), filter_edge=lambda u, v, *key: u < v)
    directed = evaluate(error_of(matrix, view), r"G\.to_directed\(\)", G=view)
    assert matrix(directed, [0, 2]).tolist() == [[0, 2], [INF, 0]]


def test_view_that_shows_a_parallel_edge_from_one_end():
    G = nx.MultiGraph([(0, 1, {"weight": 1}), (0, 1, {"weight": 5})])
    view = nx.subgraph_view(G, filter_edge=lambda u, v, key: key == 1 or u < v)
    message = error_of(nxp.DistanceOracle(view, weight="weight").flows, [0], [1], [1])
    oracle = nxp.DistanceOracle(evaluate(message, r"G\.to_directed\(\)", G=view), weight="weight")
    volume = dict(zip(oracle.edges, oracle.flows([0, 1], [1, 0], [2, 3]), strict=True))
    assert volume == {(0, 1, 0): 2, (0, 1, 1): 0, (1, 0, 1): 3}


def test_table_as_the_graph():
    table = pd.DataFrame({"source": [0, 0], "target": [1, 1], "km": [1, 9]})
    G = evaluate(error_of(matrix, table), r"nxp\.TableGraph.*?\)", G=table, nxp=nxp)
    assert matrix(G, weight="km").tolist() == [[0, 1], [INF, 0]]


@each_kind
def test_embedding_of_another_type(kind):
    G = nx.cycle_graph(4, kind)
    G.add_edge(1, 1)
    embedding = evaluate(error_of(matrix, G, embedding=G), r"nx\.check_planarity.*\]", G=G)
    assert matrix(G, [0, 2], embedding=embedding).tolist() == [[0, 2], [2, 0]]


@pytest.mark.parametrize(
    ("G", "weight", "distance"),
    [(chain(2, 3), "weight", 5), (chain(2, 3), None, 2), (nx.complete_graph(5), None, 1)],
)
def test_method_that_does_not_apply(G, weight, distance):
    message = error_of(matrix, G, weight=weight, method="separators")
    method = execute(message, r"method='auto'")["method"]
    assert matrix(G, weight=weight, method=method)[0, 2] == distance


# Sparse arrays


def in_format(A, name):
    return getattr(sparse, name)(A, **({"blocksize": (1, 1)} if "bsr" in name else {}))


FORMATS = [
    f"{name}_{family}"
    for name in ["csr", "csc", "coo", "bsr", "lil", "dok", "dia"]
    for family in ["array", "matrix"]
]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (name, value)
        for name in FORMATS
        for value in [0.0, INF, math.nan]
        if not (name.startswith("dia") and value == 0)  # that format cannot store a zero
    ],
)
def test_stored_zeros_and_infinities(name, value):
    A = in_format(sparse.csr_array(([5, value], [1, 2], [0, 1, 2, 2]), (3, 3)), name)
    message = error_of(matrix, A)
    kept = execute(message, r"(?<=run: ).*", G=A.copy())["G"]
    assert matrix(kept)[0].tolist() == [0, 1, 2]


@pytest.mark.parametrize("blocksize", [(2, 2), (1, 2), (4, 4)])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_padding_of_blocks(blocksize, weight):
    A = nx.to_scipy_sparse_array(nx.path_graph(4)).tobsr(blocksize)
    mended = execute(error_of(matrix, A, weight=weight), r"G = G.*zeros\(\)", G=A)["G"]
    assert matrix(mended, weight=weight)[0, 3] == 3


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("values", [(2, 7), (4.5, 4.5)])
def test_values_other_than_1(name, values):
    A = in_format(sparse.csr_array((values, [1, 2], [0, 1, 2, 2]), (3, 3)), name)
    message = error_of(matrix, A)
    assert matrix(execute(message, r"(?<=run: ).*", G=A)["G"])[0, 2] == 2
    assert matrix(A, weight=execute(message, r'weight="\w+"')["weight"])[0, 2] == 9
    message = error_of(matrix, A, weight="km")
    assert matrix(A, weight=execute(message, r"(?<=Pass )weight='\w+'")["weight"])[0, 2] == 9


@pytest.mark.parametrize("name", ["csr", "csc", "coo"])
def test_duplicate_entries(name):
    A = {
        "csr": sparse.csr_array(([2, 3], [1, 1], [0, 2, 2]), (2, 2)),
        "csc": sparse.csc_array(([2, 3], [0, 0], [0, 0, 2]), (2, 2)),
        "coo": sparse.coo_array(([2, 3], ([0, 0], [1, 1])), (2, 2)),
    }[name]
    message = error_of(matrix, A, weight="weight")
    assert error_of(matrix, A) == message
    assert "pass a TableGraph" in message
    C = A.tocoo()
    T = nxp.TableGraph({"source": C.row, "target": C.col, "weight": C.data})
    assert matrix(T, weight="weight")[0, 1] == 2
    execute(message, r"G\.sum_duplicates\(\)", G=A)
    assert matrix(A, weight="weight")[0, 1] == 5


# Weights, and carried attributes

CONVERTIBLE = ["90", b"90", timedelta(minutes=1.5), pd.Timedelta("90s"), np.timedelta64(90, "s")]


@pytest.mark.parametrize("value", CONVERTIBLE)
def test_value_that_must_be_converted(value):
    G = chain(value, value, name="time")
    goal = "a number" if isinstance(value, str | bytes) else "seconds"
    for options in {"weight": "time"}, {"carry": ["time"]}, {"weight": lambda *edge: value}:
        assert error_of(nxp.DistanceOracle, G, **options).endswith(f" to {goal}.")


def test_missing_weights():
    G = chain(2, 3, name="km")
    weight = execute(error_of(matrix, G, weight="m"), r"weight=None")["weight"]
    assert matrix(G, weight=weight)[0, 2] == 2
    G.add_edge(0, 2)
    assert "an infinite one to hide" in error_of(matrix, G, weight="km")
    G.edges[0, 2]["km"] = INF
    assert matrix(G, weight="km")[0, 2] == 5


@each_kind
def test_default_name_where_the_edges_have_other_numbers(kind):
    G = chain(2, 3, kind=kind, name="length")
    message = error_of(matrix, G, weight="weight")
    assert matrix(G, weight=evaluate(message, r"(?<=edges have )'\w+'"))[0, 2] == 5
    assert matrix(G, weight=execute(message, r"weight=None")["weight"])[0, 2] == 2
    for value in "High Street", True:
        assert matrix(chain(value, value, kind=kind, name="label"), weight="weight")[0, 2] == 2
    assert matrix(nx.check_planarity(G)[1], [0, 2], weight="weight")[0, 1] == 2


@pytest.mark.parametrize("form", [nx.DiGraph, nx.to_scipy_sparse_array])
def test_negative_length_that_stands_for_a_closed_edge(form):
    assert "To close an edge, give it" in error_of(matrix, form(chain(2, -1)), weight="weight")
    assert matrix(form(chain(2, INF)), weight="weight")[0].tolist() == [0, 2, INF]


def test_integers_that_are_too_large_become_floats():
    assert "make them floats" in error_of(matrix, chain(2**60, 2**60), weight="weight")
    assert matrix(chain(2.0**60, 2.0**60), weight="weight")[0, 2] == 2**61


@pytest.mark.parametrize("names", [["m", "s"], ("m", "s"), {"m"}, np.array(["m", "s"]), len])
def test_sum_of_takes_one_name(names):
    oracle = nxp.DistanceOracle(nx.DiGraph([(0, 1, {"m": 5, "s": 7})]), carry=["m", "s"])
    for query, ends in (oracle.distance, (0, 1)), (oracle.distances, ([0], [1])):
        assert "one of the names in carry=['m', 's']" in error_of(query, *ends, sum_of=names)
    assert "one of the names in carry=['m', 's']" in error_of(oracle.matrix, [0], sum_of=names)
    assert [oracle.distance(0, 1, sum_of=name) for name in "ms"] == [5, 7]


# Nodes


def test_boolean_mask():
    G = nx.path_graph([2, 0, 1])
    mask = [True, False, True]
    nodes = evaluate(error_of(nxp.terminal_apsp, G, mask), r"itertools.*?\)", nodes=G, mask=mask)
    assert list(nxp.terminal_apsp(G, nodes)) == [2, 1]


@pytest.mark.parametrize("node", [7, np.int64(7), "ab", (0, 1)])
def test_single_node(node):
    G = nx.path_graph(["start", 7, "ab", (0, 1)])
    targets = evaluate(error_of(matrix, G, ["start"], targets=node), r"(?<=pass )\[.*\]")
    assert matrix(G, ["start"], targets=targets).tolist() == [[list(G).index(node)]]


@pytest.mark.parametrize("maker", ["pandas.DataFrame", "polars.DataFrame", "pyarrow.table"])
def test_nodes_in_a_data_frame(maker):
    library, name = maker.split(".")
    frame = getattr(pytest.importorskip(library), name)({"node": [0, 2]})
    nodes = evaluate(error_of(matrix, chain(1, 1), frame), r'frame\["node"\]', frame=frame)
    assert matrix(chain(1, 1), nodes)[0, 1] == 2


# Emulators


@pytest.fixture
def emulator():
    """The fast way from 0 to 2 is 20 metres long, and the slow one 3."""
    G = nx.DiGraph([(0, 1, {"s": 1, "m": 10}), (1, 2, {"s": 2, "m": 10}), (0, 2, {"s": 9, "m": 3})])
    return nxp.planar_distance_emulator(G, [0, 2], weight="s", carry=["m"])


@pytest.mark.parametrize(
    "function",
    [
        matrix,
        nxp.terminal_apsp,
        nxp.lazy_distance_matrix,
        nxp.DistanceOracle,
        lambda H, weight: nxp.planar_distance_emulator(H, None, weight=weight),
        lambda H, weight: nxp.distance_preserver(H, None, weight=weight),
    ],
)
def test_emulator_with_a_carried_attribute_as_its_weight(emulator, function):
    function(emulator, weight="s")  # the weight that it was built for is taken
    assert "use the original graph" in error_of(function, emulator, weight="m")


def test_points_are_attached_before_the_emulator_is_built():
    pytest.importorskip("shapely")
    G = nx.Graph([((0, 0), (10, 0), {"s": 10})])
    H = nxp.planar_distance_emulator(G, G, weight="s")
    assert "to the original graph" in error_of(nxp.attach_points, H, [(4, 1)], split=["s"])
    graph, nodes, _ = nxp.attach_points(G, [(4, 1)], split=["s"])
    assert matrix(nxp.planar_distance_emulator(graph, [(0, 0), *nodes], weight="s"))[0, 1] == 4


def test_emulator_that_has_lost_its_marks(emulator):
    H = nx.DiGraph(list(emulator.edges(data=True)))
    assert "pass the terminals" in error_of(nxp.emulator_apsp, H)
    assert nxp.emulator_apsp(H, [0, 2])[0][2] == 3


def test_emulator_that_osmnx_has_loaded(emulator, tmp_path):
    ox = pytest.importorskip("osmnx")
    path = tmp_path / "emulator.graphml"
    ox.save_graphml(nx.MultiDiGraph(emulator), path)
    assert "convert each 'weight'" in error_of(nxp.emulator_apsp, ox.load_graphml(path))
    dtypes = {"weight": float}
    assert nxp.emulator_apsp(ox.load_graphml(path, edge_dtypes=dtypes))[0][2] == 3


@pytest.mark.parametrize("options", [{"edge_paths": True}, {"carry": ["weight"]}])
def test_clique_whose_paths_cannot_fit(options, monkeypatch):
    for module in "_runtime.memory", "_emulators.unpacking":
        monkeypatch.setattr(f"nx_planar_emulator.{module}.memory_limit", lambda: 10**8)
    G = chain(*[1] * 10_000, kind=nx.Graph)
    options = options | {"weight": "weight"}
    spread = range(0, 10_001, 100)  # 10,100 arcs, with 34 million edges
    message = error_of(nxp.planar_distance_emulator, G, spread, method="clique", **options)
    assert message.startswith("The paths of the clique's 10,100 arcs")
    method = execute(message, r"method='\w+'")["method"]
    H = nxp.planar_distance_emulator(G, spread, method=method, **options)
    assert nx.dijkstra_path_length(H, 0, 10_000) == 10_000
    close = nxp.planar_distance_emulator(G, range(101), method="clique", **options)
    assert close.edges[0, 100]["weight"] == 100


# Matrices


def test_entries_that_do_not_fit_the_dtype():
    G = chain(200, 100)
    options = {"weight": "weight", "dtype": "uint8"}
    assert "pass unreachable=, or a floating-point" in error_of(matrix, G, [0, 1], **options)
    assert matrix(G, [0, 1], unreachable=255, **options).tolist() == [[0, 200], [255, 0]]
    assert "pass a wider one" in error_of(matrix, G, unreachable=255, **options)
    assert matrix(G, weight="weight", dtype="int16", unreachable=-1)[0, 2] == 300
    assert "pass a floating-point" in error_of(matrix, chain(0.5), [0], targets=[1], **options)
    assert matrix(chain(0.5), weight="weight", dtype="float16")[0, 1] == 0.5


def test_pairs_of_unequal_number():
    oracle = nxp.DistanceOracle(chain(1, 1))
    assert "call matrix" in error_of(oracle.distances, [0], [1, 2])
    assert oracle.matrix([0], [1, 2]).tolist() == [[1, 2]]
