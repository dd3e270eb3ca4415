"""Each way out that a message gives in words leads to the answer of NetworkX.

The messages that hold code are in test_advice.py.
"""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._runtime import memory

matrix = nxp.terminal_distance_matrix
assert_equal = np.testing.assert_array_equal


def chain(*lengths, kind=nx.DiGraph, name="weight"):
    return kind([(u, u + 1, {name: length}) for u, length in enumerate(lengths)])


def searched(G, sources=None, targets=None, weight="weight"):
    """Return the matrix of distances by NetworkX, with inf where there is no path."""
    sources = list(G if sources is None else sources)
    targets = list(sources if targets is None else targets)
    rows = (nx.single_source_dijkstra_path_length(G, source, weight=weight) for source in sources)
    return np.array([[row.get(target, math.inf) for target in targets] for row in rows], float)


def as_matrix(distances, nodes):
    return [[distances[source].get(target, math.inf) for target in nodes] for source in nodes]


# The argument out


@pytest.fixture(params=["function", "oracle"])
def matrix_of(request):
    """Return either of the two calls that take ``dtype``, ``unreachable`` and ``out``."""
    if request.param == "function":
        return partial(matrix, weight="weight")

    def by_oracle(G, sources=None, **options):
        return nxp.DistanceOracle(G, weight="weight").matrix(sources, **options)

    return by_oracle


@pytest.mark.parametrize("storage", ["memmap", "zarr"])
def test_read_only_out_is_opened_for_writing_or_copied(matrix_of, storage, tmp_path):
    G = chain(2, 3)
    if storage == "zarr":
        open_out = partial(pytest.importorskip("zarr").open, str(tmp_path / "out.zarr"))
    else:
        open_out = partial(np.lib.format.open_memmap, tmp_path / "out.npy")
    open_out(mode="w" if storage == "zarr" else "w+", shape=(3, 3), dtype="float64")
    read_only = open_out(mode="r")
    with pytest.raises(ValueError, match="Open it for writing, or pass a copy"):
        matrix_of(G, out=read_only)
    assert_equal(matrix_of(G, out=read_only[:].copy()), searched(G))
    matrix_of(G, out=open_out(mode="r+"))
    assert_equal(open_out(mode="r")[:], searched(G))


def test_dask_array_as_out_gives_way_to_the_lazy_matrix(matrix_of):
    dask_array = pytest.importorskip("dask.array")
    G = chain(2, 3)
    with pytest.raises(TypeError, match="call lazy_distance_matrix"):
        matrix_of(G, out=dask_array.zeros((3, 3)))
    assert_equal(nxp.lazy_distance_matrix(G, weight="weight").compute(), searched(G))


# Entries that do not fit


def test_unreachable_that_is_a_distance_takes_another_value(matrix_of):
    G = chain(200, 55)
    with pytest.raises(ValueError, match="pass another value"):
        matrix_of(G, dtype="uint8", unreachable=255)
    for dtype, unreachable in ("uint8", 254), ("uint16", 65535):
        found = matrix_of(G, dtype=dtype, unreachable=unreachable)
        assert_equal(np.where(found == unreachable, math.inf, found), searched(G))


def test_unconnected_pairs_take_a_floating_point_dtype(matrix_of):
    G = chain(2, 3)
    with pytest.raises(ValueError, match="or a floating-point dtype"):
        matrix_of(G, dtype="int32")
    assert_equal(matrix_of(G, dtype="float32"), searched(G))


@pytest.mark.parametrize(
    ("length", "narrow", "wide"),
    [(200, "uint8", "uint16"), (2**24 + 1, "float32", "float64"), (40_000.5, "float16", "float32")],
)
def test_long_distance_takes_a_wider_dtype(matrix_of, length, narrow, wide):
    G = chain(length, length, kind=nx.Graph)
    with pytest.raises(ValueError, match="pass a wider one"):
        matrix_of(G, dtype=narrow)
    assert_equal(matrix_of(G, dtype=wide), searched(G))


@pytest.mark.parametrize(("narrow", "wide"), [("int8", "int16"), ("uint16", "int32")])
def test_negative_sum_takes_a_wider_signed_dtype(narrow, wide):
    G = chain(-100, -100, name="rise")
    sums = partial(nxp.DistanceOracle(G, carry=["rise"]).matrix, [0], [2], sum_of="rise")
    with pytest.raises(ValueError, match="pass a wider, signed one"):
        sums(dtype=narrow)
    assert sums(dtype=wide)[0, 0] == nx.path_weight(G, [0, 1, 2], "rise")


