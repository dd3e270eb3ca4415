"""Checks for developers: the choice of method, hard shapes, Ctrl-C and the generated code."""

import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

import networkx as nx

import nx_planar_emulator as nxp

from . import datasets, shapes
from .backend import OURS
from .measure import figure, once, settled, typical

matrix, emulator = nxp.terminal_distance_matrix, nxp.planar_distance_emulator


def _behind(G, weight, rivals, counts):
    """Return how far "auto" is behind the best of the rivals, at its worst count of terminals."""
    terminals, ratios = shapes.scattered(G, max(counts), random.Random(0)), []
    for k in counts:
        times, spent = {method: [] for method in ["auto", *rivals]}, 0
        while len(times["auto"]) < 7 and spent < 2.5:  # in turns, so that all meet the same noise
            for method, seconds in times.items():
                seconds.append(once(matrix, G, terminals[:k], weight=weight, method=method).seconds)
                spent += seconds[-1]
        times = {method: min(seconds) for method, seconds in times.items()}
        best = min(times[method] for method in rivals)
        ratios.append((times["auto"] / best, k))
        # Searches only fall further behind with more terminals.
        rivals = [m for m in rivals if m not in ("bfs", "dijkstra") or times[m] < 2 * best]
    ratio, k = max(ratios)
    return {"auto over the best": figure(ratio), "worst at k": figure(k)}


def choice():
    for name in (
        "arkansas",
        "4elt",
        "warehouse",
        "rooms",
        "koala",
        "maze",
        "roads_ny",
        "manhattan_drive",
        "luxembourg",
        "rooms8",
    ):
        G = settled(datasets.load(name))
        for weight in (None, "weight") if name in datasets.WEIGHTED else (None,):
            rivals = ["dijkstra" if weight else "bfs", "elimination"]
            rivals += ["separators"] * (name not in datasets.WEIGHTED)
            counts = (2, 15, 40, 100, 200, 1000)
            yield {"graph": name, "weight": str(weight), **_behind(G, weight, rivals, counts)}
    for shape in (shapes.regular, shapes.cube):
        rng = random.Random(0)
        G = settled(shapes.with_lengths(shape(64_000, rng), rng))
        for weight, search in [(None, "bfs"), ("weight", "dijkstra")]:
            ratios = _behind(G, weight, [search], (30, 100, 1000))
            yield {"graph": shape.__name__, "weight": f"{weight}, against {search}", **ratios}


def choice_of_construction():
    """Both methods for hop counts beside "auto", on each planar graph."""
    for name in "arkansas", "4elt", "warehouse", "koala", "maze", "rooms", "roads_ny", "berlin":
        G = settled(datasets.load(name))
        for k in 100, 1000:
            terminals = shapes.scattered(G, k, random.Random(0))
            runs = {m: typical(emulator, G, terminals, method=m) for m in ("routed", "contracted")}
            auto = typical(emulator, G, terminals)
            fastest = min(runs.values(), key=lambda run: run.seconds)
            yield {
                "graph": name,
                "k": figure(k),
                "auto takes": auto.result.graph["method"],
                "its time over the fastest's": figure(auto.seconds / fastest.seconds),
                "its arcs over the fastest's": figure(auto.result.size() / fastest.result.size()),
            }


def hard_shapes():
    """Time / memory at 500,000 nodes over those at 50,000, for 500 terminals."""
    calls = {
        "matrix": matrix,
        "emulator": emulator,
        "with lengths: matrix": lambda G, T: matrix(G, T, weight="weight"),
        "with lengths: emulator": lambda G, T: emulator(G, T, weight="weight"),
        "oracle": lambda G, T: nxp.DistanceOracle(G, weight="weight").paths(T[:9], T[-9:]),
    }
    others = [shapes.star, shapes.three_hubs, shapes.tube]
    for shape, pick in [
        *((shape, shapes.scattered) for shape in shapes.HARD + others),
        *((shape, shapes.on_the_wheel) for shape in (shapes.flask, shapes.wide_flask)),
    ]:
        runs = []
        for n in (50_000, 500_000):
            rng = random.Random(0)
            G = settled(shapes.with_lengths(shape(n, rng), rng))
            terminals, measure = pick(G, 500, rng), typical if n < 10**5 else once
            runs.append([measure(call, G, terminals)[:2] for call in calls.values()])
        growth = (
            f"{large[0] / small[0]:.1f} / {large[1] / max(small[1], 1):.1f}"
            for small, large in zip(*runs, strict=True)
        )
        yield {
            "shape": f"{shape.__name__}, {pick.__name__}",
            **dict(zip(calls, growth, strict=True)),
            "slowest, s": figure(max(seconds for seconds, _ in runs[1])),
        }


