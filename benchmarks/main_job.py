"""Targets for terminal distances and the default emulator."""

import os
import random
import re
import subprocess
import sys
import tempfile
import time

import numpy as np

import nx_planar_emulator as nxp
from nx_planar_emulator._convert.cache import read_cached
from nx_planar_emulator._distances.separators import minplus

from . import datasets, peers, shapes
from .measure import once, settled, target, typical

MOST_ARCS = {"berlin": 19_000, "roads_ny": 19_000, "rooms": 15_000, "koala": 24_000, "4elt": 15_000}
matrix, emulator = nxp.terminal_distance_matrix, nxp.planar_distance_emulator


def _after_reading(G, terminals, threads):
    """The best of three runs on a graph whose arrays are cached, but not its embedding."""
    times = []
    for _ in range(3):
        read_cached(G).topology.is_tested = False
        began = time.perf_counter()
        matrix(G, terminals, n_jobs=threads)
        times.append(time.perf_counter() - began)
    return min(times)


def main_job():
    for name in [*MOST_ARCS, "roads_fla"]:
        G = settled(datasets.load(name))
        terminals = shapes.scattered(G, 10_000, random.Random(0))
        some, search = terminals[:1000], peers.igraph_seconds_per_source(G, terminals)
        small, built = typical(matrix, G, some), typical(emulator, G, some)
        nxp.verify_emulator(G, built.result, sample=20, seed=0)
        if name in MOST_ARCS:
            yield target(
                "emulator arcs, k = 1,000", name, built.result.size(), "<=", MOST_ARCS[name]
            )
        if name == "koala":
            yield target(
                "matrix, k = 1,000, against igraph",
                name,
                1000 * search / small.seconds,
                ">=",
                8,
                "x",
            )
        if name == "roads_fla":
            yield target(
                "peak memory, k = 1,000",
                name,
                max(small.megabytes, built.megabytes),
                "<=",
                1000,
                " MB",
            )
        if name not in ("berlin", "roads_ny", "rooms"):
            continue
        large = np.median([once(matrix, G, terminals).seconds for _ in range(7)])
        for what, gain, goal in [
            ("matrix, k = 1,000", 1000 * search / small.seconds, 30),
            ("matrix, k = 10,000", 10_000 * search / large, 150),
            ("emulator, k = 1,000", 1000 * search / built.seconds, 8),
        ]:
            yield target(f"{what}, against igraph", name, gain, ">=", goal, "x")
        if name == "berlin":
            gain = 1000 * search / typical(nxp.emulator_apsp, built.result).seconds
            yield target("emulator_apsp, k = 1,000, against igraph", name, gain, ">=", 30, "x")
        for k in (1000, 10_000):
            gain = _after_reading(G, terminals[:k], 1) / _after_reading(G, terminals[:k], 2)
            yield target(f"two threads against one, k = {k:,}", name, gain, ">=", 1.6, "x")


def choice():
    """How far "auto" is behind our best method, and behind NetworkX, at its worst k."""
    graphs = dict.fromkeys(("arkansas", "4elt", "koala", "maze", "roads_ny"), datasets.load)
    for name, load in {"grid of 1,024": lambda _: shapes.grid(1024, None), **graphs}.items():
        G = settled(load(name))
        terminals = shapes.scattered(G, 1000, random.Random(0))
        search = typical(peers.networkx(G), terminals[:2], terminals[:2]).seconds / 2
        behind, against = [], []
        for k in (2, 10, 30, 60, 100, 200, 1000):
            methods = (
                ("auto", "separators") if k * len(G) > 10**8 else ("auto", "separators", "bfs")
            )
            auto, *rest = (typical(matrix, G, terminals[:k], method=m).seconds for m in methods)
            behind.append((auto / min(rest), k))
            against.append((auto / (k * search), k))
        for what, (ratio, k), goal in [
            ("our best method", max(behind), 1.3),
            ("NetworkX", max(against), 1),
        ]:
            yield target(f"auto over {what}, worst at k = {k:,}", name, ratio, "<=", goal, "x")


def _process(call, cache):
    """Time a new process from before its imports, on a grid of 10,000 nodes."""
    code = (
        "import time; began = time.perf_counter();"
        "import networkx as nx, nx_planar_emulator as nxp;"
        f"G = nx.grid_2d_graph(100, 100); nxp.{call}(G, list(G)[::11]);"
        "print(time.perf_counter() - began)"
    )
    settings = os.environ | {"NUMBA_CACHE_DIR": cache}
    return float(subprocess.check_output([sys.executable, "-c", code], env=settings))


def start_up():
    graph = "grid of 10,000"
    with tempfile.TemporaryDirectory() as cache:
        yield target(
            "first emulator ever", graph, _process(emulator.__name__, cache), "<=", 45, " s"
        )
    with tempfile.TemporaryDirectory() as cache:
        yield target("first matrix ever", graph, _process(matrix.__name__, cache), "<=", 30, " s")
        later = sorted(_process(matrix.__name__, cache) for _ in range(5))[2]
        yield target("a later process, from import to a matrix", graph, later, "<=", 1.5, " s")
    yield target("vector minimum instructions in the min-plus loop", "", _vector_minima(), ">=", 1)


def _vector_minima():
    """Compile the min-plus kernel afresh, since cached code cannot be inspected."""
    import numba

    one, wide = np.zeros(1, np.int32), np.zeros(1, np.int64)
    compiled = numba.njit(minplus.min_plus.__wrapped__, error_model="numpy")
    layout, labels = minplus.Layout(one, one, wide), minplus.Labels(wide, one, one, one, one, one)
    compiled(np.zeros(1, np.uint16), layout, labels, one[:0], np.zeros((0, 1), np.uint16))
    return len(
        re.findall(r"\bv?pminuw\b|\bumin\b.*8h", compiled.inspect_asm(compiled.signatures[0]))
    )
