"""Progress, interruption, and processes that compile side by side."""

import sys
import threading
from concurrent.futures import CancelledError

import networkx as nx
import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._graph.arrays import graph_from_edges, ints
from nx_planar_emulator._graph.breadth_first import components
from nx_planar_emulator._runtime.workers import Task, Workers

from ..support import output_of, run_python, start_python


def test_progress_bar(capsys):
    pytest.importorskip("tqdm")
    G, threads = nx.grid_2d_graph(90, 90), threading.active_count()
    nxp.planar_distance_emulator(G, list(G)[::9])
    assert capsys.readouterr().err == ""
    nxp.planar_distance_emulator(G, list(G)[::9], method="routed", progress=True)
    shown = capsys.readouterr().err
    assert all(word in shown for word in ["Distances", "Routing", "Polishing", "100%"])
    nxp.DistanceOracle(G, progress=True)
    assert "Basic customization" in capsys.readouterr().err
    assert threading.active_count() == threads


def test_progress_bar_fills_in_a_notebook(monkeypatch):
    pytest.importorskip("ipywidgets")
    notebook = pytest.importorskip("tqdm.notebook")
    monkeypatch.setattr("tqdm.auto.tqdm", notebook.tqdm)
    with Workers(progress=True) as workers:
        workers.progress.stage("Counting")
        list(workers.map(abs, range(3)))
        list(workers.map(abs, range(4)))
    _, widget, _ = workers.progress._bar.container.children
    assert (widget.value, widget.max) == (7, 7)


def test_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="'progress' extra"):
        nxp.terminal_apsp(nx.path_graph(3), progress=True)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_failing_task_stops_the_others(threads):
    def endless():
        yield from (Task(failing, 1), Task(endless, 10**6))

    def failing():
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError), Workers(threads) as workers:
        workers.explore([Task(endless, 1)])


def test_a_long_task_ends_at_its_next_kernel_call():
    started, left = threading.Event(), threading.Event()

    def search_after_the_stop():
        started.set()
        left.wait(60)
        return components(graph_from_edges(2, ints([0]), ints([1])))

    with Workers(2) as workers:
        result = workers.meanwhile(search_after_the_stop)
        started.wait()
        workers._stopped.set()
        left.set()
    with pytest.raises(CancelledError):
        result()


@pytest.mark.skipif(sys.platform == "win32", reason="On Windows, os.kill ends the process")
def test_ctrl_c_stops_each_kind_of_work_and_leaves_no_thread():
    # Each call runs once to count its kernel calls, and then gets Ctrl-C halfway through them.
    code = """
        import itertools, os, signal, threading, networkx as nx, nx_planar_emulator as nxp
        from nx_planar_emulator._runtime import kernels, workers

        def on_ctrl_c(number, frame):
            if not handled.is_set():
                handled.set()
                raise KeyboardInterrupt

        def count_kernel_calls(call, ctrl_c_at=None):
            counter = itertools.count()
            def checkpoint():
                if next(counter) == ctrl_c_at:
                    # A signal does not wake a main thread that is just about to wait for a lock.
                    for attempt in range(60):
                        os.kill(os.getpid(), signal.SIGINT)
                        if handled.wait(1):
                            break
                workers.checkpoint()
            kernels.checkpoint = checkpoint
            G.__networkx_cache__.clear()
            call()
            return next(counter)

        signal.signal(signal.SIGINT, on_ctrl_c)
        G = nx.grid_2d_graph(100, 100)
        many = list(G)[::11]
        for call in [
            lambda: nxp.terminal_distance_matrix(G, many, method="bfs", n_jobs=2),
            lambda: nxp.planar_distance_emulator(G, many, n_jobs=2),
            lambda: nxp.planar_distance_emulator(G, many[::9], method="slices", n_jobs=1),
            lambda: nx.wiener_index(G, backend="planar_emulator"),
            lambda: nxp.terminal_distance_matrix(G, many, method="elimination"),
            lambda: nxp.planar_distance_emulator(G, many[::9], method="contracted"),
        ]:
            handled = threading.Event()
            halfway = count_kernel_calls(call) // 2
            try:
                count_kernel_calls(call, ctrl_c_at=halfway)
            except KeyboardInterrupt:
                print(threading.active_count())
    """
    assert run_python(code).split() == ["1"] * 6


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")
def test_ctrl_c_at_any_moment_is_a_keyboard_interrupt():
    code = """
        import random, signal, networkx as nx, nx_planar_emulator as nxp
        G, rng, stopped = nx.grid_2d_graph(150, 150), random.Random(0), 0
        def build(method, step):
            G.__networkx_cache__.clear()
            nxp.planar_distance_emulator(G, list(G)[::step], method=method, n_jobs=1)
        build("routed", 97), build("slices", 97)
        def on_alarm(number, frame):
            alarms.append(number)
            raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, on_alarm)
        for method in ["routed", "slices"] * 60:
            alarms = []
            try:
                signal.setitimer(signal.ITIMER_REAL, rng.uniform(0.001, 0.08))
                while not alarms:
                    build(method, 7)
            except KeyboardInterrupt:
                stopped += 1
        print(stopped)
    """
    assert int(run_python(code)) > 110  # Python itself drops one that lands in a finalizer


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_while_compiling_is_not_lost(name, tmp_path):
    code = f"""
        import signal, networkx as nx, nx_planar_emulator as nxp
        from numba.core import event
        def stop_once(number, frame):
            signal.signal(number, lambda number, frame: None)
            raise KeyboardInterrupt
        signal.signal(signal.{name}, stop_once)
        class Finalizer:  # like a callback from LLVM, it cannot pass an exception on
            def __del__(self):
                signal.raise_signal(signal.{name})
        class Interrupter(event.Listener):
            on_start = on_end = lambda self, event: Finalizer()
        G = nx.path_graph(9)
        try:
            with event.install_listener("numba:compile", Interrupter()):
                nxp.terminal_distance_matrix(G, n_jobs=1)
        except KeyboardInterrupt:
            print(nxp.terminal_distance_matrix(G).max())
    """
    assert run_python(code, NUMBA_CACHE_DIR=tmp_path) == "8.0"


def test_processes_compile_into_one_empty_cache(tmp_path):
    # The short path takes 16-bit tables and the long one 32-bit: two versions of the same kernels.
    code = """
        import os, networkx as nx, nx_planar_emulator as nxp
        for n in map(int, os.environ["SIZES"].split()):
            G, terminals = nx.path_graph(n), [*range(0, n, n // 200), n - 1]
            print(nxp.terminal_distance_matrix(G, terminals, method="separators").max())
    """
    racing = [start_python(code, NUMBA_CACHE_DIR=tmp_path, SIZES=n) for n in (2001, 80_001)]
    assert [output_of(process) for process in racing] == ["2000.0", "80000.0"]
    later = run_python(code, NUMBA_CACHE_DIR=tmp_path, SIZES="2001 80001")
    assert later.split() == ["2000.0", "80000.0"]
