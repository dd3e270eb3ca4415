"""DistanceOracle, against NetworkX's Dijkstra."""

import copy
import gc
import logging
import math
import pickle
import random
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._runtime import memory
from nx_planar_emulator._solvers.oracle import oracles
from nx_planar_emulator._solvers.oracle import paths as oracle_paths

from ..support import (
    assert_route,
    dijkstra,
    each_graph,
    is_integral,
    run_python,
    searched_matrix,
    weighted_instances,
)


def streets(n=400, seed=0):
    rng = random.Random(seed)
    G = shapes.with_lengths(shapes.grid(n, rng).to_directed(), rng)
    G.remove_edges_from([arc for arc in G.edges if rng.random() < 0.2])
    return G, shapes.scattered(G, 30, rng)


def nearest_of(table, count, cutoff=math.inf):
    """Return what ``nearest`` should, by sorting each row of a table."""
    near = np.where(table <= cutoff, table, np.inf)
    padded = np.pad(near, [(0, 0), (0, count)], constant_values=np.inf)
    indices = padded.argsort(kind="stable")[:, :count]
    distances = np.take_along_axis(padded, indices, 1)
    return distances, np.where(distances < np.inf, indices, table.shape[1])


@pytest.mark.bounds
@each_graph
def test_every_query_matches_dijkstra(family, method, scaled_down):
    for G, terminals in weighted_instances(family):
        oracle = nxp.DistanceOracle(G, weight="weight")
        assert repr(method) in repr(oracle)
        exactly = is_integral(G)
        rtol = 0 if exactly else 1e-12
        sources = terminals[:6]
        targets = terminals[:9] + terminals[:1]
        table = searched_matrix(G, sources, targets, dijkstra)
        np.testing.assert_allclose(oracle.matrix(sources, targets), table, rtol)

        pairs = [(source, target) for source in sources for target in targets]
        starts, ends = zip(*pairs, strict=True)
        distances = oracle.distances(starts, ends)
        paths = oracle.paths(starts, ends)
        np.testing.assert_allclose(distances, table.ravel(), rtol)
        for pair, distance, path in zip(pairs, distances, paths, strict=True):
            if distance == np.inf:
                assert path is None
                continue
            assert (oracle.distance(*pair), oracle.path(*pair)) == (distance, path)
            assert type(oracle.distance(*pair)) is (int if exactly else float)
            assert_route(G, path, *pair, distance)


# Costs under which each way to the nearest targets is the cheapest.
WAYS_TO_NEAREST = {
    "lists": {"LIST_ARC": 0, "LIST_ENTRY": 0},
    "blocks": {"LIST_ARC": 1e12, "PREPARED_VERTEX": 1e12},
    "searches from the sources": {"LIST_ARC": 1e12, "FILTERED_ENTRY": 1e9},
}


@pytest.fixture(params=WAYS_TO_NEAREST)
def way(request, set_constants):
    set_constants(**WAYS_TO_NEAREST[request.param])
    return request.param


