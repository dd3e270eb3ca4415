"""The rest of the process does not notice this package."""

import sys

import networkx as nx
import pytest

import nx_planar_emulator as nxp

from ..support import run_python


def test_no_hook_or_setting_outlives_a_call(tmp_path):
    code = """
        import gc, logging, os, signal, sys, threading, warnings
        import networkx as nx, numba, numba.core.event, numpy as np
        from numba.experimental import jitclass

        def state():
            listeners = {k: list(v) for k, v in numba.core.event._registered.items() if v}
            return (
                listeners, signal.getsignal(signal.SIGINT), list(warnings.filters), np.geterr(),
                dict(os.environ), list(logging.root.handlers), threading.active_count(),
                sys.excepthook, threading.excepthook, sys.getrecursionlimit(), gc.isenabled(),
            )

        numba.njit(lambda: np.zeros(1))()
        before = state()
        import nx_planar_emulator as nxp
        nxp.terminal_distance_matrix(nx.path_graph(5))

        @jitclass
        class Point:
            x: int
            def __init__(self, x):
                self.x = x

        print(state() == before, Point(3).x)
    """
    assert run_python(code, NUMBA_CACHE_DIR=tmp_path) == "True 3"


def test_a_progress_bar_leaves_the_start_method_and_tqdm_as_they_were():
    pytest.importorskip("tqdm")
    code = """
        import multiprocessing, networkx as nx, nx_planar_emulator as nxp, tqdm
        before = dict(vars(tqdm.tqdm))
        nxp.terminal_apsp(nx.path_graph(5), progress=True)
        print(multiprocessing.get_start_method(allow_none=True), vars(tqdm.tqdm) == before)
    """
    assert run_python(code) == "None True"


#: Ways to call ``late()`` after the main thread has ended.
LATE_STARTS = [
    "atexit.register(late)",
    "threading.Thread(target=lambda: (threading.main_thread().join(), late())).start()",
]


@pytest.mark.parametrize("start", LATE_STARTS)
@pytest.mark.parametrize("early", ["pass", "import nx_planar_emulator", "ask()"])
def test_networkx_answers_after_the_main_thread_has_ended(early, start):
    code = f"""
        import atexit, threading, networkx as nx
        G = nx.path_graph(20_000)
        def ask():
            # After so much work, loading the kernels pays even for one wide search.
            from nx_planar_emulator._backend.work_estimates import note_declined_visits
            note_declined_visits(10**12)
            lengths = nx.single_source_dijkstra_path_length(G, 0)
            print(lengths[19_999], nx.wiener_index(nx.path_graph(600)))
        def late():
            ask()
            try:
                nx.diameter(nx.path_graph(9), backend="planar_emulator")
            except NotImplementedError as error:
                print("the main thread has ended" in str(error.__cause__))
        {early}
        {start}
    """
    lines = run_python(code, NETWORKX_BACKEND_PRIORITY="planar_emulator").splitlines()
    assert lines[-2:] == ["19999 35999900.0", "True"]


def test_a_call_that_outlasts_the_main_thread_is_finished():
    code = """
        import threading, networkx as nx
        rows = nx.all_pairs_shortest_path_length(nx.path_graph(2000), backend="planar_emulator")
        def late():
            threading.main_thread().join()
            print(sum(row[0] for _, row in rows))
        threading.Thread(target=late).start()
    """
    assert run_python(code) == str(sum(range(2000)))


def test_a_huge_number_of_threads_is_cut_down(scaled_down):
    G = nx.grid_2d_graph(20, 20)
    assert nxp.terminal_distance_matrix(G, method="separators", n_jobs=10**400).max() == 38


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no faulthandler.register")
def test_a_signal_handler_that_c_code_installed_survives():
    code = """
        import faulthandler, signal, sys, networkx as nx, nx_planar_emulator as nxp
        signal.signal(signal.SIGTERM, lambda number, frame: print("Python's handler"))
        faulthandler.register(signal.SIGTERM, file=sys.stdout, chain=True)
        nxp.terminal_distance_matrix(nx.path_graph(9))
        signal.raise_signal(signal.SIGTERM)
    """
    output = run_python(code)
    assert "most recent call first" in output
    assert output.endswith("Python's handler")


def test_call_on_a_thread_that_is_taken_for_the_main_thread():
    # Before Python 3.13, threading takes whichever thread first imports it for the main thread.
    code = """
        import threading, networkx as nx, nx_planar_emulator as nxp
        def call():
            print(nxp.terminal_distance_matrix(nx.path_graph(9)).max())
        thread = threading.Thread(target=call)
        threading.main_thread = lambda: thread
        thread.start()
        thread.join()
    """
    assert run_python(code) == "8.0"


def test_backend_first_loaded_under_a_mock():
    code = """
        from unittest import mock
        import networkx as nx
        with mock.patch("networkx.diameter"):
            print(nx.is_connected(nx.path_graph(3)))
        print(nx.diameter(nx.path_graph(3), backend="planar_emulator"))
    """
    assert run_python(code, NETWORKX_BACKEND_PRIORITY="planar_emulator").split() == ["True", "2"]


def test_graph_still_goes_through_yaml():
    yaml = pytest.importorskip("yaml")
    G = nx.path_graph(5)
    dict(nx.all_pairs_shortest_path_length(G, backend="planar_emulator"))
    text = yaml.dump(G)
    assert "planar_emulator" not in text
    assert nx.diameter(yaml.load(text, yaml.UnsafeLoader), backend="planar_emulator") == 4
