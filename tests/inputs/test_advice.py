"""Each way out that a message offers gives the right answer, on each input that gets the message.

Where a message holds code, the test runs the very text that a user would paste.
"""

import itertools
import math
import re
from datetime import timedelta
from decimal import Decimal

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
    """Return the message of the call's error. The test settings make a warning an error too."""
    refusals = nx.NetworkXException, TypeError, ValueError, MemoryError, UserWarning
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


# Trips


@pytest.fixture
def one_way():
    return nxp.DistanceOracle(nx.path_graph("abcd", nx.DiGraph))


# From "a" and "c" to "d" and "b". No path leads from "c" to "b".
TABLE = [[1, 2], [4, 8]]
FRAME = pd.DataFrame(TABLE, ["a", "c"], ["d", "b"])
ROWS = pd.DataFrame({"origin": list("aac"), "destination": list("dbd"), "count": [1, 2, 4]})
VOLUME = [3, 1, 5]


@pytest.mark.parametrize(
    ("sources", "targets", "trips"),
    [
        (["a", "c"], ["d", "b"], TABLE),
        (["a", "c"], ["d", "b"], np.array(TABLE)),
        (["a", "c"], ["d", "b"], sparse.csr_array(TABLE)),
        (["a", "c"], ["d", "b"], FRAME.iloc[::-1, ::-1]),
        (["a", "c"], ["d", "b"], FRAME.stack()),
        (["a", "c"], ["d", "b", "c"], np.ma.masked_equal([[1, 2, 99], [4, 8, 99]], 99)),
        (list("aacc"), list("dbdb"), [1, 2, 4, 8]),
    ],
)
def test_trips_without_a_path(one_way, sources, targets, trips):
    message = error_of(one_way.flows, sources, targets, trips)
    assert "from 'c' to 'b'" in message
    option = execute(message, r"skip_unreachable=\w+")["skip_unreachable"]
    assert one_way.flows(sources, targets, trips, skip_unreachable=option).tolist() == VOLUME


@pytest.mark.parametrize("rows", [ROWS, ROWS[::-1], ROWS.assign(mode="car", hour=8)])
def test_table_with_a_row_for_each_pair(one_way, rows):
    for sources, targets in [
        (rows["origin"], rows["destination"]),
        (rows["origin"].tolist(), rows["destination"].tolist()),
        (None, None),
    ]:
        message = error_of(one_way.flows, sources, targets, rows)
        assert "to_numpy" not in message
        volume = evaluate(message, r"flows\(.*?\)", flows=one_way.flows, trips=rows)
        assert volume.tolist() == VOLUME


@pytest.mark.parametrize(
    ("sources", "targets", "trips"),
    [
        (["a", "c"], ["d", "b"], pd.DataFrame([[1, 2], [4, 0]])),
        (["a", "c"], ["d", "b"], pd.DataFrame([[1, 2], [4, 0]], ["a", "a"], ["d", "b"])),
        (["a", "c"], ["d", "b"], pd.DataFrame([[1, 2], [4, 0]], ["a", "b"], ["d", "b"])),
        (list("aac"), list("dbd"), pd.Series([1, 2, 4], [7, 3, 5])),
        (list("aac"), list("dbd"), pd.Series([1, 2, 4], [list("xxy"), [0, 1, 0]])),
    ],
)
def test_trips_by_position(one_way, sources, targets, trips):
    message = error_of(one_way.flows, sources, targets, trips)
    by_position = evaluate(message, r"trips\.to_numpy\(\)", trips=trips)
    assert one_way.flows(sources, targets, by_position).tolist() == VOLUME


def test_trips_of_another_shape_are_not_offered_by_position(one_way):
    for trips in FRAME, FRAME.stack():
        assert "to_numpy" not in error_of(one_way.flows, ["a"], ["d", "b"], trips)


# New lengths


@each_kind
@pytest.mark.parametrize("labels", [[0, 1, 2], [5, 6, 7]])
def test_series_of_lengths_that_is_not_labelled_by_edges(kind, labels):
    table = pd.DataFrame({"u": [1, 2, 1], "v": [2, 3, 3], "key": 0, "length": [1, 1, 9]}, labels)
    oracle = nxp.DistanceOracle(nx.from_pandas_edgelist(table, "u", "v", create_using=kind))
    message = error_of(oracle.reweighted, table["length"])
    labelled = evaluate(message, r"table\.set_index.*?\['length'\]", table=table)
    assert oracle.reweighted(labelled).distance(1, 3) == 2
    in_order = evaluate(message, r"lengths\.to_numpy\(\)", lengths=pd.Series([1, 9, 1], labels))
    assert oracle.reweighted(in_order).distance(1, 3) == 2