@pytest.mark.bounds
@each_graph
def test_nearest_matches_dijkstra(family, way, scaled_down, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    for G, terminals in weighted_instances(family):
        oracle = nxp.DistanceOracle(G, weight="weight")
        exactly = is_integral(G)
        sources = terminals[:8] + terminals[:1]
        targets = terminals[:1] + terminals[:9]
        table = searched_matrix(G, sources, targets, dijkstra)
        for count, cutoff in [(2, math.inf), (4, 3), (6, 50), (12, math.inf)]:
            for columns in (10, 3):
                found = oracle.nearest(sources, targets[:columns], count=count, cutoff=cutoff)
                widened = cutoff if exactly else cutoff * (1 + 1e-11)
                expected = nearest_of(table[:, :columns], count, widened)
                np.testing.assert_allclose(found[0], expected[0], 0 if exactly else 1e-12)
                if exactly:
                    np.testing.assert_array_equal(found[1], expected[1])
    assert f"Near targets by {way}," in caplog.text


@pytest.mark.bounds
@pytest.mark.parametrize("seed", range(3))
def test_nearest_in_reverse_measures_from_the_targets(seed, way, method, scaled_down):
    G, terminals = streets(seed=seed)
    oracle = nxp.DistanceOracle(G, weight="weight")
    for sources, targets in (terminals, terminals[:5]), (terminals[:5], terminals):
        table = searched_matrix(G, targets, sources, dijkstra).T
        for count, cutoff in (2, math.inf), (3, 50):
            found = oracle.nearest(sources, targets, count=count, cutoff=cutoff, reverse=True)
            np.testing.assert_allclose(found, nearest_of(table, count, cutoff), 1e-12)
    with pytest.raises(TypeError, match="reverse must be"):
        oracle.nearest(terminals, terminals, reverse="no")


@pytest.mark.bounds
@each_graph
def test_few_rows_or_columns_for_all_nodes(family, scaled_down, monkeypatch):
    monkeypatch.setattr(oracles, "prefers_single_lanes", lambda *shape: True)
    for G, terminals in weighted_instances(family, largest=60):
        oracle = nxp.DistanceOracle(G, weight="weight")
        few = terminals[:2] + terminals[:1]
        rows = searched_matrix(G, few, list(G), dijkstra)
        np.testing.assert_allclose(oracle.matrix(few, oracle.nodes), rows, 1e-12)
        backward = G.reverse() if G.is_directed() else G
        columns = searched_matrix(backward, few, list(G), dijkstra).T
        np.testing.assert_allclose(oracle.matrix(None, few), columns, 1e-12)


def test_one_row_in_another_dtype():
    oracle = nxp.DistanceOracle(nx.path_graph(300, nx.DiGraph))
    row = oracle.matrix([100], oracle.nodes, dtype="int16", unreachable=-1)
    assert row.tolist() == [[-1] * 100 + list(range(200))]


def test_distance_that_equals_the_cutoff_up_to_rounding_is_within_it(way, method):
    G = nx.path_graph(12)
    nx.set_edge_attributes(G, 0.1, "weight")
    oracle = nxp.DistanceOracle(G, weight="weight")
    for hops in range(1, 12):
        for sources in [0], None:
            for cutoff, index in (hops / 10, 0), (hops / 10 - 1e-9, 1):
                assert oracle.nearest(sources, [hops], cutoff=cutoff)[1][0] == index
                assert oracle.within(sources, [hops], cutoff).indptr[1] == 1 - index


def test_every_pair_is_within_its_own_distance(way, method):
    rng = random.Random(0)
    G = shapes.grid(200, rng)
    nx.set_edge_attributes(G, {edge: rng.random() for edge in G.edges}, "weight")
    oracle = nxp.DistanceOracle(G, weight="weight")
    for _ in range(30):
        source, target = shapes.scattered(G, 2, rng)
        distance = oracle.distance(source, target)
        assert oracle.within([source], [target], distance).nnz == 1
        assert oracle.nearest([source], [target], cutoff=distance)[1] == [0]


def test_integers_compare_exactly_with_the_cutoff(way, method):
    oracle = nxp.DistanceOracle(nx.Graph([(0, 1, {"w": 10**14})]), weight="w")
    for cutoff, found in (10**14, 1), (10**14 - 1, 0):
        assert oracle.within([0], [1], cutoff).nnz == found
        assert np.isfinite(oracle.nearest([0], [1], cutoff=cutoff)[0]).sum() == found


def test_none_means_the_order_of_a_view(method):
    view = nx.path_graph(100).subgraph(range(60, 68))
    nodes = list(view)
    assert nodes != sorted(nodes)
    table = abs(np.subtract.outer(nodes, nodes))
    built = nxp.DistanceOracle(view)
    for oracle in built, pickle.loads(pickle.dumps(built)):
        assert oracle.nodes == tuple(nodes)
        for everything in None, oracle.nodes:
            np.testing.assert_array_equal(oracle.matrix(everything), table)
            np.testing.assert_array_equal(oracle.within(everything, everything, 9).toarray(), table)
            assert oracle.nearest(everything, [nodes[0]])[0].tolist() == table[0].tolist()
            assert oracle.nearest(nodes, everything)[1].tolist() == list(range(8))
            assert oracle.distances(everything, nodes).tolist() == [0] * 8
    with pytest.raises(AttributeError):
        built.nodes = nodes


def test_sparse_array_that_stores_each_edge_once():
    A = nx.to_scipy_sparse_array(nx.DiGraph([(0, 1, {"weight": 0}), (1, 2, {"weight": 3})]))
    oracle = nxp.DistanceOracle(A, weight="weight", directed=False)
    assert oracle.nodes == (0, 1, 2)
    assert oracle.matrix(None).tolist() == [[0, 0, 3], [0, 0, 3], [3, 3, 0]]
    with pytest.raises(nx.NetworkXError, match="to_undirected"):
        nxp.DistanceOracle(nx.DiGraph([(0, 1)]), directed=False)


@pytest.mark.bounds
@pytest.mark.parametrize("weights", [[0], [0, 0, 1], [1.0, 2**0.5], [1e-9, 1e9]])
@pytest.mark.parametrize("label_entries", [0, 48, 10**4])
def test_long_routes_through_ties(weights, label_entries, monkeypatch):
    for name, value in [("FEWEST_ENTRIES", 0), ("ENTRIES_PER_VERTEX", label_entries)]:
        monkeypatch.setattr(
            f"nx_planar_emulator._engines.hierarchy.queries.pair_distance.{name}", value
        )
    rng = random.Random(0)
    G = shapes.kings_grid(1600, rng).to_directed()
    nx.set_edge_attributes(G, {arc: rng.choice(weights) for arc in G.edges}, "weight")
    oracle, reached = nxp.DistanceOracle(G, weight="weight"), dijkstra(G, (3, 3))
    for target in shapes.scattered(G, 60, rng):
        assert_route(G, oracle.path((3, 3), target), (3, 3), target, reached[target])


def test_walk_that_grows_too_long_gives_way_to_a_search(monkeypatch):
    find_paths = oracle_paths.find_paths

    def give_up_on_paths_from_4(index, buffers, pairs):
        done = find_paths(index, buffers, 1)
        if buffers.ends[0, 0] == 4:
            buffers.path_size[0] = oracle_paths.TOO_LONG
            buffers.walk[:] = 0
        return done

    monkeypatch.setattr(oracle_paths, "find_paths", give_up_on_paths_from_4)
    monkeypatch.setattr(oracle_paths, "direct", lambda kernel: kernel)
    oracle = nxp.DistanceOracle(nx.path_graph(5))
    assert oracle.path(4, 1) == [4, 3, 2, 1]
    assert oracle.paths([0, 4, 2], [1, 1, 3]) == [[0, 1], [4, 3, 2, 1], [2, 3]]


def test_graph_without_small_separators_is_searched():
    G = shapes.regular(5000, random.Random(0))
    oracle = nxp.DistanceOracle(G)
    assert repr(oracle) == "<DistanceOracle of 5,000 nodes and 20,000 arcs, by method 'dijkstra'>"
    assert oracle.distance(0, 1) == nx.shortest_path_length(G, 0, 1) == len(oracle.path(0, 1)) - 1
    assert oracle.nearest(G, [0])[0].tolist() == searched_matrix(G, [0], G)[0].tolist()


def test_it_is_a_snapshot(method):
    G = nx.Graph([(0, 1, {"km": 2}), (1, 2, {"km": 3})])
    oracle, reference = nxp.DistanceOracle(G, weight=lambda u, v, d, G=G: d["km"]), weakref.ref(G)
    G[0][1]["km"] = 50
    G.add_edge(0, 2, km=1)
    G.add_node(3)
    del G
    gc.collect()
    assert reference() is None
    assert (oracle.distance(0, 2), oracle.path(0, 2)) == (5, [0, 1, 2])


def test_errors(method):
    oracle = nxp.DistanceOracle(nx.DiGraph([(0, 1), (2, 3)]))
    for query in [oracle.distance, oracle.path]:
        for pair in [(1, 0), (0, 3)]:
            with pytest.raises(nx.NetworkXNoPath, match="No path from"):
                query(*pair)
        for pair, message in [((9, 0), "Source 9 is not"), ((0, [1]), r"Target \[1\] is not")]:
            with pytest.raises(nx.NodeNotFound, match=message):
                query(*pair)
    for query in [oracle.distances, oracle.paths]:
        with pytest.raises(ValueError, match="there are 2 and 1"):
            query([0, 1], [1])
    for options in [{"count": 0}, {"count": 1.5}, {"cutoff": -1}, {"cutoff": math.nan}]:
        with pytest.raises(ValueError, match=f"{min(options)} must be"):
            oracle.nearest([0], [1], **options)


def test_nearest_targets_that_cannot_fit(monkeypatch):
    oracle = nxp.DistanceOracle(nx.path_graph(3000))
    monkeypatch.setattr(memory, "memory_limit", lambda: 2 * 10**8)
    for count in 3000, 10**15:
        with pytest.raises(MemoryError, match=r"of 3,000 sources.*smaller count"):
            oracle.nearest(None, None, count=count)


def test_lists_that_cannot_fit_give_way_to_another_method(set_constants, monkeypatch, caplog):
    caplog.set_level(logging.INFO, "nx_planar_emulator")
    set_constants(LIST_ARC=0, LIST_ENTRY=0, SMALL_BYTES=0)
    monkeypatch.setattr("nx_planar_emulator._solvers.oracle.nearest.memory_limit", lambda: 1000)
    _, indices = nxp.DistanceOracle(nx.path_graph(50)).nearest([0], None, count=9)
    assert indices.tolist() == [list(range(9))]
    assert "by lists" not in caplog.text


def test_integers_that_cannot_be_exact(method):
    oracle = nxp.DistanceOracle(nx.Graph([(0, 1, {"w": 3}), (1, 2, {"w": 2**53})]), weight="w")
    assert oracle.distance(0, 1) == 3
    for query in [oracle.distances, oracle.paths, oracle.matrix, oracle.nearest]:
        with pytest.raises(nx.NetworkXError, match="exact only below"):
            query([0], [2])
    with pytest.raises(nx.NetworkXError, match="exact only below"):
        oracle.path(0, 2)
    with pytest.raises(nx.NetworkXError, match="exact only below"):
        oracle.matrix([0], oracle.nodes)


@pytest.mark.parametrize("G", [nx.Graph(), nx.path_graph(3)])
def test_no_nodes_asked_about(G, method):
    oracle = copy.deepcopy(nxp.DistanceOracle(G))
    assert (oracle.distances([], []).shape, oracle.paths([], [])) == ((0,), [])
    assert oracle.matrix([], G).shape == (0, len(G))
    assert oracle.nearest([], G, count=2)[0].shape == (0, 2)
    distances, indices = oracle.nearest(None, [], cutoff=10**400)
    assert (distances.tolist(), indices.tolist()) == ([math.inf] * len(G), [0] * len(G))


def test_forms_of_nodes():
    pd = pytest.importorskip("pandas")
    trips = pd.DataFrame({"from": [0, 4], "to": [3.0, 4.0]}, index=[7, 1])
    for G in [nx.path_graph(5), nx.to_scipy_sparse_array(nx.path_graph(5))]:
        built = nxp.DistanceOracle(G)
        for oracle in built, copy.copy(built):
            assert oracle.distances(trips["from"], trips["to"]).tolist() == [3, 0]
            assert repr(oracle.paths(trips["from"], iter(trips["to"]))) == "[[0, 1, 2, 3], [4]]"
    oracle = nxp.DistanceOracle(nx.grid_2d_graph(3, 3))
    assert oracle.path([0, 0], np.array([0, 2])) == [(0, 0), (0, 1), (0, 2)]
    assert oracle.matrix(np.array([[0, 0], [2, 2]]), dtype="uint8").tolist() == [[0, 4], [4, 0]]


def test_emulator_refuses_nodes_that_are_no_terminals():
    G = nx.grid_2d_graph(9, 9)
    first, *_, last = terminals = [(0, 0), (0, 5), (3, 8), (8, 2)]
    H = nxp.planar_distance_emulator(G, terminals)
    H.add_edge(first, "inner", weight=1)
    built = nxp.DistanceOracle(H, weight="weight", carry=["weight"])
    for oracle in built, pickle.loads(pickle.dumps(built)):
        assert oracle.distance(first, last) == 10
        for query in oracle.distance, oracle.path, oracle.edge_path:
            query(first, last)
            with pytest.raises(nx.NodeNotFound, match="'inner' is not one of its terminals"):
                query(first, "inner")
        for query in [
            oracle.distances,
            oracle.paths,
            oracle.edge_paths,
            oracle.matrix,
            partial(oracle.matrix, sum_of="weight"),
            oracle.nearest,
            oracle.accessibility,
            partial(oracle.within, cutoff=9),
            partial(oracle.flows, trips=[0]),
        ]:
            query([first], [last])
            for sources, targets in ([first], ["inner"]), (["inner"], [first]):
                with pytest.raises(nx.NodeNotFound, match="'inner' is not one of its terminals"):
                    query(sources, targets)
        for everything in None, oracle.nodes:
            assert oracle.matrix(everything).tolist() == searched_matrix(G, oracle.nodes).tolist()
            assert oracle.accessibility(everything, everything).tolist() == [4] * 4
        assert sorted(oracle.nodes) == terminals


def test_threads_share_one_oracle(method):
    G, terminals = streets()
    expected = nxp.DistanceOracle(G, weight="weight").paths(terminals, terminals[::-1])
    oracle = nxp.DistanceOracle(G, weight="weight")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(oracle.paths, [terminals] * 8, [terminals[::-1]] * 8))
    assert found == [expected] * 8


