"""Very many terminals, results larger than memory, and the limits of size."""

import os
import random
import signal

import networkx as nx
import numpy as np
import pytest

import nx_planar_emulator as nxp
from benchmarks import shapes
from nx_planar_emulator._emulators.routed import route_and_reduce
from nx_planar_emulator._inputs import limits

from ..support import assert_emulates, each_family, instances, searched_matrix


@pytest.mark.bounds
@each_family
def test_emulator_by_parts_builds_no_large_table(family, scaled_down, set_constants, monkeypatch):
    set_constants(MOST_TERMINALS=24, FEW_TERMINALS=8)
    clique = route_and_reduce.clique_links

    def small_clique(network, terminals, workers):
        assert len(terminals) <= 24
        return clique(network, terminals, workers)

    monkeypatch.setattr(route_and_reduce, "clique_links", small_clique)
    for G, terminals in instances(family, 4, largest=400):
        assert_emulates(nxp.planar_distance_emulator(G, terminals, method="routed"), G, terminals)


def test_many_components_cost_only_their_own_pairs():
    G = nx.Graph((node, node + 1) for node in range(200_000) if node % 4 != 3)
    distances = nxp.terminal_apsp(G)
    assert distances[199_997] == {199_996: 1, 199_997: 0, 199_998: 1, 199_999: 2}
    assert sum(map(len, distances.values())) == 4 * 200_000


@pytest.fixture
def case():
    rng = random.Random(0)
    G = shapes.holed_grid(300, rng)
    G.add_node("island")
    rows, columns = [*shapes.scattered(G, 90, rng), "island"], shapes.scattered(G, 57, rng) * 2
    return G, rows, columns, searched_matrix(G, rows, columns)


@pytest.mark.parametrize("method", ["bfs", "separators"])
@pytest.mark.parametrize("storage", ["memory", "memmap", "zarr"])
def test_out(case, method, storage, tmp_path, scaled_down):
    G, rows, columns, expected = case
    expected = np.where(np.isinf(expected), -1, expected)
    for sources, targets, right in [(rows, columns, expected), (columns, rows, expected.T)]:
        if storage == "zarr":
            path = str(tmp_path / f"{len(sources)}.zarr")
            zarr = pytest.importorskip("zarr")
            out = zarr.open(path, mode="w", shape=right.shape, chunks=(11, 17), dtype="int16")
        elif storage == "memmap":
            out = np.memmap(tmp_path / f"{len(sources)}.bin", "int16", "w+", shape=right.shape)
        else:
            out = np.empty(right.shape, "int16", order="F")
        options = {"targets": targets, "method": method, "unreachable": -1}
        assert nxp.terminal_distance_matrix(G, sources, out=out, **options) is out
        np.testing.assert_array_equal(out[:], right)


def test_out_with_irregular_chunks(scaled_down):
    zarr = pytest.importorskip("zarr", "3.2")
    G = shapes.with_lengths(nx.grid_2d_graph(6, 6), random.Random(0))
    with zarr.config.set({"array.rectilinear_chunks": True}):
        out = zarr.create_array({}, shape=(36, 36), chunks=[[6, 30], [20, 16]], dtype="float64")
        nxp.terminal_distance_matrix(G, weight="weight", out=out)
    np.testing.assert_allclose(out[:], nx.floyd_warshall_numpy(G), 1e-12)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"out": np.empty((2, 3))}, ValueError, r"shape \(2, 3\)"),
        ({"out": np.empty((3, 3)), "dtype": int}, ValueError, "out has dtype float64"),
        ({"out": np.broadcast_to(0.0, (3, 3))}, ValueError, "read-only"),
        ({"out": "file.npy"}, TypeError, "must be an array"),
    ],
)
def test_bad_out(options, error, message):
    with pytest.raises(error, match=message):
        nxp.terminal_distance_matrix(nx.path_graph(3), **options)


@pytest.mark.parametrize("method", ["bfs", "separators"])
def test_lazy_matrix(case, method):
    pytest.importorskip("dask")
    G, rows, columns, expected = case
    lazy = nxp.lazy_distance_matrix(G, rows, targets=columns, method=method, chunks=(20, 50))
    assert lazy.numblocks == (5, 3)
    np.testing.assert_array_equal(lazy.compute(), expected)
    assert nxp.lazy_distance_matrix(G, [], method=method).compute().shape == (0, 0)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_cluster_survives_a_lost_worker(case):
    distributed = pytest.importorskip("distributed")
    G, rows, columns, expected = case

    def no_pickling(protocol):
        raise AssertionError("the graph was pickled")

    G.__reduce_ex__ = no_pickling
    lazy = nxp.lazy_distance_matrix(G, rows, targets=columns, method="separators", chunks=10)
    cluster = distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        processes = list(client.run(os.getpid).values())
        gate = distributed.Event()

        def hold_later_rows(block, block_id=None):
            if block_id[0] >= 3:
                gate.wait(120)
            return block

        held = lazy.map_blocks(hold_later_rows, meta=lazy._meta)
        early = client.persist(held[:30])
        distributed.wait(early, timeout=120)
        whole = client.compute(held)
        os.kill(processes[0], signal.SIGKILL)
        assert not whole.done()
        gate.set()
        np.testing.assert_array_equal(whole.result(timeout=120), expected)
        np.testing.assert_array_equal(early.compute(), expected[:30])


def test_what_cannot_fit_in_memory_is_refused_at_once():
    G = nx.path_graph(600_000)
    with pytest.raises(MemoryError, match=r"600,000 x 600,000 .* 2,880.0 GB.*out="):
        nxp.terminal_distance_matrix(G)
    with pytest.raises(MemoryError, match=r"360,000,000,000 pairs.*fewer terminals"):
        nxp.terminal_apsp(G)
    with pytest.raises(MemoryError, match=r"clique.*method="):
        nxp.planar_distance_emulator(G, G, method="clique")


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_NODES", "500 nodes"), ("MAX_EDGES", "499 edges")]
)
def test_graph_past_the_index_limit_is_refused(limit, message, monkeypatch):
    monkeypatch.setattr(limits, limit, 400)
    with pytest.raises(nx.NetworkXError, match=f"{message}; 32-bit indices allow 400"):
        nxp.terminal_distance_matrix(nx.path_graph(500), [0])