def test_fractional_weights_are_rounded(matrix_of):
    with pytest.raises(ValueError, match="or round the weights"):
        matrix_of(chain(1.25, 2.75, kind=nx.Graph), dtype="int32")
    for rounded in round, np.round:  # one gives integers, and the other floats
        G = chain(rounded(1.25), rounded(2.75), kind=nx.Graph)
        assert_equal(matrix_of(G, dtype="int32"), searched(G))


# Numbers that are too large

HUGE = [2**60, 2**61]
SCALED_OR_FLOATS = [[value // 2**20 for value in HUGE], [float(value) for value in HUGE]]


@pytest.mark.parametrize(
    "distance",
    [
        lambda G: matrix(G, weight="weight")[0, 2],
        lambda G: nxp.terminal_apsp(G, weight="weight")[0][2],
        lambda G: nxp.DistanceOracle(G, weight="weight").distance(0, 2),
        lambda G: nxp.planar_distance_emulator(G, [0, 2], weight="weight")[0][2]["weight"],
        lambda G: nxp.DistanceOracle(G, carry=["weight"]).distance(0, 2, sum_of="weight"),
    ],
    ids=["matrix", "dicts", "oracle", "emulator", "sum_of"],
)
def test_huge_integers_are_scaled_down_or_made_floats(distance):
    with pytest.raises(ValueError, match="Scale them down, or make them floats"):
        distance(chain(*HUGE))
    for lengths in SCALED_OR_FLOATS:
        G = chain(*lengths)
        assert distance(G) == nx.dijkstra_path_length(G, 0, 2)


def test_huge_integers_that_an_emulator_carries_are_scaled_down_or_made_floats():
    build = partial(nxp.planar_distance_emulator, terminals=[0, 2], carry=["toll"])
    with pytest.raises(ValueError, match=r"'toll' .* Scale them down, or make them floats"):
        build(chain(*HUGE, name="toll"))
    for tolls in SCALED_OR_FLOATS:
        G = chain(*tolls, name="toll")
        assert build(G)[0][2]["toll"] == nx.path_weight(G, [0, 1, 2], "toll")


def test_floats_that_overflow_are_scaled_down_or_closed(matrix_of):
    with pytest.raises(ValueError, match=r"Scale the weights down.*an infinite weight"):
        matrix_of(chain(1e308, 1e308))
    for G in chain(1e300, 1e300), chain(1e308, math.inf):
        assert_equal(matrix_of(G), searched(G))


def test_node_weights_that_overflow_are_scaled_down():
    G = nx.path_graph(5, nx.DiGraph)

    def weighted_by(value):
        weights = dict.fromkeys(G, value)
        return nxp.betweenness(G, source_weight=weights, target_weight=weights)

    with pytest.raises(ValueError, match="Scale them down"):
        weighted_by(1e200)
    counts = nx.betweenness_centrality(G, normalized=False)
    assert weighted_by(1e100) == pytest.approx({node: counts[node] * 1e200 for node in G})


# Methods that do not apply


@pytest.mark.parametrize(
    ("G", "weight"),
    [(chain(2, 3, kind=nx.Graph), "weight"), (chain(1, 1), None), (nx.petersen_graph(), None)],
    ids=["weighted", "directed", "not planar"],
)
@pytest.mark.parametrize(
    ("distances", "method"),
    [
        (matrix, "separators"),
        (lambda G, **options: as_matrix(nxp.terminal_apsp(G, **options), G), "emulator"),
        (
            lambda G, **options: searched(nxp.planar_distance_emulator(G, G, **options), G),
            "slices",
        ),
    ],
    ids=["matrix", "dicts", "emulator"],
)
def test_auto_takes_the_graph_that_another_method_refuses(distances, method, G, weight):
    with pytest.raises(nx.NetworkXException, match="method='auto' takes any graph"):
        distances(G, weight=weight, method=method)
    assert_equal(distances(G, weight=weight, method="auto"), searched(G))


def test_auto_gives_the_paths_that_slices_cannot():
    G = chain(2, 3, kind=nx.Graph, name="toll")
    build = partial(nxp.planar_distance_emulator, G, [0, 2])
    for options, name, expected in [
        ({"edge_paths": True}, "edge_path", list(nx.utils.pairwise(nx.shortest_path(G, 0, 2)))),
        ({"carry": ["toll"]}, "toll", nx.path_weight(G, [0, 1, 2], "toll")),
    ]:
        with pytest.raises(nx.NetworkXException, match="use method='auto'"):
            build(method="slices", **options)
        assert build(method="auto", **options)[0][2][name] == expected


# Emulators


@pytest.mark.parametrize(
    ("name", "options_for"),
    [
        ("weight", lambda name: {"carry": [name]}),
        ("weight", lambda name: {"carry": [name], "weight": "time"}),
        ("edge_path", lambda name: {"carry": [name]}),
        ("edge_path", lambda name: {"weight": name, "edge_paths": True}),
    ],
)
def test_attribute_with_a_reserved_name_is_copied(name, options_for):
    G = chain(2, 3, name=name)
    nx.set_edge_attributes(G, 7, "time")
    with pytest.raises(ValueError, match=f"name '{name}'.*Copy that attribute of G to another"):
        nxp.planar_distance_emulator(G, [0, 2], **options_for(name))
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, name), "copy")
    options = options_for("copy")
    arc = nxp.planar_distance_emulator(G, [0, 2], **options)[0][2]
    assert arc["copy"] == nx.path_weight(G, [0, 1, 2], name)
    assert arc["weight"] == nx.shortest_path_length(G, 0, 2, weight=options.get("weight"))