def test_threads_make_their_first_queries_at_once():
    code = """
        import threading, networkx as nx, nx_planar_emulator as nxp
        from concurrent.futures import ThreadPoolExecutor
        G = nx.path_graph(9, nx.MultiGraph)
        nx.set_edge_attributes(G, 2, "toll")
        oracle = nxp.DistanceOracle(G, carry=["toll"])
        barrier = threading.Barrier(8)
        queries = [
            lambda: oracle.distance(0, 2),
            lambda: oracle.edge_path(0, 1),
            lambda: oracle.matrix([0], [2], sum_of="toll").item(),
            lambda: oracle.nodes[-1],
        ]
        def ask(query):
            barrier.wait(timeout=300)
            return query()
        with ThreadPoolExecutor(8) as pool:
            print([set(map(repr, pool.map(ask, [query] * 8))) for query in queries])
    """
    assert run_python(code) == str([{"2"}, {"[(0, 1, 0)]"}, {"4.0"}, {"8"}])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_other_processes_give_the_same_routes():
    code = """
        import multiprocessing, networkx as nx, nx_planar_emulator as nxp
        G = nx.relabel_nodes(nx.grid_2d_graph(20, 20), str)
        oracle = nxp.DistanceOracle(G.subgraph(list(G)[:150]))
        ends = ["(0, 0)", "(6, 19)"]
        def inherited():
            return oracle.paths(ends, ends[::-1])
        print(inherited())
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(inherited))
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(pool.apply(oracle.paths, (ends, ends[::-1])))
    """
    lines = [run_python(code, PYTHONHASHSEED=seed).splitlines() for seed in (1, 2)]
    assert lines == [[lines[0][0]] * 3] * 2


