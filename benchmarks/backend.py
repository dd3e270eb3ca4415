"""Targets for the NetworkX backend."""

import multiprocessing
import random
from collections import deque
from collections.abc import Iterator

import networkx as nx

from . import datasets, peers, shapes
from .measure import once, settled, target, typical

OURS = {"backend": "planar_emulator"}
#: rustworkx cannot be sampled, so it is stopped once it has taken this many times our time.
PATIENCE = 12


def _run_rustworkx(function, name, started):
    import rustworkx

    _, graph = peers.rustworkx_of(datasets.load(name))
    started.set()
    getattr(rustworkx, function)(graph)


def _rustworkx_seconds(function, name, limit):
    context = multiprocessing.get_context("spawn")
    started = context.Event()
    process = context.Process(target=_run_rustworkx, args=(function, name, started))
    process.start()
    assert started.wait(120)
    seconds = once(process.join, limit).seconds
    assert process.exitcode in (None, 0)
    process.kill()
    return seconds


def backend():
    pairs = [
        (nx.average_shortest_path_length, "unweighted_average_shortest_path_length"),
        (nx.closeness_centrality, "closeness_centrality"),
    ]
    for name in ("warehouse", "koala"):
        G = settled(datasets.load(name))
        sample = random.Random(0).sample(range(len(G)), 300)
        closeness = once(peers.igraph_of(G)[1].closeness, sample)
        for function, rival in pairs:
            run = typical(function, G, **OURS)
            what, gain = function.__name__, closeness.seconds * len(G) / len(sample) / run.seconds
            yield target(f"{what} against igraph", name, gain, ">=", 10, "x")
            gain = _rustworkx_seconds(rival, name, PATIENCE * run.seconds) / run.seconds
            yield target(
                f"{what} against rustworkx, stopped at {PATIENCE}x", name, gain, ">=", 10, "x"
            )
        ours = list(run.result.values())
        assert all(
            abs(ours[v] / c - 1) < 1e-12 for v, c in zip(sample, closeness.result, strict=True)
        )

    for name in ("roads_ny", "berlin"):
        G = settled(datasets.load(name))
        for function, _ in pairs if name == "roads_ny" else ():
            run = once(function, G, **OURS)
            what = f"{function.__name__}, peak memory ({run.seconds:.0f} s)"
            yield target(what, name, run.megabytes, "<=", 2000, " MB")
        theirs = once(nx.check_planarity, G).seconds  # NetworkX's is_planar is this very call
        for function, goal in [(nx.is_planar, 20), (nx.check_planarity, 3)]:
            gain = theirs / typical(function, G, **OURS).seconds
            yield target(f"{function.__name__} against NetworkX", name, gain, ">=", goal, "x")


def _calls(G):
    first, *_, last = G
    yield from (
        (name, {}) for name in ["diameter", "center", "barycenter", "wiener_index", "is_planar"]
    )
    yield from ((name, {}) for name in ["all_pairs_shortest_path_length", "check_planarity"])
    yield from ((name, {"usebounds": True}) for name in ["diameter", "radius", "periphery"])
    yield from (("all_pairs_shortest_path_length", {"cutoff": c}) for c in (0, 1, 3))
    yield "all_pairs_dijkstra_path_length", {"cutoff": 1}
    yield "closeness_centrality", {}
    yield from (("harmonic_centrality", {"sources": list(G)[:k]}) for k in (3, 10, 300))
    yield "eccentricity", {"v": first}
    yield "shortest_path_length", {"source": first}
    yield "shortest_path_length", {"source": first, "target": last}


def _finish(G, name, options):
    try:
        result = getattr(nx, name)(G, **options)
    except nx.NetworkXException:
        return
    if isinstance(result, Iterator):
        deque(result, maxlen=0)


def backend_overhead():
    """The call that fares worst under a priority, on graphs of about 1,000 nodes."""
    for shape in (shapes.grid, shapes.tree, shapes.wheel, shapes.islands, shapes.random_graph):
        G, ratios = settled(shape(1024, random.Random(0))), []
        for name, options in _calls(G):
            alone = typical(_finish, G, name, options).seconds
            with nx.config.backend_priority(
                algos=["planar_emulator"], generators=["planar_emulator"]
            ):
                _finish(G, name, options)
                ours = typical(_finish, G, name, options).seconds
            ratios.append((ours / alone, f"{name}({', '.join(options)})", ours - alone))
        ratio, call, extra = max(ratios)
        what = f"over NetworkX alone, worst for {call}: {1e6 * extra:+.0f} µs"
        yield target(what, shape.__name__, ratio, "<=", 1.2, "x")