def test_dict_of_lengths_gets_no_advice_for_a_series():
    assert "Series" not in error_of(nxp.DistanceOracle(chain(1)).reweighted, {0: 5})


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float32, object])
def test_masked_lengths(dtype):
    oracle = nxp.DistanceOracle(chain(1, 1))
    lengths = np.ma.array([5, 7], dtype, mask=[False, True])
    filled = evaluate(error_of(oracle.reweighted, lengths), r"lengths\.astype.*\)", lengths=lengths)
    assert oracle.reweighted(filled).matrix([0], range(3)).tolist() == [[0, 5, INF]]


@pytest.mark.parametrize("bad", [None, -1, math.nan, np.ma.masked, Decimal("1e400")])
def test_closing_an_edge(bad):
    oracle = nxp.DistanceOracle(chain(1, 1))
    closed = evaluate(error_of(oracle.reweighted, [5, bad]), r"math\.inf")
    assert oracle.reweighted([5, closed]).matrix([0], range(3)).tolist() == [[0, 5, INF]]


def test_parallel_edges_that_are_weighed_only_together():
    G = nx.MultiDiGraph([(0, 1, {"m": 2}), (0, 1, {"m": 3})])
    oracle = nxp.DistanceOracle(G, weight=lambda u, v, edges: sum(e["m"] for e in edges.values()))
    assert "to all the edges between" in error_of(oracle.reweighted, {(0, 1, 0): 7})
    assert oracle.reweighted({(0, 1, 0): 7, (0, 1, 1): 6}).distance(0, 1) == 6
    assert "return the least weight" in error_of(oracle.edge_path, 0, 1)
    oracle = nxp.DistanceOracle(G, weight=lambda u, v, edges: min(e["m"] for e in edges.values()))
    assert oracle.edge_path(0, 1) == [(0, 1, 0)]


# Graphs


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


@pytest.mark.parametrize("form", [list, np.array])
@pytest.mark.parametrize(
    ("rows", "method", "distance"),
    [
        ([(0, 1), (1, 2)], "add_edges_from", 2),
        ([(0, 1, 1), (0, 1, 9), (1, 2, 4)], "add_weighted_edges_from", 5),
    ],
)
def test_rows_of_edges_as_the_graph(form, rows, method, distance):
    message = error_of(matrix, form(rows))
    U = evaluate(message, r"nx\.MultiDiGraph\(\)")
    execute(message, rf"U\.{method}\(G(\.tolist\(\))?\)", G=form(rows), U=U)
    assert matrix(U, [0, 2], weight="weight").tolist() == [[0, distance], [INF, 0]]


@pytest.mark.parametrize(
    "G", [[[0, 4], [0, 0]], np.array([[0, 4], [0, 0]]), np.ma.masked_equal([[9, 4], [9, 9]], 9)]
)
def test_dense_matrix_as_the_graph(G):
    A = evaluate(error_of(matrix, G), r"scipy\.sparse\S*\(G\)", G=G)
    assert matrix(A, weight="weight").tolist() == [[0, 4], [INF, 0]]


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
    kept = execute(message, r"(?<=run: ).*(?=\. To drop)", G=A.copy())["G"]
    assert matrix(kept)[0].tolist() == [0, 1, 2]
    dropped = execute(message, r"(?<=To drop them, run: ).*\)", G=A.copy())["G"]
    assert matrix(dropped)[0].tolist() == [0, 1, INF]


@pytest.mark.parametrize("name", FORMATS)
def test_values_that_differ(name):
    A = in_format(sparse.csr_array([[0, 2, 0], [0, 0, 7], [0, 0, 0]]), name)
    message = error_of(matrix, A)
    assert matrix(evaluate(message, r"G\.astype\(bool\)", G=A))[0, 2] == 2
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
    execute(error_of(matrix, A, weight="weight"), r"G\.sum_duplicates\(\)", G=A)
    assert matrix(A, weight="weight")[0, 1] == 5


# Weights, and carried attributes

CONVERTIBLE = ["90", b"90", timedelta(minutes=1.5), pd.Timedelta("90s"), np.timedelta64(90, "s")]


@each_kind
@pytest.mark.parametrize("value", CONVERTIBLE)
def test_weight_that_can_be_converted(kind, value):
    G = chain(value, value, kind=kind)
    G.add_edge(2, 3)  # without the attribute it counts as 1
    execute(error_of(matrix, G, weight="weight"), r"nx\.set_edge_attributes.*", G=G)
    assert matrix(G, weight="weight")[0, 3] == 181