def test_pickle_holds_plain_values():
    G, terminals = streets()
    oracle = nxp.DistanceOracle(G, weight="weight", n_jobs=np.int64(1))
    stored = pickle.dumps(oracle)
    assert b"numpy" not in stored
    assert b"nx_planar_emulator._" not in stored
    np.testing.assert_array_equal(pickle.loads(stored).matrix(terminals), oracle.matrix(terminals))


def test_pickle_of_version_1():
    oracle = pickle.loads((Path(__file__).parent / "oracle_version_1.pickle").read_bytes())
    assert (oracle.path("a", (1, 2)), repr(oracle.distance("a", (1, 2)))) == (["a", 7, (1, 2)], "5")
    assert oracle.distances([(1, 2), 7], ["a", "island"]).tolist() == [0, math.inf]
    for old in oracle, copy.deepcopy(oracle):
        with pytest.raises(ValueError, match="Build the oracle again"):
            old.edge_path("a", 7)


def test_pickle_of_version_2():
    oracle = pickle.loads((Path(__file__).parent / "oracle_version_2.pickle").read_bytes())
    assert oracle.edge_path("a", (1, 2)) == [("a", 7, "fast"), (7, (1, 2), 0)]
    sums = [oracle.distance("a", (1, 2), sum_of=name) for name in (None, "m", "climb")]
    assert repr(sums) == "[5, 1000, -1.5]"


