"""Targets for graphs that are not planar, hard shapes, very many terminals, and Ctrl-C."""

import random
import signal
import time
from contextlib import suppress

import networkx as nx

import nx_planar_emulator as nxp

from . import datasets, peers, shapes
from .measure import figure, once, settled, target, typical

matrix, emulator = nxp.terminal_distance_matrix, nxp.planar_distance_emulator


def not_planar():
    rng = random.Random(0)
    G = settled(datasets.load("roads_ny"))
    terminals = shapes.scattered(G, 10_000, rng)
    planar = emulator(G, terminals[:1000]).size()
    name, G = "roads_ny + 200 edges", shapes.with_overpasses(G, 200, rng)
    gain = (
        10_000 * peers.igraph_seconds_per_source(G, terminals) / once(matrix, G, terminals).seconds
    )
    yield target("matrix, k = 10,000, against igraph", name, gain, ">=", 15, "x")
    H = once(emulator, G, terminals[:1000]).result
    nxp.verify_emulator(G, H, sample=50, seed=0)
    yield target(
        "emulator arcs over the planar one's, k = 1,000", name, H.size() / planar, "<=", 2, "x"
    )

    G = datasets.load("manhattan")
    arcs = emulator(G, shapes.scattered(G, 300, rng)).size()
    yield target("emulator arcs, k = 300", "manhattan", arcs, "<=", G.size())

    for shape in shapes.FAR_FROM_PLANAR:
        G, ratios = settled(shape(90_000, rng)), []
        for k in (100, 300, 1000):
            terminals = shapes.scattered(G, k, rng)
            auto, plain = (typical(matrix, G, terminals, method=m).seconds for m in ("auto", "bfs"))
            ratios.append((auto / plain, k))
        ratio, k = max(ratios)
        yield target(f"auto over bfs, worst at k = {k:,}", shape.__name__, ratio, "<=", 1.3, "x")


def hard_shapes():
    """Time and memory at a million nodes over those at 100,000, for 500 terminals."""
    calls = {
        "bfs": lambda G, T: matrix(G, T[:100], method="bfs"),
        "separators": lambda G, T: matrix(G, T, method="separators"),
        **{m: lambda G, T, m=m: emulator(G, T, method=m) for m in ("auto", "slices", "clique")},
    }
    cases = [(shape, shapes.scattered) for shape in shapes.HARD]
    for shape, pick in [
        *cases,
        (shapes.grid, shapes.clustered),
        (shapes.grid, shapes.on_outer_face),
    ]:
        runs = []
        for n in (10**5, 10**6):
            rng = random.Random(0)
            G = settled(shape(n, rng))
            terminals = pick(G, 500, rng)
            runs.append([once(call, G, terminals)[:2] for call in calls.values()])
        growth = (
            f"{large[0] / small[0]:.1f} / {large[1] / small[1]:.1f}"
            for small, large in zip(*runs, strict=True)
        )
        name = shape.__name__ if pick is shapes.scattered else f"grid, {pick.__name__}"
        slowest = figure(max(seconds for seconds, _ in runs[1]))
        yield {"shape": name, **dict(zip(calls, growth, strict=True)), "slowest, s": slowest}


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


def long_work():
    G = settled(datasets.load("berlin"))
    terminals = shapes.scattered(G, 100_000, random.Random(0))
    run = once(emulator, G, terminals)
    nxp.verify_emulator(G, run.result, sample=20, seed=0)
    yield target(
        f"emulator, k = 100,000, peak memory ({run.seconds:.0f} s)",
        "berlin",
        run.megabytes,
        "<=",
        4000,
        " MB",
    )
    yield target("emulator arcs, k = 100,000", "berlin", run.result.size(), "<=", 2 * G.size())

    calls = [
        lambda: matrix(G, terminals[:5000], method="bfs"),
        lambda: matrix(G, terminals[:20_000], dtype="float32"),
        lambda: emulator(G, terminals[:4000]),
        lambda: emulator(G, terminals[:1000], method="slices"),
        lambda: nx.closeness_centrality(G, backend="planar_emulator"),
    ]
    waits = []
    for call in calls:
        for after in (0.3, 1.5, 4, 15):
            G.__networkx_cache__.clear()
            waits.append(_seconds_to_stop(call, after))
    yield target("longest wait after an interrupt, of 20", "berlin", max(waits), "<=", 2, " s")