@each_kind
@pytest.mark.parametrize("value", CONVERTIBLE)
def test_carried_value_that_can_be_converted(kind, value):
    G = chain(value, value, kind=kind, name="time")
    execute(error_of(nxp.DistanceOracle, G, carry=["time"]), r"nx\.set_edge_attributes.*", G=G)
    assert nxp.DistanceOracle(G, carry=["time"]).distance(0, 2, sum_of="time") == 180


@pytest.mark.parametrize("value", CONVERTIBLE)
def test_result_of_a_function_that_can_be_converted(value):
    message = error_of(matrix, chain(1, 1), weight=lambda *edge: value)
    converted = evaluate(message, r"(?<=function return ).*(?= in place of x)", x=value)
    assert matrix(chain(1, 1), weight=lambda *edge: converted)[0, 2] == 180


@pytest.mark.parametrize("options", [{"weight": "highway"}, {"carry": ["highway"]}])
def test_word_is_not_offered_to_float(options):
    message = error_of(nxp.DistanceOracle, chain("unclassified", name="highway"), **options)
    assert message.endswith("'unclassified', a string that spells no number.")


def test_missing_weights():
    G = chain(2, 3, name="km")
    weight = execute(error_of(matrix, G, weight="m"), r"weight=None")["weight"]
    assert matrix(G, weight=weight)[0, 2] == 2
    G.add_edge(0, 2)
    assert "an infinite one to hide" in error_of(matrix, G, weight="km")
    G.edges[0, 2]["km"] = INF
    assert matrix(G, weight="km")[0, 2] == 5


def test_integers_that_are_too_large_become_floats():
    assert "make them floats" in error_of(matrix, chain(2**60, 2**60), weight="weight")
    assert matrix(chain(2.0**60, 2.0**60), weight="weight")[0, 2] == 2**61


@pytest.mark.parametrize("names", [["m", "s"], ("m", "s"), {"m"}, np.array(["m", "s"]), len])
def test_sum_of_takes_one_name(names):
    oracle = nxp.DistanceOracle(nx.DiGraph([(0, 1, {"m": 5, "s": 7})]), carry=["m", "s"])
    for query, ends in (oracle.distance, (0, 1)), (oracle.distances, ([0], [1])):
        assert "one call for each" in error_of(query, *ends, sum_of=names)
    assert "one call for each" in error_of(oracle.matrix, [0], sum_of=names)
    assert [oracle.distance(0, 1, sum_of=name) for name in "ms"] == [5, 7]


@pytest.mark.parametrize("name", ["m", 7])
def test_name_that_is_not_carried(name):
    G = chain(2, 3, name=name)
    message = error_of(nxp.DistanceOracle(G).distance, 0, 2, sum_of=name)
    carry = execute(message, r"carry=\[.*\]")["carry"]
    assert nxp.DistanceOracle(G, carry=carry).distance(0, 2, sum_of=name) == 5


TOLLS = {(0, 1): 2, (1, 2): 3}


@pytest.mark.parametrize("carry", [TOLLS, {"weight": TOLLS}, pd.Series(TOLLS), [2, 3]])
def test_numbers_as_carry(carry):
    G = chain(1, 1)
    message = error_of(nxp.DistanceOracle, G, carry=carry)
    execute(message, r"nx\.set_edge_attributes.*?\)", G=G, numbers=TOLLS)
    names = execute(message, r"carry=\[.*\]")["carry"]
    assert nxp.DistanceOracle(G, carry=names).distance(0, 2, sum_of=names[0]) == 5


# Nodes, and their weights


def test_boolean_mask():
    G = nx.path_graph([2, 0, 1])
    oracle = nxp.DistanceOracle(G)
    for graph, mask, pattern, expected in [
        (G, [True, False, True], r"itertools.*?\)", [2, 1]),
        (nx.to_scipy_sparse_array(G), [True, False, True], r"itertools.*?mask\)", [0, 2]),
        (G, np.array([True, False, True]), r"np\.flatnonzero\(mask\)", [0, 2]),
        (G, pd.Series([True, False, True], [1, 2, 0]), r"mask\.index\[mask\]", [1, 0]),
        (nx.grid_2d_graph(2, 2), np.eye(2) > 0, r"np\.argwhere\(mask\)", [(0, 0), (1, 1)]),
    ]:
        nodes = evaluate(error_of(nxp.terminal_apsp, graph, mask), pattern, G=graph, mask=mask)
        assert list(nxp.terminal_apsp(graph, nodes)) == expected
    mask = [True, False, True]
    nodes = evaluate(error_of(oracle.matrix, mask), r"itertools.*?\)", G=G, mask=mask)
    assert oracle.matrix(nodes).tolist() == [[0, 2], [2, 0]]