def test_pickle_of_version_3():
    oracle = pickle.loads((Path(__file__).parent / "oracle_version_3.pickle").read_bytes())
    assert oracle.edges == (("a", 7, "slow"), ("a", 7, "fast"), (7, (1, 2), 0), (7, 7, 0))
    assert oracle.flows(["a", 7], [(1, 2), "a"], [2, 1]).tolist() == [0, 3, 2, 0]
    unmarked = copy.copy(oracle)  # the stored oracle is that of an emulator
    unmarked.__setstate__(oracle.__getstate__() | {"inner": None})
    closed = unmarked.reweighted({(7, "a", "fast"): math.inf})
    sums = [closed.distance("a", (1, 2), sum_of=name) for name in (None, "m")]
    assert repr(sums) == "[12, 600]"
    with pytest.raises(nx.NodeNotFound, match="'island' is not one of its terminals"):
        oracle.matrix(["island"])


@pytest.mark.parametrize("version", [1, 2])
def test_pickles_without_a_list_of_edges(version):
    stored = pickle.loads((Path(__file__).parent / f"oracle_version_{version}.pickle").read_bytes())
    for oracle in stored, copy.deepcopy(stored):
        assert oracle.nearest([(1, 2)], ["a"], reverse=True)[0].tolist() == [5]
        with pytest.raises(ValueError, match="build the oracle again"):
            len(oracle.edges)
        with pytest.raises(ValueError, match="build the oracle again"):
            oracle.flows(["a"], [7], [1])
        with pytest.raises(ValueError, match="build the oracle again"):
            oracle.reweighted({})


