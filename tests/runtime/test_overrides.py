"""A change in Numba's private parts costs speed, and never an answer."""

import pytest
from numba import TypingError

from nx_planar_emulator._runtime import overrides
from nx_planar_emulator._runtime.kernels import direct, kernel
from nx_planar_emulator._runtime.lanes import padded

from ..support import run_python


def test_the_overrides_fit_the_installed_numba():
    pad = kernel(padded)
    assert pad(33) == direct(pad)(33) == 64
    assert overrides.enabled
    assert direct(pad) is not pad.dispatcher


def test_an_override_that_fails_in_use_gives_way_to_plain_njit(tmp_path):
    code = """
        import warnings
        from numba.core.compiler import CompileResult
        from nx_planar_emulator._runtime.kernels import kernel
        from nx_planar_emulator._runtime.lanes import padded
        CompileResult._reduce = lambda self: self.renamed
        with warnings.catch_warnings(record=True) as caught:
            print(kernel(padded)(33), kernel(padded)(1), len(caught), caught[0].message)
    """
    output = run_python(code, NUMBA_CACHE_DIR=tmp_path)
    assert output.startswith("64 32 1 nx-planar-emulator could not compile padded")


def test_a_faulty_kernel_raises_and_leaves_the_overrides_on():
    with pytest.raises(TypingError):
        kernel(lambda number: number.missing)(1)
    assert overrides.enabled


def test_main_calls_with_every_override_off(tmp_path):
    # Nothing is cached here, so all calls ask one graph and share most of their kernels.
    code = """
        import random, networkx as nx, numpy as np, nx_planar_emulator as nxp
        from nx_planar_emulator._runtime import overrides
        overrides.enabled = False

        G, rng = nx.grid_2d_graph(40, 40), random.Random(0)
        nx.set_edge_attributes(G, {edge: rng.randint(1, 9) for edge in G.edges}, "km")
        terminals = rng.sample(list(G), 20)
        rows = [nx.single_source_dijkstra_path_length(G, s, weight="km") for s in terminals]
        expected = [[row[target] for target in terminals] for row in rows]

        oracle = nxp.DistanceOracle(G, weight="km")
        assert oracle.matrix(terminals).tolist() == expected
        for target in terminals:
            assert oracle.distance(terminals[0], target) == rows[0][target]
            assert nx.path_weight(G, oracle.path(terminals[0], target), "km") == rows[0][target]

        H = nxp.planar_distance_emulator(G, terminals, weight="km")
        for source, row in zip(terminals, rows):
            found = nx.single_source_dijkstra_path_length(H, source)
            assert all(found[target] == row[target] for target in terminals)

        ours, theirs = (
            nx.betweenness_centrality(G, 100, weight="km", seed=0, backend=backend)
            for backend in ("planar_emulator", "networkx")
        )
        assert np.allclose([ours[node] for node in G], [theirs[node] for node in G])
        print(oracle)
    """
    assert "elimination" in run_python(code, NUMBA_CACHE_DIR=tmp_path)
    assert not list(tmp_path.rglob("*.nbc"))
