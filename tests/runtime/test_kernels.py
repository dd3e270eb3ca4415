"""When Numba is imported, and how kernels are compiled and cached."""

import pytest

from ..support import run_python

SEARCH = """
    import logging, sys, networkx as nx, nx_planar_emulator as nxp
    logging.basicConfig(level=logging.INFO, stream=sys.stdout)
    print(nxp.terminal_distance_matrix(nx.path_graph(9), [0, 8]).max())
"""


def test_small_graphs_do_not_import_numba():
    code = """
        import sys, networkx as nx, nx_planar_emulator as nxp
        print(nxp.terminal_apsp(nx.grid_2d_graph(15, 15))[0, 0][14, 14], "numba" in sys.modules)
        G = nx.DiGraph([(0, 1, {"km": 0.5})])
        print(nxp.terminal_apsp(G, weight="km")[0][1], "numba" in sys.modules)
    """
    assert run_python(code).split() == ["28", "False", "0.5", "False"]


def test_only_the_first_process_compiles(tmp_path):
    first, second = (run_python(SEARCH, NUMBA_CACHE_DIR=tmp_path) for _ in range(2))
    assert "Compiling" in first
    assert "Compiling" not in second
    assert second.endswith("8.0")


def test_works_where_no_folder_is_writable():
    # Permissions do not bind root, so refuse the files with which Numba tries a folder.
    read_only = """
    import tempfile
    def refuse(*args, **kwargs):
        raise PermissionError("read-only file system")
    tempfile.TemporaryFile = refuse
    """
    output = run_python(read_only + SEARCH)
    assert "Compiling" in output
    assert output.endswith("8.0")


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