@pytest.mark.parametrize("field", ["keys", "length", "arc", "edge"])
def test_pickle_with_damaged_parallel_edges(field):
    G = nx.MultiGraph([(0, 1, {"weight": 2}), (0, 1), (1, 2)])
    oracle = nxp.DistanceOracle(G, weight="weight")
    state = oracle.__getstate__()
    state[field] *= 2
    with pytest.raises(ValueError, match="damaged"):
        oracle.__setstate__(state)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "version 99.*Upgrade"),
        ({"version": 3, "edges": {"is_directed": False, "arc": bytes([9] * 4)}}, "damaged"),
        ({"version": 3, "edges": {"is_directed": True, "arc": bytes(4)}}, "damaged"),
        ({"arc": bytes(8)}, "damaged"),
        ({"arc": bytes([9] * 8)}, "damaged"),
        ({"edge": bytes([1, 0, 0, 0] * 2)}, "damaged"),
        ({"order": bytes(8)}, "damaged"),
        ({"inner": bytes([9] * 4)}, "damaged"),
        ({"keys": [0]}, "damaged"),
        ({"carried": {"km": (bytes(8), True)}}, "damaged"),
        ({"nodes": [0]}, "damaged"),
        ({"head": bytes([9] * 8)}, "damaged"),
        ({"head": bytes(8)}, "damaged"),
        ({"length": bytes(8)}, "damaged"),
    ],
)
def test_pickle_that_cannot_be_read(change, message, monkeypatch):
    oracle = nxp.DistanceOracle(nx.path_graph(2))
    state = oracle.__getstate__() | change
    monkeypatch.setattr(nxp.DistanceOracle, "__getstate__", lambda self: state)
    with pytest.raises(ValueError, match=message):
        pickle.loads(pickle.dumps(oracle))