@pytest.mark.parametrize("method", ["auto", "contracted", "clique"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_verifying_with_the_weight_that_was_forgotten(kind, method):
    G = chain(2, 3, kind=kind)
    H = nxp.planar_distance_emulator(G, [0, 2], weight="weight", method=method)
    with pytest.raises(
        nx.NetworkXError, match="built with weight= or directed=, pass the same here"
    ):
        nxp.verify_emulator(G, H)
    assert nxp.verify_emulator(G, H, weight="weight")
    assert_equal(searched(H, [0, 2]), searched(G, [0, 2]))


@pytest.mark.parametrize("weight", [None, "weight"])
def test_verifying_with_the_direction_that_was_forgotten(weight):
    pytest.importorskip("scipy")
    G = chain(2, 2)
    A = nx.to_scipy_sparse_array(G, weight=weight)
    H = nxp.planar_distance_emulator(A, [0, 2], weight=weight, directed=False)
    with pytest.raises(nx.NetworkXError, match="or directed=, pass the same here"):
        nxp.verify_emulator(A, H, weight=weight)
    assert nxp.verify_emulator(A, H, weight=weight, directed=False)
    assert_equal(searched(H, [0, 2]), searched(G.to_undirected(), [0, 2], weight=weight))


def test_only_the_terminals_of_an_emulator_are_asked_for():
    G = nx.star_graph(5)
    H = nxp.planar_distance_emulator(G, range(1, 6))
    with pytest.raises(nx.NodeNotFound, match="Ask only for the nodes with terminal=True"):
        matrix(H, list(H), weight="weight")
    terminals = [node for node, is_terminal in H.nodes(data="terminal") if is_terminal]
    assert_equal(matrix(H, terminals, weight="weight"), searched(G, range(1, 6)))


# Oracles


def test_edge_that_is_named_twice_is_given_one_length():
    oracle = nxp.DistanceOracle(chain(2, 3, kind=nx.Graph), weight="weight")
    with pytest.raises(ValueError, match="Give each edge one length"):
        oracle.reweighted({(0, 1): 7, (1, 0): 8})
    for lengths in {(1, 0): 7}, {(0, 1): 7, (1, 0): 7}:
        assert_equal(oracle.reweighted(lengths).matrix(None), searched(chain(7, 3, kind=nx.Graph)))


def test_new_edge_takes_a_new_oracle():
    G = chain(2, 3)
    oracle = nxp.DistanceOracle(G, weight="weight")
    G.add_edge(0, 2, weight=1)
    with pytest.raises(nx.NetworkXError, match="for a new edge, build a new oracle"):
        oracle.reweighted({(0, 2): 1})
    assert_equal(nxp.DistanceOracle(G, weight="weight").matrix(None), searched(G))


# Results that cannot fit in memory


@pytest.fixture
def small_memory(monkeypatch):
    """Leave 50 kB. Other modules import ``memory_limit`` by name, so what it calls is patched."""
    monkeypatch.setattr(memory, "_physical_memory", lambda: 50_000)
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)


@pytest.fixture
def road():
    """A path of 100 nodes, whose matrix takes 80 kB as float64."""
    return chain(*[2] * 99, kind=nx.Graph)


QUARTERS = [range(start, start + 25) for start in range(0, 100, 25)]


def test_large_matrix_is_narrowed_or_stored(matrix_of, road, small_memory, tmp_path):
    expected = searched(road)
    with pytest.raises(MemoryError, match=r"narrower dtype, or out=.*memmap"):
        matrix_of(road)
    assert_equal(matrix_of(road, dtype="float32"), expected)
    out = np.memmap(tmp_path / "out.bin", float, "w+", shape=expected.shape)
    assert_equal(matrix_of(road, out=out), expected)


def test_large_matrix_goes_to_zarr(matrix_of, road, small_memory, tmp_path):
    zarr = pytest.importorskip("zarr")
    with pytest.raises(MemoryError, match="or a Zarr array"):
        matrix_of(road)
    out = zarr.open(str(tmp_path / "out.zarr"), mode="w", shape=(100, 100), dtype="float64")
    assert_equal(matrix_of(road, out=out)[:], searched(road))


@pytest.mark.parametrize("of_emulator", [False, True])
def test_large_dicts_give_way_to_fewer_terminals_or_a_matrix(of_emulator, monkeypatch, tmp_path):
    G = chain(*[2] * 1499, kind=nx.Graph)  # its dicts take 81 MB, and its matrix 18 MB
    nodes = list(G)
    graph = nxp.planar_distance_emulator(G, nodes, weight="weight") if of_emulator else G
    dicts = nxp.emulator_apsp if of_emulator else partial(nxp.terminal_apsp, weight="weight")
    monkeypatch.setattr(memory, "_physical_memory", lambda: 50_000_000)
    with pytest.raises(MemoryError, match=r"fewer terminals, or call terminal_distance_m.*out="):
        dicts(graph, nodes)
    few = nodes[::100]
    assert_equal(as_matrix(dicts(graph, few), few), searched(G, few))
    expected = searched(G, few, nodes)
    for out in None, np.memmap(tmp_path / "out.bin", float, "w+", shape=(1500, 1500)):
        assert_equal(matrix(graph, nodes, weight="weight", out=out)[few], expected)


def test_large_clique_gives_way_to_auto_or_fewer_terminals(road, small_memory):
    build = partial(nxp.planar_distance_emulator, road, weight="weight")
    terminals = range(0, 100, 2)
    with pytest.raises(MemoryError, match=r"method='auto', which never has more arcs.*fewer term"):
        build(terminals, method="clique")
    H = build(terminals, method="auto")
    assert H.number_of_edges() <= road.to_directed().number_of_edges()
    assert_equal(searched(H, terminals), searched(road, terminals))
    few = terminals[::10]
    assert_equal(searched(build(few, method="clique"), few), searched(road, few))


def test_many_pairs_within_take_a_smaller_cutoff_or_fewer_sources(road, small_memory):
    pytest.importorskip("scipy")
    oracle = nxp.DistanceOracle(road, weight="weight")
    expected = searched(road)
    with pytest.raises(MemoryError, match="smaller cutoff, or fewer sources at a time"):
        oracle.within(None, None, 40)
    assert_equal(oracle.within(None, None, 6).toarray(), np.where(expected <= 6, expected, 0))
    blocks = [oracle.within(sources, None, 40).toarray() for sources in QUARTERS]
    assert_equal(np.vstack(blocks), np.where(expected <= 40, expected, 0))


def test_many_nearest_take_a_smaller_count_fewer_sources_or_within(road, small_memory):
    pytest.importorskip("scipy")
    oracle = nxp.DistanceOracle(road, weight="weight")
    expected = searched(road)
    rising = np.sort(expected)
    with pytest.raises(MemoryError, match=r"smaller count, or fewer sources.*call within"):
        oracle.nearest(None, None, count=50, cutoff=6)
    assert_equal(oracle.nearest(None, None, count=3)[0], rising[:, :3])
    blocks = [oracle.nearest(sources, None, count=50)[0] for sources in QUARTERS]
    assert_equal(np.vstack(blocks), rising[:, :50])
    assert_equal(oracle.within(None, None, 6).toarray(), np.where(expected <= 6, expected, 0))