class _Interrupt(BaseException):
    """Raised from a signal handler, as KeyboardInterrupt is, which is left to stop the run."""


def _seconds_to_stop(call, after):
    def interrupt(*_):
        raise _Interrupt

    signal.signal(signal.SIGALRM, interrupt)
    due = time.perf_counter() + after
    with suppress(_Interrupt):
        signal.setitimer(signal.ITIMER_REAL, after)
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    return max(time.perf_counter() - due, 0.0)


def interrupts():
    """A timer's signal stands in for Ctrl-C, at three moments in each of some long calls."""
    rng = random.Random(0)
    G = settled(shapes.with_lengths(datasets.load("berlin"), rng))
    terminals = shapes.scattered(G, 20_000, rng)
    next(iter(G.edges.values()))["zero"] = 0
    for name, call in {
        "searches": lambda: matrix(G, terminals[:5000], weight="weight", method="dijkstra"),
        "separators": lambda: matrix(G, terminals, dtype="float32"),
        "elimination": lambda: matrix(G, terminals, weight="weight", dtype="float32"),
        "routed": lambda: emulator(G, terminals[:4000]),
        "contracted": lambda: emulator(G, terminals[:1000], weight="weight"),
        "slices": lambda: emulator(G, terminals[:1000], method="slices"),
        "closeness": lambda: nx.closeness_centrality(G, **OURS),
        "betweenness": lambda: nx.betweenness_centrality(G, weight="weight", **OURS),
        "by searches": lambda: nx.betweenness_centrality(G, 20_000, weight="zero", **OURS),
        "within a radius": lambda: nxp.betweenness(G, weight="weight", cutoff=500),
        "oracle": lambda: nxp.DistanceOracle(G, weight="weight").within(None, None, 60),
        "accessibility": lambda: nxp.DistanceOracle(G, weight="weight").accessibility(
            None, None, decay="exponential", beta=0.01
        ),
    }.items():
        waits = []
        for after in (0.3, 2, 6):
            G.__networkx_cache__.clear()
            waits.append(_seconds_to_stop(call, after))
        yield {"call": name, "longest wait, s": figure(max(waits))}


_COUNT_VECTOR_CODE = r"""
import re
from nx_planar_emulator._backend import warm_up
from nx_planar_emulator._runtime import kernels
used, call = {}, kernels.Kernel.__call__
kernels.Kernel.__call__ = lambda kernel, *args: call(used.setdefault(kernel, kernel), *args)
warm_up._elimination(), warm_up._separators(), warm_up._betweenness()
for kernel in used:
    if kernel.__module__.endswith(
        ("basic", "perfect", "sweep", "distance_blocks", "row_totals", "dependencies", "minplus")
    ):
        (code,) = kernel.dispatcher.inspect_asm().values()
        x86, arm = r"\bv?(?:pminuw|pminsd|minpd|addpd)\b", r"\b(?:umin|fadd)\b.*(?:8h|2d)"
        packed = re.findall(f"{x86}|{arm}", code)
        scalar = re.findall(r"\bv?(?:minsd|addsd)\b", code)
        print(f"{kernel.__module__}.{kernel.__qualname__}", len(packed), len(scalar))
"""


def vector_code():
    """Compile the innermost loops afresh, since cached code cannot be inspected."""
    with tempfile.TemporaryDirectory() as cache:
        settings = os.environ | {"NUMBA_CACHE_DIR": cache}
        counts = subprocess.check_output(
            [sys.executable, "-c", _COUNT_VECTOR_CODE], env=settings, text=True
        )
    for kernel, packed, scalar in map(str.split, counts.splitlines()):
        yield {"kernel": kernel, "vector sums and minima": packed, "scalar ones": scalar}