def test_sums_into_storage_need_no_whole_matrix(method, tmp_path, monkeypatch):
    G = nx.path_graph(40)
    nx.set_edge_attributes(G, 3, "toll")
    G.edges[0, 1]["weight"] = 10**15
    oracle = nxp.DistanceOracle(G, weight="weight", carry=["toll"])
    monkeypatch.setattr("nx_planar_emulator._runtime.memory._ALWAYS_FITS", 0)
    monkeypatch.setattr("nx_planar_emulator._runtime.memory.memory_limit", lambda: 40 * 40)
    out = np.memmap(tmp_path / "tolls", np.float64, "w+", shape=(40, 40))
    oracle.matrix(None, sum_of="toll", out=out)
    assert out.tolist() == [[3 * abs(u - v) for v in G] for u in G]
    with pytest.raises(nx.NetworkXError, match="exact only below"):
        oracle.reweighted({(0, 1): 2**53}).matrix(None, sum_of="toll", out=out)


def test_none_as_the_targets_of_a_matrix_means_all_nodes():
    oracle = nxp.DistanceOracle(nx.path_graph(4))
    assert oracle.matrix([1], None).tolist() == [[1, 0, 1, 2]]
    assert oracle.matrix(iter([1, 3])).tolist() == [[0, 2], [2, 0]]


def test_dict_is_refused_as_carry():
    G = nx.Graph([(0, 1, {"toll": 4})])
    carry = {"toll": "sum"}
    with pytest.raises(TypeError, match="names of edge attributes, not dict"):
        nxp.DistanceOracle(G, carry=carry)
    assert nxp.DistanceOracle(G, carry=list(carry)).distance(0, 1, sum_of="toll") == 4


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_paths_that_cannot_fit_are_refused_at_once():
    code = """
        import resource, networkx as nx, nx_planar_emulator as nxp
        from nx_planar_emulator._solvers.oracle.paths import HierarchyPaths
        oracle = nxp.DistanceOracle(nx.path_graph(20_000), n_jobs=1)
        oracle.paths([0], [1])
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        batches = []
        find = HierarchyPaths._paths_of_batch
        HierarchyPaths._paths_of_batch = lambda *given: batches.append(1) or find(*given)
        for query in oracle.paths, oracle.edge_paths:
            try:
                query([0] * 200_000, [19_999] * 200_000)
            except MemoryError as error:
                print("fewer pairs" in str(error))
        print(len(batches) < 10)
        print(oracle.paths([0] * 200_000, [1] * 200_000) == [[0, 1]] * 200_000)
        print(oracle.paths([0] * 9, [19_999] * 9) == [list(range(20_000))] * 9)
    """
    assert run_python(code, OPENBLAS_NUM_THREADS=1).split() == ["True"] * 5


def test_long_paths_that_the_sample_misses_are_refused_too(monkeypatch):
    oracle = nxp.DistanceOracle(nx.path_graph(2000))
    monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(memory, "_physical_memory", lambda: 350_000)
    with pytest.raises(MemoryError, match="2,000 pairs"):
        oracle.paths([0] * 2000, [1999] * 2 + [0] * 1998)


@pytest.mark.parametrize("toll", [1, 2**42])
def test_sums_of_pairs_hold_no_paths(method, toll):
    G = nx.path_graph(1000)
    nx.set_edge_attributes(G, toll, "toll")
    G.add_edge(999, "spur", toll=toll * 100)
    oracle = nxp.DistanceOracle(G, carry=["toll"], n_jobs=1)
    oracle.distances([0], [1], sum_of="toll")
    tracemalloc.start()
    try:
        sums = oracle.distances([0] * 2000, [999] * 2000, sum_of="toll")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert sums.tolist() == [999 * toll] * 2000
    assert peak < 4e6  # the paths take 16 MB
