"""When Numba is imported, and what the user sees of the compiler."""

import pytest

from ..support import run_python


def test_small_graphs_do_not_import_numba():
    code = """
        import sys, networkx as nx, nx_planar_emulator as nxp
        print(nxp.terminal_apsp(nx.grid_2d_graph(10, 10))[0, 0][9, 9], "numba" in sys.modules)
        G = nx.DiGraph([(0, 1, {"km": 0.5})])
        print(nxp.terminal_apsp(G, weight="km")[0][1], "numba" in sys.modules)
    """
    assert run_python(code).split() == ["18", "False", "0.5", "False"]


@pytest.mark.parametrize("imports", ["networkx as nx", "numba, networkx as nx"])
def test_with_the_compiler_turned_off(imports):
    code = f"""
        import {imports}, nx_planar_emulator as nxp
        G = nx.path_graph(2000)
        print(nx.diameter(G), next(nx.all_pairs_shortest_path_length(G))[1][7])
        try:
            nxp.terminal_distance_matrix(G)
        except RuntimeError as error:
            print(error)
    """
    output = run_python(code, NUMBA_DISABLE_JIT=1, NETWORKX_BACKEND_PRIORITY="planar_emulator")
    assert output.startswith("1999 7\nNUMBA_DISABLE_JIT is set")


@pytest.mark.parametrize(("is_terminal", "notices"), [(True, "1 0"), (False, "0 0")])
def test_only_a_person_is_told_of_compiling_and_only_once(is_terminal, notices, tmp_path):
    code = f"""
        import io, sys, networkx as nx, nx_planar_emulator as nxp
        class Stream(io.StringIO):
            isatty = lambda self: {is_terminal}
        sys.stderr = Stream()
        nxp.terminal_distance_matrix(nx.path_graph(9))
        print(len(sys.stderr.getvalue().splitlines()))
    """
    assert [run_python(code, NUMBA_CACHE_DIR=tmp_path) for _ in range(2)] == notices.split()