@pytest.mark.parametrize("node", [7, np.int64(7), "ab", (0, 1)])
def test_single_node(node):
    G = nx.path_graph(["start", 7, "ab", (0, 1)])
    targets = evaluate(error_of(matrix, G, ["start"], targets=node), r"(?<=pass )\[.*\]")
    assert matrix(G, ["start"], targets=targets).tolist() == [[list(G).index(node)]]


def test_nodes_in_a_data_frame():
    frame = pd.DataFrame({"node": [0, 2]})
    nodes = evaluate(error_of(matrix, chain(1, 1), frame), r'frame\["node"\]', frame=frame)
    assert matrix(chain(1, 1), nodes)[0, 1] == 2


@pytest.mark.parametrize(
    "G",
    [
        nx.path_graph("abc", nx.DiGraph),
        nx.grid_2d_graph(1, 3).to_directed(),
        nx.to_scipy_sparse_array(nx.path_graph(3)),
    ],
    ids=["strings", "tuples", "sparse"],
)
def test_series_of_node_weights(G):
    first, middle, last = G if isinstance(G, nx.Graph) else range(3)
    # Only the first node sends trips, and the middle one lies on its way to the last.
    for labels, values, pattern in [
        ([first], [5], r"series\.reindex.*\)"),
        ([first, first, middle, last], [2, 3, 0, 0], r"series\.groupby.*\)"),
    ]:
        series = pd.Series(values, pd.Index(labels))
        message = error_of(nxp.betweenness, G, source_weight=series)
        mended = evaluate(message, pattern, G=G, series=series)
        assert nxp.betweenness(G, source_weight=mended)[middle] == 5


def test_series_with_other_labels_is_not_offered_to_reindex():
    message = error_of(nxp.betweenness, nx.path_graph("abc"), source_weight=pd.Series([1, 2, 3]))
    assert message.endswith("but 0 is no node of G.")


def test_node_weights_in_the_order_of_the_nodes():
    G = nx.path_graph("abc", nx.DiGraph)
    message = error_of(nxp.betweenness, G, source_weight=[5, 0, 0])
    weights = evaluate(message, r"dict\(.*\)", G=G, numbers=[5, 0, 0])
    assert nxp.betweenness(G, source_weight=weights)["b"] == 5


# Emulators


@pytest.fixture
def emulator():
    """The fast way from 0 to 2 is 20 metres long, and the slow one 3."""
    G = nx.DiGraph([(0, 1, {"s": 1, "m": 10}), (1, 2, {"s": 2, "m": 10}), (0, 2, {"s": 9, "m": 3})])
    return nxp.planar_distance_emulator(G, [0, 2], weight="s", carry=["m"])


def test_emulator_without_its_weight(emulator):
    message = error_of(matrix, emulator)
    assert matrix(emulator, weight=execute(message, r'weight="\w+"')["weight"])[0, 1] == 3
    assert evaluate(message, r"emulator_apsp", **vars(nxp))(emulator)[0][2] == 3


@pytest.mark.parametrize(
    "function",
    [
        matrix,
        nxp.terminal_apsp,
        nxp.lazy_distance_matrix,
        nxp.DistanceOracle,
        nxp.betweenness,
        lambda H, weight: nxp.planar_distance_emulator(H, None, weight=weight),
        lambda H, weight: nxp.distance_preserver(H, None, weight=weight),
    ],
)
def test_emulator_with_a_carried_attribute_as_its_weight(emulator, function):
    function(emulator, weight="s")  # the weight that it was built for draws no warning
    message = error_of(function, emulator, weight="m")
    oracle = evaluate(message, r"DistanceOracle\(.*?\)", G=emulator, **vars(nxp))
    assert oracle.distance(0, 2, sum_of=execute(message, r"sum_of='\w+'")["sum_of"]) == 20


def test_emulator_that_has_lost_its_marks(emulator):
    H = nx.DiGraph(list(emulator.edges(data=True)))
    assert "pass the terminals" in error_of(nxp.emulator_apsp, H)
    assert nxp.emulator_apsp(H, [0, 2])[0][2] == 3


def test_emulator_that_osmnx_has_loaded(emulator, tmp_path):
    ox = pytest.importorskip("osmnx")
    path = tmp_path / "emulator.graphml"
    ox.save_graphml(nx.MultiDiGraph(emulator), path)
    message = error_of(nxp.emulator_apsp, ox.load_graphml(path))
    dtypes = execute(message, r"edge_dtypes=\{.*\}")["edge_dtypes"]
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
