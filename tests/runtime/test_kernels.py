"""When Numba is imported, and how kernels are compiled and cached."""

import shutil
from pathlib import Path

import pytest

import nx_planar_emulator as nxp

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


def test_a_change_of_any_source_or_of_the_version_compiles_anew(tmp_path):
    package = tmp_path / "nx_planar_emulator"
    shutil.copytree(Path(nxp.__file__).parent, package, ignore=shutil.ignore_patterns("__py*"))
    (package / "_graph" / "probe.py").write_text(
        "from .._runtime.kernels import kernel\nfrom .dijkstra import FAR\n"
        "@kernel\ndef far(): return FAR"
    )
    code = f"""
        import logging, sys
        sys.path.insert(0, {str(tmp_path)!r})
        logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(msg).9s")
        from nx_planar_emulator._graph.probe import far
        print(far())
    """

    def after_adding(line, file):
        with open(package / file, "a") as source:
            source.write(line)
        return run_python(code, "-B", NUMBA_CACHE_DIR=tmp_path / "cache").split()

    assert after_adding("FAR = 5\n", "_graph/arrays.py") == ["Compiling", "5"]
    assert after_adding("# unrelated\n", "_api/apsp.py") == ["5"]
    assert after_adding("FAR = 6\n", "_graph/arrays.py") == ["Compiling", "6"]
    assert after_adding("__version__ = '9'\n", "__init__.py") == ["Compiling", "6"]
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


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
