"""NetworkX's own functions, with the backend and without."""

import random
import warnings
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import networkx as nx
import numpy as np

from . import datasets, peers, shapes
from .measure import figure, gain, once, settled, typical

OURS = {"backend": "planar_emulator"}
SAMPLE = 100


@contextmanager
def preferred(**settings):
    names = ["planar_emulator"]
    with (
        nx.config.backend_priority(algos=names, generators=names),
        nx.config.backends.planar_emulator(**settings),
    ):
        yield


def _row(call, graph, run, rival, seconds):
    return {
        "call": call,
        "graph": graph,
        "seconds": figure(run.seconds),
        "MB": figure(round(run.megabytes)),
        "against": rival,
        "as fast": gain(seconds, run.seconds),
    }


def _closeness(name, weight):
    G = settled(datasets.load(name))
    graph, weights = peers.igraph_of(peers.Arcs(G, weight))
    weights = weights and [max(length, 1e-9) for length in weights]  # igraph refuses 0 here
    sample = random.Random(0).sample(range(len(G)), SAMPLE)
    theirs = once(graph.closeness, sample, mode="in", weights=weights)
    run = typical(nx.closeness_centrality, G, distance=weight, wf_improved=False, **OURS)
    ours = np.array(list(run.result.values()))[sample]
    np.testing.assert_allclose(ours, np.nan_to_num(theirs.result), 1e-9)
    return _row(
        "closeness_centrality",
        datasets.title(name),
        run,
        "igraph",
        theirs.seconds * len(G) / SAMPLE,
    )


def _diameter():
    G = datasets.load("luxembourg")
    G = settled(G.subgraph(max(nx.strongly_connected_components(G), key=len)).copy())
    graph, weights = peers.igraph_of(peers.Arcs(G, "weight"))
    sample = random.Random(0).sample(range(len(G)), SAMPLE)
    theirs = once(graph.eccentricity, sample, mode="out", weights=weights)
    run = typical(nx.diameter, G, weight="weight", **OURS)
    assert run.result >= max(theirs.result)
    graph = "Luxembourg roads, strongly connected"
    return _row("diameter", graph, run, "igraph", theirs.seconds * len(G) / SAMPLE)


def _tour():
    G = settled(datasets.load("warehouse"))
    stops, solving = shapes.scattered(G, 100, random.Random(0)), []

    def solver(among_stops, weight):
        solving.append(once(nx.approximation.christofides, among_stops, weight))
        return solving[-1].result

    run = once(nx.approximation.traveling_salesman_problem, G, nodes=stops, method=solver, **OURS)
    assert nx.is_path(G, run.result)
    search = typical(nx.single_source_dijkstra, G, stops[0]).seconds
    own = run.seconds - solving[0].seconds
    print(f"(besides its solver, the tour took the time of {own / search:.1f} searches)")
    return _row(
        "traveling_salesman_problem, 100 stops",
        datasets.title("warehouse"),
        run,
        "NetworkX",
        len(G) * search,
    )


def _trips(G, route_all, count):
    rng = random.Random(0)
    sources, targets = (rng.choices(list(G), k=count) for _ in range(2))
    theirs = once(route_all, G, sources[:SAMPLE], targets[:SAMPLE])
    with preferred(cache_weights=True):
        run = typical(route_all, G, sources, targets)
    lengths = (
        [nx.path_weight(G, path, "weight") if path else -1 for path in paths[-SAMPLE:]]
        for paths in (run.result, route_all(G, sources[-SAMPLE:], targets[-SAMPLE:]))
    )
    np.testing.assert_allclose(*lengths, 1e-9)
    return run, "NetworkX", theirs.seconds * count / SAMPLE


def _networkx_routes(G, sources, targets):
    paths = [None] * len(sources)
    for place, pair in enumerate(zip(sources, targets, strict=True)):
        with suppress(nx.NetworkXNoPath):
            paths[place] = nx.shortest_path(G, *pair, weight="weight")
    return paths


def _osmnx_trips():
    import osmnx

    G = settled(osmnx.load_graphml(graphml_str=datasets.text("manhattan")))
    nx.set_edge_attributes(G, nx.get_edge_attributes(G, "length"), "weight")
    return _trips(G, osmnx.routing.shortest_path, 3000)


def backend():
    for name in ("luxembourg", "ny_length", "koala_length"):
        yield _closeness(name, "weight")
    yield _closeness("koala", None)
    yield _diameter()
    yield _tour()
    G = settled(datasets.load("luxembourg"))
    yield _row(
        "shortest_path, 3,000 calls",
        datasets.title("luxembourg"),
        *_trips(G, _networkx_routes, 3000),
    )
    yield _row(
        "OSMnx's shortest_path, 3,000 trips", datasets.title("manhattan_drive"), *_osmnx_trips()
    )
    G = settled(datasets.load("roads_ny"))
    theirs = once(nx.check_planarity, G).seconds  # NetworkX's is_planar is this very call
    for function in (nx.is_planar, nx.check_planarity):
        yield _row(
            function.__name__,
            datasets.TITLES["roads_ny"],
            typical(function, G, **OURS),
            "NetworkX",
            theirs,
        )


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
    yield from (("betweenness_centrality", {"k": k, "seed": 0}) for k in (1, 3, 10))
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
            with preferred():
                _finish(G, name, options)
                ours = typical(_finish, G, name, options).seconds
            ratios.append((ours / alone, f"{name}({', '.join(options)})", ours - alone))
        ratio, call, extra = max(ratios)
        yield {
            "graph": shape.__name__,
            "worst call": call,
            "over NetworkX alone": figure(ratio),
            "more µs": f"{1e6 * extra:+.0f}",
        }


def _pair_calls(function, G, nodes):
    for source, target in zip(nodes[:12], nodes[12:], strict=True):
        with suppress(nx.NetworkXNoPath):
            function(G, source, target, weight="weight")


def _search_loops(G, rng):
    """Return, by name, a few calls in a row as a script makes them."""
    nodes = rng.sample(list(G), 24)
    lengths_from = nx.single_source_dijkstra_path_length
    near = sorted(lengths_from(G, nodes[0]).values())[49]
    return {
        "one source": lambda: [len(lengths_from(G, node)) for node in nodes[:2]],
        "20 sources": lambda: len(nx.multi_source_dijkstra_path_length(G, nodes[:20])),
        "Voronoi cells": lambda: nx.voronoi_cells(G, nodes[:20]),
        "paths of pairs": lambda: _pair_calls(nx.shortest_path, G, nodes),
        "lengths of pairs": lambda: _pair_calls(nx.shortest_path_length, G, nodes),
        "50 nodes": lambda: [lengths_from(G, nodes[0], near) for _ in range(100)],
    }


def single_searches():
    """Default settings under a priority, in a script that has made such calls before."""
    for name in "luxembourg", "ny_length", "manhattan_drive", "koala_length":
        G = settled(datasets.load(name))
        row = {"graph": datasets.title(name)}
        loops = _search_loops(G, random.Random(0))
        alone = {}
        for call, loop in loops.items():
            alone[call] = typical(loop)
            with preferred():
                run = typical(loop)
            assert run.result == alone[call].result
            row[call] = gain(alone[call].seconds, run.seconds)
        with nx.config.backend_priority(algos=["rustworkx"]), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of its cache, which an edited weight leaves stale
            first = once(loops["one source"]).seconds
            later = typical(loops["one source"]).seconds
        row["nx-rustworkx, first"] = gain(alone["one source"].seconds, 2 * first - later)
        row["nx-rustworkx, later"] = gain(alone["one source"].seconds, later)
        yield row
